"""Masses at the Pico's buttons, where its stack is nearly full."""

import pytest

from tests.support.emulator.observer import STACK_BYTES, deepest_stack_bytes
from tests.support.emulator.operator import powered_on
from tests.support.emulator.weighing import (
    AT_HOME,
    AT_THE_STOP,
    EXPECTED,
    LAST_RUN,
    TWO_STEPS,
    WHILE_ARMED,
    new_masses,
)
from tribo_host._config import load_rig
from tribo_host._config.boards import board_config

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(1800)]


def test_it_stores_them_with_room_on_its_stack():
    pico, operator = powered_on(board_config("pico", load_rig(None)), LAST_RUN)

    def press(buttons):
        for button in buttons:
            operator.call("hello")  # answered once the last press has been served
            pico.run_ms(60)
            operator.press(button)

    operator.call("status")
    pico.run_ms(500)
    press(AT_HOME)
    operator.arm(TWO_STEPS)
    press(WHILE_ARMED)
    operator.start(800)
    while operator.call("status")["state"] != "weighing":
        assert pico.now_ms < 40_000
        pico.run_ms(500)
    press(AT_THE_STOP)
    pico.run_ms(500)
    operator.call("hello")
    files = pico.files()
    assert new_masses(files[f"runs/00000{run}.log"] for run in (1, 2)) == EXPECTED
    assert deepest_stack_bytes(pico) <= STACK_BYTES - 512
