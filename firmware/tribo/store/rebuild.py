"""Works out from its log what a power cut took from a run: its snapshot, and its plot.

It holds a kilobyte of the log and one row at a time. The snapshot's form is `Run.snapshot`'s.
"""

from micropython import const

from tribo.measure.cycle import FIELDS, RAMP, SPOILED
from tribo.measure.totals import Totals
from tribo.store import rows
from tribo.store.codec import unpack
from tribo.store.document import from_json
from tribo.store.record import CYCLES, EVENT, FRAME_BYTES, LOOP, ROW, scan
from tribo.store.runs import log_path

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribo.store.runs import Runs

_WINDOW_BYTES = const(1024)  # twice the longest record of cycles, rows, loops or events
_TAIL_BYTES = const(6144)  # reaches past a raw capture
_TREND_WINDOWS = const(64)  # more than the plot has points


def _records(runs: "Runs", run_id: int, offset: int) -> "Iterator[tuple[int, bytes]]":
    """Kind and payload. Like damage, a header or a capture is too long to be found."""
    with runs.files.open(log_path(run_id), "rb") as file:
        while True:
            file.seek(offset)
            window = file.read(_WINDOW_BYTES)
            done = _WINDOW_BYTES // 2
            for start, kind, payload in scan(window):
                done = max(done, start + len(payload) + FRAME_BYTES)
                yield kind, payload
            if len(window) < _WINDOW_BYTES:
                return
            offset += done


def _single_rows(payload: bytes) -> "Iterator[list[int]]":
    """Each cycle after the first is a difference from the one before."""
    row, start, count = [0] * rows.SPOILED_COUNT, 0, 0
    for end in range(len(payload)):
        count += payload[end] < 0x80
        if count == len(FIELDS):
            row = [a + b for a, b in zip(row, unpack(payload[start : end + 1]))]
            yield row + [1, row[rows.FLAGS] & SPOILED]
            start, count = end + 1, 0


