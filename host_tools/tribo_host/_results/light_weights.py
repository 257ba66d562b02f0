"""Gauges that a test took far beyond the weights that they were calibrated with."""

from dataclasses import dataclass

from tribo.control.calibrate import REACH
from tribo_host._results.as_run import means_by_step
from tribo_host._results.model import Run


@dataclass(frozen=True)
class LightWeights:
    gauge: str
    heaviest_n: float
    force_n: float  # the mean of the step that has the greatest


def light_weights(run: Run) -> list[LightWeights]:
    """Release 1.0.0 did not record the weights."""
    found = []
    for gauge in ("friction", "load"):
        heaviest_n = run.calibration(gauge).get("heaviest_mn", 0) / 1e3
        if heaviest_n <= 0:
            continue
        forces_n = run.cycles["load_n"] * (run.cycles["mu"] if gauge == "friction" else 1)
        force_n = float(means_by_step(run.cycles, forces_n)[1].max(initial=0))
        if force_n > REACH * heaviest_n:
            found.append(LightWeights(gauge, heaviest_n, force_n))
    return found
