"""What the panel keeps through STOP, a fault and a power cut."""

import pytest

from tests.support.panel_hands import Hands, add_point
from tests.support.panel_weighing import log_of, run_to, switch_off_and_on, weighed
from tests.support.under_way import running
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.panel.canvas import PLOT
from tribo_sim.board.pins import OK, STOP


def with_two_points():
    hands = Hands(virtual_rig(drive="contactor"))
    hands.choose("Calibrate", "Load gauge")
    add_point(hands, 1, 0, "000.000")
    add_point(hands, 1, 10, "010.000")
    return hands


@pytest.mark.parametrize("mishap", ["STOP", "emergency stop", "fault"])
def test_a_calibration_goes_on_with_its_points(mishap):
    hands = with_two_points()
    rig = hands.rig
    rig.set_estop(mishap == "emergency stop")
    if mishap == "fault":
        rig.app.controller.sequence.halt("estop")
        hands.wait_for("acknowledge")
        hands.press(OK)
    else:
        hands.press(STOP, STOP)
    rig.set_estop(False)
    assert "Load gauge 2 of 3+ Friction gauge done" in hands.choose("Calibrate")
    assert "2 of 3+" in hands.choose("Load gauge")
    add_point(hands, 1, 20, "020.000")
    assert "Saved. 3 points" in hands.choose("Save")
    assert "Load gauge done" in hands.press(OK)
    assert "0 of 3+" in hands.choose("Load gauge")


def test_the_points_are_dropped_on_request():
    hands = with_two_points()
    assert "2 of 3+" in hands.choose("Drop all points", "No")
    assert "0 of 3+" in hands.choose("Drop all points", "Yes")


def test_each_way_to_give_a_quick_tests_length_keeps_its_number():
    hands = Hands(virtual_rig())
    hands.choose("Quick test", "Length")
    hands.dial(502)
    hands.choose("Length by", "Length")
    hands.dial(11)
    assert "502 cycles" in hands.choose("Length by", "Length by")
    assert "11 min" in hands.choose("Length by")


def plot(hands):
    hands.wait_for("Step 1/1")
    return next((item[3] for item in hands.rig.app.panel.canvas.items if item[0] == PLOT), b"")


def test_the_plot_has_its_history_after_a_power_cut():
    rig = running(recipe(200, 206, 500), cycles=35, mu_ppm=-1)
    hands = Hands(rig)
    hands.press(OK)
    hands.wait_for("Paused")
    before = rig.app.panel.trend.depths()
    rig.reboot()
    hands.wait_for("Resume it")
    hands.choose("Resume it")
    assert rig.app.panel.trend.depths() == before
    hands.load_and_start(200)
    assert len(plot(hands)) > 35


def test_a_second_cut_soon_after_the_first_does_not_hide_it():
    hands = run_to(weighed("stops"), "Weighing stop")
    for _ in range(2):
        switch_off_and_on(hands)
    assert len(log_of(hands).events_of("power-cut")) == 2
