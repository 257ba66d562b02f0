"""The budget of the wear depth by spring or probe, for a run or for a planned test."""

import math

import numpy as np

from tribo.settings import DEFAULTS
from tribo_host._config.uncertainty_keys import Uncertainty
from tribo_host._results.cuts import basis_of, cuts_of
from tribo_host._results.depth_method import DepthMethod, depth_method
from tribo_host._results.drift import ZeroDrift, depth_correction_um_s, spring_um_per_n
from tribo_host._results.model import Run
from tribo_host._results.scatter import robust_sd
from tribo_host._results.timeline import Stretch, stretch_starts, stretches
from tribo_host._results.uncertainty import warming
from tribo_host._results.uncertainty.budget import Budget, Inputs, Real
from tribo_host._results.uncertainty.gauges import drift_error_n, scale_error

_SMOOTHED_SCATTER = 0.5  # about what the board's smoothing leaves of one cycle's


def depth_budget(run: Run, drift: ZeroDrift | None, depth_um: float) -> Budget | None:
    """None if the log has lost its spring's rate, or has no rows."""
    um_per_n, parts = spring_um_per_n(run.rig), stretches(run)
    if not (um_per_n and parts):
        return None
    inputs = Inputs(run.error_limits)
    if "wear_noise_nm" in run.board_summary:
        error_um = inputs.standard(
            "load_noise", "measured", run.board_summary["wear_noise_nm"] / 1e3
        )
    else:
        error_um = _unsmoothed_error_um(inputs, run, depth_um, um_per_n)
    method = depth_method(run)
    by_spring = 1 - method.by_probe
    error_um += _slow_error_um(inputs, parts, drift, um_per_n, method)
    error_um += _correction_error_um(inputs, run, parts, method)
    # The correction is for all the running time, but a stretch's depth begins a cycle or so in.
    cycle_um = depth_correction_um_s(run, drift) * run.totals.duration_s / run.totals.cycles
    unplaced_um = by_spring * abs(cycle_um) * math.sqrt(len(parts))
    error_um += inputs.standard("drift_course", "measured", unplaced_um)
    load_error = scale_error(inputs, run, "load", max(part.load_n for part in parts))
    cuts = cuts_of(run)  # what wore in them is not in the depth
    lost = sum(cut.most_lost_n_m for cut in cuts) / (run.totals.duty_n_m or math.inf)
    in_cuts = inputs.within("cuts", basis_of(cuts), lost)
    return inputs.budget(
        (depth_um - error_um) * (1 + _scale_error(inputs, load_error, method) + in_cuts)
    )


def planned_depth_budget(
    limits: Uncertainty,
    settings: dict[str, int],
    parts: list[Stretch],
    depth_um: float,
    method: DepthMethod,
) -> Budget:
    """Of the depth that the board will stop on, which no end zero has corrected."""
    inputs, um_per_n = Inputs(limits), spring_um_per_n(settings)
    # Each stop costs a fresh first and last load. The key is the most that the rms can be.
    readings = math.sqrt(2 * sum(part.rest_s > 0 for part in parts)) * (1 - method.by_probe)
    error_um = inputs.setting("load_scatter_n", _SMOOTHED_SCATTER * readings * um_per_n)
    error_um += _slow_error_um(inputs, parts, None, um_per_n, method)
    load_error = inputs.setting("span_error_pct", 0.01, "load_span")
    return inputs.budget((depth_um - error_um) * (1 + _scale_error(inputs, load_error, method)))


def _scale_error(inputs: Inputs, load_error: Real, method: DepthMethod) -> Real:
    of_spring = load_error + inputs.setting("spring_rate_error_pct", 0.01)
    of_probe = inputs.setting("probe_error_pct", 0.01)
    return (1 - method.by_probe) * of_spring + method.by_probe * of_probe


