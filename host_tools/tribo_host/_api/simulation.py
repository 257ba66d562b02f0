"""One whole simulated test, for a program."""

from collections.abc import Callable, Sequence
from pathlib import Path

from tribo_host._api.runs import Place, Run
from tribo_host._config import load_recipe, load_rig
from tribo_host._config.boards import board_config
from tribo_host._errors import file_errors
from tribo_host._report.writing import save_run
from tribo_host._results.folder import require_free_folder
from tribo_host._virtual import simulation
from tribo_host._virtual.inputs import parse_faults, rig_options
from tribo_host.design import recipe_warnings


@file_errors()
def simulate(
    recipe: Place,
    *,
    out: Place | None = None,
    board: str = "pico",
    runtime: str = "cpython",
    mu: float | None = None,
    fault: str | Sequence[str] = (),
    seed: int = 0,
    rig: Place | None = None,
    linked: bool = False,
    plant: Place = "mild",
    progress: Callable[[int, float], object] = lambda cycles, done: None,
    on_note: Callable[[str], object] = lambda note: None,
) -> Run:
    """Runs a recipe on the simulated rig, with the options of `tribo sim run` as keywords.

    `recipe` is a file or a shipped recipe's name, and `fault` one or more "NAME@SECONDS". A test
    that ends on a fault is a result, not an error: see the run's `faulted`. `progress` is given
    the cycles so far and the fraction done, and `on_note` each of the run's `notes` as it arises.
    """
    settings = load_rig(rig)
    config = board_config(board, settings)
    board_recipe = load_recipe(recipe, settings).to_board(settings)
    job = {
        "config": config,
        "recipe": board_recipe,
        "options": rig_options(settings, seed, mu, plant),
        "faults": parse_faults([fault] if isinstance(fault, str) else list(fault), config),
    }
    if out is not None:
        require_free_folder(Path(out))
    warnings = [f"warning: {text}" for text in recipe_warnings(settings, board_recipe)]
    for warning in warnings:
        on_note(warning)
    done = simulation.simulate(job, runtime, progress, linked)
    notes = [f"note: {text}" for text in done.notes]
    for note in notes:
        on_note(note)
    run = Run(done.run if out is None else save_run(done.run, Path(out)))
    run.notes, run.truth = warnings + notes, done.truth
    return run
