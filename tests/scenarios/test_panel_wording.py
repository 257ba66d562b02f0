"""What the panel says of past runs, bearings, counts and the stop relay."""

import re

import pytest

from tests.support.panel_hands import Hands
from tests.support.panel_weighing import arm, at_home, run_to, switch_off_and_on
from tests.support.under_way import loaded, open_and_close_the_guard, running
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.store.document import encode
from tribo_sim.board.pins import DOWN, OK, START, STOP


def test_past_results_marks_the_runs_that_tripped_or_were_stopped():
    hands = run_to(arm(at_home()), "finish")
    rig = hands.rig
    for end in (lambda: rig.press(STOP, gap_ms=0), lambda: rig.set_guard(True)):
        switch_off_and_on(hands)
        arm(hands, "stops").load_and_start(100)
        rig.run_until(lambda: rig.app.controller.run.totals.cycles)
        end()
        hands.wait_for("OK")
        rig.run_until(lambda: not rig.app.controller.closing)
    switch_off_and_on(hands)
    rows = "3 stops FAULT 0.180 2 stops STOP 0.180 1 plain 0.180"
    assert rows in hands.choose("Past results")


def test_a_bearing_change_is_confirmed_and_its_cycles_count_from_then():
    odometer = encode({"cycles": 700, "damage": [6 * 10**11, 3 * 10**11]})
    hands = at_home(files={"/odometer.dat": odometer})
    screen = hands.choose("Bearings")
    assert "700 cycles" in screen
    assert "No change on record Crank side <0.001 % Pulley side <0.001 %" in screen
    assert "Change recorded" in hands.choose("Crank side", "Yes")
    assert "Fitted 0 cycles ago Crank side 0.000 % Pulley side <0.001 %" in hands.press(OK)
    hands.press(STOP)
    run_to(arm(hands), "finish")
    switch_off_and_on(hands)
    assert "Fitted 2 cycles ago Crank side <0.001 %" in hands.choose("Bearings")
    assert "No change on record" in hands.press(DOWN)


@pytest.mark.parametrize("cycles", [999_999, 99_999_999, 999_000_000])
def test_an_old_rigs_counts_fit_the_bearings_screen(cycles):
    odometer = {"cycles": cycles + 1, "damage": [10**18, 0], "fitted_at_cycles": [1, 0]}
    hands = Hands(virtual_rig(files={"/odometer.dat": encode(odometer)}))
    assert "Fitted" in hands.choose("Bearings")


def test_one_cycle_is_singular_on_every_screen():
    hands = at_home(files={"/recipes/c.dat": encode(recipe(100, 206, 1))})
    hands.choose("Quick test", "Length")
    hands.rig.press(DOWN, 6_000)
    seen = [hands.press(), hands.press(OK)]
    hands.press(STOP)
    seen += [hands.choose("Run a recipe", "test")]
    hands.press(OK)
    hands.wait_for("tighten")
    seen += [run_to(hands, "finish").read()]
    hands.press(OK, OK)
    seen += [hands.choose("Bearings")]

    hands = Hands(running(recipe(100, 20, 9)))
    seen += [hands.wait_for("1 cycle")]
    hands.rig.app.store.flush()
    hands.rig.reboot()
    seen += [hands.wait_for("Power cut")]
    assert [screen for screen in seen if not re.search(r"\b1 cycle\b", screen)] == []


def test_a_trip_after_one_cycle_is_singular_too():
    hands = Hands(running(recipe(100, 206, 50), mu_ppm=700_000, settings={"scuffing_cycles": 1}))
    assert "for 1 cycle." in hands.wait_for("acknowledge")


@pytest.mark.parametrize("drive", ["contactor", "delta-ms300"])
def test_the_call_to_reset_the_stop_relay_gives_way_to_the_load(drive):
    hands = Hands(loaded(recipe(100), drive=drive))
    open_and_close_the_guard(hands.rig, reset_relay=False)
    hands.press(START)
    hands.wait_for("stop relay")
    hands.rig.set_guard(False)
    hands.rig.run_for(5_000)
    assert "stop relay" in hands.read()
    screen = hands.wait_for("Relay reset? Then START")
    assert "in band" in screen
    hands.load_and_start(100)
