"""One sensor: its scale, whether it works, and its mean over each turn of the crank."""

from micropython import const

from tribo.lazy import at_rest
from tribo.measure.intmath import divide
from tribo.sensors.ads1115 import FULL_SCALE, RANGES_UV, range_for

NAMES = ("specimen_mdegc", "spring_mdegc", "displacement_nm", "contact_uv")
SPECIMEN = const(0)  # places in NAMES
SPRING = const(1)
PROBE = const(2)
CONTACT = const(3)

MISSES_TO_FAIL = const(3)
_MOST_STALE_TURNS = const(2)
_THIRD_OF_A_TURN = const(85)  # in 1/256 turns
_TANGENT = const(19_920)  # 3 (256 / pi)**2, since tan x is about x / (1 - x**2 / 3)


class SlowInput:
    @at_rest
    def __init__(self, scale: "dict[str, int]", counts_per_turn: int, widest_step: int) -> None:
        """A turn with more than `widest_step` counts between two readings has no mean."""
        self.ain = scale["ain"]
        self.pga = range_for(max(scale["most_uv"], -scale["least_uv"]))
        self._scale = scale
        self._least = scale["least_uv"] * FULL_SCALE // RANGES_UV[self.pga]
        self._most = scale["most_uv"] * FULL_SCALE // RANGES_UV[self.pga]
        self._counts, self._widest_step = counts_per_turn, widest_step
        self._misses, self._stale_turns = MISSES_TO_FAIL, 0
        self._mean: int | None = None
        self._code = self._phase = self._first_code = self._first_phase = 0
        self._area = self._weight = self._step = 0
        self._begun = False  # this turn has a reading

    def add(self, code: "int | None", phase: int) -> None:
        """`code` is None if the converter gave none. `phase` is the crank's when it was asked."""
        if code is None or not self._least <= code <= self._most:
            self._misses = min(self._misses + 1, MISSES_TO_FAIL)
            return
        self._misses = 0
        if self._begun:
            self._join(code, phase)
        else:
            self._first_code, self._first_phase = code, phase
            self._area = self._weight = self._step = 0
        self._code, self._phase, self._begun = code, phase, True

    def reading(self) -> "int | None":
        """The latest, in the unit of its name. None while the sensor has failed."""
        return None if self._misses == MISSES_TO_FAIL else self._scaled(self._code, 1)

    def end_turn(self) -> "int | None":
        """The mean over crank angle, closed into a circle: so a tilted track cancels at any lag."""
        begun, self._begun = self._begun, False
        if begun:
            self._join(self._first_code, self._first_phase + self._counts)
        if begun and self._step <= self._widest_step:
            self._mean, self._stale_turns = self._scaled(self._area, 2 * self._weight), 0
        else:  # as a spoiled cycle does, it repeats the one before
            self._stale_turns = min(self._stale_turns, _MOST_STALE_TURNS) + 1
        if self._misses == MISSES_TO_FAIL or self._stale_turns > _MOST_STALE_TURNS:
            self._mean = None
        return self._mean

    def _join(self, code: int, phase: int) -> None:
        """Weighted by the tangent of half the step, trapezoids cancel a sine at any spacing."""
        step = phase - self._phase
        share = min(abs(step) * 256 // self._counts, _THIRD_OF_A_TURN)
        weight = step * _TANGENT // (_TANGENT - share * share)
        self._area += (code + self._code) * weight  # 2**16 x 16,000
        self._weight += weight
        self._step = max(self._step, abs(step))

    def _scaled(self, codes: int, count: int) -> int:
        count *= FULL_SCALE
        above_zero = codes * RANGES_UV[self.pga] - self._scale["zero_uv"] * count
        return divide(above_zero * self._scale["per_v"], count * 1_000_000)
