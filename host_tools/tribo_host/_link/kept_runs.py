"""The run folders that a rig's folder has, known by the two ends of their logs."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tribo.store.runs import MAX_END_BYTES
from tribo_host._errors import InputError
from tribo_host._results.folder import LOG_NAME, SUMMARY_NAME
from tribo_host._results.folder.stored import read_stored
from tribo_host._results.log import HEADERS_BYTES, read_ends

_NUMBERED = re.compile(r"run-(\d+)")


@dataclass(frozen=True)
class KeptRun:
    folder: Path
    header: dict[str, Any]
    end: dict[str, Any]

    def has_number(self, run_id: int) -> bool:
        """By its name too, for a log that cannot be read."""
        numbered = _NUMBERED.match(self.folder.name)
        return run_id in (self.header.get("id"), numbered and int(numbered[1]))


def kept_runs(rig_folder: Path) -> Iterator[KeptRun]:
    """Those with tribo's names first; then by the name's length, for a copy's has words added."""
    folders = [path for path in folders_in(rig_folder) if not path.name.startswith(".")]
    for folder in sorted(folders, key=lambda path: _copies_last(path.name)):
        yield KeptRun(folder, *_ends(folder))


def folders_in(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if os.path.isdir(path)] if folder.is_dir() else []


def _copies_last(name: str) -> tuple[bool, int, str]:
    return not _NUMBERED.match(name), len(name), name


def _ends(folder: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """From run.json if the log is lost. What cannot be read is met again when it is needed."""
    with suppress(OSError, InputError), (folder / LOG_NAME).open("rb") as file:
        start = file.read(HEADERS_BYTES)
        file.seek(max(file.tell(), file.seek(0, os.SEEK_END) - MAX_END_BYTES))
        if (ends := read_ends(start + file.read()))[0]:
            return ends
    with suppress(OSError, InputError):
        stored = read_stored(folder / SUMMARY_NAME)
        return stored.header, stored.board_summary
    return {}, {}
