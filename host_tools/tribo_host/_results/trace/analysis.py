"""From a trace to a run."""

from dataclasses import replace

import numpy as np

from tribo_host._results import Loop, Run, Totals
from tribo_host._results.trace.bad_samples import clipping_note, without_wild_samples
from tribo_host._results.trace.cycle_table import Progress, cycle_table, measure_cycles
from tribo_host._results.trace.doubts import doubts
from tribo_host._results.trace.method import find_strokes
from tribo_host._results.trace.one_way import readings_table, require_steady_sliding
from tribo_host._results.trace.trace import Trace


def analyze(
    trace: Trace,
    stroke_m: float | None = None,
    progress: Progress = lambda cycles, done: None,
    method: str | None = None,
) -> Run:
    """`stroke_m` says which moves are strokes or, without a position, how long they are."""
    notes = list(trace.notes)
    trace = _pressing(without_wild_samples(trace, notes), notes)
    clipped = clipping_note(trace)
    loops: list[Loop] = []
    if strokes := find_strokes(trace, stroke_m, method, notes):
        trace = strokes.trace
        if trace.divisor_n is None and not strokes.has_length:
            raise trace.error(
                "with neither a position nor a load there is no result; give --load-n for the"
                " coefficient or --stroke-mm for the energy, or name their columns"
            )
        notes += strokes.notes
        measured, loops = measure_cycles(strokes, progress)
        cycles = cycle_table(strokes, measured, notes)
    else:
        if not method:
            require_steady_sliding(trace, notes)
        cycles = measured = readings_table(trace, notes)
    doubted = [_sentence(each) for each in (clipped, *doubts(trace, strokes, measured)) if each]
    said = [_sentence(note.removeprefix(f"{trace.table.path.name}: ")) for note in notes]
    header = {
        "file": trace.table.path.name,
        "rows": len(trace.time_s),
        "rows_dropped": trace.rows_dropped,
        "method": strokes.method if strokes else "median",
        "doubts": doubted,
    } | ({} if strokes else {"intervals": len(cycles["cycle"])})
    return Run(
        name=trace.table.path.stem,
        source="trace",
        stop_reason="completed",
        cycles=cycles,
        totals=Totals.from_rows(cycles),
        loops=loops,
        header=header | trace.columns,
        warnings=said + doubted,
    )


def _sentence(note: str) -> str:
    return f"{note[0].upper()}{note[1:]}."


def _pressing(trace: Trace, notes: list[str]) -> Trace:
    """By its largest readings, since the load may be off for most of the trace."""
    if trace.load_n is None or np.sum(np.quantile(trace.load_n, (0.02, 0.98))) >= 0:
        return trace
    notes.append("the load is recorded as negative, and was taken as pressing")
    return replace(trace, load_n=-trace.load_n)
