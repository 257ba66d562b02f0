"""The most that the crank can have coasted when nothing counted it.

The flywheel's energy goes as the speed squared, and each turn takes the friction's energy out of
it. The log lacks the inertia, but the coasts that the board did count bound it.
"""

import math
from typing import NamedTuple

import numpy as np

from tribo.control.states import ORDERLY_ENDS
from tribo_host._results.model import Run
from tribo_host._results.uncertainty.budget import Basis

HOMING_TURNS = 2  # to the index, and on to the dead centre
_LONGEST_COAST_S = 180  # that the firmware tells from a runaway
_ASSUMED_FLYWHEEL_S = 0.1  # its energy at the motor's rated speed, over the motor's power


class Motion(NamedTuple):
    rpm: float
    energy_j: float  # of friction, in each turn


def most_coast_turns(run: Run, motion: Motion) -> tuple[float, Basis]:
    assumed = _assumed_turns(run, motion)
    stops = _counted_stops(run)
    if not (stops and motion.rpm and run.stroke_mm and run.totals.unmeasured_m):
        return assumed, "assumed"
    counted_turns = run.totals.unmeasured_m * 500 / run.stroke_mm
    shares = sum(_least_share(stop, motion) for stop in stops)
    measured = counted_turns / shares if shares else math.inf
    # After slow stops most of the count is homing, and it says little of a fast coast.
    says_little = measured > assumed + HOMING_TURNS
    expected_turns = sum(_assumed_turns(run, stop) + HOMING_TURNS + 1 for stop in stops)
    if says_little and counted_turns <= expected_turns:
        return assumed, "assumed"
    return min(measured, _longest_turns(motion)), "measured"


def _least_share(stop: Motion, motion: Motion) -> float:
    """Of the coast from `stop` in that from `motion`, whatever the drag that no gauge feels."""
    lighter = min(motion.energy_j / stop.energy_j, 1) if stop.energy_j else 1
    return (stop.rpm / motion.rpm) ** 2 * lighter


def _longest_turns(motion: Motion) -> float:
    return motion.rpm / 60 * _LONGEST_COAST_S / 2


def _assumed_turns(run: Run, motion: Motion) -> float:
    rig = run.rig
    try:
        rated_rpm = rig["motor_synchronous_rpm"] * rig["motor_pulley_um"] / rig["crank_pulley_um"]
        stored_j = _ASSUMED_FLYWHEEL_S * rig["motor_w"] * (motion.rpm / rated_rpm) ** 2
        return min(stored_j / motion.energy_j, _longest_turns(motion))
    except (KeyError, ZeroDivisionError):  # the log has lost its header
        return _longest_turns(motion)


def _counted_stops(run: Run) -> list[Motion]:
    """Before each standstill whose coast is sure to be in `unmeasured_m`."""
    cycles: list[int] = []
    started: float = math.inf
    for event in run.events:
        if event.kind in ("start", "resume"):
            cycles += [event.cycle] * (event.cycle > started)
            started = event.cycle
        elif event.kind == "power-cut":
            started = math.inf
    if run.stop_reason in ORDERLY_ENDS and run.totals.cycles > started:
        cycles.append(run.totals.cycles)
    rows = run.cycles
    ends = np.isin(rows["cycle"], cycles) & np.isfinite(rows["rpm"] + rows["energy_j"])
    return list(map(Motion, rows["rpm"][ends].tolist(), rows["energy_j"][ends].tolist()))
