"""An uncertainty budget in words: what each input is, and how to shrink it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from tribo_host._results.uncertainty.budget import Basis, Contribution

_RECALIBRATE = "calibrate with known weights, and give span_error_pct"
_CONFIRM = "confirm a free spring at the zeros before and after the test"
_GAUGES = {
    f"{gauge}_{part}": (f"{gauge.capitalize()} {label}", advice)
    for gauge in ("friction", "load")
    for part, label, advice in (
        ("span", "gauge's scale", _RECALIBRATE),
        ("fit", "calibration's residual", "calibrate with more and heavier weights"),
        ("beyond_weights", "beyond the heaviest weight", "calibrate up to the test's force"),
    )
}
_INPUTS = _GAUGES | {
    "scatter": ("Scatter between cycles", "run for longer in the steady state"),
    "gain_drift_ppm": ("Drift of the gain", "warm the rig up first, and give gain_drift_ppm"),
    "force_lag": ("Delay of the force", "run slower, or use a Pico, which samples faster"),
    "converter_filter": ("HX711's filter", "run slower, or fit an ADS131M02"),
    "probe_error_pct": ("Probe's scale", "check it with a gauge block, and give probe_error_pct"),
    "probe_drift_um": ("Probe's drift", "log it at rest for an hour, and give probe_drift_um"),
    "correction_error_pct": (
        "Correction for warming",
        "measure both coefficients, and give correction_error_pct",
    ),
    "creep_pct": ("Load gauge's creep", "give creep_pct, from its data sheet"),
    "zero_drift_n": ("Drift that no zero shows", "warm the rig up first, and give zero_drift_n"),
    "zero_error_n": ("Repeatability of a zero", "use a higher load, or give zero_error_n"),
    "start_zero": ("Unconfirmed starting zero", _CONFIRM),
    "end_zero": ("Uncorrected drift", _CONFIRM),
    "drift_course": ("Course of the corrected drift", "warm the rig up first"),
    "spring_rate_error_pct": ("Spring's rate", "measure it, and give spring_rate_error_pct"),
    "spring_warming_k": ("Spring's warming", "shield the spring, and give spring_warming_k"),
    "warming_k_per_w": ("Specimens' growth with heat", "run slower, or give warming_k_per_w"),
    "warming_bias": ("Expected bias from warming", "measure the warming of spring and specimens"),
    "load_noise": (
        "Scatter of the load or probe",
        "stop and re-tighten less often; clear the debris",
    ),
    "load_scatter_n": ("Scatter of the load", "stop less often, or give load_scatter_n"),
    "load_jumps": ("Jumps in the load", "weigh the specimens; update the firmware"),
    "stroke_error_mm": ("Stroke", "measure it more closely"),
    "unmeasured": ("Sliding at starts and stops", "run for longer between weighings"),
    "cuts": ("Sliding lost in a cut", "keep the board on an uninterruptible supply"),
    "balance_step": ("Balance's step", "run for longer, or weigh finer and give --balance-mg"),
    "gauge_step": ("Length gauge's step", "run for longer, or measure finer and give --gauge-um"),
    "balance_error_mg": ("Repeatability of a weighing", "run for longer; clean alike each time"),
    "gauge_error_um": ("Repeatability of a length", "run for longer; let the specimen cool"),
    "density_error_pct": ("Density", "measure the specimen's own"),
    "area_error_pct": ("Worn area", "measure the scar"),
    "hardness_error_pct": ("Hardness", "measure the specimen's own"),
}


@dataclass(frozen=True)
class Source:
    label: str
    basis: Basis
    shares_pct: dict[str, float]  # of each result's variance
    advice: str


def input_label(name: str) -> str:
    return _INPUTS[name][0]


def advice(name: str) -> str:
    return _INPUTS[name][1]


def greatest_sources(budgets: Mapping[str, list[Contribution]], least_pct: float) -> list[Source]:
    """The inputs that make up so much of some result, in the order of the results."""
    shares: dict[tuple[str, Basis], dict[str, float]] = defaultdict(dict)
    for result, parts in budgets.items():
        for part in parts:
            shares[part.input, part.basis][result] = part.share_pct
    chosen = dict.fromkeys(
        (part.input, part.basis)
        for parts in budgets.values()
        for part in parts
        if part.share_pct >= min(least_pct, parts[0].share_pct)
    )
    return [Source(input_label(key[0]), key[1], shares[key], advice(key[0])) for key in chosen]


def source_rows(budgets: Mapping[str, list[Contribution]], least_pct: float) -> list[list[str]]:
    """A heading row, and a column of shares for each result. Empty if nothing contributes."""
    rows = [
        [
            source.label,
            source.basis,
            *(_share(source.shares_pct.get(result, 0)) for result in budgets),
            source.advice,
        ]
        for source in greatest_sources(budgets, least_pct)
    ]
    return [["Input", "Basis", *budgets, "To shrink it"], *rows] if rows else []


def _share(percent: float) -> str:
    return f"{percent:.0f} %" if percent >= 1 else ""
