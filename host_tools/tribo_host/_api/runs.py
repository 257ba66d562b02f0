"""A run, for a program."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tribo_host import _results
from tribo_host._errors import file_errors
from tribo_host._languages import ENGLISH
from tribo_host._report.writing import default_path, write_by_suffix
from tribo_host._results.folder import load_mended, stored_sums
from tribo_host._results.tables import event_columns, loop_columns
from tribo_host._results.wear import wear_doubts

Place = str | PathLike[str]
Table = dict[str, NDArray[Any]]


class Run:
    """One test's results, from `open_run`, `analyze`, `simulate` or `Rig.collect`.

    `cycles`, `loops` and `events` map the columns of the run folder's CSV files to numpy arrays,
    so `pandas.DataFrame` takes each as it is.
    """

    def __init__(self, result: _results.Run) -> None:
        self._result = result
        self.notes: list[str] = []  # what the command prints beside the result
        self.truth: dict[str, float | None] = {}  # after `simulate`: what the plant really did

    def __repr__(self) -> str:
        result = self._result
        return f"<Run {result.name!r}: {result.totals.cycles} cycles, {result.stop_reason}>"

    @property
    def path(self) -> Path | None:
        """Its folder or log; None if it was never written."""
        return self._result.path

    @property
    def faulted(self) -> bool:
        """Whether the test ended on a fault."""
        return self._result.faulted

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The contents of run.json; and `wear_doubts`, if there are any."""
        with file_errors():
            summary = _results.summarize(self._result)
            if doubts := wear_doubts(self._result):
                summary["wear_doubts"] = doubts
            return summary | (stored_sums(self.path) if self.path else {})

    @cached_property
    def cycles(self) -> Table:
        """A row for each cycle or group of cycles. What was not measured is NaN."""
        return {name: values.copy() for name, values in self._result.cycles.items()}

    @cached_property
    def loops(self) -> Table:
        """Friction force against position, for the cycles whose loops were kept."""
        return dict(loop_columns(self._result.loops))

    @cached_property
    def events(self) -> Table:
        """What happened, in order. Each `data` is a dict in the board's units."""
        return {name: np.array(cells) for name, cells in event_columns(self._result.events).items()}

    @file_errors()
    def report(self, path: Place | None = None, *, lang: str = ENGLISH) -> Path:
        """Writes the report as .html or .xlsx, by default where `tribo report` would.

        `lang` is "en", "ru" or "uk".
        """
        path = default_path([self._result]) if path is None else Path(path)
        write_by_suffix([self._result], path, lang)
        return path


@file_errors()
def open_run(path: Place) -> Run:
    """From a run folder, or a log copied off a board.

    What a folder has lost is made again from its log, with a warning in the summary.
    """
    return Run(load_mended(Path(path)))
