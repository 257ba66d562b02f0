"""The single cycles of a followed test, on their way to its run folder."""

import hashlib
import json
import os
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Protocol

import platformdirs

from tribo_host._errors import naming
from tribo_host._results.log import read_header


class LiveFiles:
    """One run's: in the rig's folder, and in the user's own for when that takes no writes."""

    def __init__(self, incoming: Path, log_start: bytes) -> None:
        header = json.dumps(read_header(log_start), sort_keys=True)
        name = f"{hashlib.sha256(header.encode()).hexdigest()[:16]}.live"
        self._rig_folder = incoming.parent
        self._usual = incoming / name
        self._spare = platformdirs.user_state_path("tribo", appauthor=False) / name
        self._read_bytes: dict[Path, int] = {}

    def _present(self) -> list[Path]:
        return [path for path in (self._usual, self._spare) if os.path.isfile(path)]

    def exist(self) -> bool:
        return bool(self._present())

    def add(self, records: bytes) -> None:
        with naming(self._rig_folder):
            _append(self._usual, records)

    def add_to_spare(self, records: bytes) -> None:
        self._spare.parent.mkdir(parents=True, exist_ok=True)
        _append(self._spare, records)

    def read(self) -> bytes:
        with naming(self._rig_folder):
            parts = {path: path.read_bytes() for path in self._present()}
        self._read_bytes = {path: len(part) for path, part in parts.items()}
        return b"".join(parts.values())

    def remove_what_was_read(self) -> None:
        """A second follower may have added to them since."""
        with naming(self._rig_folder):
            for path, size in self._read_bytes.items():
                if path.stat().st_size == size:
                    path.unlink()


def _append(path: Path, records: bytes) -> None:
    with path.open("ab") as file:
        file.write(records)


class _Archive(Protocol):
    def live_files(self, log_start: bytes) -> LiveFiles: ...
    def add_live_cycles(self, log_start: bytes, records: bytes) -> None: ...


class Heard:
    """Holds cycles in memory until a disk has taken them."""

    def __init__(self) -> None:
        self._records: dict[bytes, bytearray] = defaultdict(bytearray)  # by the start of their log

    def add(self, log_start: bytes, records: bytes) -> None:
        self._records[log_start] += records

    def are_finer_than_their_logs(self) -> bool:
        return any(read_header(start).get("cycles_per_row") != 1 for start in self._records)

    def save(self, archive: _Archive) -> None:
        """An OSError names the rig's folder, also where the spare place has taken them."""
        for log_start, records in list(self._records.items()):
            try:
                archive.add_live_cycles(log_start, bytes(records))
            except OSError:
                with suppress(OSError):
                    archive.live_files(log_start).add_to_spare(bytes(records))
                    del self._records[log_start]
                raise
            del self._records[log_start]
