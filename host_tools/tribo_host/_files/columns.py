"""A column's title, split into a name to find it by and a unit."""

import re
import unicodedata
from dataclasses import dataclass, replace

from tribo_host._files.units import disagree, is_bench_unit, is_no_unit

_BRACKETED = re.compile(r"(.*?)[\[({]([^\[\](){}]*)[\])}]\W*")
_SEPARATED = re.compile(r"(.+?)(?:,| in |/)(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    number: int  # from 1
    title: str = ""  # as typed; empty in a table without a header
    name: str = ""  # lower_snake_case, without a unit that was set apart
    unit: str = ""  # set apart in the title, or from the row of units

    def __str__(self) -> str:
        return f"column {self.number}" + (f" ({self.title[:40]!r})" if self.title else "")

    def with_suffix_as_unit(self) -> "Column":
        """load_kn as the name "load" with the unit "kn"."""
        stem, suffix = split_suffix(self.name)
        return self if self.unit else replace(self, name=stem, unit=suffix)


def make_column(number: int, title: str, unit_cell: str = "") -> Column:
    title = " ".join(unicodedata.normalize("NFC", title).split())
    name, unit = title[:200], ""
    if bracketed := _BRACKETED.fullmatch(name):
        name, unit = bracketed[1], bracketed[2].strip()
    elif (separated := _SEPARATED.fullmatch(name)) and is_bench_unit(separated[2]):
        name, unit = separated[1], separated[2].strip()
    below = bare_unit(unit_cell)
    if not is_no_unit(below):
        # Two units that disagree make one that converts to nothing, so the column is refused.
        unit = f"{unit} or {below}" if disagree(unit, below) else below
    if title.isupper() and unit == "MN":
        unit = "mN"
    return Column(number, title, snake_case(name), "" if is_no_unit(unit) else unit)


def titled_with(name: str, label: str | None) -> str:
    """A channel's title. A unit in its name counts first: the label often stays at its default."""
    has_unit = make_column(0, name).with_suffix_as_unit().unit
    return f"{name} [{label}]" if label and not has_unit else name


def bare_unit(cell: str) -> str:
    return cell.strip("[](){} ")


def snake_case(title: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", "_", title)  # FrictionForce
    return "_".join(re.findall(r"[^\W_]+", spaced.lower().replace("%", " pct")))


def split_suffix(name: str) -> tuple[str, str]:
    """A name without the unit that ends it, and that unit: speed_m_min gives speed and m_min."""
    words = name.split("_")
    for start in range(max(1, len(words) - 2), len(words)):
        suffix = "_".join(words[start:])
        if is_bench_unit(suffix):
            return "_".join(words[:start]), suffix
    return name, ""
