"""`tribo calibrate`: the panel's calibration, led from the host."""

from enum import StrEnum
from typing import Annotated

import typer

from tribo_host import InputError
from tribo_host._cli.options import PortOption


class Part(StrEnum):
    friction = "friction"
    load = "load"
    encoder = "encoder"


def _ask(prompt: str) -> str:
    answer: str = typer.prompt(prompt, default="", show_default=False)
    return answer


def calibrate(
    parts: Annotated[list[Part] | None, typer.Argument(help="Default: all three.")] = None,
    port: PortOption = None,
    show: Annotated[bool, typer.Option("--show", help="Only print the calibration.")] = False,
    back: Annotated[
        bool, typer.Option("--back", help="Go back to the calibration before the present one.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="With --back: do not ask.")] = False,
) -> None:
    """Calibrate the bridges and the encoder. It takes known weights, and a hand on the crank."""
    from tribo_host._link import connect
    from tribo_host._link.service.calibration import calibrate_part, describe
    from tribo_host._link.service.going_back import go_back

    if yes and not back:
        raise InputError("--yes goes only with --back: a calibration needs your answers")
    with connect(port) as client:
        if back:
            confirm = None if show else lambda text: yes or typer.confirm(text)
            go_back(client, [part.value for part in parts or ()], confirm)
            return
        settings = client.call("settings")["rig"]
        for part in parts or Part:
            if not show:
                calibrate_part(client, part.value, _ask)
            print(f"{part.value}: {describe(part.value, client.call('health'), settings)}")


def register(app: typer.Typer) -> None:
    app.command()(calibrate)
