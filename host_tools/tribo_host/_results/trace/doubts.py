"""Says where the trace itself speaks against the result that was taken from it."""

import numpy as np

from tribo_host._results.cycles import Cycles, median
from tribo_host._results.trace.strokes import Strokes
from tribo_host._results.trace.trace import Trace

_LITTLE = 0.1  # of the force that was recorded
_FAR = 0.2  # from the file's own coefficient
_USUAL_MU = (0.01, 3)


def doubts(trace: Trace, strokes: Strokes | None, cycles: Cycles) -> list[str]:
    mu = median(cycles, "mu")
    found = _of_strokes(strokes, cycles, mu) if strokes else _of_readings(trace, cycles, mu or 0)
    if mu is not None and not _USUAL_MU[0] <= mu <= _USUAL_MU[1]:
        found.append(
            f"a coefficient of {mu:.2g} is {'almost none' if mu < 1 else 'more than pairs have'};"
            " check the columns that were taken, and their units"
        )
    return found


def _of_strokes(strokes: Strokes, cycles: Cycles, mu: float | None) -> list[str]:
    trace, found = strokes.trace, []
    rows = np.concatenate([np.arange(span.start, span.end) for span in strokes.judged])
    force_n, offset_n = trace.friction_n[rows], median(cycles, "offset_n") or 0
    swing_n = float(np.quantile(np.abs(force_n - offset_n), 0.9))
    friction_n = (median(cycles, "energy_j") or 0) / (2 * (median(cycles, "stroke_m") or 1))
    unit = " N" * trace.in_newtons
    if abs(offset_n) > swing_n:
        found.append(
            f"the friction keeps its sign: an offset of {offset_n:.3g}{unit} was taken off, which"
            f" leaves {friction_n:.3g}{unit}. If it is a magnitude, or the sliding goes one way,"
            " use --method median"
        )
    elif friction_n < _LITTLE * swing_n:
        found.append(
            f"the force swings by {swing_n:.3g}{unit}, but only {friction_n:.2g}{unit} of that"
            " opposes the motion: the rest is a spring, inertia or noise, or a column is wrong"
        )
    if mu is not None and trace.coefficient is not None:
        found += _against_own(
            mu,
            float(np.median(np.abs(trace.coefficient[rows]))),
            "that column is taken sample by sample, with the gauge's offset and the reversals",
        )
    return found


def _of_readings(trace: Trace, cycles: Cycles, mu: float) -> list[str]:
    found = []
    if mu < _LITTLE * (upper := np.quantile(cycles["mu"], 0.97)):
        found.append(
            f"the coefficient is far higher in part of the trace, at {upper:.3g}; if the rest is"
            " a standstill, delete those rows"
        )
    if trace.coefficient is not None and trace.load_n is not None:
        loaded = trace.load_n > np.quantile(trace.load_n, 0.9) / 2
        own, by_forces = np.abs([trace.coefficient[loaded], trace.friction_n[loaded]])
        if loaded.any():
            by_forces /= trace.load_n[loaded]
            found += _against_own(np.median(by_forces), np.median(own), "")
    return found


def _against_own(mu: float, own: float, likely_cause: str) -> list[str]:
    if abs(mu - own) <= _FAR * own:
        return []
    cause = likely_cause if likely_cause and own / 2 < mu < 2 * own else "check columns and units"
    return [f"the forces give {mu:.3g}, but the file's own coefficient column {own:.3g}; {cause}"]
