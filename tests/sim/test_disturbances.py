"""Each key of a plant file against its own physics, with no firmware in between."""

import math

import numpy as np
import pytest

from tests.support.bare_plant import gauges_with, loaded, readings_n, turn
from tests.support.reference_rig import NN_PER_CODE
from tests.support.virtual_rig import bearing_hours
from tribo_host._virtual.inputs import plant_options
from tribo_sim.options import Options
from tribo_sim.plant.interference import Impulses
from tribo_sim.plant.linkage import CELLS

ONE_TIME_CONSTANT = 1 - math.exp(-1)


@pytest.fixture
def plant(tmp_path):
    """The simulator's options for a file with these keys."""

    def options(**keys):
        path = tmp_path / "plant.toml"
        path.write_text("".join(f"{key} = {value}\n" for key, value in keys.items()))
        return plant_options(path, 0)

    return options


def ideal(supply_hz=50, mu=0.18, **options):
    return loaded(supply_hz, mu_ppm=round(mu * 1e6), **options)


def wait(mechanism, seconds):
    for _ in range(seconds):
        mechanism.advance(1, 1_000_000)


def one_turn(mechanism):
    """Degrees and friction force, from an outer dead centre to the next."""
    turn(mechanism, 2)
    forces, angles, end = [], [], mechanism.turns + 1
    while mechanism.turns < end:
        more_forces, more_angles = mechanism.advance(1, 500)
        forces, angles = forces + more_forces, angles + more_angles
    return np.array(angles) % CELLS * 360 / CELLS, np.array(forces)


def after(gauges, seconds, load_n=0):
    for _ in range(seconds):
        friction_n, read_n = readings_n(gauges, [0.0] * 4, load_n, 250_000)
    return friction_n[-1], read_n[-1]


def test_an_ideal_contact_wears_by_archard_only_if_told_to(plant):
    assert turn(ideal(), 10).wear_nm == 0
    mechanism = ideal(**plant(wear_mm3_nm=1e-4))
    first, last = turn(mechanism, 2), turn(mechanism, 10)
    assert last.wear_nm - first.wear_nm == pytest.approx(1e-4 * 800 * 2 / 100 * 1e6, rel=0.002)


def test_load_scatters_from_cycle_to_cycle_and_does_not_wander_off(plant):
    mechanism = ideal(**plant(load_scatter_n=0.5))
    loads_n = np.array([turn(mechanism, 1).load_mn / 1e3 for _ in range(300)][2:])
    assert (loads_n.mean(), loads_n.std()) == pytest.approx((800, 0.5), abs=0.08)
    assert abs(np.corrcoef(loads_n[1:], loads_n[:-1])[0, 1]) < 0.2


def test_a_tilted_track_works_the_spring_and_pushes_the_holder(plant):
    mechanism = ideal(13, **plant(track_tilt_mm=0.5))
    places = []
    for _ in range(400):
        mechanism.advance(12, 500)
        places.append((1000 * mechanism.position_m, mechanism.spring.load_n))
    assert np.polyfit(*np.array(places).T, 1)[0] * 100 == pytest.approx(0.5 * 40)
    assert after(gauges_with(mechanism.track_slope), 1, 800)[0] == pytest.approx(800 * 0.5 / 100)


def test_nothing_loads_a_spring_that_has_been_released(plant):
    mechanism = ideal(**plant(track_tilt_mm=0.5, load_scatter_n=0.5, warming_k_per_w=1.5))
    turn(mechanism, 5)
    mechanism.spring.turn_to(0)
    turn(mechanism, 10)
    assert turn(mechanism, 1).load_mn == 0


def test_a_warm_spring_is_softer(plant):
    mechanism = ideal(0, **plant(spring_warming_k=10))
    wait(mechanism, 1200)
    false_wear_um = (800 - mechanism.spring.load_n) * 25
    assert false_wear_um == pytest.approx(7 * 10 * ONE_TIME_CONSTANT, rel=0.002)


def test_specimens_grow_with_friction_power_and_shrink_at_a_stop(plant):
    mechanism = ideal(**plant(warming_k_per_w=1.5))
    for _ in range(2500):
        mechanism.advance(24, 500)
    true = mechanism.truth.turns[-1]
    grown_um = 0.4 * 1.5 * true.energy_uj / true.period_us * (1 - math.exp(-30 / 300))
    assert (mechanism.spring.load_n - 800) * 25 == pytest.approx(grown_um, rel=0.02)
    assert true.wear_nm == 0
    mechanism.motor.supply_hz = mechanism.speed_rad_s = 0
    wait(mechanism, 300)
    assert (mechanism.spring.load_n - 800) * 25 == pytest.approx(grown_um / math.e, rel=0.02)


def test_the_springs_true_rate_scales_what_wear_does_to_the_load(plant):
    mechanism = ideal(**plant(wear_mm3_nm=1e-3, spring_rate_error_pct=-10))
    turn(mechanism, 10)
    assert 800 - mechanism.spring.load_n == pytest.approx(36_000 * mechanism.contact.wear_m)


def test_gain_zero_and_creep_each_follow_their_time_constant(plant):
    gained_n = after(gauges_with(**plant(gain_drift_ppm=700)), 1200, 800)[1] - 800
    with_offset_n = 800 - 52_000 * NN_PER_CODE / 1e9
    assert gained_n == pytest.approx(700e-6 * with_offset_n * ONE_TIME_CONSTANT, rel=0.002)
    drifted_n = after(gauges_with(**plant(zero_drift_n=-6)), 1200)
    assert drifted_n == pytest.approx([-6 * ONE_TIME_CONSTANT] * 2, rel=0.002)
    gauges = gauges_with(**plant(creep_pct=0.1))
    crept_n = after(gauges, 600, 800)[1] - 800
    assert crept_n == pytest.approx(0.8 * ONE_TIME_CONSTANT, rel=0.002)
    assert after(gauges, 600)[1] == pytest.approx(crept_n / math.e, rel=0.002)


