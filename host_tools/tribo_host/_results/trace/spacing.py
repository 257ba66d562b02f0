"""The time of evenly spaced samples whose stamps are coarse, or tell only when they arrived."""

from itertools import pairwise

import numpy as np

from tribo_host._files.cells import Floats
from tribo_host._results.trace.motion import Indices

_WAIT = 4  # times the short steps between stamps
_LEAST_BURSTS = 3
_LONGEST_PACKET_S = 5  # even stamps with longer waits are records taken now and then
_UNEVEN = 0.2  # of their mean: the scatter of steps that no sampling clock gives
_PAUSE = 5  # times the usual wait


def true_times(time_s: Floats, signal: Floats, notes: list[str]) -> Floats:
    """`signal` shows whether time really passed between two rows."""
    ends = _burst_ends(time_s, signal)
    if len(ends):
        time_s = _evenly(time_s, ends)
        notes.append(
            f"the rows were stamped in {len(ends) + 1} bursts, as they arrived; they were spaced"
            f" evenly, at {1 / np.median(np.diff(time_s)):.4g} a second (--rate-hz sets it)"
        )
        return time_s
    ticks = np.flatnonzero(np.diff(time_s, prepend=-np.inf))
    if len(ticks) >= 0.9 * len(time_s):
        return time_s
    rows_a_tick = len(time_s) / len(ticks)
    notes.append("several rows have the same time, and were spaced evenly up to the next")
    last_s = time_s[-1] + np.median(np.diff(time_s[ticks]))
    rows = np.append(ticks, max(len(time_s), ticks[-1] + rows_a_tick))
    return np.asarray(np.interp(np.arange(len(time_s)), rows, np.append(time_s[ticks], last_s)))


def _burst_ends(time_s: Floats, signal: Floats) -> Indices:
    """The last row before each wait in which the signal went on as if there had been none."""
    none = np.empty(0, np.intp)
    steps_s = np.diff(time_s)
    waits = steps_s > _WAIT * np.quantile(steps_s[steps_s > 0], 0.25)
    ends = np.flatnonzero(waits)
    if len(ends) < _LEAST_BURSTS - 1 or steps_s[ends].sum() < time_s[-1] / 2:
        return none
    if (
        np.diff(ends).max() > len(time_s) / 2
        or max(ends[0], len(time_s) - ends[-1]) > len(time_s) / 2
    ):
        return none  # pauses
    changes = np.abs(np.diff(signal))
    beside = np.setdiff1d(np.clip([ends - 1, ends + 1], 0, len(changes) - 1), ends)
    usual, across = changes[~waits].mean(), changes[ends].mean()
    if across > 1.7 * max(usual, changes[beside].mean() if len(beside) else 0):
        return none
    inner_s = steps_s[~waits]
    in_passing = np.median(steps_s[ends]) <= _LONGEST_PACKET_S and across > usual / 3
    return ends if in_passing or inner_s.std() > _UNEVEN * inner_s.mean() else none


def _evenly(time_s: Floats, ends: Indices) -> Floats:
    """A packet is stamped soon after its last sample, so a line through those has the rate."""
    steps_s = np.diff(time_s)
    firsts, lasts = np.append(0, ends + 1), np.append(ends, len(time_s) - 1)
    pauses = np.flatnonzero(steps_s[ends] > _PAUSE * np.median(steps_s[ends])) + 1
    stretches = [slice(*each) for each in pairwise([0, *pauses, len(ends)])]  # the last may be cut
    longest = max(stretches, key=lambda each: each.stop - each.start)
    period_s = np.polyfit(lasts[longest], time_s[firsts[longest]], 1)[0]
    even_s = np.full(len(steps_s), period_s)
    even_s[ends[pauses - 1]] = steps_s[ends[pauses - 1]]
    return np.append(0, np.cumsum(even_s))
