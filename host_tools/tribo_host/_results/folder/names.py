"""What a run folder and its files are called."""

import re
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError

LOG_NAME = "run.log"
FOLLOWED_NAME = "followed.bin"
REPORT_NAME = "report.html"
WEAR_NAME = "wear.json"
SUMMARY_NAME = "run.json"
CYCLES_NAME = "cycles.csv"
EVENTS_NAME = "events.csv"
LOOPS_NAME = "loops.csv"
TRIP_NAME = "trip.csv"
TABLE_NAMES = (CYCLES_NAME, EVENTS_NAME, LOOPS_NAME, TRIP_NAME)
_OWN_NAMES = (SUMMARY_NAME, LOG_NAME, FOLLOWED_NAME, *TABLE_NAMES, REPORT_NAME, WEAR_NAME)


def slug(text: str, length: int) -> str:
    """In any alphabet, without what a file system would refuse."""
    return re.sub(r"[\W_]+", "-", text)[:length].strip("-")


def folder_name(run_id: Any, name: str) -> str:
    return "-".join(filter(None, ["run", f"{run_id:0>4}", slug(name, 60)]))


def folder_of(path: Path) -> Path | None:
    """The run folder that `path` names; None for a bare log."""
    if path.name in (SUMMARY_NAME, REPORT_NAME, *TABLE_NAMES) and path.is_file():
        return path.parent if is_run_folder(path.parent) else None
    return path if path.is_dir() else None


def is_run_folder(path: Path) -> bool:
    return any((path / name).is_file() for name in (SUMMARY_NAME, LOG_NAME))


def require_free_folder(folder: Path) -> None:
    """Refuses a folder that a new run could not be written to."""
    for path in (folder, *folder.parents):
        if path.exists() and not path.is_dir():
            raise InputError(f"{path}: is a file; name a folder for the run")
    taken = [name for name in _OWN_NAMES if (folder / name).exists()]
    if taken:
        held = "a run" if SUMMARY_NAME in taken else taken[0]
        raise InputError(f"{folder}: already holds {held}; name a new folder, or remove this one")
