"""Simulated runs, and in `served` the virtual rig with its page and its port."""
