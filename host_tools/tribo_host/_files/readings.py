"""The numbers that were asked of a table, and an account of the rows and cells that gave none."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._errors import InputError
from tribo_host._files.cells import Floats
from tribo_host._files.columns import Column

Lines = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Readings:
    values: dict[str, Floats]
    lines: Lines  # of each row in the file
    dropped: list[tuple[int, str]]  # line, and why
    notes: list[str]  # for the user: what was dropped, skipped or inferred
    omissions: list[str]  # those of the notes that tell of missing rows and cells

    def __getitem__(self, key: str) -> Floats:
        return self.values[key]

    def __len__(self) -> int:
        return len(self.lines)


@dataclass(frozen=True, eq=False)
class Scan:
    """Every row that is in line with the header, with NaN where a cell is no number."""

    file_name: str
    error: Callable[[int, str], InputError]
    columns: dict[str, Column]
    values: dict[str, Floats]
    lines: Lines
    unread: dict[str, dict[int, str]]  # by line, the cells that are neither a number nor blank
    dropped: dict[int, str]
    notes: list[str]

    def readings(self, required: Collection[str], optional: Collection[str] = ()) -> Readings:
        """The rows that have every required number. An optional cell is left out alone."""
        dropped = dict(self.dropped)
        for key in required:
            for line in self.lines[np.isnan(self.values[key])].tolist():
                dropped.setdefault(line, self._why(key, line))
        cells = sorted(
            (line, self._why(key, line))
            for key in optional
            for line in self.lines[np.isin(self.lines, list(self.unread[key]))].tolist()
        )
        for line, why in cells:
            row = np.searchsorted(self.lines, line)
            if all(np.isnan(self.values[key][row]) for key in (*required, *optional)):
                dropped.setdefault(line, why)
        kept = ~np.isin(self.lines, list(dropped))
        account = sorted(dropped.items())
        if not kept.any():
            line, why = account[0] if account else (0, "no readings")
            raise self.error(line, f"{why}, and no other row can be used; check that column")
        omissions = []
        if account:
            rows = len(account) + int(kept.sum())
            omissions.append(f"dropped {len(account)} of {rows} rows ({_first_of(account)})")
        if cells := [cell for cell in cells if cell[0] not in dropped]:
            omissions.append(f"left out {len(cells)} cell(s) ({_first_of(cells)})")
        which = slice(None) if kept.all() else kept  # a long trace is not copied for nothing
        return Readings(
            {key: self.values[key][which] for key in (*required, *optional)},
            self.lines[which],
            account,
            [f"{self.file_name}: {note}" for note in self.notes + omissions],
            [f"{self.file_name}: {note}" for note in omissions],
        )

    def _why(self, key: str, line: int) -> str:
        cell, column = self.unread[key].get(line), self.columns[key]
        return f"{cell!r} in {column} is not a number" if cell else f"{column} is empty"


def _first_of(account: list[tuple[int, str]]) -> str:
    shown = "; ".join(f"line {line}: {why}" for line, why in account[:3])
    return shown + (f"; and {len(account) - 3} more" if len(account) > 3 else "")
