"""A table in blocks, each under its own header: some machines write one for every step."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tribo_host._errors import InputError
from tribo_host._files.readings import Scan
from tribo_host._files.rows import Row, trimmed


def _lower(cells: list[str]) -> list[str]:
    return [cell.lower() for cell in trimmed(cells)]


class FurtherHeaders:
    """Picks them out of the rows. One that moves a wanted column or changes its unit is refused."""

    def __init__(
        self, heading: list[Row], wanted: Collection[int], error: Callable[[int, str], InputError]
    ) -> None:
        self._lines: list[int] = []
        self._heading = [_lower(cells) for _, cells in heading]
        self._titles = set(self._heading[0]) - {""} if heading else set()
        self._wanted = wanted
        self._error = error
        self._units_line = 0

    def takes(self, line: int, cells: list[str]) -> bool:
        cells = _lower(cells)
        if line == self._units_line:
            first = self._heading[1]
        elif 2 * len(self._titles.intersection(cells)) > len(self._titles):
            first = self._heading[0]
            self._lines.append(line)
            self._units_line = line + 1 if len(self._heading) > 1 else 0
        else:
            return False
        for number in self._wanted:
            was, now = ("".join(row[number - 1 : number]) for row in (first, cells))
            if now != was:
                problem = f"column {number} changes here from {was!r} to {now!r}"
                raise self._error(line, f"{problem}; split the file at this header")
        return True

    def without_their_text(self, scan: Scan) -> Scan:
        """What stands between two blocks is a preamble, and no row that was dropped."""
        if not self._lines:
            return scan
        sound = np.any([~np.isnan(values) for values in scan.values.values()], axis=0)
        gaps = np.searchsorted(scan.lines[sound], self._lines)

        def is_between(lines: ArrayLike) -> NDArray[np.bool_]:
            return np.isin(np.searchsorted(scan.lines[sound], lines), gaps)

        kept = sound | ~is_between(scan.lines)
        text = dict(zip(scan.dropped, is_between(list(scan.dropped)), strict=True))
        return replace(
            scan,
            values={key: values[kept] for key, values in scan.values.items()},
            lines=scan.lines[kept],
            dropped={line: why for line, why in scan.dropped.items() if not text[line]},
            notes=[*scan.notes, f"read {len(self._lines) + 1} blocks, each under its own header"],
        )
