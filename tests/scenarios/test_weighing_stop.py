"""A weighing stop's masses can be corrected until the test goes on."""

import pytest

from tests.support.panel_weighing import (
    enter,
    log_of,
    masses_in,
    run_to,
    switch_off_and_on,
    weigh,
    weighed,
)
from tribo_sim.board.pins import OK, STOP

ONE, BOTH = ("stop", 31_399_000, 0), ("stop", 31_399_000, 143_998_000, 1)


def at_the_stop():
    return run_to(weighed("stops"), "Weighing stop")


def test_going_on_with_no_mass_or_one_is_confirmed():
    hands = at_the_stop()
    assert "Go on anyway? No mass" in hands.choose("Go on")
    hands.choose("No", "Enter the masses")
    enter(hands, "Moving", "031.3990")
    assert masses_in(hands)[1:] == [ONE]
    assert "Go on anyway? Only one mass" in hands.choose("Go on")
    assert hands.state == "weighing"
    assert "Set the load" in hands.choose("Yes")


@pytest.mark.parametrize("checkpoint", ["kept", "lost"])
def test_a_power_cut_between_the_two_masses_loses_neither(checkpoint):
    hands = at_the_stop()
    hands.choose("Enter the masses")
    enter(hands, "Moving", "031.3990")
    if checkpoint == "lost":
        del hands.rig.flash.contents["/state/base.dat"]
    switch_off_and_on(hands)
    assert hands.rig.app.controller.run.weighed
    assert "Moving 31.3990 g" in hands.choose("Resume it", "Enter the masses")
    enter(hands, "Fixed", "143.9980")
    assert "Set the load" in hands.choose("Go on")
    assert masses_in(hands)[1:] == [ONE, BOTH]


@pytest.mark.parametrize("power_cut", ["", "with its checkpoint", "without"])
def test_the_start_screen_corrects_them_and_the_next_stop_begins_afresh(power_cut):
    hands = at_the_stop()
    hands.choose("Enter the masses")
    weigh(hands, "031.3990", "143.9980")
    assert "OK masses" in hands.choose("Go on")
    if power_cut == "without":
        del hands.rig.flash.contents["/state/base.dat"]
        switch_off_and_on(hands)
        assert hands.choose("Resume it").startswith("Paused")
    elif power_cut:
        switch_off_and_on(hands)
        hands.choose("Resume it", "Go on")
    assert "Moving 31.3990 g Fixed 143.9980 g" in hands.press(OK)
    enter(hands, "Moving", "031.3991")
    hands.press(STOP)

    run_to(hands, "Weighing stop")
    assert "Moving not weighed Fixed not weighed" in hands.choose("Enter the masses")
    assert "031.3991" in hands.choose("Moving")
    hands.type_digits("031.3981")
    later = [("stop", 31_399_100, 143_998_000, 1), ("stop", 31_398_100, 0)]
    assert masses_in(hands)[1:] == [ONE, BOTH, *later]
    cycles = [event.cycle for event in log_of(hands).events if event.kind == "masses"]
    assert cycles == [0, 2, 2, 2, 4]
