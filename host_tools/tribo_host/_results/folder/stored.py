"""Checks run.json, which a person may have edited, before anything relies on it."""

import json
import math
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ValidationError, model_validator

from tribo_host._errors import InputError
from tribo_host._results.documents import read_document
from tribo_host._results.model import Source, Totals


class _Recipe(BaseModel):
    steps: list[dict[str, int]] = []
    repeat: int = 1
    stop: dict[str, int] = {}
    details: dict[str, str] = {}


class _Odometer(BaseModel):
    damage: tuple[int, int] = (0, 0)


class _BoardSummary(_Odometer):
    bearing_hours: tuple[int, int] = (0, 0)
    wear_nm: int = 0
    wear_noise_nm: int = 0
    wear_cycles_left: int = 0
    mu_ppm: int = 0
    load_mn: int = 0
    speed_mrpm: int = 0


class _Calibration(BaseModel):
    date: int = 0
    nn_per_code: int = 0
    zero_code: int = 0
    points: int = 0
    residual_mn: int = 0
    heaviest_mn: int = 0


class _Header(BaseModel):
    date: float | None = None
    intervals: int = 0
    doubts: list[str] = []
    sample_rate_sps: float | None = None
    rig: dict[str, int] = {}
    recipe: _Recipe = _Recipe()
    calibration: dict[str, _Calibration] = {}
    zeros: dict[str, int] = {}
    uncertainty: dict[str, int] = {}
    inputs: dict[str, int | dict[str, int]] = {}
    odometer: _Odometer = _Odometer()


class _Log(BaseModel):
    bytes: int
    sha256: str


class Stored(BaseModel):
    """The part of run.json that is not worked out again from the tables."""

    name: str
    source: Source
    stop_reason: str
    stop_detail: str = ""
    cycles: int | None
    duration_s: float
    distance_m: float | None
    total_energy_j: float | None
    duty_n_m: float | None = None
    samples_lost: int
    cycles_spoiled: int = 0
    unmeasured_m: float = 0
    header: dict[str, Any] = {}
    board_summary: dict[str, Any] = {}
    warnings: list[str] = []
    sha256: dict[str, str] = {}
    log: _Log | None = None
    column_sums: dict[str, dict[str, float]] = {}

    @model_validator(mode="after")
    def _only_a_trace_lacks_cycles(self) -> Self:
        if self.source != "trace" and self.cycles is None:
            raise ValueError("cycles must be a whole number")
        return self

    def totals(self) -> Totals:
        return Totals(
            self.header.get("intervals", 0) if self.cycles is None else self.cycles,
            self.duration_s,
            math.nan if self.distance_m is None else self.distance_m,
            math.nan if self.total_energy_j is None else self.total_energy_j,
            self.duty_n_m,
            self.samples_lost,
            self.cycles_spoiled,
            self.unmeasured_m,
        )


CHECK_KEYS = ("sha256", "log", "column_sums")  # of the folder's files, and no part of a summary
MEASURED_KEYS = tuple(key for key in Stored.model_fields if key not in (*CHECK_KEYS, "warnings"))


class _Nested(BaseModel):
    """What the host computes with, of the parts that are kept as the board wrote them."""

    header: _Header = _Header()
    board_summary: _BoardSummary = _BoardSummary()


def read_stored(path: Path) -> Stored:
    return checked(path, read_document(path))


def checked(path: Path, document: dict[str, Any], *more: type[BaseModel]) -> Stored:
    text = json.dumps(document)
    try:
        models: tuple[type[BaseModel], ...] = (_Nested, *more)
        for model in models:
            model.model_validate_json(text, strict=True)
        return Stored.model_validate_json(text, strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        problem = ": ".join(filter(None, [".".join(map(str, first["loc"])), first["msg"]]))
        raise InputError(f"{path}: {problem}; correct it there") from None
