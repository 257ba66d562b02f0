"""No start surprises anyone, and one that fails costs no test unless something is broken."""

import pytest

from tests.support.panel_hands import Hands
from tests.support.under_way import (
    events,
    loaded,
    logged,
    open_and_close_the_guard,
    paused,
    reach,
    running,
    screen,
    state,
    status,
)
from tests.support.virtual_rig import DRIVES, recipe
from tribo_sim.board.pins import DOWN, OK, START, STOP, UP

REMOTE = {"settings": {"remote_start": 1}}
SHORT = recipe(800, 204, 8)
WEIGHED = recipe(steps=[recipe(800, 204, 2)["steps"][0] | {"weigh": 1}] * 2)


def try_to_start(rig):
    """Returns for how many seconds the motor had its supply."""
    rig.press(START)
    powered_s = 0
    while state(rig) in ("starting", "homing", "stopping"):
        rig.run_for(20)
        powered_s += 0.02 * bool(rig.machine.motor.supply_hz)
    return powered_s


@pytest.mark.parametrize("drive", ["contactor", "delta-ms300"])
@pytest.mark.parametrize(("remote", "least_s"), [(False, 0.8), (True, 4.8)])
def test_every_start_warns_first(drive, remote, least_s):
    rig = loaded(SHORT, drive=drive, **REMOTE)
    rig.app.controller.start(remote)
    rig.run_until(rig.board.buzzer.value, 200)
    warned_us, sounded_us = rig.clock.now_us, 0
    while not rig.machine.run_enable:
        assert state(rig) == "starting"
        shown = screen(rig)
        sounded_us = rig.clock.now_us if rig.board.buzzer.value() else sounded_us
        rig.step()
    assert rig.started_us - warned_us > least_s * 1e6
    assert rig.started_us - sounded_us < 0.6e6
    assert "Stand clear" in shown
    assert ("computer" in shown) == remote


@pytest.mark.parametrize("button", [START, STOP, UP, DOWN, OK, UP | DOWN])
def test_any_button_refuses_a_remote_start_for_good(button):
    rig = loaded(**REMOTE)
    rig.app.controller.start(remote=True)
    rig.run_for(2_000)
    rig.press(button)
    rig.run_for(6_000)
    assert (state(rig), rig.started_us) == ("loading", -1)
    assert "Refused at the rig" in status(rig)["notice"]
    with pytest.raises(rig.firmware.refused, match="START"):
        rig.app.controller.start(remote=True)
    rig.press(START)
    reach(rig, "running")


def test_a_computer_does_not_restart_a_test_paused_at_the_panel():
    rig = paused(**REMOTE)
    rig.run_for(1_000)
    with pytest.raises(rig.firmware.refused, match="START"):
        rig.app.controller.start(remote=True)


def test_a_computer_does_not_start_while_someone_is_in_a_menu():
    rig = loaded(**REMOTE)
    hands = Hands(rig)
    hands.press(OK)
    assert "panel" in status(rig)["remote_blocker"]
    with pytest.raises(rig.firmware.refused, match="panel"):
        rig.app.controller.start(remote=True)
    hands.press(STOP)
    assert status(rig)["remote_blocker"] == ""


def test_a_computer_does_not_start_while_someone_turns_the_spring():
    rig = loaded(**REMOTE)
    rig.machine.spring.turn_to(820, 20)
    rig.run_for(500)
    with pytest.raises(rig.firmware.refused, match="spring"):
        rig.app.controller.start(remote=True)
    rig.run_for(1_500)
    rig.app.controller.start(remote=True)
    rig.run_for(1_000)
    rig.machine.spring.turn_to(810, 3)
    rig.run_for(8_000)
    assert (state(rig), rig.started_us) == ("loading", -1)


@pytest.mark.parametrize("drive", DRIVES)
def test_a_forgotten_reset_at_the_first_start_keeps_the_test_and_its_masses(drive):
    rig = loaded(SHORT, drive=drive)
    rig.app.controller.record_masses(31_400_000, 144_000_000)
    open_and_close_the_guard(rig, reset_relay=False)
    try_to_start(rig)
    assert state(rig) == "loading"
    assert "stop relay" in status(rig)["notice"]
    rig.set_guard(False)
    rig.press(START)
    reach(rig, "done")
    assert (logged(rig).stop_reason, logged(rig).totals.cycles) == ("completed", 8)
    assert [each["when"] for each in events(rig, "masses")] == ["before"]


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize("guard_opened", [False, True])
def test_a_jam_on_resuming_is_a_jam(drive, guard_opened):
    rig = paused(SHORT, drive=drive)
    if guard_opened:
        open_and_close_the_guard(rig, reset_relay=True)
    rig.faults.inject("jam")
    locked_s = sum(try_to_start(rig) for _ in range(3 if guard_opened else 1))
    assert (state(rig), status(rig)["stop_reason"]) == ("fault", "jam")
    assert locked_s < 4


