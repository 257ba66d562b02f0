"""Cycles from the friction alone, for a trace without a position."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats
from tribo_host._results.trace.cycles import Span
from tribo_host._results.trace.reversals import Turns, changes_of_side, dips
from tribo_host._results.trace.strokes import Strokes, give_sign
from tribo_host._results.trace.trace import Trace

_FEWEST_ROWS = 10
_FEWEST_SAMPLES = 2.5  # of a usual stroke
_LIKE = 0.2  # a stroke and the next of its direction differ by less
_REGULAR = 0.6  # of the strokes
_QUICK_RETURN = 4  # times the other stroke's speed
_PAUSE = 2.5  # times the strokes around it
_LAG = 0.25  # of a stroke: the most that the force reverses after the motion
_AT_REST = 0.05  # of the liveliest step's friction
_REVERSES = 0.75  # of the friction: a greater offset is more than a gauge's drift
_SQUARE = 0.2  # the most time between its levels; a sine, as from a disc's runout, has a third
_RIPPLE = 0.2  # of the friction
_LIKELY_MU = 1.5


def by_force(trace: Trace, stroke_m: float | None) -> Strokes | None:
    """None unless the force reverses or dips regularly. The slider is taken to move as a sine."""
    steps = trace.steps()
    sliding = _sliding(trace, steps) or _stroke_by_stroke(trace)
    position, friction_n, spans = np.zeros_like(trace.time_s), trace.friction_n.copy(), []
    for step, turns in sliding:
        for strokes in _chains(turns):
            found = _move(position, trace.time_s, turns, strokes, step.start)
            spans += found
            if turns.centre_n is None:
                give_sign(friction_n, found)
    if not spans:
        return None
    sign = "dips" if sliding[0][1].centre_n is None else "reverses"
    notes = [
        f"with no position, strokes were cut where the force {sign}; the coefficient is that of"
        " the plateau, in the middle third of each stroke's time",
        f"the energy is for a sine of {1e3 * stroke_m:g} mm stroke"
        if stroke_m
        else "give --stroke-mm for distance and energy",
    ]
    if len(sliding) < len(steps) and sliding[0][0] in steps:
        notes.append(f"{len(steps) - len(sliding)} step(s) without strokes were left out")
    signed = replace(trace, friction_n=friction_n)
    return Strokes("force", signed, position * (stroke_m or 1), spans, bool(stroke_m), notes)


def _sliding(trace: Trace, steps: list[slice]) -> list[tuple[slice, Turns]]:
    """The steps that have a cycle."""
    found = [(step, turns) for step in steps if (turns := _turns(trace, step)) and _chains(turns)]
    vigour = [turns.swing_n / (_load_n(trace, step) or 1) for step, turns in found]
    return [each for each, own in zip(found, vigour, strict=True) if own >= _AT_REST * max(vigour)]


def _stroke_by_stroke(trace: Trace) -> list[tuple[slice, Turns]]:
    """If each step is one stroke, the trace begins and ends with the motion and not by chance."""
    whole = slice(0, len(trace.time_s))
    turns = _turns(trace, whole) if len(trace.restarts_s) else None
    return [(whole, replace(turns, leeway=_LAG))] if turns and turns.centre_n is not None else []


def _load_n(trace: Trace, step: slice) -> float:
    return 0.0 if trace.load_n is None else float(np.median(trace.load_n[step]))


def _turns(trace: Trace, step: slice) -> Turns | None:
    force = trace.friction_n[step]
    if len(force) < _FEWEST_ROWS:
        return None
    sides = changes_of_side(force)
    offset_n = abs(sides.centre_n or 0) if sides else 0
    if sides and offset_n < _REVERSES * sides.swing_n:
        return sides if _is_regular(sides, 1) else None
    if (dipped := dips(force)) and dipped.lingering < _SQUARE and _is_regular(dipped, 4):
        return dipped
    if not sides or trace.is_titled_a_magnitude or sides.lingering > _SQUARE:
        return None
    is_ripple = could_be_ripple(sides.swing_n, offset_n, _load_n(trace, step))
    return sides if _is_regular(sides, 6) and not is_ripple else None


def could_be_ripple(swing_n: float, level_n: float, load_n: float) -> bool:
    """On a one-way friction, as a disc's runout makes one; and not friction on an offset."""
    return swing_n < _RIPPLE * level_n and 0 < level_n < _LIKELY_MU * load_n


def _is_regular(turns: Turns, fewest: int) -> bool:
    lengths = turns.last - turns.first
    inner = lengths[1:-1] if len(lengths) > 2 else lengths
    if len(inner) < fewest or np.median(inner) < _FEWEST_SAMPLES:
        return False
    if len(inner) < 4:  # too few to show a beat, so they must at least be no flicker
        return bool(inner.min() >= _FEWEST_ROWS and inner.max() < _QUICK_RETURN * inner.min())
    alike = np.abs(inner[2:] - inner[:-2]) < _LIKE * inner[2:] + 1
    ratio = np.median(inner[::2]) / np.median(inner[1::2])
    return bool(alike.mean() >= _REGULAR and 1 / _QUICK_RETURN < ratio < _QUICK_RETURN)


def _whole(turns: Turns) -> NDArray[np.bool_]:
    """Not a stroke with a pause in it, nor one that the recording cut short."""
    lengths = turns.last - turns.first
    around = np.pad(lengths, 2, "median")
    shorter, longer = np.sort([around[:-4], around[4:]], axis=0)
    whole = (lengths < _PAUSE * longer) & (_PAUSE * lengths > shorter)
    if turns.centre_n is not None:
        inward = 2 if len(lengths) > 3 else 1
        for end, like in ((0, inward), (-1, -1 - inward)):
            whole[end] = abs(lengths[end] - lengths[like]) <= turns.leeway * lengths[like] + 1
    return np.asarray(whole)


def _chains(turns: Turns) -> list[range]:
    """Whole strokes that follow each other, in pairs."""
    edges = np.flatnonzero(np.diff(_whole(turns), prepend=False, append=False)).tolist()
    pairs = zip(edges[::2], edges[1::2], strict=True)
    return [range(first, end - (end - first) % 2) for first, end in pairs if end - first > 1]


def _move(position: Floats, time_s: Floats, turns: Turns, strokes: range, row_0: int) -> list[Span]:
    """Fills in the position, from 0 to 1 and back, and gives the cycles."""
    ends = row_0 + np.column_stack([turns.first[strokes], turns.last[strokes]])
    rows = np.arange(int(ends[0, 0]), min(int(ends[-1, 1]) + 2, len(time_s)))
    ends_s = np.interp(ends, rows, time_s[rows])
    half_turns = np.arange(len(strokes))[:, None] + [0, 1]
    phase = np.interp(time_s[rows], ends_s.ravel(), half_turns.ravel())
    position[rows] = (1 - np.cos(np.pi * phase)) / 2
    turning = np.rint([ends[0, 0], *(ends[:-1, 1] + ends[1:, 0]) / 2, ends[-1, 1]]).astype(int)
    out, back = ends_s[::2], ends_s[1::2]
    periods_s = back[:, 1] - out[:, 0] + back[:, 0] - out[:, 1]  # with a dwell at both ends
    lows = pairwise(turning[::2].tolist())
    return [
        Span(start, top, end, period_s, 0)
        for (start, end), top, period_s in zip(lows, turning[1::2].tolist(), periods_s, strict=True)
        if position[top] > max(position[start], position[end]) + 0.5
    ]
