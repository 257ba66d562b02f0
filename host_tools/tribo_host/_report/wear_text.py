"""Wear results on the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from tribo_host._report.wear_rows import interval_rows, result_rows, uncertainty_note
from tribo_host._report.wording import origin, printable
from tribo_host._results import Run
from tribo_host._results.wear.results import Wear


def print_wear(run: Run, wear: Wear) -> None:
    console = Console(highlight=False, markup=False)
    console.print(Text(printable(run.name), style="bold"))
    console.print(Text(printable(origin(run)), style="dim"))
    if wear.specimens:
        for heading, *rows in filter(None, [result_rows(wear), interval_rows(wear)]):
            table = Table(
                box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
            )
            for place, title in enumerate(heading):
                table.add_column(title, justify="right" if place else "left", overflow="fold")
            for row in rows:
                table.add_row(*row)
            console.print("", table)
        console.print(f"\n{uncertainty_note(wear)}", soft_wrap=True)
    for note in wear.notes:
        console.print(f"note: {note}", style="yellow", soft_wrap=True)
    for specimen in wear.specimens:
        if specimen.whole.results and (missing := specimen.missing_properties()):
            options = (f"--{specimen.specimen}-{name.split()[-1]}" for name in missing)
            console.print(f"For more results give {', '.join(options)}.", soft_wrap=True)
