"""A rig with two HX711s, against the plant's truth: its figures, its faults and its limits."""

import numpy as np
import pytest

from tests.support.scenarios import Played
from tests.support.virtual_rig import BOARDS, bearing_hours, fitted_rig, recipe
from tribo_host._report.cautions import cautions
from tribo_host._results import summarize
from tribo_host._virtual.inputs import plant_options
from tribo_sim.faults import FAULTS

CONTACTOR_RPM = 206
LOOK_AT_THE_CONVERTER = (
    "scuffing",
    "load-loss",
    "load-high",
    "gauge-open",
    "adc-dead",
    "adc-reset",
)


def ideal(board, rpm, rates_sps, sinc4=0, drive="delta-ms300"):
    friction, load = (round(1000 * rate) for rate in rates_sps)
    chips = {"friction_msps": friction, "load_msps": load, "hx711_sinc4": sinc4}
    rig = fitted_rig("hx711", board, drive, mu_ppm=180_000, seed=rpm, **chips)
    return Played(rig, recipe(800, rpm, 3 + rpm // 8))


def errors_of(played):
    """Of the medians, in per cent."""
    ratios = [
        (c.mu_ppm / t.mu_ppm, c.energy_uj / t.energy_uj, bearing_hours(c)[0] / bearing_hours(t)[0])
        for c, t in played.steady_pairs()
    ]
    return 100 * (np.median(ratios, axis=0) - 1)


def check_slow(board, rpm, rates_sps, sinc4):
    played = ideal(board, rpm, rates_sps, sinc4)
    mu, energy, life = errors_of(played)
    assert (played.end[0], cautions(played.run)) == ("completed", [])
    assert abs(mu) < 1
    assert abs(energy) < 2
    # Known and reported: the slowest chip with the broadest filter is just over, at 100 rpm.
    assert abs(life) < (15.4 if (rpm, rates_sps[0], sinc4) == (100, 75, 0) else 15)
    return mu, energy, life


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize(
    ("rpm", "rates_sps", "sinc4"), [(20, (95, 75), 0), (100, (76.5, 95), 0), (100, (75, 80), 1)]
)
def test_up_to_100_rpm_it_gives_the_true_figures(board, rpm, rates_sps, sinc4):
    check_slow(board, rpm, rates_sps, sinc4)


@pytest.mark.soak
@pytest.mark.parametrize("board", BOARDS)
def test_so_it_does_at_every_speed_and_rate(board):
    errors = [
        check_slow(board, rpm, (friction_sps, load_sps), sinc4)
        for rpm in (20, 35, 50, 75, 100)
        for friction_sps in (75, 76.5, 80, 87, 95)
        for load_sps, sinc4 in ((75, 0), (95, 0), (85, 1))
    ]
    print(f"{len(errors)} runs; worst mu, energy and life, %:", np.abs(errors).max(axis=0))


@pytest.mark.parametrize(
    ("board", "rates_sps", "sinc4"),
    [("pico", (75, 95), 0), ("esp32", (75, 75), 0), ("pico", (95, 75), 1)],
)
def test_on_a_contactor_mu_holds_and_the_energys_uncertainty_covers_its_loss(
    board, rates_sps, sinc4
):
    played = ideal(board, CONTACTOR_RPM, rates_sps, sinc4, "contactor")
    summary = summarize(played.run)
    assert summary["mu"] == pytest.approx(0.18, rel=0.02)
    assert 0.2 < 28.8 - summary["energy_j"] < summary["energy_j_uncertainty"] < 2.5
    assert summary["mu_uncertainty"] < 0.001
    (caution,) = cautions(played.run)
    assert "energy and power may read 6 % low" in caution


def check_fault(board, fault, rpm=100, at_ms=4_000, **options):
    rig = fitted_rig("hx711", board, settings={"motor_thermal_s": 10}, **options)
    cycles = 4 + rpm * at_ms // 60_000 if fault == "runaway" else 1000
    played = Played(rig, recipe(800, rpm, cycles), [(fault, at_ms)], timeout_s=120)
    assert played.names(fault), played.end
    assert played.motor_is_off()
    return played


@pytest.mark.parametrize(
    ("board", "fault"),
    [("pico", name) for name, _ in FAULTS] + [("esp32", name) for name in LOOK_AT_THE_CONVERTER],
)
def test_each_fault_ends_the_run_under_its_name(board, fault):
    played = check_fault(board, fault)
    most_ms = {"load-high": 130, "gauge-open": 130, "adc-reset": 100, "adc-dead": 220, "estop": 20}
    if fault in most_ms:
        assert played.reaction()[0] <= 1000 * most_ms[fault]
    if fault == "load-high":
        assert played.run.capture.load_n.max() == pytest.approx(1045, abs=5)


@pytest.mark.soak
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("board", BOARDS)
def test_so_it_does_on_harsh_rigs_at_any_speed(board):
    for seed, rpm in enumerate((20, 60, 206)):
        for fault, _ in FAULTS:
            check_fault(board, fault, rpm, 10_000, seed=seed, **plant_options("harsh", seed))


def check_disturbed(board, plant, seed, rpm):
    rig = fitted_rig("hx711", board, seed=seed, **plant_options(plant, seed))
    played = Played(rig, recipe(800, rpm, 5 + rpm // 4))
    assert played.end == ("completed", "")
    assert not {"dead-centre-off", "scuffing-onset", "speed-off"} & set(played.event_kinds())
    return played


@pytest.mark.parametrize(("board", "seed", "rpm"), [("pico", 2, 206), ("esp32", 5, 60)])
def test_a_harsh_rig_does_not_trip(board, seed, rpm):
    assert abs(errors_of(check_disturbed(board, "harsh", seed, rpm))[0]) < 2.5


@pytest.mark.soak
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("plant", ["typical", "harsh"])
def test_nor_do_many_and_on_typical_ones_the_energy_is_covered(plant):
    covered, mu_errors = [], []
    for seed in range(40):
        played = check_disturbed(BOARDS[seed % 2], plant, seed, (20, 50, 100, 150, 206)[seed % 5])
        mu_errors.append(abs(errors_of(played)[0]))
        summary = summarize(played.run)
        true_j = np.median([turn.energy_uj / 1e6 for _, turn in played.pairs])
        covered.append(abs(summary["energy_j"] - true_j) <= summary["energy_j_uncertainty"])
    print(f"{plant}: the energy's uncertainty covers {sum(covered)} of {len(covered)}")
    print("the worst errors of mu, %:", np.round(sorted(mu_errors)[-4:], 1))
    assert plant == "harsh" or sum(covered) >= 36
    # Known and reported: stick-slip on a heavy holder, at full speed.
    assert sum(error >= 2.5 for error in mu_errors) <= (2 if plant == "harsh" else 0)


@pytest.mark.parametrize("board", BOARDS)
def test_a_missed_clock_pulse_costs_some_samples_and_not_the_test(board):
    rig = fitted_rig("hx711", board, mu_ppm=180_000)
    for at_s, chip in zip((7, 9, 11, 13), rig.machine.converter.chips * 2, strict=True):
        rig.clock.at(at_s * 10**6, lambda chip=chip: setattr(chip, "pulses_to_miss", 1))
    played = Played(rig, recipe(800, 50, 10))
    assert played.end[0] == "completed"
    assert played.run.cycles["mu"] == pytest.approx(0.18, rel=0.01)
    assert played.run.cycles["mu_peak"].max() < 0.19


@pytest.mark.parametrize("board", BOARDS)
def test_a_line_that_sticks_low_ends_the_test_and_is_named(board):
    rig = fitted_rig("hx711", board)
    chip = rig.machine.converter.chips[1]
    rig.clock.at(10**7, lambda: setattr(chip, "stuck_low", True))
    assert Played(rig, recipe(800, 50, 100)).end[0] == "adc-dead"
    rig.run_for(3000)
    assert rig.app.converter_error.startswith("the load HX711 holds DOUT low")
    chip.stuck_low = False
    rig.run_for(3000)
    assert (rig.app.converter_error, rig.app.controller.status()["gauge_fault"]) == ("", "")
