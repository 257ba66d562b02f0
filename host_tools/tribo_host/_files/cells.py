"""One column of cells as numbers: its decimal mark, clock times, a unit typed in the cell."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from tribo_host._files.numbers import StoredNumber, is_number, shown_mark, to_plain
from tribo_host._files.units import factor, is_bench_unit

Floats = NDArray[np.float64]

# Other dates may have the day or the month first, so only their time of day is read.
_CLOCK = re.compile(
    r"(?:(\d{4}-\d\d-\d\d)[T ]|\d{1,4}[./]\d\d?[./]\d{1,4} )?"
    r"(\d{1,4}):([0-5]\d):(\d{2,9}(?:[.,]\d+)?)(Z|[+-]\d\d:\d\d)?( ?[AP]M)?"
)
_WITH_UNIT = re.compile(r"(.{0,30}\d)\s*([^\d\s.,].{0,8})")
_NOT_PLAIN = {".": re.compile(r"[^0-9.eE+\- \n]"), ",": re.compile(r"[^0-9,eE+\- \n]")}


def is_reading(cell: str) -> bool:
    return is_number(split_unit(cell)[0]) or _CLOCK.fullmatch(cell) is not None


def to_numbers(cells: list[str], mark: str, scale: float, unit: str) -> Floats:
    """The cells in `unit`, of which `scale` make one of the column's. NaN for a non-number."""
    joined = "\n".join(cells)
    if not _NOT_PLAIN[mark].search(joined):
        try:
            plain = cells if mark == "." else joined.replace(",", ".").split("\n")
            if len(plain) == len(cells):
                return np.array(plain, dtype=np.float64) * scale
        except ValueError:
            pass  # some cell is blank or odd: go through them one by one
    return np.array([_number(cell, mark, scale, unit) for cell in cells], dtype=np.float64)


def _number(cell: str, mark: str, scale: float, unit: str) -> float:
    if isinstance(cell, StoredNumber):
        mark = "."
    if clock := _CLOCK.fullmatch(cell.strip()):
        return _seconds(clock) * (factor("s", unit) or np.nan)
    digits, own_unit = split_unit(cell.strip())
    plain = to_plain(digits, mark) or to_plain(digits, shown_mark(digits) or mark)
    if plain is None:
        return np.nan
    return float(plain) * ((factor(own_unit, unit) or np.nan) if own_unit else scale)


def split_unit(cell: str) -> tuple[str, str]:
    """A cell like 5 kN as its number and its unit; any other cell as it is, with no unit."""
    found = None if cell[-1:].isdigit() else _WITH_UNIT.fullmatch(cell)
    if found and is_bench_unit(found[2]) and not is_bench_unit(cell):  # 1/min is no reading
        return found[1], found[2]
    return cell, ""


def _seconds(clock: re.Match[str]) -> float:
    day, hours, minutes, seconds, zone, half = clock.groups()
    try:
        midnight = datetime.fromisoformat(f"{day or '2000-01-01'}T00:00{zone or 'Z'}")
    except ValueError:
        return np.nan
    days_s = (midnight - datetime(2000, 1, 1, tzinfo=UTC)).total_seconds()
    hour = int(hours) % 12 + 12 * ("P" in half) if half else int(hours)
    return days_s + 3600 * hour + 60 * int(minutes) + float(seconds.replace(",", "."))


def has_clock_times(cells: Iterable[str]) -> bool:
    return any(_CLOCK.fullmatch(cell.strip()) for cell in cells)
