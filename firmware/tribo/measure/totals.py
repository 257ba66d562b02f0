"""Sums over a run and over the rig's life. Long integers, so they stay exact at any length."""

from tribo.measure.bearings import WHOLE_LIFE
from tribo.measure.cycle import SPOILED, Cycle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_SUMS = (
    "cycles",
    "duration_us",
    "distance_um",
    "energy_uj",
    "duty_nj",
    "samples_lost",
    "cycles_spoiled",
    "unmeasured_um",
)


class Totals:
    def __init__(self, stroke_um: int) -> None:
        self._path_um = 2 * stroke_um
        self.cycles = 0
        self.duration_us = 0
        self.distance_um = 0
        self.energy_uj = 0
        self.duty_nj = 0  # mN x um
        self.samples_lost = 0
        self.cycles_spoiled = 0
        self.unmeasured_um = 0  # slid while homing and coasting: in none of the other sums
        self.damage = [0, 0]

    def add(self, cycle: Cycle) -> None:
        self.cycles += 1
        self.duration_us += cycle.period_us
        self.distance_um += self._path_um
        self.energy_uj += cycle.energy_uj
        self.duty_nj += cycle.load_mn * self._path_um
        self.samples_lost += cycle.samples_lost
        self.cycles_spoiled += cycle.flags & SPOILED
        self.damage[0] += cycle.crank_side_damage
        self.damage[1] += cycle.pulley_side_damage

    def as_dict(self) -> "dict[str, Any]":
        sums = {name: getattr(self, name) for name in _SUMS}
        sums["damage"] = list(self.damage)
        return sums

    def restore(self, sums: "dict[str, Any]") -> None:
        for name in _SUMS:
            setattr(self, name, sums[name])
        self.damage = list(sums["damage"])


class Odometer:
    """Cycles and bearing damage over the rig's life: what was stored, plus the open run."""

    def __init__(self) -> None:
        self._cycles = 0
        self._damage = [0, 0]
        self.fitted_at_cycles = [0, 0]  # `cycles` when each bearing was last changed
        self.open_run: Totals | None = None

    def restore(self, stored: "dict[str, Any]") -> None:
        self._cycles = stored["cycles"]
        self._damage = list(stored["damage"])
        self.fitted_at_cycles = list(stored.get("fitted_at_cycles", (0, 0)))

    @property
    def cycles(self) -> int:
        return self._cycles + (self.open_run.cycles if self.open_run else 0)

    @property
    def damage(self) -> "list[int]":
        more = self.open_run.damage if self.open_run else (0, 0)
        return [self._damage[0] + more[0], self._damage[1] + more[1]]

    def used_ppm(self, side: int) -> int:
        return self.damage[side] * 1_000_000 // WHOLE_LIFE

    def close_run(self) -> None:
        self._cycles, self._damage = self.cycles, self.damage
        self.open_run = None

    def as_dict(self) -> "dict[str, Any]":
        fitted = list(self.fitted_at_cycles)
        return {"cycles": self.cycles, "damage": self.damage, "fitted_at_cycles": fitted}
