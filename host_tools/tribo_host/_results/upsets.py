"""Finds the rows that are no sound sliding: scuffing, a slipping belt, and what led to a trip.

They are found in the rows themselves, since an event comes late, or is not logged at all.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tribo_host._results.cycles import Column, Cycles, sound_counts
from tribo_host._results.model import Run
from tribo_host._results.scatter import robust_sd
from tribo_host._results.settling import settling

Mask = NDArray[np.bool_]

_SCUFFING_RISE = 0.3  # over the recent mean, as on the board
_RECOVERED = 0.15  # over the level before
_SLIP = 0.04  # more than a contactor's speed varies with friction
_UNCHANGED = 0.01
_EDGE_SIGMAS = 3
_ONSET_SIGMAS = 5
_LEAST_RECENT_ROWS = 8
_LEVEL_ROWS = 1000  # the most that give the level beside a scuffing
_LEAST_LEVEL_ROWS = 3


def upset_rows(rows: Cycles, run: Run) -> Mask:
    """For those of the run's rows that have a coefficient."""
    upset = _scuffed(rows, run)
    steps = step_slices(rows)
    if run.source != "trace":  # whose speed may change on purpose
        for step in steps:
            upset[step] |= _slipping(rows["rpm"][step], rows["ramp"][step] == 0)
    if run.faulted and steps and rows["step"][-1] == run.cycles["step"][-1]:
        last = steps[-1]
        sound = last.start + np.flatnonzero(~upset[last])
        changed = max(_changed_at_end(rows[name][sound]) for name in ("mu", "load_n", "rpm"))
        upset[sound[len(sound) - changed :]] = True
        upset[-1] = True  # a trip comes after its cause, which a row of many cycles can hide
        if run.stop_reason == "belt-slip" and rows["ramp"][last].all():
            upset[last] = True  # the belt is why it never came up to speed
    return upset


def step_slices(rows: Cycles) -> list[slice]:
    starts = np.flatnonzero(np.diff(rows["step"], prepend=np.nan))
    return [slice(start, end) for start, end in pairwise([*starts, len(rows["step"])])]


def _changed_at_end(values: Column) -> int:
    """How many of the last rows lie outside the scatter of the rest."""
    if not len(values):
        return 0
    level = np.median(values)
    band = max(_UNCHANGED * abs(level), _EDGE_SIGMAS * robust_sd(values - level))
    return _leading(np.abs(values[::-1] - level) > band)


def _slipping(rpm: Column, at_speed: Mask) -> Mask:
    """Stretches that are too slow, from where the speed begins to fall until it is back."""
    held = rpm[at_speed & np.isfinite(rpm)]
    if len(held) < _LEAST_LEVEL_ROWS:
        return np.zeros(len(rpm), dtype=bool)
    # The belt may slip for most of the step.
    level = max(np.median(held), np.median(held[: max(len(held) // 20, _LEAST_LEVEL_ROWS)]))
    noise = _noise(held)
    slow = at_speed & (level - rpm > max(_UNCHANGED * level, _EDGE_SIGMAS * noise))
    slipping = slow & (level - rpm > max(_SLIP * level, _ONSET_SIGMAS * noise))
    stretch = np.cumsum(~slow)
    return slow & np.isin(stretch, stretch[slipping])


def _scuffed(rows: Cycles, run: Run) -> Mask:
    mu, weights = rows["mu"], sound_counts(rows)
    onsets = np.searchsorted(rows["cycle"], [e.cycle for e in run.events_of("scuffing-onset")])
    logged = np.isin(np.arange(len(mu)), onsets)
    scuffed = np.zeros(len(mu), dtype=bool)
    if run.stop_reason == "scuffing" and len(mu):
        tripped = len(mu) - max(_leading(mu[::-1] > _scuffing_limit(run)), 1)
        logged[tripped] = scuffed[tripped:] = True
    risen = np.ones(len(mu) + 1, dtype=bool)  # the run may have ended on its first scuffed cycle
    for step in step_slices(rows):
        risen[step] = _risen(mu[step])
    lasting = risen[:-1] & (risen[1:] | (weights > 1))
    begins = logged | lasting & np.diff(lasting, prepend=False)
    end = 0
    for step in step_slices(rows):
        noise = _noise(mu[step])
        for onset in step.start + np.flatnonzero(begins[step]):
            if onset < end:
                continue
            before = np.arange(max(step.start, onset - _LEVEL_ROWS), onset)
            before = before[~scuffed[before]]
            if len(before) < _LEAST_LEVEL_ROWS:
                scuffed[before] = scuffed[onset]  # too few to show which of them were sound
                continue
            level = float(np.median(mu[before]))
            first = onset - _flank(mu[before][::-1], noise)
            # It goes on into the next step, unless the pair recovers.
            end = _first_at_most(mu, onset + 1, level * (1 + _RECOVERED))
            if end < step.stop:
                end += _flank(mu[end : min(end + _LEVEL_ROWS, step.stop)], noise)
            elif _is_running_in(mu[step], weights[step], first - step.start, logged[step]):
                end = onset
                continue
            scuffed[first:end] = True
    return scuffed


def _scuffing_limit(run: Run) -> float:
    """The lowest coefficient that rig or recipe can stop at."""
    limits_ppm = run.rig | run.recipe.get("stop", {})
    keys = ("scuffing_mu_ppm", "mu_ppm", "mu_sustained_ppm")
    return float(min(limits_ppm.get(key, np.inf) for key in keys) / 1e6)


def _risen(mu: Column) -> Mask:
    """Rows far over the mean of the tenth of the step before them."""
    row = np.arange(len(mu))
    since = np.maximum(row - max(len(mu) // 10, _LEAST_RECENT_ROWS), 0)
    sums = np.cumsum(mu) - mu
    recent = np.append(mu[0], (sums - sums[since])[1:] / (row - since)[1:])
    rise = mu - recent
    # While it lasts, a scuffing itself widens the scatter about the recent mean.
    scatter = min(robust_sd(rise), _ONSET_SIGMAS * _noise(mu))
    return np.asarray(rise > np.maximum(_SCUFFING_RISE * recent, _ONSET_SIGMAS * scatter))


def _flank(outward: Column, noise: float) -> int:
    """How many rows beside a scuffing, counted away from it, still belong to it."""
    level = np.median(outward)
    band = max(_UNCHANGED * abs(level), _EDGE_SIGMAS * noise)
    # In running-in the median is too high to show the first of them, but their steepness does.
    steep = np.append(-np.diff(outward) > band * np.sqrt(2), False)
    return _leading((outward > level + band) | steep)


def _is_running_in(mu: Column, weights: Column, first: int, logged: Mask) -> bool:
    """For a rise from row `first` that lasts: many pairs run in from a low coefficient."""
    share = weights[:first].sum() / weights.sum()
    if share >= 1 / 3:
        return False
    if first < _LEAST_LEVEL_ROWS:
        return True
    if logged[first:].any():
        return bool(mu[first - 1] > mu[0] * (1 + _RECOVERED))
    return share < 1 / 5 or settling(mu[:first], weights[:first]).first_row is None


def _first_at_most(values: Column, start: int, limit: float) -> int:
    """A piece at a time, or a long run with many scuffings would take the square of its length."""
    while found := _leading(values[start : start + _LEVEL_ROWS] > limit):
        start += found
    return start


def _leading(flags: Mask) -> int:
    return len(flags) if flags.all() else int(flags.argmin())


def _noise(values: Column) -> float:
    return robust_sd(np.diff(values)) / 2**0.5
