"""Takes the readings that `tribo wear` is given into a run."""

from dataclasses import dataclass
from typing import Any

from tribo_host._config.specimen_limits import PROPERTIES
from tribo_host._files import Table
from tribo_host._report.writing import refresh_reports
from tribo_host._results import Run
from tribo_host._results.wear.entry import overlaid, store_entry, updated_entry
from tribo_host._results.wear.given import table_readings, typed_number, typed_readings


@dataclass(frozen=True)
class Typed:
    """One specimen's options, as they were typed."""

    before: str | None
    stops: list[str] | None
    after: str | None
    properties: tuple[str | None, ...]  # in the order of PROPERTIES


def readings(
    run: Run, specimens: dict[str, Typed], steps: dict[str, str | None], table: Table | None
) -> tuple[dict[str, Any], list[str]]:
    """The change to wear.json, and notes. `steps` are the instruments' resolutions."""
    change, notes = dict[str, Any](), list[str]()
    if table:
        change, notes = table_readings(run, table)
    for key, text in steps.items():
        if text is not None:
            change[key] = typed_number(f"--{key.replace('_', '-')}", key, text)
    for name, typed in specimens.items():
        stops = typed.stops or []
        given: dict[str, Any] = typed_readings(run, name, typed.before, stops, typed.after)
        for key, text in zip(PROPERTIES, typed.properties, strict=True):
            if text is not None:
                given[key] = typed_number(f"--{name}-{key.split('_')[0]}", key, text)
        change = overlaid(change, {name: given} if given else {})
    return change, notes


def enter(run: Run, change: dict[str, Any], afresh: bool) -> list[str]:
    """Keeps the change with the run, and brings its reports up to date. Returns notes."""
    run.wear_entry = updated_entry(run, change, afresh)
    if not run.folder:
        return [f"{run.path} is a bare log, so the readings are not kept"]
    store_entry(run.folder, run.wear_entry)
    return refresh_reports(run, run.folder)
