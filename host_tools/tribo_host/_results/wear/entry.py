"""The readings of a run's specimens: from the recipe, the panel and `tribo wear`, in that order."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, Field, StringConstraints, ValidationError

from tribo_host._config.specimen_limits import PROPERTIES, why_impossible
from tribo_host._errors import InputError
from tribo_host._languages import tr
from tribo_host._results import Run
from tribo_host._results.documents import write_document
from tribo_host._results.folder import WEAR_NAME
from tribo_host._results.retold import retold
from tribo_host._results.summary import FORMAT
from tribo_host._results.terms import term
from tribo_host._results.wear.panel import SPECIMENS, panel_masses_g

_USUAL_STEPS = {"balance_mg": 0.1, "gauge_um": 1.0}

_Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_When = Annotated[str, StringConstraints(pattern=r"^(before|after|[0-9]+)$")]  # or a cycle
_Place = tuple[str, ...]  # the keys down to one value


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

    def step(self, key: str) -> float:
        """`balance_mg` or `gauge_um`, as given or else as usual."""
        return getattr(self, key) or _USUAL_STEPS[key]


def full_entry(run: Run) -> Entry:
    return screened_entry(run)[0]


def screened_entry(run: Run) -> tuple[Entry, list[str]]:
    """Only what can be true; and a sentence for each value left out that nothing has replaced."""
    sources: dict[str, dict[str, Any]] = {
        tr("the recipe"): {name: _from_recipe(run, name) for name in SPECIMENS},
        tr("the panel"): {name: {"mass_g": panel_masses_g(run, name)} for name in SPECIMENS},
        WEAR_NAME: _stored(run),
    }
    entry: dict[str, Any] = {}
    left_out: dict[_Place, str] = {}
    for source, values in sources.items():
        for place, value in _leaves(values):
            if problem := _problem(run, place, value):
                label, option = _label_and_option(place)
                option = option if _is_moment(run, *place[2:]) else "--afresh"
                left_out[place] = tr(
                    "The {what} from {source} is left out: {problem}. Correct it with `tribo wear"
                    " {option}`.",
                    what=label,
                    source=source,
                    problem=problem,
                    option=option,
                )
            else:
                left_out.pop(place, None)
                entry = overlaid(entry, _tree(place, value))
    return Entry.model_validate(entry), list(left_out.values())


def in_order(readings: dict[str, float]) -> dict[str, float]:
    def rank(when: str) -> float:
        return int(when) if when.isdigit() else {"before": -1, "after": math.inf}[when]

    return {when: readings[when] for when in sorted(readings, key=rank)}


def moment_in_words(when: str) -> str:
    ends = {"before": tr("before the test"), "after": tr("after the test")}
    return ends.get(when) or tr("at cycle {cycle}", cycle=when)


def replaces_panel_masses(run: Run, name: str) -> bool:
    given = _stored(run).get(name, {}).get("mass_g", {})
    entered = panel_masses_g(run, name)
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


def _from_recipe(run: Run, name: str) -> dict[str, float | str]:
    """The board keeps them as text, and whatever armed the test may have sent any."""
    properties: dict[str, float | str] = {}
    for key in PROPERTIES:
        if text := run.details.get(f"{name}_{key}"):
            try:
                properties[key] = float(text)
            except ValueError:
                properties[key] = text
    return properties


def _problem(run: Run, place: _Place, value: float | str) -> str:
    if isinstance(value, str):
        return tr("{text} is not a number", text=f"{value!r:.40}")
    if not _is_moment(run, *place[2:]):
        return tr("the run ends at cycle {cycle}", cycle=run.totals.cycles)
    return retold(why_impossible(place[:2][-1], value))


def _is_moment(run: Run, when: str = "before") -> bool:
    return when in ("before", "after") or 0 <= float(when) <= run.totals.cycles


def _label_and_option(place: _Place) -> tuple[str, str]:
    if len(place) == 1:
        return tr(
            "{instrument}'s step", instrument=term(place[0].split("_")[0])
        ), f"--{place[0].replace('_', '-')}"
    name, noun, when = place[0], place[1].split("_")[0], "".join(place[2:])
    if not when:
        return tr(
            "{specimen} specimen's {quantity}", specimen=term(name), quantity=term(noun)
        ), f"--{name}-{noun}"
    option = f"--{name}-{when}" if when in ("before", "after") else f"--{name}-stop"
    return tr(
        "{specimen} specimen's {quantity} {when}",
        specimen=term(name),
        quantity=term(noun),
        when=moment_in_words(when),
    ), option


def overlaid(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    merged = dict(under)
    for key, value in over.items():
        merged[key] = overlaid(under.get(key, {}), value) if isinstance(value, dict) else value
    return merged


def _leaves(tree: dict[str, Any], above: _Place = ()) -> Iterator[tuple[_Place, Any]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*above, key))
        else:
            yield (*above, key), value


def _tree(place: _Place, value: Any) -> Any:
    return {place[0]: _tree(place[1:], value)} if place else value
