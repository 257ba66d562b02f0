"""What the workbook calls each of a run's keys."""

from tribo_host._config.input_keys import QUANTITIES
from tribo_host._results.wear import RESULTS

_TITLES = {
    "bearing_life_h": "Bearing life left, h",
    "bearing_reliability_pct": "Bearing reliability, %",
    "confidence": "Mean, at 95 %, ±",
    "count": "Cycles in the row",
    "counts": "Encoder count",
    "date": "Date, UTC",
    "distance_m": "Distance, m",
    "duration_s": "Duration, s",
    "duty_n_m": "Duty, N·m",
    "end_cycle": "Last cycle",
    "end_s": "Until, s",
    "energy_j": "Energy per cycle, J",
    "force_n": "Friction force, N",
    "format": "Run folder's format",
    "friction_n": "Friction force, N",
    "high": "95th percentile",
    "kind": "Event",
    "load_max_n": "Greatest load, N",
    "load_min_n": "Least load, N",
    "load_n": "Load, N",
    "loss": "Lost",
    "loss_unit": "Unit of loss",
    "low": "5th percentile",
    "mu": "Coefficient µ",
    "mu_energy": "µ by energy",
    "mu_max": "Greatest µ",
    "mu_min": "Least µ",
    "mu_peak": "Peak µ",
    "mu_peak_max": "Greatest peak µ",
    "mu_peak_min": "Least peak µ",
    "offset_n": "Friction gauge's offset, N",
    "position_mm": "Position, mm",
    "power_w": "Friction power, W",
    "ramp": "Cycles not at speed",
    "rpm": "Speed, rpm",
    "running_in_peak": "Highest µ before",
    "share_pct": "Share of the variance, %",
    "spoiled": "Cycles spoiled",
    "spread": "SD",
    "standard_uncertainty": "Standard uncertainty",
    "start_cycle": "First cycle",
    "start_s": "From, s",
    "stop_detail": "Detail of the end",
    "stop_reason": "Ended",
    "stroke_mm": "Stroke, mm",
    "time_of_day": "Time, UTC",
    "time_s": "Time, s",
    "total_energy_j": "Total energy, J",
    "unmeasured_m": "Slid unmeasured, m",
    "wear_cycles_left": "Cycles to the wear limit",
    "wear_um": "Wear depth (estimate), µm",
    "wear_method": "Wear depth by",
} | {key: f"{label}, {unit}" if unit else label for key, label, unit in RESULTS}
_TITLES |= {each.column: f"{each.title}, {each.unit}" for each in QUANTITIES}


def title_of(key: str) -> str:
    """A key without a unit is plain words already."""
    if key in _TITLES:
        return _TITLES[key]
    name, plus_minus, _ = key.replace("_uncertainty", " ±").partition(" ±")
    return _TITLES.get(name, name.replace("_", " ").capitalize()) + plus_minus
