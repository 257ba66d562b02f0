"""`tribo build` and `tribo flash`."""

from pathlib import Path
from typing import Annotated

import typer

from tribo_host._cli.options import RigOption

PinsOption = Annotated[
    Path | None, typer.Option("--pins", help="The pins that differ from the board's standard ones.")
]
RecipesOption = Annotated[
    list[Path] | None,
    typer.Option("--recipe", help="A recipe to store for the panel. Repeat it for more."),
]


def build(
    board: Annotated[str, typer.Option(help="pico or esp32.")] = "pico",
    out: Annotated[Path | None, typer.Option(help="The folder; build/BOARD if not given.")] = None,
    rig: RigOption = None,
    pins: PinsOption = None,
    recipes: RecipesOption = None,
) -> None:
    """Compile the firmware into a folder. mpremote can copy or install that."""
    from tribo_host._config import load_rig
    from tribo_host._config.boards import board_config, board_kind
    from tribo_host._install.build import all_files, staying_in_ram, write_folder

    kind, settings = board_kind(board), load_rig(rig)
    config = board_config(kind.name, settings, pins)
    files = all_files(kind, config, settings, recipes or [])
    out = out or Path("build", kind.name)
    write_folder(files, out)
    print(f"{out}: {len(files)} files, {sum(map(len, files.values())) // 1024} KiB")
    print(
        f"Stays in RAM, besides buffers and objects: {staying_in_ram(kind.fitted(config), files)}"
    )


def flash(
    board: Annotated[str | None, typer.Option(help="pico or esp32; found if not given.")] = None,
    port: Annotated[str | None, typer.Option(help="Its serial port; found if not given.")] = None,
    rig: RigOption = None,
    pins: PinsOption = None,
    recipes: RecipesOption = None,
    image: Annotated[
        Path | None, typer.Option(help="A MicroPython image (.uf2 or .bin) to install first.")
    ] = None,
    drive: Annotated[
        Path | None, typer.Option(help="Where the Pico's RPI-RP2 drive is mounted, if not found.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Flash even if a test is, or may be, under way.")
    ] = False,
    wait: Annotated[
        int, typer.Option(min=10, max=3600, help="Seconds to wait for the board to restart.")
    ] = 30,
) -> None:
    """Install the firmware. Calibration, odometer, logs and settings stay on the board."""
    from tribo_host._config import load_rig
    from tribo_host._config.boards import board_kind
    from tribo_host._install.flash import flash
    from tribo_host._install.install import Wishes

    wishes = Wishes(load_rig(rig), pins, recipes or [])
    kind = board_kind(board) if board else None
    flash(wishes, kind=kind, port=port, image=image, drive=drive, force=force, wait_s=wait)


def register(app: typer.Typer) -> None:
    app.command()(build)
    app.command()(flash)
