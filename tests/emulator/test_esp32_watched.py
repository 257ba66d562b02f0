"""`tribo watch` stays up while an emulated ESP32 is flashed, runs a test and is flashed again."""

import json
import time

import pytest

from tests.emulator.test_esp32_whole_firmware import LEAST_FREE_IN_TEST_BYTES
from tests.support.emulator import esp32_operator as operator
from tests.support.emulator.esp32 import Esp32
from tests.support.watching import Receiver, Watch

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(1200)]

RIG = "reference rig"


def test_it_flashes_and_collects_beside_a_watch(tmp_path):
    with Esp32(tmp_path, operator.CALIBRATED) as board, Receiver() as receiver:
        board.wait_for_prompt()
        options = ("--port", board.port, "--notify", receiver.url)
        with Watch(tmp_path / "watch", *options, settings="silent_after_s = 30") as watch:
            board.wait_until(lambda: "MicroPython prompt" in watch.said)
            board.tribo("flash", "--wait", 90)
            watch.sees(RIG, online=True, state="idle")
            idle, heaps = board.heap(), []
            operator.arm(board, 100)
            board.press("start")
            while not watch.folders():
                time.sleep(0.7)
                heaps += [heap for heap in [board.heap()] if heap.motor_on]
            shown = watch.get(f"api/rigs/{watch.sees(RIG, state='done')['unique_id']}")
            board.tribo("flash", "--wait", 90)
            watch.sees(RIG, online=True, state="idle")
    (folder,) = watch.folders()
    assert json.loads((folder / "run.json").read_text())["cycles"] == 100
    assert (shown["cycles"]["cycle"], bool(shown["loop"])) == (list(range(1, 101)), True)
    assert receiver.titles == [f"{RIG}: test ended (completed)"]
    print("least free:", least := min(heap.free_bytes(idle) for heap in heaps))
    assert least >= LEAST_FREE_IN_TEST_BYTES
