"""A table of readings: its columns by name, and their numbers in the units asked for."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import numpy as np

from tribo_host._errors import InputError
from tribo_host._files import units
from tribo_host._files.blocks import FurtherHeaders
from tribo_host._files.cells import Floats, is_reading, to_numbers
from tribo_host._files.columns import Column, snake_case, split_suffix
from tribo_host._files.decimal_mark import Evidence
from tribo_host._files.layout import Layout, is_comment
from tribo_host._files.readings import Readings, Scan
from tribo_host._files.rows import SAMPLE_ROWS, SPACES, Grid, Row, trimmed

_CUSTOMARY_MARKS = {";": ",", "\t": ".", SPACES: "."}
_ROWS_AT_ONCE = 500  # more would outlive the collector's youngest generation, which is slow
_SUMMARY_LABEL = re.compile(r"(?i)\s*(totals?|sum|mean|average|итого|среднее|summe|mittelwert)\W*")


@dataclass(frozen=True)
class Table:
    path: Path
    _grid: Grid
    _layout: Layout
    _mark: str  # "" unless the user or the format says which
    _notes: list[str] = field(default_factory=list)

    @property
    def columns(self) -> tuple[Column, ...]:
        return self._layout.columns

    @property
    def has_header(self) -> bool:
        return bool(self._layout.heading)

    @property
    def preamble(self) -> list[str]:
        return self._layout.preamble

    def error(self, line: int, problem: str) -> InputError:
        """Names the file, and the line unless that is 0."""
        sheet = f", sheet {self._grid.sheet!r}" if self._grid.sheet else ""
        place = f", {'row' if sheet else 'line'} {line}" if line else ""
        return InputError(f"{self.path}{sheet}{place}: {problem}")

    def header_error(self, problem: str) -> InputError:
        heading = self._layout.heading
        return self.error(heading[0][0] if heading else self._layout.first_line, problem)

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that occurs, whatever unit follows it."""
        for name in map(snake_case, names):
            stem = split_suffix(name)[0]
            found = [column for column in self.columns if column.name == name] or [
                replace(column.with_suffix_as_unit(), name=column.name)
                for column in self.columns
                if column.with_suffix_as_unit().name in (name, stem)
            ]
            if len(found) > 1:
                raise self.header_error(f"{found[0]} and {found[1]} are both {name}; rename one")
            if found:
                return found[0]
        return None

    def require(self, *names: str) -> Column:
        if column := self.find(*names):
            return column
        if not self.has_header:
            raise self.header_error(f"no header above the numbers; add one that has {names[0]!r}")
        titles = {column.name: column.title for column in self.columns if column.title}
        alike = difflib.get_close_matches(snake_case(names[0]), titles, 1, 0.7)
        mend = f"if {titles[alike[0]]!r} is it, rename that" if alike else "add it"
        listed = ", ".join(map(repr, titles.values()))
        raise self.header_error(f"no column {names[0]!r} among {listed}; {mend}")

    def read(
        self, wanted: Mapping[str, tuple[Column, str]], optional: Collection[str] = ()
    ) -> Readings:
        """Each column in the unit beside it. An optional one is NaN where it has no number."""
        spare = [key for key in wanted if key in optional]
        required = [key for key in wanted if key not in optional]
        return self.scan(wanted, spare).readings(required, spare)

    def scan(self, wanted: Mapping[str, tuple[Column, str]], may_end: Collection[str] = ()) -> Scan:
        """For a caller that chooses by the numbers. A row may end before the keys `may_end`."""
        notes = list(self._notes)
        columns = {key: column for key, (column, _) in wanted.items()}
        scales = {key: self._scale(*wanted[key]) for key in wanted}
        marks = {key: self._decimal_mark(column, notes) for key, column in columns.items()}
        needed = self._layout.numeric - {columns[key].number for key in may_end}
        headers = FurtherHeaders(
            self._layout.heading, {column.number for column in columns.values()}, self.error
        )
        dropped: dict[int, str] = {}
        unread: dict[str, dict[int, str]] = {key: {} for key in wanted}
        parts: dict[str, list[Floats]] = {key: [np.empty(0)] for key in wanted}
        line_parts = [np.empty(0, np.int64)]
        body = self._aligned_rows(max(needed, default=0), dropped, headers)
        while rows := list(islice(body, _ROWS_AT_ONCE)):
            line_parts.append(np.array([line for line, _ in rows]))
            for key, (column, unit) in wanted.items():
                cells = _cells(rows, column)
                with np.errstate(over="ignore"):
                    numbers = to_numbers(cells, marks[key], scales[key], unit)
                for index in np.flatnonzero(~np.isfinite(numbers)):
                    numbers[index] = np.nan
                    if not units.is_no_unit(cell := cells[index].strip()):
                        unread[key][rows[index][0]] = cell[:20]
                parts[key].append(numbers)
        values = {key: np.concatenate(parts.pop(key)) for key in wanted}
        lines = np.concatenate(line_parts)
        scan = Scan(self.path.name, self.error, columns, values, lines, unread, dropped, notes)
        return headers.without_their_text(scan)

    def texts(self, column: Column, readings: Readings | None = None) -> list[str]:
        """A column as typed: of the rows that gave these readings, or of all."""
        lines = None if readings is None else set(readings.lines.tolist())
        rows = [row for row in self._body() if lines is None or row[0] in lines]
        return [cell.strip() for cell in _cells(rows, column)]

    def first_texts(self, column: Column) -> list[str]:
        return [cell.strip() for cell in _cells(list(islice(self._body(), 10)), column)]

    def _body(self) -> Iterator[Row]:
        first_line = self._layout.first_line
        for line, cells in self._grid.rows():
            first = cells[0].strip() if cells else ""
            if line >= first_line and (
                first[:1].isdigit() or ((first or trimmed(cells)) and not is_comment([first]))
            ):
                yield line, cells

    def _aligned_rows(
        self, least_cells: int, dropped: dict[int, str], headers: FurtherHeaders
    ) -> Iterator[Row]:
        """Leaves out headers, totals, and rows whose cells may have slipped into other columns."""
        width = len(self.columns)
        splits_text = self._grid.delimiter in (",", SPACES)
        for line, cells in self._body():
            if not cells[0][:1].isdigit():
                if headers.takes(line, cells):
                    continue
                if _SUMMARY_LABEL.fullmatch(cells[0]):
                    dropped[line] = f"{cells[0].strip()!r} sums up other rows"
                    continue
            if len(cells) != width:
                extra = trimmed(cells[width:])
                short = len(cells) < least_cells and self._grid.delimiter
                if short or (extra and (splits_text or any(map(is_reading, extra)))):
                    dropped[line] = f"{len(trimmed(cells))} cell(s) in a table of {width} columns"
                    continue
            yield line, cells

    def _scale(self, column: Column, unit: str) -> float:
        if not column.unit:
            suffix = split_suffix(column.name)[1]
            return (units.factor(suffix, unit) if suffix and unit else None) or 1.0
        scale = units.factor(column.unit, unit)
        if scale is None and unit:
            problem = f"{column}: cannot turn {column.unit!r} into {unit}"
            raise self.header_error(f"{problem}; check the column, or write its unit like [{unit}]")
        return scale or 1.0  # a count, such as dial divisions, may be labelled with any word

    def _decimal_mark(self, column: Column, notes: list[str]) -> str:
        """The column's own numbers decide, then the other columns', then the delimiter."""
        if self._mark:
            return self._mark
        evidence, body = Evidence(), self._body()
        while not evidence.marks and (rows := list(islice(body, SAMPLE_ROWS))):
            evidence.add(zip((line for line, _ in rows), _cells(rows, column), strict=True))
        if evidence.doubtful is None:
            return max(evidence.marks, default=".")
        line, number = evidence.doubtful
        if not evidence.marks:
            sample = islice(self._body(), SAMPLE_ROWS)
            evidence.add((row, cell) for row, cells in sample for cell in cells)
        if not evidence.marks and self._grid.delimiter == "," and "." in number:
            return "."
        customary = _CUSTOMARY_MARKS.get(self._grid.delimiter)
        if not evidence.marks and customary and self._always_has(column, customary):
            notes.append(f"read {number} in {column} as a decimal; if that is wrong, use --decimal")
            return customary
        whole = number.replace(",", "").replace(".", "")
        if len(evidence.marks) != 1:
            raise self.error(
                line,
                f"{number} in {column} is ambiguous: its mark may be a decimal one, or group the "
                f"thousands of {whole}; name the file's decimal mark with --decimal comma or "
                "--decimal point",
            )
        (mark,) = evidence.marks
        if mark not in number:
            notes.append(f"read {number} in {column} as {whole}; if that is wrong, use --decimal")
        return mark

    def _always_has(self, column: Column, mark: str) -> bool:
        """Fixed decimals give every number the mark; grouping leaves the small ones without."""
        return all(mark in cell for cell in self.texts(column) if is_reading(cell))


def _cells(rows: list[Row], column: Column) -> list[str]:
    index = column.number - 1
    return [cells[index] if index < len(cells) else "" for _, cells in rows]
