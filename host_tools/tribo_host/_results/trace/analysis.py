"""From a trace to a run: cleans the position, cuts it into cycles and measures each."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats
from tribo_host._results import Loop, Run, Totals
from tribo_host._results.cycles import make_cycles
from tribo_host._results.trace import motion
from tribo_host._results.trace.cycles import Span, find_cycles
from tribo_host._results.trace.through_kernel import measure_cycle
from tribo_host._results.trace.trace import Trace

_MOST_LOOPS = 100
_LOOP_BINS = 32  # in each direction
_SPOILING_GAP = 0.05  # of a cycle's time
_FEW_SAMPLES = 20


def analyze(
    trace: Trace,
    stroke_m: float | None = None,
    progress: Callable[[int, float], object] = lambda cycles, done: None,
) -> Run:
    """`stroke_m` overrides the size of move that is taken for a stroke."""
    notes = list(trace.notes)
    trace = _without_glitches(trace, notes)
    position, spans = _cycles(trace, stroke_m, notes)
    load_n = _pressing_load(trace, spans, notes)
    rows, loops = [], []
    with_loop = set(np.linspace(1, len(spans), _MOST_LOOPS).round().tolist())
    for number, span in enumerate(spans, 1):
        progress(number, number / len(spans))
        part = slice(span.start, span.end + 1)
        top = span.top - span.start
        rising, falling = (
            motion.one_way(position[part][: top + 1]),
            motion.one_way(position[part][top:]),
        )
        path = np.concatenate([rising, falling[1:]])
        rows.append(measure_cycle(path, top, trace.friction_n[part], load_n[part]))
        if number in with_loop:
            loops.append(_loop(number, path, top, trace.friction_n[part]))
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    if trace.load_n is None:
        columns["load_n"][:] = np.nan
    cycles = _cycle_table(trace, spans, columns, notes)
    header = {
        "file": trace.table.path.name,
        "rows": len(position),
        "rows_dropped": trace.rows_dropped,
    }
    return Run(
        name=trace.table.path.stem,
        source="trace",
        stop_reason="completed",
        cycles=cycles,
        totals=Totals.from_rows(cycles),
        loops=loops,
        header=header | trace.columns,
        warnings=[_sentence(note.removeprefix(f"{trace.table.path.name}: ")) for note in notes],
    )


def _sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."


def _without_glitches(trace: Trace, notes: list[str]) -> Trace:
    wild = motion.glitches(trace.position_m)
    if not len(wild):
        return trace
    notes.append(
        f"left out {len(wild)} sample(s) whose position leaps away and back, "
        f"the first at {trace.time_s[wild[0]]:g} s"
    )
    return replace(
        trace,
        time_s=np.delete(trace.time_s, wild),
        position_m=np.delete(trace.position_m, wild),
        friction_n=np.delete(trace.friction_n, wild),
        load_n=None if trace.load_n is None else np.delete(trace.load_n, wild),
    )


def _cycles(trace: Trace, stroke_m: float | None, notes: list[str]) -> tuple[Floats, list[Span]]:
    position = trace.position_m - trace.position_m[0]
    noise = motion.noise_level(position)
    stroke = stroke_m or motion.typical_stroke(position, noise)
    spans: list[Span] = []
    if stroke > 10 * noise:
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
    if not spans:
        mend = (
            "check --stroke-mm"
            if stroke_m
            else "record for longer, or name another with --position"
        )
        problem = "does not go from a low end to a high end and back, clear of its noise"
        raise trace.error(f"no whole cycle: {trace.columns['position']}, {problem}; {mend}")
    samples = np.median([span.end - span.start for span in spans])
    if samples < _FEW_SAMPLES:
        notes.append(f"a cycle has only {samples:g} samples, so friction and energy read low")
    return position, spans


def _pressing_load(trace: Trace, spans: list[Span], notes: list[str]) -> Floats:
    if trace.load_n is None:
        return np.zeros_like(trace.time_s)
    if np.median(trace.load_n[[span.top for span in spans]]) >= 0:
        return trace.load_n
    notes.append("the load is recorded as negative, and was taken as pressing")
    return -trace.load_n


def _cycle_table(
    trace: Trace, spans: list[Span], columns: dict[str, Floats], notes: list[str]
) -> dict[str, Floats]:
    period_s = np.array([span.period_s for span in spans])
    lost, spoiled = _gaps(trace.time_s, spans, notes)
    spoiled |= [not span.closed for span in spans]
    sound = np.flatnonzero(~spoiled)
    if not len(sound):
        raise trace.error("every cycle has a long gap in its samples")
    # As on the board, a spoiled cycle carries the values of the last sound one.
    donor = sound[np.maximum(np.searchsorted(sound, np.arange(len(spans)), "right") - 1, 0)]
    columns = {name: values[donor] for name, values in (columns | {"period_s": period_s}).items()}
    strokes_m, sound_period_s = columns.pop("stroke_m"), columns.pop("period_s")
    if strokes_m.max() > 1.25 * strokes_m.min():
        notes.append(
            f"the stroke varies from {1e3 * strokes_m.min():.4g} to {1e3 * strokes_m.max():.4g} mm"
        )
    if trace.load_n is not None and (unloaded := np.count_nonzero(np.isnan(columns["mu"]))):
        notes.append(f"{unloaded} cycle(s) ran without load and have no coefficient")
    return make_cycles(
        cycle=np.arange(1, len(spans) + 1),
        time_s=np.cumsum(period_s),
        distance_m=np.cumsum(2 * strokes_m),
        rpm=60 / sound_period_s,
        power_w=columns["energy_j"] / sound_period_s,
        samples_lost=lost,
        spoiled=spoiled,
        **columns,
    )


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
