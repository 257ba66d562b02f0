"""A calibration that no longer fits the rig, or that was wrong from the start, at the panel."""

import pytest

from tests.support.panel_hands import Hands
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.store.document import decode, encode
from tribo_sim.board.pins import DOWN, OK, STOP

FILE = "/calibration.dat"
CELLS_OF_2_KN = {"bridge_nn_per_code": 894_070}
TWICE_THE_LINES = {"counts_per_turn": 8_000}


def refitted(rig, **settings):
    """The same board on a rig that has other parts, and their settings."""
    return virtual_rig(settings=settings, files=dict(rig.flash.contents), calibrated=0)


@pytest.mark.parametrize(
    ("settings", "valid", "words"),
    [
        (CELLS_OF_2_KN, {"encoder"}, "Void: load, friction Bridges' rating changed"),
        (TWICE_THE_LINES, {"friction", "load"}, "Void: encoder Encoder had 1000 lines"),
        ({"friction_high_mn": 3_900_000}, {"load", "encoder"}, "Void: friction Clips below"),
    ],
)
def test_a_part_is_void_while_its_settings_differ(settings, valid, words):
    first = virtual_rig()  # its calibration is as version 1.0.0 stored one
    rig = refitted(first, **settings)
    assert set(rig.app.controller.calibration) == valid
    with pytest.raises(rig.firmware.refused, match="not calibrated"):
        rig.app.controller.arm(recipe())
    hands = Hands(rig)
    assert words in hands.read()
    listed = hands.choose("Calibrate")
    assert (listed.count("void"), listed.count("done")) == (3 - len(valid), len(valid))
    assert refitted(rig).app.controller.calibration == first.machine.true_calibration()


def test_other_settings_void_nothing():
    rig = refitted(virtual_rig(), stroke_um=50_000, spring_mn_per_mm=20_000, load_high_mn=900_000)
    assert rig.app.controller.calibrated


def test_a_void_part_is_kept_when_another_is_made_anew():
    first = virtual_rig()
    rig = refitted(first, **CELLS_OF_2_KN, **TWICE_THE_LINES)
    hands, true = Hands(rig), rig.machine.true_calibration()
    for part in ("load", "friction"):
        rig.app.controller.set_calibration(part, true[part])
    assert "Void: encoder" in hands.wait_for("Encoder had")
    old_encoder = first.machine.true_calibration()["encoder"]
    assert refitted(rig).app.controller.calibration == {"encoder": old_encoder}
    assert refitted(rig, **CELLS_OF_2_KN).app.controller.calibrated

    rig.app.controller.set_calibration("encoder", true["encoder"])
    assert "!" not in hands.wait_for("Ready")


def test_only_the_first_start_writes_the_record_and_it_changes_no_figure():
    rig = virtual_rig()
    stored = decode(rig.flash.contents[FILE])
    for part, values in rig.machine.true_calibration().items():
        assert values.items() < stored[part].items()
    worked_us = rig.stall_ended_us
    rig.reboot()
    assert rig.stall_ended_us == worked_us


def test_a_flash_that_takes_no_record_does_not_cost_an_old_calibration():
    rig = virtual_rig()
    rig.flash.put(FILE, unrecorded := encode(rig.machine.true_calibration()))
    rig.flash.broken = True
    rig.reboot()
    assert (rig.app.controller.calibrated, rig.flash.contents[FILE]) == (True, unrecorded)


@pytest.mark.parametrize("load", [None, [], {"zero_code": "0"}])
def test_a_malformed_part_is_void_alone(load):
    stored = virtual_rig().machine.true_calibration() | {"load": load, "from a later release": {}}
    rig = virtual_rig(files={FILE: encode(stored)})
    assert set(rig.app.controller.calibration) == {"friction", "encoder"}
    assert "Void: load" in Hands(rig).read()


def hang_weights(rig, gauge, lever=1.0, weights_kg=(0, 10, 20)):
    hands, channel = Hands(rig), ("Friction gauge", "Load gauge").index(gauge)
    hands.choose("Calibrate", gauge)
    for kg in weights_kg:
        rig.hang_weight(channel, round(kg * 9806.65 * lever))
        hands.choose("Add a point")
        hands.type_digits(f"{kg:03}.000")
        hands.wait_for("Add a point")
    return hands


