"""Finds time, position, friction and load among a table's columns, and their units."""

import re
from dataclasses import dataclass, replace

from tribo_host._files import Column, Table, units
from tribo_host._files.cells import has_clock_times


@dataclass(frozen=True)
class _Channel:
    unit: str
    example_unit: str
    names: str  # whole titles, the surest first
    keyword: str  # part of a title, which counts only beside a fitting unit


CHANNELS = {
    "time": _Channel("s", "ms", "time elapsed_time elapsed timestamp t zeit время", ""),
    "position": _Channel("m", "mm", "position displacement pos x weg перемещение положение", ""),
    "friction": _Channel(
        "N", "N", "friction friction_force ff ft fx", "fric|reib|трени|tangen|lateral|shear"
    ),
    "load": _Channel(
        "N", "N", "load normal normal_load normal_force fn fz", "load|normal|нагруз|нормал"
    ),
}
_NOT_A_FRICTION_FORCE = re.compile("load|normal|нагруз|нормал|^f_?[nz]$|^n$")


@dataclass(frozen=True)
class Choices:
    """What the user said of the trace. A column is COLUMN, COLUMN:UNIT or :UNIT."""

    time: str | None = None
    position: str | None = None
    friction: str | None = None
    load: str | None = None
    load_n: float | None = None
    rate_hz: float | None = None


def find_columns(table: Table, choices: Choices) -> dict[str, Column]:
    given = {"time": choices.rate_hz, "load": choices.load_n}
    asked = {
        role: _split(getattr(choices, role) or "", table)
        for role in CHANNELS
        if not given.get(role)
    }
    found = {role: _named(table, name, role) for role, (name, _) in asked.items() if name}
    for search in (_by_name, _by_unit):
        for role in [role for role in asked if role not in found]:
            free = [c for c in table.columns if c.number not in {f.number for f in found.values()}]
            if column := search(table, role, free):
                found[role] = column
    if "load" in found and not choices.load and table.is_blank(found["load"]):
        del found["load"]
    for role, (_, unit) in asked.items():
        if role not in found and (role != "load" or unit):
            raise table.header_error(_not_found(table, role))
    if len({column.number for column in found.values()}) < len(found):
        raise table.header_error("one column is named for two quantities; check the options")
    return {
        role: _with_unit(table, role, found[role], asked[role][1])
        for role in asked
        if role in found
    }


def _split(choice: str, table: Table) -> tuple[str, str]:
    if ":" not in choice or any(column.title == choice for column in table.columns):
        return choice.strip(), ""
    name, _, unit = choice.rpartition(":")
    return name.strip(), unit.strip()


def _named(table: Table, name: str, role: str) -> Column:
    for column in table.columns:
        if name == str(column.number):
            return column
    titled = [column for column in table.columns if column.title.lower() == name.lower()]
    if match := titled[0] if len(titled) == 1 else table.find(name):
        return match
    raise table.header_error(f"--{role}: no column {name!r}; {_listing(table)}")


def _by_name(table: Table, role: str, free: list[Column]) -> Column | None:
    """A name does not count beside a unit of another quantity: T [°C] is not the time."""
    channel = CHANNELS[role]
    for name in channel.names.split():
        named = [column for column in free if column.with_suffix_as_unit().name == name]
        fitting = [column for column in named if _fits(column, channel.unit)]
        if len(name) > 2:
            fitting = fitting or named
        if fitting:
            return _only(table, role, fitting)
    return None


def _by_unit(table: Table, role: str, free: list[Column]) -> Column | None:
    channel = CHANNELS[role]
    fitting = [column for column in free if _fits(column, channel.unit)]
    keyed = [column for column in fitting if re.search(channel.keyword, column.name)]
    if role == "friction" and not keyed:
        keyed = [
            c for c in fitting if not _NOT_A_FRICTION_FORCE.search(c.with_suffix_as_unit().name)
        ]
    if role == "load" and not keyed:
        keyed = [column for column in fitting if column.with_suffix_as_unit().name == "n"]
    return _only(table, role, keyed) if keyed else None


def _fits(column: Column, unit: str) -> bool:
    own = column.with_suffix_as_unit().unit
    return bool(own) and units.factor(own, unit) is not None


def _only(table: Table, role: str, candidates: list[Column]) -> Column:
    if len(candidates) > 1:
        either = " or ".join(map(str, candidates))
        raise table.header_error(f"{role} could be {either}; choose with --{role} NUMBER")
    return candidates[0]


def _with_unit(table: Table, role: str, column: Column, unit: str) -> Column:
    channel = CHANNELS[role]
    unit = unit or column.with_suffix_as_unit().unit
    if (
        role == "time"
        and not unit.replace("hh:mm:ss", "")
        and has_clock_times(table.texts(column)[:10])
    ):
        unit = "s"
    if not unit or units.factor(unit, channel.unit) is None:
        problem = f"is in {unit!r}, which is no unit of {role}" if unit else "has no unit"
        mend = f"give it like --{role} {column.number}:{channel.example_unit}"
        raise table.header_error(f"{column} {problem}; {mend}")
    return replace(column, unit=unit)


def _not_found(table: Table, role: str) -> str:
    if not table.has_header:
        return (
            f"{len(table.columns)} columns and no header; name them by number and unit, like "
            "--time 1:ms --position 2:mm --friction 3:N --load 4:N"
        )
    other = ", or give --rate-hz" if role == "time" else ""
    return f"no {role} column found; name it with --{role} COLUMN[:UNIT]{other}; {_listing(table)}"


def _listing(table: Table) -> str:
    if not table.has_header:
        return f"the columns are 1 to {len(table.columns)}"
    return "the columns are " + ", ".join(f"{c.number} {c.title!r}" for c in table.columns[:20])