@pytest.mark.parametrize(
    ("keys", "expected_n"),
    [({"span_error_pct": 1}, (101, 792)), ({"crosstalk_pct": -3}, (100 - 24, 800 - 3))],
)
def test_errors_of_scale(plant, keys, expected_n):
    friction_n, load_n = readings_n(gauges_with(**plant(**keys)), [100.0] * 400, 800)
    assert (friction_n[-1], load_n[-1]) == pytest.approx(expected_n, abs=0.001)


def test_friction_that_is_higher_one_way_keeps_its_mean(plant):
    mechanism = ideal(**plant(asymmetry_pct=30))
    degrees, forces_n = one_turn(mechanism)
    assert np.interp([90, 270], degrees[:-1], forces_n[:-1]) == pytest.approx([187.2, -100.8])
    assert mechanism.truth.turns[-1].mu_ppm == pytest.approx(180_000, rel=0.002)


def test_a_soft_beam_bends_until_static_friction_gives_way(plant):
    mechanism = ideal(6, **plant(stick_slip_pct=30))
    degrees, forces_n = one_turn(mechanism)
    assert 1.27 * 144 < np.abs(forces_n).max() <= 1.3 * 144
    # 144 N on 0.5 N/um is 0.288 mm, and near the outer dead centre x = (1 + r / l) r t^2 / 2.
    unbent_deg = math.degrees(math.sqrt(2 * 0.288 / 50 / 1.25))
    assert degrees[np.argmax(forces_n > 0)] == pytest.approx(unbent_deg, rel=0.2)
    assert mechanism.truth.turns[-1].mu_ppm == pytest.approx(180_000, rel=0.002)


@pytest.mark.parametrize(
    ("keys", "hz"), [({"holder_kg": 3}, 290.6), ({"holder_kg": 3, "stick_slip_pct": 1}, 65.0)]
)
def test_a_holder_rings_in_full_at_its_own_frequency(plant, keys, hz):
    newtons, _ = readings_n(gauges_with(**plant(**keys)), [100.0] * 8000, 0, 250)
    assert newtons.max() == pytest.approx(100 * (1 + math.exp(-0.02 * math.pi)), rel=0.02)
    assert np.argmax(np.abs(np.fft.rfft(newtons - 100))) / 2 == pytest.approx(hz, abs=1)
    assert newtons[-1] == pytest.approx(100, abs=0.001)


def test_the_slideway_loads_motor_and_bearings_but_not_the_gauge(plant):
    guided, as_if = turn(ideal(**plant(slideway_mu=0.1)), 4), turn(ideal(mu=0.28), 4)
    assert guided.mu_ppm == pytest.approx(180_000, rel=0.001)
    assert guided.period_us == pytest.approx(as_if.period_us, rel=1e-4)
    assert bearing_hours(guided) == pytest.approx(bearing_hours(as_if), rel=0.01)


@pytest.mark.parametrize("step_us", [500, 1000])
def test_hum_is_on_both_bridges_and_unbroken_between_blocks(plant, step_us):
    gauges = gauges_with(**plant(hum_n=2))
    read_n = np.hstack([readings_n(gauges, [0.0] * 7, 0, step_us) for _ in range(30)])
    mains_n = 2 * np.sin(math.tau * 50 * np.arange(210) * step_us / 1e6)
    assert read_n == pytest.approx(np.array([mains_n, mains_n]), abs=1e-6)


def test_spikes_and_stray_pulses_come_at_their_rates(plant):
    options = Options(**plant(spikes_per_s=2, spike_n=900, stray_index_per_h=3600))
    impulses, blocks, strays = Impulses(NN_PER_CODE, options), [], 0
    for _ in range(50_000):
        blocks.append([(0, 0)] * 10)
        impulses.add_spikes(blocks[-1], 1000)
        strays += impulses.stray_pulses(10_000)
    newtons = ((np.array(blocks).reshape(-1, 2) ^ 0x800000) - 0x800000) * NN_PER_CODE / 1e9
    assert set(newtons.round().flat) == {-900, 0, 900}
    for each_kind in (newtons > 0, newtons < 0):
        assert each_kind.sum(axis=0) == pytest.approx([250, 250], rel=0.2)
    assert strays == pytest.approx(500, rel=0.15)


def test_a_motor_that_is_off_its_settings_slips_and_coasts_more(plant):
    def slip_rpm(mechanism):
        return 750 - 60e6 / turn(mechanism, 4).period_us * 224 / 63 / 0.98

    def coasted_turns(mechanism):
        mechanism.speed_rad_s, mechanism.angle_cells, mechanism.position_m = 40.0, 0.0, 0.0
        for _ in range(500):
            mechanism.advance(12, 500)
        return mechanism.turns + mechanism.angle_cells / CELLS

    off = plant(motor_error_pct=30)
    assert slip_rpm(ideal(**off)) == pytest.approx(1.3 * slip_rpm(ideal()), rel=0.02)
    assert coasted_turns(ideal(0, **off)) == pytest.approx(1.3 * 0.08 * 800 / 28.8, abs=0.1)
