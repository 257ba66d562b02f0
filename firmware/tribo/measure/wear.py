"""Wear depth from the spring's relaxation, told from scatter and from a hand on the spring.

The spring's travel is followed by one line after another. Wear is the travel along those that
are believed, and between two of them only as much as their slopes explain.
"""

from micropython import const

from tribo.measure.intmath import divide, square_root
from tribo.measure.line import Line

_LEAST_POINTS = const(4)
_LATE_CYCLES = const(4)  # a bend shows only this long after it
_HAND_NM_MS = const(6)  # neither heat nor drift raises the load as fast
_LONGEST_HAND_MS = const(5_000)  # a faster fall that outlasts this is wear
_LONGEST_WARMING_MS = const(900_000)


class Wear:
    def __init__(self, settings: "dict[str, int]", depth_nm: int = 0, noise_nm: int = 0) -> None:
        self._spring_mn_per_mm = settings["spring_mn_per_mm"]
        self._line = Line(settings["wear_jump_nm"])
        self.depth_nm = self._base_nm = depth_nm  # the base is at the last line's end
        self._earlier_nm = noise_nm
        self._variance = 0  # of the depth, in 1/1024 of the scatter's
        self._datum_nm = self._slope_nm = 0  # of the last line: depth less travel; a cycle's wear
        self._waited = 1  # cycles since the base
        self._line_ms = self._warming_ms = 0
        self._floor_nm = depth_nm
        self._young = True
        self._believed = self._missed = self._joined = self._turned = False

    def restart(self, stood_ms: int) -> None:
        """The spring may have been set or the specimens remounted: carry on from this depth."""
        self._end_line()
        self._joined = self._turned = False
        self._waited += 1  # for what slid unmeasured
        # Specimens that have cooled grow again, and that must not undo wear at every stop.
        self._warming_ms = min(3 * stood_ms, _LONGEST_WARMING_MS)
        self._floor_nm = self._base_nm

    def add(self, load_mn: int, period_ms: int, asked_to_slacken: bool) -> bool:
        """Takes one cycle's load. True once for each time that someone turns the spring."""
        line, was_turned = self._line, self._turned
        travel_nm = self._travel_nm(load_mn)
        self._waited += 1
        fits = line.add(travel_nm)
        if not fits and self._missed:
            self._end_line()
            fits = line.add(travel_nm)
        self._missed = not fits  # one stray cycle ends no line
        if self._young:
            self._line_ms += 0 if asked_to_slacken else period_ms
            self._follow_young_line(period_ms)
        else:
            self.depth_nm = self._datum_nm + line.level_nm
        if self._warming_ms > 0:
            self._hold_floor(period_ms)
        return self._turned and not was_turned

    def cycles_left(self, limit_nm: int) -> int:
        """Until the limit, at the recent rate; -1 while that rate is lost in the noise."""
        rate_fm = (self._believed and self._line.rate.rate_fm) or self._slope_nm * 1_000_000
        return max(0, limit_nm - self.depth_nm) * 1_000_000 // rate_fm if rate_fm > 0 else -1

    def has_reached(self, limit_nm: int) -> bool:
        """A line of few points may be far out."""
        beyond_nm = self.depth_nm - limit_nm
        return beyond_nm >= 0 and not (self._young and beyond_nm < 3 * self.noise_nm())

    def noise_nm(self) -> int:
        """The standard deviation that the load's scatter gives the depth."""
        line = self._line
        variance = self._variance + (self._line_variance() if self._young and line.count else 0)
        return square_root(self._earlier_nm**2 + (variance * line.scatter_nm**2 >> 10), 4096)

    def _travel_nm(self, load_mn: int) -> int:
        return -divide(load_mn * 1_000_000, self._spring_mn_per_mm)

    def _line_variance(self) -> int:
        return 8192 // max(self._line.count, _LEAST_POINTS)  # each end has 4 / n

    def _follow_young_line(self, period_ms: int) -> None:
        """It is judged afresh on each cycle. Until it stands out, the last line's slope serves."""
        line = self._line
        clear = line.slope_is_clear()
        if line.count >= _LEAST_POINTS and not self._missed:
            tightened = clear and -line.slope_nm > _HAND_NM_MS * period_ms
            sudden = clear and self._joined and line.slope_nm > 2 * abs(self._slope_nm)
            self._believed = not (tightened or (sudden and self._line_ms < _LONGEST_HAND_MS))
            stepped = self._joined and self._believed and not self._is_unbroken()
            if stepped or (tightened and line.count >= 2 * _LEAST_POINTS):
                self._turned = True
        if self._believed and line.count >= line.memory:
            self._take_line()
        elif self._believed and (clear or 2 * line.count >= line.memory):
            self.depth_nm = self._line_depth_nm()
        else:
            self.depth_nm = self._base_nm + self._slope_nm * self._waited

    def _bridged_nm(self) -> int:
        """The depth, if the last line's wear went on until this one began."""
        along = self._line.count - 1
        return self._base_nm + self._slope_nm * (self._waited - along) + self._line.slope_nm * along

    def _is_unbroken(self) -> bool:
        line = self._line
        step_nm = self._datum_nm + line.level_nm - self._bridged_nm()
        bend_nm = (line.slope_nm - self._slope_nm) * (self._waited - line.count + _LATE_CYCLES)
        leeway_nm = line.leeway_nm(3)
        return self._joined and min(0, bend_nm) - leeway_nm < step_nm < max(0, bend_nm) + leeway_nm

    def _line_depth_nm(self) -> int:
        return self._datum_nm + self._line.level_nm if self._is_unbroken() else self._bridged_nm()

    def _take_line(self) -> None:
        if not self._is_unbroken():
            self._variance += self._line_variance()
        self.depth_nm = self._line_depth_nm()
        self._datum_nm = self.depth_nm - self._line.level_nm
        self._young = False

    def _end_line(self) -> None:
        line = self._line
        if self._believed:
            if self._young:
                self._take_line()
            self._base_nm = self._datum_nm + line.level_nm
            clear = line.slope_is_clear()
            self._slope_nm = line.slope_nm if clear else line.rate.rate_fm // 1_000_000
            self._joined, self._turned, self._waited = True, False, 0
        line.restart()
        self._young, self._believed, self._missed = True, False, False
        self._line_ms = 0

    def _hold_floor(self, period_ms: int) -> None:
        self._warming_ms -= period_ms
        short_nm = self._floor_nm - self.depth_nm
        if not self._young and short_nm > self._line.leeway_nm(1):
            self._datum_nm += short_nm
            self.depth_nm += short_nm
