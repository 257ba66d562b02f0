"""Turns what happens in a run into log records, in RAM."""

from micropython import const

from tribo.lazy import at_rest
from tribo.measure.cycle import SPOILED
from tribo.store.codec import differences, pack, values_of
from tribo.store.document import to_json
from tribo.store.pieces import size_of_all
from tribo.store.record import CYCLES, END, EVENT, LOOP, frame, write_in_pieces
from tribo.store.rows import Rows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribo.measure.cycle import Cycle

_BATCH_BYTES = const(400)  # of single cycles under one CRC: what one damaged byte can cost
# So that an event that chatters cannot fill the flash, only the first of its kind are all kept.
_FIRST_OF_A_KIND = const(20)
_LOOPS_BETWEEN_LATER = const(8)  # then about 25 more, spread over the run
_ALWAYS_KEPT = "start start-failed pause resume power-cut step weighing-stop masses zero fault"
_MAX_UNWRITTEN_BYTES = const(8192)  # reached only when the flash has failed


class Recorder:
    """Adding is cheap; `encode_one` does the slow part later, and fills `encoded`."""

    def __init__(self, header: "dict[str, Any]") -> None:
        self.queue: list[tuple[int, Any]] = []
        self.encoded: list[bytes] = []  # whole records, an end in pieces
        self.encoded_bytes = 0  # their size: whoever takes records out must lower it
        self.rows = Rows(header["cycles_per_row"], self.queue.append)
        self._cycles_per_loop: int = header["cycles_per_loop"]
        self._next_loop = 0
        # By kind: how many came, the cycle of the last one kept, and the latest one left out.
        self._events: dict[str, list[Any]] = {}
        self._batch = bytearray()
        self._batch_last: list[int] = []

    def add_cycle(self, cycle: "Cycle") -> None:
        self.rows.add(values_of(cycle))

    def wants_loop(self, cycle: "Cycle") -> bool:
        return cycle.number >= self._next_loop and not cycle.flags & SPOILED

    def add_loop(self, number: int, force_mn: "Sequence[int]") -> None:
        # Closer together at first, where running-in changes the loop fastest.
        self._next_loop = number + min(self._cycles_per_loop, 1 + number // 4)
        self.queue.append((LOOP, [number] + list(force_mn)))

    def add_event(self, kind: str, number: int, time_ms: int, data: "dict[str, Any]") -> bool:
        """False if it is left out. The next of its kind in the log says how many were."""
        seen = self._events.setdefault(kind, [0, 0, None])
        seen[0] += 1
        if seen[2]:
            data = dict(data, left_out=seen[2]["data"].get("left_out", 0) + 1)
        event = seen[2] = {"kind": kind, "cycle": number, "time_ms": time_ms, "data": data}
        if seen[0] <= _FIRST_OF_A_KIND:
            self.rows.single_out()
            self._next_loop = 0
        elif (
            number < seen[1] + _LOOPS_BETWEEN_LATER * self._cycles_per_loop
            and kind not in _ALWAYS_KEPT.split()
        ):
            return False
        seen[1], seen[2] = number, None
        self.queue.append((EVENT, to_json(event)))
        return True

    @at_rest
    def add_end(self, result: "Sequence[bytes]") -> None:
        """The last event of each kind is kept, whatever came before it."""
        self.rows.single_out()
        held = [(seen[2]["time_ms"], kind) for kind, seen in self._events.items() if seen[2]]
        for _, kind in sorted(held):
            self.queue.append((EVENT, to_json(self._events[kind][2])))
            self._events[kind][2] = None
        record: list[bytes] = []
        write_in_pieces(record.append, END, size_of_all(result), result)
        self.queue.append((END, record))

    def encode_one(self) -> None:
        """A record stays queued until it has found room in the heap."""
        kind, item = self.queue[0]
        if kind == END:
            self._close_batch()
            self._keep(item)
        elif self.encoded_bytes > _MAX_UNWRITTEN_BYTES:
            pass  # given up, so that the end has room
        elif kind == CYCLES:
            self._batch += pack(differences(item, self._batch_last) if self._batch else item)
            self._batch_last = item
        else:
            self._close_batch()
            if kind == LOOP:
                item = item[:2] + differences(item[2:], item[1:])
            self._keep([frame(kind, pack(item) if isinstance(item, list) else item)])
        self.queue.pop(0)
        if len(self._batch) > _BATCH_BYTES:
            self._close_batch()

    def encode_all(self) -> None:
        self.rows.settle()
        while self.queue:
            self.encode_one()
        self._close_batch()

    def _close_batch(self) -> None:
        if self._batch:
            self._keep([frame(CYCLES, self._batch)])
            self._batch = bytearray()

    def _keep(self, record: "list[bytes]") -> None:
        encoded_bytes = self.encoded_bytes + size_of_all(record)
        self.encoded += record
        self.encoded_bytes = encoded_bytes
