"""`tribo run`: arms a test on a rig."""

import sys
from typing import Annotated

import typer

from tribo_host._cli.options import PortOption, RigOption


def run(
    recipe: Annotated[str, typer.Argument(help="A recipe file, or the name of a shipped one.")],
    port: PortOption = None,
    rig: RigOption = None,
    arm_only: Annotated[
        bool, typer.Option("--arm-only", help="Leave the start to the START button in any case.")
    ] = False,
    wait_s: Annotated[
        int, typer.Option("--wait", min=0, help="Seconds that a remote start waits for the load.")
    ] = 600,
) -> None:
    """Arm a test. START on the rig begins it, unless the rig allows remote starts."""
    from tribo.control.plan import planned
    from tribo_host._config import load_rig
    from tribo_host._config.recipe import find_recipe
    from tribo_host._files import read_text
    from tribo_host._link import connect
    from tribo_host._link.arming import checked_recipe, start_when_ready
    from tribo_host._report.wording import counted, duration, printable

    local_rig = load_rig(rig)
    read_text(find_recipe(recipe))  # a wrong name is bad input, with or without a rig in reach
    with connect(port) as client:
        reported = client.call("settings")
        board_recipe, warnings = checked_recipe(recipe, local_rig, reported)
        for warning in warnings:
            print(f"warning: {warning}", file=sys.stderr)
        client.call("arm", recipe=board_recipe)
        cycles, seconds = planned(board_recipe, reported["rig"])
        armed = f"Armed {board_recipe['name']} on {client.identity['rig_name']}"
        print(printable(f"{armed}: {counted(cycles, 'cycle')}, {duration(seconds)}."), flush=True)
        if arm_only or not reported["rig"]["remote_start"]:
            load_n = board_recipe["steps"][0]["load_mn"] / 1000
            print(f"At the rig: let it zero, tighten the spring to {load_n:g} N, and press START.")
        else:
            print("The motor starts by itself once the load is set. Keep clear.", flush=True)
            start_when_ready(
                client, board_recipe["name"], wait_s, lambda text: print(text, flush=True)
            )
            print("Started.")
    print("`tribo collect --follow` shows the test and keeps every cycle.")


def register(app: typer.Typer) -> None:
    app.command()(run)
