"""What a run folder holds, and which of it is as tribo wrote it."""

import hashlib
from functools import cached_property
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError
from tribo_host._results.documents import NewerFormat, read_document, sha256
from tribo_host._results.folder.names import (
    FOLLOWED_NAME,
    LOG_NAME,
    SUMMARY_NAME,
    TABLE_NAMES,
    TRIP_NAME,
)
from tribo_host._results.folder.stored import Stored, checked
from tribo_host._results.folder.update import unfinished_update
from tribo_host._results.log import read_ends, read_log
from tribo_host._results.model import Run
from tribo_host._results.summary import plain

_LARGEST_LOG_BYTES = 64 << 20  # four times the largest flash of either chip


def log_bytes(path: Path) -> bytes:
    if path.stat().st_size > _LARGEST_LOG_BYTES:
        raise InputError(f"{path}: too large for a board's log; for a trace use `tribo analyze`")
    return path.read_bytes()


def log_record(log: bytes) -> dict[str, Any]:
    """How run.json names the log that it was made from."""
    return {"bytes": len(log), "sha256": hashlib.sha256(log).hexdigest()}


class Held:
    """`stored` is None unless run.json can be used; if it is there, `summary_error` says why."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = log_bytes(folder / LOG_NAME) if (folder / LOG_NAME).is_file() else None
        self.document: dict[str, Any] = {}
        self.stored: Stored | None = None
        self.summary_error: InputError | None = None
        self.updating = unfinished_update(folder)
        self._sums: dict[Path, str] = {}
        if (path := folder / SUMMARY_NAME).is_file():
            try:
                document = read_document(path)
                self.stored, self.document = checked(path, document), document
            except NewerFormat:
                raise
            except InputError as error:
                self.summary_error = error

    def followed(self) -> bytes:
        path = self.folder / FOLLOWED_NAME
        return path.read_bytes() if path.is_file() else b""

    def is_made_from(self, log: bytes) -> bool:
        """Whether run.json is of this log, or of its start."""
        if not self.stored:
            return False
        if self.stored.log:
            return log_record(log[: self.stored.log.bytes]) == self.stored.log.model_dump()
        header, end = map(plain, read_ends(log))  # 1.0.0 did not name its log
        same_run = header.get("id") == self.stored.header.get("id", -1)
        if self.stored.board_summary:
            return bool(same_run and end == self.stored.board_summary)
        return bool(header == self.stored.header)

    def is_copy_of(self, log: bytes) -> bool:
        """A log only grows, so the same run's earlier log is the start of its later one."""
        if self.log == log or (self.log and log.startswith(self.log)):
            return True
        # A header alone does not tell two runs apart, unless the log that would is gone.
        is_telling = self.stored and (self.stored.log or self.stored.board_summary)
        return self.is_made_from(log) and bool(is_telling or self.has_lost_its_log)

    def is_up_to(self, log: bytes) -> bool:
        return self.log == log and self.stored is not None and not self.is_behind

    @property
    def has_lost_its_log(self) -> bool:
        return self.stored is not None and not self.is_made_from(self.log or b"")

    @cached_property
    def logged(self) -> Run | None:
        """From the log and the followed cycles; None if those do not hold what run.json does."""
        if not self.log or self.has_lost_its_log:
            return None
        try:
            return read_log(self.log, self.followed())
        except InputError:
            return None

    @property
    def is_behind(self) -> bool:
        """Whether the log has come further than the tables may have."""
        if self.updating or not (self.stored and self.log):
            return bool(self.updating)
        if self.stored.log:
            return len(self.log) > self.stored.log.bytes
        return not self.stored.board_summary and bool(read_ends(self.log)[1])

    @property
    def table_names(self) -> tuple[str, ...]:
        has_trip = self.stored and TRIP_NAME in self.stored.sha256
        return TABLE_NAMES if has_trip else TABLE_NAMES[:-1]

    def has(self, name: str) -> bool:
        path = self.folder / name
        return path.is_file() and path.stat().st_size > 0

    def has_been_made(self) -> bool:
        """Whether it is more than a log that someone has put in a folder."""
        return any((self.folder / name).exists() for name in (SUMMARY_NAME, *TABLE_NAMES))

    def lacking(self) -> list[str]:
        """Of what can be made again: the files that are gone or empty, or a useless run.json."""
        tables = [name for name in self.table_names if not self.has(name)]
        return tables if self.stored else [SUMMARY_NAME, *tables]

    def is_own(self, name: str) -> bool:
        if not self.has(name):
            return False
        written = self.stored and self.stored.sha256.get(name)
        return self._sum(self.folder / name) in (written, *self.updating)

    def as_written(self, name: str) -> Path | None:
        """The table as tribo wrote it. A sync conflict leaves it under another name."""
        if self.is_own(name):
            return self.folder / name
        if self.has(name) or not self.stored:
            return None
        others = (path for path in sorted(self.folder.glob("*.csv")) if path.is_file())
        written = self.stored.sha256.get(name)
        return next((path for path in others if self._sum(path) == written), None)

    def _sum(self, path: Path) -> str:
        if path not in self._sums:
            self._sums[path] = sha256(path)
        return self._sums[path]