def _correction_error_um(
    inputs: Inputs, run: Run, parts: list[Stretch], method: DepthMethod
) -> Real:
    """A share of each correction that was made for measured warming."""
    squeeze_um = max(part.load_n for part in parts) * spring_um_per_n(run.rig)
    softening_um_k = (1 - method.by_probe) * squeeze_um * run.inputs.spring_softening_pct_k / 100
    corrections_um = (
        _warming_k(run, "specimen_c") * run.inputs.growth_um_k,
        _warming_k(run, "spring_c") * softening_um_k,
    )
    return inputs.setting("correction_error_pct", math.hypot(*corrections_um) / 100)


def _warming_k(run: Run, column: str) -> float:
    """While the motor ran: the depth passes over what happens at a stop."""
    measured = np.split(run.cycles.get(column, np.empty(0)), stretch_starts(run)[1:])
    known = [part[np.isfinite(part)] for part in measured]
    return sum(float(part[-1] - part[0]) for part in known if len(part))


def _slow_error_um(
    inputs: Inputs,
    parts: list[Stretch],
    drift: ZeroDrift | None,
    um_per_n: float,
    method: DepthMethod,
) -> Real:
    """All that moves the reading while the motor runs, and is neither wear nor corrected."""
    by_spring = 1 - method.by_probe
    unsensed = by_spring * (1 - method.softening_corrected)
    squeeze_um = sum(part.load_n * warming.warmth_gained(part) for part in parts) * um_per_n
    crept_n, left_n = warming.creeping_n(parts)
    if drift and drift.corrected:  # creep is slow to fade, so the end zero has taken it for drift
        crept_n -= left_n * sum(part.duration_s for part in parts) / drift.over_s
    growth_um = warming.GROWTH_UM_PER_K * warming.heating_w(parts)
    scales = {
        "spring_warming_k": unsensed * warming.SPRING_SOFTENING_PER_K * squeeze_um,
        "warming_k_per_w": (method.growth_corrected - 1) * growth_um,
        "creep_pct": -by_spring * crept_n * um_per_n / 100,
    }
    one_sided_um = sum(inputs.one_sided(key, scale) for key, scale in scales.items())
    ages_s = np.array([(part.start_s, part.start_s + part.duration_s) for part in parts]).ravel()
    weights = np.tile([um_per_n, -um_per_n], len(parts))
    return (
        inputs.uncorrected("warming_bias", inputs.basis_of(*scales), one_sided_um)
        + inputs.setting("gain_drift_ppm", by_spring * squeeze_um / 1e6)
        + by_spring * drift_error_n(inputs, drift, ages_s, weights)
        + inputs.setting("probe_drift_um", method.by_probe)
    )


def _unsmoothed_error_um(inputs: Inputs, run: Run, depth_um: float, um_per_n: float) -> Real:
    """Release 1.0.0 took the depth from single cycles, and any jump in it for a hand."""
    loads_n, counts = run.cycles["load_n"], run.cycles["count"]
    firsts = np.array(stretch_starts(run))
    changes_n = np.diff(loads_n) / np.sqrt(1 / counts[1:] + 1 / counts[:-1])
    changes_n = np.delete(changes_n, firsts[1:] - 1)
    scatter_um = robust_sd(changes_n[np.isfinite(changes_n)]) * um_per_n
    hands = sum(1 + (event.whole("left_out") or 0) for event in run.events_of("load-adjusted"))
    noise_um = inputs.standard("load_noise", "measured", scatter_um * math.sqrt(2 * len(firsts)))
    if not hands:
        return noise_um
    # Scatter could gain it a jump at each, and fast wear could be lost altogether.
    gained_um = hands * (DEFAULTS | run.rig)["wear_jump_nm"] / 1e3
    fallen_n = np.nansum(loads_n[firsts] - loads_n[np.append(firsts[1:], 0) - 1])
    lost_um = float(fallen_n) * um_per_n - depth_um
    return noise_um + inputs.within("load_jumps", "measured", max(gained_um, lost_um))
