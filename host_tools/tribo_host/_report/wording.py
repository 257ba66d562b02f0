"""Numbers and facts of a run in words, shared by the terminal, the report and the workbook."""

import math
import re
from typing import Any

from tribo_host._digits import fixed, grouped, significant
from tribo_host._results.model import UNFINISHED, Run
from tribo_host._results.steady import SteadyState
from tribo_host._results.uncertainty.budget import Amount

MISSING = "\N{EN DASH}"
_ENDS = {
    "completed": "Completed",
    "operator": "Stopped by the operator",
    "wear-limit": "Stopped at the wear limit",
    "load-band": "Stopped with the load out of its band",
    "too-hot": "Stopped at the specimen's temperature limit",
    UNFINISHED: "Unfinished: the log has no end yet",
}
_FINEST = 1e-6  # of a value: no ± is given closer
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def figure(value: float | None, digits: int = 4, unit: str = "") -> str:
    """`digits` significant figures, but never fewer than the whole part has."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        text = "0"
    elif 10.0 ** min(digits - 7, -3) <= abs(value) < 1e10:
        magnitude = math.floor(math.log10(abs(significant(value, digits))))
        text = fixed(value, max(digits - 1 - magnitude, 0))
    else:
        text = f"{significant(value, digits):.{digits - 1}e}".replace("e-0", "e-")
    return f"{text} {unit}".rstrip()


def rounded(value: float | None, unit: str = "") -> str:
    """For an estimate, which like the panel has three figures: 400512 becomes 401 000."""
    return figure(None if value is None else significant(value, 3), 3, unit)


def matched(amount: Amount) -> tuple[str, str, str]:
    """Its value to the place of its uncertainty, that to two figures, and their power of ten."""
    uncertainty = significant(max(amount.uncertainty, _FINEST * abs(amount.value)), 2)
    if not 0 < uncertainty < math.inf:
        return figure(amount.value), figure(uncertainty), ""
    size = max(abs(amount.value), uncertainty)
    exponent = 0 if 1e-2 <= size < 1e6 else math.floor(math.log10(size))
    places = 1 - math.floor(math.log10(uncertainty)) + exponent
    value, bound = (fixed(each / 10**exponent, places) for each in (amount.value, uncertainty))
    return value, bound, f"e{exponent}" if exponent else ""


def plus_minus(amount: Amount | None) -> str:
    if amount is None:
        return MISSING
    value, uncertainty, power = matched(amount)
    return f"({value} ± {uncertainty}){power}" if power else f"{value} ± {uncertainty}"


def unsettled(state: SteadyState) -> str:
    """Why its figures are only those of the step's last third; empty if it has settled."""
    if state.settled:
        return ""
    return "too short to tell a steady state" if state.too_short else "no steady state reached"


def duration(seconds: float) -> str:
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    minutes, second = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {second:02d} s"
    return f"{minutes // 60} h {minutes % 60:02d} min"


def counted(number: int, noun: str) -> str:
    return f"{grouped(number)} {noun}{'' if number == 1 else 's'}"


def cycles_in_words(run: Run) -> str:
    return counted(run.totals.cycles, "cycle") if run.has_strokes else "no strokes"


def steady_span(run: Run, state: SteadyState) -> str:
    if run.has_strokes:
        return f"{grouped(state.start_cycle)} to {grouped(state.end_cycle)}"
    return f"{duration(state.start_s)} to {duration(state.end_s)}"


def other_coefficients(summary: dict[str, Any], peak: str) -> list[str]:
    labels = {"mu_energy": "by energy", "mu_peak": peak}
    return [f"{labels[key]} {figure(summary[key])}" for key in labels if summary[key] is not None]


def outcome(run: Run) -> str:
    kind = "Ended on a fault" if run.faulted else "Stopped"
    return _ENDS.get(run.stop_reason, f"{kind}: {run.stop_reason}") + stop_detail(run)


def stop_detail(run: Run) -> str:
    return f" ({run.stop_detail.rstrip('.')})" if run.stop_detail else ""


def origin(run: Run) -> str:
    """Where the figures come from."""
    if run.source == "trace":
        return f"Recorded trace {run.header.get('file', '')}".rstrip()
    board = run.header.get("board", "unknown")
    if run.source == "simulated":
        return f"Simulated ({board}), not physically measured"
    if "board" not in run.header:
        return "Origin unknown, measured or simulated: the log has lost its header"
    return f"Measured on {run.header.get('rig_name') or 'a rig'} ({board} board)"


def reliability(percent: int | None) -> str:
    """Unknown when a log has lost its header."""
    return f"at {percent} % reliability" if percent else "at an unknown reliability"


def estimate_note(run: Run) -> str:
    """Empty when the totals are all measured."""
    if not run.totals.cycles_spoiled:
        return ""
    return (
        f"Gaps in the samples spoiled {counted(run.totals.cycles_spoiled, 'cycle')}: left out of"
        " the medians, and estimated from the cycle before in the totals."
    )


def printable(text: str) -> str:
    """Without the control characters that steer a terminal or break XML."""
    return _CONTROLS.sub(" ", text)
