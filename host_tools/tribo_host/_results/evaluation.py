"""What is worked out from a run, each part once, so that all who show a figure agree."""

from functools import cached_property

from tribo_host._results.depth_method import DepthMethod, depth_method
from tribo_host._results.drift import ZeroDrift, depth_correction_um_s, without_drift, zero_drift
from tribo_host._results.model import Run
from tribo_host._results.steady import SteadyState, longest, sliding_rows, steady_states
from tribo_host._results.uncertainty.budget import Budget
from tribo_host._results.uncertainty.depth import depth_budget
from tribo_host._results.uncertainty.friction import FrictionModel, Rows

BUDGETED = ("mu", "energy_j", "power_w", "wear_um")


class Evaluation:
    def __init__(self, run: Run) -> None:
        self.run = run  # as it was logged

    @cached_property
    def drift(self) -> ZeroDrift | None:
        return zero_drift(self.run)

    @cached_property
    def corrected(self) -> Run:
        """The source of every load, coefficient and depth that is shown as a result."""
        return without_drift(self.run, self.drift)

    @cached_property
    def _sliding(self) -> Rows:
        return sliding_rows(self.corrected)

    @cached_property
    def states(self) -> list[SteadyState]:
        return steady_states(self.corrected, self._sliding)

    @property
    def headline(self) -> SteadyState | None:
        return longest(self.states)

    @cached_property
    def depth_method(self) -> DepthMethod:
        return depth_method(self.run)

    @property
    def wear_correction_um(self) -> float:
        by_spring_s = self.run.totals.duration_s * (1 - self.depth_method.by_probe)
        return depth_correction_um_s(self.run, self.drift) * by_spring_s

    @property
    def wear_um(self) -> float | None:
        run = self.run
        if not run.totals.cycles:
            return None
        if "wear_nm" in run.board_summary:
            return float(run.board_summary["wear_nm"] / 1e3) + self.wear_correction_um
        depths_um = self.corrected.cycles["wear_um"]
        return float(depths_um[-1]) if len(depths_um) else None

    @cached_property
    def friction_model(self) -> FrictionModel:
        return FrictionModel(self.corrected, self.drift, self._sliding)

    @cached_property
    def depth(self) -> Budget | None:
        depth_um = self.wear_um
        return None if depth_um is None else depth_budget(self.corrected, self.drift, depth_um)

    @cached_property
    def budgets(self) -> dict[str, Budget]:
        """For those of BUDGETED that the run can give."""
        medians = [self.friction_model.median_budget(name, self.states) for name in BUDGETED[:-1]]
        found = zip(BUDGETED, [*medians, self.depth], strict=True)
        lacking = () if self.run.has_strokes else ("energy_j",)
        return {name: budget for name, budget in found if budget and name not in lacking}

    @cached_property
    def state_budgets(self) -> dict[int, Budget | None]:
        """By step."""
        return {state.step: self.friction_model.state_budget(state) for state in self.states}
