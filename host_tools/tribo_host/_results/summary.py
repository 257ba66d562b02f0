"""The figures of a run as plain data: run.json, and what `--json` prints."""

import math
from dataclasses import asdict
from typing import Any

from tribo.measure.bearings import WHOLE_LIFE
from tribo_host._results.as_run import off_recipe
from tribo_host._results.cuts import cuts_of
from tribo_host._results.cycles import INPUT_COLUMNS, median
from tribo_host._results.directions import one_sided_friction
from tribo_host._results.evaluation import BUDGETED, Evaluation
from tribo_host._results.light_weights import light_weights
from tribo_host._results.logged_warnings import logged_warnings
from tribo_host._results.model import Run
from tribo_host._results.steady import SteadyState
from tribo_host._results.uncertainty.budget import Budget

FORMAT = 1
BEARINGS = ("crank side", "pulley side")
_MEDIANS = ("rpm", "load_n", "mu", "mu_energy", "mu_peak", "energy_j", "power_w")
_OF_A_CUT = ("kind", "cycle", "most_lost_m", "coast_basis")


def summarize(run: Run) -> dict[str, Any]:
    return summary_of(Evaluation(run))


def summary_of(evaluation: Evaluation) -> dict[str, Any]:
    """What a run cannot give is None."""
    run, budgets = evaluation.run, evaluation.budgets
    uncertainties = {name: budget.uncertainty for name, budget in budgets.items()}
    one_sided = one_sided_friction(run)
    totals, bearings = run.totals, _bearings(run)
    hours = [bearing["hours_left"] for bearing in bearings if bearing["hours_left"] is not None]
    cycles_left = run.board_summary.get("wear_cycles_left", -1)
    summary = {
        "format": FORMAT,
        "name": run.name,
        "source": run.source,
        "date": run.date.isoformat() if run.date else None,
        "stop_reason": run.stop_reason,
        "stop_detail": run.stop_detail,
        "cycles": totals.cycles if run.has_strokes else None,
        "duration_s": totals.duration_s,
        "distance_m": totals.distance_m,
        "total_energy_j": totals.energy_j,
        "duty_n_m": totals.duty_n_m,
        "samples_lost": totals.samples_lost,
        "cycles_spoiled": totals.cycles_spoiled,
        "totals_hold_estimates": totals.cycles_spoiled > 0,
        "unmeasured_m": totals.unmeasured_m,
        "cuts": [{key: getattr(cut, key) for key in _OF_A_CUT} for cut in cuts_of(run)],
        **{name: median(evaluation.corrected.cycles, name) for name in _MEDIANS},
        **({} if run.has_strokes else {"energy_j": None}),  # which is that of a cycle
        "stroke_mm": run.stroke_mm,
        "steady_states": [
            state_record(state, evaluation.state_budgets[state.step]) for state in evaluation.states
        ],
        **{name: median(run.cycles, name) for name in INPUT_COLUMNS if name in run.cycles},
        "wear_um": evaluation.wear_um,
        "wear_method": None if run.source == "trace" else evaluation.depth_method.name,
        "wear_corrections": evaluation.depth_method.corrections,
        **{f"{name}_uncertainty": uncertainties.get(name) for name in BUDGETED},
        "uncertainty_budgets": {
            name: [asdict(part) for part in budget.contributions]
            for name, budget in budgets.items()
        },
        "zero_drift": _drift(evaluation),
        "wear_cycles_left": cycles_left if cycles_left >= 0 else None,
        "bearing_life_h": min(hours, default=None),
        "bearing_reliability_pct": run.rig.get("bearing_reliability_pct"),
        "bearings": bearings,
        "warnings": run.warnings,
        "logged_warnings": [asdict(warning) for warning in logged_warnings(run)],
        "off_recipe": [asdict(off) for off in off_recipe(run)],
        "light_weights": [asdict(light) for light in light_weights(run)],
        "one_sided_friction": one_sided and asdict(one_sided),
        "header": run.header,
        "board_summary": run.board_summary,
    }
    return dict(plain(summary))


def plain(value: Any) -> Any:
    """Only what JSON can hold: no NaN, no numpy types, no bytes."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.15g}") if math.isfinite(value) else None
    if isinstance(value, bytes):
        return value.hex()
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def state_record(state: SteadyState, budget: Budget | None) -> dict[str, Any]:
    return asdict(state) | {"mean_uncertainty": budget and budget.uncertainty}


def _drift(evaluation: Evaluation) -> dict[str, Any] | None:
    if evaluation.drift is None:
        return None
    return asdict(evaluation.drift) | {"wear_correction_um": evaluation.wear_correction_um}


def _bearings(run: Run) -> list[dict[str, Any]]:
    if "bearing_hours" not in run.board_summary:
        return []
    before = run.header.get("odometer", {}).get("damage", (0, 0))
    during = run.board_summary.get("damage", (0, 0))
    hours = run.board_summary["bearing_hours"]
    return [
        {
            "name": name,
            "hours_left": hours[index] if hours[index] >= 0 else None,
            "used_by_run_pct": 100 * during[index] / WHOLE_LIFE,
            "used_in_all_pct": 100 * (before[index] + during[index]) / WHOLE_LIFE,
        }
        for index, name in enumerate(BEARINGS)
    ]
