"""Holds each cycle until a following host has it, so that a lost frame loses no cycle."""

from micropython import const

from tribo.store.codec import cycle_record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.measure.cycle import Cycle

_MOST_CYCLES = const(48)  # 14 s at 206 rpm, in about 5 kB
_CYCLES_UNTIL_GONE = const(200)  # a host that has not asked for so long has left


class LiveCycles:
    def __init__(self, store: "Any") -> None:
        self.fresh: list[Cycle] = []  # not yet encoded: that takes too long for `add`
        self._store = store
        self._run_id = 0
        self._records: list[tuple[int, bytes]] = []
        self._cycles_wanted = 0

    def add(self, cycle: "Cycle") -> None:
        if not self._cycles_wanted:
            return
        self._cycles_wanted -= 1
        try:
            if self._run_id != self._store.run_id or not self._cycles_wanted:
                self.fresh, self._records = [], []
                self._run_id = self._store.run_id
            if self._cycles_wanted:
                self.fresh.append(cycle)
        except MemoryError:
            pass  # the host fills the gap from the log

    def encode_one(self) -> None:
        cycle = self.fresh.pop(0)
        if len(self._records) == _MOST_CYCLES:
            self._records.pop(0)
        self._records.append((cycle.number, cycle_record(cycle)))

    def after(self, run_id: int, number: int, most_bytes: int) -> "dict[str, Any]":
        """Forgets that run's cycles up to `number`, and gives as many of the rest as fit."""
        self._cycles_wanted = _CYCLES_UNTIL_GONE
        if run_id == self._run_id:
            self._records = [entry for entry in self._records if entry[0] > number]
        records = []
        for _, record in self._records:
            most_bytes -= len(record)
            if most_bytes >= 0:
                records.append(record)
        return {"run": self._run_id, "data": b"".join(records)}
