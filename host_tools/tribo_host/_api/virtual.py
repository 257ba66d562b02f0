"""A simulated rig on a port, for a program."""

from collections.abc import Iterator
from contextlib import contextmanager

from tribo_host._api.runs import Place
from tribo_host._config import load_rig
from tribo_host._errors import file_errors
from tribo_host._virtual.served.launch import build_workshop, running
from tribo_sim.operator import Attendant


@contextmanager
def virtual_rig(
    *,
    speed: float = 1.0,
    board: str = "pico",
    mu: float | None = None,
    seed: int = 0,
    rig: Place | None = None,
    plant: Place = "mild",
) -> Iterator[str]:
    """A simulated rig for the length of a `with` block; gives its port, for `connect` or `--port`.

    Its operator loads and starts whatever is armed, and weighs where the recipe asks. A fault
    stays on its panel. `speed` is rig time over real time; the rest is as for `simulate`.
    """
    with file_errors():
        workshop = build_workshop(load_rig(rig), board, speed, seed, mu, plant=plant)
    workshop.attendant = Attendant(workshop.rig)
    with running(workshop) as (engine, _):
        yield engine.console.port
