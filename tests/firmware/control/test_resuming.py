"""A run that is taken up after a power cut."""

import copy

import pytest

from tests.support.control_bench import CALIBRATION, Bench, steps
from tests.support.virtual_rig import recipe
from tribo.errors import Refused


def after_a_cut(before, mark=None, watchdog_reset=False, **changes):
    bench = Bench(**changes)
    bench.store.left = copy.deepcopy((before.store.header, before.store.snapshot_source()))
    bench.store.mark = mark
    bench.controller.recover(watchdog_reset)
    return bench


def worn(test=None):
    """By a micrometre a cycle."""
    bench = Bench()
    bench.chain.friction_code, bench.chain.load_code = 300, -400
    bench.controller.odometer.restore({"cycles": 1_000, "damage": [5, 6]})
    bench.running(test)
    for cycle in range(20):
        bench.feed(load_mn=800_000 - 40 * cycle, crank_side_damage=10**9, pulley_side_damage=10**8)
    return bench


def test_a_resumed_run_has_its_zeros_totals_wear_and_step():
    before = worn(steps((800, 200, 15), (800, 100, 10)))
    bench = after_a_cut(before)
    assert (bench.state, bench.crank, bench.kinds()) == ("resumable", "coasting", ["power-cut"])
    assert (bench.chain.friction.zero_code, bench.chain.load.zero_code) == (300, -400)
    assert bench.controller.odometer.as_dict() == before.controller.odometer.as_dict()
    assert bench.controller.run.snapshot() == before.controller.run.snapshot()
    bench.controller.stop()
    bench.controller.shut_down(())
    assert bench.until(lambda: bench.crank == "standing") < 500
    bench.controller.resume()
    assert bench.state == "paused"
    bench.loaded().homing().reach("done")
    assert bench.kinds()[1] == "resume"
    assert [(c.number, c.step, c.wear_nm) for c in bench.store.cycles] == [
        (number, 2, 19_000) for number in range(21, 26)
    ]
    assert bench.store.documents["odometer"]["cycles"] == 1_025


def test_a_weighing_that_was_due_is_due_after_the_cut_and_so_are_the_final_masses():
    before = Bench().armed(steps((800, 200, 1, "weigh"), (800, 200, 1)))
    before.controller.record_masses(1, 2)
    before.homing().reach("weighing")
    bench = after_a_cut(before)
    bench.controller.resume()
    assert (bench.state, bench.controller.run.weighed) == ("weighing", True)
    before.controller.record_masses(0, 0)
    bench = after_a_cut(before)
    bench.controller.resume()
    assert bench.state == "paused"


@pytest.mark.parametrize(
    ("how", "reason", "state"),
    [
        ({"mark": ("guard", ())}, "guard", "fault"),
        ({"mark": ("operator", ()), "watchdog_reset": True}, "operator", "done"),
        ({"watchdog_reset": True}, "hang", "fault"),
        ({"stall_ms": 600}, "power-cut", "fault"),
        ({"calibration": CALIBRATION | {"encoder": {}}}, "power-cut", "fault"),
    ],
)
def test_a_run_that_cannot_resume_is_closed_with_its_first_cause(how, reason, state):
    bench = after_a_cut(worn(), **how).wait(1_000)
    assert (bench.state, bench.store.ended[0], bench.store.ended[2]["cycles"]) == (
        state,
        reason,
        20,
    )
    assert ("power-cut" in bench.kinds()) == ("watchdog_reset" not in how)
    assert ("settings have changed" in bench.store.ended[1]) == (reason == "power-cut")


def test_a_run_that_was_cut_after_its_last_cycle_is_complete():
    assert after_a_cut(worn(recipe(800, 200, 20))).wait(1_000).store.ended[0] == "completed"


def test_a_run_that_had_scuffed_before_the_cut_is_closed_without_a_judge():
    assert after_a_cut(worn(), mark=("scuffing", ())).wait(1_000).store.ended[0] == "scuffing"


