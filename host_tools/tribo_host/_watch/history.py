"""A run's cycles for a live plot, in a room that does not grow with the run."""

from collections.abc import Iterable

import numpy as np

from tribo_host._results.cycles import Column
from tribo_host._watch.messages import Point

_BLOCKS = 512
_RECENT = 512
_NAMES = ("cycle", "mu", "load_n", "rpm", "wear_um")


class History:
    """The latest cycles singly, and all of them in blocks that double in length as they fill."""

    def __init__(self) -> None:
        self._block_cycles = 1
        self._sums = np.zeros((_BLOCKS, 2, len(_NAMES)))  # of values, and how many there were
        self._extremes = np.full((_BLOCKS, 2), np.nan)  # of mu
        self._recent = np.full((_RECENT, len(_NAMES)), np.nan)

    def add(self, points: Iterable[Point]) -> None:
        """In any order."""
        for point in points:
            row = np.array([getattr(point, name) for name in _NAMES], dtype=np.float64)
            while point.cycle >= _BLOCKS * self._block_cycles:
                self._halve()
            block, known = point.cycle // self._block_cycles, ~np.isnan(row)
            self._sums[block] += np.where(known, row, 0), known
            least, greatest = self._extremes[block]
            self._extremes[block] = np.fmin(least, row[1]), np.fmax(greatest, row[1])
            if not self._recent[point.cycle % _RECENT, 0] > point.cycle:
                self._recent[point.cycle % _RECENT] = row

    def columns(self) -> dict[str, Column]:
        """By name, in order of cycles; with `mu_min` and `mu_max`."""
        cycles = np.nan_to_num(self._recent[:, 0], nan=-np.inf)
        first_block = -((_RECENT - 1 - max(cycles.max(), 0)) // self._block_cycles)
        recent = self._recent[cycles >= max(first_block, 0) * self._block_cycles]
        recent = recent[np.argsort(recent[:, 0])]
        older = np.flatnonzero(self._sums[: int(max(first_block, 0)), 1, 0])
        sums, counts = self._sums[older, 0], self._sums[older, 1]
        means = sums / np.where(counts > 0, counts, np.nan)
        values = np.vstack([means, recent])
        extremes = np.vstack([self._extremes[older], recent[:, [1, 1]]])
        return dict(zip((*_NAMES, "mu_min", "mu_max"), [*values.T, *extremes.T], strict=True))

    def _halve(self) -> None:
        half = _BLOCKS // 2
        self._sums[:half], self._sums[half:] = self._sums[::2] + self._sums[1::2], 0
        even, odd = self._extremes[::2].T, self._extremes[1::2].T
        joined = np.column_stack([np.fmin(even[0], odd[0]), np.fmax(even[1], odd[1])])
        self._extremes[:half], self._extremes[half:] = joined, np.nan
        self._block_cycles *= 2
