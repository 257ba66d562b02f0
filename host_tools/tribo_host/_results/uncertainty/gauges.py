"""What a run's two gauges may be off by: in scale, and in the load's zero."""

import math

import numpy as np

from tribo_host._results.cycles import Column
from tribo_host._results.drift import ZeroDrift, start_confirmed, start_shift_n
from tribo_host._results.model import Run
from tribo_host._results.uncertainty.budget import Basis, Inputs, Real
from tribo_host._results.uncertainty.warming import warmth

_UNRECORDED_REACH = 0.5  # of the test's force, for weights that release 1.0.0 did not record


def scale_error(inputs: Inputs, run: Run, gauge: str, force_n: float) -> Real:
    """Relative, when it reads this force. Drift and creep come on top."""
    error = inputs.setting("span_error_pct", 0.01, f"{gauge}_span")
    calibration = run.calibration(gauge)
    points = calibration.get("points", 0)
    if points < 3 or not force_n > 0:  # it was not made with weights
        return error
    recorded = calibration.get("heaviest_mn", 0) > 0
    heaviest_n = calibration["heaviest_mn"] / 1e3 if recorded else _UNRECORDED_REACH * force_n
    fit_basis: Basis = "measured" if recorded else "assumed"
    # A fitted slope's standard error, for evenly spaced weights that scatter by the residual.
    lever_n = heaviest_n * math.sqrt(points * (points + 1) / (12 * (points - 1)))
    residual_n = calibration.get("residual_mn", 0) / 1e3
    error += inputs.standard(f"{gauge}_fit", fit_basis, residual_n / lever_n, points - 2)
    # A parabola that bows by b of its range R: its chords to H and to F differ by 4 b (F - H) / R.
    range_n = max(run.rig.get(f"{gauge}_high_mn", 0) / 1e3, force_n)
    bound = 4 * inputs.limits.nonlinearity_pct / 100 * max(force_n - heaviest_n, 0) / range_n
    bow_basis = inputs.basis_of("nonlinearity_pct") if recorded else "assumed"
    return error + inputs.within(f"{gauge}_beyond_weights", bow_basis, bound)


def start_zero_error_n(inputs: Inputs, run: Run) -> Real:
    """It shifts every load alike, so it does not reach the depth."""
    error_n = inputs.setting("zero_error_n")
    if start_confirmed(run):
        return error_n
    return error_n + inputs.within("start_zero", "measured", start_shift_n(run))


def drift_error_n(inputs: Inputs, drift: ZeroDrift | None, ages_s: Column, weights: Column) -> Real:
    """What the load zero's drift leaves in a sum of readings at these ages, each with its weight.

    The zero is taken to move with the rig's warming, and a correction is a straight line.
    """
    warmed = float(np.dot(weights, warmth(ages_s)))
    if drift is None or drift.over_s <= 0:
        return inputs.setting("zero_drift_n", warmed)
    at_end = float(warmth(drift.over_s))
    if not drift.corrected:  # a load left on the spring may also hide drift
        shown_n = inputs.within("end_zero", "measured", drift.load_n * warmed / at_end)
        return shown_n + inputs.setting("zero_drift_n", warmed)
    along = float(np.dot(weights, ages_s)) / drift.over_s
    off_line = warmed / at_end - along
    # Without the clock, all of the drift may have come while the rig stood.
    unplaced = abs(off_line) if drift.timed else max(abs(off_line), abs(along))
    return (
        inputs.within("drift_course", "measured", drift.load_n * unplaced)
        + inputs.setting("zero_drift_n", at_end * off_line)
        + inputs.setting("zero_error_n", math.sqrt(2) * along)
    )
