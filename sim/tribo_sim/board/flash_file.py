"""An open file of the virtual flash."""

import errno

from tribo_sim.errors import Violation, os_error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    class Flash(Protocol):
        contents: dict[str, bytes]
        open_files: "list[File]"

        def blocks(self, size: int) -> int: ...
        def whole_blocks(self, size: int) -> int: ...
        def take_block(self) -> None: ...
        def program(self, size: int) -> None: ...
        def commit(self, path: str, size: int) -> None: ...


class File:
    def __init__(self, flash: "Flash", path: str, mode: str) -> None:
        self.path = path  # "" once the file has been removed
        self.data = b"" if "w" in mode else flash.contents[path]
        self.new_blocks = 0  # taken since the last flush
        self.closed = False
        self._flash = flash
        self._mode = mode
        self._place = 0
        self._changed_from = 0 if "w" in mode else -1
        self._failed = False  # littlefs commits nothing more after a failed write
        if mode != "rb":
            flash.open_files.append(self)

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def read(self, size: int = -1) -> bytes:
        self._check("r")
        data = self.data[self._place : len(self.data) if size < 0 else self._place + size]
        self._place += len(data)
        return data

    def readinto(self, buffer: "Any") -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        place = offset + (0, self._place, len(self.data))[whence]
        if place < 0:
            raise os_error(errno.EINVAL)
        self._place = place
        return place

    def tell(self) -> int:
        return self._place

    def write(self, buffer: "Any") -> int:
        self._check("wax")
        flash, added = self._flash, bytes(buffer)
        start = len(self.data) if "a" in self._mode else self._place
        end = start + len(added)
        data = self.data[:start] + bytes(max(0, start - len(self.data))) + added + self.data[end:]
        self._changed_from = start if self._changed_from < 0 else min(start, self._changed_from)
        needed = flash.blocks(len(data)) - flash.whole_blocks(self._changed_from)
        try:
            copied = start % 4096 if needed and not self.new_blocks else 0
            while self.new_blocks < needed:
                flash.take_block()
                self.new_blocks += 1
            flash.program(copied + len(added) if needed else 0)
        except OSError:
            self._failed = True
            raise
        self.data, self._place = data, end
        return len(added)

    def flush(self) -> None:
        self._check("rwax")
        if self._changed_from >= 0 and self.path and not self._failed:
            self._flash.commit(self.path, len(self.data))
            self._flash.contents[self.path] = self.data
            self._changed_from = -1
            self.new_blocks = 0

    def close(self) -> None:
        if self.closed:
            return
        try:
            self.flush()
        finally:
            self.closed = True
            if self in self._flash.open_files:
                self._flash.open_files.remove(self)

    def _check(self, modes: str) -> None:
        if self.closed:
            raise ValueError("the file is closed")
        if self._mode[0] not in modes and "+" not in self._mode:
            raise Violation("%s is open as %s" % (self.path, self._mode))
