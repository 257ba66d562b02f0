"""A test as people describe it: steps, stop conditions, specimens and environment."""

from typing import Annotated, Any, Self

from pydantic import (
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError

from tribo.control.recipe import MOST_STEPS
from tribo_host._config.model import BadKey, Section, Text, Whole
from tribo_host._config.specimen_limits import PROPERTIES, unit_mend

Amount = Annotated[float, Field(ge=0.001, le=1e9)]
Label = Annotated[Text, Field(max_length=120)]
Coefficient = Annotated[float, Field(ge=0.001, le=10)]


class Step(Section):
    load_n: Amount
    rpm: Amount | None = None
    speed_m_min: Amount | None = None
    cycles: Annotated[Whole, Field(ge=1, le=1_000_000_000)] | None = None
    duration_s: Amount | None = None
    distance_m: Amount | None = None
    weigh: bool = False

    @model_validator(mode="after")
    def _one_speed_and_one_end(self) -> Self:
        for choices in (("rpm", "speed_m_min"), ("cycles", "duration_s", "distance_m")):
            given = [key for key in choices if getattr(self, key) is not None]
            if not given:
                raise ValueError(f"add one of {', '.join(choices)}")
            if len(given) > 1:
                raise BadKey((given[1],), f"{given[0]} is given too; keep one of them")
        return self


class Stop(Section):
    mu: Coefficient | None = None
    mu_sustained: Coefficient | None = None
    mu_sustained_cycles: Annotated[Whole, Field(ge=1, le=100_000)] | None = None
    wear_um: Annotated[float, Field(ge=0.1, le=100_000)] | None = None
    load_band_pct: Annotated[float, Field(ge=0.1, le=100)] | None = None
    specimen_c: Annotated[float, Field(ge=1, le=2000)] | None = None

    @model_validator(mode="after")
    def _sustained_has_both(self) -> Self:
        if (self.mu_sustained is None) != (self.mu_sustained_cycles is None):
            raise ValueError("mu_sustained and mu_sustained_cycles go together; give both")
        return self


class Specimen(Section):
    name: Label | None = None
    material: Label | None = None
    finish: Label | None = None
    density_g_cm3: Annotated[float, Field(ge=0.01, le=25)] | None = None
    hardness_hv: Annotated[float, Field(ge=0.1, le=12_000)] | None = None
    area_mm2: Amount | None = None

    @field_validator(*PROPERTIES, mode="wrap")
    @classmethod
    def _with_the_likely_unit(
        cls, value: Any, check: ValidatorFunctionWrapHandler, about: ValidationInfo
    ) -> Any:
        try:
            return check(value)
        except ValidationError as error:
            if not isinstance(value, int | float):
                raise
            fault, mend = error.errors()[0], unit_mend(about.field_name or "", value)
            raise PydanticCustomError(
                fault["type"], fault["msg"], fault.get("ctx", {}) | {"mend": mend}
            ) from None


class Environment(Section):
    lubricant: Label | None = None
    cleaning: Label | None = None
    atmosphere: Label | None = None
    temperature_c: Annotated[float, Field(ge=-273, le=2000)] | None = None
    humidity_pct: Annotated[float, Field(ge=0, le=100)] | None = None


class RecipeKeys(Section):
    name: Annotated[Text, Field(min_length=1, max_length=60)]
    operator: Label | None = None
    notes: Annotated[Text, Field(max_length=1000)] | None = None
    repeat: Annotated[Whole, Field(ge=1, le=1000)] = 1
    steps: Annotated[list[Step], Field(alias="step", min_length=1, max_length=MOST_STEPS)]
    stop: Stop = Stop()
    moving: Specimen = Specimen()
    fixed: Specimen = Specimen()
    environment: Environment = Environment()
