"""A series of tests as a table: the steady results at each load and speed, over their repeats."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from tribo_host._digits import listed, significant
from tribo_host._languages import msg, tr
from tribo_host._report.repeats import mean_of, pair_of, same_data
from tribo_host._report.wording import pair_in_words
from tribo_host._results import Evaluation, Run, SteadyState
from tribo_host._results.as_run import planned_by_step
from tribo_host._results.cycles import Column, first_cycles
from tribo_host._results.model import PLANNED_ENDS
from tribo_host._results.terms import term
from tribo_host._results.upsets import step_slices
from tribo_host._results.wear import SPECIMENS, wear_of

MU = msg("Steady-state µ")
DEPTH_RATE = msg("Depth rate (estimate), µm/m")
RATES = {
    "moving": msg("k, moving specimen, mm³/(N·m)"),
    "fixed": msg("k, fixed specimen, mm³/(N·m)"),
}
QUANTITIES = (MU, DEPTH_RATE, *RATES.values())
_ALIKE = 0.04  # two loads or speeds this close are one
_KEPT_TO = 0.1  # of a recipe's load or speed
_FEWEST_ROWS = 5  # for a slope


@dataclass(frozen=True)
class Outcome:
    mean: float
    spread: float  # the sample's standard deviation; NaN without repeats
    confidence: float  # half the 95 % interval of the mean
    repeats: int


@dataclass(frozen=True)
class Condition:
    pair: str
    load_n: float
    rpm: float  # NaN for one-way sliding
    levels: tuple[int, int]  # of its load and its speed, among those of the series
    runs: list[int]  # places in the comparison
    settled: bool  # in all of its repeats
    outcomes: dict[str, Outcome]


@dataclass(frozen=True)
class _Step:
    place: int
    state: SteadyState
    nominal: tuple[float, float]  # load and speed: the recipe's, if it kept to them
    values: dict[str, float]


def study_of(evaluations: list[Evaluation]) -> list[Condition]:
    """Empty unless there are two loads or two speeds."""
    if sum(len(each.states) for each in evaluations) < 2:
        return []
    runs = [each.run for each in evaluations]
    steps = [
        step
        for place, evaluation in enumerate(evaluations)
        if not any(same_data(earlier, runs[place]) for earlier in runs[:place])
        for step in _steps(place, evaluation)
    ]
    loads, speeds = (_levels([step.nominal[axis] for step in steps]) for axis in (0, 1))
    if max([*loads, *speeds], default=0) < 1:
        return []
    labels = _labels(runs)
    groups: dict[tuple[str, tuple[int, int], str], list[_Step]] = defaultdict(list)
    for step, load, speed in zip(steps, loads, speeds, strict=True):
        groups[labels[step.place], (load, speed), pair_of(runs[step.place])[1]].append(step)
    return [_condition(key[0], key[1], groups[key]) for key in sorted(groups)]


def _steps(place: int, evaluation: Evaluation) -> Iterator[_Step]:
    """Not one that was cut short by a fault, or before it had settled."""
    run, specimens = evaluation.corrected, wear_of(evaluation).specimens
    numbers = np.array([state.step for state in evaluation.states])
    nominal = zip(*(_nominal(evaluation, name, numbers) for name in ("load_n", "rpm")), strict=True)
    firsts, rows_of = first_cycles(run.cycles), _rows_by_step(run)
    for state, (load_n, rpm) in zip(evaluation.states, nominal, strict=True):
        is_cut = run.stop_reason not in PLANNED_ENDS and state.step == run.cycles["step"][-1]
        if (is_cut and (run.faulted or not state.settled)) or not state.load_n > 0:
            continue
        values = {MU: state.mean, DEPTH_RATE: _depth_rate_um_m(run, state)}
        rows = rows_of[state.step]
        span = firsts[rows.start] - 1, run.cycles["cycle"][rows.stop - 1]
        for wear in sorted(specimens, key=lambda each: each.method == "mass"):  # a mass counts last
            for part in (*wear.intervals, wear.whole):
                rate = part.results.get("specific_rate_mm3_n_m")
                if rate and _is_same_span(span, (part.from_cycle, part.to_cycle)):
                    values[RATES[wear.specimen]] = rate.value
        known = {name: value for name, value in values.items() if math.isfinite(value)}
        yield _Step(place, state, (load_n, rpm), known)


def _rows_by_step(run: Run) -> dict[int, slice]:
    return {int(run.cycles["step"][rows.start]): rows for rows in step_slices(run.cycles)}


def _nominal(evaluation: Evaluation, name: str, steps: Column) -> list[float]:
    """The load falls with wear, and by more in one repeat than in another."""
    measured = np.array([getattr(state, name) for state in evaluation.states])
    planned = planned_by_step(evaluation.run, name, steps)
    if len(planned) != len(measured):
        return list(measured.tolist())
    return list(
        np.where(np.abs(measured - planned) <= _KEPT_TO * planned, planned, measured).tolist()
    )


def _is_same_span(step: tuple[float, float], weighed: tuple[int, int]) -> bool:
    return bool(np.abs(np.subtract(step, weighed)).sum() <= 0.02 * (step[1] - step[0]) + 1)


def _depth_rate_um_m(run: Run, state: SteadyState) -> float:
    steady = slice(*np.searchsorted(run.cycles["cycle"], [state.start_cycle, state.end_cycle + 1]))
    depth_um, distance_m = run.cycles["wear_um"][steady], run.cycles["distance_m"][steady]
    rows = np.isfinite(depth_um)
    if np.count_nonzero(rows) < _FEWEST_ROWS or not np.ptp(distance_m[rows]) > 0:
        return math.nan
    return float(np.polyfit(distance_m[rows], depth_um[rows], 1)[0])


def _levels(values: list[float]) -> list[int]:
    """Numbers them from 0, with one number for those that are alike. An unknown one is -1."""
    lowest: list[float] = []
    for value in sorted(filter(math.isfinite, values)):
        if not lowest or value > lowest[-1] * (1 + _ALIKE):
            lowest.append(value)
    return [sum(low <= value for low in lowest) - 1 for value in values]


def _labels(runs: list[Run]) -> list[str]:
    """For each run, what tells its pair from the others'."""
    facts = [
        (
            pair_in_words(*_as_typed(run, "material")),
            " / ".join(filter(None, _as_typed(run, "finish"))),
            *(run.details.get(key, "") for key in ("lubricant", "atmosphere")),
            tr("{stroke:g} mm stroke", stroke=significant(run.stroke_mm, 2))
            if run.stroke_mm
            else "",
            term(run.source),
        )
        for run in runs
    ]
    spelled: dict[str, str] = {}
    facts = [tuple(spelled.setdefault(f.casefold().strip(), f) for f in own) for own in facts]
    differing = [n for n, column in enumerate(zip(*facts, strict=True)) if len(set(column)) > 1]
    return [listed(filter(None, (own[n] for n in differing))) for own in facts]


def _as_typed(run: Run, what: str) -> list[str]:
    return [run.details.get(f"{name}_{what}", "") for name in SPECIMENS]


def _condition(pair: str, levels: tuple[int, int], steps: list[_Step]) -> Condition:
    """Runs are the repeats. Only where there is just one run are they its own steps."""
    places = sorted({step.place for step in steps})
    repeats = [[s for s in steps if s.place == place] for place in places]
    repeats = repeats if len(places) > 1 else [[step] for step in steps]
    outcomes = {}
    for quantity in QUANTITIES:
        known = ([s.values[quantity] for s in each if quantity in s.values] for each in repeats)
        if values := [fmean(each) for each in known if each]:
            outcomes[quantity] = Outcome(*mean_of(values), len(values))
    load_n, rpm = (fmean(getattr(s.state, name) for s in steps) for name in ("load_n", "rpm"))
    settled = all(step.state.settled for step in steps)
    return Condition(pair, load_n, rpm, levels, places, settled, outcomes)
