"""Opens a table by its content, whatever its name ends in."""

from itertools import islice
from pathlib import Path

from tribo_host._errors import InputError
from tribo_host._files.foreign import text_kind, zip_kind
from tribo_host._files.labview import is_labview, labview_grid
from tribo_host._files.layout import find_layout
from tribo_host._files.rows import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    SPACES,
    Grid,
    lines_of,
    text_grid,
    trimmed,
)
from tribo_host._files.serial_log import serial_grid
from tribo_host._files.table import Table
from tribo_host._files.tdms import is_tdms, tdms_grid
from tribo_host._files.text import decode, read_bytes
from tribo_host._files.workbook import is_workbook, workbook_grid

_MARKS = {None: "", "comma": ",", ",": ",", "point": ".", ".": "."}
_NAME_THE_PAGE = "name it, like --encoding cp1251"


def read_table(
    path: Path | str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    path = Path(path)
    mark = _MARKS.get(decimal and decimal.lower())
    if mark is None:
        raise InputError(f"--decimal must be 'comma' or 'point', not {decimal!r}")
    notes: list[str] = []
    grid = _grid(path, sheet, encoding, notes)
    if any(len(trimmed(cells)) > MAX_COLUMNS for _, cells in islice(grid.rows(), SAMPLE_ROWS)):
        raise InputError(
            f"{path}: more than the limit of {MAX_COLUMNS} columns; put one reading in each row"
        )
    layout = find_layout(grid)
    if layout is None:
        raise InputError(
            f"{path}: no numbers in its first {SAMPLE_ROWS} rows; fill in the readings under a "
            "header, with commas, semicolons or tabs between them"
        )
    notes += grid.notes
    if skipped := [line for line in layout.preamble if not line.startswith("#")]:
        notes.append(f"skipped {len(skipped)} line(s) above the table")
    table = Table(path, grid, layout, mark or grid.mark, notes)
    titles = max((column.number for column in layout.columns if column.title), default=0)
    if grid.delimiter in (",", SPACES) and 0 < titles < layout.width:
        raise table.header_error(
            f"the header has {titles} columns but the rows have {layout.width} cells, as when a "
            "delimiter also stands inside numbers; save the table with semicolons or tabs"
        )
    return table


def _grid(path: Path, sheet: str | None, encoding: str | None, notes: list[str]) -> Grid:
    data = read_bytes(path)
    if is_workbook(data):
        _refuse(zip_kind(data), path)
        return workbook_grid(data, path, sheet)
    if is_tdms(data):
        return tdms_grid(data, path, sheet)
    text, inferred = decode(data, path, encoding, _NAME_THE_PAGE)
    del data  # the lines take three times its room
    _refuse(text_kind(text), path)
    notes += [f"read as {inferred}; if that is wrong, use --encoding"] if inferred else []
    lines = lines_of(text, path)
    if is_labview(lines):
        return labview_grid(lines, path)
    return serial_grid(lines) or text_grid(lines)


def _refuse(kind: str, path: Path) -> None:
    if kind:
        raise InputError(
            f"{path}: its content is {kind}; save the readings as a table (CSV or xlsx)"
        )
