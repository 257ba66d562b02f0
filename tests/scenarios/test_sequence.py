"""The test sequence, on the simulated rig."""

import pytest

from tests.support.virtual_rig import DRIVES, recipe, virtual_rig
from tribo.control import states
from tribo.phrases import say
from tribo.store.runs import log_path
from tribo_host._results.log import read_log


def reach(rig, state, timeout_ms=60_000):
    rig.run_until(lambda: rig.app.controller.state == state, timeout_ms)


def load(rig):
    controller = rig.app.controller
    rig.turn_spring(controller.run.target_load_mn)
    rig.run_for(2500)
    assert controller.start_blocker() == ()


def loaded(test=None, **options):
    rig = virtual_rig(**{"mu_ppm": 180_000, **options})
    rig.run_for(100)
    rig.app.controller.arm(test or recipe(cycles=1000))
    reach(rig, states.LOADING)
    load(rig)
    return rig, rig.app.controller


def running(test=None, cycles=1, **options):
    rig, controller = loaded(test, **options)
    controller.start()
    rig.run_until(lambda: controller.run.totals.cycles >= cycles)
    return rig, controller


def logged(rig):
    return read_log(bytes(rig.flash.contents[log_path(1)]))


def test_no_zero_is_taken_under_load():
    rig = virtual_rig()
    controller = rig.app.controller
    rig.turn_spring(10_000)
    rig.run_for(500)
    controller.arm(recipe())
    rig.run_for(5000)
    assert (controller.state, say(controller.notice)) == (states.ZEROING, "Slacken the spring")
    rig.turn_spring(0)
    reach(rig, states.LOADING, 2000)
    assert abs(controller.chain.load_mn()) < 100


def test_a_fresh_zero_serves_a_test_armed_under_load_and_a_stale_one_does_not():
    rig = virtual_rig()
    controller = rig.app.controller
    rig.run_for(100)
    controller.zero()
    reach(rig, states.IDLE)
    rig.turn_spring(800_000)
    rig.run_for(500)
    controller.arm(recipe())
    assert controller.state == states.LOADING
    controller.stop()
    controller.sequence.step(900_000, 0, 0)
    controller.arm(recipe())
    assert controller.state == states.ZEROING


def test_an_uncalibrated_rig_runs_nothing():
    rig = virtual_rig(calibrated=0)
    with pytest.raises(rig.firmware.refused, match="not calibrated"):
        rig.app.controller.arm(recipe())


@pytest.mark.parametrize(("load_mn", "words"), [(750_000, "Tighten"), (850_000, "Slacken")])
def test_a_start_needs_the_load_in_its_band(load_mn, words):
    rig, controller = loaded()
    rig.turn_spring(load_mn)
    rig.run_for(500)
    with pytest.raises(rig.firmware.refused, match=words):
        controller.start()


def test_a_remote_start_needs_the_setting():
    rig, controller = loaded()
    with pytest.raises(rig.firmware.refused, match="Press START"):
        controller.start(remote=True)
    rig, controller = loaded(settings={"remote_start": 1})
    controller.start(remote=True)
    reach(rig, states.RUNNING)
    assert rig.machine.run_enable


def test_a_guard_opened_during_the_drive_check_needs_a_fresh_start():
    rig, controller = loaded()
    controller.start()
    rig.set_guard(True)
    rig.run_for(50)
    rig.set_guard(False)
    rig.run_for(6000)
    assert (controller.state, rig.started_us) == (states.LOADING, -1)
    assert rig.app.store.run_ids() == []


def test_a_silent_drive_fails_a_start_without_ending_a_paused_test():
    rig, controller = running()
    controller.pause()
    reach(rig, states.PAUSED)
    rig.machine.drive.replies_to_miss = 10**6
    controller.start()
    rig.run_for(6000)
    assert (controller.state, controller.stop_reason) == (states.PAUSED, "")
    assert "answer" in say(controller.notice)


@pytest.mark.parametrize("drive", DRIVES)
def test_forgetting_the_stop_relays_reset_does_not_end_a_paused_test(drive):
    rig, controller = running(recipe(cycles=8), drive=drive)
    controller.pause()
    reach(rig, states.PAUSED)
    rig.set_guard(True)
    rig.run_for(100)
    rig.set_guard(False, reset_relay=False)
    rig.run_for(100)
    controller.start()
    rig.run_for(8000)
    assert (controller.state, rig.machine.run_enable) == (states.PAUSED, False)
    assert "stop relay" in say(controller.notice)
    rig.set_guard(False)
    controller.start()
    reach(rig, states.DONE)
    assert (logged(rig).stop_reason, logged(rig).totals.cycles) == ("completed", 8)


