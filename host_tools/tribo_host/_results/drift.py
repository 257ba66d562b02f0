"""The drift that the end zero shows, and the run as it is once that has been taken out."""

from dataclasses import dataclass, replace

import numpy as np

from tribo_host._results.depth_method import probed_s
from tribo_host._results.model import Run
from tribo_host._results.timeline import age_s, row_ages_s

_COEFFICIENTS = ("mu", "mu_min", "mu_max", "mu_energy", "mu_peak", "mu_peak_min", "mu_peak_max")
_LOADS = ("load_n", "load_min_n", "load_max_n")


@dataclass(frozen=True)
class ZeroDrift:
    """How much higher the gauges read at the end zero than at the starting one."""

    friction_n: float
    load_n: float
    over_s: float
    timed: bool  # if not, as after a power cut, `over_s` lacks standstills
    # Only if a free spring was confirmed at both: a newton left on it would look like drift.
    corrected: bool

    @property
    def correction_n_s(self) -> float:
        """What is taken off the load for each second since the starting zero."""
        return self.load_n / self.over_s if self.corrected else 0.0


def zero_drift(run: Run) -> ZeroDrift | None:
    """None without an end zero."""
    ends = [event for event in run.events_of("zero") if event.data.get("when") == "after"]
    if not ends:
        return None
    end = max(reversed(ends), key=lambda event: event.whole("confirmed") == 1)
    friction_n, load_n = (
        _above_start_n(run, gauge, end.whole(f"{gauge}_code")) for gauge in ("friction", "load")
    )
    if friction_n is None or load_n is None:
        return None
    over_s = age_s(run, end)
    confirmed = start_confirmed(run) and end.whole("confirmed") == 1
    timed = end.whole("zero_age_ms") is not None
    return ZeroDrift(friction_n, load_n, over_s, timed, confirmed and over_s > 0)


def start_confirmed(run: Run) -> bool:
    return bool(run.header.get("zeros", {}).get("confirmed") == 1)


def start_shift_n(run: Run) -> float:
    """How far the load's starting zero lay from the calibration's."""
    return -(_above_start_n(run, "load", run.calibration("load").get("zero_code")) or 0.0)


def spring_um_per_n(settings: dict[str, int]) -> float:
    """0 if the spring is not known."""
    rate_mn_per_mm = settings.get("spring_mn_per_mm", 0)
    return 1e6 / rate_mn_per_mm if rate_mn_per_mm > 0 else 0.0


def depth_correction_um_s(run: Run, drift: ZeroDrift | None) -> float:
    """For each second by the spring: a zero that rises hides as much of the load's fall."""
    return drift.correction_n_s * spring_um_per_n(run.rig) if drift else 0.0


def without_drift(run: Run, drift: ZeroDrift | None) -> Run:
    """With its rows' loads, coefficients and depths corrected. Totals stay as they were logged."""
    if not (drift and drift.corrected):
        return run
    logged = run.cycles
    excess_n = drift.correction_n_s * row_ages_s(run)
    rows = {name: logged[name] - excess_n for name in _LOADS}
    pressing = (logged["load_n"] > 0) & (rows["load_n"] > 0)
    factor = np.divide(logged["load_n"], rows["load_n"], np.ones(len(pressing)), where=pressing)
    rows |= {name: logged[name] * factor for name in _COEFFICIENTS}
    by_spring_s = logged["time_s"] - probed_s(logged)
    rows["wear_um"] = logged["wear_um"] + depth_correction_um_s(run, drift) * by_spring_s
    return replace(run, cycles=logged | rows)


def _above_start_n(run: Run, gauge: str, code: int | None) -> float | None:
    start_code = run.header.get("zeros", {}).get(f"{gauge}_code")
    nn_per_code = run.calibration(gauge).get("nn_per_code")
    if code is None or start_code is None or nn_per_code is None:
        return None
    return float((code - start_code) * nn_per_code / 1e9)
