"""Finds the runs that repeat one test, and the mean and spread of their results."""

import json
import re
import statistics
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from tribo_host._languages import tr
from tribo_host._report.wording import measured_by
from tribo_host._results import Evaluation, Run
from tribo_host._results.as_run import departure, measured_by_step
from tribo_host._results.cycles import median
from tribo_host._results.model import PLANNED_ENDS
from tribo_host._results.terms import term
from tribo_host._results.wear import wear_of

# Student's t for 95 %, two-sided, by degrees of freedom.
_T_95 = {
    1: 12.706,
    2: 4.303,
    3: 3.182,
    4: 2.776,
    5: 2.571,
    6: 2.447,
    8: 2.306,
    10: 2.228,
    20: 2.086,
    1000: 1.962,
}
_DEFINING = (
    "moving_material",
    "fixed_material",
    "moving_finish",
    "fixed_finish",
    "lubricant",
    "atmosphere",
)
_SAME_ROOM_C = 5


@dataclass(frozen=True)
class Repeated:
    runs: list[int]  # places in the comparison
    quantity: str
    mean: float
    spread: float  # the sample's standard deviation
    confidence: float  # half the 95 % interval of the mean


def repeated_results(evaluations: list[Evaluation]) -> list[Repeated]:
    found = []
    for group in repeat_groups([each.run for each in evaluations]):
        values: dict[str, dict[int, float]] = defaultdict(dict)
        for index in group:
            for quantity, value in _results(evaluations[index]).items():
                values[quantity][index] = value
        for quantity, by_run in values.items():
            if len(by_run) > 1:
                found.append(Repeated(list(by_run), quantity, *mean_of(list(by_run.values()))))
    return found


def mean_of(values: list[float]) -> tuple[float, float, float]:
    """With their standard deviation, and half the mean's 95 % interval: both NaN for one value."""
    if len(values) < 2:
        return values[0], np.nan, np.nan
    spread = statistics.stdev(values)
    confidence = _student_t(len(values) - 1) * spread / len(values) ** 0.5
    return statistics.fmean(values), spread, confidence


def repeat_groups(runs: list[Run]) -> list[list[int]]:
    """A run that was cut short is no repeat, and neither is a second copy of the same data."""
    groups: list[list[int]] = []
    for index, run in enumerate(runs):
        if run.stop_reason not in PLANNED_ENDS:
            continue
        group = next((group for group in groups if _same_test(runs[group[0]], run)), None)
        if group is None:
            groups.append([index])
        elif not any(same_data(runs[other], run) for other in group):
            group.append(index)
    return [group for group in groups if len(group) > 1]


def _student_t(freedom: int) -> float:
    """Between the table's entries, t is close to linear in 1 / freedom."""
    return float(np.interp(-1 / freedom, [-1 / known for known in _T_95], list(_T_95.values())))


def same_data(one: Run, other: Run) -> bool:
    if np.isnan(one.totals.energy_j):
        return np.array_equal(one.cycles["mu"], other.cycles["mu"], equal_nan=True)
    return np.allclose(one.totals.energy_j, other.totals.energy_j, 1e-12, 0) and (
        one.totals.duration_s == other.totals.duration_s
    )


def pair_of(run: Run) -> tuple[tuple[str, ...], str]:
    """What its recipe says of the pair; and a name, if only that tells it from others."""
    details = tuple(run.details.get(key, "").casefold().strip() for key in _DEFINING)
    numberless = re.sub(r"[\W\d_]+$", "", run.name.casefold())  # repeats are usually numbered
    return details, "" if all(details[:2]) else numberless


def _plan(run: Run) -> str:
    details, name = pair_of(run)
    steps = [{k: v for k, v in s.items() if k != "weigh"} for s in run.recipe.get("steps", [])]
    return json.dumps(
        [run.source, name, details, steps, run.recipe.get("repeat", 1)], sort_keys=True
    )


def _same_test(one: Run, other: Run) -> bool:
    def measured(run: Run) -> list[float]:
        targets = [] if run.recipe else [median(run.cycles, "load_n"), median(run.cycles, "rpm")]
        return [value or 0.0 for value in (run.stroke_mm, *targets)]

    try:
        apart_c = abs(float(one.details["temperature_c"]) - float(other.details["temperature_c"]))
    except (KeyError, ValueError):
        apart_c = 0
    return (
        _plan(one) == _plan(other)
        and apart_c <= _SAME_ROOM_C
        and np.allclose(measured(one), measured(other), rtol=0.05)
        and all(_ran_alike(one, other, quantity) for quantity in ("load_n", "rpm"))
    )


def _ran_alike(one: Run, other: Run, quantity: str) -> bool:
    """One recipe makes two runs alike only as far as they kept to it."""
    if not (departure(one, quantity) or departure(other, quantity)):
        return True
    steps, values = measured_by_step(one, quantity)
    other_steps, other_values = measured_by_step(other, quantity)
    in_both = values[np.isin(steps, other_steps)], other_values[np.isin(other_steps, steps)]
    return np.allclose(*in_both, rtol=0.05)


def _results(evaluation: Evaluation) -> dict[str, float]:
    run, states = evaluation.corrected, evaluation.states
    several = len(run.recipe.get("steps", [])) * run.recipe.get("repeat", 1) > 1
    results: dict[str, float | None] = {
        tr("Steady-state µ, step {step}", step=state.step)
        if several
        else tr("Steady-state µ"): state.mean
        for state in states
        if state.settled
    }
    results[tr("Median µ")] = median(run.cycles, "mu")
    results[tr("Friction power, W")] = median(run.cycles, "power_w")
    for wear in wear_of(evaluation).specimens:
        if wear.whole.finding == "material transfer":
            continue
        who = measured_by(wear.specimen, wear.method)
        results[tr("Lost, {specimen}, {unit}", specimen=who, unit=term(wear.loss_unit))] = (
            wear.whole.loss.value
        )
        if rate := wear.whole.results.get("specific_rate_mm3_n_m"):
            results[tr("k, {specimen}, mm³/(N·m)", specimen=who)] = rate.value
    return {name: value for name, value in results.items() if value is not None}
