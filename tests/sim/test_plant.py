"""The plant against closed-form physics, with no firmware in between."""

import math

import numpy as np
import pytest

from tests.support.bare_plant import gauges_with, loaded, readings_n, turn
from tests.support.reference_rig import SETTINGS
from tests.support.virtual_rig import KNOWN_ANSWERS, bearing_hours
from tribo_sim.options import Options
from tribo_sim.plant.encoder import Encoder
from tribo_sim.plant.linkage import CELLS
from tribo_sim.plant.mechanism import Mechanism


@pytest.mark.parametrize(("mu", "rpm", "energy_j", "power_w", "hours"), KNOWN_ANSWERS)
def test_truth_gives_the_known_answers(mu, rpm, energy_j, power_w, hours):
    mechanism = loaded(0, mu_ppm=round(mu * 1e6), inertia_g_cm2=10**13)  # so the speed is even
    mechanism.speed_rad_s = rpm * math.tau / 60
    true = turn(mechanism, 2)
    assert true.mu_ppm == pytest.approx(mu * 1e6, rel=1e-4)
    assert true.load_mn == pytest.approx(800_000, rel=1e-4)
    assert true.energy_uj / 1e6 == pytest.approx(energy_j, rel=0.002)
    assert true.energy_uj / true.period_us == pytest.approx(power_w, rel=0.002)
    assert bearing_hours(true) == pytest.approx(hours, rel=0.01)


@pytest.mark.parametrize(
    ("mu", "supply_hz", "least", "most"),
    [(0.18, 50, 0.03, 0.045), (0.18, 12.9, 0.07, 0.09), (0.5, 14.4, 0.16, 0.19)],
)
def test_a_healthy_rig_slips_4_percent_at_full_speed_and_8_to_18_at_50_rpm(
    mu, supply_hz, least, most
):
    true = turn(loaded(supply_hz, mu_ppm=round(mu * 1e6)), 3)
    assert least < 1 - 60e6 / true.period_us * 224 / 63 / (supply_hz * 15) < most


def test_rated_torque_takes_rated_slip_and_rated_current():
    mechanism = loaded(50, load_n=0)
    mechanism.brake_nm = 550 * 0.856 / (690 * 0.98 * 63 / 224 * math.tau / 60)
    true = turn(mechanism, 5)
    assert 60e6 / true.period_us * 224 / 63 / 0.98 == pytest.approx(690, abs=1)
    assert mechanism.motor.current_ma() == pytest.approx(2000, rel=0.03)


def test_coasting_turns_the_flywheels_energy_into_friction_work():
    mechanism = loaded(0, mu_ppm=180_000)
    mechanism.speed_rad_s = 40.0
    mechanism.angle_cells = mechanism.position_m = 0.0
    for _ in range(500):
        mechanism.advance(12, 500)
    assert mechanism.speed_rad_s == 0
    turns = mechanism.turns + mechanism.angle_cells / CELLS
    assert turns == pytest.approx(0.08 * 40**2 / 2 / 28.8, abs=0.1)


def test_friction_runs_in_and_wear_follows_archard():
    mechanism = loaded(50)
    fresh, run_in, later = turn(mechanism, 2), turn(mechanism, 90), turn(mechanism, 20)
    assert fresh.mu_ppm > 1.25 * later.mu_ppm
    assert later.mu_ppm == pytest.approx(180_000, rel=0.02)
    depth_mm = 2e-5 * 800 * 20 * 0.2 / 100
    assert (later.wear_nm - run_in.wear_nm) / 1e6 == pytest.approx(depth_mm, rel=0.02)
    assert 800 - mechanism.spring.load_n == pytest.approx(40 * later.wear_nm / 1e6, rel=0.01)


def test_friction_peaks_after_each_reversal():
    mechanism = loaded(13)
    turn(mechanism, 1)
    forces, angles = mechanism.advance(2400, 500)
    degrees = np.array(angles) % CELLS * 360 / CELLS
    for start in (0, 180):
        after, middle, before = np.abs(
            np.interp(start + np.array([4, 90, 176]), degrees[:2300], forces[:2300])
        )
        assert after > 1.1 * before > 1.1 * middle


def test_the_beam_rings_after_a_step_and_settles():
    newtons, _ = readings_n(gauges_with(), [100.0] * 400, 0)
    assert 105 < newtons.max() < 115
    assert newtons[-1] == pytest.approx(100, abs=1e-3)
    assert np.argmax(np.abs(np.fft.rfft(newtons - 100))) * 5 == pytest.approx(180, abs=5)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_encoder_gives_one_index_in_4000_counts(direction):
    encoder = Encoder(4000, Options(encoder_direction=direction))
    at_index = []
    for block in range(0, 3 * 8000, 7):
        counts, index_at = encoder.follow([(block + k) * CELLS / 8000 for k in range(7)])
        if index_at >= 0:
            at_index.append(counts[index_at])
            assert (block + index_at) // 2 % 4000 == pytest.approx(encoder.index_counts, abs=1)
    assert np.diff(at_index) == pytest.approx([4000 * direction] * 2, abs=1)


def test_seeds_start_at_different_angles_with_the_index_off_the_dead_centres():
    angles = {Mechanism(SETTINGS, Options(seed=seed)).angle_cells for seed in range(6)}
    assert len(angles) == 6
    for seed in range(100):
        assert 300 < Encoder(4000, Options(seed=seed)).index_counts % 2000 < 1700