@pytest.mark.parametrize("drive", ["delta-ms300", "durapulse-gs2"])
def test_a_drive_that_trips_on_resuming_is_no_forgotten_reset(drive):
    rig = paused(drive=drive)
    open_and_close_the_guard(rig, reset_relay=True)
    rig.faults.inject("jam")
    rig.press(START)
    rig.run_until(lambda: rig.machine.motor.supply_hz)
    rig.machine.drive.inverter.trip(21)
    reach(rig, "fault", 1_000)
    assert status(rig)["stop_detail"] == "Drive fault code 21."


@pytest.mark.parametrize("drive", ["delta-ms300", "durapulse-gs2"])
def test_a_drives_fault_is_shown_and_logged_before_it_is_cleared(drive):
    rig = paused(SHORT, drive=drive)
    inverter = rig.machine.drive.inverter
    inverter.fault_code = 21
    rig.run_for(1_000)
    try_to_start(rig)
    assert "21" in Hands(rig).read()
    assert (state(rig), inverter.fault_code) == ("paused", 21)
    rig.press(START)
    reach(rig, "done")
    assert [each["code"] for each in events(rig, "drive-fault")] == [21]


def at_standstill(wanted):
    if wanted == "paused":
        return paused()
    rig = running(WEIGHED)
    reach(rig, "weighing")
    if wanted == "loading":
        rig.app.controller.record_masses(0, 0)
    rig.run_for(300)
    return rig


@pytest.mark.parametrize("at", ["paused", "weighing", "loading"])
def test_at_a_standstill_the_emergency_stop_only_bars_the_start(at):
    rig = at_standstill(at)
    rig.set_estop(True)
    rig.run_for(500)
    rig.press(START)
    rig.run_for(2_000)
    assert (state(rig), rig.machine.run_enable) == (at, False)
    assert at == "weighing" or "emergency stop" in screen(rig)


@pytest.mark.parametrize("at", ["paused", "weighing", "loading"])
def test_the_panel_asks_before_it_ends_a_test_and_the_link_does_not(at):
    hands = Hands(at_standstill(at))
    assert "End the test?" in hands.press(STOP)
    hands.press(STOP, STOP, STOP, STOP, OK)
    assert hands.state == at
    hands.press(STOP)
    hands.choose("Yes")
    hands.wait_for("finish")
    assert logged(hands.rig).stop_reason == "operator"

    rig = at_standstill(at)
    rig.app.controller.stop()
    reach(rig, "done", 1_000)


def test_stop_while_the_crank_coasts_to_a_pause_ends_nothing():
    rig = running(recipe(50, 206, 1000), cycles=5)
    rig.press(OK)
    rig.press(STOP)
    assert state(rig) == "stopping"
    reach(rig, "paused")


@pytest.mark.parametrize("at", ["loading", "paused"])
def test_stop_during_starting_cancels_only_the_start(at):
    rig = loaded() if at == "loading" else paused()
    stopped_us = rig.stopped_us
    rig.press(START)
    assert state(rig) == "starting"
    rig.press(STOP, hold_ms=1_500)
    rig.run_for(2_000)
    assert (state(rig), rig.machine.run_enable, rig.stopped_us) == (at, False, stopped_us)
    assert "START" in screen(rig)


def test_the_link_says_what_the_result_screen_still_waits_for():
    rig = loaded(SHORT)
    rig.app.controller.record_masses(31_400_000, 0)
    rig.press(START)
    assert status(rig)["awaited"] == []
    reach(rig, "done")
    assert status(rig)["awaited"] == ["zero", "masses"]
    rig.turn_spring(0)
    rig.run_for(4_000)
    assert status(rig)["awaited"] == ["masses"]
    rig.app.controller.record_masses(31_399_000, 0)
    assert status(rig)["awaited"] == []
