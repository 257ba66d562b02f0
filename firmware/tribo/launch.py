"""Builds this chip's board from the stored configuration, and runs the firmware on it."""

import gc
import sys

from tribo.errors import Refused
from tribo.ports.common import Files
from tribo.store import document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.app import App
    from tribo.interfaces import Board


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

    gc.collect()
    board = Board(config)  # before the other modules: the rings need the heap in one piece
    config.clear()  # `_built` reads it again
    try:
        running.append(_built(board, working_space))
        running[0].run()
    except Refused as refusal:
        return str(refusal)
    finally:
        # App.run has done both, unless a second Ctrl-C cut it short or it never began.
        board.close()
        board.watchdog.release()


def _built(board: "Board", working_space: "list[list[None]]") -> "App":
    """A rig with large tables needs some of the working space, and gets no more than that."""

    def give_back_heap() -> None:
        while working_space:
            working_space.pop().clear()  # or a stale word on the stack would keep it
        gc.threshold(-1)

    while True:
        try:
            from tribo.app import App

            # Read again, its shorter keys are names that the code has loaded, and take no heap.
            config = document.read(Files(), "/config.dat") or {}
            del config["pins"]
            return App(board, config, give_back_heap)
        except MemoryError:
            if not working_space:
                raise
            working_space.pop().clear()
