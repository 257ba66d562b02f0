"""Decides when a run's records and checkpoint go to flash, and copes when they will not."""

from micropython import const

from tribo.lazy import at_rest
from tribo.store.checkpoint import Checkpoint
from tribo.store.pieces import between, size_of_all
from tribo.store.record import write_in_pieces
from tribo.store.runs import ENOSPC, log_path

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribo.phrases import Phrase
    from tribo.store.recorder import Recorder
    from tribo.store.runs import Runs

_FULL = ("store.flash-full",)
_ATTEMPTS = const(3)  # in a row; more would only wear a failing flash


class Writer:
    """One run. The checkpoint is written before the records, so it is never behind the log."""

    def __init__(self, runs: "Runs", run_id: int, recorder: "Recorder") -> None:
        self.run_id = run_id
        self.recorder = recorder
        self.checkpoint = Checkpoint(runs.files, self.run_id)
        self.failure: Phrase = ()
        self.attempts_left = _ATTEMPTS
        self.covered_bytes = 0  # the start of `recorder.encoded` that the checkpoint covers
        self._runs = runs
        self._file: Any = None
        self._stage = 0
        self._log_bytes = runs.size(self.run_id)

    def save_checkpoint(self, snapshot: "dict[str, Any] | None") -> None:
        self.recorder.encode_all()
        if snapshot is not None:
            self._attempt(lambda: self.checkpoint.save(snapshot))
        self.covered_bytes = size_of_all(self.recorder.encoded)

    def write_ahead(self) -> bool:
        """Spreads the erases of an `append` over calls before it. False once none is left.

        The first byte makes littlefs copy the log's last block, the rest may need a new block,
        and closing may compact the directory.
        """
        if self._stage == 2 or not self.covered_bytes or self.failure:
            return False
        try:
            self._write(self.covered_bytes if self._stage else 1)
        except OSError:
            return False  # `append` meets it again, and deals with it
        self._stage += 1
        return True

    def append(self) -> bool:
        """True if the log now has all that the checkpoint covers."""
        if self.covered_bytes and not self._attempt(self._append):
            self.attempts_left = max(self.attempts_left - 1, 0)
            return False
        self.attempts_left = _ATTEMPTS
        return True

    @at_rest
    def append_long(self, kind: int, pieces: "list[Any]") -> None:
        """One record, when nothing else waits."""

        def write() -> None:
            with self._runs.files.open(log_path(self.run_id), "ab") as file:
                write_in_pieces(file.write, kind, size_of_all(pieces), pieces)

        try:
            self._attempt(write)
        finally:
            self._log_bytes = self._runs.size(self.run_id)

    def _append(self) -> None:
        self._write(self.covered_bytes)
        self._close()
        recorder, count = self.recorder, self.covered_bytes
        rest, log_bytes = recorder.encoded[:], self._log_bytes + count
        while count:
            count -= len(rest.pop(0))
        recorder.encoded_bytes -= self.covered_bytes
        recorder.encoded, self._log_bytes, self.covered_bytes = rest, log_bytes, 0

    def _write(self, count: int) -> None:
        """Takes the open log up to `count` bytes of `encoded`. Only closing makes it last."""
        try:
            if not self._file:
                self._file = self._runs.files.open(log_path(self.run_id), "ab")
                self._file.seek(0, 2)
            # Asked, not remembered: an error or Ctrl-C may have cut an earlier write short.
            there = max(self._file.tell(), self._log_bytes) - self._log_bytes
            for piece in between(self.recorder.encoded, there, count):
                self._file.write(piece)
        except OSError:
            self._close()
            raise

    def _close(self) -> None:
        file, self._file, self._stage = self._file, None, 0
        if file:
            file.close()

    def _attempt(self, write: "Callable[[], None]") -> bool:
        try:
            if not self._runs.with_room(write, self.run_id):
                self.failure = _FULL
            return True
        except OSError as error:
            self.failure = _FULL if error.errno == ENOSPC else ("store.flash-error", error.errno)
            return False
