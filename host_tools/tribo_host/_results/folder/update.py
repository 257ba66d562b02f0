"""Replaces several files, so that an update which is cut short leaves only files that it knows."""

import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from tribo_host._errors import InputError, naming
from tribo_host._results.documents import (
    Scratch,
    read_document,
    remove_scratch_files,
    replacing,
    sha256,
    write_document,
)
from tribo_host._results.summary import FORMAT

_JOURNAL_NAME = ".updating.json"


def unfinished_update(folder: Path) -> list[str]:
    """The SHA-256 of each file that it was to put in place; empty if there is none."""
    try:
        with naming(folder):
            return list(read_document(folder / _JOURNAL_NAME)["sha256"])
    except (FileNotFoundError, NotADirectoryError, InputError, KeyError, TypeError):
        return []


class Update(ExitStack):
    """Nothing changes before `commit`. Leaving the block removes what was not put in place."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._changes: dict[str, Scratch] = {}
        self.sums: dict[str, str] = {}
        folder.mkdir(parents=True, exist_ok=True)
        remove_scratch_files(folder)

    def add(self, name: str, write: Callable[[Path], object]) -> None:
        """A file that would stay as it is is left alone, for a spreadsheet may have it open."""
        path = self._folder / name
        scratch = self.enter_context(Scratch(path))
        with naming(path):
            write(scratch.path)
            self.sums[name] = sha256(scratch.path)
            if not path.is_file() or sha256(path) != self.sums[name]:
                self._changes[name] = scratch

    def replaced(self) -> list[str]:
        """The files whose content would be lost."""
        paths = (self._folder / name for name in self._changes)
        return [path.name for path in paths if path.is_file() and path.stat().st_size]

    def commit(self) -> None:
        """In the order of `add`."""
        journal = self._folder / _JOURNAL_NAME
        sums = sorted({*unfinished_update(self._folder), *self.sums.values()})
        with naming(self._folder):
            write_document(journal, {"format": FORMAT, "sha256": sums})
        for scratch in self._changes.values():
            scratch.take_place()
        with naming(self._folder):
            _sync(self._folder)
            journal.unlink()


def _sync(folder: Path) -> None:
    """So that the new names outlast a power cut: the board is about to be told that they will."""
    with suppress(OSError):  # Windows and some network drives cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def keep_copy(path: Path, label: str) -> Path:
    """As NAME.LABEL-1.csv. An attempt that was cut short may have made it already."""
    for number in count(1):
        copy = path.with_suffix(f".{label}-{number}{path.suffix}")
        if not copy.exists():
            with replacing(copy) as scratch:
                shutil.copyfile(path, scratch)
        elif sha256(copy) != sha256(path):
            continue
        break
    return copy
