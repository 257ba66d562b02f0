"""On the stock ESP32 image: a trip is logged, a crash is found, and the heap is counted truly."""

import pytest

from tests.support.emulator import esp32_operator as operator
from tests.support.emulator.esp32 import Esp32
from tests.support.emulator.faulty_build import FUNCTION, PATH, faulty_build
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._install import build
from tribo_host._install.linker import module_name
from tribo_host._install.prompt import open_prompt
from tribo_host._results.log import read_log

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(600)]

# The modules that do not stay are loaded once and dropped, which leaves their names.
LOAD_ALL = """
import gc, machine
def used():
    [[0] * 9 for _ in range(50)]  # overwrites stale pointers on the stack
    gc.collect()
    return gc.mem_alloc()
staying, passing = %r, %r
before = used()
for name in staying:
    __import__(name)
for name in passing:
    __import__(name)
    for loaded in passing:  # not all would fit at once
        if loaded in sys.modules:
            del sys.modules[loaded]
            package, module = loaded.rsplit(".", 1)
            if hasattr(sys.modules.get(package), module):
                delattr(sys.modules[package], module)
print(used() - before)
"""


def test_a_trip_in_mid_test_stops_the_motor_and_keeps_the_samples_around_it(tmp_path):
    files = build.firmware_files(BOARDS["esp32"], board_config("esp32", load_rig(None)))
    with Esp32(tmp_path, files | operator.CALIBRATED) as board:
        board.wait_for_firmware()
        operator.trip_and_collect(board, tmp_path / "runs")
    (log,) = (read_log(path.read_bytes()) for path in tmp_path.glob("runs/*/*/run.log"))
    assert log.stop_reason == "guard"
    assert log.capture.time_s[0] < -0.1
    assert log.capture.time_s[-1] > 0.01


def test_one_test_after_another_finds_room_in_the_heap_that_the_last_has_left(tmp_path):
    files = build.firmware_files(BOARDS["esp32"], board_config("esp32", load_rig(None)))
    with Esp32(tmp_path, files | operator.CALIBRATED) as board:
        board.wait_for_firmware()
        for _ in range(4):
            operator.arm(board, 12)
            board.press("start")
            operator.wait_for(board, lambda status: status["state"] == "done")
            board.turn_spring()
        board.tribo("collect", "--out", tmp_path / "runs")
    logs = [read_log(path.read_bytes()) for path in tmp_path.glob("runs/*/*/run.log")]
    assert [(log.stop_reason, log.totals.cycles) for log in logs] == [("completed", 12)] * 4


def test_a_crash_names_file_and_function_and_the_doctor_shows_it(tmp_path, cli):
    with Esp32(tmp_path, faulty_build("esp32")[0]) as board:
        board.wait_for_prompt()
        printed, doctor = board.console(), cli("doctor", "--port", board.port)
    assert doctor.status == 1
    for text in (printed, doctor.err):
        assert f'File "{PATH}", in {FUNCTION}' in text
        assert 'File "tribo/app.py", in App.run' in text
        assert "ZeroDivisionError" in text


def test_what_the_build_says_stays_in_ram_is_what_the_modules_take(tmp_path):
    kind = BOARDS["esp32"]
    files = build.compile_modules(kind)
    resident = build.staying_loaded(kind)
    names = [module_name(path) for path in build.linked_sources(kind) if path.endswith(".py")]
    staying = [name for name in names if name in resident]
    passing = sorted(set(names) - resident, reverse=True)  # a package after what is in it
    with Esp32(tmp_path, files) as board:
        board.wait_for_prompt()
        with open_prompt(board.port, 60) as prompt:
            taken_bytes = int(prompt.printed_by(LOAD_ALL % (staying, passing)))
    counted_bytes = build.staying_in_ram(kind, files).total_bytes
    print(f"counted {counted_bytes}, taken {taken_bytes}")
    assert counted_bytes == pytest.approx(taken_bytes, rel=0.05)
