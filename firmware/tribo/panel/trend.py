"""The coefficient over the whole run so far, in a fixed number of points."""

from array import array

from micropython import const

from tribo.lazy import at_rest
from tribo.measure.cycle import Cycle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_POINTS = const(48)
_HEIGHT = const(19)
_PPM_A_UNIT = const(200)  # 16 bits then reach a coefficient of 13
_LEAST_SPAN = const(100)  # 0.02, so that noise does not look like a change


class Trend:
    def __init__(self) -> None:
        self._points = array("H", bytes(2 * _POINTS))
        self.clear()

    def clear(self) -> None:
        self._count = self._sum = self._summed = 0
        self._cycles_a_point = 1
        self._depths = b""

    def add(self, cycle: Cycle) -> None:
        self._sum += min(cycle.mu_ppm // _PPM_A_UNIT, 0xFFFF)
        self._summed += 1
        if self._summed < self._cycles_a_point:
            return
        points = self._points
        points[self._count] = self._sum // self._summed
        self._count += 1
        self._sum = self._summed = 0
        self._depths = b""
        if self._count == _POINTS:
            self._count //= 2
            self._cycles_a_point *= 2
            for index in range(self._count):
                points[index] = (points[2 * index] + points[2 * index + 1]) // 2

    @at_rest
    def restore(self, rows: "Iterable[tuple[int, int]]") -> None:
        """From cycle numbers and coefficients. Each stands for all cycles since the one before."""
        self.clear()
        cycle, done = Cycle(), 0
        for number, mu_ppm in rows:
            cycle.mu_ppm = mu_ppm
            while done < number:
                # At most a point's worth at a time, of which `add` takes the last.
                count = min(number - done, self._cycles_a_point - self._summed)
                self._sum += (count - 1) * min(mu_ppm // _PPM_A_UNIT, 0xFFFF)
                self._summed += count - 1
                self.add(cycle)
                done += count

    def depths(self) -> bytes:
        """Each point's distance from the top of a plot 20 pixels high, scaled to fill it."""
        if self._count and not self._depths:
            points = self._points[: self._count]
            low, high = min(points), max(points)
            span = max(high - low, _LEAST_SPAN)
            top = (high + low + span + 1) // 2
            self._depths = bytes([(top - point) * _HEIGHT // span for point in points])
        return self._depths