def test_a_setting_that_is_newer_than_the_run_does_not_end_it():
    before = worn()
    before.store.header["rig"] = dict(before.settings)
    del before.store.header["rig"]["no_friction_mu_ppm"]
    assert after_a_cut(before).state == "resumable"


def test_nor_does_another_zero_band_since_it_keeps_its_zeros():
    assert after_a_cut(worn(), zero_band_mn=100).state == "resumable"


def test_an_abandoned_run_ends_as_a_power_cut():
    bench = after_a_cut(worn())
    kept = []
    bench.controller.ending.on_trip.append(kept.append)
    bench.controller.abandon()
    assert (bench.store.header["recipe"]["name"], kept) == ("test", [])
    assert (bench.state, bench.store.ended[0]) == ("done", "power-cut")
    with pytest.raises(Refused, match="Not while the rig is done"):
        bench.controller.resume()


def test_running_in_that_had_ended_is_not_found_again_after_the_cut():
    before = Bench().running(recipe(800, 200, 200)).feed(50)
    bench = after_a_cut(before).wait(500)
    bench.controller.resume()
    bench.loaded().homing().feed(60)
    assert (before.kinds().count("running-in-end"), bench.events("running-in-end")) == (1, [])


def test_a_run_that_was_cut_before_its_first_checkpoint_begins_again():
    bench = Bench()
    bench.store.left = (Bench().running().store.header, None)
    bench.controller.recover(False)
    assert (bench.state, bench.controller.run.totals.cycles) == ("resumable", 0)


def test_requests_out_of_place_change_nothing():
    for bench in (Bench(), Bench().running(), after_a_cut(worn()), Bench().paused()):
        controller, state = bench.controller, bench.state
        controller.cancel_start()
        requests = [controller.start] * (state != "paused") + [
            controller.resume,
            controller.abandon,
        ]
        for request in requests[: -2 if state == "resumable" else None]:
            with pytest.raises(Refused, match=f"Not while the rig is {state}"):
                request()
        assert bench.state == state


def test_with_nothing_unfinished_the_rig_wakes_idle():
    bench = Bench()
    bench.controller.recover(True)
    assert (bench.state, bench.crank) == ("idle", "standing")


def test_after_a_cut_the_time_since_the_zero_is_unknown_and_the_stop_was_long():
    bench = after_a_cut(worn()).wait(500)
    bench.controller.resume()
    bench.loaded().homing()
    for cycle in range(40):
        bench.feed(load_mn=800_000 + 40 * cycle)
    assert bench.events("resume") == [{}]
    assert bench.controller.run.wear.depth_nm == pytest.approx(19_000, abs=4_000)


def test_the_depths_noise_is_carried_over_and_is_none_in_a_checkpoint_without_it():
    before = worn()
    snapshot = before.store.snapshot_source()
    assert (
        after_a_cut(before).controller.run.wear.noise_nm()
        == snapshot["summary"].pop("wear_noise_nm")
        > 0
    )
    before.store.snapshot_source = lambda: snapshot
    assert after_a_cut(before).controller.run.wear.noise_nm() == 0


def test_the_last_steady_duty_outlasts_a_cut_and_the_ramp_after_it():
    bench = after_a_cut(worn()).wait(500)
    bench.controller.resume()
    bench.loaded().homing().feed(mu_ppm=300_000, speed_mrpm=100_000)
    assert bench.controller.run.summary()["mu_ppm"] == 180_000


def test_the_cut_is_written_at_once_and_the_run_shares_the_rigs_settings():
    bench = after_a_cut(worn())
    assert bench.store.written == 1
    assert bench.store.header["rig"] is bench.settings


def test_a_run_that_began_with_other_sensors_is_not_resumed():
    before = worn()
    before.store.header["inputs"] = {"address": 72}
    assert after_a_cut(before).end[0] == "power-cut"
