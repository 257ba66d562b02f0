"""The whole firmware on a rig that drifts, warms and rattles, against the plant's truth."""

import random

import numpy as np
import pytest

from tests.support.panel_hands import Hands
from tests.support.scenarios import Played
from tests.support.virtual_rig import BOARDS, DRIVES, bearing_hours, recipe, virtual_rig
from tribo.measure.cycle import SPOILED
from tribo_host._results import summarize
from tribo_host._results.log import read_log
from tribo_host._virtual.inputs import plant_options
from tribo_sim.board.pins import UP
from tribo_sim.faults import FAULTS

SPIKES = {"spikes_per_ks": 2_000, "spike_mn": 900_000}
ORDINARY = {"start", "step", "zero", "running-in-end"}


def many(*values):
    return [
        pytest.param(*each, marks=[pytest.mark.soak, pytest.mark.timeout(1800)]) for each in values
    ]


def depths_um(played):
    """As the board logged it, and the truth over the same cycles."""
    (_, first), (_, last) = played.pairs[0], played.pairs[-1]
    return played.run.board_summary["wear_nm"] / 1e3, (last.wear_nm - first.wear_nm) / 1e3


def wearing(um_a_cycle):
    """Archard's k for 800 N over 0.2 m on 100 mm2."""
    return round(um_a_cycle / 1e3 / (800 * 0.2 / 100) * 1e9)


RATES_UM = (0, 0.03, 0.15, 1, 12, 40)
DEPTH_CASES = many(*((um, mn, 5) for um in RATES_UM for mn in (0, 200, 500)))


@pytest.mark.parametrize(
    ("um", "scatter_mn", "seeds"), [(0.03, 500, 1), (40, 500, 1), *DEPTH_CASES]
)
def test_depth_is_within_10_um_or_a_tenth(um, scatter_mn, seeds):
    for seed in range(seeds):
        options = {"seed": seed, "load_scatter_mn": scatter_mn, "wear_nm3_per_nj": wearing(um)}
        played = Played(virtual_rig(BOARDS[seed % 2], **options), recipe(800, 206, 600))
        measured_um, true_um = depths_um(played)
        print(f"{measured_um:.1f} um for {true_um:.1f}")
        assert measured_um == pytest.approx(true_um, abs=10, rel=0.1)
        assert ("load-adjusted" in played.event_kinds()) == (true_um > 1_000)


def test_weighing_stops_add_nothing_to_what_warming_does():
    step = recipe(800, 206, 60)["steps"][0]
    errors_um = []
    for weigh in (0, 1):
        rig = virtual_rig(warming_mk_per_w=1_500)
        measured_um, true_um = depths_um(Played(rig, recipe(steps=[step | {"weigh": weigh}] * 5)))
        errors_um.append(measured_um - true_um)
    assert errors_um[0] < -10
    assert errors_um[1] == pytest.approx(errors_um[0], abs=2)


def harsh_run(seed):
    dice = random.Random(seed)
    drive = dice.choice(DRIVES)
    rpm = (
        204 if drive == "contactor" else dice.choice([20, 20, 210, *dice.sample(range(20, 211), 3)])
    )
    load_n = dice.choice([400, 850, dice.randint(400, 850)])
    rig = virtual_rig(BOARDS[seed % 2], drive, seed=seed, **plant_options("harsh", seed))
    return Played(rig, recipe(load_n, rpm, 8 if rpm < 40 else 25))


@pytest.mark.parametrize("seeds", [[28, 34, 153], *many([range(100)], [range(100, 200)])])
def test_a_harsh_rig_trips_nothing_and_gives_its_coefficient(seeds):
    errors = []
    for seed in seeds:
        played = harsh_run(seed)
        assert (played.end, set(played.event_kinds()) - ORDINARY) == (("completed", ""), set()), (
            seed
        )
        sound = [
            (cycle.mu_ppm, true.mu_ppm) for cycle, true in played.pairs if not cycle.flags & SPOILED
        ]
        measured, true = np.median(sound, axis=0)
        errors.append(abs(measured / true - 1))
        assert errors[-1] < 0.025, seed
    print(f"mu within {max(errors):.2%}")


