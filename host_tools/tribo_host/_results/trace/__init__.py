"""Puts a recorded reciprocating trace through the firmware's own kernel."""

from tribo_host._results.trace.analysis import analyze
from tribo_host._results.trace.channels import Choices
from tribo_host._results.trace.trace import Trace, read_trace

__all__ = ["Choices", "Trace", "analyze", "read_trace"]
