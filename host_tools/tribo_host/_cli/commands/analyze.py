"""`tribo analyze`: a recorded trace through the firmware's kernel."""

from pathlib import Path
from typing import Annotated, Any

import typer

import tribo_host
from tribo_host._cli.options import DecimalOption, EncodingOption, JsonOption, SheetOption, note


def register(app: typer.Typer) -> None:
    app.command()(analyze)


def _column(quantity: str, example: str) -> Any:
    return typer.Option(metavar="COLUMN:UNIT", help=f"The {quantity} column, like {example}.")


def analyze(
    file: Annotated[Path, typer.Argument(help="A table of time, friction, load and position.")],
    time: Annotated[str | None, _column("time", "1:ms")] = None,
    position: Annotated[str | None, _column("position", "LVDT:mm")] = None,
    friction: Annotated[str | None, _column("friction", "Fx")] = None,
    load: Annotated[str | None, _column("load", ":kN (the unit alone)")] = None,
    coefficient: Annotated[str | None, _column("friction coefficient's", "COF")] = None,
    load_n: Annotated[
        float | None, typer.Option(help="A constant load, in place of a column.")
    ] = None,
    rate_hz: Annotated[
        float | None, typer.Option(help="Rows a second, in place of a time column.")
    ] = None,
    stroke_mm: Annotated[
        float | None, typer.Option(help="The stroke, if no column has it or it is misjudged.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="position|force|median",
            help="Cut strokes by the position or by the force, or take the median of all readings.",
        ),
    ] = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
    out: Annotated[Path | None, typer.Option(help="Write a run folder with a report.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure a trace that another tribometer recorded.

    Columns and units are found from the header; name the rest by title or number.
    """
    from tribo_host._report.progress import cycle_bar
    from tribo_host._report.summary_text import print_summary
    from tribo_host._results.documents import json_text

    with cycle_bar("Measuring", lasting=False) as progress:
        run = tribo_host.analyze(
            file,
            time=time,
            position=position,
            friction=friction,
            load=load,
            coefficient=coefficient,
            load_n=load_n,
            rate_hz=rate_hz,
            stroke_mm=stroke_mm,
            method=method,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            out=out,
            progress=progress,
        )
    if as_json:
        known = {k: v for k, v in run.summary.items() if v not in (None, {}) and k != "sha256"}
        print(json_text(known).rstrip())
        for warning in run.summary["warnings"]:
            note(f"note: {warning}")
        return
    print_summary(run._result)
    print(*run.notes, *([f"Wrote {out}"] if out else []), sep="\n")
