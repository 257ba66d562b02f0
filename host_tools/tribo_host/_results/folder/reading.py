"""Reads a run folder's CSV files back, as written or as a spreadsheet saved them again."""

import csv
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tribo_host._errors import InputError
from tribo_host._files import Readings, Table, read_table, read_text
from tribo_host._results.cycles import COLUMNS, INPUT_COLUMNS, Cycles, make_cycles, select
from tribo_host._results.folder.names import CYCLES_NAME, EVENTS_NAME, LOOPS_NAME, TRIP_NAME
from tribo_host._results.model import Capture, Event, Loop, Run
from tribo_host._results.tables import (
    CAPTURE_COLUMNS,
    LOOP_COLUMNS,
    Columns,
    capture_columns,
    loop_columns,
    unguard_formula,
)

# Of a Run, by the table that holds each.
FIELDS = {CYCLES_NAME: "cycles", EVENTS_NAME: "events", LOOPS_NAME: "loops", TRIP_NAME: "capture"}
_NEVER_BLANK = ("cycle", "count", "step", "spoiled", "ramp", "position_mm", "force_n")
_BLANK_CELL = re.compile(r",(?=[,\n])")
_BLOCK_BYTES = 1 << 22
_LONGEST_HEADER_BYTES = 4096


def numeric_tables(run: Run) -> dict[str, Columns]:
    trip = {TRIP_NAME: capture_columns(run.capture)} if run.capture else {}
    return {CYCLES_NAME: run.cycles, LOOPS_NAME: loop_columns(run.loops)} | trip


def read_table_file(name: str, path: Path, as_written: bool) -> tuple[Any, list[str]]:
    """The part of a run that the table of this name holds, and the reader's notes."""
    reader = _Reader(path, as_written, [])
    return getattr(reader, FIELDS[name])(), reader.notes


@dataclass
class _Reader:
    path: Path
    as_written: bool
    notes: list[str]

    def cycles(self) -> Cycles:
        cycles = make_cycles(**self._numbers(COLUMNS, INPUT_COLUMNS))
        if (np.diff(cycles["cycle"]) < 0).any():  # sorted by another column
            cycles = select(cycles, np.argsort(cycles["cycle"], kind="stable"))
        count, spoiled = cycles["count"], cycles["spoiled"]
        wrong = (count < 1) | (spoiled < 0) | (spoiled > count)
        if wrong.any():
            raise InputError(
                f"{self.path}: cycle {cycles['cycle'][wrong][0]:.0f}: count must"
                " be 1 or more, and spoiled from 0 to count"
            )
        return cycles

    def loops(self) -> list[Loop]:
        columns = self._numbers(LOOP_COLUMNS)
        starts = np.flatnonzero(np.diff(columns["cycle"], prepend=np.nan) != 0)
        pieces = (np.split(columns[name], starts)[1:] for name in LOOP_COLUMNS)
        return [Loop(int(cycle[0]), *rest) for cycle, *rest in zip(*pieces, strict=True)]

    def capture(self) -> Capture:
        return Capture(**self._numbers(CAPTURE_COLUMNS))

    def events(self) -> list[Event]:
        rows: Sequence[Sequence[Any]] = []
        if self.as_written:
            with self.path.open(encoding="utf-8", newline="") as file:
                rows = list(csv.reader(file))[1:]
        elif _has_rows(self.path):
            table, read = self._read_edited(("cycle", "time_s"))
            kinds, texts = (table.texts(table.require(name), read) for name in ("kind", "data"))
            rows = list(zip(read["cycle"], read["time_s"], kinds, texts, strict=True))
        events = []
        for cycle, time_s, kind, text in rows:
            try:
                data = dict(json.loads(text or "{}"))
            except (ValueError, TypeError):
                problem = f"the data of the {kind!r} event is not a JSON object"
                raise InputError(f"{self.path}: {problem}; undo that edit") from None
            events.append(Event(unguard_formula(kind), int(cycle), float(time_s), data))
        return events

    def _numbers(self, columns: tuple[str, ...], if_there: tuple[str, ...] = ()) -> Columns:
        if self.as_written:
            return _read_as_written(self.path)
        if not _has_rows(self.path):
            return dict.fromkeys(columns, np.empty(0))
        return self._read_edited(columns, if_there)[1].values

    def _read_edited(
        self, columns: tuple[str, ...], if_there: tuple[str, ...] = ()
    ) -> tuple[Table, Readings]:
        table = read_table(self.path)
        columns += tuple(name for name in if_there if table.find(name) is not None)
        wanted = {name: (table.require(name), "") for name in columns}
        # They were written without grouping, so without a point any comma is a decimal mark.
        point = any("." in cell for column, _ in wanted.values() for cell in table.texts(column))
        table = read_table(self.path, decimal="point" if point else "comma")
        readings = table.read(wanted, optional=set(columns) - set(_NEVER_BLANK))
        self.notes.extend(f"{note}." for note in readings.notes)
        return table, readings


def _has_rows(path: Path) -> bool:
    return path.stat().st_size > _LONGEST_HEADER_BYTES or "\n" in read_text(path).strip()


def _read_as_written(path: Path) -> Columns:
    """Its checksum vouches for its layout, so there is nothing to infer and no limit on size."""
    with path.open(encoding="utf-8") as file:
        names = file.readline().rstrip("\n").split(",")
        blocks = [np.empty((0, len(names)))]
        while lines := file.readlines(_BLOCK_BYTES):
            try:
                blocks.append(np.loadtxt(lines, delimiter=",", ndmin=2))
            except ValueError:  # blank cells
                filled = [_BLANK_CELL.sub(",nan", line) for line in lines]
                blocks.append(np.loadtxt(filled, delimiter=",", ndmin=2))
    return {name: np.concatenate([b[:, i] for b in blocks]) for i, name in enumerate(names)}
