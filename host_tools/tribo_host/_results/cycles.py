"""The table of cycles. A row holds one cycle or several, so every statistic is weighted."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Column = NDArray[np.float64]
Cycles = dict[str, Column]

# A value that was not measured is NaN, except in these.
_DEFAULTS = {"count": 1, "step": 1, "samples_lost": 0, "spoiled": 0, "ramp": 0}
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


def keep_finer_rows(new: Cycles, old: Cycles) -> Cycles:
    """`new`, except where `old` has the same cycles in more rows, as a live host records them."""
    if not len(new["cycle"]) or not len(old["cycle"]):
        return new
    new_first = first_cycles(new)
    parent = np.minimum(np.searchsorted(new["cycle"], old["cycle"]), len(new_first) - 1)
    inside = (first_cycles(old) >= new_first[parent]) & (old["cycle"] <= new["cycle"][parent])
    covered = np.bincount(parent[inside], old["count"][inside], len(new_first))
    replaced = (covered == new["count"]) & (new["count"] > 1)
    # Old rows that overlap no new one hold cycles of a row that the board has not written.
    alone = (old["cycle"] < new_first[parent]) & (
        first_cycles(old) > np.where(parent > 0, new["cycle"][parent - 1], 0)
    ) | (first_cycles(old) > new["cycle"][-1])
    kept = (inside & replaced[parent]) | alone
    blank = np.full(len(kept), np.nan)
    merged = {
        name: np.concatenate([values[~replaced], old.get(name, blank)[kept]])
        for name, values in new.items()
    }
    return select(merged, np.argsort(merged["cycle"], kind="stable"))
