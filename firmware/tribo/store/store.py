"""Everything that the rest of the firmware keeps in flash goes through one Store.

The `add_*` methods and `end` touch RAM only; `step` and `flush` do the writing.
"""

import struct

from micropython import const

from tribo.errors import Refused
from tribo.lazy import at_rest, forget
from tribo.store import document
from tribo.store.checkpoint import FOLDER as STATE_FOLDER
from tribo.store.checkpoint import Checkpoint
from tribo.store.clock import Clock
from tribo.store.pieces import json_pieces
from tribo.store.record import CAPTURE, CYCLE_BYTES, LOG_FORMAT, LOOP_BYTES
from tribo.store.recorder import Recorder
from tribo.store.runs import MASSES_PATH, Runs, names_in, size_of
from tribo.store.writer import Writer
from tribo.ticks import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from tribo.interfaces import Board
    from tribo.measure.cycle import Cycle
    from tribo.phrases import Phrase

# The promise is 10 s. The rest is for the wait for a dead centre, and for the write itself.
_UNSAVED_LIMIT_MS = const(8400)
_ENCODED_LIMIT_BYTES = const(2048)
_RETRY_MS = const(1000)
_ENDING_PATH = "/state/ending.dat"
_END_TEXT_LENGTH = const(100)  # keeps an end within runs.MAX_END_BYTES