def test_a_sound_gauge_is_saved_at_once_and_compared():
    hands = hang_weights(virtual_rig(), "Friction gauge")
    assert "good" in hands.read()
    saved = hands.choose("Save")
    assert saved.startswith("Friction gauge Saved.")
    assert "98.8% of rating, 100.0% of the last" in saved  # its scale is 1.012 of the rated one


def test_light_weights_are_warned_of_and_saved_with_their_size():
    hands = hang_weights(rig := virtual_rig(), "Load gauge", weights_kg=(0, 2, 5))
    warning = "Weights are too light: go up to 20 kg."
    assert warning in hands.read()
    saved = hands.choose("Save")
    assert ("Saved" in saved, warning in saved) == (True, True)
    rig.reboot()
    assert rig.app.controller.calibration["load"]["heaviest_mn"] == 49_033


@pytest.mark.parametrize(
    ("calibrated", "words"), [(0, "Signal is 187."), (1, "190.0% of the last")]
)
def test_weights_on_an_unnoticed_lever_are_questioned(calibrated, words):
    rig = virtual_rig(calibrated=calibrated)
    before = dict(rig.app.controller.calibration)
    hands = hang_weights(rig, "Friction gauge", lever=1.9)
    assert "good" not in hands.read()
    assert words in hands.choose("Save")
    assert "3 of 3+" in hands.press(OK)
    assert rig.app.controller.calibration == before
    assert "Saved" in hands.choose("Save", "Yes")
    true = rig.machine.true_calibration()["friction"]["nn_per_code"]
    found = rig.app.controller.calibration["friction"]["nn_per_code"]
    assert found == pytest.approx(true / 1.9, rel=0.001)


def test_a_load_left_on_the_spring_is_questioned_after_the_span():
    rig = virtual_rig(zero_shift_mn=0, friction_drift_mn=0, load_drift_mn=0)
    rig.turn_spring(30_000)
    hands = hang_weights(rig, "Load gauge", lever=1.1)
    assert "110.0%" in hands.choose("Save")
    assert "moved 30.0 N" in hands.choose("Yes")
    assert "3 of 3+" in hands.press(STOP)
    assert rig.app.controller.calibration == rig.machine.true_calibration()


def mark(hands, *angles_deg):
    for angle_deg in angles_deg:
        hands.rig.turn_crank(angle_deg * 1000)
        hands.press(OK)
    return hands.read()


# Mid-stroke is 83 degrees from the outer dead centre. At 90 only the last calibration can tell.
@pytest.mark.parametrize(("calibrated", "angle_deg"), [(0, 83), (1, 90)])
def test_encoder_marks_in_the_wrong_order_are_questioned(calibrated, angle_deg):
    rig = virtual_rig(calibrated=calibrated)
    before, hands = dict(rig.app.controller.calibration), Hands(rig)
    hands.choose("Calibrate", "Encoder")
    rig.turn_crank(0, whole_turns=2)
    hands.wait_for("AWAY")
    assert "swapped" in mark(hands, angle_deg, -angle_deg)
    assert "AWAY" in hands.press(OK)
    assert rig.app.controller.calibration == before
    assert "Saved" in mark(hands, -angle_deg, angle_deg)
    found = rig.app.controller.calibration["encoder"]["index_counts"]
    assert found == pytest.approx(rig.machine.encoder.index_counts, abs=6)


def test_a_mark_far_from_the_middle_is_saved_on_the_operators_word():
    hands = Hands(rig := virtual_rig(calibrated=0))
    hands.choose("Calibrate", "Encoder")
    rig.turn_crank(0, whole_turns=2)
    hands.wait_for("AWAY")
    assert "swapped" in mark(hands, -110, 110)
    assert "Saved" in hands.press(DOWN, OK)
    found = rig.app.controller.calibration["encoder"]["index_counts"]
    assert found == pytest.approx(rig.machine.encoder.index_counts, abs=6)
