"""The rows of a serial monitor's log: time stamps, name:value pairs, and a board's boot text."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from tribo_host._files.cells import is_reading
from tribo_host._files.rows import SAMPLE_ROWS, SPACES, Grid, Row, text_grid, trimmed
from tribo_host._files.units import is_bench_unit

_STAMP_TITLE = "Arrival time"

_TIME = r"(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?"
_STAMP = re.compile(rf"(?:({_TIME}) ?-?>|\[({_TIME})\]|({_TIME})(?=[ \t]+[^\W\d][^:=]*[:=])) ?")
_VALUE = re.compile(
    r"[:=][ \t]*+([-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d++)?|-?(?:nan|inf|ovf)\b)(?![.:])"
)
_BETWEEN = " \t,;|>"

Shape = tuple[str, ...]  # the words around a line's values


def serial_grid(lines: list[str]) -> Grid | None:
    """None for any other text. The stamps come last, so that the values keep their numbers."""
    sample = [_unstamped(line) for line in lines[:SAMPLE_ROWS] if line.strip()]
    stamped = 2 * sum(bool(stamp) for stamp, _ in sample) > len(sample)
    shapes = Counter(_pairs(text)[0] for _, text in sample)
    shape, count = max(shapes.items(), key=lambda each: each[1] * len(each[0]), default=((), 0))
    if len(shape) > 2 - stamped and 3 * count > len(sample) and _are_names(shape):
        return Grid(lambda: _named_rows(lines, shape, stamped), "\t", mark=".")
    if not stamped:
        return None
    bare = text_grid([_unstamped(line)[1] for line in lines])
    titles = _title_line(bare)
    if not titles and bare.delimiter == SPACES:
        return None  # stamps and values are columns as they stand
    return Grid(lambda: _stamped_rows(lines, bare, titles), bare.delimiter)


def _unstamped(line: str) -> tuple[str, str]:
    found = _STAMP.match(line)
    return (found[found.lastindex or 0], line[found.end() :]) if found else ("", line)


def _pairs(text: str) -> tuple[Shape, list[str]]:
    parts = _VALUE.split(text)
    return tuple(part.strip(_BETWEEN) for part in parts[::2]), parts[1::2]


def _are_names(shape: Shape) -> bool:
    return all(re.search(r"[^\W\d]", name) for name in shape[:-1])


def _titles(shape: Shape) -> list[str]:
    """What follows a value is its unit, if it has one, and then the next name."""
    titles, name = [], shape[0]
    for place, words in enumerate(shape[1:], 2):
        unit, rest = [*re.split(f"[{_BETWEEN}]+", words, maxsplit=1), ""][:2]
        has_unit = is_bench_unit(unit) and bool(rest or place == len(shape))
        titles.append(f"{name} [{unit}]" if has_unit else name)
        name = rest if has_unit else words
    return titles


def _named_rows(lines: list[str], shape: Shape, stamped: bool) -> Iterator[Row]:
    """Any other line is one cell of text, which is skipped above the table and counted in it."""
    titles = [*_titles(shape), *[_STAMP_TITLE] * stamped]
    for number, line in enumerate(lines, 1):
        stamp, text = _unstamped(line)
        its_shape, values = _pairs(text)
        if its_shape != shape:
            yield number, [line]
            continue
        if titles:
            yield number - 1, titles
            titles = []
        yield number, [*values, *[stamp] * stamped]


def _title_line(bare: Grid) -> int:
    """The last line above the readings that has a word for each of them; 0 if there is none."""
    rows = [(number, trimmed(cells)) for number, cells in islice(bare.rows(), SAMPLE_ROWS)]
    numeric = [
        (number, len(cells)) for number, cells in rows if cells and all(map(is_reading, cells))
    ]
    if not numeric:
        return 0
    width = Counter(size for _, size in numeric).most_common(1)[0][0]
    first = next(number for number, size in numeric if size == width)
    worded = (n for n, cells in rows if len(cells) == width and not any(map(is_reading, cells)))
    return max((number for number in worded if number < first), default=0)


def _stamped_rows(lines: list[str], bare: Grid, title_line: int) -> Iterator[Row]:
    for number, cells in bare.rows():
        cells = trimmed(cells)
        if number == title_line:
            yield number, [*cells, _STAMP_TITLE]
        elif any(map(is_reading, cells)):
            yield number, [*cells, _unstamped(lines[number - 1])[0]]
        else:
            yield number, [lines[number - 1]]
