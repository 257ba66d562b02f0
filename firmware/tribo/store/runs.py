"""The folder of run logs: listing, reading, appending, and giving up what a host has."""

import errno
import struct
from binascii import crc32

from micropython import const

from tribo.errors import Refused
from tribo.lazy import at_rest
from tribo.store import document
from tribo.store.record import END, FRAME_BYTES, HEAD_BYTES, HEADER, MAX_PAYLOAD_BYTES, SYNC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from tribo.interfaces import Files

FOLDER = "/runs"
RESERVE_PATH = "/runs/reserve"
COUNTER_PATH = "/runs/last.dat"
MASSES_PATH = "/masses.dat"  # those that wait for the next log
MAX_END_BYTES = const(1536)
_WINDOW_BYTES = const(250)
ENOSPC = const(28)  # missing from the boards' errno module


def log_path(run_id: int) -> str:
    return "/runs/%06d.log" % run_id


def _mark_path(run_id: int) -> str:
    return "/runs/%06d.got" % run_id


def names_in(files: "Files", folder: str, suffix: str) -> "list[str]":
    """Sorted, and without the suffix."""
    try:
        return sorted(e[0][: -len(suffix)] for e in files.ilistdir(folder) if e[0].endswith(suffix))
    except OSError:
        return []


def size_of(files: "Files", path: str) -> int:
    """-1 if there is no such file."""
    try:
        return files.stat(path)[6]
    except OSError as error:
        if error.errno != errno.ENOENT:
            raise
        return -1


class Runs:
    def __init__(self, files: "Files") -> None:
        self.files = files

    def ids(self) -> "list[int]":
        names = names_in(self.files, FOLDER, ".log")
        return sorted(int(n) for n in names if n.isdigit() and n == "%06d" % int(n))

    @at_rest
    def last_id(self) -> int:
        """The last that was given out, or 0. The folder is listed only if the counter is lost."""
        try:
            counter = document.read(self.files, COUNTER_PATH)
        except ValueError:
            counter = None
        run_id: int = counter.get("id", 0) if counter else max(self.ids() or [0])
        while size_of(self.files, log_path(run_id + 1)) >= 0:
            run_id += 1
        return run_id

    def size(self, run_id: int) -> int:
        size = size_of(self.files, log_path(run_id))
        if size < 0:
            raise Refused("store.no-such-run", run_id)
        return size

    def read(self, run_id: int, offset: int, count: int) -> bytes:
        try:
            with self.files.open(log_path(run_id), "rb") as file:
                file.seek(offset)
                data: bytes = file.read(count)
                return data
        except OSError:
            raise Refused("store.run-unreadable", run_id)

    @at_rest
    def header(self, run_id: int) -> "dict[str, Any] | None":
        """The search for its second copy is made only if the first is damaged."""
        first = self._last_of(run_id, HEADER, 0, 1)
        return first or self._last_of(run_id, HEADER, 1, FRAME_BYTES + MAX_PAYLOAD_BYTES + 1)

    @at_rest
    def result(self, run_id: int) -> "dict[str, Any] | None":
        """A finished log's last record is its end, so the rest need not be read."""
        size = self.size(run_id)
        return self._last_of(run_id, END, max(size - MAX_END_BYTES, 0), size)

    @at_rest
    def _last_of(self, run_id: int, kind: int, offset: int, end: int) -> "dict[str, Any] | None":
        """The last sound record that starts in a range. It is the only long piece in the heap."""
        found, mark = None, SYNC + bytes((kind,))
        try:
            with self.files.open(log_path(run_id), "rb") as file:
                file.seek(0, 2)
                size = file.tell()
                while offset < end:
                    file.seek(offset)
                    before = file.read(_WINDOW_BYTES + len(SYNC)).find(mark)
                    if before < 0:
                        offset += _WINDOW_BYTES
                        continue
                    offset += before
                    file.seek(offset)
                    head = file.read(HEAD_BYTES)
                    length = int.from_bytes(head[3:], "little")
                    if length <= min(MAX_PAYLOAD_BYTES, size - offset - FRAME_BYTES):
                        payload = file.read(length)
                        if file.read(4) == struct.pack("<I", crc32(payload, crc32(head))):
                            found = payload
                    offset += 1
        except OSError:
            raise Refused("store.run-unreadable", run_id)
        return document.from_json(found) if found else None

    def is_collected(self, run_id: int) -> bool:
        try:
            return document.read(self.files, _mark_path(run_id)) == {"size": self.size(run_id)}
        except ValueError:
            return False

    @at_rest
    def mark_collected(self, run_id: int, size: int, kept_id: int) -> None:
        if size != self.size(run_id):
            raise Refused("store.run-has-grown", run_id)
        if self.is_collected(run_id):
            return
        try:
            path, mark = _mark_path(run_id), {"size": size}
            self.with_room(lambda: document.write(self.files, path, mark), kept_id)
        except OSError:
            raise Refused("store.cannot-mark", run_id)

    def marked(self) -> "Iterator[tuple[int, int]]":
        """Id and size of each log that has a mark, oldest first, without opening any.

        littlefs finds a name by going through its folder, and lists the names in order.
        """
        if size_of(self.files, FOLDER) < 0:
            return
        number = ""
        for entry in self.files.ilistdir(FOLDER):
            if entry[0].endswith(".got"):
                number = entry[0][:-4]
            elif number.isdigit() and entry[0] == "%06d.log" % int(number):
                yield int(number), entry[3]

    def remove(self, run_id: int) -> bool:
        """Only if it is collected. Otherwise its mark is out of date, and that alone goes."""
        collected = self.is_collected(run_id)
        # The mark goes first: a power cut in between leaves a log, not a stray mark.
        self.files.remove(_mark_path(run_id))
        if collected:
            self.files.remove(log_path(run_id))
        return collected

    def with_room(self, write: "Callable[[], None]", kept_id: int) -> bool:
        """Repeats `write` on a full disk: first at the cost of collected runs, then of the reserve.

        False if it took the reserve; OSError if that was not enough.
        """
        in_reserve = False
        while True:
            try:
                write()
                return not in_reserve
            except OSError as error:
                if error.errno != ENOSPC:
                    raise
                for run_id, _ in self.marked():
                    if run_id != kept_id:
                        self.remove(run_id)
                        break
                else:
                    if size_of(self.files, RESERVE_PATH) < 0:
                        raise
                    self.files.remove(RESERVE_PATH)
                    in_reserve = True

    def free_bytes(self) -> int:
        status = self.files.statvfs("/")
        return status[0] * status[3]
