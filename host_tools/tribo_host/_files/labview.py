"""The rows of a LabVIEW measurement file (.lvm), whose headers hold the units and the time base."""

import math
from collections.abc import Iterator
from itertools import compress
from pathlib import Path

from tribo_host._errors import InputError
from tribo_host._files.columns import titled_with
from tribo_host._files.numbers import StoredNumber, is_number, to_plain
from tribo_host._files.rows import SAMPLE_ROWS, Grid, Row

_SIGNATURE = "LabVIEW Measurement"
_X_TITLE = "X_Value"

Fields = dict[str, list[str]]  # a header's lines by their first cell; a cell for each column


def is_labview(lines: list[str]) -> bool:
    return lines[0].startswith(_SIGNATURE) and bool(_delimiter(lines))


def _delimiter(lines: list[str]) -> str:
    titles = (line for line in lines[:SAMPLE_ROWS] if line.startswith(_X_TITLE))
    return next(titles, "").removeprefix(_X_TITLE)[:1].strip('"')


def labview_grid(lines: list[str], path: Path) -> Grid:
    delimiter = _delimiter(lines)
    return Grid(lambda: _rows(lines, delimiter, path), delimiter, mark=_mark(lines, delimiter))


def _mark(lines: list[str], delimiter: str) -> str:
    """From the numbers: LabVIEW never groups digits, and its first version declares no mark."""
    rows = (line.split(delimiter) for line in lines[:SAMPLE_ROWS])
    return "," if any("," in cell and is_number(cell) for row in rows for cell in row) else "."


def _rows(lines: list[str], delimiter: str, path: Path) -> Iterator[Row]:
    """Of each segment: its titles with their units, and its readings."""
    fields: Fields = {}
    start_s = step_s = math.nan
    count = 0
    for number, line in enumerate(lines, 1):
        cells = line.rstrip(" ").split(delimiter)
        if cells[0] == _X_TITLE:
            start_s, step_s = _time_base(fields, f"{path}, line {number}")
            count = 0
            yield number, _titles(cells, fields)
        elif cells[0][:1].isalpha() or cells[0].startswith("*"):
            fields[cells[0]] = cells
        elif any(cells):
            if not cells[0]:  # with X_Columns "No"
                cells[0] = StoredNumber(start_s + count * step_s)
            count += 1
            yield number, cells


def _time_base(fields: Fields, place: str) -> tuple[float, float]:
    starts_s, steps_s = (_numbers(fields.get(key, [])) for key in ("X0", "Delta_X"))
    counts = _numbers(fields.get("Samples", []))
    if len(counts) == len(steps_s):  # a channel without samples has a rate too
        steps_s = list(compress(steps_s, counts)) or steps_s
    if max(steps_s) > 1.001 * min(steps_s):
        raise InputError(
            f"{place}: its channels have different rates, so a row is not one moment; write them"
            " at one rate"
        )
    return starts_s[0], steps_s[0]


def _numbers(cells: list[str]) -> list[float]:
    plain = (to_plain(cell.replace(",", "."), ".") for cell in cells)
    return [float(number) for number in plain if number] or [math.nan]


def _titles(cells: list[str], fields: Fields) -> list[str]:
    labels = dict(enumerate(fields.get("Y_Unit_Label", [])))
    labels[0] = "s" if fields.get("X_Dimension", ["", "Time"])[1:2] == ["Time"] else ""
    return [titled_with(title, labels.get(place)) for place, title in enumerate(cells)]
