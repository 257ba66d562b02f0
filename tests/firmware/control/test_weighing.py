"""A test's masses: where they go, what corrects what, and which are doubted."""

import pytest

from tests.support.control_bench import Bench, Store, steps
from tribo.control.weighing import Weighing, last_run
from tribo.errors import Refused
from tribo.phrases import say

G = 1_000_000
ENDED = {
    "stop_reason": "completed",
    "id": 7,
    "cycles": 90,
    "duration_us": 27_000_999,
    "bearing_hours": [1, 1],
}


def event(when, moving_ug, fixed_ug, *corrects):
    data = {"when": when, "moving_ug": moving_ug, "fixed_ug": fixed_ug}
    return data | dict.fromkeys(["corrects"] * len(corrects), 1)


def of_an_ended_run(*logged):
    """From rows of the cycle and an event's figures."""
    store = Store()
    store.events = [("masses", cycle, event(*figures)) for cycle, *figures in logged]
    return Weighing(store, None, ENDED), store


def test_masses_wait_in_a_document_for_whichever_test_begins():
    bench = Bench().armed()
    controller = bench.controller
    assert not controller.run.weighed
    controller.record_masses(10, 0)
    controller.record_masses(0, 20)
    assert bench.store.documents == {"masses": event("before", 10, 20)}
    assert (controller.run.weighed, bench.store.events) == (True, [])
    controller.stop()
    bench.armed()
    assert controller.run.weighed
    Weighing(bench.store, controller.run).save("before", (0, 0))
    assert (controller.run.weighed, bench.store.documents) == (False, {"masses": {}})


def test_a_stop_is_corrected_until_a_cycle_is_measured():
    bench = Bench().armed(steps((800, 200, 1), (800, 200, 1, "weigh"), (800, 200, 9)))
    controller, store = bench.controller, bench.store
    bench.homing().reach("weighing")
    weighed_at_flush = []
    store.flush = lambda: weighed_at_flush.append(store.snapshot_source()["weighed"])
    controller.record_masses(9, 0)
    controller.record_masses(9, 0)
    controller.record_masses(0, 19)
    assert bench.events("masses") == [event("stop", 9, 0), event("stop", 9, 19, 1)]
    assert (store.time_ms, weighed_at_flush) == (controller.run.totals.duration_us // 1000, [1, 1])
    assert bench.homing().turn(1).controller.run.weighing() == ""


def test_the_final_masses_are_awaited_of_each_specimen_that_was_weighed():
    bench = Bench().armed(steps((800, 200, 1)))
    bench.controller.record_masses(10, 20)
    bench.homing().reach("done")
    for masses, awaited in (((0, 0), True), ((0, 18), True), ((9, 0), False)):
        bench.controller.record_masses(*masses)
        assert ("masses" in bench.controller.status()["awaited"]) == awaited
    assert of_an_ended_run((0, "before", 1, 2), (90, "after", 1, 0))[0].awaited()
    assert not of_an_ended_run((0, "before", 0, 2), (90, "after", 0, 2))[0].awaited()
    assert not of_an_ended_run((0, "before", 1, 0), (90, "after", 1, 0))[0].awaited()


@pytest.mark.parametrize("masses", [(-1, 0), (0, -1), (10**11 + 1, 0), (0, 10**11 + 1)])
def test_a_mass_out_of_range_is_refused(masses):
    controller = Bench().armed().controller
    controller.record_masses(10**11, 10**11)
    with pytest.raises(Refused, match="out of range"):
        controller.record_masses(*masses)


def test_a_zero_withdraws_a_mass_only_in_a_correction():
    weighing, _ = of_an_ended_run(
        (0, "before", 50, 60),
        (10, "stop", 49, 59),
        (20, "stop", 48, 58),
        (20, "stop", 0, 57, 1),
        (90, "after", 47, 0),
        (90, "after", 0, 56),
        (90, "before", 0, 61, 1),
    )
    assert (weighing.masses("before"), weighing.masses("after")) == ((0, 61), (47, 56))
    assert weighing.nearest("after") == weighing.nearest("before") == (49, 57)


def test_the_nearest_weighing_is_never_the_same_one():
    weighing, _ = of_an_ended_run((0, "before", 50, 60), (90, "stop", 49, 0), (90, "after", 48, 58))
    nearest = [weighing.nearest(when) for when in ("before", "stop", "after")]
    assert nearest == [(49, 58), (50, 60), (49, 60)]


def test_an_ended_run_is_reopened_for_its_masses():
    weighing, store = of_an_ended_run()
    weighing.save("after", [1, 0])
    assert (store.run_id, store.time_ms, store.written) == (7, 27_000, 1)
    assert store.events == [("masses", 90, event("after", 1, 0))]
    store.reopen = None
    weighing.save("after", [0, 0])
    assert (store.events[1][2], store.flushes) == (event("after", 0, 0, 1), 2)


def test_masses_that_reach_the_flash_late_are_corrected_and_none_queue_behind_them():
    weighing, store = of_an_ended_run()
    store.writing = True
    for each in (weighing, weighing, Weighing(store, None, ENDED)):
        with pytest.raises(Refused, match="could not save the masses"):
            each.save("after", (store.flushes + 1, 0))
    store.flush = lambda: setattr(store, "writing", False)
    weighing.save("after", (5, 0))
    assert [data for _, _, data in store.events] == [event("after", 1, 0), event("after", 5, 0, 1)]


@pytest.mark.parametrize(
    ("when", "specimen", "mass_ug", "words"),
    [
        ("after", 0, 0, ""),
        ("after", 0, 30 * G + 10_000, ""),
        ("after", 0, 30 * G + 10_001, "0.0100 g heavier than at its last weighing."),
        ("after", 0, 29_400_000, ""),
        ("after", 0, 29_399_999, "0.6000 g lighter than at its last weighing."),
        ("after", 1, 143_000_100, ""),
        ("after", 1, 143_000_099, "0.9999 g lighter than at its last weighing."),
        ("after", 0, 143_990_000, "That is what the other specimen weighs. Swapped?"),
        ("after", 1, 29_990_000, "That is what the other specimen weighs. Swapped?"),
        ("before", 0, 30_500_000, ""),
        ("before", 0, 29_900_000, "0.1000 g lighter than at a later weighing."),
        ("stop", 0, 100_000, ""),
        ("stop", 0, 99_999, "Only 0.1000 g? The mass is in grams."),
    ],
)
def test_doubts(when, specimen, mass_ug, words):
    weighing, _ = of_an_ended_run((90, "stop", 30 * G, 144 * G))
    assert say(weighing.doubt(when, specimen, mass_ug)) == words


def test_a_tiny_specimen_is_doubted_only_once():
    weighing, _ = of_an_ended_run((0, "before", 50_000, 0))
    assert weighing.doubt("after", 0, 49_900) == ()


@pytest.mark.parametrize(
    ("last_id", "logs", "found"),
    [
        (0, {0: ENDED}, None),
        (1, {1: ENDED}, ENDED),
        (10, {7: ENDED}, ENDED),
        (11, {7: ENDED}, None),
        (8, {7: ENDED, 8: None}, None),
        (8, {7: ENDED, 8: {"id": 8}}, None),
        (8, {7: ENDED, 8: ValueError()}, None),
    ],
)
def test_the_last_run_is_the_latest_that_has_a_log(last_id, logs, found):
    def result(run_id):
        log = logs.get(run_id, Refused("store.no-such-run", run_id))
        if isinstance(log, Exception):
            raise log
        return log

    store = Store()
    store.last_id, store.result = lambda: last_id, result
    assert last_run(store) == found
