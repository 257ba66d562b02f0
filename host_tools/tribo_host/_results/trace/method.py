"""Decides what a trace shows: strokes by a position, strokes by the force alone, or none."""

import re

import numpy as np

from tribo_host._results.trace.by_force import by_force, could_be_ripple
from tribo_host._results.trace.by_position import Response, by_position, response_of, with_sign
from tribo_host._results.trace.channels import Candidate, not_found, require_unit
from tribo_host._results.trace.strokes import Strokes
from tribo_host._results.trace.trace import Trace

METHODS = ("position", "force", "median")

_BEYOND_RUNOUT_M = 0.5e-3  # no disc wobbles so much, and no track is so tilted
_UPRIGHT = re.compile("(^|_)(z|height|vertical)(_|$)")
_AGREEING = 0.8  # of the cycles
_SQUARE = 0.7  # friction close to the ends, over that in mid-stroke; a sine has 0.46
_DIP = 0.6
_FEWEST_SAMPLES = 3  # of a stroke
_SAME_PERIOD = 0.2


def find_strokes(
    trace: Trace, stroke_m: float | None, method: str | None, notes: list[str]
) -> Strokes | None:
    """None where only a median can be given. A `method` that is asked for works, or is refused."""
    if method == "median":
        return None
    if method == "position":
        return _as_asked(trace, stroke_m)
    lengths = [] if method else list(trace.lengths)
    if strokes := _by_slider(trace, lengths, stroke_m):
        return strokes
    if stroke_m and _by_slider(trace, lengths, None):
        raise trace.error(f"no whole cycle of about {1e3 * stroke_m:g} mm; check --stroke-mm")
    notes += [
        f"{length.column} does not go back and forth with the friction, so it is not the slider's"
        " position (--method position takes it all the same)"
        for length in lengths[:1]
        if all(length.column != other.column for other in trace.travel)
    ]
    strokes = by_force(trace, stroke_m or trace.stroke_m)
    if method and not strokes:
        raise trace.error("no whole cycle: the friction neither reverses nor dips regularly")
    return strokes


def _as_asked(trace: Trace, stroke_m: float | None) -> Strokes:
    if not trace.lengths:
        raise not_found(trace.table, "position")
    length = next(iter(trace.lengths))
    require_unit(trace.table, length)
    if strokes := by_position(trace, length, stroke_m):
        return with_sign(strokes) if _is_magnitude(trace, response_of(strokes)) else strokes
    mend = "check --stroke-mm" if stroke_m else "record for longer, or name another with --position"
    problem = "does not go from a low end to a high end and back, clear of its noise"
    raise trace.error(f"no whole cycle: {length}, {problem}; {mend}")


def _by_slider(trace: Trace, lengths: list[Candidate], stroke_m: float | None) -> Strokes | None:
    """By the surest length that the force answers to, unless another is far longer."""
    best: tuple[Candidate, Strokes, float] | None = None
    for length in lengths:
        found = by_position(trace, length, stroke_m)
        if not found:
            continue
        response = response_of(found)
        strokes = _if_slider(found, length, response)
        if strokes and (best is None or response.stroke_m > 10 * best[2]):
            best = length, strokes, response.stroke_m
        if best and best[2] >= _BEYOND_RUNOUT_M:
            break
    if best is None:
        return None
    require_unit(trace.table, best[0])
    return best[1]


def _if_slider(strokes: Strokes, length: Candidate, response: Response) -> Strokes | None:
    """A wear depth, with a disc's runout or a track's tilt in it, goes up and down too."""
    name = length.column.name
    is_long = response.stroke_m >= _BEYOND_RUNOUT_M if length.has_unit else name != "displacement"
    sinks = response.creep_m > response.stroke_m and not re.search("pos|^x$", name)
    if not (is_long or length.is_named) and (sinks or _UPRIGHT.search(name)):
        return None
    follows = response.agreeing >= _AGREEING
    if _is_magnitude(strokes.trace, response):
        return with_sign(strokes) if is_long or response.dip < _DIP else None
    if not _keeps_its_sign(response):
        return strokes if _has_its_beat(strokes, response, follows or is_long) else None
    if np.median([min(s.top - s.start, s.end - s.top) for s in strokes.spans]) < _FEWEST_SAMPLES:
        return None  # a place on a disc, which leaps back after each turn
    if is_long:
        return strokes if follows else with_sign(strokes)
    is_square = response.near_ends_n > _SQUARE * response.friction_n > 0.3 * response.swing_n
    load_n = strokes.trace.divisor_n
    is_ripple = could_be_ripple(
        response.friction_n, abs(response.level_n), np.inf if load_n is None else np.median(load_n)
    )
    return strokes if follows and (is_square or not is_ripple) else None


def _keeps_its_sign(response: Response) -> bool:
    return abs(response.level_n) > response.swing_n


def _is_magnitude(trace: Trace, response: Response) -> bool:
    """Its two directions differ only by the gauge's offset."""
    alike = response.friction_n < 0.45 * abs(response.level_n)
    return alike and (response.dip < _DIP or trace.is_titled_a_magnitude)


def _has_its_beat(strokes: Strokes, response: Response, by_default: bool) -> bool:
    """For a force that reverses. Springs and inertia may outweigh the friction in it."""
    if response.friction_n > response.swing_n / 2 and response.agreeing >= _AGREEING:
        return True
    if not (own := by_force(strokes.trace, None)):
        return by_default
    periods_s = [np.median([span.period_s for span in each.spans]) for each in (strokes, own)]
    return bool(abs(periods_s[1] / periods_s[0] - 1) < _SAME_PERIOD)
