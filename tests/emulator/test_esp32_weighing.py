"""Masses at the ESP32's buttons, where its heap is smallest."""

import pytest

from tests.support.emulator import esp32_operator
from tests.support.emulator.esp32 import Esp32
from tests.support.emulator.weighing import (
    AT_HOME,
    AT_THE_STOP,
    EXPECTED,
    LAST_RUN,
    TWO_STEPS,
    WHILE_ARMED,
    new_masses,
)
from tribo_host._link import Client

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(1800)]


def test_it_stores_them_while_armed_and_in_mid_test(tmp_path):
    with Esp32(tmp_path, esp32_operator.CALIBRATED | LAST_RUN) as board:
        board.wait_for_prompt()
        board.tribo("flash", "--wait", 90)
    with board:
        board.wait_for_firmware()
        esp32_operator.wait_for(board, lambda status: status["state"] == "idle")
        board.press(*AT_HOME)
        board.heap()  # in turn after the presses
        with Client(board.port, patience_s=60) as client:
            client.call("arm", recipe=TWO_STEPS)
        esp32_operator.load(board)
        board.press(*WHILE_ARMED, "start")
        esp32_operator.wait_for(board, lambda status: status["state"] == "weighing")
        board.press(*AT_THE_STOP)
        board.heap()
        board.tribo("collect", "--out", tmp_path / "runs")
    assert new_masses(log.read_bytes() for log in sorted(tmp_path.glob("runs/*/*/run.log"))) == (
        EXPECTED
    )
