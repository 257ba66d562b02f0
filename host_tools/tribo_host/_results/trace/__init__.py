"""A trace that another machine recorded, as a run. Its cycles go through the firmware's kernel."""

from tribo_host._results.trace.analysis import analyze
from tribo_host._results.trace.channels import Choices
from tribo_host._results.trace.method import METHODS
from tribo_host._results.trace.reading import read_trace
from tribo_host._results.trace.titles import ROLES

__all__ = ["METHODS", "ROLES", "Choices", "analyze", "read_trace"]
