"""Steps, and the stops between them."""

import pytest

from tests.support.control_bench import Bench, steps
from tests.support.virtual_rig import recipe
from tribo.errors import Refused
from tribo.measure.cycle import RAMP, SPOILED


def test_the_log_of_a_test_with_a_change_of_speed_a_weighing_and_a_new_load():
    test = steps((800, 200, 1), (800, 100, 1, "weigh"), (800, 100, 1), (400, 100, 1))
    bench = Bench().armed(test)
    assert bench.store.room_for == (4, 4)
    bench.controller.record_masses(10, 20)
    bench.homing().reach("weighing")
    bench.controller.record_masses(9, 0)
    bench.homing().reach("loading")
    with pytest.raises(Refused, match="No weighing is due"):
        bench.controller.record_masses(1, 1)
    bench.loaded().homing().reach("done")
    bench.controller.record_masses(0, 18)

    def step(number, load_n, rpm):
        return "step", number - 1, {"step": number, "load_mn": load_n * 1000, "speed_mrpm": rpm}

    def masses(cycle, when, moving_ug, fixed_ug):
        return "masses", cycle, {"when": when, "moving_ug": moving_ug, "fixed_ug": fixed_ug}

    for _, _, data in bench.store.events:
        data.pop("zero_age_ms", None)
    assert bench.store.events == [
        *(masses(0, "before", 10, 20), ("start", 0, {}), step(1, 800, 200_000)),
        *(step(2, 800, 100_000), ("weighing-stop", 2, {}), masses(2, "stop", 9, 0)),
        *(("resume", 2, {}), step(3, 800, 100_000), ("resume", 3, {}), step(4, 400, 100_000)),
        masses(4, "after", 0, 18),
    ]
    assert [cycle.speed_mrpm // 1000 for cycle in bench.store.cycles] == pytest.approx(
        [200, 100, 100, 100], abs=1
    )
    assert (bench.store.loops, bench.store.ended[0]) == ([1, 3], "completed")


def test_homing_lasts_until_the_first_whole_cycle_begins():
    assert Bench().armed().homing().reach("running") == pytest.approx(150, abs=10)


def test_a_start_after_a_pause_without_a_cycle_is_a_resume():
    bench = Bench().armed().homing().wait(100)
    bench.controller.pause()
    bench.reach("paused")
    assert bench.homing().kinds() == ["start", "step", "pause", "resume", "step"]


def test_a_turn_that_stands_for_several_is_counted_for_each():
    bench = Bench().running().feed()
    seen = []
    bench.controller.on_cycle.append(seen.append)
    bench.feed(turns=3, flags=SPOILED, samples_lost=900)
    assert [(cycle.number, cycle.samples_lost) for cycle in seen] == [(2, 0), (3, 0), (4, 900)]
    assert len({(cycle.period_us, cycle.flags & SPOILED) for cycle in seen}) == 1


def test_a_turn_that_comes_when_nothing_slides_is_not_counted():
    for bench in (Bench(), Bench().armed(), Bench().paused()):
        cycles = len(bench.store.cycles)
        assert len(bench.feed().store.cycles) == cycles


@pytest.mark.parametrize(("second", "kept"), [((800, 100, 9), 2), ((400, 200, 9), 1), (None, 1)])
def test_a_turn_that_waits_past_a_steps_end_counts_only_if_the_motor_runs_on(second, kept):
    bench = Bench().running(steps((800, 200, 1), *filter(None, [second])))
    bench.chain.queue += [(bench.cycle(), 1), (bench.cycle(), 1)]
    assert len(bench.wait(20).store.cycles) == kept


@pytest.mark.parametrize(
    ("second", "values", "state"),
    [
        ((800, 100, 9), {}, "paused"),
        ((400, 200, 9), {}, "loading"),
        (None, {}, "done"),
        ((800, 100, 9), {"mu_ppm": 900_000}, "fault"),
    ],
)
def test_a_cycle_that_still_waits_when_the_crank_stands_has_its_effect(second, values, state):
    bench = Bench(scuffing_cycles=1).running(steps((800, 200, 1), *filter(None, [second])))
    bench.holds_cycles = True
    bench.chain.queue.append((bench.cycle(**values), 1))
    bench.controller.pause()
    bench.until(lambda: bench.state != "stopping")
    assert (bench.state, len(bench.store.cycles), bench.drive.told[-1]) == (state, 1, "stop")
    assert state != "done" or bench.store.ended[0] == "completed"
    assert bench.kinds().count("step") == 1


def test_a_limit_on_the_last_cycle_is_no_completed_test_and_begins_no_step():
    for test in (steps((800, 200, 1)), steps((800, 200, 1, "weigh"), (800, 200, 1))):
        bench = Bench(scuffing_cycles=1).running(test).feed(mu_ppm=900_000)
        assert (bench.state, bench.end[0], bench.controller.run.step_number) == (
            "fault",
            "scuffing",
            1,
        )


def test_sliding_that_no_cycle_measured_is_added_at_each_standstill():
    bench = Bench().running().turn(2)
    bench.controller.pause()
    bench.reach("paused")
    bench.homing().turn(2).controller.stop()
    bench.reach("done")
    totals = bench.controller.run.totals
    assert totals.distance_um + totals.unmeasured_um == bench.chain.travel_counts * 50
    assert "bus-noise" not in bench.kinds()


def test_damaged_replies_are_logged_at_each_standstill():
    bench = Bench().running()
    bench.drive.damaged_replies = 12
    bench.controller.pause()
    bench.reach("paused")
    bench.controller.stop()
    assert bench.wait(500).events("bus-noise") == [{"damaged_replies": 12}]


