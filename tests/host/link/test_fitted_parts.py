"""The host's commands on rigs with HX711s or slow inputs, over a pty."""

import json

import numpy as np
import pytest

import tribo_host
from tests.support.doctor import examine
from tests.support.virtual_rig import BOARDS, fitted_rig
from tribo_sim.pty_console import served


@pytest.mark.parametrize("board", BOARDS)
def test_the_doctor_gives_each_hx711s_rate(cli, board):
    checks, failed = examine(
        cli, fitted_rig("hx711", board, friction_msps=93_000, load_msps=70_000)
    )
    assert failed == {}
    rates = [
        (checks[f"{part} HX711"]["found"], checks[f"{part} HX711"]["verdict"])
        for part in ("friction", "load")
    ]
    assert rates == [("93 SPS", "ok"), ("70 SPS", "warning")]
    assert float(checks["load noise"]["found"].split()[0]) == pytest.approx(0.09, abs=0.03)


@pytest.mark.parametrize(
    ("board", "rates", "who"),
    [
        ("pico", {"load_msps": 9_400}, "the load HX711"),
        ("esp32", {"friction_msps": 11_700}, "the friction HX711"),
        ("pico", {"friction_msps": 10_000, "load_msps": 10_000}, "each HX711"),
    ],
)
def test_the_doctor_names_a_module_that_was_left_at_10_sps(cli, board, rates, who):
    rig = fitted_rig("hx711", board, **rates)
    checks, failed = examine(cli, rig)
    assert checks["converter"]["found"] == f"{who} runs at 10 SPS"
    assert (list(failed), "RATE pin" in failed["converter"]) == (["converter"], True)
    assert rig.app.controller.status()["gauge_fault"] == "adc-dead"


def test_the_doctor_names_a_failed_sensor_and_a_12_bit_converter(cli):
    rig = fitted_rig("instrumented", inputs_bits=12)
    rig.faults.inject("probe-open")
    checks, failed = examine(cli, rig)
    assert (list(failed), "AIN2" in failed["displacement"]) == (["displacement"], True)
    assert "ADS1015" in checks["ADS1115"]["advice"]


def test_the_doctor_passes_sound_sensors_and_names_a_missing_ads1115(cli):
    rig = fitted_rig("instrumented")
    checks, failed = examine(cli, rig)
    assert (failed, checks["ADS1115"]["verdict"]) == ({}, "ok")
    rig.faults.inject("inputs-silent")
    assert "ADDR" in examine(cli, rig)[1]["ADS1115"]


def test_status_shows_the_readings_and_a_failure(cli):
    rig = fitted_rig("instrumented")
    rig.faults.inject("contact-open")
    rig.run_for(1000)
    with served(rig, 20) as port:
        document = json.loads(cli("status", "--port", port, "--json").out)
        printed = cli("status", "--port", port).out
    assert (document["spring_c"], document["contact_mv"]) == (pytest.approx(22, abs=1.5), None)
    assert ("°C" in printed, "the sensor has failed" in printed) == (True, True)


def test_a_program_arms_a_stop_that_only_the_board_knows_it_can_and_follows_the_columns(toml):
    test = 'name = "hot"\n[[step]]\nload_n = 400\nrpm = 150\ncycles = 20\n[stop]\nspecimen_c = 90'
    with (
        tribo_host.virtual_rig(speed=20, rig="instrumented") as port,
        tribo_host.connect(port) as rig,
    ):
        assert rig.arm(toml(test))["warnings"] == []
        followed = [cycle["displacement_um"] for cycle in rig.follow()]
        (run,) = rig.collect("runs")
    assert np.isfinite(followed).sum() == 20
    assert tribo_host.open_run(run.path).cycles["displacement_um"].tolist() == followed