def test_steps_end_by_cycles_time_and_distance():
    step = {"load_mn": 800_000, "speed_mrpm": 200_000}
    ends = [{"cycles": 20}, {"duration_ms": 2_900}, {"distance_mm": 1_001}]
    rig, controller = running({"name": "ends", "repeat": 2, "steps": [step | end for end in ends]})
    steps = [1]
    controller.on_cycle.append(lambda cycle: steps.append(cycle.step))
    reach(rig, states.DONE)
    assert [steps.count(number) for number in range(1, 7)] == [20, 10, 6] * 2
    run = controller.run
    assert (run.seconds_left(), run.progress_ppm()) == (0, 1_000_000)


def test_cycles_and_unmeasured_sliding_add_up_to_the_cranks_travel():
    rig, controller = loaded(recipe(load_n=100, cycles=12))
    first_count = controller.chain.travel_counts
    controller.start()
    rig.run_until(lambda: controller.run.totals.cycles == 5)
    controller.pause()
    reach(rig, states.PAUSED)
    controller.start()
    reach(rig, states.DONE)
    totals = controller.run.totals
    travelled_um = (controller.chain.travel_counts - first_count) * 200_000 / 4000
    assert totals.distance_um == 12 * 200_000
    assert totals.distance_um + totals.unmeasured_um == pytest.approx(travelled_um, abs=200)


def test_the_first_cause_stays_latched_until_it_is_gone_and_acknowledged():
    rig, controller = running()
    rig.set_guard(True)
    rig.run_for(30)
    rig.set_estop(True)
    rig.run_for(500)
    rig.set_estop(False)
    rig.run_for(50)
    controller.stop()
    assert (controller.state, controller.stop_reason) == (states.FAULT, "guard")
    with pytest.raises(rig.firmware.refused, match="Close the guard"):
        controller.acknowledge()
    with pytest.raises(rig.firmware.refused, match="Acknowledge"):
        controller.start()
    rig.set_guard(False)
    rig.run_for(50)
    controller.acknowledge()
    assert (controller.state, logged(rig).stop_reason) == (states.IDLE, "guard")


def test_an_error_in_the_firmware_leaves_the_motor_off_and_the_run_whole():
    rig, controller = running(cycles=5)
    controller.on_cycle.append(lambda cycle: 1 // 0)
    with pytest.raises(ZeroDivisionError):
        rig.app.run()
    assert not rig.machine.run_enable
    run = logged(rig)
    assert (run.stop_reason, run.totals.cycles) == ("interrupted", 6)
    assert "ZeroDivisionError" in run.stop_detail


def test_the_odometer_survives_and_counts_a_resumed_run_once():
    rig, _ = running(recipe(cycles=80), cycles=50)
    rig.reboot()
    rig.run_for(500)
    controller = rig.app.controller
    controller.stop()
    assert controller.state == states.RESUMABLE
    controller.resume()
    controller.start()
    reach(rig, states.DONE)
    damage = controller.run.totals.damage
    rig.reboot()
    assert rig.app.controller.odometer.cycles == 80
    assert rig.app.controller.odometer.damage == damage
    rig.app.controller.reset_bearing(0)
    rig.reboot()
    renewed = {"cycles": 80, "damage": [0, damage[1]], "fitted_at_cycles": [80, 0]}
    assert rig.app.controller.odometer.as_dict() == renewed


def test_a_run_cut_short_is_closed_even_if_the_calibration_is_lost():
    rig, _ = running()
    rig.power_off()
    rig.flash.put("/calibration.dat", b"damaged")
    rig.reboot()
    rig.run_for(2000)
    assert (rig.app.controller.state, logged(rig).stop_reason) == (states.FAULT, "power-cut")


@pytest.mark.parametrize("error_deg", [0, 12, -20])
def test_a_run_warns_of_a_wrong_dead_centre(error_deg):
    rig = virtual_rig(mu_ppm=180_000)
    controller = rig.app.controller
    encoder = dict(controller.calibration["encoder"])
    encoder["index_counts"] = (encoder["index_counts"] + error_deg * 4000 // 360) % 4000
    controller.set_calibration("encoder", encoder)
    rig.run_for(100)
    controller.arm(recipe(cycles=30))
    reach(rig, states.LOADING)
    load(rig)
    controller.start()
    reach(rig, states.DONE)
    found = [e.data["error_mdeg"] for e in logged(rig).events if e.kind == "dead-centre-off"]
    assert found == pytest.approx([error_deg * 1000] if error_deg else [], abs=3000)
