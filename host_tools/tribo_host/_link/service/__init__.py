"""Checks and calibrates a rig over the link."""
