"""What a column's title says that it holds. Its numbers have the last word: see `rivals`."""

import re
from dataclasses import dataclass, replace

from tribo_host._files import Column, units


@dataclass(frozen=True)
class Role:
    unit: str
    example_unit: str
    names: str  # whole titles, the surest first
    keyword: str  # part of a title, which counts only beside a fitting unit
    never: str  # part of a title that rules it out, unless it has a keyword too
    unit_is_enough: bool


_A_LOAD = (
    "load|normal|charge|carga|нагруз|нормал|навантаж|하중|载荷|荷重|法向|(^|_)f_?[nz](_|$)|^n$"
)
_WEAR = "depth|wear|penetr|tiefe|verschlei|износ|глубин|знос|глибин|깊이|마모|深度|磨损|摩耗"
ROLES = {
    "time": Role(
        "s",
        "ms",
        "time elapsed_time elapsed timestamp t zeit время час test_time x_value millis micros",
        "^(?!arrival_time|waveform_time)",
        "",
        True,
    ),
    "position": Role(
        "m",
        "mm",
        "position displacement pos x linear_position weg перемещение положение переміщення",
        "(^|_)(position|pos|x)(_|$)",
        f"{_WEAR}|radius",
        True,
    ),
    "friction": Role(
        "N",
        "N",
        "friction friction_force ff ft fx",
        "fric|frott|att?rito|reib|трени|терт|tangen|lateral|shear|마찰|摩擦|(^|_)f_?[xft](_|$)",
        _A_LOAD,
        True,
    ),
    "load": Role("N", "N", "load normal normal_load normal_force fn fz", _A_LOAD, "", False),
    "coefficient": Role(
        "",
        "%",
        "µ μ mu cof friction_coefficient coefficient_of_friction",
        "(^|_)(cof|mu|µ|μ)(_|$)|coef|koef|reibwert|reibzahl|коэф|коеф|계수|系数|係数",
        "",
        False,
    ),
    "distance": Role("m", "m", "distance sliding_distance", "distance|gleitweg|путь", "", False),
    "speed": Role("m/s", "mm/s", "sliding_velocity sliding_speed", "sliding", "", False),
}
_PLAIN_FRICTION = re.compile(r"friction ?[\[(][-1%][\])]", re.IGNORECASE)
_NO_MEASUREMENT = re.compile("(^|_)(set|setpoint|nominal|target|soll|max|min|peak|std|static)")

# Makers whose titles have no units: titles that tell the layout, and the units that go without
# saying there.
_MAKERS = (
    ("Rtec", {"recipe_step", "timestamp"}, {"timestamp": "s"}),
    (
        "COMPEND",
        {"this_step", "test_time"},
        {
            "test_time": "s",
            "load": "N",
            "friction_force": "N",
            "sliding_velocity": "m/s",
            "distance": "m",
        },
    ),
)
_UNIT_BY_NAME = {"millis": "ms", "micros": "us", "ms": "ms", "us": "us"}


def with_units(columns: tuple[Column, ...]) -> tuple[list[Column], str]:
    """Each with its unit set apart, and the maker whose layout supplied some."""
    named = [column.with_suffix_as_unit() for column in columns]
    names = {column.name for column in named}
    fitting = ((maker, implied) for maker, signs, implied in _MAKERS if signs <= names)
    maker, implied = next(fitting, ("", {}))
    implied = _UNIT_BY_NAME | implied
    return [replace(each, unit=each.unit or implied.get(each.name, "")) for each in named], maker


def has_unit_of(column: Column, role: str) -> bool:
    if role == "coefficient":  # whose brackets may hold anything, like COF (Fx)
        return column.unit in ("%", "pct") or not units.is_bench_unit(column.unit)
    return bool(column.unit) and units.factor(column.unit, ROLES[role].unit) is not None


def rank_for(column: Column, role: str) -> float | None:
    """The lower, the surer; None if it cannot be. T [°C] is not the time."""
    about = ROLES[role]
    names, fits = about.names.split(), has_unit_of(column, role)
    if role == "coefficient" and _PLAIN_FRICTION.fullmatch(column.title):
        return len(names)
    if column.name in names:
        place = names.index(column.name)
        if fits:
            return place
        return place + 0.5 if len(column.name) > 2 and role != "coefficient" else None
    keyed = re.search(about.keyword, column.name)
    ruled_out = about.never and re.search(about.never, column.name)
    if not fits or (ruled_out and not (keyed and role == "friction")):
        return None
    doubtful = bool(_NO_MEASUREMENT.search(column.name))
    if keyed:
        return len(names) + 2 * doubtful
    return len(names) + 1 + 2 * doubtful if about.unit_is_enough else None
