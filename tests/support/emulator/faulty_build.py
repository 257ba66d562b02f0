"""A real build with one wrong line, which the loop reaches at a standstill."""

from unittest import mock

from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._install import build

PATH, FUNCTION = "tribo/control/thermal.py", "Thermal.add"
_SOUND = "        load = min(load, _MOST_LOAD)\n"


def faulty_build(board):
    """Its files, and the number of the wrong line."""
    kind = BOARDS[board]
    sources = build.module_sources(kind)
    before, _, after = sources[PATH].partition(_SOUND)
    assert after
    sources[PATH] = f"{before}        load = 1 // load\n{after}"
    linked = build.link_for(kind, sources)
    with mock.patch.object(build, "linked_sources", return_value=linked):
        files = build.firmware_files(kind, board_config(board, load_rig(None)))
    return files, before.count("\n") + 1
