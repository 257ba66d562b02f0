"""The budgets of coefficient, energy and power."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tribo_host._results.cycles import Column, median, quantile, sound_counts
from tribo_host._results.drift import ZeroDrift
from tribo_host._results.model import Run
from tribo_host._results.scatter import Scatter, mean_scatter
from tribo_host._results.smearing import smearing
from tribo_host._results.steady import SteadyState
from tribo_host._results.timeline import row_ages_s
from tribo_host._results.uncertainty.budget import Budget, Inputs, Real
from tribo_host._results.uncertainty.gauges import drift_error_n, scale_error, start_zero_error_n
from tribo_host._results.uncertainty.warming import warmth

Rows = NDArray[np.intp]

_MEDIAN_OVER_MEAN = 1.2533  # of their standard errors, for normal scatter
_SAME_DUTY = 0.05
_LAG_SAMPLES = 2  # the most that beam and converter delay the force by
_HX711_LATE_PERIODS = 0.5
_ROWS_A_TERM = 5  # of a trend, so that it does not swallow the scatter
_LEAST_ROWS = 3  # that can show a scatter


class FrictionModel:
    def __init__(self, run: Run, drift: ZeroDrift | None, sliding: Rows | None = None) -> None:
        """`drift` says whether the run is corrected. Steady states are made of `sliding` rows."""
        self._run, self._drift = run, drift
        self._sliding = np.arange(len(run.cycles["cycle"])) if sliding is None else sliding
        self._ages_s = row_ages_s(run)
        self._weights = sound_counts(run.cycles)

    def median_budget(self, name: str, states: Sequence[SteadyState]) -> Budget | None:
        """Of the median of "mu", "energy_j" or "power_w" over the whole run."""
        value, values = median(self._run.cycles, name), self._run.cycles[name]
        if value is None:
            return None
        low, high = (quantile(values, self._weights, part) or 0.0 for part in (0.25, 0.75))
        middle = (low <= values) & (values <= high) | (len(values) < 4) & np.isfinite(values)
        near = np.flatnonzero(middle & (self._weights > 0))
        steady = self._steady_rows(values, value, states) if states else np.arange(len(values))
        return self._budget(name, value, near, steady, _MEDIAN_OVER_MEAN)

    def state_budget(self, state: SteadyState, name: str = "mu") -> Budget | None:
        """Of its mean "mu" or "power_w"."""
        rows = self._rows_of(state)
        return self._budget(name, state.mean if name == "mu" else state.power_w, rows, rows, 1)

    def load_error(self, inputs: Inputs, rows: Rows) -> Real:
        """Relative, of the mean load in these rows; without the gain, which both gauges share."""
        rows = rows[self._run.cycles["load_n"][rows] > 0]
        if not len(rows):
            return 0.0
        loads_n, counts = self._run.cycles["load_n"][rows], self._run.cycles["count"][rows]
        per_n = counts / counts.sum() / loads_n
        return (
            scale_error(inputs, self._run, "load", self._mean(rows, loads_n))
            + inputs.setting("creep_pct", 0.01)
            + start_zero_error_n(inputs, self._run) * float(per_n.sum())
            + drift_error_n(inputs, self._drift, self._ages_s[rows], per_n)
        )

    def friction_error(self, inputs: Inputs, rows: Rows) -> Real:
        """Relative, likewise. Each cycle's own offset cancels the zero, crosstalk and tilt."""
        forces_n = (self._run.cycles["mu"] * self._run.cycles["load_n"])[rows]
        return scale_error(inputs, self._run, "friction", self._mean(rows, forces_n))

    def gain_error(self, inputs: Inputs, rows: Rows) -> Real:
        return inputs.setting("gain_drift_ppm", self._mean(rows, warmth(self._ages_s[rows])) / 1e6)

    def lag_error(self, inputs: Inputs, rows: Rows) -> Real:
        """Of the energy: a force that is read late reverses after the slider does."""
        rate_sps = self._run.header.get("sample_rate_sps") or np.inf
        turns = _LAG_SAMPLES * self._mean(rows, self._run.cycles["rpm"][rows]) / 60 / rate_sps
        return inputs.within("force_lag", "measured", 1 - np.cos(2 * np.pi * turns))

    def filter_error(self, inputs: Inputs, rows: Rows, name: str) -> Real:
        """Relative: an HX711 rounds each reversal off, by a filter that is not published."""
        if not self._run.has_hx711s:
            return 0.0
        rpm = self._mean(rows, self._run.cycles["rpm"][rows])
        most = smearing(rpm, self._run.rig, _HX711_LATE_PERIODS)
        return inputs.within(
            "converter_filter", "assumed", most.mu if name == "mu" else most.energy
        )

    def stroke_error(self, inputs: Inputs) -> Real:
        return inputs.setting("stroke_error_mm", 1 / (self._run.stroke_mm or np.inf))

    def _budget(
        self, name: str, value: float, near: Rows, steady: Rows, widening: float
    ) -> Budget | None:
        """The gauges' errors are those in the rows `near`; the scatter is that in `steady`."""
        inputs = Inputs(self._run.error_limits)
        scatter = self._scatter(name, steady)
        deviation, freedom = widening * scatter.standard_error, scatter.degrees_of_freedom
        result = value + inputs.standard("scatter", "measured", deviation, freedom)
        if self._run.source == "trace":  # nothing is known of the machine that recorded it
            return inputs.budget(result) if np.isfinite(deviation) else None
        result *= 1 + self.friction_error(inputs, near)
        result *= 1 + self.filter_error(inputs, near, name)
        if name == "mu":
            result /= 1 + self.load_error(inputs, near)
        else:
            result *= 1 + self.gain_error(inputs, near) + self.stroke_error(inputs)
            result *= 1 + self.lag_error(inputs, near)
        budget = inputs.budget(result)
        return budget if np.isfinite(deviation) else replace(budget, degrees_of_freedom=0)

    def _scatter(self, name: str, rows: Rows) -> Scatter:
        """About a parabola: the tail of running-in is what the pair did, and no chance."""
        cycles = self._run.cycles
        if len(rows) < _LEAST_ROWS:  # their whole steps, which err on the wide side
            rows = np.flatnonzero(np.isin(cycles["step"], cycles["step"][rows]))
        rows = rows[(self._weights[rows] > 0) & np.isfinite(cycles[name][rows])]
        values, weights = self._at_one_load(name, rows), self._weights[rows]
        if degree := min(len(rows) // _ROWS_A_TERM, 2):
            along = (np.cumsum(weights) - weights / 2) / weights.sum()
            values = values - values[0]  # so that a constant leaves no rounding error
            values -= np.polyval(np.polyfit(along, values, degree, w=np.sqrt(weights)), along)
        return mean_scatter(values, weights)

    def _at_one_load(self, name: str, rows: Rows) -> Column:
        """The load falls with wear and is set again, and that is no scatter of the friction."""
        values, loads_n = self._run.cycles[name][rows], self._run.cycles["load_n"][rows]
        if name == "mu" or not (len(rows) and (loads_n > 0).all()):
            return values
        return values * self._mean(rows, loads_n) / loads_n

    def _steady_rows(self, values: Column, value: float, states: Sequence[SteadyState]) -> Rows:
        """Those of the step that is nearest to the value, and of any other at its duty."""
        rows = [self._rows_of(state) for state in states]
        apart = [abs(self._mean(each, values[each]) - value) for each in rows]
        duties = np.array([(state.load_n, state.rpm) for state in states])
        nearest = duties[int(np.argmin(apart))]
        alike = np.isclose(duties, nearest, rtol=_SAME_DUTY, equal_nan=True).all(axis=1)
        return np.concatenate([rows[place] for place in np.flatnonzero(alike)])

    def _rows_of(self, state: SteadyState) -> Rows:
        ends = np.searchsorted(self._run.cycles["cycle"], [state.start_cycle, state.end_cycle + 1])
        return self._sliding[slice(*np.searchsorted(self._sliding, ends))]

    def _mean(self, rows: Rows, values: Column) -> float:
        """Of one value for each of these rows; 0 if none was measured."""
        counts = self._run.cycles["count"][rows] * np.isfinite(values)
        return float(np.dot(counts, np.nan_to_num(values)) / max(counts.sum(), 1))
