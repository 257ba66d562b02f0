"""Seeded runs with random boards, drives, recipes, faults and times."""

import os
import random

import pytest

from tests.support.scenarios import Played
from tests.support.virtual_rig import BOARDS, DRIVES, recipe, virtual_rig
from tribo_sim.faults import FAULTS, NEED_A_DRIVE

SOAK_RUNS = int(os.environ.get("TRIBO_SOAK_RUNS", 600))
SOAK_PARTS = 6
NAMES = [name for name, _ in FAULTS]
# The seeds that once found something were drawn from these.
FEWER = [name for name in NAMES if name not in ("no-friction", "runaway")]


def draw(seed, names):
    """The arguments of `virtual_rig`, a recipe, and its faults: none in one run of four."""
    dice = random.Random(seed)
    drive = dice.choice(DRIVES)
    rig = {
        "board": dice.choice(BOARDS),
        "drive": drive,
        "settings": {"motor_thermal_s": 20},
        "seed": seed,
        "ramp_ms": dice.choice([1_000, 3_000, 10_000]),
        "encoder_direction": dice.choice([1, -1]),
        "ticks_wrap_ms": dice.randint(1, 20_000),
    }
    names = [name for name in names if drive != "contactor" or name not in NEED_A_DRIVE]
    faults = [(dice.choice(names), dice.randint(0, 15_000))] if seed % 4 else []
    steps = []
    for _ in range(dice.randint(1, 3)):
        rpm = (
            204 if drive == "contactor" else dice.choice([20, 210, *dice.sample(range(20, 211), 4)])
        )
        load_n = dice.choice([20, 850, *dice.sample(range(20, 851), 4)])
        end = dice.choice(
            [("cycles", 1, 12), ("duration_ms", 500, 9_000), ("distance_mm", 100, 2_500)]
        )
        steps.append(
            {"load_mn": 1000 * load_n, "speed_mrpm": 1000 * rpm, end[0]: dice.randint(*end[1:])}
        )
    if faults and faults[0][0] == "runaway":  # it shows at the first stop after it
        steps = [{"load_mn": 1000 * load_n, "speed_mrpm": 1000 * rpm, "duration_ms": 16_000}]
    elif faults:  # the motor must be running when the fault comes, and until it shows
        steps.append({"speed_mrpm": steps[-1]["speed_mrpm"], "duration_ms": 150_000})
        steps = [step | {"load_mn": steps[0]["load_mn"]} for step in steps]
    else:
        steps[0]["weigh"] = dice.randint(0, 1)
    return rig, recipe(steps=steps), faults


def damage(run, fault):
    """A halt between a checkpoint and its records may take the last 10 s of rows, and no others."""
    unsaved_s = run.totals.duration_s - max(run.cycles["time_s"], default=0)
    excused = fault in ("hang", "power-cut") and unsaved_s <= 10
    last = f"Cycles {max(run.cycles['cycle'], default=0) + 1:.0f} to {run.totals.cycles} were run"
    return [text for text in run.warnings if not (excused and text.startswith(last))]


def objection(seed, names):
    rig, test, faults = draw(seed, names)
    played = Played(virtual_rig(**rig), test, faults)
    if not played.motor_is_off():
        return "the motor is on"
    expected = faults[0][0] if faults else "completed"
    if warnings := damage(played.run, expected):
        return f"the log is damaged: {warnings}"
    return None if played.names(expected) else f"{expected} ended as {played.end}"


def check(seeds, names=NAMES):
    objections = [f"seed {seed}: {text}" for seed in seeds if (text := objection(seed, names))]
    print(f"{len(seeds)} runs, {sum(bool(draw(seed, names)[2]) for seed in seeds)} with a fault")
    assert not objections, "\n".join(objections)


def test_a_few_random_runs():
    check(range(8))


def test_runs_at_awkward_instants():
    # An ESP32 marks the index early; a trip finds the crank already at rest.
    check([360, 393], FEWER)


def test_a_stuck_gauge_under_a_slow_motor_is_not_called_a_slipping_belt():
    check([50])


def test_drag_that_stalls_a_slow_motor_is_not_called_only_a_jam():
    check([345], FEWER)


@pytest.mark.soak
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("part", range(SOAK_PARTS))
def test_the_campaign(part):
    check(range(part * SOAK_RUNS // SOAK_PARTS, (part + 1) * SOAK_RUNS // SOAK_PARTS))
