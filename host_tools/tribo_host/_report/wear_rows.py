"""Wear results as rows of text, for the terminal and the report."""

import math

from tribo_host._digits import grouped
from tribo_host._report.wording import MISSING
from tribo_host._results.wear.results import RESULTS, Amount, Wear


def plus_minus(amount: Amount | None) -> str:
    """The uncertainty to two figures, and the value to the same place."""
    if amount is None:
        return MISSING
    size = max(abs(amount.value), amount.uncertainty)
    exponent = 0 if 1e-2 <= size < 1e6 else math.floor(math.log10(size))
    value, uncertainty = amount.value / 10**exponent, amount.uncertainty / 10**exponent
    places = max(1 - math.floor(math.log10(uncertainty)), 0)
    text = f"{value:z.{places}f} ± {uncertainty:.{places}f}"
    return f"({text})e{exponent}" if exponent else text


def result_rows(wear: Wear) -> list[list[str]]:
    """A heading row, then one row for each result that some specimen has."""
    wholes = [specimen.whole for specimen in wear.specimens]
    rows = [
        ["", *(f"{s.specimen.capitalize()}, by {s.method}" for s in wear.specimens)],
        ["Finding", *(whole.finding for whole in wholes)],
    ]
    for label, index in (("First reading", 0), ("Last reading", -1)):
        rows.append([label])
        for specimen in wear.specimens:
            by_mass = specimen.method == "mass"
            step = (wear.balance_mg if by_mass else wear.gauge_um) / 1e3
            places = max(-math.floor(math.log10(step) + 1e-9), 0)
            rows[-1].append(f"{specimen.readings[index][1]:.{places}f} {'g' if by_mass else 'mm'}")
    gains = [
        f"{plus_minus(Amount(-s.whole.loss.value, s.whole.loss.uncertainty))} {s.loss_unit}"
        if s.whole.finding == "material transfer"
        else MISSING
        for s in wear.specimens
    ]
    candidates = [["Gained", *gains]]
    for key, label, unit in RESULTS:
        cells = [plus_minus(whole.results.get(key)) for whole in wholes]
        candidates.append([f"{label}, {unit}" if unit else label, *cells])
    return rows + [row for row in candidates if set(row[1:]) != {MISSING}]


def interval_rows(wear: Wear) -> list[list[str]]:
    """A heading row and the wear between weighing stops; empty if there were none."""
    rows = [
        [
            specimen.specimen.capitalize(),
            f"{grouped(part.from_cycle)} to {grouped(part.to_cycle)}",
            f"{plus_minus(part.loss)} {specimen.loss_unit}",
            plus_minus(part.results.get("specific_rate_mm3_n_m")),
            part.finding,
        ]
        for specimen in wear.specimens
        if len(specimen.intervals) > 1
        for part in specimen.intervals
    ]
    return [["Specimen", "Cycles", "Lost", "k, mm³/(N·m)", "Finding"], *rows] if rows else []


def uncertainty_note(wear: Wear) -> str:
    steps = {
        "mass": f"the balance ({wear.balance_mg:g} mg)",
        "length": f"the length gauge ({wear.gauge_um:g} µm)",
    }
    used = [
        text for method, text in steps.items() if any(s.method == method for s in wear.specimens)
    ]
    return (
        f"± is the expanded uncertainty (coverage factor {wear.coverage_factor}) from the"
        f" resolution of {' and '.join(used)} alone."
    )
