"""Puts a run's calibration and odometer on a board that was replaced or reformatted."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ValidationError

from tribo.calibration import with_records
from tribo.measure.bearings import WHOLE_LIFE
from tribo_host._digits import grouped
from tribo_host._errors import InputError
from tribo_host._link import Client
from tribo_host._link.service.carried_odometer import Carried, carried_odometer
from tribo_host._link.service.putting_back import Confirm, Held, put_back, show_change
from tribo_host._report.wording import counted, figure, printable
from tribo_host._results import Run
from tribo_host._results.later_runs import latest_beside
from tribo_host._results.model import source_of
from tribo_host._results.summary import BEARINGS

_OTHER_SETTINGS = "flash that run's settings, or give --keep-calibration for the odometer alone"


class _Odometer(BaseModel):
    cycles: int
    damage: tuple[int, int]
    fitted_at_cycles: tuple[int, int] = (0, 0)


class _Settings(BaseModel):
    """Those that a calibration is checked against."""

    counts_per_turn: int
    bridge_nn_per_code: int
    friction_high_mn: int
    load_high_mn: int


class _Header(BaseModel):
    rig: _Settings
    calibration: dict[str, dict[str, int]]
    odometer: _Odometer


def check_source(run: Run) -> None:
    if run.source == "trace":
        raise InputError(f"{run.path}: a trace has no calibration or odometer; name a rig's run")
    try:
        _Header.model_validate_json(json.dumps(run.header), strict=True)
    except ValidationError:
        raise InputError(
            f"{run.path}: its header is lost or damaged, and with it the calibration and odometer;"
            " name the run before it"
        ) from None


def restore(client: Client, run: Run, keep_calibration: bool, confirm: Confirm) -> None:
    """`run` has passed `check_source`."""
    if run.source == "simulated" != source_of(client.identity):
        raise InputError(f"{run.path}: a simulated run says nothing of a physical rig")
    held = Held.by(client)
    made = {} if keep_calibration else with_records(run.header["calibration"], run.rig)
    calibration = held.changes(made, _OTHER_SETTINGS)
    carried = carried_odometer(client, run, held.odometer)
    changes = {"calibration": calibration} if calibration else {}
    held.show(calibration)
    if carried.odometer != held.odometer:
        changes["odometer"] = carried.odometer
        show_change("odometer", _in_words(held.odometer), _in_words(carried.odometer))
    for warning in _warnings(client, run, held, calibration, carried):
        print(f"warning: {printable(warning)}")
    if changes:
        put_back(client, held, confirm, **changes)
    else:
        print("Nothing to change: the board has all that this run can give it.")


def _in_words(odometer: dict[str, Any]) -> str:
    parts = [counted(odometer["cycles"], "cycle")]
    for side, name in enumerate(BEARINGS):
        used = figure(100 * odometer["damage"][side] / WHOLE_LIFE, 3, "%")
        fitted_at = odometer["fitted_at_cycles"][side]
        fitted = f", fitted at cycle {grouped(fitted_at)}" if fitted_at else ""
        parts.append(f"{name} bearing {used} used{fitted}")
    return "; ".join(parts)


def _warnings(
    client: Client, run: Run, held: Held, calibration: dict[str, Any], carried: Carried
) -> Iterator[str]:
    own_name, its_name = client.identity["rig_name"], run.header.get("rig_name")
    if own_name != its_name:
        yield f"The run is of the rig {its_name!r}, and this board is named {own_name!r}."
    if later := latest_beside(run, carried.later_headers):
        yield f"This is not the rig's latest run: see {later}"
    if carried.later_headers:
        yield (
            "This is not the rig's latest run: the board has since run"
            f" {counted(carried.cycles_since, 'cycle')}, and holds"
            f" {counted(len(carried.later_headers), 'later run')}. They stay on the odometer."
        )
    if (fewer := held.odometer["cycles"] - carried.odometer["cycles"]) > 0:
        yield (
            f"The odometer goes back by {counted(fewer, 'cycle')}: this is not the rig's latest"
            " run, or the board has counted for another rig."
        )
    if not run.board_summary:
        yield "The run has no end: what the rig ran after this copy was made is not counted."
    for part, values in calibration.items():
        present = held.calibration.get(part)
        if isinstance(present, dict) and present.get("date", 0) > values.get("date", 0):
            yield f"The board's {part} calibration is newer; --keep-calibration keeps it."
