"""The parts of control that are pure arithmetic."""

import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.reference_rig import CALIBRATION, SETTINGS
from tribo.calibration import check_calibration
from tribo.control import motor
from tribo.control.plan import planned
from tribo.control.recipe import check_recipe
from tribo.control.thermal import Thermal
from tribo.control.trends import RunningIn, ScuffingOnset, dead_centre_error_mdeg
from tribo.errors import Refused
from tribo.settings import RANGES, check_settings

STEP = {"load_mn": 800_000, "speed_mrpm": 50_000, "cycles": 500}
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=3,
)


def test_the_belt_gives_206_7_rpm_at_50_hz():
    assert motor.crank_mrpm(SETTINGS, 5_000, 0) == pytest.approx(206_719, abs=1)
    assert motor.crank_mrpm(SETTINGS, 5_000, 10**6) == pytest.approx(206_719 * 690 / 750, abs=1)


def test_motor_load_and_torque():
    assert motor.motor_load_ppm(SETTINGS, 550_900_000, 5_500) == pytest.approx(643 / 550e-6, 1e-3)
    assert motor.motor_load_ppm(SETTINGS, 24 * 10**6, 1_250) == pytest.approx(
        28.03 / 137.5e-6, 1e-3
    )
    shaft_nm = 28.8 / (2 * math.pi) / 3.628 / 0.856
    rated_nm = 550 / (690 * math.pi / 30)
    assert motor.torque_ppm(SETTINGS, 28_800_000) == pytest.approx(shaft_nm / rated_nm * 1e6, 1e-3)


@pytest.mark.parametrize(("current_ma", "load_ppm"), [(3_000, 0), (-1, 1_500_000)])
def test_the_thermal_model_trips_when_the_exponential_says(current_ma, load_ppm):
    thermal, ticks = Thermal(SETTINGS), 0
    while not thermal.overloaded():
        thermal.add(50, current_ma, load_ppm)
        ticks += 1
    assert ticks * 0.05 == pytest.approx(60 * math.log(2.25 / 1.25), rel=0.01)
    assert thermal.too_hot_to_start()
    for _ in range(200):
        thermal.add(50, 0, 0)
    assert not thermal.too_hot_to_start()


def test_a_motor_just_under_its_rating_never_trips():
    thermal = Thermal(SETTINGS)
    for _ in range(20_000):
        thermal.add(50, 1_990, 990_000)
    assert not thermal.overloaded()


@pytest.mark.parametrize("decay_cycles", [20, 200, 2000])
def test_running_in_ends_after_the_decay_and_is_no_scuffing(decay_cycles):
    running_in, onset = RunningIn(12 * decay_cycles), ScuffingOnset()
    noise, ends = random.Random(1), []
    for cycle in range(12 * decay_cycles):
        mu_ppm = round(180_000 + 100_000 * math.exp(-cycle / decay_cycles) + noise.gauss(0, 1000))
        assert not onset.add(mu_ppm)
        if running_in.add(mu_ppm):
            ends.append(cycle)
    assert len(ends) == 1
    assert 2 * decay_cycles < ends[0] < 8 * decay_cycles


def test_scuffing_onset_needs_two_high_cycles():
    onset = ScuffingOnset()
    history = [180_000] * 40 + [400_000] + [180_000] * 9 + [300_000] * 5
    assert [cycle for cycle, mu_ppm in enumerate(history) if onset.add(mu_ppm)] == [51]


def test_a_contactor_names_its_one_speed():
    with pytest.raises(Refused, match=r"step 1: the contactor gives only 203\.4 rpm"):
        check_recipe({"name": "", "steps": [STEP]}, SETTINGS, True)


def test_the_plan():
    timed = {"load_mn": 800_000, "speed_mrpm": 100_000, "duration_ms": 60_000}
    assert planned({"repeat": 2, "steps": [STEP, timed]}, SETTINGS) == (1200, 1320)


@given(st.sampled_from([*STEP, "weigh", "rpm"]), anything)
def test_a_step_is_refused_or_sound(key, value):
    try:
        check_recipe({"name": "", "steps": [STEP | {key: value}]}, SETTINGS, False)
    except Refused:
        return
    least, greatest = {"load_mn": (20e3, 850e3), "speed_mrpm": (20e3, 210e3), "weigh": (0, 1)}.get(
        key, (1, math.inf)
    )
    assert key != "rpm"
    assert type(value) is int
    assert least <= value <= greatest


@pytest.mark.parametrize(("key", "least", "greatest"), RANGES)
def test_every_setting_is_checked(key, least, greatest):
    for value in (least - 1, greatest + 1, None, float(least), str(least)):
        with pytest.raises(Refused, match=key):
            check_settings(SETTINGS | {key: value})


def test_a_calibration_that_would_clip_before_the_limit_is_refused():
    check_calibration(CALIBRATION, SETTINGS)
    with pytest.raises(Refused, match="clip"):
        check_calibration({"load": {"zero_code": 7_000_000, "nn_per_code": 447_035}}, SETTINGS)


@pytest.mark.parametrize(("scatter", "onsets"), [(0.02, [101]), (0.3, [])])
def test_a_lubricated_pair_that_scuffs_is_told_from_one_that_scatters(scatter, onsets):
    onset, noise = ScuffingOnset(), random.Random(1)
    history = [round(10_000 * noise.gauss(1, scatter)) for _ in range(100 if onsets else 3000)]
    history += [30_000] * 5 * len(onsets)
    assert [cycle for cycle, mu_ppm in enumerate(history) if onset.add(mu_ppm)] == onsets


def loop_mn(late_deg, bending_deg):
    """A beam that bends over this angle unloads with its square, as the slider moves."""
    since_deg = (np.arange(0, 360, 0.125) + 0.0625 - late_deg) % 360
    force = np.minimum(2 * (since_deg % 180 / bending_deg) ** 2 - 1, 1)
    force *= np.where(since_deg < 180, 100_000, -100_000)
    return [round(mean) for mean in force.reshape(64, -1).mean(axis=1)]


@pytest.mark.parametrize("bending_deg", np.arange(1, 35, 1.5))
def test_a_soft_beam_is_not_taken_for_a_late_dead_centre(bending_deg):
    assert dead_centre_error_mdeg(loop_mn(0, bending_deg), 100_000, 0) == 0
    assert dead_centre_error_mdeg(loop_mn(20, bending_deg), 100_000, 0) > 10_000


@pytest.mark.parametrize("late_deg", [-30, -3, 8.4, 30])
def test_a_sharp_reversal_gives_the_error_of_the_dead_centre(late_deg):
    error_mdeg = dead_centre_error_mdeg(loop_mn(late_deg, 0.01), 100_000, 0)
    assert error_mdeg == pytest.approx(1000 * late_deg, abs=130)
