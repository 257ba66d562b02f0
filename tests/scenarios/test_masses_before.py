"""Masses entered before the start reach the log of the next test, and no other."""

import itertools

import pytest

from tests.support.panel_weighing import (
    arm,
    at_home,
    enter,
    masses_in,
    run_to,
    switch_off_and_on,
    weighed,
)
from tests.support.under_way import open_and_close_the_guard
from tribo.store.runs import log_path
from tribo_sim.board.pins import OK, START, STOP

BEFORE = ("before", 31_400_000, 144_000_000)


def test_a_reopened_screen_shows_the_masses_and_retyping_one_keeps_the_other():
    hands = weighed()
    assert "Moving 31.4000 g Fixed 144.0000 g" in hands.press(OK)
    enter(hands, "Fixed", "144.0001")
    hands.press(STOP)
    run_to(hands, "finish")
    assert masses_in(hands) == [("before", 31_400_000, 144_000_100)]


@pytest.mark.parametrize("mishap", ["power cut", "cancel", "emergency stop"])
def test_one_mass_is_safe_as_soon_as_it_is_set(mishap):
    hands = arm(at_home())
    assert "weighed" not in hands.read()
    hands.press(OK)
    enter(hands, "Moving", "031.4000")
    if mishap == "power cut":
        switch_off_and_on(hands)
    else:
        hands.rig.set_estop(mishap == "emergency stop")
        hands.press(STOP, STOP)
        hands.rig.set_estop(False)
    assert "weighed" in arm(hands).read()
    hands.rig.turn_spring(100_000)
    assert "206 rpm masses on record" in hands.wait_for("START")
    run_to(hands, "finish")
    assert masses_in(hands) == [("before", 31_400_000, 0)]
    assert "masses" in hands.rig.app.controller.status()["awaited"]

    switch_off_and_on(hands)
    assert "weighed" not in arm(hands).read()
    run_to(hands, "finish")
    assert masses_in(hands, 2) == []


def test_masses_of_other_specimens_are_cleared_for_good():
    hands = weighed()
    hands.press(OK)
    assert "31.4000 g" in hands.choose("Clear them both", "No")
    assert "Moving not weighed Fixed not weighed" in hands.choose("Clear them both", "Yes")
    assert "weighed" not in hands.press(STOP)
    switch_off_and_on(hands)
    run_to(arm(hands), "finish")
    assert masses_in(hands) == []
    assert "masses" not in hands.rig.app.controller.status()["awaited"]


def test_after_a_start_that_failed_they_are_corrected_in_the_log():
    hands = weighed()
    hands.rig.turn_spring(100_000)
    open_and_close_the_guard(hands.rig, reset_relay=False)
    hands.wait_for("START")
    hands.press(START)
    hands.wait_for("stop relay")
    hands.press(OK)
    enter(hands, "Moving", "031.5000")
    hands.choose("Clear them both", "Yes")
    corrections = [("before", 31_500_000, 144_000_000, 1), ("before", 0, 0, 1)]
    assert masses_in(hands) == [BEFORE, *corrections]


def cut_at_commit(rig, number):
    """Only a commit changes what a cut leaves. Returns a list that is empty until the cut."""
    commits, commit, cuts = itertools.count(), rig.flash.commit, []

    def failing(*arguments):
        if next(commits) == number:
            cuts.append(number)
            rig.power_off()
        commit(*arguments)

    rig.flash.commit = failing
    return cuts


def test_a_cut_at_any_write_of_the_start_gives_them_to_exactly_one_test():
    hands = run_to(arm(at_home()), "finish")
    switch_off_and_on(hands)
    arm(hands).press(OK)
    enter(hands, "Moving", "001.0000")
    files, woke_in = dict(hands.rig.flash.contents), set()
    for number in itertools.count():
        hands = arm(at_home(files=files))
        rig = hands.rig
        rig.turn_spring(100_000)
        hands.wait_for("START")
        cuts = cut_at_commit(rig, number)
        rig.press(START)
        rig.run_until(lambda: cuts or rig.machine.run_enable)  # noqa: B023
        if not cuts:
            break
        switch_off_and_on(hands)
        woke_in.add(hands.state)
        if hands.state == "resumable":
            assert rig.app.controller.run.weighed
            hands.choose("End it here", "Yes")
            switch_off_and_on(hands)
        arm(hands).load_and_start(100)
        logs = [run_id for run_id in range(1, 5) if log_path(run_id) in rig.flash.contents]
        found = [masses for run_id in logs for masses in masses_in(hands, run_id)]
        assert found == [("before", 1_000_000, 0)], number
    assert woke_in == {"idle", "resumable"}


def test_a_mass_that_the_flash_does_not_take_is_refused_and_stays_in_its_editor():
    hands = arm(at_home())
    hands.press(OK)
    hands.rig.flash.broken = True
    assert "could not save the masses" in enter(hands, "Moving", "031.4000")
    assert "031.4000" in hands.press(OK)
    hands.rig.flash.broken = False
    assert "Moving 31.4000 g" in hands.press(*[OK] * 7)


def test_a_damaged_record_is_not_used_and_new_masses_replace_it():
    hands = arm(at_home(files={"/masses.dat": b"junk"}))
    assert "Moving not weighed" in hands.press(OK)
    enter(hands, "Fixed", "002.0000")
    hands.press(STOP)
    assert masses_in(run_to(hands, "finish")) == [("before", 0, 2_000_000)]
