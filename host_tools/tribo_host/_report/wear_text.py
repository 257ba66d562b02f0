"""Wear results on the terminal."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from tribo_host._report.summary_text import TERMINAL_SHARE_PCT, print_sources
from tribo_host._report.uncertainty_notes import depth_check_note
from tribo_host._report.wear_rows import budget_rows, interval_rows, result_rows, uncertainty_note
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
        print_sources(console, budget_rows(wear, TERMINAL_SHARE_PCT))
        console.print(f"\n{uncertainty_note(run, wear)}", soft_wrap=True)
    if wear.depth_check:
        style = "" if wear.depth_check.agrees else "yellow"
        console.print(depth_check_note(wear.depth_check), style=style, soft_wrap=True)
    for note in wear.notes:
        console.print(f"note: {note}", style="yellow", soft_wrap=True)
    for specimen in wear.specimens:
        if specimen.whole.results and (missing := specimen.missing_properties()):
            options = (f"--{specimen.specimen}-{name.split()[-1]}" for name in missing)
            console.print(f"For more results give {', '.join(options)}.", soft_wrap=True)
