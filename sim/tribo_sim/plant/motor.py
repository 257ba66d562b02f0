"""An induction motor on a V/f supply, by Kloss's formula, and the belt behind it.

With s the slip speed over that at breakdown, torque is 2 T_breakdown s / (1 + s^2), and the
square of the rotor current goes as s^2 / (1 + s^2).
"""

import math

from tribo_sim.exact import TURN_RAD, nearest
from tribo_sim.options import Options

_MAGNETISING_SQUARED = 36 / 100  # the no-load current is 0.6 of the rated one
_METER_S = 1 / 10  # a drive smooths the current that it reports


class Motor:
    def __init__(self, settings: "dict[str, int]", options: Options) -> None:
        self.supply_hz = 0.0
        self.belt_slip = settings["belt_slip_ppm"] / 1_000_000
        self.rated_hz = settings["motor_rated_centihz"] / 100
        self._rated_ma = settings["motor_rated_ma"]
        self._pulleys = settings["crank_pulley_um"] / settings["motor_pulley_um"]
        synchronous_rad_s = settings["motor_synchronous_rpm"] * TURN_RAD / 60
        rated_slip_rad_s = settings["motor_slip_rpm"] * TURN_RAD / 60
        self._breakdown = options.breakdown_ppm / 1_000_000
        rated_s = self._breakdown - math.sqrt(self._breakdown * self._breakdown - 1)
        error = 1 + options.motor_error_ppm / 1_000_000
        self._breakdown_rad_s = error * rated_slip_rad_s / rated_s
        self._rad_s_per_hz = synchronous_rad_s / self.rated_hz
        self._rated_rotor = rated_s * rated_s / (1 + rated_s * rated_s)
        self._rotor = 0.0
        shaft_nm = settings["motor_w"] / (synchronous_rad_s - rated_slip_rad_s)
        efficiency = settings["efficiency_ppm"] / 1_000_000
        self.rated_crank_nm = shaft_nm * efficiency * self._pulleys / (1 - self.belt_slip)

    def curve(self) -> "tuple[float, float, float]":
        """(a, b, c): at crank speed w, s = a - b w and the crank's torque is c s / (1 + s^2)."""
        if not self.supply_hz:
            return 0.0, 0.0, 0.0
        flux = min(1.0, self.rated_hz / self.supply_hz)  # the voltage cannot rise further
        return (
            self.supply_hz * self._rad_s_per_hz / self._breakdown_rad_s,
            self._pulleys / (1 - self.belt_slip) / self._breakdown_rad_s,
            2 * self._breakdown * self.rated_crank_nm * flux * flux,
        )

    def meter(self, slip: float, duration_s: float) -> None:
        self._rotor += (slip * slip / (1 + slip * slip) - self._rotor) * duration_s / _METER_S

    def current_ma(self) -> int:
        if not self.supply_hz:
            return 0
        rotor_squared = (1 - _MAGNETISING_SQUARED) * self._rotor / self._rated_rotor
        return nearest(self._rated_ma * math.sqrt(_MAGNETISING_SQUARED + rotor_squared))
