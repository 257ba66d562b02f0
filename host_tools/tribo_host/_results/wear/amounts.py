"""The results between two readings, each with the errors of everything that enters it."""

import math

import numpy as np

from tribo_host._config.specimen_limits import MPA_PER_HV
from tribo_host._results.cuts import basis_of
from tribo_host._results.model import Run
from tribo_host._results.uncertainty.budget import Basis, Inputs, Real
from tribo_host._results.uncertainty.friction import FrictionModel
from tribo_host._results.wear.entry import Specimen
from tribo_host._results.wear.uncounted import Uncounted


def loss_error(inputs: Inputs, by_mass: bool, step: float, step_basis: Basis) -> Real:
    """In mg or um. Each reading is rounded within half a step, and a loss takes two."""
    instrument, key = ("balance", "balance_error_mg") if by_mass else ("gauge", "gauge_error_um")
    first, last = (
        inputs.within(f"{instrument}_step", step_basis, step / 2) + inputs.setting(key)
        for _ in range(2)
    )
    return first - last


def true_work(
    inputs: Inputs,
    run: Run,
    model: FrictionModel,
    cycles: tuple[int, int],
    logged: list[float],
    missed: Uncounted,
) -> list[Real | None]:
    """Distance, duty and energy between two cycles, with their errors; None for one not logged."""
    if not logged[0] > 0:
        return [None, None, None]
    rows = np.arange(*np.searchsorted(run.cycles["cycle"], cycles, side="right"))
    known = missed.unmeasured_m / logged[0]
    path = 1 + model.stroke_error(inputs) + inputs.within("unmeasured", "measured", known)
    factors = [path, path, path]
    if run.source != "trace":
        gain = model.gain_error(inputs, rows)
        factors[1] = path * (1 + gain + model.load_error(inputs, rows))
        friction = model.friction_error(inputs, rows) + model.lag_error(inputs, rows)
        factors[2] = path * (1 + gain + friction)
    in_cuts = inputs.within("cuts", basis_of(missed.cuts), bool(missed.cuts))
    # Both kinds of sliding only ever add, so together they count as their plain sum.
    return [
        work * (factor + in_cuts * math.sqrt((known + lost / work) ** 2 - known**2))
        if work > 0
        else None
        for work, factor, lost in zip(logged, factors, missed.most_lost, strict=True)
    ]


def results_of(
    inputs: Inputs, specimen: Specimen, by_mass: bool, loss: Real, work: list[Real | None]
) -> tuple[Real | None, ...]:
    """In the order of RESULTS; None for each that lacks a property. g/cm3 is mg/mm3."""
    distance_m, duty_n_m, energy_j = work
    density, area, hardness = (
        value and value * (1 + inputs.setting(f"{name}_error_pct", 0.01))
        for name, value in (
            ("density", specimen.density_g_cm3),
            ("area", specimen.area_mm2),
            ("hardness", specimen.hardness_hv),
        )
    )
    volume = _over(loss, density) if by_mass else _times(loss * 1e-3, area)
    depth = _times(_over(volume, area), 1e3) if by_mass else loss
    rate = _over(volume, duty_n_m)
    return (
        loss if by_mass else _times(volume, density),
        volume,
        depth,
        rate,
        _times(_times(rate, hardness), MPA_PER_HV * 1e-3),  # mm/m to a pure number
        _over(_times(depth, 1e-6), distance_m),
        _over(volume, energy_j),
    )


def _times(value: Real | None, factor: Real | None) -> Real | None:
    return None if value is None or factor is None else value * factor


def _over(value: Real | None, divisor: Real | None) -> Real | None:
    return None if value is None or divisor is None else value / divisor
