"""Measures each cycle of a trace, and makes the table of them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats
from tribo_host._results import Loop
from tribo_host._results.cycles import Cycles, make_cycles
from tribo_host._results.trace import motion
from tribo_host._results.trace.cycles import Span
from tribo_host._results.trace.strokes import Strokes
from tribo_host._results.trace.through_kernel import measure_cycle

Progress = Callable[[int, float], object]

_MOST_LOOPS = 100
_LOOP_BINS = 32  # in each direction
_SPOILING_GAP = 0.05  # of a cycle's time
_FEW_SAMPLES = 20
_MEASURED = ("stroke_m", "load_n", "offset_n", "energy_j", "mu", "mu_energy", "mu_peak")


def measure_cycles(strokes: Strokes, progress: Progress) -> tuple[Cycles, list[Loop]]:
    """In the trace's own terms: its newtons and metres may be only stand-ins."""
    trace, spans = strokes.trace, strokes.spans
    load_n = trace.divisor_n
    load_n = np.zeros_like(trace.time_s) if load_n is None else load_n
    rows, loops = [], []
    with_loop = set(np.linspace(1, len(spans), _MOST_LOOPS).round().tolist())
    for number, span in enumerate(spans, 1):
        progress(number, number / len(spans))
        part = slice(span.start, span.end + 1)
        top, position_m = span.top - span.start, strokes.position_m[part]
        rising, falling = motion.one_way(position_m[: top + 1]), motion.one_way(position_m[top:])
        path = np.concatenate([rising, falling[1:]])
        rows.append(measure_cycle(path, top, trace.friction_n[part], load_n[part]))
        if number in with_loop:
            loops.append(_loop(number, path, top, trace.friction_n[part]))
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    real_loops = loops if strokes.method == "position" and trace.in_newtons else []
    return make_cycles(cycle=np.arange(1, len(spans) + 1), **columns), real_loops


def cycle_table(strokes: Strokes, measured: Cycles, notes: list[str]) -> Cycles:
    trace, spans = strokes.trace, strokes.spans
    if (samples := np.median([span.end - span.start for span in spans])) < _FEW_SAMPLES:
        notes.append(f"a cycle has only {samples:g} samples, so friction and energy read low")
    period_s = np.array([span.period_s for span in spans])
    lost, spoiled = _gaps(trace.time_s, spans, notes)
    steps, broken = _steps(strokes)
    spoiled |= broken | [not span.closed for span in spans]
    sound = np.flatnonzero(~spoiled)
    if not len(sound):
        raise trace.error("every cycle has a long gap in its samples")
    # As on the board, a spoiled cycle carries the values of the last sound one.
    donor = sound[np.maximum(np.searchsorted(sound, np.arange(len(spans)), "right") - 1, 0)]
    columns = {name: measured[name][donor] for name in _MEASURED}
    for name in _unknown(strokes):
        columns[name][:] = np.nan
    strokes_m = columns.pop("stroke_m")
    if strokes_m.max() > 1.25 * strokes_m.min():
        notes.append(
            f"the stroke varies from {1e3 * strokes_m.min():.4g} to {1e3 * strokes_m.max():.4g} mm"
        )
    if trace.load_n is not None and (unloaded := np.count_nonzero(np.isnan(columns["mu"]))):
        notes.append(f"{unloaded} cycle(s) ran without load and have no coefficient")
    return make_cycles(
        cycle=measured["cycle"],
        time_s=np.cumsum(period_s),
        step=steps,
        distance_m=np.cumsum(2 * strokes_m),
        rpm=60 / period_s[donor],
        power_w=columns["energy_j"] / period_s[donor],
        samples_lost=lost,
        spoiled=spoiled,
        **columns,
    )


def _unknown(strokes: Strokes) -> list[str]:
    trace = strokes.trace
    return [
        *(["load_n"] if trace.load_n is None else []),
        *([] if trace.in_newtons else ["energy_j", "offset_n"]),
        *([] if strokes.has_length else ["stroke_m", "energy_j", "mu_energy"]),
    ]


def _steps(strokes: Strokes) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Each cycle's step, and whether it runs into the next. Steps of one stroke count as one."""
    ends = np.array([(span.start + 1, span.end - 1) for span in strokes.spans])
    first, last = strokes.trace.step_at(ends).T
    if (first != last).mean() > 0.5:
        return np.ones_like(first), np.zeros(len(first), dtype=bool)
    return first, first != last


def _gaps(time_s: Floats, spans: list[Span], notes: list[str]) -> tuple[Floats, NDArray[np.bool_]]:
    """Samples missing from each cycle, and whether too many in a row are."""
    steps_s = np.diff(time_s)
    usual_s, slow_s = np.quantile(steps_s[spans[0].start : spans[-1].end], (0.5, 0.9))
    gaps_s = np.where(
        steps_s > usual_s + max(0.5 * usual_s, 6 * (slow_s - usual_s)), steps_s - usual_s, 0
    )
    lost = np.array([np.rint(gaps_s[span.start : span.end] / usual_s).sum() for span in spans])
    longest_s = np.array([gaps_s[span.start : span.end].max() for span in spans])
    periods_s = np.array([span.period_s for span in spans])
    if longest_s.max() > np.median(periods_s) / 2:
        notes.append(
            f"the recording has a gap of {longest_s.max():.3g} s; cycles in it are not counted"
        )
    return lost, longest_s > _SPOILING_GAP * periods_s


def _loop(number: int, path_m: Floats, top: int, friction_n: Floats) -> Loop:
    """Mean friction in bins that crowd towards the reversals, as the board's sectors do."""
    along_m = np.concatenate([[0], np.cumsum(np.abs(np.diff(path_m)))])
    work_j = np.concatenate(
        [[0], np.cumsum(np.diff(along_m) * (friction_n[1:] + friction_n[:-1]) / 2)]
    )
    part = (1 - np.cos(np.linspace(0, np.pi, _LOOP_BINS + 1))) / 2
    edges_m = np.concatenate(
        [part * along_m[top], along_m[top] + part[1:] * (along_m[-1] - along_m[top])]
    )
    force_n = np.diff(np.interp(edges_m, along_m, work_j)) / np.diff(edges_m)
    position_m = np.interp((edges_m[1:] + edges_m[:-1]) / 2, along_m, path_m - path_m.min())
    forwards = force_n[:_LOOP_BINS].sum() >= force_n[_LOOP_BINS:].sum()
    return Loop(number, 1e3 * position_m, force_n if forwards else -force_n)
