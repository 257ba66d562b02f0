"""The [inputs] section of a rig's settings, and the integers that the board and its logs hold."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from tribo.sensors.slow_input import NAMES
from tribo_host._config.model import BadKey, Section, Whole

BOARD_UNITS = 1000  # of each input, in one of its column's


class Quantity(NamedTuple):
    column: str  # in cycles.csv, and its section under [inputs]
    on_board: str
    title: str
    unit: str


QUANTITIES = (
    Quantity("specimen_c", NAMES[0], "Specimen temperature", "°C"),
    Quantity("spring_c", NAMES[1], "Spring temperature", "°C"),
    Quantity("displacement_um", NAMES[2], "Displacement", "µm"),
    Quantity("contact_mv", NAMES[3], "Contact potential", "mV"),
)
# A key: (the board's, how many of those it holds).
_OF_A_SCALE = {
    "ain": ("ain", 1),
    "per_v": ("per_v", BOARD_UNITS),
    "zero_v": ("zero_uv", 1e6),
    "min_v": ("least_uv", 1e6),
    "max_v": ("most_uv", 1e6),
}
_SHARED = {
    "address": ("address", 1),
    "growth_um_k": ("growth_nm_k", 1000),
    "spring_softening_pct_k": ("softening_ppm_k", 10_000),
}
_NEEDS = {"growth_um_k": "specimen_c", "spring_softening_pct_k": "spring_c"}
_Volts = Annotated[float, Field(ge=-0.3, le=4)]


class Scale(Section):
    ain: Annotated[Whole, Field(ge=0, le=3)]
    per_v: Annotated[float, Field(ge=-1e5, le=1e5)]
    zero_v: Annotated[float, Field(ge=-100, le=100)] = 0
    min_v: _Volts = -0.01
    max_v: _Volts = 3.1  # under the rail of a sensor on 3.3 V

    @model_validator(mode="after")
    def _measures_something(self) -> Self:
        if abs(self.per_v) < 1:
            raise BadKey(("per_v",), "must be 1 or more in size: the column's units for each volt")
        if self.min_v >= self.max_v:
            raise BadKey(("max_v",), f"must be more than min_v ({self.min_v:g})")
        return self


class Inputs(Section):
    address: Whole = 0x48
    growth_um_k: Annotated[float, Field(ge=0, le=100)] = 0
    spring_softening_pct_k: Annotated[float, Field(ge=0, le=0.1)] = 0
    specimen_c: Scale | None = None
    spring_c: Scale | None = None
    displacement_um: Scale | None = None
    contact_mv: Scale | None = None

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if not 0x48 <= self.address <= 0x4B:
            raise BadKey(("address",), "must be from 0x48 to 0x4B, as the ADDR pin is wired")
        taken: dict[int, str] = {}
        for quantity, scale in self.fitted().items():
            if (other := taken.setdefault(scale.ain, quantity.column)) != quantity.column:
                raise BadKey((quantity.column, "ain"), f"{other} has AIN{scale.ain} too; move one")
        for key, needed in _NEEDS.items():
            if getattr(self, key) and not getattr(self, needed):
                raise BadKey((key,), f"does nothing without [inputs.{needed}]; add that")
        return self

    def fitted(self) -> dict[Quantity, Scale]:
        return {each: scale for each in QUANTITIES if (scale := getattr(self, each.column))}

    def to_board(self) -> dict[str, Any]:
        """Empty without a sensor."""
        scales = {each.on_board: _held(scale, _OF_A_SCALE) for each, scale in self.fitted().items()}
        return scales and scales | _held(self, _SHARED)

    @classmethod
    def from_board(cls, held: Mapping[str, Any]) -> Self:
        """Keys of a later release are passed over."""
        scales: dict[str, Any] = {
            each.column: Scale.model_construct(**_given(held[each.on_board], _OF_A_SCALE))
            for each in QUANTITIES
            if isinstance(held.get(each.on_board), dict)
        }
        return cls.model_construct(**_given(held, _SHARED) | scales)


def _held(section: Section, keys: Mapping[str, tuple[str, float]]) -> dict[str, Any]:
    return {name: round(getattr(section, key) * scale) for key, (name, scale) in keys.items()}


def _given(held: Mapping[str, Any], keys: Mapping[str, tuple[str, float]]) -> dict[str, Any]:
    return {
        key: held[name] if scale == 1 else held[name] / scale
        for key, (name, scale) in keys.items()
        if type(held.get(name)) is int
    }
