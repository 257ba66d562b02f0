"""Finds the weighings in a log. It decodes nothing else, which would take a board a minute."""

from micropython import const

from tribo.store.document import from_json
from tribo.store.record import EVENT, FRAME_BYTES, scan
from tribo.store.runs import log_path

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribo.store.runs import Runs

_KIND = b'"kind":"masses"'
_PIECE_BYTES = const(255)  # an armed ESP32's heap has no holes for much more
_LONGEST_EVENT_BYTES = const(192)


def masses(runs: "Runs", run_id: int) -> "Iterator[dict[str, Any]]":
    try:
        with runs.files.open(log_path(run_id), "rb") as file:
            window = b""
            while piece := file.read(_PIECE_BYTES):
                window = window[-_LONGEST_EVENT_BYTES:] + piece
                if _KIND in window:
                    for start, kind, payload in scan(window):
                        is_new = start + FRAME_BYTES + len(payload) > len(window) - len(piece)
                        if is_new and kind == EVENT and _KIND in payload:
                            yield from_json(payload)
    except OSError:
        pass  # a log that cannot be read must not keep its test from going on, or finishing
