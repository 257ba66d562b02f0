"""The friction beam with the specimen's holder on it, which rings when the force changes."""

import math

from tribo_sim.exact import TURN_RAD, cosine, decay, sine
from tribo_sim.options import Options
from tribo_sim.plant.contact import beam_n_m

# Frequency, damping ratio, and the part of the deflection that rings, unless a holder is given.
_SLIGHT_RINGING = (180.0, 8 / 100, 15 / 100)
_LIGHT_DAMPING = 2 / 100


class Beam:
    def __init__(self, options: Options) -> None:
        self._hz, self._damping, self._share = _SLIGHT_RINGING
        if options.holder_g > 0:
            self._hz = math.sqrt(beam_n_m(options) * 1000 / options.holder_g) / TURN_RAD
            self._damping, self._share = _LIGHT_DAMPING, 1.0
        elif options.holder_g == 0:
            self._share = 0.0
        self._past = (0.0, 0.0, 0.0, 0.0)
        self._step_us = 0
        self._weights = (0.0, 0.0, 0.0)

    def bend(self, forces_n: "list[float]", step_us: int) -> "list[float]":
        """The force in the beam after each step. Exact for straight lines between the forces."""
        if step_us != self._step_us:
            self._tune(step_us)
        first, second, kick = self._weights
        lag, older_lag, last_force, last_rise = self._past
        bent_n = []
        for force in forces_n:
            rise = force - last_force
            lag, older_lag = first * lag + second * older_lag + kick * (rise - last_rise), lag
            last_force, last_rise = force, rise
            bent_n.append(force - lag)
        self._past = (lag, older_lag, last_force, last_rise)
        return bent_n

    def _tune(self, step_us: int) -> None:
        turns = self._hz * step_us / 1_000_000
        radius = decay(self._damping * TURN_RAD * turns)
        kick = self._share * radius * sine(turns) / (TURN_RAD * turns)
        self._weights = (2 * radius * cosine(turns), -radius * radius, kick)
        self._step_us = step_us
