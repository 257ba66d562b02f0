"""`tribo wear`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

import tribo_host
from tribo_host import InputError
from tribo_host._cli.options import DecimalOption, EncodingOption, JsonOption, SheetOption, note


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


_Before = Annotated[str | None, _option("READING", "Before the test: 45.1234 (g), or 20.013mm.")]
_Stops = Annotated[
    list[str] | None, _option("READING", "Once for each weighing stop, or as READING@CYCLE.")
]
_After = Annotated[str | None, _option("READING", "After the test.")]
_Density = Annotated[str | None, _option("G_CM3", "In g/cm3. Default: the recipe's.")]
_Hardness = Annotated[str | None, _option("HV", "Vickers hardness. Default: the recipe's.")]
_Area = Annotated[str | None, _option("MM2", "Of the worn face, in mm2. Default: the recipe's.")]


def wear(
    path: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder, or a board's log.")],
    moving_before: _Before = None,
    moving_stop: _Stops = None,
    moving_after: _After = None,
    moving_density: _Density = None,
    moving_hardness: _Hardness = None,
    moving_area: _Area = None,
    fixed_before: _Before = None,
    fixed_stop: _Stops = None,
    fixed_after: _After = None,
    fixed_density: _Density = None,
    fixed_hardness: _Hardness = None,
    fixed_area: _Area = None,
    balance_mg: Annotated[str | None, _option("MG", "The balance's step. Default: 0.1.")] = None,
    gauge_um: Annotated[str | None, _option("UM", "The length gauge's step. Default: 1.")] = None,
    table: Annotated[
        Path | None, _option("FILE", "Readings in columns: When, Moving mass, Fixed length, ...")
    ] = None,
    afresh: Annotated[
        bool, typer.Option("--afresh", help="Set aside what this command was given before.")
    ] = False,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
    as_json: JsonOption = False,
) -> None:
    """Work out wear from masses or lengths. It is kept with the run.

    Masses entered at the panel are used unless others are given here.
    """
    from tribo_host._api.weighings import Typed, enter, readings
    from tribo_host._files import read_table
    from tribo_host._report.wear_text import print_wear
    from tribo_host._results import Evaluation
    from tribo_host._results.documents import json_text
    from tribo_host._results.summary import FORMAT
    from tribo_host._results.wear import wear_of

    run = tribo_host.open_run(path)._result
    moving = (moving_density, moving_hardness, moving_area)
    fixed = (fixed_density, fixed_hardness, fixed_area)
    specimens = {
        "moving": Typed(moving_before, moving_stop, moving_after, moving),
        "fixed": Typed(fixed_before, fixed_stop, fixed_after, fixed),
    }
    opened = read_table(table, sheet=sheet, encoding=encoding, decimal=decimal) if table else None
    steps = {"balance_mg": balance_mg, "gauge_um": gauge_um}
    change, notes = readings(run, specimens, steps, opened)
    if change or afresh:
        notes += enter(run, change, afresh)
    result = wear_of(Evaluation(run))
    if not (result.specimens or result.notes or change or afresh):
        raise InputError(
            f"{path}: no masses or lengths on record; give --moving-before and --moving-after"
            " (likewise --fixed-), or --table FILE"
        )
    for text in notes:
        note(f"note: {text}")
    if as_json:
        sys.stdout.write(json_text({"format": FORMAT, "source": run.source, **asdict(result)}))
    else:
        print_wear(run, result)


def register(app: typer.Typer) -> None:
    app.command()(wear)
