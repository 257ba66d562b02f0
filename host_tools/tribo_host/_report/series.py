"""Thins a run to what a plot can show, without hiding a single cycle's extreme."""

from dataclasses import astuple, dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tribo_host._languages import msg, tr
from tribo_host._results import Run
from tribo_host._results.cycles import Column, sound_counts

_POINTS = 500
_CYCLE = msg("Cycle")
_EXTREMES = {
    "mu": ("mu_min", "mu_max"),
    "load_n": ("load_min_n", "load_max_n"),
    "mu_peak": ("mu_peak_min", "mu_peak_max"),
}


@dataclass(frozen=True)
class Abscissa:
    """What runs are plotted against: their cycles or, if one of them has none, their time."""

    title: str  # in English, like the next
    description: str

    @classmethod
    def of(cls, *runs: Run) -> Self:
        if all(run.has_strokes for run in runs):
            return cls(_CYCLE, msg("{what} against cycles"))
        return cls(msg("Time, s"), msg("{what} against time"))

    def against(self, what: str) -> str:
        return tr(self.description, what=what)

    def at(self, run: Run, cycle: ArrayLike) -> Column:
        if self.title == _CYCLE:
            return np.asarray(cycle, dtype=np.float64)
        ends, ends_s = (np.append(0, run.cycles[name]) for name in ("cycle", "time_s"))
        return np.asarray(np.interp(np.asarray(cycle, dtype=np.float64), ends, ends_s))

    def end(self, run: Run) -> float:
        return float(self.at(run, run.totals.cycles))


@dataclass(frozen=True, eq=False)
class Series:
    along: Column
    mean: Column
    least: Column
    greatest: Column

    def __len__(self) -> int:
        return len(self.along)

    @property
    def has_band(self) -> bool:
        return bool((self.greatest > self.least).any())


def thinned(run: Run, name: str, abscissa: Abscissa | None = None) -> Series:
    """A column of the sound cycles. Points end with steps, unless those are many."""
    rows = run.cycles
    weights = sound_counts(rows)
    usable = (weights > 0) & np.isfinite(rows[name])
    weights, values = weights[usable], rows[name][usable]
    middle = (rows["cycle"] - (rows["count"] - 1) / 2)[usable]
    if not len(values):
        return Series(middle, values, values, values)
    begins = np.diff(middle * _POINTS // max(middle[-1], 1), prepend=-1) != 0
    new_step = np.diff(rows["step"][usable], prepend=-1) != 0
    starts = np.flatnonzero(begins | new_step if new_step.sum() < _POINTS else begins)
    least, greatest = (rows[key][usable] for key in _EXTREMES.get(name, (name, name)))
    total = np.add.reduceat(weights, starts)
    return Series(
        (abscissa or Abscissa.of(run)).at(run, np.add.reduceat(middle * weights, starts) / total),
        np.add.reduceat(values * weights, starts) / total,
        np.minimum.reduceat(np.fmin(least, values), starts),
        np.maximum.reduceat(np.fmax(greatest, values), starts),
    )


def with_breaks(run: Run, name: str) -> Series:
    """Thinned, and with a point that is no number wherever the column has blank cells."""
    series, blank = thinned(run, name), run.cycles["cycle"][np.isnan(run.cycles[name])]
    places = np.setdiff1d(np.searchsorted(series.along, blank), [0, len(series)])
    return Series(*(np.insert(part, places, np.nan) for part in astuple(series)))
