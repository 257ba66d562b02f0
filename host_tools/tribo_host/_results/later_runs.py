"""Looks beside a run's folder for a later run of the same rig."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tribo_host._results.folder import LOG_NAME, SUMMARY_NAME
from tribo_host._results.listing import find_runs
from tribo_host._results.model import Run
from tribo_host._results.odometer import board_totals, odometer_after


def latest_beside(run: Run, left_out: list[dict[str, Any]]) -> Path | None:
    """One that began later or has more on its odometer, unless its header is in `left_out`."""
    own, date = run.header, run.header.get("date") or 0
    cycles = odometer_after(own, board_totals(run))["cycles"]
    later = []
    for entry in _neighbours(run):
        header = entry.get("header") or {}
        same_rig = any(header.get(key) == own.get(key) for key in ("unique_id", "rig_name"))
        if not same_rig or entry.get("source") != run.source or header in (own, *left_out):
            continue
        its_date = header.get("date") or 0
        its_cycles = header.get("odometer", {}).get("cycles", 0) + entry["cycles"]
        if 0 < date < its_date or its_cycles > cycles:
            later.append((its_cycles, its_date, entry["path"]))
    return Path(max(later)[2]) if later else None


def _neighbours(run: Run) -> Iterator[dict[str, Any]]:
    """Where `collect` has laid it out, those of the other boards too: one may be its successor."""
    if not run.path:
        return
    place = run.path.resolve()
    top, depth = place.parents[place.name == LOG_NAME], "*"
    if str(run.header.get("unique_id")) in top.name:
        top, depth = top.parent, "*/*"
    files = (path for name in (SUMMARY_NAME, LOG_NAME) for path in top.glob(f"{depth}/{name}"))
    for folder in sorted({path.parent for path in files}):
        yield from find_runs(folder)