class _Replay:
    def __init__(self, header: "dict[str, Any]") -> None:
        self._recipe = header["recipe"]
        self._stroke_um: int = header["rig"]["stroke_um"]
        self._totals = Totals(self._stroke_um)
        self._row = self._steady = [0] * rows.COUNT + [1, 0]  # the last, and the last at its speed
        self._step = [1, 0, 0]  # its number, and the cycles and time at its start
        self._last = (0, 0)  # the furthest cycle that a record names, and the latest time
        self._weighed: dict[int, int] = {}  # how many specimens were, by cycle
        self._run_in = 0

    def read(self, runs: "Runs", run_id: int, offset: int) -> int:
        """Returns the furthest cycle."""
        for kind, payload in _records(runs, run_id, offset):
            if kind == CYCLES:
                for row in _single_rows(payload):
                    self._add_row(row)
            elif kind == ROW:
                self._add_row(unpack(payload))
            elif kind == LOOP:
                self._last = max(self._last, (unpack(payload)[0], 0))
            elif kind == EVENT:
                self._add_event(from_json(payload))
        return self._last[0]

    def _add_row(self, row: "list[int]") -> None:
        totals, before = self._totals, row[rows.NUMBER] - row[rows.COUNT]
        if before < totals.cycles:
            return  # 1.0.0 numbered from 1 again when it had lost its checkpoint
        self._row = row
        self._estimate(before, row[rows.TIME] * 1000 - row[rows.PERIOD])
        self._enter(row[rows.STEP], before, totals.duration_us)
        self._add(row[rows.COUNT])
        totals.samples_lost += row[rows.LOST]
        totals.cycles_spoiled += row[rows.SPOILED_COUNT]
        self._last = max(self._last, (row[rows.NUMBER], row[rows.TIME]))
        settles = (
            not row[rows.FLAGS] & RAMP
            or self._steady[rows.FLAGS] & RAMP
            or not self._steady[rows.SPEED]
        )
        if settles and row[rows.COUNT] > row[rows.SPOILED_COUNT]:
            self._steady = row

    def _add_event(self, event: "dict[str, Any]") -> None:
        kind, cycles, totals = event["kind"], event["cycle"], self._totals
        self._last = max(self._last, (cycles, event["time_ms"]))
        if kind == "step":
            at_us = totals.duration_us if cycles == totals.cycles else event["time_ms"] * 1000
            self._enter(event["data"]["step"], cycles, at_us)
        elif kind == "masses":
            data = event["data"]
            self._weighed[cycles] = bool(data["moving_ug"]) + bool(data["fixed_ug"])
        elif kind == "running-in-end":
            self._run_in = 1

    def _enter(self, step: int, cycles: int, duration_us: int) -> None:
        if step > self._step[0]:
            self._step = [step, cycles, duration_us]

    def _add(self, cycles: int) -> None:
        """So many like the mean of the last row."""
        totals, row = self._totals, self._row
        count, path_um = row[rows.COUNT], 2 * self._stroke_um
        totals.cycles += cycles
        totals.distance_um += cycles * path_um
        totals.duration_us += row[rows.PERIOD] * cycles // count
        totals.energy_uj += row[rows.ENERGY] * cycles // count
        totals.duty_nj += row[rows.LOAD] * cycles // count * path_um
        for side in (0, 1):
            totals.damage[side] += row[rows.DAMAGE + side] * cycles // count

    def _estimate(self, number: int, duration_us: int) -> None:
        """Cycles up to this one that the log lacks count as spoiled: their values are borrowed."""
        totals = self._totals
        missing, before_us = number - totals.cycles, totals.duration_us
        if missing > 0:
            self._add(missing)
            totals.cycles_spoiled += missing
            if duration_us > before_us:
                totals.duration_us = duration_us

    def _weighing_due(self) -> int:
        """Moves on from a step that is done: the next is logged only when the motor starts it."""
        totals, steps = self._totals, self._recipe["steps"]
        number, start_cycles, start_us = self._step
        step, cycles = steps[(number - 1) % len(steps)], totals.cycles - start_cycles
        if "duration_ms" in step:
            done = totals.duration_us - start_us >= step["duration_ms"] * 1000
        elif "distance_mm" in step:
            done = cycles * self._stroke_um >= step["distance_mm"] * 500
        else:
            done = cycles >= step["cycles"]
        if not done or number == len(steps) * self._recipe.get("repeat", 1):
            return 0
        self._enter(number + 1, totals.cycles, totals.duration_us)
        return int(bool(step.get("weigh")) and self._weighed.get(totals.cycles) != 2)

    def snapshot(self) -> "dict[str, Any]":
        self._estimate(self._last[0], self._last[1] * 1000)
        steady, summary = self._steady, self._totals.as_dict()
        count = steady[rows.COUNT]
        summary["name"], summary["wear_nm"] = self._recipe["name"], self._row[rows.WEAR]
        summary["mu_ppm"] = steady[rows.MU] // (count - steady[rows.SPOILED_COUNT])
        summary["speed_mrpm"] = steady[rows.SPEED] // (count - steady[rows.SPOILED_COUNT])
        summary["load_mn"] = steady[rows.LOAD] // count
        summary["wear_cycles_left"], summary["bearing_hours"] = -1, [-1, -1]
        weighing_due = self._weighing_due()
        return {
            "summary": summary,
            "step": self._step,
            "weighing_due": weighing_due,
            "weighed": int(any(self._weighed.values())),
            "run_in": self._run_in,
            "steady": [
                steady[place] // count for place in (rows.PERIOD, rows.DAMAGE, rows.DAMAGE + 1)
            ],
        }


def checked(
    runs: "Runs", header: "dict[str, Any]", snapshot: "dict[str, Any] | None"
) -> "dict[str, Any]":
    """The checkpoint's snapshot, unless there is none or the log has gone further."""
    run_id = header["id"]
    if snapshot:
        tail = max(runs.size(run_id) - _TAIL_BYTES, 0)
        if _Replay(header).read(runs, run_id, tail) <= snapshot["summary"]["cycles"]:
            return snapshot
    replay = _Replay(header)
    replay.read(runs, run_id, 0)
    return replay.snapshot()


def trend(runs: "Runs", run_id: int) -> "Iterator[tuple[int, int]]":
    """Cycle number and coefficient of each row. Of a long log, only of those in some windows."""
    size, offset = runs.size(run_id), 0
    while offset < size:
        done = _WINDOW_BYTES // 2
        for start, kind, payload in scan(runs.read(run_id, offset, _WINDOW_BYTES)):
            done = max(done, start + len(payload) + FRAME_BYTES)
            if kind in (CYCLES, ROW):
                for row in _single_rows(payload) if kind == CYCLES else (unpack(payload),):
                    if sound := row[rows.COUNT] - row[rows.SPOILED_COUNT]:
                        yield row[rows.NUMBER], row[rows.MU] // sound
        offset += max(done, size // _TREND_WINDOWS)
