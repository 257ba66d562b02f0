"""The four slow sensors: what each feels, with its lag, noise and error, as volts."""

from tribo.sensors.slow_input import NAMES, PROBE, SPECIMEN, SPRING
from tribo_sim.exact import Random
from tribo_sim.options import Options
from tribo_sim.plant.mechanism import Mechanism

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ROOM_C = 22.0
_LAGS_S = (2.0, 5.0)  # of the two thermometers
_PROBE_LAG_S = 2 / 1000
_NOISES = (1 / 10, 5 / 100, 3 / 10, 1 / 2)  # rms: K, K, um and mV
_ZERO_ERRORS = (2.0, 1.0, 100.0, 0.0)  # at most, either way
_SCALE_ERRORS = (1 / 100, 1 / 100, 1 / 100, 0.0)
_RESEATING_UM = 20.0
_FULL_FILM_MV = 50.0
_RAIL_V = 33 / 10


class Sensors:
    def __init__(self, config: "dict[str, Any]", mechanism: Mechanism, options: Options) -> None:
        """Each is what the rig's settings say that it is, but for its error."""
        self.fitted = [place for place in range(len(NAMES)) if NAMES[place] in config]
        self.open = [False] * len(NAMES)  # its wire is broken
        self._scales = [config.get(name) for name in NAMES]
        self._mechanism = mechanism
        self._random = Random(options.seed, 14)
        self._zeros = [most * self._either_way() for most in _ZERO_ERRORS]
        self._spans = [1 + most * self._either_way() for most in _SCALE_ERRORS]
        self._felt_k = [0.0, 0.0]

    def advance(self, duration_s: float) -> None:
        for place in (SPECIMEN, SPRING):
            behind_k = self.truth(place) - _ROOM_C - self._felt_k[place]
            self._felt_k[place] += behind_k * duration_s / _LAGS_S[place]

    def reseat(self) -> None:
        """Specimens that have been out never sit quite where they did."""
        self._zeros[PROBE] += _RESEATING_UM * self._either_way()

    def truth(self, place: int) -> float:
        """In degrees Celsius, micrometres or millivolts. The probe's zero is at mid-stroke."""
        mechanism = self._mechanism
        contact = mechanism.contact
        if place == SPECIMEN:
            return _ROOM_C + contact.warming_k
        if place == SPRING:
            return _ROOM_C + mechanism.spring.warming_k
        if place == PROBE:
            risen_m = mechanism.track_slope * (
                mechanism.position_m - mechanism.linkage.stroke_m / 2
            )
            return 10**6 * (contact.wear_m - contact.grown_m - risen_m)
        return _FULL_FILM_MV * contact.film(abs(mechanism.sliding_m_s), mechanism.spring.load_n)

    def volts(self, ain: int) -> float:
        for place, scale in enumerate(self._scales):
            if scale and scale["ain"] == ain:
                if self.open[place]:  # a pull-down holds the probe's input, and the rest go up
                    return 0.0 if place == PROBE else _RAIL_V
                volts: float = (
                    scale["zero_uv"] + 10**9 * self._read(place) / scale["per_v"]
                ) / 10**6
                return max(0.0, min(volts, _RAIL_V))
        return 0.0

    def _read(self, place: int) -> float:
        mechanism = self._mechanism
        felt = _ROOM_C + self._felt_k[place] if place in (SPECIMEN, SPRING) else self.truth(place)
        if place == PROBE:
            felt += 10**6 * mechanism.track_slope * mechanism.sliding_m_s * _PROBE_LAG_S
        noise = _NOISES[place] * self._random.normal()
        return self._zeros[place] + self._spans[place] * felt + noise

    def _either_way(self) -> float:
        return 2 * self._random.uniform() - 1
