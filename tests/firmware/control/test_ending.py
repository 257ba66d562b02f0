"""Why a run ends, and what is written when."""

import pytest

from tests.support.control_bench import CALIBRATION, Bench
from tests.support.virtual_rig import recipe
from tribo.control.ending import Ending
from tribo.errors import Refused
from tribo.measure import kernel


def tripped(**causes):
    bench = Bench().running().turn(1)
    bench.since_trip = []
    bench.controller.ending.on_trip.append(bench.since_trip.append)
    vars(bench).update(causes)
    return bench.wait(10)


def test_a_trip_is_marked_at_once_saved_after_60_ms_and_closed_when_the_crank_stands():
    bench = tripped(guard=1, slowing_rpm_s=100)
    store, flushes = bench.store, bench.store.flushes
    assert (bench.state, store.mark, bench.controller.closing) == ("fault", ("guard", ()), True)
    bench.pass_ms = 1
    assert bench.until(lambda: store.flushes > flushes) == 60
    assert (bench.since_trip, bench.controller.ending.capturing) == ([120], False)
    bench.pass_ms = 10
    assert bench.until(lambda: store.ended) == pytest.approx(2_250, abs=100)
    assert bench.events("fault") == [{"reason": "guard", "detail": "", "phrase": ()}]
    assert store.ended[2]["unmeasured_um"] == pytest.approx((0.5 + 200 / 60) * 200_000, rel=0.03)
    assert (bench.since_trip, bench.controller.closing, bench.notice) == ([120], False, "")
    assert store.documents["odometer"]["cycles"] == 1


def test_the_detail_is_logged_in_english_and_as_its_phrase():
    bench = Bench().running()
    bench.drive.fault_code = 7
    reason, detail, summary = bench.wait(1_000).store.ended
    assert (reason, detail) == ("vfd-trip", "Drive fault code 7.")
    assert summary["stop_phrase"] == bench.store.mark[1] == ("trip.drive-code", 7)


def test_a_rig_that_cannot_see_the_crank_closes_the_run_at_once():
    bench = tripped(silent=True)
    assert bench.until(lambda: bench.store.ended) <= 80
    assert bench.crank == "coasting"


def test_a_shut_down_keeps_the_trips_samples_and_its_cause():
    bench = tripped(guard=1)
    bench.controller.shut_down(("live.as-given", "Error"))
    assert (bench.store.ended[:2], bench.since_trip) == (("guard", ""), [0])


def test_a_trip_at_the_wrap_of_the_sample_count_keeps_its_samples():
    bench = Bench().running()
    kept = []
    bench.controller.ending.on_trip.append(kept.append)
    bench.chain.samples = 0
    bench.controller.sequence.halt("jam")
    bench.wait(100)
    assert kept == [120]


@pytest.mark.parametrize("end", ["orderly", "at a standstill"])
def test_no_samples_are_kept_of_other_ends(end):
    bench, kept = Bench().running() if end == "orderly" else Bench().paused(), []
    bench.controller.ending.on_trip.append(kept.append)
    bench.controller.sequence.halt("operator" if end == "orderly" else "flash-full")
    assert (bench.wait(1_000).store.ended is not None, kept) == (True, [])
    assert ("fault" in bench.kinds()) == (end != "orderly")


def test_an_orderly_end_waits_in_stopping_and_no_later_fault_replaces_it():
    bench = Bench().running()
    bench.slowing_rpm_s = 200
    bench.controller.stop()
    bench.controller.sequence.halt("flash-full")
    assert (bench.state, bench.store.mark) == ("stopping", ("operator", ()))
    assert bench.reach("done") == pytest.approx(1_350, abs=100)
    assert bench.store.ended[0] == "operator"


@pytest.mark.parametrize(("first", "logged"), [("operator", "runaway"), ("guard", "guard")])
def test_a_runaway_outranks_only_an_orderly_end(first, logged):
    bench = Bench().running()
    ending, bench.held_rpm = bench.controller.ending, 200
    bench.controller.sequence.halt(first)
    assert not ending.ran_away
    bench.until(lambda: ending.ran_away)
    assert bench.until(lambda: bench.store.ended) == (70 if first == "operator" else 10)
    assert (bench.state, bench.store.ended[0], bench.store.mark[0]) == ("fault", logged, logged)
    assert bench.kinds()[-2:] == ["runaway", "fault"]
    with pytest.raises(Refused, match="Isolate the motor"):
        bench.controller.acknowledge()
    bench.held_rpm = None
    bench.wait(500).controller.acknowledge()
    assert (bench.state, bench.end, ending.ran_away) == ("idle", ("", ""), False)


def test_a_runaway_without_a_test_is_a_fault_that_marks_no_run():
    bench = Bench()
    bench.held_rpm = 200
    bench.reach("fault")
    assert (bench.store.mark, bench.controller.ending.capturing) == (None, False)
    assert bench.wait(100).store.ended is None


