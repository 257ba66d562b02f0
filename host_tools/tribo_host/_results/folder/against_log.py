"""Says where a table that has been changed differs from what the board sent."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tribo_host._results.cycles import (
    INPUT_COLUMNS,
    Column,
    Cycles,
    first_cycles,
    select,
    sound_counts,
    stretches,
)
from tribo_host._results.model import Event
from tribo_host._results.tables import Columns

_Rows = NDArray[np.bool_]
_AT_THE_END = ("cycle", "time_s", "step", "distance_m", "wear_um")
_SUMS = ("count", "spoiled", "ramp", "samples_lost")
_OF_ALL_CYCLES = ("load_n", "energy_j")  # the other means are of the sound ones
_TOLERANCE = 1e-6  # a spreadsheet keeps seven figures at the least, and so many decimals


def _differs(found: Column, logged: Column) -> _Rows:
    return np.where(np.isfinite(logged), ~np.isclose(found, logged, _TOLERANCE, _TOLERANCE), False)


def columns_differ(names: Sequence[str]) -> str:
    return f"{', '.join(names)} differ{'s' * (len(names) == 1)}"


class CycleCheck:
    """The table may be finer than the log: an older folder has its followed cycles only there."""

    def __init__(self, table: Cycles, logged: Cycles, total: int) -> None:
        self._logged = logged
        rows = len(logged["cycle"])
        # The logged row in which each of the table's begins, or else the next one.
        self._parent = np.searchsorted(logged["cycle"], first_cycles(table))
        # A column of a slow input that the table lacks is no fault: it is taken from the log.
        lacking = logged.keys() - table.keys()
        self._table = table | {
            name: np.append(logged[name], np.nan)[self._parent] for name in lacking
        }
        first = np.append(first_cycles(logged), total + 1)[self._parent]
        last = np.append(logged["cycle"], total)[self._parent]
        inside = (first_cycles(table) >= first) & (table["cycle"] <= last)
        self._unlogged = table["cycle"] < first  # of a row that was never written
        self._strays = ~inside & ~self._unlogged
        covered = np.bincount(self._parent[inside], table["count"][inside], rows + 1)[:rows]
        self._whole: _Rows = covered == logged["count"]
        self._in_whole = inside & np.append(self._whole, False)[self._parent]
        self._wrong = self._wrong_rows()
        self._any_wrong: _Rows = np.logical_or.reduce(list(self._wrong.values()))

    def _wrong_rows(self) -> dict[str, _Rows]:
        """For each column, the logged rows that the table has all of, but with other values."""
        parts = select(self._table, self._in_whole)
        starts = np.flatnonzero(np.diff(self._parent[self._in_whole], prepend=-1))
        wrong = {name: np.zeros_like(self._whole) for name in self._logged}
        is_one_row = np.diff(starts, append=len(parts["cycle"])) == 1
        for name in self._logged if len(starts) else ():
            logged = self._logged[name][self._whole]
            if name in INPUT_COLUMNS:  # a row holds their rounded mean, which parts cannot give
                logged = np.where(is_one_row, logged, np.nan)
            wrong[name][self._whole] = _differs(_joined(parts, name, starts), logged)
        return wrong

    def problem(self) -> str:
        """Empty if they agree."""
        found = []
        if names := [name for name, rows in self._wrong.items() if rows.any()]:
            first = first_cycles(self._logged)[self._any_wrong][0]
            found.append(f"{columns_differ(names)}, first at cycle {first:.0f}")
        if not self._whole.all():
            found.append(f"{stretches(select(self._logged, ~self._whole))} missing or repeated")
        if self._strays.any():
            found.append(f"{stretches(select(self._table, self._strays))} not in the log")
        return "; ".join(found)

    def finest(self) -> Cycles:
        """The logged rows, but for those that the table has in more detail and rightly."""
        finer = self._whole & ~self._any_wrong & (self._logged["count"] > 1)
        taken = self._in_whole & np.append(finer, False)[self._parent]
        if not self._any_wrong.any():
            taken |= self._unlogged
        merged = {
            name: np.concatenate([self._logged[name][~finer], self._table[name][taken]])
            for name in self._logged
        }
        return select(merged, np.argsort(merged["cycle"], kind="stable"))


def _joined(parts: Cycles, name: str, starts: NDArray[np.intp]) -> Column:
    """The column of the rows that the board would have made of these groups."""
    values = parts[name]
    ends: NDArray[np.intp] = np.append(starts[1:], len(values))
    sound = sound_counts(parts)
    if name in _AT_THE_END:
        return values[ends - 1]
    if name in _SUMS:
        return np.add.reduceat(values, starts)
    if "_min" in name or "_max" in name:
        extreme = np.fmin if "_min" in name else np.fmax
        joined = extreme.reduceat(np.where(sound > 0, values, np.nan), starts)
    else:
        weights = parts["count"] if name in _OF_ALL_CYCLES else sound
        sums = np.add.reduceat(np.where(weights > 0, weights * values, 0), starts)
        joined = sums / np.maximum(np.add.reduceat(weights, starts), 1)
    return np.where(ends - starts == 1, values[starts], joined)


def columns_problem(found: Columns, logged: Columns) -> str:
    rows, logged_rows = (len(next(iter(table.values()))) for table in (found, logged))
    if rows != logged_rows:
        return f"it has {rows} rows in place of {logged_rows}"
    names = [name for name in logged if _differs(found[name], logged[name]).any()]
    return columns_differ(names) if names else ""


def events_problem(found: list[Event], logged: list[Event]) -> str:
    for events, others, verdict in ((logged, found, "missing or changed"), (found, logged, "new")):
        known = set(map(repr, others))
        for event in events:
            if repr(event) not in known:
                return f"the {event.kind!r} event at cycle {event.cycle} is {verdict}"
    return "" if found == logged else "its events are repeated or in another order"
