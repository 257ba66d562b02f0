"""Finds a table's header, its row of units and its first reading, below whatever stands above."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, islice, pairwise, zip_longest

from tribo_host._files.cells import is_reading
from tribo_host._files.columns import Column, bare_unit, make_column
from tribo_host._files.rows import SAMPLE_ROWS, SPACES, Grid, Row, trimmed
from tribo_host._files.units import is_bench_unit, is_no_unit

_SHEET_ERROR = re.compile(r"#(?:N/A|NV|\w+/\w!?|\w+[!?]|#+)$")
_MISSING = re.compile(r"[+-]?(?:nan|inf|n/?a|null|none|-*)", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    heading: list[Row]  # the titles and the row of units, as far as there are any
    first_line: int  # of the readings
    width: int  # of a usual row of readings
    numeric: frozenset[int]  # the numbers of the columns in which nearly every row has a number
    preamble: list[str]


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "```")) and not _SHEET_ERROR.match(cells[0])


def find_layout(grid: Grid) -> Layout | None:
    """None if there are no numbers."""
    filled = ((line, trimmed(cells)) for line, cells in grid.rows())
    sample = list(islice((row for row in filled if row[1]), SAMPLE_ROWS))
    rows = [row for row in sample if not is_comment(row[1])]
    shapes = Counter((len(cells), _readings(cells)) for _, cells in rows if _readings(cells))
    if not shapes:
        return None
    usual = max(shapes, key=lambda shape: (shapes[shape] * shape[1], shape))
    like_usual = [line for line, cells in rows if (len(cells), _readings(cells)) == usual]
    heading = _heading(rows, usual, before_line=like_usual[:3][-1])
    if heading:
        first_line = heading[-1][0] + 1
    else:
        first_line = next(line for line, cells in rows if _could_start(cells, usual))
        heading = _commented_heading([row for row in sample if row[0] < first_line], usual[0])
    body = [cells for line, cells in rows if line >= first_line and _readings(cells)]
    titles, units = [*(cells for _, cells in heading), [], []][:2]
    named = zip_longest(range(max(len(titles), usual[0])), titles, units, fillvalue="")
    columns = tuple(make_column(n, title, unit) for n, (_, title, unit) in enumerate(named, 1))
    counts = Counter(n for cells in body for n, cell in enumerate(cells, 1) if is_reading(cell))
    above = [cells for line, cells in sample if line < (heading[0][0] if heading else first_line)]
    return Layout(
        columns,
        heading,
        first_line,
        usual[0],
        frozenset(number for number, count in counts.items() if count > 0.6 * len(body)),
        [(grid.delimiter or SPACES).join(cells) for cells in above],
    )


def _readings(cells: list[str]) -> int:
    readings = [cell for cell in cells if is_reading(cell)]
    # In a row of units, 1 stands for a plain number.
    return 0 if set(readings) == {"1"} and _are_units(cells) else len(readings)


def _words(cells: list[str]) -> int:
    return sum(not _MISSING.fullmatch(cell) for cell in cells)


def _could_start(cells: list[str], usual: tuple[int, int]) -> bool:
    return _readings(cells) >= usual[1] or (
        len(cells) == usual[0] and 2 * _readings(cells) > usual[1]
    )


def _heading(rows: list[Row], usual: tuple[int, int], before_line: int) -> list[Row]:
    """The header, and the row of units if there is one: the words that best fit the numbers."""
    runs = [list(run) for _, run in groupby(rows, key=lambda row: _readings(row[1]) > 0)]
    best: list[Row] = []
    best_fit = (usual[0] // 2, usual[1] + 1)  # to beat it, a header names over half the columns
    for words, numbers in pairwise(runs):
        if _readings(words[0][1]) or words[0][0] > before_line:
            continue
        heading = _titles_and_units([row for row in words if row[0] < before_line], usual[0])
        fit = (min(_words(heading[0][1]), usual[0]), min(_readings(numbers[0][1]), usual[1]))
        if fit > best_fit:
            best, best_fit = heading, fit
    return best


def _titles_and_units(words: list[Row], width: int) -> list[Row]:
    widest = max(min(_words(cells), width) for _, cells in words)
    wide = [index for index, (_, cells) in enumerate(words) if _words(cells) >= widest]
    for index in wide[-2:]:
        if index + 1 < len(words) and _are_units(words[index + 1][1]):
            return words[index : index + 2]
    return [words[wide[-1]]]


def _are_units(cells: list[str]) -> bool:
    given = [cell for cell in cells if not is_no_unit(bare_unit(cell))]
    known = sum(cell[0] in "[(" or is_bench_unit(cell) for cell in given)
    return known > 0 and 2 * known >= len(given)


def _commented_heading(above: list[Row], width: int) -> list[Row]:
    """Many loggers put a # before their header."""
    bare = []
    for line, cells in above[-2:]:
        titles = [cells[0].lstrip("# "), *cells[1:]]
        titles = titles[1:] if len(titles) > width and not titles[0] else titles
        if len(titles) == width and not _readings(titles):
            bare.append((line, titles))
    return _titles_and_units(bare, width) if bare else []
