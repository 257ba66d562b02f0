"""The report's section on the uncertainty of a run's figures."""

from tribo_host._languages import msg, tr
from tribo_host._report.page import Block, Columns, Facts, Grid, Notes
from tribo_host._report.uncertainty_notes import drift_note, marked, uncertainty_notes
from tribo_host._report.uncertainty_rows import source_rows
from tribo_host._report.wording import plus_minus
from tribo_host._results import Evaluation
from tribo_host._results.terms import term

PAGE_SHARE_PCT = 5
# key: its column's heading, its label and its unit
_RESULTS = {
    "mu": ("µ", msg("Median µ"), ""),
    "energy_j": (msg("Energy"), msg("Median energy per cycle"), "J"),
    "power_w": (msg("Power"), msg("Median friction power"), "W"),
    "wear_um": (msg("Depth"), msg("Wear depth"), "µm"),
}


def uncertainty_blocks(evaluation: Evaluation) -> list[Block]:
    results, parts = [], {}
    for key, budget in evaluation.budgets.items():
        heading, label, unit = _RESULTS[key]
        results.append((tr(label), marked(f"{plus_minus(budget)} {term(unit)}".rstrip(), budget)))
        parts[tr(heading)] = budget.contributions
    half = (len(results) + 1) // 2
    blocks: list[Block] = []
    if results:
        blocks.append(Columns([Facts(results[:half]), Facts(results[half:])]))
    notes = list(filter(None, [*uncertainty_notes([evaluation]), drift_note(evaluation)]))
    if rows := source_rows(parts, PAGE_SHARE_PCT):
        blocks.append(Grid(rows, tuple(range(2, 2 + len(parts)))))
        notes.insert(
            0, tr("The table gives the greatest inputs, with their shares of each variance.")
        )
    return [*blocks, Notes(notes)] if notes else blocks