class Store:
    @at_rest
    def __init__(self, board: "Board") -> None:
        self.snapshot_source: Callable[[], dict[str, Any]] | None = None
        self.failure: Phrase = ()  # why the run must end; clears once that end is in flash
        self.damaged: list[str] = []  # documents that `load` could not trust
        self.run_id = 0  # begun or reopened since boot
        self.writing = False  # something added is not in flash yet
        self.new_recorder: type[Recorder] = Recorder
        self._board = board
        self._runs = runs = Runs(board.files)
        self._clock = Clock()
        self._clock_era = 0
        self._writer: Writer | None = None
        self._start_date = 0
        self._end: Sequence[bytes] = ()  # its JSON, in pieces
        self._capture: list[Any] = []
        self._unsaved_us = 0  # running time since the last checkpoint
        self._since_ms = 0
        self._wait_ms = 0  # from `_since_ms` to the next write
        self.run_ids, self.run_size, self.read_run = runs.ids, runs.size, runs.read
        self.result, self.is_collected = runs.result, runs.is_collected
        self.free_bytes, self.last_id = runs.free_bytes, runs.last_id

    @at_rest
    def load(self, name: str) -> "dict[str, Any] | None":
        """None if it is missing, or damaged: then its name is in `damaged`."""
        try:
            return document.read(self._board.files, "/%s.dat" % name)
        except ValueError:
            if name not in self.damaged:
                self.damaged.append(name)
            return None

    @at_rest
    def save(self, name: str, values: "dict[str, Any]") -> None:
        files, path = self._board.files, "/%s.dat" % name
        self.load(name)
        try:
            if name in self.damaged:
                files.rename(path, "/%s.bad" % name)  # a person may still get figures out of it
                self.damaged.remove(name)
            self._runs.with_room(lambda: document.write(files, path, values), self.run_id)
        except OSError:
            raise Refused("store.cannot-save", name)

    def recipe_names(self) -> "list[str]":
        return names_in(self._board.files, "/recipes", ".dat")

    @at_rest
    def recipe(self, name: str) -> "dict[str, Any]":
        try:
            recipe = document.read(self._board.files, "/recipes/%s.dat" % name)
        except ValueError:
            raise Refused("store.recipe-damaged")
        if recipe is None:
            raise Refused("store.no-such-recipe")
        return recipe

    def set_date(self, unix_s: int) -> None:
        self._clock.set(unix_s, self._board.ticks_ms())

    def date(self) -> int:
        return self._clock.read(self._board.ticks_ms())

    @at_rest
    def mark_collected(self, run_id: int, size: int) -> None:
        """A host has verified its copy of `size` bytes, so the run may be removed for room."""
        self._runs.mark_collected(run_id, size, self.run_id)
        if self._writer and self.failure:
            self._writer.attempts_left += 1  # there may be room for the end now

    @at_rest
    def check_space(self, cycles: int, steps: int) -> None:
        """Of the whole recipe, with its repeats."""
        from tribo.store.start import check_space

        forget("tribo.store.start")
        check_space(self._runs, cycles, steps)

    @at_rest
    def begin(self, header: "dict[str, Any]", cycles: int, seconds: int) -> None:
        self.flush()
        if self.writing:
            raise Refused(*self.failure)
        header = dict(header)
        header["date"], header["unique_id"] = self.date(), self._board.unique_id
        header["planned"] = {"cycles": cycles, "seconds": seconds}
        header["damaged"] = self.damaged
        self._writer, self.run_id = None, 0  # its log may be removed for room
        from tribo.store.start import create_log

        forget("tribo.store.start")
        create_log(self._runs, header, cycles)
        del create_log  # and with it its module: the heap is never fuller than now
        self._open(header)
        self.flush()  # the checkpoint's base takes an erase, which costs nothing yet

    @at_rest
    def unfinished(self) -> "tuple[dict[str, Any], dict[str, Any] | None] | None":
        """The header and last snapshot of the newest run, if it has no end. Writes nothing.

        Without a checkpoint that is as new as the log, the snapshot is rebuilt from the log.
        """
        try:
            run_id = self._runs.last_id()
            header = self._runs.header(run_id) if run_id and not self.result(run_id) else None
        except (Refused, ValueError, OSError, MemoryError):
            return None  # the log stays, and a host makes what it can of it
        if header is None or header.get("format") != LOG_FORMAT or header.get("id") != run_id:
            return None
        snapshot = Checkpoint(self._board.files, run_id).load()
        try:
            from tribo.store.rebuild import checked

            forget("tribo.store.rebuild")
            return header, checked(self._runs, header, snapshot)
        except (ValueError, OSError, MemoryError):
            return (header, snapshot) if snapshot else None

    @at_rest
    def reopen(self, found: "dict[str, Any]") -> None:
        """The unfinished run with this header; or, for more events, the one with this result."""
        if "stop_reason" in found:
            end = json_pieces(found)
            plan = {"cycles_per_row": 1, "cycles_per_loop": 1}
            plan.update(found)
            self._open(plan)
            self._end = end
            return
        self._open(found).checkpoint.load()
        files = self._board.files
        try:
            if size_of(files, STATE_FOLDER) < 0:
                files.mkdir(STATE_FOLDER)
            files.remove(MASSES_PATH)  # if it is still there, this log has them too
        except OSError:
            pass

    @at_rest
    def masses(self, run_id: int) -> "Iterator[dict[str, Any]]":
        """That run's `masses` events."""
        from tribo.store.masses import masses

        forget("tribo.store.masses")
        return masses(self._runs, run_id)

    @at_rest
    def trend(self) -> "Iterator[tuple[int, int]]":
        """Cycle numbers with their coefficients, from all over the open run's log."""
        from tribo.store.rebuild import trend

        forget("tribo.store.rebuild")
        return trend(self._runs, self.run_id)

    def add_cycle(self, cycle: "Cycle") -> None:
        if self._writer and not self._end:
            self._writer.recorder.add_cycle(cycle)
            self._unsaved_us += cycle.period_us
            # Written now if waiting for one more cycle would be too long.
            self._write_within(_UNSAVED_LIMIT_MS)
            if self._unsaved_us + cycle.period_us > _UNSAVED_LIMIT_MS * 1000:
                self._wait_ms = 0

    def wants_loop(self, cycle: "Cycle") -> bool:
        recorder = self._writer.recorder if self._writer else None
        if not (recorder and recorder.wants_loop(cycle)):
            return False
        # Where a write can spoil a cycle, loops must not bring it on early.
        to_come = (_UNSAVED_LIMIT_MS * 1000 - self._unsaved_us) // cycle.period_us * CYCLE_BYTES
        room = max(_ENCODED_LIMIT_BYTES - to_come - 2 * LOOP_BYTES, LOOP_BYTES)
        return self._board.gap_free or recorder.encoded_bytes < room

    def add_loop(self, cycle_number: int, force_mn: "Sequence[int]") -> None:
        if self._writer and not self._end:
            self._writer.recorder.add_loop(cycle_number, force_mn)
            self._write_within(_UNSAVED_LIMIT_MS)

    def add_event(self, kind: str, cycle_number: int, time_ms: int, data: "dict[str, Any]") -> None:
        if self._writer:
            if self.date():  # running time stands still in a pause, so it gives no time of day
                data = dict(data, date=self.date())
            if not self._writer.recorder.add_event(kind, cycle_number, time_ms, data):
                return
            self._write_within(_UNSAVED_LIMIT_MS)
            if self._end:
                self._add_end()  # again, since a finished log is known by its last record

    def add_capture(self, rate_sps: int, trip_index: int, pieces: "list[bytearray]") -> None:
        """The next `flush` writes it, or else drops it."""
        self._capture = [struct.pack("<Ii", rate_sps, trip_index)] + pieces

    def mark_ending(self, reason: str, detail: "Phrase") -> None:
        """At once, and nearly always without an erase: the end itself takes long to write."""
        try:
            mark = document.encode({"run": self.run_id, "ending": (reason, detail)})
            with self._board.files.open(_ENDING_PATH, "wb") as file:
                file.write(mark)
        except (OSError, MemoryError):
            pass  # the end may still get there

    @at_rest
    def marked_ending(self) -> "tuple[str, Phrase] | None":
        """Why the reopened run was ending when the board stopped, if it was."""
        try:
            mark = document.read(self._board.files, _ENDING_PATH)
        except ValueError:
            return None
        if not mark or mark["run"] != self.run_id:
            return None
        return mark["ending"][0], tuple(mark["ending"][1])

    @at_rest
    def end(self, reason: str, detail: str, summary: "dict[str, Any]") -> None:
        if self._writer and not self._end:
            result = dict(summary)
            result["id"], result["stop_reason"] = self.run_id, reason
            result["date"], result["end_date"] = self._start_date, self.date()
            result["stop_detail"] = detail[:_END_TEXT_LENGTH]
            result["name"] = summary.get("name", "")[:_END_TEXT_LENGTH]
            self._end = json_pieces(result)
            self._writer.attempts_left += 1
            self._add_end()

    def step(self, now_ms: int) -> None:
        if now_ms >> 27 != self._clock_era:
            self._clock_era = now_ms >> 27
            self.date()  # eight times per wrap of the ticks
        writer = self._writer
        if not self.writing or writer is None:
            return
        waited_ms = (self._board.ticks_ms() - self._since_ms) & TICKS_MASK
        if writer.attempts_left and waited_ms >= self._wait_ms:
            # Short stalls delay a trip least; without gap-free sampling, one long one spoils least.
            in_stages = self._board.gap_free and not self._end
            if not writer.covered_bytes or self._end:
                self._save_checkpoint(writer)
                if in_stages and writer.covered_bytes:
                    return
            if not (in_stages and writer.write_ahead()):
                self._append(writer)
        elif writer.recorder.queue:
            writer.recorder.encode_one()
            if writer.recorder.encoded_bytes > _ENCODED_LIMIT_BYTES and not self.failure:
                self._wait_ms = 0

    @at_rest
    def flush(self) -> None:
        """Writes everything now, the unfinished row too. Never raises: see `failure`."""
        writer, capture, self._capture = self._writer, self._capture, []
        if writer and (self.writing or not self._end):
            self.writing = True
            try:
                writer.recorder.rows.single_out()
                self._save_checkpoint(writer)
                self._append(writer)
                if capture and not (self._end or self.writing):
                    writer.append_long(CAPTURE, capture)
            except MemoryError:
                self._wait_ms = 0  # for `step`, once the caller's code has left the heap

    def _open(self, header: "dict[str, Any]") -> Writer:
        self._writer = Writer(self._runs, header["id"], self.new_recorder(header))
        self.run_id, self._start_date = header["id"], header["date"]
        self.failure, self._end, self._unsaved_us = (), (), 0
        return self._writer

    def _add_end(self) -> None:
        if self._writer:
            self._writer.recorder.add_end(self._end)
        self._write_within(0)
        self._wait_ms = 0

    def _write_within(self, wait_ms: int) -> None:
        if not self.writing:
            self.writing, self._since_ms, self._wait_ms = True, self._board.ticks_ms(), wait_ms

    def _save_checkpoint(self, writer: Writer) -> None:
        source = None if self._end else self.snapshot_source
        writer.save_checkpoint(source() if source else None)
        self._unsaved_us = 0

    def _append(self, writer: Writer) -> None:
        written = writer.append()
        self.failure = () if written and self._end else writer.failure
        self.writing = False
        if not written:
            self._write_within(_RETRY_MS)
        elif self._unsaved_us or writer.recorder.queue:
            self._write_within(_UNSAVED_LIMIT_MS)
