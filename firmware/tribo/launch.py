"""Builds this chip's board from the stored configuration, and runs the firmware on it."""

import gc
import sys

from micropython import const

from tribo.errors import Refused
from tribo.ports.common import Files
from tribo.store import document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.app import App

_COUNTS_A_BLOCK = const(500)  # of the encoder, whose tables take under 2 bytes a count
_BLOCKS_A_PART = const(14)  # beyond the reference rig's: its code, and perhaps a larger name table


def launch(working_space: "list[list[None]]") -> str:
    """Returns why the configuration is unusable, or "" after a crash, which it has reported."""
    running: list[App] = []
    try:
        return _run(working_space, running)
    except Exception as error:
        try:
            date = running.pop().store.date() if running else 0
            gc.collect()  # the firmware is garbage now, so even a MemoryError can be told
            from tribo.crash import report

            report(Files(), error, date)
        except MemoryError:
            raise error
        return ""


def _give_back(working_space: "list[list[None]]", blocks: int) -> None:
    for _ in range(min(blocks, len(working_space))):
        working_space.pop().clear()  # or a stale word on the stack would keep it


def _run(working_space: "list[list[None]]", running: "list[App]") -> str:
    if sys.platform == "rp2":
        from tribo.ports.rp2.board import Board
    else:
        from tribo.ports.esp32.board import Board

    try:
        config = document.read(Files(), "/config.dat")
    except ValueError as error:
        return str(error)
    if not config or config.get("format") != 1 or config.get("board") != Board.name:
        return "/config.dat is missing, or not for this board and firmware"

    def give_back_heap() -> None:
        _give_back(working_space, len(working_space))
        gc.threshold(-1)

    _give_back(working_space, config["rig"].get("counts_per_turn", 0) // _COUNTS_A_BLOCK)
    _give_back(working_space, _BLOCKS_A_PART * (("converter" in config) + ("inputs" in config)))
    gc.collect()
    board = Board(config)  # before the other modules: the rings need the heap in one piece
    try:
        from tribo.app import App

        # Read again, its shorter keys are names that the code has loaded, and take no more heap.
        config = document.read(Files(), "/config.dat") or config
        del config["pins"]
        running.append(App(board, config, give_back_heap))
        running[0].run()
    except Refused as refusal:
        return str(refusal)
    finally:
        # App.run has done both, unless a second Ctrl-C cut it short or it never began.
        board.close()
        board.watchdog.release()
