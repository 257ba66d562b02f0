"""The table of cycles. A row holds one cycle or several, so every statistic is weighted."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tribo_host._config.input_keys import QUANTITIES

Column = NDArray[np.float64]
Cycles = dict[str, Column]

# A value that was not measured is NaN, except in these.
_DEFAULTS = {"count": 1, "step": 1, "samples_lost": 0, "spoiled": 0, "ramp": 0}
_PLACES_NAMED = 3
_EXTREMES = {
    "mu_min": "mu",
    "mu_max": "mu",
    "load_min_n": "load_n",
    "load_max_n": "load_n",
    "mu_peak_min": "mu_peak",
    "mu_peak_max": "mu_peak",
}
REQUIRED_COLUMNS = (
    "cycle",
    "time_s",
    "step",
    "rpm",
    "load_n",
    "mu",
    "mu_energy",
    "mu_peak",
    "energy_j",
    "power_w",
    "distance_m",
    "wear_um",
    "samples_lost",
)
COLUMNS = (*REQUIRED_COLUMNS, "count", "spoiled", "ramp", "offset_n", *_EXTREMES)
INPUT_COLUMNS = tuple(each.column for each in QUANTITIES)  # each only if the rig has that sensor


def make_cycles(**given: ArrayLike) -> Cycles:
    """A whole table from the columns at hand; docs/results.md says what each one means."""
    known = {name: np.asarray(values, dtype=np.float64) for name, values in given.items()}
    rows = len(known.get("cycle", ()))
    if any(values.shape != (rows,) for values in known.values()):
        raise ValueError("every column must be as long as `cycle`")
    table: Cycles = {}
    for name in COLUMNS:
        if name in known:
            table[name] = known[name]
        elif name in _EXTREMES:
            table[name] = table[_EXTREMES[name]]
        else:
            table[name] = np.full(rows, _DEFAULTS.get(name, np.nan), dtype=np.float64)
    return table | known


def select(cycles: Cycles, rows: NDArray[np.bool_] | NDArray[np.intp] | slice) -> Cycles:
    return {name: values[rows] for name, values in cycles.items()}


def first_cycles(cycles: Cycles) -> Column:
    return cycles["cycle"] - cycles["count"] + 1


def sound_counts(cycles: Cycles) -> Column:
    """How many cycles of each row were measured rather than estimated."""
    return cycles["count"] - cycles["spoiled"]


def quantile(values: Column, weights: Column, fraction: float) -> float | None:
    """As if each value stood `weight` times; None if nothing was measured."""
    usable = (weights > 0) & np.isfinite(values)
    if not usable.any():
        return None
    values, weights = values[usable], weights[usable]
    order = np.argsort(values)
    reached = np.cumsum(weights[order])
    rank = fraction * (reached[-1] - 1)
    places = np.searchsorted(reached, [np.floor(rank), np.ceil(rank)], side="right")
    below, above = values[order[places]]
    return float(below + (above - below) * (rank % 1))


def median(cycles: Cycles, name: str) -> float | None:
    return quantile(cycles[name], sound_counts(cycles), 0.5)


def missing_rows(cycles: Cycles, total: int) -> Cycles:
    """A row for each stretch, up to cycle `total`, that the table lacks."""
    before = np.append(0, cycles["cycle"])
    last = np.append(first_cycles(cycles), total + 1) - 1
    return make_cycles(cycle=last[last > before], count=(last - before)[last > before])


def stretches(cycles: Cycles) -> str:
    """Such as "cycles 3 to 9, 12 are", for rows in order."""
    starts = first_cycles(cycles) > np.append(-np.inf, cycles["cycle"][:-1]) + 1
    firsts, lasts = first_cycles(cycles)[starts], cycles["cycle"][np.roll(starts, -1)]
    places = [
        f"{a:.0f} to {b:.0f}" if b > a else f"{a:.0f}" for a, b in zip(firsts, lasts, strict=True)
    ]
    is_one = len(firsts) == 1 and firsts[0] == lasts[0]
    return f"cycle {places[0]} is" if is_one else f"cycles {some(places)} are"


def some(places: list[str]) -> str:
    more = len(places) - _PLACES_NAMED
    return ", ".join(places[:_PLACES_NAMED]) + (f" and {more} more stretches" if more > 0 else "")
