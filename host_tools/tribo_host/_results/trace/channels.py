"""The columns of a table that may hold each quantity, by the options and by their titles."""

from dataclasses import dataclass, replace

from tribo_host._errors import InputError
from tribo_host._files import Column, Table
from tribo_host._files.cells import has_clock_times
from tribo_host._results.trace.titles import ROLES, has_unit_of, rank_for, with_units

_ASKED = ("time", "position", "friction", "load", "coefficient")
# A title that could be two things is the earlier: "Friction coefficient" is no force.
_ORDER = ("time", "coefficient", "friction", "load", "position", "distance", "speed")


@dataclass(frozen=True)
class Choices:
    """What the user said of the trace. A column is COLUMN, COLUMN:UNIT or :UNIT."""

    time: str | None = None
    position: str | None = None
    friction: str | None = None
    load: str | None = None
    coefficient: str | None = None
    load_n: float | None = None
    rate_hz: float | None = None


@dataclass(frozen=True)
class Candidate:
    role: str
    column: Column
    rank: float  # -1 if the user named it

    @property
    def key(self) -> str:
        return f"{self.role} {self.column.number}"

    @property
    def is_named(self) -> bool:
        return self.rank < 0

    @property
    def has_unit(self) -> bool:
        return has_unit_of(self.column, self.role)

    def __str__(self) -> str:
        unit = self.column.unit
        # A unit at the end of a name has lost its capitals.
        ending = self.column.title[-len(unit) :]
        shown = ending if ending.lower() == unit else unit
        with_unit = self.role != "coefficient" and self.has_unit
        return f"{self.column}, in {shown}" if with_unit else str(self.column)


Candidates = dict[str, list[Candidate]]  # by role, the surest first


def find_candidates(table: Table, choices: Choices, notes: list[str]) -> Candidates:
    columns, maker = with_units(table.columns)
    if maker:
        notes.append(f"took the units that its titles lack from the layout of {maker}")
    given = {"time": choices.rate_hz, "load": choices.load_n}
    asked = {role: _split(getattr(choices, role) or "", table) for role in _ASKED}
    found: Candidates = {
        role: [Candidate(role, columns[_named(table, name, role).number - 1], -1)]
        for role, (name, _) in asked.items()
        if name
    }
    named = [each.column.number for (each,) in found.values()]
    if len(set(named)) < len(named):
        raise table.header_error("one column is named for two quantities; check the options")
    free = [column for column in columns if column.number not in named]
    for role in (role for role in _ORDER if role not in found):
        ranks = ((column, rank_for(column, role)) for column in free if not given.get(role))
        ranked = [Candidate(role, column, rank) for column, rank in ranks if rank is not None]
        found[role] = sorted(ranked, key=lambda each: each.rank)
        if role == "coefficient":
            free = [column for column in free if all(column != each.column for each in ranked)]
    for role, (_, unit) in asked.items():
        if unit and not found[role]:
            raise not_found(table, role)
        if unit:  # an option's unit is that of one column
            best = only(table, found[role])
            found[role] = [Candidate(role, replace(best.column, unit=unit), -1)]
            require_unit(table, found[role][0])
    if not choices.rate_hz:
        found["time"] = [_clock(table, found["time"], columns, notes)]
    return found


def only(table: Table, candidates: list[Candidate]) -> Candidate:
    """The surest, unless another is as sure."""
    best = candidates[0]
    if len(alike := [each for each in candidates if each.rank == best.rank]) > 1:
        either = " or ".join(str(each.column) for each in alike)
        raise table.header_error(f"{best.role} could be {either}; choose with --{best.role} NUMBER")
    return best


def require_unit(table: Table, candidate: Candidate) -> None:
    role, column = candidate.role, candidate.column
    if not candidate.has_unit:
        unit = column.unit
        problem = f"is in {unit!r}, which is no unit of {role}" if unit else "has no unit"
        mend = f"give it like --{role} {column.number}:{ROLES[role].example_unit}"
        mend += f", or as --coefficient {column.number} if it is one" * (role == "friction")
        raise table.header_error(f"{column} {problem}; {mend}")


def not_found(table: Table, role: str) -> InputError:
    if not table.has_header:
        return table.header_error(
            f"{len(table.columns)} columns and no header; name them by number and unit, like "
            "--time 1:ms --position 2:mm --friction 3:N --load 4:N"
        )
    other = {"time": ", or give --rate-hz", "friction": ", or a coefficient with --coefficient"}
    return table.header_error(
        f"no {role} column found; name it with --{role} COLUMN[:UNIT]{other.get(role, '')};"
        f" {_listing(table)}"
    )


def _clock(
    table: Table, candidates: list[Candidate], columns: list[Column], notes: list[str]
) -> Candidate:
    """Times of day need no unit. Under another title they serve only if nothing else does."""

    def shows_the_time(column: Column) -> bool:
        return has_clock_times(table.first_texts(column))

    others = [Candidate("time", column, 0) for column in columns if shows_the_time(column)]
    for each in candidates or others[:1]:
        column, texts = each.column, table.first_texts(each.column)
        if shows_the_time(column) and not each.has_unit:
            return replace(each, column=replace(column, unit="s"))
        if each.has_unit:
            rivals = [other for other in candidates if other.column.title != column.title]
            return only(table, [each, *rivals])
        if column.name == "timestamp" and not column.unit and any("." in text for text in texts):
            notes.append(f"took {column} as seconds; if that is wrong, give --time :UNIT")
            return replace(each, column=replace(column, unit="s"))
    if candidates:
        require_unit(table, candidates[0])
    raise not_found(table, "time")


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


def _listing(table: Table) -> str:
    if not table.has_header:
        return f"the columns are 1 to {len(table.columns)}"
    return "the columns are " + ", ".join(f"{c.number} {c.title!r}" for c in table.columns[:20])
