"""Finds the weighings in a log. It decodes nothing else, which would take a board a minute."""

from micropython import const

from tribo.store.document import from_json
from tribo.store.record import EVENT, scan
from tribo.store.runs import log_path

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribo.store.runs import Runs

_KIND = b'"kind":"masses"'
_STEP_BYTES = const(576)
_WINDOW_BYTES = const(768)  # longer by the longest such event


def masses(runs: "Runs", run_id: int) -> "Iterator[dict[str, Any]]":
    try:
        with runs.files.open(log_path(run_id), "rb") as file:
            for offset in range(0, runs.size(run_id), _STEP_BYTES):
                file.seek(offset)
                window = file.read(_WINDOW_BYTES)
                if _KIND in window:
                    for start, kind, payload in scan(window):
                        if kind == EVENT and start < _STEP_BYTES and _KIND in payload:
                            yield from_json(payload)
    except OSError:
        pass  # a log that cannot be read must not keep its test from going on, or finishing
