"""Samples that no contact gave: wild ones, and those at the end of a channel's range."""

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats
from tribo_host._results.trace.motion import Indices
from tribo_host._results.trace.trace import Trace

_AROUND = 20  # samples to either side
_MOST_AROUND = 6  # where more of those stand out, the force itself has changed
_BEYOND = 0.75  # of the force's range; at a reversal, where it may overshoot, twice that
_LEAST_RANGE = 0.2  # of a steady force, whose range is only noise
_LEAST_CLIPPED = 0.02  # of the samples
_FEWEST_CLIPPED = 10


def without_wild_samples(trace: Trace, notes: list[str]) -> Trace:
    found = {"friction": _wild(trace.friction_n, through_zero=True)}
    if trace.load_n is not None:
        found["load"] = _wild(trace.load_n, through_zero=False)
    for name, rows in found.items():
        if len(rows):
            notes.append(
                f"left out {len(rows)} wild sample(s) of the {name}, far outside its range;"
                f" the first is at {trace.time_s[rows[0]]:g} s"
            )
    rows = np.unique(np.concatenate(list(found.values())))
    return trace.without(rows) if len(rows) else trace


def _wild(force: Floats, through_zero: bool) -> Indices:
    """A friction goes through zero at a reversal, even if it is recorded as a magnitude."""
    low, high = np.quantile(force, (0.05, 0.95))
    if through_zero:
        low, high = min(low, 0), max(high, 0)
    rows = _beyond(force, low, high)
    if len(force) <= 2 * _AROUND or not len(rows):
        return rows[:0]
    if len(lasting := rows[_crowded(rows)]):  # as in a trace that is mostly idle
        least, most = np.quantile(force[lasting], (0.05, 0.95))
        low, high = min(low, least), max(high, most)
        rows = _beyond(force, low, high)
        rows = rows[~_crowded(rows)]
    before, after = (force.take(rows + shift, mode="clip").clip(low, high) for shift in (-4, 4))
    excess = np.maximum(force[rows] - high, low - force[rows])
    return np.extract(excess > _BEYOND * (_range(low, high) + np.abs(after - before)), rows)


def _range(low: float, high: float) -> float:
    return max(high - low, _LEAST_RANGE * max(abs(low), abs(high)))


def _beyond(force: Floats, low: float, high: float) -> Indices:
    margin = _BEYOND * _range(low, high)
    return np.flatnonzero((force < low - margin) | (force > high + margin))


def _crowded(rows: Indices) -> NDArray[np.bool_]:
    around = np.searchsorted(rows, rows + _AROUND, "right") - np.searchsorted(rows, rows - _AROUND)
    return around > _MOST_AROUND


def clipping_note(trace: Trace) -> str:
    """Empty unless the recorded friction piles up at one greatest or least value."""
    is_force = trace.friction_column.role == "friction"
    recorded = trace.friction_n if is_force or trace.coefficient is None else trace.coefficient
    load_is_noisy = trace.load_n is not None and np.median(np.abs(np.diff(trace.load_n))) > 0
    ends = {recorded.min(), recorded.max()}
    limits = [end for end in ends if abs(end) > max(map(abs, ends)) / 4]
    rest = recorded[~np.isin(recorded, limits)]
    clipped = [each for each in limits if _is_limit(each, recorded, rest, bool(load_is_noisy))]
    if not clipped:
        return ""
    share = np.isin(recorded, clipped).mean()
    at = " and ".join(f"{limit:g}{' N' * is_force}" for limit in sorted(clipped))
    return (
        f"the friction is clipped at {at} in {share:.0%} of its samples, so the coefficient and"
        " the energy are only lower bounds; record it with a wider range"
    )


def _is_limit(value: float, recorded: Floats, rest: Floats, load_is_noisy: bool) -> bool:
    """An ideal force has a flat top too, and a coarsely rounded one a crowded last value."""
    piled = np.count_nonzero(recorded == value)
    if piled < max(_FEWEST_CLIPPED, _LEAST_CLIPPED * len(recorded)):
        return False
    if len(rest) and np.count_nonzero(rest == rest[np.abs(rest - value).argmin()]) > piled / 5:
        return False
    return load_is_noisy or len(np.unique(rest[:10_000])) > 4
