"""The firmware's own cycles, kept for the page's two plots."""

from dataclasses import dataclass
from typing import Any

from tribo.measure.cycle import SPOILED, Cycle
from tribo_sim.rig import VirtualRig

MOST_POINTS = 300


@dataclass
class _Point:
    last_cycle: int
    count: int
    sum_ppm: int
    least_ppm: int
    greatest_ppm: int

    def __add__(self, later: "_Point") -> "_Point":
        return _Point(
            later.last_cycle,
            self.count + later.count,
            self.sum_ppm + later.sum_ppm,
            min(self.least_ppm, later.least_ppm),
            max(self.greatest_ppm, later.greatest_ppm),
        )


class Trace:
    """A whole run of any length: neighbours merge, and keep their extremes."""

    def __init__(self, rig: VirtualRig) -> None:
        self.revision = 0
        self._rig = rig
        self._app: Any = None
        self._points: list[_Point] = []
        self._cycles_per_point = 1
        self._mu_ppm = 0
        self._loop_mn: list[int] = []
        self._run: Any = None
        self._name = ""

    def follow_firmware(self) -> None:
        """Each boot makes a new controller to listen to."""
        if self._rig.app is not self._app:
            self._app = self._rig.app
            if self._app:
                self._app.controller.on_cycle.append(self._take_cycle)
        if self._app and self._app.controller.run is not self._run:
            self._follow_run(self._app.controller.run)

    def _follow_run(self, run: Any) -> None:
        """A test's figures stay until the next is armed. One taken up at power-on is no other."""
        self._run = run
        if run:
            self._name = run.recipe["name"]
            if not run.started:
                self._points, self._loop_mn = [], []
        self.revision += 1

    def _take_cycle(self, cycle: Cycle) -> None:
        if not cycle.flags & SPOILED:
            self._loop_mn = self._app.chain.loop_mn(cycle)
        self.add(cycle.number, cycle.mu_ppm)

    def add(self, number: int, mu_ppm: int) -> None:
        points = self._points
        # A run that is resumed after a power cut counts on from its checkpoint.
        while points and points[-1].last_cycle >= number:
            points.pop()
        if not points:
            self._cycles_per_point = 1
        point = _Point(number, 1, mu_ppm, mu_ppm, mu_ppm)
        if points and points[-1].count < self._cycles_per_point:
            points[-1] += point
        else:
            if len(points) == MOST_POINTS:
                points[:] = [points[i] + points[i + 1] for i in range(0, MOST_POINTS, 2)]
                self._cycles_per_point *= 2
            points.append(point)
        self._mu_ppm = mu_ppm
        self.revision += 1

    def as_dict(self) -> dict[str, Any]:
        """Each point is its last cycle, then the mean, least and greatest coefficient."""
        of_last = f"Last test: {self._name}" if self._points else ""
        return {
            "whose": self._name if self._run else of_last,
            "points": [
                [p.last_cycle, p.sum_ppm // p.count / 1e6, p.least_ppm / 1e6, p.greatest_ppm / 1e6]
                for p in self._points
            ],
            "mu": self._mu_ppm / 1e6,
            "loop_n": [force_mn / 1000 for force_mn in self._loop_mn],
        }