def test_a_notice_is_for_a_running_test():
    bench = Bench().running()
    assert bench.feed(load_mn=700_000).notice == "Load out of band"
    bench.controller.pause()
    assert (bench.notice, bench.feed(load_mn=700_000).notice) == ("", "")
    bench = Bench().running().feed(load_mn=700_000)
    bench.controller.stop()
    assert bench.notice == ""


def test_a_spring_that_is_set_at_a_stop_is_no_wear_and_one_in_mid_test_is_logged():
    bench = Bench().paused()
    bench.chain.load_code -= 200  # 5 um, had it been wear
    bench.homing().turn(8)
    assert (bench.controller.run.wear.depth_nm, bench.events("load-adjusted")) == (0, [])
    assert bench.feed(20, load_mn=810_000).events("load-adjusted") == [{}]


def test_the_next_test_is_judged_and_started_by_its_own_recipe():
    bench = Bench().paused()
    assert bench.controller.start_blocker() == ()
    bench.controller.stop()
    bench.reach("done")
    bench.chain.load_code = bench.chain.friction_code = 0
    bench.running(recipe(100, 200, 50, stop={"mu_ppm": 100_000})).turn(1)
    assert (bench.end[0], bench.kinds().count("start")) == ("scuffing", 2)


def test_a_stop_before_the_start_disarms():
    for state in ("zeroing", "loading", "starting"):
        bench = Bench()
        bench.chain.load_code = 300
        bench.controller.arm(recipe())
        if state != "zeroing":
            bench.reach("loading")
            bench.loaded()
        if state == "starting":
            bench.controller.start()
        bench.controller.stop()
        assert (bench.wait(3_000).state, bench.controller.run) == ("idle", None)
        assert bench.chain.load.zero_code == (state != "zeroing") * 300


def test_a_stop_or_a_shut_down_after_the_end_leaves_the_result():
    bench = Bench().running(recipe(800, 200, 1))
    bench.reach("done")
    bench.controller.stop()
    bench.controller.shut_down(())
    assert (bench.state, bench.end) == ("done", ("completed", ""))


def test_a_shut_down_ends_an_open_run_as_interrupted():
    bench = Bench().running()
    bench.controller.shut_down(("live.as-given", "OSError(5)"))
    assert bench.store.ended[:2] == ("interrupted", "OSError(5)")


@pytest.mark.parametrize(("load_mn", "depth_nm"), [(840_000, 200_000), (900_000, 0)])
def test_a_load_that_falls_while_the_panel_asks_for_less_is_no_wear(load_mn, depth_nm):
    bench = Bench().running().feed(30, load_mn=load_mn)
    for cycle in range(41):
        bench.feed(load_mn=load_mn - 200 * cycle)
    assert bench.controller.run.wear.depth_nm == pytest.approx(depth_nm, abs=5_000)


@pytest.mark.parametrize(("stood_s", "depth_nm"), [(0, -39_000), (60, 0)])
def test_the_longer_a_stop_the_longer_a_rising_load_is_taken_for_warming_again(stood_s, depth_nm):
    bench = Bench().running().wait(1_000)
    bench.controller.pause()
    bench.reach("paused")
    bench.wait(60_000).homing().turn(1).controller.pause()
    bench.reach("paused")
    bench.wait(1_000 * stood_s).homing().reach("running")
    bench.feed(30)
    for cycle in range(40):
        bench.feed(load_mn=800_000 + 40 * cycle)
    assert bench.controller.run.wear.depth_nm == pytest.approx(depth_nm, abs=4_000)


def test_the_start_of_a_test_is_no_stop():
    bench = Bench().armed().wait(60_000).homing()
    for cycle in range(40):
        bench.feed(load_mn=800_000 + 40 * cycle)
    assert bench.controller.run.wear.depth_nm == -39_000


@pytest.mark.parametrize(
    "last_cycles",
    [
        [{"energy_uj": 31_000_000}, {"energy_uj": 50_000_000}],
        [{"mu_ppm": 400_000}] * 9,
        [{"speed_mrpm": 195_000}, {"speed_mrpm": 110_000}] + [{"speed_mrpm": 110_000}] * 9,
        [{"flags": RAMP}] * 9,
    ],
)
def test_scuffing_and_slip_stay_out_of_the_last_steady_duty(last_cycles):
    bench = Bench().running().feed(20, crank_side_damage=10**9)
    hours = bench.controller.run.bearing_hours_left(0)
    for values in last_cycles:
        bench.feed(**{"crank_side_damage": 5 * 10**9} | values)
    assert bench.controller.run.bearing_hours_left(0) == hours > 0


def test_a_test_that_scuffs_from_its_start_has_no_steady_duty_but_its_last_cycle():
    bench = Bench(scuffing_cycles=9).running().feed(4, mu_ppm=700_000).feed(mu_ppm=800_000)
    assert bench.controller.run.summary()["mu_ppm"] == 800_000


@pytest.mark.parametrize(
    ("fixed_speed", "cycles", "raised"), [(False, 0, True), (False, 1, False), (True, 0, False)]
)
def test_a_drives_frequency_allows_for_slip_only_until_the_first_cycle(fixed_speed, cycles, raised):
    bench = Bench(fixed_speed, motor_slip_rpm=150)
    bench.armed(steps((800, 200 if fixed_speed else 50, 100))).homing()
    bench.turn(cycles).holds_cycles = True
    bench.mu_ppm, told = 900_000, len(bench.drive.told)
    assert (len(bench.wait(900).drive.told) > told) == raised
