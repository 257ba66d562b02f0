"""Reads a run's log as it grows, for its events and loops, and the cycles that were not heard."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from tribo.store import record
from tribo_host._link import Client
from tribo_host._link.download import read_part
from tribo_host._report.events import event_detail, event_title
from tribo_host._results.log import read_log
from tribo_host._watch.messages import MOST_CYCLES, Cycles, Event, Loop, Message, Point

_BYTES_AT_ONCE = 4096  # in a test, about a second of the link
_MOST_CYCLES_OF_A_RUN = 1 << 26


class LogTail:
    def __init__(self, run_id: int) -> None:
        self.run_id = run_id
        self.is_behind = True
        self._offset = 0
        self._header = self._unread = b""
        self._events = 0
        self._told = bytearray()  # a flag for each cycle

    def more(self, client: Client) -> list[Message]:
        end, self.is_behind = self._offset + _BYTES_AT_ONCE, False
        while data := read_part(client, self.run_id, self._offset, end - self._offset):
            self._unread += data
            self._offset += len(data)
            if self._offset == end:
                self.is_behind = True
                break
        return list(self._messages(self._whole_records()))

    def new_cycles(self, rows: Iterable[Mapping[str, Any]]) -> list[Message]:
        """Each cycle once, whether it comes live or from the log."""
        points = []
        for row in rows:
            cycle = int(row["cycle"])
            if not 0 <= cycle < _MOST_CYCLES_OF_A_RUN:
                continue
            self._told.extend(bytes(max(cycle + 1 - len(self._told), 0)))
            if not self._told[cycle]:
                self._told[cycle] = 1
                values = {name: row[name] for name in Point.model_fields if name != "cycle"}
                known = {name: value for name, value in values.items() if math.isfinite(value)}
                points.append(Point(cycle=cycle, **known))
        starts = range(0, len(points), MOST_CYCLES)
        return [Cycles(run=self.run_id, cycles=points[at : at + MOST_CYCLES]) for at in starts]

    def _whole_records(self) -> bytes:
        end = 0
        for start, kind, payload in record.scan(self._unread):
            end = start + len(payload) + record.FRAME_BYTES
            if kind == record.HEADER:
                self._header = self._unread[start:end]
        whole, self._unread = self._unread[:end], self._unread[end:]
        return whole

    def _messages(self, records: bytes) -> Iterator[Message]:
        if not records:
            return
        run = read_log(self._header + records)
        columns = [run.cycles[name].tolist() for name in Point.model_fields]
        rows = zip(*columns, strict=True)
        yield from self.new_cycles(dict(zip(Point.model_fields, row, strict=True)) for row in rows)
        for event in run.events:
            self._events += 1
            yield Event(
                run=self.run_id,
                number=self._events,
                kind=event.kind,
                cycle=event.cycle,
                time_s=event.time_s,
                title=event_title(event),
                detail=event_detail(event),
            )
        for loop in run.loops[-1:]:
            yield Loop(
                run=self.run_id,
                cycle=loop.cycle,
                position_mm=loop.position_mm.round(4).tolist(),
                force_n=loop.without_offset_n().round(3).tolist(),
            )
