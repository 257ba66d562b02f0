"""Holds each cycle until a following host has it, so that a lost frame loses no cycle."""

from micropython import const

from tribo.store.codec import cycle_record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.measure.cycle import Cycle

# Held singly, cycles would lie all over the heap, and leave no hole for the reply to `status`.
_BLOCK_CYCLES = const(6)
_MOST_BLOCKS = const(9)  # at least 14 s at 206 rpm, in about 4 kB
_CYCLES_UNTIL_GONE = const(200)  # a host that has not asked for so long has left


class LiveCycles:
    def __init__(self, store: "Any") -> None:
        self.fresh: list[Cycle] = []  # not yet encoded: that takes too long for `add`
        self._store = store
        self._run_id = 0
        # Of each block: its cycles' numbers, where their records end, and the records.
        self._blocks: list[tuple[tuple[int, ...], tuple[int, ...], bytes]] = []
        self._cycles_wanted = 0

    def add(self, cycle: "Cycle") -> None:
        if not self._cycles_wanted:
            return
        self._cycles_wanted -= 1
        try:
            if self._run_id != self._store.run_id or not self._cycles_wanted:
                self.fresh, self._blocks = [], []
                self._run_id = self._store.run_id
            if self._cycles_wanted:
                self.fresh.append(cycle)
        except MemoryError:
            pass  # the host fills the gap from the log

    def encode_one(self) -> None:
        cycle, blocks = self.fresh.pop(0), self._blocks
        record = cycle_record(cycle)
        if blocks and len(blocks[-1][0]) < _BLOCK_CYCLES:
            numbers, ends, records = blocks[-1]
            records += record
            blocks[-1] = (numbers + (cycle.number,), ends + (len(records),), records)
            return
        if len(blocks) == _MOST_BLOCKS:
            blocks.pop(0)
        blocks.append(((cycle.number,), (len(record),), record))

    def after(self, run_id: int, number: int, most_bytes: int) -> "dict[str, Any]":
        """Lets go of that run's cycles up to `number`, and gives as many of the rest as fit."""
        self._cycles_wanted = _CYCLES_UNTIL_GONE
        last_had = number if run_id == self._run_id else 0
        self._blocks = [block for block in self._blocks if block[0][-1] > last_had]
        pieces = []
        for numbers, ends, records in self._blocks:
            start = 0
            for at in range(len(ends)):
                if numbers[at] > last_had:
                    most_bytes -= ends[at] - start
                    if most_bytes >= 0:
                        pieces.append(records[start : ends[at]])
                start = ends[at]
        return {"run": self._run_id, "data": b"".join(pieces)}
