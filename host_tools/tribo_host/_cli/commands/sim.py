"""`tribo sim`: the firmware on a simulated rig."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from tribo_host._cli.options import JsonOption, RigOption
from tribo_sim.faults import FAULTS

group = typer.Typer(no_args_is_help=True, help="Run the firmware on a simulated rig.")

BoardOption = Annotated[Literal["pico", "esp32"], typer.Option(help="The board to simulate.")]
SeedOption = Annotated[
    int, typer.Option(min=0, max=2**31 - 1, help="The same seed gives the same run.")
]
MuOption = Annotated[
    float | None, typer.Option(help="An ideal contact: this coefficient, constant, and no wear.")
]
_FAULT_HELP = f"Seconds count from motor start. NAME: {', '.join(name for name, _ in FAULTS)}."


@group.command()
def run(
    recipe: Annotated[Path, typer.Argument(help="A recipe file, or a shipped recipe's name.")],
    out: Annotated[Path, typer.Option(help="The run folder to write.")],
    board: BoardOption = "pico",
    runtime: Annotated[
        Literal["cpython", "micropython"], typer.Option(help="What runs the firmware.")
    ] = "cpython",
    mu: MuOption = None,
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
    from tribo_host import _results, _virtual
    from tribo_host._config import load_recipe, load_rig
    from tribo_host._config.boards import board_config
    from tribo_host._report.simulation_text import print_truth, progress_bar
    from tribo_host._report.summary_text import print_summary
    from tribo_host._report.writing import save_run
    from tribo_host._results.documents import json_text
    from tribo_host._results.folder import require_free_folder, stored_sums
    from tribo_host.design import recipe_warnings

    settings = load_rig(rig)
    config = board_config(board, settings)
    board_recipe = load_recipe(recipe, settings).to_board(settings)
    job = {
        "config": config,
        "recipe": board_recipe,
        "options": _virtual.rig_options(settings, seed, mu),
        "faults": _virtual.parse_faults(fault or [], config),
    }
    require_free_folder(out)
    for warning in recipe_warnings(settings, board_recipe):
        print(f"warning: {warning}", file=sys.stderr)
    with progress_bar() as advance:
        simulation = _virtual.simulate(job, runtime, advance, linked)
    for note in simulation.notes:
        print(f"note: {note}", file=sys.stderr)
    save_run(simulation.run, out)
    if json:
        result = _results.summarize(simulation.run) | stored_sums(out)
        print(json_text(result | {"truth": simulation.truth}))
    else:
        print_summary(simulation.run)
        print_truth(simulation.run, simulation.truth)
        print(f"\nRun folder: {out}")
    raise typer.Exit(1 if simulation.run.faulted else 0)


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
    seed: SeedOption = 0,
    rig: RigOption = None,
) -> None:
    """Work a virtual rig in the browser, and reach it on a serial port."""
    from tribo_host._config import load_rig
    from tribo_host._virtual.served import launch

    workshop = launch.build_workshop(load_rig(rig), board, speed, seed, mu, calibrated)
    launch.serve(workshop, http_port, browser)


def register(app: typer.Typer) -> None:
    app.add_typer(group, name="sim")
