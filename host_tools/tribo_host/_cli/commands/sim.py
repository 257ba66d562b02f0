"""`tribo sim`: the firmware on a simulated rig."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import tribo_host
from tribo_host._cli.options import JsonOption, RigOption, note
from tribo_sim.faults import FAULTS, SENSOR_FAULTS

group = typer.Typer(no_args_is_help=True, help="Run the firmware on a simulated rig.")

BoardOption = Annotated[Literal["pico", "esp32"], typer.Option(help="The board to simulate.")]
SeedOption = Annotated[
    int, typer.Option(min=0, max=2**31 - 1, help="The same seed gives the same run.")
]
MuOption = Annotated[
    float | None,
    typer.Option(help="An ideal contact: this coefficient, constant; no wear of its own."),
]
PlantOption = Annotated[
    str,
    typer.Option(
        metavar="NAME|FILE", help="The rig's disturbances: mild, typical, harsh or a TOML file."
    ),
]
_FAULT_HELP = f"Seconds count from motor start. NAME: {', '.join(dict(FAULTS + SENSOR_FAULTS))}."


@group.command()
def run(
    recipe: Annotated[Path, typer.Argument(help="A recipe file, or a shipped recipe's name.")],
    out: Annotated[Path, typer.Option(help="The run folder to write.")],
    board: BoardOption = "pico",
    runtime: Annotated[
        Literal["cpython", "micropython"], typer.Option(help="What runs the firmware.")
    ] = "cpython",
    mu: MuOption = None,
    plant: PlantOption = "mild",
    fault: Annotated[
        list[str] | None, typer.Option(metavar="NAME@SECONDS", help=_FAULT_HELP)
    ] = None,
    seed: SeedOption = 0,
    rig: RigOption = None,
    json: JsonOption = False,
    linked: Annotated[
        bool, typer.Option("--linked", help="Run the firmware as it is linked for the board.")
    ] = False,
) -> None:
    """Run a recipe from power-on to result, and write a run folder."""
    from tribo_host._report.progress import cycle_bar
    from tribo_host._report.simulation_text import print_truth
    from tribo_host._report.summary_text import print_summary
    from tribo_host._results.documents import json_text

    with cycle_bar("Simulating", lasting=True) as progress:
        run = tribo_host.simulate(
            recipe,
            out=out,
            board=board,
            runtime=runtime,
            mu=mu,
            fault=fault or (),
            seed=seed,
            rig=rig,
            linked=linked,
            plant=plant,
            progress=progress,
            on_note=note,
        )
    if json:
        print(json_text(run.summary | {"truth": run.truth}))
    else:
        print_summary(run._result)
        print_truth(run._result, run.truth)
        print(f"\nRun folder: {out}")
    raise typer.Exit(1 if run.faulted else 0)


@group.command()
def serve(
    board: BoardOption = "pico",
    speed: Annotated[float, typer.Option(help="Rig time over real time, 0.1 to 100.")] = 1,
    http_port: Annotated[
        int, typer.Option(min=0, max=65535, help="The page's port; 0 takes any that is free.")
    ] = 8742,
    browser: Annotated[bool, typer.Option(help="Open the page, if there is a display.")] = True,
    calibrated: Annotated[
        bool, typer.Option("--calibrated/--uncalibrated", help="How the board starts.")
    ] = True,
    mu: MuOption = None,
    plant: PlantOption = "mild",
    seed: SeedOption = 0,
    rig: RigOption = None,
) -> None:
    """Work a virtual rig in the browser, and reach it on a serial port."""
    from tribo_host._config import load_rig
    from tribo_host._virtual.served import launch

    workshop = launch.build_workshop(load_rig(rig), board, speed, seed, mu, calibrated, plant)
    launch.serve(workshop, http_port, browser)


def register(app: typer.Typer) -> None:
    app.add_typer(group, name="sim")
