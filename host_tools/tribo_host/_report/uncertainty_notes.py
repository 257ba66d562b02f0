"""What must be said beside a ±, and of the drift correction, wherever results are shown."""

from collections.abc import Iterable

from tribo_host._digits import fixed, grouped
from tribo_host._report.wording import figure, plus_minus
from tribo_host._results.cycles import median
from tribo_host._results.evaluation import Evaluation
from tribo_host._results.uncertainty.budget import COVERAGE_FACTOR, Budget
from tribo_host._results.wear.depth_check import DepthCheck

MEANING = (
    f"± is the measurement's expanded uncertainty (coverage factor {COVERAGE_FACTOR}, about 95 %)."
    " It is not the scatter between specimens, which only repeated tests show."
)
ASSUMED = (
    "Partly assumed: some inputs are estimates that nobody has measured on this rig. Give your own"
    " under [uncertainty] in its settings."
)
_TRACE = (
    "A trace's ± holds only the scatter between cycles or readings: the calibration of the"
    " machine that recorded it is not known, and comes on top."
)
_FEW_FREEDOMS = 6  # a coverage factor of 2 then covers under 91 %
_FEW_CYCLES = "There are too few independent cycles to judge the scatter, so the ± covers less."


def mark(budget: Budget | None) -> str:
    return "partly assumed" if budget and budget.assumed else ""


def marked(text: str, budget: Budget | None) -> str:
    return f"{text} ({mark(budget)})" if mark(budget) else text


def uncertainty_notes(evaluations: Iterable[Evaluation]) -> list[str]:
    """Each statement once, however many runs need it."""
    budgets = [(each.run, budget) for each in evaluations for budget in each.budgets.values()]
    notes = {
        MEANING: budgets,
        _FEW_CYCLES: any(budget.degrees_of_freedom < _FEW_FREEDOMS for _, budget in budgets),
        ASSUMED: any(budget.assumed for _, budget in budgets),
        _TRACE: any(run.source == "trace" for run, _ in budgets),
    }
    return [note for note, applies in notes.items() if applies]


def drift_note(evaluation: Evaluation) -> str:
    """Empty for a trace, and for a run without cycles."""
    run, drift = evaluation.run, evaluation.drift
    if run.source == "trace" or not run.totals.cycles:
        return ""
    if drift is None:
        return "No zero was taken after the test, so drift is not corrected."
    moved = f"The load's zero moved by {drift.load_n:+z.2f} N"
    if not drift.corrected:
        return (
            f"{moved}. A free spring was not confirmed at both zeros, so that is not corrected"
            " and only widens the ±."
        )
    by_spring = evaluation.depth_method.by_probe < 1
    sizes = [f"the depth by {evaluation.wear_correction_um:+z.1f} µm"] * by_spring
    for name, label in (("load_n", "the load"), ("mu", "µ")):
        logged, corrected = (median(each.cycles, name) for each in (run, evaluation.corrected))
        if logged and corrected is not None:
            sizes.append(f"{label} by {100 * (corrected / logged - 1):+z.2f} %")
    return (
        f"{moved}. Correcting for that, linearly in time, changed {', '.join(sizes)}."
        " The table of cycles and the totals are as logged."
    )


def depth_check_note(check: DepthCheck | None) -> str:
    if check is None:
        return ""
    is_pair = len(check.specimens) > 1
    who = "Both specimens together" if is_pair else f"The {check.specimens[0]} specimen alone"
    by, scale = ("spring", "rate") if check.method == "spring" else ("probe", "scale")
    shows = f"the {by} shows"
    figures = (
        f"{who} lost {plus_minus(check.measured_um)} µm over cycles {grouped(check.from_cycle)} to"
        f" {grouped(check.to_cycle)}, and {shows} {plus_minus(check.spring_um)} µm"
    )
    if check.agrees:
        return f"{figures}: they agree." if is_pair else f"{figures} for the pair."
    apart_um = fixed(abs(check.measured_um.value - check.spring_um.value), 1)
    return (
        f"{figures}: they differ by {apart_um} µm, which is more than their uncertainty. Check the"
        f" worn areas, the densities and the {by}'s {scale}; debris in the contact hides wear from"
        f" the {by}."
    )


def stated(value: float | None, budget: Budget | None, digits: int = 4) -> str:
    """With its ± where the run allows one."""
    return plus_minus(budget) if budget else figure(value, digits)
