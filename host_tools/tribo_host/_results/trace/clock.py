"""Makes a file's time stamps into a time that only rises, whatever its clock did."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._errors import InputError
from tribo_host._files.cells import Floats
from tribo_host._files.readings import Lines
from tribo_host._results.trace.motion import Indices

_HOUR_S = 3600
_DAY_S = 24 * _HOUR_S
_OF_A_DAY = {
    "midnight": _DAY_S,
    "noon or midnight on a 12-hour clock": _DAY_S / 2,
    "a change of summer time": _HOUR_S,
}
_FROM_ZERO_S = 60
_COUNTER_BITS = (32, 31, 24, 16)
_LONGEST_NIGHT_S = 6 * _HOUR_S  # of a pause that passes midnight
_USUAL_SHARE = 0.02  # of a jump: a longer step between rows is no usual one

_Error = Callable[[int, str], InputError]  # from a place and a problem


@dataclass(frozen=True, eq=False)
class Clock:
    order: Indices | slice  # of the file's rows
    time_s: Floats  # in that order, from 0
    restarts: Indices  # the first row of each step but the first


def steady_clock(
    stamps_s: Floats, tick_s: float, lines: Lines, error: _Error, notes: list[str]
) -> Clock:
    """`tick_s` is the column's unit, in which a counter wraps."""
    counters = {f"the wrap of a {bits}-bit counter": 2**bits * tick_s for bits in _COUNTER_BITS}
    jumps_s = _OF_A_DAY | counters
    order = _order(stamps_s, jumps_s, notes)
    stamps_s = stamps_s[order]
    steps_s = np.diff(stamps_s)
    added_s = np.zeros_like(steps_s)
    for cause, jump_s in jumps_s.items():
        back, ahead = (_jumps(steps_s + added_s, size_s) for size_s in (-jump_s, jump_s))
        ahead &= jump_s == _HOUR_S
        if cause in _OF_A_DAY and 0 <= stamps_s[0] < _FROM_ZERO_S:
            back &= stamps_s[1:] >= _FROM_ZERO_S  # back at zero, it ends a step of just that length
        if count := np.count_nonzero(back | ahead):
            added_s += jump_s * back - jump_s * ahead
            notes.append(f"the clock jumps {count} time(s), at {cause}; the time was unwrapped")
    restarts = np.flatnonzero(steps_s + added_s < 0) + 1
    if len(restarts):
        _require_restarts(stamps_s, restarts, lambda row, text: error(int(lines[order][row]), text))
        added_s[restarts - 1] = np.median(steps_s[steps_s > 0]) - steps_s[restarts - 1]
        notes.append(f"joined {len(restarts) + 1} steps, in each of which the time starts again")
    time_s = stamps_s - stamps_s[0]
    time_s[1:] += np.cumsum(added_s)
    return Clock(order, np.maximum.accumulate(time_s), restarts)


def _order(stamps_s: Floats, jumps_s: dict[str, float], notes: list[str]) -> Indices | slice:
    steps_s = np.diff(stamps_s)
    if np.count_nonzero(steps_s < 0) > np.count_nonzero(steps_s > 0):
        return slice(None, None, -1)  # newest first
    if len(steps_s) > 2 and steps_s.min() >= 0:
        # Sorted across a jump, the stamps fill the clock's two ends and leave its middle empty.
        widest, span_s = int(steps_s.argmax()), stamps_s[-1] - stamps_s[0]
        for cause, jump_s in jumps_s.items():
            is_whole = _jumps(np.append(steps_s, -span_s), -jump_s, pause_s=0)[-1]
            if is_whole and steps_s[widest] > jump_s / 4:
                notes.append(f"the rows were sorted across {cause}, and were put back in order")
                return np.roll(np.arange(len(stamps_s)), -widest - 1)
    return slice(None)


def _jumps(steps_s: Floats, size_s: float, pause_s: float = _LONGEST_NIGHT_S) -> NDArray[np.bool_]:
    """The steps that are this size and a usual step."""
    usual_s = steps_s[steps_s < _USUAL_SHARE * abs(size_s)].max(initial=0)
    slack_s = max(2 * usual_s, pause_s if size_s == -_DAY_S else 0)
    return (size_s - 1e-9 * abs(size_s) <= steps_s) & (steps_s <= size_s + slack_s)


def _require_restarts(stamps_s: Floats, restarts: Indices, error: _Error) -> None:
    """A step begins about where the first did, or at zero, and goes on from there."""
    for row, end in zip(restarts.tolist(), [*restarts[1:].tolist(), len(stamps_s)], strict=True):
        back_s = stamps_s[row - 1] - stamps_s[row]
        off_s = min(abs(stamps_s[row]), abs(stamps_s[row] - stamps_s[0]))
        goes_on = end - row > 1 and stamps_s[row + 1] - stamps_s[row] < back_s
        if off_s > back_s / 2 or not goes_on:
            mend = "mend that row, split the file there, or name the right column with --time"
            raise error(row, f"time goes back by {back_s:g} s, and not as a clock jumps; {mend}")
