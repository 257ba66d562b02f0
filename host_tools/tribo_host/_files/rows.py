"""The rows of a delimited text file, and which delimiter it has."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from tribo_host._digits import grouped
from tribo_host._errors import InputError
from tribo_host._files.numbers import is_number

MAX_ROWS = 2_000_000
MAX_COLUMNS = 256
SAMPLE_ROWS = 1000  # the layout is told from these
SPACES = " "

Row = tuple[int, list[str]]  # its line number and its cells, which may have spaces around them

_MAX_LINE_CHARACTERS = 50_000
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_DECLARED = re.compile(r'"?sep=(.)"?[;,]*', re.IGNORECASE)
# A unit in brackets stays with the word before it.
_SPACED_CELL = re.compile(r'"([^"]*)"|(\S+(?:\s+[\[(][^\])]*[\])])?)')


@dataclass(frozen=True)
class Grid:
    """Rows that can be gone through again, so that a large file is never held cell by cell."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str  # "" in a workbook
    sheet: str = ""
    mark: str = ""  # the decimal mark, if the file's format settles it
    notes: tuple[str, ...] = ()


def lines_of(text: str, path: Path) -> list[str]:
    if text.count("\n") > MAX_ROWS + SAMPLE_ROWS:
        raise InputError(f"{path}: more than the limit of {grouped(MAX_ROWS)} rows; split the file")
    lines = text.split("\n")
    longest = max(lines, key=len)
    if len(longest) > _MAX_LINE_CHARACTERS:
        raise InputError(
            f"{path}, line {lines.index(longest) + 1}: longer than {grouped(_MAX_LINE_CHARACTERS)} "
            "characters; a table has one reading to a row"
        )
    return lines


def text_grid(lines: list[str]) -> Grid:
    if declared := _DECLARED.fullmatch(lines[0].strip(" ")):
        delimiter, lines[0] = declared[1], ""
    else:
        sample = [line for line in lines[:SAMPLE_ROWS] if line.strip()]
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
    return Grid(lambda: _rows(lines, delimiter), delimiter)


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    index = 0
    while index < len(lines):
        line, taken = lines[index], 1
        if delimiter == SPACES:
            cells = _spaced_cells(line)
        elif '"' in line:
            cells, taken = _quoted_cells(lines[index : index + 10], delimiter)
        else:
            cells = line.split(delimiter)
        yield index + 1, cells
        index += taken


def _spaced_cells(line: str) -> list[str]:
    if not any(sign in line for sign in '"[('):
        return line.split()
    return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]


def _quoted_cells(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """A quoted cell may hold a line break, but a stray quote must not swallow the rows below."""
    if lines[0].count('"') % 2 == 0:
        return next(csv.reader(lines[:1], delimiter=delimiter, skipinitialspace=True)), 1
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return lines[0].split(delimiter), 1
    swallowed = any(cell.count(delimiter) >= len(cells) - 1 for cell in cells if "\n" in cell)
    return (lines[0].split(delimiter), 1) if swallowed else (cells, reader.line_num)


def _fit(sample: list[str], delimiter: str) -> tuple[float, int]:
    """How much of the text it turns into rows of numbers of one width."""
    digits: Counter[int] = Counter()
    for _, cells in _rows(sample, delimiter):
        if len(cells) > 1:
            numbers = [cell for cell in trimmed(cells[:MAX_COLUMNS]) if is_number(cell)]
            digits[len(cells)] += sum(map(len, numbers))
    # Spaces also stand inside titles and labels, so they must do clearly better than the rest.
    weight = 0.6 if delimiter == SPACES else 1.0
    marks = 0 if delimiter == SPACES else sum(line.count(delimiter) for line in sample)
    return weight * max(digits.values(), default=0), marks


def trimmed(cells: Iterable[str]) -> list[str]:
    """Without spaces around the cells, and without empty cells at the end."""
    kept = [cell if cell == cell.strip() else cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept
