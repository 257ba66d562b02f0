"""The `restore` command takes all that it is given, or nothing."""

import pytest

from tests.firmware.link.test_server import Host, running
from tests.support.virtual_rig import recipe, virtual_rig

ODOMETER = {"cycles": 3 * 10**9, "damage": [2 * 10**18, 5], "fitted_at_cycles": [0, 10**9]}
ENCODER = {"direction": -1, "index_counts": 17, "date": 1_700_000_000}
LOAD = {"zero_code": 12, "nn_per_code": 450_000}


def test_what_is_restored_outlasts_a_power_cut_and_keeps_its_date():
    host = Host(virtual_rig())
    host.call("hello", date=1_800_000_000)
    replaced = host.call("health")["stored_calibration"]["encoder"]
    assert host.call("restore", calibration={"encoder": ENCODER}, odometer=ODOMETER) == {}
    assert "tribo.link.service" not in host.rig.firmware.modules
    host.rig.reboot()
    health = host.call("health")
    assert host.call("status")["odometer"] == ODOMETER
    assert health["calibration"]["encoder"] == ENCODER
    assert health["calibration_before"] == {"encoder": replaced}


@pytest.fixture(scope="module")
def idle():
    return Host(virtual_rig())


@pytest.mark.parametrize(
    "wrong",
    [
        {"odometer": []},
        {"odometer": None},
        {"odometer": {"cycles": 1, "damage": [0, 0]}},
        {"odometer": ODOMETER | {"more": 1}},
        {"odometer": ODOMETER | {"cycles": -1}},
        {"odometer": ODOMETER | {"cycles": True}},
        {"odometer": ODOMETER | {"damage": [1]}},
        {"odometer": ODOMETER | {"damage": "ab"}},
        {"odometer": ODOMETER | {"damage": [1, 0.5]}},
        {"odometer": ODOMETER | {"damage": [1, 10**30]}},
        {"odometer": ODOMETER | {"cycles": 5}},  # before a bearing was fitted
        {"calibration": ["load"]},
        {"calibration": {"encoder": ENCODER, "heater": LOAD}},
        {"calibration": {"encoder": ENCODER, "load": 7}},
        {"calibration": {"encoder": ENCODER, "load": LOAD | {"nn_per_code": 1}}},
        {"calibration": {"encoder": ENCODER, "load": LOAD | {"bridge_nn_per_code": 1_000}}},
        {"calibration": {"load": LOAD, "encoder": ENCODER | {"counts_per_turn": 8_000}}},
        {"calibration": {"load": LOAD | {"date": "today"}}},
        {"calibration": {"load": LOAD | {"n" * 500: 1}}},
    ],
)
def test_one_wrong_value_refuses_it_all(idle, wrong):
    flash = dict(idle.rig.flash.contents)
    sound = {"calibration": {"encoder": ENCODER}, "odometer": ODOMETER}
    assert "refused" in idle.call("restore", **sound | wrong)
    assert idle.rig.flash.contents == flash
    assert idle.call("status")["odometer"]["cycles"] == 0


def test_no_calibration_takes_a_value_that_would_spoil_every_logs_header(idle):
    assert "refused" in idle.call("calibrate", part="load", values=LOAD | {"note": "text"})


def test_it_is_refused_with_nothing_to_restore_and_during_a_test(idle):
    assert "needs" in idle.call("restore")["refused"]
    armed = Host(virtual_rig())
    armed.call("arm", recipe=recipe())
    for host in (armed, running()):
        assert "refused" in host.call("restore", odometer=ODOMETER)
        assert "/odometer.dat" not in host.rig.flash.contents
