"""The report's section on the uncertainty of a run's figures."""

from tribo_host._report.page import Block, Columns, Facts, Grid, Notes
from tribo_host._report.uncertainty_notes import drift_note, marked, uncertainty_notes
from tribo_host._report.uncertainty_rows import source_rows
from tribo_host._report.wording import plus_minus
from tribo_host._results import Evaluation

PAGE_SHARE_PCT = 5
# key: its column's heading, its label and its unit
_RESULTS = {
    "mu": ("µ", "Median µ", ""),
    "energy_j": ("Energy", "Median energy per cycle", " J"),
    "power_w": ("Power", "Median friction power", " W"),
    "wear_um": ("Depth", "Wear depth", " µm"),
}


def uncertainty_blocks(evaluation: Evaluation) -> list[Block]:
    results, parts = [], {}
    for key, budget in evaluation.budgets.items():
        heading, label, unit = _RESULTS[key]
        results.append((label, marked(plus_minus(budget) + unit, budget)))
        parts[heading] = budget.contributions
    half = (len(results) + 1) // 2
    blocks: list[Block] = []
    if results:
        blocks.append(Columns([Facts(results[:half]), Facts(results[half:])]))
    notes = list(filter(None, [*uncertainty_notes([evaluation]), drift_note(evaluation)]))
    if rows := source_rows(parts, PAGE_SHARE_PCT):
        blocks.append(Grid(rows, tuple(range(2, 2 + len(parts)))))
        notes.insert(0, "The table gives the greatest inputs, with their shares of each variance.")
    return [*blocks, Notes(notes)] if notes else blocks
