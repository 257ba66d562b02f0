"""A traceback from the compiled build, under real MicroPython, is told in the source's terms."""

import dataclasses
import json
import re

import pytest

from tests.support.micropython import ROOT, run_micropython
from tribo import VERSION
from tribo_host._config.boards import BOARDS
from tribo_host._install.build import compile_sources, linked_sources

# Each frame's file and function, and words of the line that it must name.
EXPECTED = {
    "in_a_method": [("tribo/control/thermal.py", "Thermal.add", "// self._rated_ma")],
    "in_a_page": [
        ("tribo/control/run.py", "Run.__init__", "def __init__("),
        ("tribo/control/run.py", "Run.__init__", "step_ms(step, settings)"),
        ("tribo/control/plan.py", "step_ms", "step_cycles(step, settings) *"),
        ("tribo/control/plan.py", "step_cycles", 'return step["cycles"]'),
    ],
    "in_a_comprehension": [
        ("tribo/store/recorder.py", "Recorder.add_cycle", "values_of(cycle)"),
        ("tribo/store/codec.py", "values_of", "for name in FIELDS"),
    ],
}


def crashes(folder, board, with_map=True):
    """This build's own code and map, with its machine code made for this computer."""
    kind = BOARDS[board]
    files = compile_sources(dataclasses.replace(kind, architecture="host"), linked_sources(kind))
    for path, data in files.items():
        if with_map or path.endswith(".mpy"):
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(data)
    printed = run_micropython(ROOT / "tests/support/crashing.py", folder)
    kept = dict(json.loads(line) for line in printed.splitlines() if line.startswith("["))
    for record in kept.values():
        heading, _, traceback = record.partition("\n")
        assert (heading, traceback in printed) == (f"{VERSION} 1800000000", True)
    return kept


@pytest.mark.parametrize("board", BOARDS)
def test_each_frame_has_its_file_and_function_and_on_a_pico_its_line(tmp_path, board):
    for name, record in crashes(tmp_path, board).items():
        frames = re.findall(r'File "(tribo/\S+)",(?: line (\d+),)? in (\S+)', record)
        frames = list(dict.fromkeys(frames)) if "comprehension" in name else frames
        assert [(path, title) for path, _, title in frames] == [row[:2] for row in EXPECTED[name]]
        for (path, line, _), (*_, words) in zip(frames, EXPECTED[name], strict=True):
            source = (ROOT / "firmware" / path).read_text().splitlines()
            assert words in source[int(line) - 1] if board == "pico" else not line


def test_without_its_map_the_traceback_is_kept_as_it_is(tmp_path):
    record = crashes(tmp_path, "esp32", with_map=False)["in_a_method"]
    assert 'File "tribo.control"' in record
    assert "ZeroDivisionError" in record


@pytest.mark.parametrize("board", BOARDS)
def test_no_two_functions_of_a_file_on_the_board_share_a_name(board):
    names, unit = [], ""
    for row in map(str.split, linked_sources(BOARDS[board])["tribo/source.map"].splitlines()):
        if len(row) == 2:
            unit = row[0]
        else:
            names.append((unit, row[0]))
    assert len(set(names)) == len(names) > 500
