"""Friction that is higher one way, where nothing else could have moved the gauge's mean so far."""

from dataclasses import dataclass

import numpy as np

from tribo.settings import DEFAULTS
from tribo_host._results.as_run import measured_by_step
from tribo_host._results.drift import zero_drift
from tribo_host._results.model import Run


@dataclass(frozen=True)
class OneSided:
    step: int  # where it stands out most
    offset_n: float  # the mean friction from the run's zero: half the difference between the ways
    explained_n: float  # the most that crosstalk, tilt and drift could cause


def one_sided_friction(run: Run) -> OneSided | None:
    """A trace has none: its gauge's zero is not known."""
    steps, offsets_n = measured_by_step(run, "offset_n")
    if run.source == "trace" or not (len(steps) and run.rig and run.stroke_mm):
        return None
    settings, limits, drift = DEFAULTS | run.rig, run.error_limits, zero_drift(run)
    per_load = settings["crosstalk_ppm"] / 1e6 + limits.track_tilt_mm / run.stroke_mm
    # A force within the band may have been on the gauge when it was zeroed.
    zero_n = settings["zero_band_mn"] / 1e3
    zero_n += max(abs(drift.friction_n) if drift else 0, limits.zero_drift_n)
    loaded_steps, loads_n = measured_by_step(run, "load_n")
    if not len(loaded_steps):
        return None
    explained_n = per_load * np.abs(np.interp(steps, loaded_steps, loads_n)) + zero_n
    worst = int(np.argmax(np.abs(offsets_n) - explained_n))
    found = OneSided(int(steps[worst]), float(offsets_n[worst]), float(explained_n[worst]))
    return found if abs(found.offset_n) > found.explained_n else None
