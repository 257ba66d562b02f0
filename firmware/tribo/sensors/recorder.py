"""Adds the slow inputs to a log, in records of their own: an entry for each row or single cycle."""

from micropython import const

from tribo.sensors.slow_input import NAMES
from tribo.store.codec import differences, pack
from tribo.store.record import INPUTS
from tribo.store.recorder import Recorder
from tribo.store.rows import AROUND_EVENT, NUMBER, Rows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribo.measure.cycle import Cycle

_BATCH_BYTES = const(200)  # under one CRC


class InputRecorder(Recorder):
    def __init__(self, header: "dict[str, Any]") -> None:
        super().__init__(header)
        self.rows = Rows(header["cycles_per_row"], self._take_row)
        self._recent: list[Cycle] = []  # these may yet be left single
        self._last_entry: list[int] = []
        self._begin_sums()
        self._entries = bytearray()

    def add_cycle(self, cycle: "Cycle") -> None:
        self._recent.append(cycle)
        super().add_cycle(cycle)
        if len(self._recent) > AROUND_EVENT:
            self._add_to_sums(self._recent.pop(0))

    def encode_all(self) -> None:
        self.rows.settle()
        self._queue_entries()
        super().encode_all()

    def add_end(self, result: "Sequence[bytes]") -> None:
        self.rows.single_out()
        self._queue_entries()
        super().add_end(result)

    def _begin_sums(self) -> None:
        """Cycles, the inputs that worked in all of them, and a sum for each input."""
        self._sums = [0, (1 << len(NAMES)) - 1] + [0] * len(NAMES)

    def _add_to_sums(self, cycle: "Cycle") -> None:
        sums = self._sums
        sums[0] += 1
        sums[1] &= cycle.inputs[0]
        for place in range(1, len(cycle.inputs)):
            sums[1 + place] += cycle.inputs[place]

    def _take_row(self, row: "tuple[int, list[int]]") -> None:
        self.queue.append(row)
        number = row[1][NUMBER]
        while self._recent and self._recent[0].number <= number:
            self._add_to_sums(self._recent.pop(0))
        count, working = self._sums[:2]
        entry = [number, count, working]
        for place in range(len(NAMES)):
            entry.append((self._sums[2 + place] + count // 2) // count * (working >> place & 1))
        self._begin_sums()
        self._entries += pack(differences(entry, self._last_entry) if self._entries else entry)
        self._last_entry = entry
        if len(self._entries) > _BATCH_BYTES:
            self._queue_entries()

    def _queue_entries(self) -> None:
        if self._entries:
            self.queue.append((INPUTS, self._entries))
            self._entries = bytearray()
