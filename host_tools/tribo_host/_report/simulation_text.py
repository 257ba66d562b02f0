"""A simulated result on the terminal, beside the plant's truth."""

from rich.console import Console
from rich.table import Table

from tribo_host._digits import fixed
from tribo_host._report.wording import figure
from tribo_host._results import Run, summarize

_ROWS = (
    ("mu", "Coefficient", ""),
    ("load_n", "Load", "N"),
    ("rpm", "Speed", "rpm"),
    ("power_w", "Friction power", "W"),
    ("energy_j", "Energy per cycle", "J"),
    ("total_energy_j", "Total energy", "J"),
    ("wear_um", "Wear depth", "um"),
    ("bearing_life_h", "Bearing life", "h"),
)


def print_truth(run: Run, truth: dict[str, float | None]) -> None:
    summary = summarize(run)
    table = Table(box=None, padding=(0, 1, 0, 2), header_style="dim")
    table.add_column("")
    for title in ("firmware", "plant's truth", "difference"):
        table.add_column(title, justify="right")
    for key, label, unit in _ROWS:
        measured, true = summary[key], truth.get(key)
        if measured is None or true is None:
            continue
        if key == "wear_um":  # which can be zero, and has the gauge's drift in it
            table.add_row(
                label,
                *(f"{fixed(um, 1)} um" for um in (measured, true)),
                f"{measured - true:+z.1f} um",
            )
        else:
            difference = f"{100 * (measured / true - 1):+z.2f} %" if true else ""
            table.add_row(label, figure(measured, 5, unit), figure(true, 5, unit), difference)
    if table.row_count:
        console = Console(highlight=False)
        console.print()
        console.print(table)
