"""Finds where running-in ends in each step, and the coefficient from there on."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tribo_host._results.cycles import Column, Cycles, first_cycles, quantile, select, sound_counts
from tribo_host._results.model import Run

_COLUMNS = ("cycle", "count", "step", "spoiled", "ramp", "mu", "mu_max", "load_n", "rpm", "power_w")
_BLOCKS = 40
_FLAT = 0.02  # a coefficient this close to its final level has arrived
_NOISE_SIGMAS = 3
_LEAST_CYCLES = 5  # fewer cannot show that anything has settled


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


def steady_states(run: Run) -> list[SteadyState]:
    """One for each step that has a coefficient."""
    cycles = {name: run.cycles[name] for name in _COLUMNS}
    edges = [0, *(np.flatnonzero(np.diff(cycles["step"])) + 1), len(cycles["step"])]
    onsets = [event.cycle for event in run.events_of("scuffing-onset")]
    found = []
    for start, end in pairwise(edges):
        step = select(cycles, slice(start, end))
        rows = _usable_rows(step, onsets, run)
        if len(rows["cycle"]):
            found.append(_steady_part(rows, step))
    return found


def steady_state(run: Run, step: int | None = None) -> SteadyState | None:
    """That of one step or, by default, the longest. None if there is no coefficient."""
    states = [state for state in steady_states(run) if step in (None, state.step)]
    return max(reversed(states), key=lambda state: (state.settled, state.cycles), default=None)


def _usable_rows(rows: Cycles, onsets: list[int], run: Run) -> Cycles:
    """Leaves out spoiled cycles and, unless nothing else is left, ramps and a final scuffing."""
    usable = (sound_counts(rows) > 0) & np.isfinite(rows["mu"])
    wanted = [rows["ramp"] < rows["count"]]
    if onsets and run.faulted:
        wanted.append(rows["cycle"] < onsets[-1])
    for condition in wanted:
        if (usable & condition).any():
            usable &= condition
    return select(rows, usable)


def _settling_row(mu: Column, weights: Column) -> int | None:
    """The row from which block means stay at the level of the last third; None if they drift."""
    total = weights.sum()
    if total < _LEAST_CYCLES or len(mu) < 3:
        return None
    block = ((np.cumsum(weights) - weights) * min(_BLOCKS, len(mu)) // total).astype(np.intp)
    starts = np.flatnonzero(np.diff(block, prepend=-1))
    means = np.add.reduceat(mu * weights, starts) / np.add.reduceat(weights, starts)
    if len(means) < 3:
        return None
    level = float(np.median(means[-max(len(means) // 3, 1) :]))
    # Second differences see the noise but not a drift; 0.6745 turns a median into a sigma.
    noise = float(np.median(np.abs(np.diff(means, 2)))) / (0.6745 * np.sqrt(6))
    away = np.abs(means - level) > max(_FLAT * abs(level), _NOISE_SIGMAS * noise)
    # One stray block in mid-test is scatter; running-in is at the start, or lasts longer.
    lasting = np.flatnonzero(away & np.append(True, away[:-1]))
    first = int(lasting[-1]) + 1 if len(lasting) else 0
    rest = means[first:]
    if len(rest) < max(len(means) / 3, 2):
        return None
    drift = abs(np.polyfit(np.linspace(0, 1, len(rest)), rest, 1)[0])
    drift_noise = noise * np.sqrt(12 / len(rest))
    # A straight slope fills the band; a curve that has levelled out uses only part of it.
    if drift > max(1.25 * _FLAT * abs(level), _NOISE_SIGMAS * drift_noise):
        return None
    return int(starts[first])


def _steady_part(rows: Cycles, whole_step: Cycles) -> SteadyState:
    weights = sound_counts(rows)
    start = _settling_row(rows["mu"], weights)
    settled = start is not None
    if start is None:
        start = int(np.searchsorted(np.cumsum(weights), weights.sum() * 2 / 3, side="right"))
    steady, weights = select(rows, slice(start, None)), weights[start:]

    def average(values: Column) -> float:
        return float(np.average(values, weights=weights))

    mean, length = average(steady["mu"]), len(weights)
    variance = average((steady["mu"] - mean) ** 2) * length / max(length - 1, 1)
    earlier = (whole_step["cycle"] < rows["cycle"][start]) & (sound_counts(whole_step) > 0)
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
        settled=settled,
        running_in_peak=float(np.fmax.reduce(peaks)) if start else None,
    )