@pytest.mark.parametrize("seeds", many([range(8)]))
@pytest.mark.parametrize("fault", [name for name, _ in FAULTS])
def test_on_a_harsh_rig_each_fault_is_still_named(fault, seeds):
    for seed in seeds:
        rpm, seconds = (20, 50, 150, 206)[seed // 2], 20 if fault == "runaway" else 150
        rig = virtual_rig(
            BOARDS[seed % 2],
            settings={"motor_thermal_s": 20},
            seed=seed,
            **plant_options("harsh", seed),
        )
        step = {"load_mn": 800_000, "speed_mrpm": 1000 * rpm, "duration_ms": 1000 * seconds}
        played = Played(rig, recipe(steps=[step]), [(fault, 10_000)])
        assert (played.names(fault), played.motor_is_off()) == (True, True), (seed, played.end)


@pytest.mark.parametrize(
    ("board", "rpm", "load_n"), [("pico", 50, 800), ("esp32", 206, 800), ("esp32", 100, 20)]
)
def test_spikes_trip_nothing_and_leave_the_peak(board, rpm, load_n):
    quiet, spiked = (
        Played(virtual_rig(board, **more), recipe(load_n, rpm, 25)) for more in ({}, SPIKES)
    )
    assert spiked.end == ("completed", "")
    assert spiked.run.cycles["mu_peak"].max() < 1.1 * quiet.run.cycles["mu_peak"].max()
    peaks = [summarize(played.run)["mu_peak"] for played in (quiet, spiked)]
    assert peaks[1] == pytest.approx(peaks[0], rel=0.015)


@pytest.mark.parametrize("board", BOARDS)
def test_a_heavy_holder_that_rings_past_the_limit_trips_nothing(board):
    played = Played(virtual_rig(board, mu_ppm=400_000, holder_g=3_000), recipe(800, 206, 20))
    assert played.end == ("completed", "")
    assert summarize(played.run)["mu_peak"] == pytest.approx(0.4, rel=0.05)


@pytest.mark.parametrize("error_ppm", [-300_000, 300_000])
def test_a_motor_30_per_cent_off_its_settings_starts_slowly_under_full_load(error_ppm):
    rig = virtual_rig(motor_error_ppm=error_ppm, slideway_mu_ppm=100_000)
    assert Played(rig, recipe(850, 20, 4)).end == ("completed", "")


@pytest.mark.parametrize(("board", "rpm"), [("pico", 50), ("esp32", 206)])
def test_bearing_life_with_a_known_slideway_and_one_sided_friction(board, rpm):
    known = {"slideway_mu_ppm": 100_000}
    played = Played(
        virtual_rig(board, settings=known, asymmetry_ppm=300_000, **known), recipe(800, rpm, 60)
    )
    left = [bearing["hours_left"] for bearing in summarize(played.run)["bearings"]]
    assert left == pytest.approx(bearing_hours(played.pairs[-1][1]), rel=0.05)


def test_friction_over_the_limit_one_way_only_trips():
    played = Played(virtual_rig(mu_ppm=515_000, asymmetry_ppm=-300_000), recipe(400, 100, 20))
    assert played.end[0] == "scuffing"
    assert "one way" in played.end[1]


@pytest.mark.parametrize("sign", [-1, 1])
def test_at_20_n_drift_and_crosstalk_are_not_taken_for_friction_one_way(sign):
    rig = virtual_rig(mu_ppm=570_000, crosstalk_ppm=30_000 * sign, friction_drift_mn=150_000 * sign)
    played = Played(rig, recipe(20, 206, 110))
    assert played.end == ("completed", "")
    assert 4.5 < abs(played.run.cycles["offset_n"][-1]) < 5.6


@pytest.mark.parametrize("fault", ["scuffing", "belt-slip"])
def test_a_fault_stays_out_of_the_bearing_life_at_the_last_steady_duty(fault):
    played = Played(virtual_rig(mu_ppm=180_000), recipe(400, 150, 200), [(fault, 10_100)])
    sound = bearing_hours(played.pairs[15][1])
    assert played.run.board_summary["bearing_hours"] == pytest.approx(sound, rel=0.02)


def test_both_zeros_are_confirmed_at_the_buttons_and_drift_beyond_the_band_bars_the_next_test():
    rig = virtual_rig(load_drift_mn=600_000)
    hands = Hands(rig)
    rig.app.controller.arm(recipe(400, 200, 50))
    hands.wait_for("Spring free? Press UP")
    assert "Zeroing" in hands.press(UP)
    assert "free" not in hands.wait_for("Tighten the spring")
    hands.load_and_start(400)
    hands.wait_for("Release the spring")
    rig.turn_spring(0)
    hands.wait_for("UP spring is free")
    hands.press(UP)
    hands.wait_for("Ended: completed")
    rig.run_for(3_000)
    run = read_log(bytes(rig.flash.contents["/runs/000001.log"]))
    (end,) = (event.data for event in run.events_of("zero"))
    drift_n = (end["load_code"] - run.header["zeros"]["load_code"]) * 0.444e-3
    assert drift_n == pytest.approx(0.5 * end["zero_age_ms"] / 1000, rel=0.05)
    assert (run.header["zeros"]["confirmed"], end["confirmed"], drift_n > 5) == (1, 1, True)
    rig.app.controller.arm(recipe())
    rig.run_for(3_000)
    assert "Slacken the spring" in hands.wait_for("Zeroing")


def test_the_scripted_operator_sets_the_spring_by_a_gauge_that_is_far_out():
    played = Played(virtual_rig(load_span_ppm=-80_000), recipe(400, 200, 5))
    assert played.pairs[-1][1].load_mn == pytest.approx(400_000 / 0.92, rel=0.015)
