"""The folder of run logs: listing, reading, appending, and giving up what a host has."""

import errno

from micropython import const

from tribo.errors import Refused
from tribo.lazy import at_rest
from tribo.store import document
from tribo.store.record import END, FRAME_BYTES, HEAD_BYTES, HEADER, MAX_PAYLOAD_BYTES, scan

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
        head = self.read(run_id, 0, HEAD_BYTES)
        likely_bytes = FRAME_BYTES + min(int.from_bytes(head[3:], "little"), MAX_PAYLOAD_BYTES)
        # The long read reaches the second copy, and is made only if the first is damaged.
        for count in (likely_bytes, 2 * (FRAME_BYTES + MAX_PAYLOAD_BYTES)):
            for _, kind, payload in scan(self.read(run_id, 0, count)):
                if kind == HEADER:
                    return document.from_json(payload)
        return None

    @at_rest
    def result(self, run_id: int) -> "dict[str, Any] | None":
        """A finished log's last record is its end, so the rest need not be read."""
        result, size = None, self.size(run_id)
        # The short read nearly always does, and finds a hole in an armed ESP32's heap.
        for count in (MAX_END_BYTES // 2, MAX_END_BYTES):
            for _, kind, payload in scan(self.read(run_id, max(size - count, 0), count)):
                if kind == END:
                    result = payload
            if result:
                return document.from_json(result)
        return None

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
