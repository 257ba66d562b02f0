"""A recorded trace: its channels in SI units, in order of time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._errors import InputError
from tribo_host._files import Table
from tribo_host._files.cells import Floats
from tribo_host._results.trace.channels import CHANNELS, Choices, find_columns

_LARGEST = 1e15  # instruments write 9.9e37 for a reading out of range


@dataclass(frozen=True, eq=False)
class Trace:
    table: Table
    columns: dict[str, str]  # what was taken for each channel
    time_s: Floats  # from 0, never falling
    position_m: Floats
    friction_n: Floats
    load_n: Floats | None
    rows_dropped: int
    notes: list[str]

    def error(self, problem: str) -> InputError:
        """Dropped rows are the likely cause of whatever is wrong with the rest."""
        dropped = [note.partition(": ")[2] for note in self.notes if ": dropped " in note]
        return self.table.error(0, "; ".join([problem, *dropped]))


def read_trace(table: Table, choices: Choices) -> Trace:
    columns = find_columns(table, choices)
    readings = table.read({role: (column, CHANNELS[role].unit) for role, column in columns.items()})
    values, notes = dict(readings.values), list(readings.notes)
    for role, series in values.items():
        if (beyond := np.flatnonzero(np.abs(series) > _LARGEST)).size:
            problem = f"{series[beyond[0]]:g} in {columns[role]} is no reading; delete such rows"
            raise table.error(readings.lines[beyond[0]], problem)
    taken = {role: f"{column}, in {column.unit}" for role, column in columns.items()}
    if choices.rate_hz:
        lines = np.union1d(readings.lines, [line for line, _ in readings.dropped])
        values["time"] = np.searchsorted(lines, readings.lines) / choices.rate_hz
        taken["time"] = f"{choices.rate_hz:g} rows a second, as given"
    if choices.load_n:
        values["load"] = np.full(len(readings), choices.load_n)
        taken["load"] = f"{choices.load_n:g} N throughout, as given"
    elif "load" not in values:
        notes.append("no load readings, so no coefficient; give --load COLUMN, or --load-n NEWTONS")
    order = slice(None, None, -1 if np.all(np.diff(values["time"]) <= 0) else 1)  # newest first
    values = {role: series[order] for role, series in values.items()}
    time_s = _rising_time(values["time"], readings.lines[order], table)
    return Trace(
        table,
        taken,
        time_s,
        values["position"],
        values["friction"],
        values.get("load"),
        len(readings.dropped),
        notes,
    )


def _rising_time(time_s: Floats, lines: NDArray[np.int64], table: Table) -> Floats:
    if (back := np.flatnonzero(np.diff(time_s) < 0)).size:
        problem = f"time goes back by {time_s[back[0]] - time_s[back[0] + 1]:g} s"
        mend = "split the file there, sort its rows, or name the right column with --time"
        raise table.error(lines[back[0] + 1], f"{problem}; {mend}")
    ticks = np.flatnonzero(np.diff(time_s, prepend=-np.inf))
    if len(ticks) < 2:
        raise table.error(0, "time does not advance; check --time, or give --rate-hz")
    if len(ticks) < 0.9 * len(time_s):  # the clock is coarser than the sampling
        rows_a_tick = len(time_s) / len(ticks)
        last_s = time_s[-1] + np.median(np.diff(time_s[ticks]))
        time_s = np.interp(
            np.arange(len(time_s)),
            [*ticks, max(len(time_s), ticks[-1] + rows_a_tick)],
            [*time_s[ticks], last_s],
        )
    return time_s - float(time_s[0])
