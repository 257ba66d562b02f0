"""The host's side of `tribo sim`: sets the virtual rig up, runs it and reads its result."""

from tribo_host._virtual.inputs import parse_faults, rig_options
from tribo_host._virtual.simulation import Simulation, simulate

__all__ = ["Simulation", "parse_faults", "rig_options", "simulate"]
