"""The two strain-gauge bridges: forces in, volts out, with their errors of zero and scale."""

from tribo_sim.exact import nearest
from tribo_sim.options import Options
from tribo_sim.plant.beam import Beam
from tribo_sim.plant.interference import Hum

FRICTION, LOAD = 0, 1
_ZERO_CODES = (78_000, -52_000)  # 175 and -116 uV on an ADS131M02
_SPANS = (1012 / 1000, 994 / 1000)  # no bridge has quite its nominal sensitivity
_SHIFTS = (1.0, -0.625)
_WARM_UP_S = 1200
_CREEP_S = 600
_OPEN_V = 2.5  # where the bias resistors pull an open bridge


class Gauges:
    def __init__(
        self, nominal_nn_per_code: int, code_v: float, track_slope: float, options: Options
    ) -> None:
        self.weights_n = [0.0, 0.0]  # hung on each bridge, to calibrate it
        self.open = [False, False]
        self.stuck = False  # the friction beam rests on something, and feels no force
        self._nn_per_code = [nearest(nominal_nn_per_code * span) for span in _SPANS]
        self._volts_per_n = [
            code_v * 1000 * (1_000_000 + error_ppm) / scale
            for scale, error_ppm in zip(
                self._nn_per_code, (options.friction_span_ppm, options.load_span_ppm)
            )
        ]
        self._code_v = code_v
        self._shifts_n = [options.zero_shift_mn / 1000 * share for share in _SHIFTS]
        self._drifts_n = (options.friction_drift_mn / 1000, options.load_drift_mn / 1000)
        self._gain_drift = options.gain_drift_ppm / 1_000_000
        self._creep = options.creep_ppm / 1_000_000
        self._crosstalk = options.crosstalk_ppm / 1_000_000
        self._track_slope = track_slope  # a tilted track pushes the holder along it
        self._warmth = self._crept_n = 0.0
        self._beam = Beam(options)
        self._hum = Hum(options)

    def calibration(self, channel: int) -> "dict[str, int]":
        """As the board would hold it from before the zeros moved. It knows of no span error."""
        return {"zero_code": _ZERO_CODES[channel], "nn_per_code": self._nn_per_code[channel]}

    def sense(
        self, forces_n: "list[float]", load_n: float, step_us: int
    ) -> "tuple[list[float], list[float]]":
        """Each bridge's output after each step."""
        duration_s = len(forces_n) * step_us / 1_000_000
        self._warmth += (1 - self._warmth) * duration_s / _WARM_UP_S
        self._crept_n += (self._creep * load_n - self._crept_n) * duration_s / _CREEP_S
        crosstalk = self._crosstalk
        if self.stuck:
            forces_n = [0.0] * len(forces_n)
        felt = list(
            zip(self._beam.bend(forces_n, step_us), self._hum.next_n(len(forces_n), step_us))
        )
        level, scale = self._line(FRICTION, (crosstalk + self._track_slope) * load_n)
        friction_v = [level + scale * (force + hum) for force, hum in felt]
        level, scale = self._line(LOAD, load_n + self._crept_n)
        return friction_v, [level + scale * (crosstalk * force + hum) for force, hum in felt]

    def _line(self, channel: int, steady_n: float) -> "tuple[float, float]":
        """The volts that this force gives, and those of each further newton."""
        if self.open[channel]:
            return _OPEN_V, 0.0
        steady_n += self.weights_n[channel] + self._shifts_n[channel]
        steady_n += self._drifts_n[channel] * self._warmth
        gain, scale = 1 + self._gain_drift * self._warmth, self._volts_per_n[channel]
        return gain * (_ZERO_CODES[channel] * self._code_v + steady_n * scale), gain * scale
