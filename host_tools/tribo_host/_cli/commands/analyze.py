"""`tribo analyze`: a recorded trace through the firmware's kernel."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from tribo_host import InputError
from tribo_host._cli.options import DecimalOption, EncodingOption, JsonOption, SheetOption


def register(app: typer.Typer) -> None:
    app.command()(analyze)


def _column(quantity: str, example: str) -> Any:
    return typer.Option(metavar="COLUMN:UNIT", help=f"The {quantity} column, like {example}.")


def analyze(
    file: Annotated[Path, typer.Argument(help="A table of time, position, friction and load.")],
    time: Annotated[str | None, _column("time", "1:ms")] = None,
    position: Annotated[str | None, _column("position", "LVDT:mm")] = None,
    friction: Annotated[str | None, _column("friction", "Fx")] = None,
    load: Annotated[str | None, _column("load", ":kN (the unit alone)")] = None,
    load_n: Annotated[
        float | None, typer.Option(help="A constant load, in place of a column.")
    ] = None,
    rate_hz: Annotated[
        float | None, typer.Option(help="Rows a second, in place of a time column.")
    ] = None,
    stroke_mm: Annotated[
        float | None, typer.Option(help="About how long a stroke is, if it is misjudged.")
    ] = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
    out: Annotated[Path | None, typer.Option(help="Write a run folder with a report.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure a reciprocating trace recorded on any machine.

    Columns and units are found from the header; name the rest by title or number.
    """
    from rich.console import Console
    from rich.progress import track

    from tribo_host._files import read_table
    from tribo_host._report.summary_text import print_summary
    from tribo_host._report.writing import save_run
    from tribo_host._results import summarize
    from tribo_host._results import trace as _trace
    from tribo_host._results.documents import json_text

    for option, value in (("--load-n", load_n), ("--rate-hz", rate_hz), ("--stroke-mm", stroke_mm)):
        if value is not None and not 1e-12 <= value <= 1e12:
            raise InputError(f"{option} must be a positive number, not {value:g}")
    if (load and load_n) or (time and rate_hz):
        both = "--load or --load-n" if load and load_n else "--time or --rate-hz"
        raise InputError(f"give {both}, not both")
    table = read_table(file, sheet=sheet, encoding=encoding, decimal=decimal)
    trace = _trace.read_trace(
        table, _trace.Choices(time, position, friction, load, load_n, rate_hz)
    )
    console = Console(stderr=True)
    bar = partial(
        track,
        description="Cycles",
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    run = _trace.analyze(trace, stroke_mm and stroke_mm / 1000, bar)
    if out:
        save_run(run, out)
    if as_json:
        given = {key: value for key, value in summarize(run).items() if value not in (None, {})}
        print(json_text(given).rstrip())
        for warning in run.warnings:
            print(f"note: {warning}", file=sys.stderr)
        return
    print_summary(run)
    for role, column in trace.columns.items():
        print(f"{role}: {column}")
    if out:
        print(f"Wrote {out}")
