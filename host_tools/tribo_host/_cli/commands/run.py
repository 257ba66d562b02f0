"""`tribo run`: arms a test on a rig, or a series of them."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tribo_host import RigError
from tribo_host._cli.options import PortOption, RigOption, connected, note

if TYPE_CHECKING:
    from tribo_host import Rig

_MOST_NAMED = 12


def run(
    recipes: Annotated[
        list[str], typer.Argument(help="Recipe files, or the names of shipped ones, in order.")
    ],
    port: PortOption = None,
    rig: RigOption = None,
    arm_only: Annotated[
        bool, typer.Option("--arm-only", help="Leave the start to the START button in any case.")
    ] = False,
    wait_s: Annotated[
        int,
        typer.Option(
            "--wait",
            min=0,
            help="Seconds to wait for the last test's end zero and masses, and again for the load."
            " Within a series there is no limit.",
        ),
    ] = 600,
    repeat: Annotated[
        int, typer.Option(min=1, max=1000, help="How often to go through the recipes.")
    ] = 1,
) -> None:
    """Arm a test. START on the rig begins it, unless the rig allows remote starts.

    Of several recipes, each is armed once the operator has finished the one before.
    """
    from tribo_host._config import load_rig
    from tribo_host._config.recipe import find_recipe
    from tribo_host._files import read_text

    load_rig(rig)  # bad input is bad input, with or without a rig in reach
    for recipe in recipes:
        read_text(find_recipe(recipe))
    try:
        with connected(port) as attached:
            try:
                _run_series(attached, recipes * repeat, rig, wait_s, arm_only)
            except KeyboardInterrupt:
                note(f"Interrupted. {_what_is_left(attached)}")
                raise typer.Exit(130) from None
    except KeyboardInterrupt:
        note("Interrupted. `tribo status` tells whether a test is armed.")
        raise typer.Exit(130) from None
    print("`tribo collect --follow` shows the test and keeps every cycle.")


def _tell(text: str) -> None:
    print(text, flush=True)


def _run_series(
    attached: "Rig", recipes: list[str], rig: Path | None, wait_s: float, arm_only: bool
) -> None:
    from tribo_host._report.wording import printable
    from tribo_host._results.model import PLANNED_ENDS

    for recipe in dict.fromkeys(recipes[1:]):  # the last must not prove wrong in a week's time
        attached.check(recipe, rig=rig)
    for place, recipe in enumerate(recipes, 1):
        if len(recipes) > 1:
            _tell(f"Test {place} of {len(recipes)}.")
        _arm_and_start(attached, recipe, rig, wait_s if place == 1 else math.inf, arm_only)
        if place == len(recipes):
            return
        reason = attached.wait(on_note=lambda text: _tell(printable(text)))
        if reason not in PLANNED_ENDS:
            end = f"ended as {reason}" if reason else "was disarmed"
            left = " ".join(recipes[place:][:_MOST_NAMED]) + " ..." * bool(
                recipes[place:][_MOST_NAMED:]
            )
            raise RigError(f"test {place} {end}, so the series stops here. Not armed: {left}")


def _arm_and_start(
    attached: "Rig", recipe: str, rig: Path | None, wait_s: float, arm_only: bool
) -> None:
    from tribo_host._report.wording import counted, duration, printable

    test = attached.arm(recipe, rig=rig, wait_s=wait_s, on_note=_tell)
    for warning in test["warnings"]:
        note(f"warning: {warning}")
    length = f"{counted(test['cycles'], 'cycle')}, {duration(test['duration_s'])}"
    _tell(printable(f"Armed {test['name']} on {test['rig_name']}: {length}."))
    if arm_only or not test["remote_start"]:
        load = f"{test['load_n']:g} N"
        print(f"At the rig: let it zero, tighten the spring to {load}, and press START.")
    else:
        _tell("The motor starts by itself once the load is set. Keep clear.")
        attached.start(wait_s=wait_s, on_note=_tell)
        print("Started.")


def _what_is_left(attached: "Rig") -> str:
    from tribo_host._report.status_text import what_is_armed

    try:
        return what_is_armed(attached.status())
    except RigError:
        return "The rig does not answer, and the test may still be armed; see `tribo status`."


def register(app: typer.Typer) -> None:
    app.command()(run)
