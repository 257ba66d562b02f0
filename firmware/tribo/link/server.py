"""The board's end of the link. It speaks only when asked, and never waits for the console.

A request is carried out once: its reply is kept, and sent again when the host repeats itself.
"""

from micropython import const

from tribo.errors import Refused
from tribo.lazy import at_rest
from tribo.link import commands, frames
from tribo.link.live import LiveCycles
from tribo.store.document import from_json
from tribo.store.pieces import between, json_pieces, size_of_all
from tribo.ticks import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_INPUT_BYTES = const(128)
_KEEP_MS = const(20_000)  # of silence, before a reply's heap is given back
_MOST_DATA_BYTES = const(4096)
_LEAST_DATA_BYTES = const(128)
_SMALL_PIECE_BYTES = const(64)  # for the rest of a reply, once a frame has found no hole
_OUT_OF_MEMORY = (b'{"refused":"the command failed: the board is out of memory"}',)
_TASKS_AT_REST = const(6)  # in one step; one while the crank turns


class Link:
    @at_rest
    def __init__(self, app: "Any") -> None:
        self.app = app
        self.live = LiveCycles(app.store)
        app.controller.on_cycle.append(self.live.add)
        self._console = app.board.console
        self._listen = self._console.readinto
        self._input = bytearray(_INPUT_BYTES)
        self._lines = frames.LineSplitter()
        self._heard_ms = 0
        self.sent_bytes = 0  # since the owner last cleared it; each leaves several of garbage
        self.data_bytes = 0  # the most that the command at work may handle at once
        self._output: memoryview | None = None  # what the console has not taken of a line
        self._job: Any = None  # a generator: the command at work
        self._forget(-1)

    def step(self, now_ms: int) -> None:
        try:
            count = self._listen(self._input)
            if count:
                self._read(count, now_ms)
            if self.live.fresh:
                self.live.encode_one()
            elif self._job or self._output or self._held_due or self._next_offset >= 0:
                tasks = 1 if commands.crank_turns(self.app) else _TASKS_AT_REST
                while tasks and self._work():
                    tasks -= 1
        except MemoryError:  # it costs a frame or a request, and the host sends either again
            self._piece_bytes = _SMALL_PIECE_BYTES
            if not (self._job or self._reply):
                self._request, self._held = b"", 0
        if self._sequence >= 0 and (now_ms - self._heard_ms) & TICKS_MASK > _KEEP_MS:
            self._forget(-1)

    def _read(self, count: int, now_ms: int) -> None:
        for line in self._lines.feed(bytes(self._input[:count])):
            frame = frames.decode(line)
            if frame:
                self._heard_ms = now_ms
                self._take(*frame)

    def _forget(self, sequence: int) -> None:
        if self._job:
            self._job.close()
        self._job = None
        self._sequence = sequence
        self._request = b""
        self._reply: Sequence[bytes] = ()
        self._reply_bytes = 0
        self._piece_bytes = frames.REPLY_PIECE_BYTES
        self._held = 0  # bytes of the request
        self._held_due: bool = False
        self._next_offset: int = -1  # of the reply, while it is going out

    def _take(self, kind: int, sequence: int, offset: int, total: int, piece: bytes) -> None:
        if kind not in (frames.REQUEST, frames.MORE):
            return
        if sequence != self._sequence:
            self._forget(sequence)
        if self._reply:
            self._next_offset = min(offset, self._reply_bytes) if kind == frames.MORE else 0
            return
        if kind == frames.REQUEST and offset == self._held and not self._job:
            if total > frames.MAX_REQUEST_BYTES:
                self._answer({"refused": "the request is too long"})
                return
            self._request += piece
            self._held += len(piece)
            if self._held == total:
                self._job = self._carry_out(self._request)
                self._request = b""
                return
        self._held_due = True

    def _work(self) -> bool:
        """One short task. False when there is no point in another just now."""
        if not self._output:
            if self._held_due:
                self._held_due = False
                self._queue(frames.HELD, self._held, self._held, b"")
            elif self._next_offset >= 0:
                start, total = self._next_offset, self._reply_bytes
                end = start + self._piece_bytes
                self._next_offset = end if end < total else -1
                piece = b""
                for part in between(self._reply, start, end):
                    piece += part  # mostly there is one, which `join` would copy again
                self._queue(frames.REPLY, start, total, piece)
        if self._output:
            self._output = self._output[self._console.write(self._output) or 0 :] or None
            if not self._output:
                return True
        # A console that nobody reads must not hold up a stop command.
        return bool(self._job) and self._advance_job()

    def _queue(self, kind: int, offset: int, total: int, piece: bytes) -> None:
        self._output = memoryview(frames.encode(kind, self._sequence, offset, total, piece))
        self.sent_bytes += len(piece)

    def _advance_job(self) -> bool:
        try:
            return bool(next(self._job))
        except StopIteration:
            pass
        except MemoryError:
            self._send(_OUT_OF_MEMORY)
        self._job = None
        return True

    def _carry_out(self, text: bytes) -> "Any":
        """One generator for it all: each further one takes its share of a Pico's stack."""
        self.data_bytes = _MOST_DATA_BYTES
        request: dict[str, Any] = {}
        while not self._reply:
            try:
                request = from_json(text)
                reply = yield from commands.carry_out(self, request)
                yield True  # writing the JSON is a task of its own
                self._answer(reply)
            except Refused as refusal:
                self._answer({"refused": str(refusal)})
            except (OSError, ValueError) as error:  # no request may end a test
                self._answer({"refused": "the command failed: %s" % repr(error)})
            except MemoryError:  # a heap with no hole for so much may have one for half
                self.data_bytes >>= 1
                if self.data_bytes < _LEAST_DATA_BYTES or not commands.can_shrink(request):
                    raise
                reply = None
                yield False

    def _answer(self, reply: "dict[str, Any]") -> None:
        data = reply.pop("data", None)
        self._send(json_pieces(reply) + ([] if data is None else [b"\n", data]))

    def _send(self, reply: "Sequence[bytes]") -> None:
        self._reply_bytes = size_of_all(reply)
        self._reply = reply
        self._held_due = False
        self._next_offset = 0
