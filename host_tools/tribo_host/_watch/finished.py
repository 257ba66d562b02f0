"""The runs in the runs folder, for the page. A request names a run by a key, and never a path."""

import hashlib
import os
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError
from tribo_host._results.folder import REPORT_NAME
from tribo_host._results.listing import find_runs
from tribo_host._results.model import is_fault

_FRESH_S = 15.0  # other commands write there too
_SHOWN = ("name", "source", "date", "stop_reason", "cycles", "load_n", "rpm", "mu", "problem")


class FinishedRuns:
    def __init__(self, top: Path) -> None:
        self._top = top
        self._lock = threading.Lock()
        self._read_s: float | None = None
        self._folders: dict[str, Path] = {}
        self._items: list[dict[str, Any]] = []

    def outdate(self) -> None:
        self._read_s = None

    def items(self) -> list[dict[str, Any]]:
        """Newest first."""
        with self._lock:
            if self._read_s is None or time.monotonic() - self._read_s > _FRESH_S:
                self._read_s = time.monotonic()
                self._read()
            return self._items

    def report(self, key: str) -> Path | None:
        if key not in self._folders:
            self.items()
        return self._inside(self._folders[key]) if key in self._folders else None

    def _inside(self, folder: Path) -> Path | None:
        """Its report, unless that is a link to somewhere else."""
        path = Path(os.path.realpath(folder / REPORT_NAME))
        return path if path.is_relative_to(self._top.resolve()) and os.path.isfile(path) else None

    def _read(self) -> None:
        runs, folders, items = [], {}, []
        with suppress(InputError, OSError):  # there is no folder before the first rig
            runs = find_runs(self._top)
        for run in runs:
            folder, header = Path(run["path"]), run.get("header", {})
            place = os.fsencode(folder.relative_to(self._top).as_posix())
            folders[key := hashlib.sha256(place).hexdigest()[:16]] = folder
            items.append(
                {name: run.get(name) for name in _SHOWN}
                | {name: header.get(name) for name in ("rig_name", "unique_id")}
                | {
                    "run": header.get("id"),
                    "folder": place.decode(errors="replace"),
                    "fault": is_fault(run.get("stop_reason", "completed")),
                    "report": f"reports/{key}" if self._inside(folder) else None,
                }
            )
        items.sort(key=lambda item: (item["date"] or "", item["folder"]), reverse=True)
        self._folders, self._items = folders, items
