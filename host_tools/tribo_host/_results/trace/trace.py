"""A recorded trace: its channels in SI units, in order of time."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tribo_host._errors import InputError
from tribo_host._files import Table
from tribo_host._files.cells import Floats
from tribo_host._results.trace.channels import Candidate
from tribo_host._results.trace.motion import Indices


@dataclass(frozen=True, eq=False)
class Trace:
    table: Table
    columns: dict[str, str]  # what was taken for each quantity
    time_s: Floats  # from 0, never falling
    restarts_s: Floats  # when each step but the first begins
    friction_n: Floats  # from a coefficient without a load: that of 1 N
    friction_column: Candidate
    load_n: Floats | None  # pressing is positive
    coefficient: Floats | None  # the machine's own
    lengths: dict[Candidate, Floats]  # any of which may be the slider's position; the surest first
    travel: dict[Candidate, Floats]  # a distance slid, or a sliding speed
    stroke_m: float | None  # as the file states it
    rows_dropped: int
    notes: list[str]

    @property
    def in_newtons(self) -> bool:
        return self.load_n is not None or self.friction_column.role == "friction"

    @property
    def divisor_n(self) -> Floats | None:
        """What turns `friction_n` into a coefficient."""
        return self.load_n if self.in_newtons else np.ones_like(self.time_s)

    @property
    def is_titled_a_magnitude(self) -> bool:
        """Machines write Ff and the coefficient without a sign, unless they have one."""
        source = self.friction_column
        is_titled = source.role == "coefficient" or source.column.name.split("_")[-1] == "ff"
        return is_titled and self.friction_n.min() >= 0

    def steps(self) -> list[slice]:
        firsts = np.searchsorted(self.time_s, self.restarts_s).tolist()
        return list(map(slice, [0, *firsts], [*firsts, len(self.time_s)]))

    def step_at(self, rows: Indices) -> Indices:
        return np.searchsorted(self.restarts_s, self.time_s[rows], "right") + 1

    def without(self, rows: Indices) -> Self:
        def rest(values: Floats) -> Floats:
            return np.delete(values, rows)

        return replace(
            self,
            time_s=rest(self.time_s),
            friction_n=rest(self.friction_n),
            load_n=None if self.load_n is None else rest(self.load_n),
            coefficient=None if self.coefficient is None else rest(self.coefficient),
            lengths={column: rest(values) for column, values in self.lengths.items()},
            travel={column: rest(values) for column, values in self.travel.items()},
        )

    def error(self, problem: str) -> InputError:
        """Dropped rows are the likely cause of whatever is wrong with the rest."""
        dropped = [note.partition(": ")[2] for note in self.notes if ": dropped " in note]
        return self.table.error(0, "; ".join([problem, *dropped]))
