"""`tribo check`: validates recipes, rig settings and drive profiles, and prints the plan."""

import json
from pathlib import Path
from typing import Annotated

import typer

from tribo_host import InputError
from tribo_host._cli.options import JsonOption, RigOption


def register(app: typer.Typer) -> None:
    app.command()(check)


def check(
    files: Annotated[list[Path], typer.Argument(help="TOML files, or shipped recipes or rigs.")],
    rig: RigOption = None,
    as_json: JsonOption = False,
) -> None:
    """Validate recipes, rig settings or drive profiles. It prints what they will do."""
    from tribo_host._api.plan import check_file
    from tribo_host._config import load_rig
    from tribo_host._report.plan_text import plans_text

    settings = load_rig(rig)
    plans, faults = [], []
    for file in files:
        try:
            plans.append(check_file(file, settings))
        except InputError as error:
            faults.append(str(error))
    if as_json and not faults:
        print(json.dumps(plans, indent=2))
    elif plans and not as_json:
        print(plans_text(plans))
    if faults:
        raise InputError("\nerror: ".join(dict.fromkeys(faults)))
