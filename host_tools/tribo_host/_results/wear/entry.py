"""The readings of a run's specimens: from the recipe, the panel and `tribo wear`, in that order."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, StringConstraints, ValidationError

from tribo_host._errors import InputError
from tribo_host._results import Run
from tribo_host._results.documents import write_document
from tribo_host._results.folder import WEAR_NAME
from tribo_host._results.summary import FORMAT

SPECIMENS = ("moving", "fixed")
PROPERTIES = ("density_g_cm3", "hardness_hv", "area_mm2")

_Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_When = Annotated[str, StringConstraints(pattern=r"^(before|after|[0-9]+)$")]  # or a cycle


class Specimen(BaseModel):
    density_g_cm3: _Positive | None = None
    hardness_hv: _Positive | None = None
    area_mm2: _Positive | None = None
    mass_g: dict[_When, _Positive] = {}
    length_mm: dict[_When, _Positive] = {}


class Entry(BaseModel):
    balance_mg: _Positive | None = None
    gauge_um: _Positive | None = None
    moving: Specimen = Specimen()
    fixed: Specimen = Specimen()


def full_entry(run: Run) -> Entry:
    return Entry.model_validate(overlaid(_from_board(run), _stored(run)))


def replaces_panel_masses(run: Run, name: str) -> bool:
    given = _stored(run).get(name, {}).get("mass_g", {})
    entered = _from_board(run)[name]["mass_g"]
    return any(not math.isclose(given.get(when, mass), mass) for when, mass in entered.items())


def updated_entry(run: Run, change: dict[str, Any], afresh: bool = False) -> dict[str, Any]:
    """wear.json with `change` laid over it. What that displaces is kept under `earlier`."""
    old, earlier = _stored(run), list(run.wear_entry.get("earlier", []))
    new = overlaid({} if afresh else old, change)
    if set(_leaves(old)) - set(_leaves(new)):
        earlier.append(old)
    return {"format": FORMAT, **new, "earlier": earlier}


def store_entry(folder: Path, entry: dict[str, Any]) -> None:
    write_document(folder / WEAR_NAME, entry)


def _stored(run: Run) -> dict[str, Any]:
    try:
        return Entry.model_validate(run.wear_entry).model_dump(exclude_defaults=True)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(f"{WEAR_NAME}: {place}: {first['msg']}; correct it there") from None


def _from_board(run: Run) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for name in SPECIMENS:
        masses = {}
        for event in run.events_of("masses"):
            when, mass_ug = event.data.get("when"), event.data.get(f"{name}_ug")
            if isinstance(mass_ug, int) and mass_ug > 0:
                masses[when if when in ("before", "after") else str(event.cycle)] = mass_ug / 1e6
        entry[name] = {key: _positive(run.details.get(f"{name}_{key}")) for key in PROPERTIES}
        entry[name]["mass_g"] = masses
    return entry


def _positive(text: str | None) -> float | None:
    try:
        value = float(text or "")
    except ValueError:
        return None
    return value if 0 < value < math.inf else None


def overlaid(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    merged = dict(under)
    for key, value in over.items():
        merged[key] = overlaid(under.get(key, {}), value) if isinstance(value, dict) else value
    return merged


def _leaves(tree: dict[str, Any], path: str = "") -> Iterator[tuple[str, float]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{path}{key}.")
        else:
            yield path + key, value
