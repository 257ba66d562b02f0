"""What a specimen and the instruments that measure it can be, and the units that get mixed up."""

from typing import NamedTuple

from tribo_host._digits import significant

MPA_PER_HV = 9.80665
PROPERTIES = ("density_g_cm3", "hardness_hv", "area_mm2")


class _Quantity(NamedTuple):
    unit: str
    possible: tuple[float, float]
    because: str
    usual: tuple[float, float]
    other_units: dict[str, float]  # how many of `unit` make one


_QUANTITIES = {
    "density_g_cm3": _Quantity(
        "g/cm³",
        (0.01, 23),
        "solids run from foam at 0.01 to osmium at 22.6 g/cm³",
        (0.8, 23),
        {"kg/m³": 1e-3, "g/mm³": 1e3, "lb/in³": 27.68},
    ),
    "hardness_hv": _Quantity(
        "HV",
        (0.1, 12_000),
        "solids run from wax at 0.1 to diamond at 12000 HV",
        (3, 3500),
        {"MPa": 1 / MPA_PER_HV, "GPa": 1e3 / MPA_PER_HV, "Pa": 1e-6 / MPA_PER_HV},
    ),
    "area_mm2": _Quantity(
        "mm²",
        (1e-3, 1e6),
        "a worn face has from 0.001 mm² to 1 m²",
        (0.01, 1e5),
        {"m²": 1e6, "µm²": 1e-6},
    ),
    "mass_g": _Quantity(
        "g",
        (1e-3, 1e5),
        "a specimen weighs from 1 mg to 100 kg (give readings, not losses)",
        (0.05, 1000),
        {"mg": 1e-3, "kg": 1e3, "µg": 1e-6},
    ),
    "length_mm": _Quantity(
        "mm", (1e-6, 2000), "a specimen measures from 1 nm to 2 m", (1e-6, 500), {"µm": 1e-3}
    ),
    "balance_mg": _Quantity(
        "mg",
        (1e-4, 1e4),
        "a balance's step is from 0.1 µg to 10 g",
        (1e-3, 10),
        {"g": 1e3, "µg": 1e-3},
    ),
    "gauge_um": _Quantity(
        "µm",
        (1e-4, 1e4),
        "a gauge's step is from 0.1 nm to 10 mm",
        (0.01, 100),
        {"mm": 1e3, "m": 1e6, "nm": 1e-3},
    ),
}


def with_unit(key: str, value: float) -> str:
    return f"{value:.10g} {_QUANTITIES[key].unit}"


def unit_mend(key: str, value: float) -> str:
    """A clause that names the unit in which the value would be usual; empty if there is none."""
    least, greatest = _QUANTITIES[key].usual
    for unit, scale in _QUANTITIES[key].other_units.items():
        if least / scale <= value <= greatest / scale:  # an integer may be too large for a float
            only_moves_the_point = scale == significant(scale, 1)
            meant = value * scale if only_moves_the_point else significant(value * scale, 3)
            return f"; if that is {unit}, give {meant:.10g}"
    return ""


def why_impossible(key: str, value: float) -> str:
    """Empty if it can be."""
    least, greatest = _QUANTITIES[key].possible
    if least <= value <= greatest:
        return ""
    cause = _QUANTITIES[key].because
    return f"{with_unit(key, value)} cannot be, as {cause}{unit_mend(key, value)}"


def why_unlikely(key: str, value: float) -> str:
    """Empty if it is usual."""
    least, greatest = _QUANTITIES[key].usual
    if least <= value <= greatest:
        return ""
    way = "low" if value < least else "high"
    return f"{with_unit(key, value)} is unusually {way}{unit_mend(key, value)}"
