"""The columns of a run folder's CSV files, and writing them."""

import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tribo_host._results.cycles import Column
from tribo_host._results.model import Capture, Event, Loop
from tribo_host._results.summary import plain

Columns = dict[str, Column]

_CHUNK_ROWS = 20_000
_FORMULA = re.compile(r"'*\s*[=+\-@]")
LOOP_COLUMNS = ("cycle", "position_mm", "force_n")
CAPTURE_COLUMNS = ("time_s", "friction_n", "load_n", "counts")
EVENT_COLUMNS = ("cycle", "time_s", "kind", "data")


def write_numbers(path: Path, columns: Columns) -> None:
    """Ten figures, which is more than the board has; what was not measured is left blank."""
    line = ",".join(["%.10g"] * len(columns)) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(columns) + "\n")
        for chunk in row_chunks(columns):
            file.write((line * len(chunk) % tuple(chunk.ravel().tolist())).replace("nan", ""))


def row_chunks(columns: Columns) -> Iterator[Column]:
    for start in range(0, len(next(iter(columns.values()))), _CHUNK_ROWS):
        yield np.column_stack([values[start : start + _CHUNK_ROWS] for values in columns.values()])


def loop_columns(loops: list[Loop]) -> Columns:
    parts = [
        (np.full(len(loop.force_n), loop.cycle), loop.position_mm, loop.force_n) for loop in loops
    ]
    return {
        name: np.concatenate([np.empty(0), *(part[index] for part in parts)])
        for index, name in enumerate(LOOP_COLUMNS)
    }


def capture_columns(capture: Capture) -> Columns:
    return {name: getattr(capture, name) for name in CAPTURE_COLUMNS}


def event_columns(events: list[Event]) -> dict[str, list[Any]]:
    return {name: [getattr(event, name) for event in events] for name in EVENT_COLUMNS}


def write_events(path: Path, events: list[Event]) -> None:
    # The data column is escaped JSON, so the file is ASCII and reads the same in any code page.
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(EVENT_COLUMNS)
        for event in events:
            data = json.dumps(plain(event.data))
            writer.writerow([event.cycle, f"{event.time_s:.3f}", guard_formula(event.kind), data])


def guard_formula(text: str) -> str:
    """A CSV cell that a spreadsheet shows instead of computing."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
