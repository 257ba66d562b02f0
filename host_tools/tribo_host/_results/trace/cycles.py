"""Cuts a trace into cycles, each from one low end of the stroke to the next."""

from dataclasses import dataclass

import numpy as np

from tribo_host._files.cells import Floats
from tribo_host._results.trace.motion import Indices

_GATE = 0.1  # of the stroke above a low end: passing it is sharply timed, unlike the turn itself
_PAUSE = 3  # a rest this many times the usual one is a pause, and no part of a cycle
_GAP = 100  # times the usual step between samples
_CLOSED = 0.25  # of the stroke: the most by which a cycle's two low ends may differ
_WHOLE = 0.02  # likewise where the trace begins or ends, and may have cut the stroke short


@dataclass(frozen=True)
class Span:
    """One cycle, by sample number."""

    start: int
    top: int
    end: int
    period_s: float
    miss: float  # how far above its start it ends, in strokes

    @property
    def closed(self) -> bool:
        return abs(self.miss) <= _CLOSED


def find_cycles(time_s: Floats, position: Floats, ends: Indices) -> list[Span]:
    """The whole cycles between these reversals."""
    if len(ends) < 3:
        return []
    seen_to_turn = [position[ends[0]] > position[ends[1]], position[ends[-1]] > position[ends[-2]]]
    ends = ends[int(seen_to_turn[0]) : len(ends) - int(seen_to_turn[1])]
    if len(ends) < 3:
        return []
    whole = _whole_cycles(_spans(time_s, position, ends), seen_to_turn)
    # Timed again, so that an approach or a broken cycle has no say in its neighbour's period.
    return _spans(time_s, position, ends[2 * whole[0] : 2 * whole[-1] + 3]) if len(whole) else []


def _spans(time_s: Floats, position: Floats, ends: Indices) -> list[Span]:
    lows, tops = ends[::2], ends[1::2]
    rises, falls = position[tops] - position[lows[:-1]], position[tops] - position[lows[1:]]
    gates = position[lows] + _GATE * np.minimum(
        np.append(rises, np.inf), np.insert(falls, 0, np.inf)
    )
    leaves = np.array(
        [_passing(time_s, position, *at) for at in zip(lows[:-1], tops, gates[:-1], strict=True)]
    )
    returns = np.array(
        [_passing(time_s, position, *at) for at in zip(lows[1:], tops, gates[1:], strict=True)]
    )
    before_s, after_s = _rests(leaves, returns, time_s, position, ends)
    starts = [
        _lowest(time_s, position, at - 2 * rest, at)
        for at, rest in zip(leaves, before_s, strict=True)
    ]
    stops = [
        _lowest(time_s, position, at, at + 2 * rest)
        for at, rest in zip(returns, after_s, strict=True)
    ]
    for index in np.flatnonzero(leaves[1:] - returns[:-1] <= 1.001 * (after_s[:-1] + before_s[1:])):
        stops[index] = starts[index + 1] = int(lows[index + 1])
    periods_s = returns - leaves + before_s + after_s
    misses = (position[stops] - position[starts]) / np.minimum(rises, falls)
    return list(map(Span, starts, tops.tolist(), stops, periods_s.tolist(), misses.tolist()))


def _passing(time_s: Floats, position: Floats, low: int, top: int, gate: float) -> float:
    """When the slider is last below the gate, going forwards or back from `low` to `top`."""
    step = 1 if top > low else -1
    way = np.arange(low, top + step, step)
    last = way[np.flatnonzero(position[way] <= gate)[-1]]
    pair = [last, last + step]
    return float(np.interp(gate, position[pair], time_s[pair]))


def _rests(
    leaves: Floats, returns: Floats, time_s: Floats, position: Floats, ends: Indices
) -> tuple[Floats, Floats]:
    """Each cycle's share of the time below the gate, before it and after it."""
    steps_s = np.diff(time_s)
    gaps = np.flatnonzero(steps_s > _GAP * np.median(steps_s))  # which say nothing of the speed
    lost_s = np.append(0, np.cumsum(steps_s[gaps]))
    left_s, back_s = (
        at - lost_s[np.searchsorted(time_s[gaps + 1], at)] for at in (leaves, returns)
    )
    away_s = np.where(back_s > left_s, back_s - left_s, np.maximum(returns - leaves, 1e-12))
    shares = (leaves[1:] - returns[:-1]) / (away_s[:-1] + away_s[1:])
    if not len(shares):  # one cycle: from when it first moves until it stands
        first, top, last = ends
        hair = 1e-5 * (position[top] - max(position[first], position[last]))
        moves_s = _passing(time_s, position, first, top, position[first] + hair)
        stands_s = _passing(time_s, position, last, top, position[last] + hair)
        return leaves - moves_s, stands_s - returns
    usual = np.quantile(shares, 0.5, method="lower")
    shares = np.where(shares > _PAUSE * usual + 0.25, usual, shares)
    return away_s * np.insert(shares, 0, usual), away_s * np.append(shares, usual)


def _lowest(time_s: Floats, position: Floats, from_s: float, to_s: float) -> int:
    first = max(int(np.searchsorted(time_s, from_s)) - 1, 0)
    return first + int(np.argmin(position[first : np.searchsorted(time_s, to_s) + 1]))


def _whole_cycles(spans: list[Span], seen_to_turn: list[bool]) -> Indices:
    """Leaves out approaches, and a first or last cycle that the recording cut short."""
    misses = np.array([span.miss for span in spans])
    inner = misses[1:-1]
    drift = np.median(inner) if len(inner) else 0.0
    scatter = np.median(np.abs(inner - drift)) if len(inner) else 0.0
    whole = [span.closed for span in spans]
    for index, seen, sign in ((0, seen_to_turn[0], -1), (-1, seen_to_turn[1], 1)):
        if not seen and sign * (misses[index] - drift) > _WHOLE + 3 * scatter:
            whole[index] = False
    return np.flatnonzero(whole)