@pytest.mark.parametrize(
    ("first", "logged"),
    [
        ("load-high", "gauge-open"),
        ("scuffing", "gauge-open"),
        ("load-loss", "gauge-open"),
        ("jam", "jam"),
    ],
)
def test_a_force_that_goes_on_to_clip_was_an_open_gauge(first, logged):
    bench = Bench().running()
    detail = ("trip.load-was", 1)
    bench.controller.sequence.halt(first, detail)
    assert bench.wait(20).end[0] == first
    bench.alarms = kernel.CLIPPED
    assert bench.wait(1_000).store.ended[:2] == (logged, "Load 0 N." if logged == "jam" else "")
    assert bench.store.mark == (logged, detail if logged == "jam" else ())


def test_a_fault_is_acknowledged_only_when_its_cause_has_gone_and_the_crank_stands():
    bench = tripped(guard=1)
    with pytest.raises(Refused, match="Wait for the crank"):
        bench.controller.acknowledge()
    with pytest.raises(Refused, match="Close the guard"):
        bench.wait(500).controller.acknowledge()
    with pytest.raises(Refused, match="Acknowledge the fault first"):
        bench.controller.arm(recipe())
    bench.guard = 0
    bench.wait(10).controller.acknowledge()
    assert (bench.state, bench.controller.run, bench.kinds().count("fault")) == ("idle", None, 1)


def test_scuffing_may_be_acknowledged_while_static_friction_holds_the_gauge():
    bench = tripped(alarms=kernel.FRICTION_HIGH).wait(500)
    assert bench.events("scuffing-onset") == [{"mu_ppm": 875_000}]  # 700 N of 800
    bench.controller.acknowledge()
    assert bench.state == "idle"


def test_storage_that_fails_ends_an_open_run_only():
    for bench, end in (
        (Bench().armed(), ("", "")),
        (Bench().paused(), ("flash-full", "flash error 5")),
        (Bench().running(), ("flash-full", "flash error 5")),
    ):
        bench.store.failure = ("store.flash-error", 5)
        assert bench.wait(1_000).end == end
        assert bool(bench.store.ended) == bool(end[0])


def test_an_odometer_that_cannot_be_saved_is_told_and_the_run_ends_all_the_same():
    bench = Bench().running()

    def refuse(*_):
        raise Refused("store.cannot-save", "odometer")

    bench.store.save = refuse
    bench.controller.stop()
    bench.reach("done")
    assert (bench.notice, bench.store.ended[0]) == ("Odometer not saved", "operator")


def test_the_end_zero_is_logged_once_the_spring_is_released():
    bench = Bench().running(recipe(800, 200, 2))
    bench.reach("done")
    assert bench.wait(3_000).events("zero") == []
    bench.chain.friction_code, bench.chain.load_code = 300, -400
    bench.wait(3_000)
    (zero,) = bench.events("zero")
    assert (zero["when"], zero["friction_code"], zero["load_code"]) == ("after", 300, -400)
    assert (bench.state, bench.store.written) == ("done", len(bench.store.events))


@pytest.mark.parametrize("lost", ["friction", "load"])
def test_without_a_gauges_calibration_there_is_no_end_zero(lost):
    bench = Bench().running()
    bench.controller.sequence.calibration = {k: v for k, v in CALIBRATION.items() if k != lost}
    bench.controller.stop()
    bench.wait(500).chain.load_code = bench.chain.friction_code = 0
    assert (bench.wait(3_000).state, bench.events("zero")) == ("done", [])
    assert not bench.controller.sequence.asks_if_spring_is_free()
    assert bench.controller.status()["awaited"] == []
    assert not bench.controller.sequence.asks_if_spring_is_free()


def test_a_fault_drops_a_zero_that_was_being_taken():
    bench = Bench()
    bench.chain.load_code = 300
    bench.controller.zero()
    bench.controller.sequence.halt("runaway")
    assert (bench.wait(3_000).chain.load.zero_code, bench.notice) == (0, "")


def test_a_fault_that_is_acknowledged_before_its_end_is_written_is_closed_first():
    bench = Bench().paused()
    bench.controller.sequence.halt("jam")
    bench.controller.acknowledge()
    assert (bench.state, bench.store.ended[0]) == ("idle", "jam")


def test_a_new_ending_has_no_cause():
    ending = Ending(None, None, None)
    assert (ending.reason, ending.detail, ending.ran_away, ending.capturing) == ("", (), 0, 0)


def test_samples_that_a_shut_down_keeps_are_written_before_the_end():
    bench = tripped(guard=1)
    order, store = [], bench.store
    bench.controller.ending.on_trip.append(lambda _: order.append("samples"))
    store.flush, store.end = lambda: order.append("flush"), lambda *_: order.append("end")
    bench.controller.shut_down(())
    assert order == ["samples", "flush", "end", "flush"]
