"""Finds the runs below a folder. It reads only their summaries, so a thousand take a moment."""

import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from tribo_host._errors import InputError, file_errors
from tribo_host._results.documents import read_document
from tribo_host._results.folder import LOG_NAME, SUMMARY_NAME, load_run
from tribo_host._results.folder.names import is_run_folder
from tribo_host._results.folder.stored import checked
from tribo_host._results.summary import summarize


class _Shown(BaseModel):
    """What a list shows, beyond what every run.json is checked for."""

    date: datetime | None = None
    load_n: float | None = None
    rpm: float | None = None
    mu: float | None = None


def _summary(folder: Path, files: list[str]) -> dict[str, Any]:
    """A folder that has lost a file is opened whole, for its log may make up for that."""
    path = folder / SUMMARY_NAME
    try:
        document = read_document(path)
        is_whole = checked(path, document).sha256.keys() <= set(files)
    except (InputError, FileNotFoundError):
        is_whole = False
    if not is_whole:
        return summarize(load_run(folder))
    checked(path, document, _Shown)
    return document


def _entries(top: Path) -> Iterator[dict[str, Any]]:
    unreadable: list[OSError] = []
    for name, folders, files in os.walk(top, onerror=unreadable.append):
        folders[:] = sorted(folder for folder in folders if not folder.startswith("."))
        if SUMMARY_NAME in files or LOG_NAME in files:
            try:
                with file_errors():
                    entry = _summary(Path(name), files)
            except InputError as error:
                entry = {"problem": str(error).removeprefix(os.path.join(name, ""))}
            yield entry | {"path": name}
    for refused in unreadable:
        yield {"path": refused.filename, "problem": refused.strerror}


def find_runs(top: Path) -> list[dict[str, Any]]:
    """Each has `path` and the keys of run.json; one that is damaged has `path` and `problem`."""
    if not top.is_dir():
        problem = "this is a file" if top.exists() else "does not exist"
        raise InputError(f"{top}: {problem}; name a folder that holds run folders")
    return list(_entries(top))


def holds_only_other_runs(path: Path) -> bool:
    """Whether it is no run itself, but has some below it."""
    return path.is_dir() and not is_run_folder(path) and any(_entries(path))
