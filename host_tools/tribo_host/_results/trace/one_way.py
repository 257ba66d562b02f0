"""The coefficient against time, where there are no strokes: a pin on a disc, or a slow log."""

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.cells import Floats
from tribo_host._results.cycles import Cycles, make_cycles
from tribo_host._results.trace.rivals import reverses
from tribo_host._results.trace.trace import Trace

_MOST_ROWS = 10_000
_FEWEST_READINGS = 5
_AT_REST = 0.05  # of the usual load or speed
_STANDSTILL = 5  # times the usual wait for the distance to grow
_TWO_LEVELS = 0.5  # lower over upper quartile of a force's size; noise has 0.28, and a sine 0.41
_FEW_REVERSALS = 2


def require_steady_sliding(trace: Trace, notes: list[str]) -> None:
    """For a trace without strokes. A median of noise about zero would be a silent nonsense."""
    force = trace.friction_n
    mend = "record for longer, check the columns, or take --method median"
    if len(force) < _FEWEST_READINGS:
        raise trace.error("no whole cycle, and too few readings for a median; record for longer")
    if not reverses(force):
        return
    low, high = np.quantile(np.abs(force), (0.25, 0.75))
    if np.count_nonzero(np.diff(np.sign(force[np.abs(force) > high / 2]))) <= _FEW_REVERSALS:
        raise trace.error(f"no whole cycle: the friction reverses, but not often enough; {mend}")
    if low < _TWO_LEVELS * high:
        raise trace.error(f"no whole cycle: the friction only scatters about zero; {mend}")
    notes.append("the friction reverses, but too irregularly or too fast to be cut into strokes")


def readings_table(trace: Trace, notes: list[str]) -> Cycles:
    """A row for each reading that was taken while sliding, or for a few in a long trace."""
    mu, source = _coefficient(trace)
    steps_s = np.diff(trace.time_s, prepend=-np.median(np.diff(trace.time_s)))
    slid_m = _slid_m(trace, steps_s)
    load_n = np.full(len(mu), np.nan) if trace.load_n is None else trace.load_n
    rows = np.flatnonzero(np.isfinite(mu) & _is_moving(slid_m) & _is_loaded(trace))
    if not len(rows):
        raise trace.error("no reading was taken both under load and in motion; check the columns")
    size = -(-len(rows) // _MOST_ROWS)
    steps = trace.step_at(rows)
    starts = np.flatnonzero((np.arange(len(rows)) % size == 0) | (np.diff(steps, prepend=0) > 0))
    notes.append(
        f"with no strokes, as in one-way sliding, the coefficient is the plain median of {source}"
        + (f", in rows of {size} readings" if size > 1 else "")
        + "; a gauge's offset stays in it"
    )
    if len(rows) < len(mu):
        notes.append(f"left out {len(mu) - len(rows)} reading(s) at rest or without load")

    def summed(values: Floats) -> Floats:
        return np.add.reduceat(values[rows], starts)

    each_mu = np.split(mu[rows], starts[1:])
    energy_j, duration_s = summed(mu * load_n * slid_m), summed(steps_s)
    return make_cycles(
        cycle=np.arange(1, len(starts) + 1),
        time_s=np.cumsum(duration_s),
        step=steps[starts],
        mu=[np.median(part) for part in each_mu],
        mu_min=[part.min() for part in each_mu],
        mu_max=[part.max() for part in each_mu],
        load_n=summed(load_n) / np.diff(starts, append=len(rows)),
        distance_m=np.cumsum(summed(slid_m)),
        energy_j=energy_j,
        power_w=energy_j / np.where(duration_s > 0, duration_s, np.nan),
    )


def _coefficient(trace: Trace) -> tuple[Floats, str]:
    if trace.coefficient is not None and not trace.friction_column.is_named:
        return np.abs(trace.coefficient), "the file's own coefficient column"
    if (divisor_n := trace.divisor_n) is None:
        raise trace.error(
            "no strokes, and no load to give a coefficient; give --load COLUMN or --load-n NEWTONS"
        )
    return np.abs(trace.friction_n) / np.where(
        divisor_n > 0, divisor_n, np.nan
    ), "friction over load"


def _is_loaded(trace: Trace) -> NDArray[np.bool_] | bool:
    load_n = trace.load_n
    return load_n is None or load_n > _AT_REST * np.quantile(load_n, 0.9)


def _slid_m(trace: Trace, steps_s: Floats) -> Floats:
    """Up to each reading from the one before; NaN if no column says."""
    for column, values in trace.travel.items():
        if not column.has_unit:
            continue
        if column.role == "speed" and (top := np.quantile(np.abs(values), 0.9)):
            return np.where(np.abs(values) > _AT_REST * top, np.abs(values) * steps_s, 0)
        gains_m = np.diff(values, prepend=values[0])
        only_grows = gains_m.max() > 0 and np.count_nonzero(gains_m < 0) <= len(trace.restarts_s)
        if column.role == "distance" and only_grows:
            return gains_m.clip(0)
    return np.full(len(steps_s), np.nan)


def _is_moving(slid_m: Floats) -> NDArray[np.bool_]:
    """A distance that is rounded grows only every few readings."""
    growing = np.flatnonzero(slid_m != 0)
    waits = np.diff(growing)
    usual = np.median(waits) if len(waits) else 1
    rows = np.arange(len(slid_m))
    following = np.searchsorted(growing, rows).clip(max=len(growing) - 1)
    is_near = np.abs(growing[following] - rows) < usual
    is_between = np.append(False, waits <= _STANDSTILL * usual)[following] & (rows <= growing[-1])
    return np.asarray(is_near | is_between)
