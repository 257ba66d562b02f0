"""Sliding between two readings that wore the specimens, and is not in the logged work."""

from dataclasses import dataclass

from tribo_host._results.cuts import Cut
from tribo_host._results.model import Run
from tribo_host._results.wear.panel import moment_of


@dataclass(frozen=True)
class Uncounted:
    unmeasured_m: float  # homing and coasting that the board measured
    cuts: list[Cut]

    @property
    def most_lost(self) -> tuple[float, float, float]:
        """Distance, duty and energy."""
        return (
            sum(cut.most_lost_m for cut in self.cuts),
            sum(cut.most_lost_n_m for cut in self.cuts),
            sum(cut.most_lost_j for cut in self.cuts),
        )


def uncounted(run: Run, cuts: list[Cut], cycles: tuple[int, int]) -> Uncounted:
    within = [cut for cut in cuts if any(cycles[0] < at < cycles[1] for at in _places(run, cut))]
    return Uncounted(run.totals.unmeasured_m * _share_of_starts(run, cycles), within)


def _share_of_starts(run: Run, cycles: tuple[int, int]) -> float:
    """Each start brings one homing and one coast, however long the motor then runs."""
    starts = {event.cycle for event in run.events if event.kind in ("start", "resume")} | {0}
    starts = {cycle for cycle in starts if cycle < run.totals.cycles} or starts
    return sum(cycles[0] <= cycle < cycles[1] for cycle in starts) / len(starts)


def _places(run: Run, cut: Cut) -> list[float]:
    """Before its cycle's weighing, after it, or either if the log does not show which."""
    sides = [-0.5, 0.5]
    for place, event in enumerate(run.events):
        if event.kind == "masses" and moment_of(event) == str(cut.cycle):
            sides = [0.5 if place < cut.events_before else -0.5]
            break
    return [min(max(cut.cycle + side, 0.5), run.totals.cycles - 0.5) for side in sides]
