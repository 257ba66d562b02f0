"""An uncertainty budget in words: what each input is, and how to shrink it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from tribo_host._languages import msg, tr
from tribo_host._results.terms import term
from tribo_host._results.uncertainty.budget import Basis, Contribution

_RECALIBRATE = msg("calibrate with known weights, and give span_error_pct")
_CONFIRM = msg("confirm a free spring at the zeros before and after the test")
_MORE_WEIGHTS = msg("calibrate with more and heavier weights")
_UP_TO_THE_FORCE = msg("calibrate up to the test's force")
_INPUTS = {
    "friction_span": (msg("Friction gauge's scale"), _RECALIBRATE),
    "friction_fit": (msg("Friction calibration's residual"), _MORE_WEIGHTS),
    "friction_beyond_weights": (msg("Friction beyond the heaviest weight"), _UP_TO_THE_FORCE),
    "load_span": (msg("Load gauge's scale"), _RECALIBRATE),
    "load_fit": (msg("Load calibration's residual"), _MORE_WEIGHTS),
    "load_beyond_weights": (msg("Load beyond the heaviest weight"), _UP_TO_THE_FORCE),
    "scatter": (msg("Scatter between cycles"), msg("run for longer in the steady state")),
    "gain_drift_ppm": (
        msg("Drift of the gain"),
        msg("warm the rig up first, and give gain_drift_ppm"),
    ),
    "force_lag": (
        msg("Delay of the force"),
        msg("run slower, or use a Pico, which samples faster"),
    ),
    "converter_filter": (msg("HX711's filter"), msg("run slower, or fit an ADS131M02")),
    "probe_error_pct": (
        msg("Probe's scale"),
        msg("check it with a gauge block, and give probe_error_pct"),
    ),
    "probe_drift_um": (
        msg("Probe's drift"),
        msg("log it at rest for an hour, and give probe_drift_um"),
    ),
    "correction_error_pct": (
        msg("Correction for warming"),
        msg("measure both coefficients, and give correction_error_pct"),
    ),
    "creep_pct": (msg("Load gauge's creep"), msg("give creep_pct, from its data sheet")),
    "zero_drift_n": (
        msg("Drift that no zero shows"),
        msg("warm the rig up first, and give zero_drift_n"),
    ),
    "zero_error_n": (
        msg("Repeatability of a zero"),
        msg("use a higher load, or give zero_error_n"),
    ),
    "start_zero": (msg("Unconfirmed starting zero"), _CONFIRM),
    "end_zero": (msg("Uncorrected drift"), _CONFIRM),
    "drift_course": (msg("Course of the corrected drift"), msg("warm the rig up first")),
    "spring_rate_error_pct": (
        msg("Spring's rate"),
        msg("measure it, and give spring_rate_error_pct"),
    ),
    "spring_warming_k": (
        msg("Spring's warming"),
        msg("shield the spring, and give spring_warming_k"),
    ),
    "warming_k_per_w": (
        msg("Specimens' growth with heat"),
        msg("run slower, or give warming_k_per_w"),
    ),
    "warming_bias": (
        msg("Expected bias from warming"),
        msg("measure the warming of spring and specimens"),
    ),
    "load_noise": (
        msg("Scatter of the load or probe"),
        msg("stop and re-tighten less often; clear the debris"),
    ),
    "load_scatter_n": (msg("Scatter of the load"), msg("stop less often, or give load_scatter_n")),
    "load_jumps": (msg("Jumps in the load"), msg("weigh the specimens; update the firmware")),
    "stroke_error_mm": (msg("Stroke"), msg("measure it more closely")),
    "unmeasured": (msg("Sliding at starts and stops"), msg("run for longer between weighings")),
    "cuts": (msg("Sliding lost in a cut"), msg("keep the board on an uninterruptible supply")),
    "balance_step": (
        msg("Balance's step"),
        msg("run for longer, or weigh finer and give --balance-mg"),
    ),
    "gauge_step": (
        msg("Length gauge's step"),
        msg("run for longer, or measure finer and give --gauge-um"),
    ),
    "balance_error_mg": (
        msg("Repeatability of a weighing"),
        msg("run for longer; clean alike each time"),
    ),
    "gauge_error_um": (
        msg("Repeatability of a length"),
        msg("run for longer; let the specimen cool"),
    ),
    "density_error_pct": (msg("Density"), msg("measure the specimen's own")),
    "area_error_pct": (msg("Worn area"), msg("measure the scar")),
    "hardness_error_pct": (msg("Hardness"), msg("measure the specimen's own")),
}


@dataclass(frozen=True)
class Source:
    label: str
    basis: Basis
    shares_pct: dict[str, float]  # of each result's variance
    advice: str


def input_label(name: str) -> str:
    return tr(_INPUTS[name][0])


def advice(name: str) -> str:
    return tr(_INPUTS[name][1])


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
            term(source.basis),
            *(_share(source.shares_pct.get(result, 0)) for result in budgets),
            source.advice,
        ]
        for source in greatest_sources(budgets, least_pct)
    ]
    return [[tr("Input"), tr("Basis"), *budgets, tr("To shrink it")], *rows] if rows else []


def _share(percent: float) -> str:
    return f"{percent:.0f} %" if percent >= 1 else ""
