"""Cycles from the slider's position, and whether a length is that at all."""

from dataclasses import dataclass, replace

import numpy as np

from tribo_host._files.cells import Floats
from tribo_host._results.trace import motion
from tribo_host._results.trace.channels import Candidate
from tribo_host._results.trace.cycles import Span, find_cycles
from tribo_host._results.trace.strokes import Strokes, give_sign
from tribo_host._results.trace.trace import Trace

_PARTS = np.array([(0.02, 0.08), (0.25, 0.75), (0.92, 0.98)])  # of a stroke: start, middle, end


def by_position(trace: Trace, length: Candidate, stroke_m: float | None) -> Strokes | None:
    """None without a whole cycle. `stroke_m` overrides the size of move that is a stroke."""
    notes: list[str] = []
    if len(wild := motion.glitches(trace.lengths[length])):
        notes.append(
            f"left out {len(wild)} sample(s) whose position leaps away and back, "
            f"the first at {trace.time_s[wild[0]]:g} s"
        )
        trace = trace.without(wild)
    position = trace.lengths[length] - trace.lengths[length][0]
    noise = motion.noise_level(position)
    stroke = stroke_m or motion.typical_stroke(position, noise)
    if stroke <= 10 * noise:
        return None
    least_move = float(np.clip(9 * noise, 0.25 * stroke, 0.6 * stroke))
    ends = motion.reversals(position, least_move)
    window = motion.smoothing_samples(position, ends) if len(ends) > 2 else 1
    if noise > 1e-3 * stroke and window >= 5:
        position = motion.smoothed(position, window)
        ends = motion.reversals(position, least_move)
        notes.append(
            f"the position scatters by {noise / stroke:.1%} of the stroke, "
            f"and was smoothed over {window} samples"
        )
    lesser = len(motion.reversals(position, max(0.05 * stroke, 12 * noise))) - len(ends)
    if lesser > 2:
        notes.append(
            f"{lesser} moves shorter than {1e3 * least_move:.3g} mm were not counted; "
            "if they are strokes too, give their size with --stroke-mm"
        )
    spans = find_cycles(trace.time_s, position, ends)
    trace = replace(trace, columns=trace.columns | {"position": str(length)})
    return Strokes("position", trace, position, spans, True, notes) if spans else None


@dataclass(frozen=True)
class Response:
    """What the force does over the cycles of a length. Each figure is a median over them."""

    stroke_m: float
    creep_m: float  # how far the low end moves in the whole trace
    friction_n: float  # half the difference between the two directions, in mid-stroke
    near_ends_n: float  # the same close to the reversals
    level_n: float  # the mean of both directions
    swing_n: float  # half the range
    dip: float  # how low its magnitude comes at both reversals, over how low between them
    agreeing: float  # the share of the cycles whose friction has the usual sign


def response_of(strokes: Strokes) -> Response:
    spans, position = strokes.spans, strokes.position_m
    rows = np.array(
        [_of_cycle(span, position, strokes.trace.friction_n) for span in strokes.judged]
    )
    stroke_m, friction_n, near_ends_n, level_n, swing_n, dip = np.median(rows, axis=0)
    return Response(
        stroke_m,
        abs(position[spans[-1].end] - position[spans[0].start]),
        abs(friction_n),
        near_ends_n * np.sign(friction_n),
        level_n,
        swing_n,
        dip,
        float(np.mean(rows[:, 1] * friction_n > 0)),
    )


def _of_cycle(span: Span, position: Floats, force: Floats) -> list[float]:
    out, back = (
        _means(motion.one_way(position[first : last + 1]), force[first : last + 1])
        for first, last in ((span.start, span.top), (span.top, span.end))
    )
    whole, way = force[span.start : span.end + 1], position[span.start : span.end + 1]
    size, place = np.abs(whole), np.digitize((way - way.min()) / np.ptp(way), (0.1, 0.9))
    low_end_n, between_n, high_end_n = (size[place == n].min(initial=size.max()) for n in range(3))
    return [
        position[span.top] - position[span.start],
        (out - back)[1] / 2,
        (out - back)[::2].mean() / 2,
        (out + back)[1] / 2,
        np.ptp(np.quantile(whole, (0.05, 0.95))) / 2,
        max(low_end_n, high_end_n) / between_n if between_n else 1,
    ]


def _means(position: Floats, force: Floats) -> Floats:
    """Over the position, in each of `_PARTS`."""
    along = np.abs(position - position[0]) / (np.ptp(position) or 1)
    work = np.append(0, np.cumsum(np.diff(along) * (force[1:] + force[:-1]) / 2))
    return np.ravel(np.diff(np.interp(_PARTS, along, work)) / np.diff(_PARTS))


def with_sign(strokes: Strokes) -> Strokes:
    """Gives a force that is only a magnitude the direction of the slider."""
    trace = replace(strokes.trace, friction_n=strokes.trace.friction_n.copy())
    give_sign(trace.friction_n, strokes.spans)
    note = "the friction is only a magnitude, and was given the direction of the slider"
    return replace(strokes, trace=trace, notes=[*strokes.notes, note])
