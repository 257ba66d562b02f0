"""The final masses can be entered and corrected until the next test begins."""

from pathlib import Path

import pytest

from tests.support.panel_weighing import (
    arm,
    at_home,
    enter,
    log_of,
    masses_in,
    run_to,
    switch_off_and_on,
    weigh,
    weighed,
)
from tribo.store.record import END, scan
from tribo.store.runs import log_path
from tribo_sim.board.pins import OK, STOP

V1_LOG = Path(__file__).parents[1] / "fixtures/v1/weighed-run/run.log"
BEFORE = ("before", 31_400_000, 144_000_000)
AFTER = [("after", 31_399_000, 0), ("after", 31_399_000, 143_998_000, 1)]
MISSING = "Enter the final masses"


def ended(board="pico"):
    return run_to(weighed(board=board), "finish")


def awaited(hands):
    return "masses" in hands.rig.app.controller.status()["awaited"]


def test_finishing_without_them_asks_first():
    hands = ended()
    assert "Finish anyway?" in hands.press(OK, OK)
    hands.press(OK)
    assert hands.state == "done"
    hands.choose("Enter the masses")
    enter(hands, "Moving", "031.3990")
    assert awaited(hands)
    assert "Finish anyway?" in hands.choose("Done", "Finish")
    hands.choose("No", "Enter the masses")
    enter(hands, "Fixed", "143.9980")
    assert not awaited(hands)
    assert MISSING not in hands.choose("Done", "Finish")
    assert (hands.state, masses_in(hands)) == ("idle", [BEFORE, *AFTER])


def test_a_test_that_was_not_weighed_finishes_unasked():
    hands = run_to(arm(at_home()), "finish")
    assert hands.press(OK, OK).startswith("Ready")
    assert MISSING not in hands.read()


@pytest.mark.parametrize(
    ("board", "left_by"), [("pico", "finish"), ("pico", "fault"), ("esp32", "power cut")]
)
def test_the_main_menu_offers_them_while_they_are_missing(board, left_by):
    hands = weighed(board=board)
    hands.load_and_start(100)
    hands.rig.set_estop(left_by == "fault")
    hands.wait_for("acknowledge" if left_by == "fault" else "finish")
    hands.rig.set_estop(False)
    if left_by == "power cut":
        switch_off_and_on(hands)
    elif left_by == "fault":
        hands.press(OK)
    else:
        hands.press(OK)
        hands.choose("Finish", "Yes")
    was = log_of(hands)

    assert "Masses after run 1" in hands.choose(MISSING)
    enter(hands, "Moving", "031.3990")
    switch_off_and_on(hands)
    assert "Moving 31.3990 g Fixed not weighed" in hands.choose(MISSING)
    enter(hands, "Fixed", "143.9980")
    assert MISSING not in hands.choose("Done")
    assert masses_in(hands) == [BEFORE, *AFTER]
    now = log_of(hands)
    assert (now.stop_reason, now.totals) == (was.stop_reason, was.totals)
    assert now.events[-1].cycle == was.totals.cycles
    assert switch_off_and_on(hands).startswith("Ready")


def test_past_results_corrects_both_weighings_of_the_latest_run_only():
    hands = ended()
    switch_off_and_on(hands)
    hands.choose("Past results", "1 plain")
    hands.press(OK)
    weigh(hands, "031.3990", "143.9980")
    enter(hands, "Moving", "000.0000")
    assert "Masses before run 1 Moving 31.4000 g" in hands.choose("Masses before")
    enter(hands, "Fixed", "144.0010")
    corrections = [("after", 0, 143_998_000, 1), ("before", 31_400_000, 144_001_000, 1)]
    assert masses_in(hands) == [BEFORE, *AFTER, *corrections]

    switch_off_and_on(hands)
    run_to(arm(hands), "finish").press(OK, OK)
    assert MISSING not in hands.read()
    assert "masses" not in hands.choose("Past results", "1 plain")
    assert "Past results" in hands.press(OK)


def test_they_can_be_entered_while_the_next_test_is_armed():
    hands = ended()
    switch_off_and_on(hands)
    arm(hands).press(OK)
    enter(hands, "Moving", "020.0000")
    assert "Masses after run 1" in hands.choose("Last test's masses")
    weigh(hands, "031.3990", "143.9980")
    assert "Fixed not weighed Done one is saved" in hands.press(STOP)
    hands.press(STOP)
    run_to(hands, "finish")
    assert masses_in(hands) == [BEFORE, *AFTER]
    assert masses_in(hands, 2) == [("before", 20_000_000, 0)]


def test_a_collected_log_of_release_1_0_0_takes_them_and_is_to_be_collected_again():
    old = V1_LOG.read_bytes()
    hands = at_home(files={log_path(1): old})
    store = hands.rig.app.store
    store.mark_collected(1, len(old))
    result = store.result(1)
    hands.choose(MISSING)
    assert "031.3999" in hands.choose("Moving")  # as at its weighing stop
    hands.type_digits("031.3990")
    enter(hands, "Fixed", "143.9980")
    new = bytes(hands.rig.flash.contents[log_path(1)])
    assert masses_in(hands)[2:] == AFTER
    assert (new[: len(old)], list(scan(new))[-1][1]) == (old, END)
    assert (store.result(1), store.is_collected(1)) == (result, False)


def test_a_start_that_was_cut_before_its_log_leaves_the_last_test_open_to_them():
    hands = at_home(files={log_path(1): V1_LOG.read_bytes()})
    hands.rig.app.store.save("runs/last", {"id": 2})
    assert MISSING in switch_off_and_on(hands)


def test_setting_a_mass_again_unchanged_logs_nothing():
    hands = ended()
    hands.press(OK)
    hands.choose("Enter the masses")
    for _ in range(2):
        enter(hands, "Moving", "031.3990")
    assert masses_in(hands) == [BEFORE, AFTER[0]]


def test_a_failing_flash_refuses_a_mass_and_does_not_bar_finishing():
    hands = ended()
    hands.press(OK)
    hands.choose("Enter the masses")
    hands.rig.flash.broken = True
    assert "could not save the masses" in enter(hands, "Moving", "031.3990")
    hands.press(OK)
    hands.rig.flash.broken = False
    hands.type_digits("031.3991")
    assert masses_in(hands) == [BEFORE, AFTER[0], ("after", 31_399_100, 0, 1)]
    hands.rig.flash.broken = True
    enter(hands, "Fixed", "143.9980")
    hands.press(OK, STOP)
    hands.choose("Yes", "Done", "Finish", "Yes")
    assert hands.state == "idle"
