"""A straight line through the spring's latest travel, and the scatter about it.

It is the least-squares line until it has `memory` points; then the older ones fade.
"""

from micropython import const

from tribo.measure.intmath import divide
from tribo.measure.wear_rate import WearRate

_LEAST_MEMORY = const(8)
_MOST_MEMORY = const(128)  # more would cut off too much of running-in
_WANTED_NM = const(600)  # the scatter of a mean over the memory
_STEEP = const(12)  # over a rise of so many times the scatter, bends matter more than it does
_SCATTER_CYCLES = const(32)
_SLACK_NM = const(1_000)  # however quiet the rig, a hand moves the spring further
_CLEAR_OF_NOISE = const(12 * 4 * 4)  # four standard errors, each sqrt(12 / n**3) of the scatter


class Line:
    def __init__(self, scatter_nm: int) -> None:
        self.scatter_nm = scatter_nm  # a standard deviation: assumed at first, then measured
        self._weight = 1
        # As `restart`, with a frame less on a Pico's stack, which is nearly full here.
        self.count = self.level_nm = self.slope_nm = self._lean_nm = 0
        self.memory, self.rate = _LEAST_MEMORY, WearRate()

    def restart(self) -> None:
        self.count = self.level_nm = self.slope_nm = self._lean_nm = 0
        self.memory = _LEAST_MEMORY
        self.rate = WearRate()

    def add(self, travel_nm: int) -> bool:
        """False if the point is not on the line, which then goes on as it was."""
        self.count += 1
        self.level_nm += self.slope_nm
        off_nm = travel_nm - self.level_nm
        points = min(self.count, self.memory)
        if points > 2 and not self._fits(off_nm * (points - 2) // points):  # less its own error
            self.rate.add(self.level_nm)
            return False
        self.rate.add(travel_nm)
        share = points * (points + 1)
        self.level_nm += divide(off_nm * (4 * points - 2), share)
        if points > 1:
            self.slope_nm += divide(off_nm * 6, share)
        return True

    def leeway_nm(self, deviations: int) -> int:
        return deviations * self.scatter_nm + abs(self.slope_nm) // 2 + _SLACK_NM

    def slope_is_clear(self) -> bool:
        points = min(self.count, self.memory)
        rise = min(abs(self.slope_nm) * points * 8 // (self.scatter_nm + 1), 1000)
        return rise * rise * points > 64 * _CLEAR_OF_NOISE

    def _fits(self, off_nm: int) -> bool:
        """Not if it is far off, or if the last few all lie to one side."""
        leeway_nm = self.leeway_nm(4)
        size_nm = min(abs(off_nm), 3 * self.scatter_nm + _SLACK_NM)
        self._weight = min(self._weight + 1, _SCATTER_CYCLES)
        self.scatter_nm += divide(size_nm * 5 // 4 - self.scatter_nm, self._weight)
        enough = (self.scatter_nm // _WANTED_NM) ** 2
        enough = min(enough, _STEEP * self.scatter_nm // (abs(self.slope_nm) + 1), _MOST_MEMORY)
        self.memory = max(_LEAST_MEMORY, enough)
        if abs(off_nm) > leeway_nm:
            return False
        self._lean_nm += (off_nm - self._lean_nm) >> 3
        return abs(self._lean_nm) * 3 < leeway_nm + _SLACK_NM
