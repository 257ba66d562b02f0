"""The equation of motion: motor, flywheel, crank-slider and the friction between the specimens."""

from tribo_sim.exact import Random
from tribo_sim.options import Options
from tribo_sim.plant.contact import Contact
from tribo_sim.plant.linkage import CELL_RAD, CELLS, linkage
from tribo_sim.plant.motor import Motor
from tribo_sim.plant.spring import Spring
from tribo_sim.plant.truth import Truth

_DRAG_OF_RATED = 4 / 1000  # seals and windage, so that an unloaded crank comes to rest too
_HAND_RAD_S = 3.0
_JUDDER_M_S = 3 / 100  # a pair that breaks away at a lower speed sticks again


class Mechanism:
    def __init__(self, settings: "dict[str, int]", options: Options) -> None:
        self.linkage = linkage(settings["stroke_um"], settings["rod_um"])
        self.motor = Motor(settings, options)
        self.contact = Contact(self.linkage, options)
        self.spring = Spring(settings["spring_mn_per_mm"], options)
        self._slideway_mu = options.slideway_mu_ppm / 1_000_000
        self.track_slope = options.track_tilt_nm / settings["stroke_um"] / 1000
        self.truth = Truth(settings, self.linkage, self._slideway_mu)
        self.turns = 0
        self.angle_cells = float(Random(options.seed, 2).below(CELLS))
        self.position_m = self.linkage.position_m[int(self.angle_cells)]
        self.speed_rad_s = 0.0
        self.friction_n = 0.0  # positive while the slider moves away from the outer dead centre
        self.brake_nm = 0.0  # a fault's drag on the crank, which the gauges do not feel
        self.hand_cells = 0.0  # how much further a hand is going to turn the crank
        self._drag_nm = _DRAG_OF_RATED * self.motor.rated_crank_nm
        error = 1 + options.motor_error_ppm / 1_000_000
        self._inertia_kg_m2 = error * options.inertia_g_cm2 / 10_000_000
        self._sticking = True
        self._mass_kg = settings["moving_mass_g"] / 1000

    @property
    def sliding_m_s(self) -> float:
        return self.linkage.slope_m[int(self.angle_cells)] * self.speed_rad_s

    def advance(self, steps: int, step_us: int) -> "tuple[list[float], list[float]]":
        """Friction force, and angle in cells since the first turn's start, after each step."""
        duration_s = steps * step_us / 1_000_000
        forces: list[float] = []
        angles: list[float] = []
        slid_m, before_m = 0.0, self.position_m
        if self.speed_rad_s or self.motor.supply_hz or self.hand_cells:
            slid_m = self._move(steps, step_us, forces, angles)
        else:
            held_n = self.contact.mu * self.spring.load_n
            self.friction_n = max(-held_n, min(held_n, self.friction_n))
            self.truth.stand(steps * step_us)
            forces = [self.friction_n] * steps
            angles = [self.turns * CELLS + self.angle_cells] * steps
        grown_m = self.contact.advance(duration_s, slid_m, self.spring.load_n)
        self.spring.advance(duration_s, grown_m + self.track_slope * (self.position_m - before_m))
        return forces, angles

    def _move(
        self, steps: int, step_us: int, forces: "list[float]", angles: "list[float]"
    ) -> float:
        step_s = step_us / 1_000_000
        cells_per_rad_s = step_s / CELL_RAD
        still_slip, slip_per_rad_s, peak_nm = self.motor.curve()
        table = self.linkage
        positions_m, slopes, curvatures = table.position_m, table.slope_m, table.curvature_m
        contact, load_n = self.contact, self.spring.load_n
        profile, sliding_n = contact.profile, contact.mu * load_n
        stick_n_m, static_ratio, sticking = contact.stick_n_m, contact.static_ratio, self._sticking
        ways, slideway_n = table.way, self._slideway_mu * load_n
        mass, drag = self._mass_kg, self._drag_nm + self.brake_nm
        # The motor's slope is taken implicitly, which keeps a light flywheel stable.
        inertia = self._inertia_kg_m2 + peak_nm * slip_per_rad_s * step_s / 2
        angle, speed = self.angle_cells, self.speed_rad_s
        position, force = self.position_m, self.friction_n
        if self.hand_cells:
            turned = min(self.hand_cells, _HAND_RAD_S * cells_per_rad_s * steps)
            self.hand_cells -= turned
            speed, step_s = turned / steps / cells_per_rad_s, 0.0
        base = self.turns * CELLS
        cell = int(angle)
        slope = slopes[cell]
        slip = 0.0
        positions = []
        for _ in range(steps):
            slip = still_slip - slip_per_rad_s * speed
            thrust = force + slideway_n * ways[cell] + mass * curvatures[cell] * speed * speed
            net_nm = peak_nm * slip / (1.0 + slip * slip) - thrust * slope - drag
            speed += step_s * net_nm / (inertia + mass * slope * slope)
            if speed < 0.0:
                speed = 0.0
            angle += speed * cells_per_rad_s
            cell = int(angle)
            if cell >= CELLS:
                cell -= CELLS
                angle -= CELLS
                base += CELLS
                contact.start_turn()
                self.spring.stir_debris()
            slope = slopes[cell]
            before = position
            position = positions_m[cell] + (angle - cell) * slope * CELL_RAD
            force += stick_n_m * (position - before)
            limit = sliding_n * profile[cell]
            if -limit <= force <= limit:
                sticking = True
            elif not sticking:
                force = limit if force > 0.0 else -limit
            elif abs(force) > static_ratio * limit:
                sticking = abs(slope * speed) < _JUDDER_M_S
                limit *= 2 - static_ratio if sticking else 1  # the holder springs back past it
                force = limit if force > 0.0 else -limit
            forces.append(force)
            angles.append(base + angle)
            positions.append(position)
        self.motor.meter(slip, steps * step_us / 1_000_000)
        self.turns, self.angle_cells = base // CELLS, angle
        self.position_m, self.friction_n, self._sticking = position, force, sticking
        self.speed_rad_s = speed if step_s else 0.0
        return self.truth.add(step_us, load_n, contact.wear_m, speed, forces, positions, angles)
