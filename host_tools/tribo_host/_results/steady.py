"""Finds where running-in ends in each step, and the coefficient from there on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._results.cycles import Column, Cycles, first_cycles, quantile, select, sound_counts
from tribo_host._results.model import Run
from tribo_host._results.settling import settling
from tribo_host._results.upsets import step_slices, upset_rows

_COLUMNS = ("cycle", "count", "step", "spoiled", "ramp", "mu", "mu_max", "load_n", "rpm", "power_w")


@dataclass(frozen=True)
class SteadyState:
    step: int
    start_cycle: int
    end_cycle: int
    cycles: int
    mean: float
    spread: float  # one standard deviation between rows; NaN for a single row
    low: float  # 5th percentile
    high: float  # 95th percentile
    load_n: float
    rpm: float
    power_w: float
    settled: bool  # if not, the figures are those of the step's last third
    running_in_peak: float | None  # the greatest coefficient before `start_cycle`
    too_short: bool  # to tell whether it has settled; `settled` is then false
    start_s: float  # of running time
    end_s: float


def sliding_rows(run: Run) -> NDArray[np.intp]:
    """Those that have a coefficient from sound sliding."""
    rows = {name: run.cycles[name] for name in _COLUMNS}
    sound = np.flatnonzero((sound_counts(rows) > 0) & np.isfinite(rows["mu"]))
    return sound[~upset_rows(select(rows, sound), run)]


def steady_states(run: Run, sliding: NDArray[np.intp] | None = None) -> list[SteadyState]:
    """One for each step that has `sliding_rows`, which a caller may have found already."""
    sliding = sliding_rows(run) if sliding is None else sliding
    rows = {name: run.cycles[name][sliding] for name in _COLUMNS}
    rows |= {"start_s": np.append(0, run.cycles["time_s"])[sliding]}
    rows |= {"end_s": run.cycles["time_s"][sliding]}
    return [_steady_part(select(rows, step)) for step in step_slices(rows)]


def steady_state(run: Run, step: int | None = None) -> SteadyState | None:
    """That of one step or, by default, the longest. None if there is no coefficient."""
    return longest([state for state in steady_states(run) if step in (None, state.step)])


def longest(states: list[SteadyState]) -> SteadyState | None:
    """Of those that have settled, if any has."""
    return max(reversed(states), key=lambda state: (state.settled, state.cycles), default=None)


def _steady_part(whole_step: Cycles) -> SteadyState:
    at_speed = whole_step["ramp"] < whole_step["count"]
    rows = select(whole_step, at_speed) if at_speed.any() else whole_step
    weights = sound_counts(rows)
    verdict = settling(rows["mu"], weights)
    start = verdict.first_row
    if start is None:
        start = int(np.searchsorted(np.cumsum(weights), weights.sum() * 2 / 3, side="right"))
    steady, weights = select(rows, slice(start, None)), weights[start:]

    def average(values: Column) -> float:
        return float(np.average(values, weights=weights))

    mean, length = average(steady["mu"]), len(weights)
    variance = average((steady["mu"] - mean) ** 2) * length / max(length - 1, 1)
    earlier = whole_step["cycle"] < rows["cycle"][start]
    peaks = np.fmax(whole_step["mu_max"], whole_step["mu"])[earlier]
    return SteadyState(
        step=int(steady["step"][0]),
        start_cycle=int(first_cycles(steady)[0]),
        end_cycle=int(steady["cycle"][-1]),
        cycles=int(weights.sum()),
        mean=mean,
        spread=float(np.sqrt(variance)) if length > 1 else np.nan,
        low=quantile(steady["mu"], weights, 0.05) or 0.0,
        high=quantile(steady["mu"], weights, 0.95) or 0.0,
        load_n=average(steady["load_n"]),
        rpm=average(steady["rpm"]),
        power_w=average(steady["power_w"]),
        settled=verdict.first_row is not None,
        running_in_peak=float(np.fmax.reduce(peaks)) if start else None,
        too_short=verdict.too_short,
        start_s=float(steady["start_s"][0]),
        end_s=float(steady["end_s"][-1]),
    )
