"""A run from a log, a folder or a trace, and what follows from it. It prints and draws nothing."""

from tribo_host._results.evaluation import Evaluation
from tribo_host._results.folder import load_run, write_run_folder
from tribo_host._results.model import UNFINISHED, Event, Loop, Run, Totals
from tribo_host._results.steady import SteadyState, steady_state, steady_states
from tribo_host._results.summary import summarize

__all__ = [
    "UNFINISHED",
    "Evaluation",
    "Event",
    "Loop",
    "Run",
    "SteadyState",
    "Totals",
    "load_run",
    "steady_state",
    "steady_states",
    "summarize",
    "write_run_folder",
]
