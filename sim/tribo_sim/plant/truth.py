"""What really happened in each crank turn, untouched by any sensor."""

from math import sqrt

from tribo_sim.exact import nearest
from tribo_sim.plant.linkage import CELLS, Linkage

FIELDS = (
    "period_us",
    "load_mn",
    "mu_ppm",
    "energy_uj",
    "wear_nm",
    "crank_side_damage",
    "pulley_side_damage",
)
_KEPT_TURNS = 8


class Turn:
    """From outer dead centre to outer dead centre, in the units of the firmware's cycles."""

    def __init__(self, number: int) -> None:
        self.number = number  # the crank's own count: homing and coasting are in it
        self.period_us = 0
        self.load_mn = 0
        self.mu_ppm = 0
        self.energy_uj = 0
        self.wear_nm = 0  # since power-on
        self.crank_side_damage = 0  # in 1e-18 of the bearing's life
        self.pulley_side_damage = 0


class Truth:
    def __init__(self, settings: "dict[str, int]", linkage: Linkage, slideway_mu: float) -> None:
        self.turns: list[Turn] = []  # the latest few
        self._linkage = linkage
        self._slideway_mu = slideway_mu
        self._mass_kg = settings["moving_mass_g"] / 1000
        factor = settings["bearing_load_factor_ppm"] / 1000 / settings["bearing_rating_mn"]
        self._bearings = []  # (Q/C)^2 = first x P^2 + second
        for side in ("crank_side", "pulley_side"):
            share = factor * settings[side + "_share_ppm"] / 1_000_000
            steady = factor * settings[side + "_steady_mn"] / 1000
            self._bearings += [share * share, steady * steady]
        self._damage_scale = 10**9 / settings["bearing_life_factor_ppm"] * 10**9 / CELLS
        self._number = 0
        self._last = (0.0, -1.0, 0.0)  # force, position, angle
        self._start_turn(0.0)

    def stand(self, duration_us: int) -> None:
        self._time_us += duration_us

    def add(
        self,
        step_us: int,
        load_n: float,
        wear_m: float,
        speed_rad_s: float,
        forces: "list[float]",
        positions: "list[float]",
        angles: "list[float]",
    ) -> float:
        """Takes some steps of the mechanism, and returns how far the pair slid in them."""
        if self._last[1] < 0:
            self._last = (forces[0], positions[0], angles[0])
        steps = list(zip(forces, positions, angles))
        end = (self._number + 1) * CELLS
        if angles[-1] < end:
            return self._integrate(steps, step_us, load_n, speed_rad_s)
        within = len([angle for angle in angles if angle < end])
        slid_m = self._integrate(steps[:within], step_us, load_n, speed_rad_s)
        force, _, before = self._last
        part_us = step_us * (end - before) / (angles[within] - before)
        slid_m += self._integrate([(force, 0.0, end)], part_us, load_n, speed_rad_s)
        self._finish_turn(wear_m)
        self._start_turn(-part_us)
        return slid_m + self._integrate(steps[within:], step_us, load_n, speed_rad_s)

    def _start_turn(self, time_us: float) -> None:
        self._time_us = time_us
        self._work_j = self._duty_j = self._middle_work_j = self._middle_duty_j = 0.0
        self._crank_side = self._pulley_side = 0.0

    def _integrate(
        self, steps: "list[tuple[float, float, float]]", step_us: float, load_n: float, speed: float
    ) -> float:
        low = self._linkage.stroke_m / 4
        high = 3 * low
        work = path = middle_work = middle_path = 0.0
        last_force, last_position, _ = self._last
        for force, position, _ in steps:
            moved = position - last_position
            done = (force + last_force) * moved
            if moved < 0.0:
                moved = -moved
            work += done
            path += moved
            if low < position < high:
                middle_work += done
                middle_path += moved
            last_force, last_position = force, position
        self._time_us += step_us * len(steps)
        self._work_j += work / 2
        self._duty_j += load_n * path
        self._middle_work_j += middle_work / 2
        self._middle_duty_j += load_n * middle_path
        self._load_bearings(steps, speed, self._slideway_mu * load_n)
        self._last = steps[-1] if steps else self._last
        return path

    def _load_bearings(
        self, steps: "list[tuple[float, float, float]]", speed: float, slideway_n: float
    ) -> None:
        """Sums (Q/C)^3 over the crank's angle."""
        curvatures, secants = self._linkage.curvature_m, self._linkage.rod_secant
        ways = self._linkage.way
        crank_share, crank_steady, pulley_share, pulley_steady = self._bearings
        inertia_n_m = self._mass_kg * speed * speed
        crank_side = pulley_side = 0.0
        before = self._last[2]
        for force, _, angle in steps:
            cell = int(angle) % CELLS
            rod_n = (force + slideway_n * ways[cell] + inertia_n_m * curvatures[cell]) * secants[
                cell
            ]
            rod_squared, cells, before = rod_n * rod_n, angle - before, angle
            squared = crank_share * rod_squared + crank_steady
            crank_side += squared * sqrt(squared) * cells
            squared = pulley_share * rod_squared + pulley_steady
            pulley_side += squared * sqrt(squared) * cells
        self._crank_side += crank_side
        self._pulley_side += pulley_side

    def _finish_turn(self, wear_m: float) -> None:
        turn = Turn(self._number)
        turn.period_us = nearest(self._time_us)
        turn.load_mn = nearest(1000 * self._duty_j / (2 * self._linkage.stroke_m))
        if self._middle_duty_j:
            turn.mu_ppm = nearest(1_000_000 * self._middle_work_j / self._middle_duty_j)
        turn.energy_uj = nearest(1_000_000 * self._work_j)
        turn.wear_nm = nearest(10**9 * wear_m)
        turn.crank_side_damage = nearest(self._crank_side * self._damage_scale)
        turn.pulley_side_damage = nearest(self._pulley_side * self._damage_scale)
        self.turns = self.turns[1 - _KEPT_TURNS :] + [turn]
        self._number += 1
