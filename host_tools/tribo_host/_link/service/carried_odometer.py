"""The odometer that a board should show: a run's, and all that the board has run since.

It follows from the board's logs and not from its present count, so a second restore adds nothing.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from tribo_host._link import Client
from tribo_host._link.download import log_start, log_tail
from tribo_host._results import Run
from tribo_host._results.log import read_ends, read_header
from tribo_host._results.odometer import board_totals, odometer_after

Odometer = dict[str, Any]
_SIDES = (0, 1)


class _Logged(NamedTuple):
    header: dict[str, Any]
    end: dict[str, Any]


@dataclass(frozen=True)
class Carried:
    odometer: Odometer
    cycles_since: int  # that the board has run
    later_headers: list[dict[str, Any]]  # of those of its runs that it still holds


def carried_odometer(client: Client, source: Run, present: Odometer) -> Carried:
    later, own_copy, is_whole = _runs_since(client, source.header)
    at_source = odometer_after(source.header, own_copy.end if own_copy else board_totals(source))
    odometer, follows_on = at_source, bool(own_copy)
    if later and not is_whole:  # earlier logs are gone, but this one began with their sum
        unlogged = odometer_after(later[0].header, {})
        follows_on = unlogged["cycles"] >= at_source["cycles"]
        odometer = unlogged if follows_on else _plus(at_source, unlogged)
    for header, end in later:
        changed = _with_new_bearings(odometer, odometer_after(header, {}), at_source["cycles"])
        odometer = _plus(changed, end)
    odometer = _with_new_bearings(odometer, present, at_source["cycles"])
    if follows_on and present["cycles"] == odometer["cycles"]:
        odometer = present  # it never lost count, and knows of bearings changed under 1.0.0
    since = odometer["cycles"] - at_source["cycles"]
    return Carried(odometer, since, [run.header for run in later])


def _plus(odometer: Odometer, totals: dict[str, Any]) -> Odometer:
    return odometer_after({"odometer": odometer}, totals)


def _with_new_bearings(odometer: Odometer, board: Odometer, source_cycles: int) -> Odometer:
    """`board` is the board's own count at the same moment. A bearing fitted since has no past."""
    renewed = _plus(odometer, {})
    for side in _SIDES:
        fitted_at = board["fitted_at_cycles"][side]
        age_cycles = board["cycles"] - fitted_at
        if fitted_at and age_cycles <= odometer["cycles"] - source_cycles:
            renewed["damage"][side] = board["damage"][side]
            renewed["fitted_at_cycles"][side] = odometer["cycles"] - age_cycles
    return renewed


def _runs_since(
    client: Client, source: dict[str, Any]
) -> tuple[list[_Logged], _Logged | None, bool]:
    """The board's runs after the source, oldest first; its own copy of that; whether none lacks."""
    later: list[_Logged] = []
    held = client.call("runs")["runs"]
    for run_id in range(max(held, default=0), 0, -1):
        run = _logged(client, run_id) if run_id in held else None
        if run is None:
            return later, None, False
        if run.header == source:
            return later, run, True
        if _is_of_another_life(run.header, source, client.identity["rig_name"]):
            break
        later.insert(0, run)
    return later, None, True


def _is_of_another_life(header: dict[str, Any], source: dict[str, Any], rig_name: str) -> bool:
    """A spare board may have served before, or elsewhere."""
    is_older = 0 < header.get("date", 0) < (source.get("date") or 0)
    return is_older or header.get("rig_name") not in (source.get("rig_name"), rig_name)


def _logged(client: Client, run_id: int) -> _Logged | None:
    """None if its header or its end cannot be read."""
    header, end = read_header(log_start(client, run_id)), read_ends(log_tail(client, run_id))[1]
    return _Logged(header, end) if header and end else None
