"""A whole test on the emulated ESP32 with each set of parts, for the heap that it leaves."""

import pytest

from tests.support.emulator import esp32_operator as operator
from tests.support.emulator.esp32 import Esp32
from tests.support.reference_rig import KNOWN_ANSWERS
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._install.build import firmware_files
from tribo_host._link import Client
from tribo_host._results import load_run, summarize

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(1200)]

CYCLES = 60


def in_russian(rig):
    settings = load_rig(rig).model_copy(update={"language": "ru"})
    return firmware_files(BOARDS["esp32"], board_config("esp32", settings)) | operator.CALIBRATED


@pytest.mark.parametrize(
    ("rig", "least_free_bytes"), [(None, 28_000), ("hx711", 24_000), ("instrumented", 24_000)]
)
def test_a_followed_test_in_russian_leaves_room_and_is_collected(rig, least_free_bytes, tmp_path):
    """Russian takes the most. The reference rig's target is 30 kB: see docs/performance.md."""
    with Esp32(tmp_path, in_russian(rig)) as board:
        board.wait_for_firmware()
        operator.wait_for(board, lambda status: status["state"] == "idle")
        idle = board.heap()
        operator.arm(board, CYCLES)
        heaps = operator.start_and_follow(board, tmp_path / "runs")
    (log,) = tmp_path.glob("runs/*/*/run.log")
    run = load_run(log.parent)
    summary = summarize(run)

    assert min(heap.free_bytes(idle) for heap in heaps) >= least_free_bytes
    assert (summary["stop_reason"], run.totals.cycles) == ("completed", CYCLES)
    assert summary["mu"] == pytest.approx(KNOWN_ANSWERS[1][0], rel=0.02)
    assert summary.get("specimen_c") == {"instrumented": pytest.approx(20)}.get(rig)


def test_a_fault_in_the_fullest_heap_is_told_and_logged(tmp_path):
    with Esp32(tmp_path, in_russian("instrumented")) as board:
        board.wait_for_firmware()
        status = operator.trip_and_collect(board, tmp_path / "runs")
    (log,) = tmp_path.glob("runs/*/*/run.log")

    assert (status["state"], status["stop_reason"]) == ("fault", "guard")
    assert summarize(load_run(log.parent))["stop_reason"] == "guard"


@pytest.mark.parametrize(("rig", "steps"), [(None, 16), ("instrumented", 2)])
def test_a_run_is_taken_up_again_after_a_power_cut(rig, steps, tmp_path):
    step = {"load_mn": 800_000, "speed_mrpm": 206_000, "cycles": 500}
    recipe = {"name": "long", "steps": [step] * steps, "details": {"notes": "x" * 20 * steps}}
    with Esp32(tmp_path, in_russian(rig)) as board:
        board.wait_for_firmware()
        with Client(board.port, patience_s=60) as client:
            client.call("arm", recipe=recipe)
        operator.load(board)
        board.press("start")
        operator.wait_for(board, lambda status: status["run"]["cycles"] >= 45)
    with board:
        board.wait_for_firmware()
        with Client(board.port, patience_s=60) as client:
            status = client.call("status")
    assert status["state"] == "resumable"
    assert status["run"]["cycles"] >= 45 - 10 * 206 / 60  # a cut loses at most 10 s
