"""The digit editor, and its questions about a mass that cannot be right."""

import pytest

from tests.support.panel_weighing import arm, at_home, enter, masses_in, run_to, weighed
from tribo_sim.board.pins import OK, STOP, UP


def test_stop_goes_back_a_digit_and_asks_before_it_drops_what_was_typed():
    hands = arm(at_home())
    hands.press(OK)
    hands.choose("Moving")
    assert "Masses before" in hands.press(OK, STOP, STOP)  # nothing was typed
    hands.choose("Moving")
    assert "020.0000" in hands.press(OK, UP, OK, STOP, UP)
    assert "Drop what you typed?" in hands.press(STOP, STOP)
    assert "020.0000" in hands.press(STOP)
    hands.press(STOP)
    assert "Moving not weighed" in hands.choose("Yes")


def at_the_final_weighing():
    hands = run_to(weighed(), "finish")
    hands.press(OK)
    hands.choose("Enter the masses")
    return hands


def test_an_unlikely_mass_is_questioned_and_no_goes_back_to_its_digits():
    hands = at_the_final_weighing()
    for specimen, grams, question in (
        ("Moving", "003.1399", "28.2601 g lighter"),
        ("Moving", "030.7000", "0.7000 g lighter"),
        ("Fixed", "142.9990", "1.0010 g lighter"),
        ("Moving", "031.4101", "0.0101 g heavier"),
        ("Moving", "143.9980", "Swapped?"),
        ("Fixed", "031.3990", "Swapped?"),
        ("Moving", "000.0314", "Only 0.0314 g"),
    ):
        asked = enter(hands, specimen, grams)
        assert asked.startswith("Save anyway?")
        assert question in asked
        assert grams in hands.choose("No")
        hands.press(STOP)
        hands.choose("Yes")
    assert len(masses_in(hands)) == 1


@pytest.mark.parametrize(("grams", "asks"), [("031.4100", 0), ("030.8000", 0), ("131.4000", 1)])
def test_wear_and_a_transferred_film_pass_and_no_mass_is_refused(grams, asks):
    hands = at_the_final_weighing()
    enter(hands, "Moving", grams)
    if asks:
        hands.choose("Yes")
    assert f"Moving {grams.lstrip('0')} g" in hands.read()
    assert masses_in(hands)[-1] == ("after", round(float(grams) * 1e6), 0)


def test_a_corrected_first_mass_is_held_against_the_later_one():
    hands = at_the_final_weighing()
    enter(hands, "Moving", "031.3990")
    hands.choose("Masses before")
    assert "0.0990 g lighter than at a later weighing" in enter(hands, "Moving", "031.3000")
    hands.choose("No")
    hands.type_digits("031.5000")
    assert masses_in(hands)[-1] == ("before", 31_500_000, 144_000_000, 1)
