"""Compiles the firmware and installs it on a board."""
