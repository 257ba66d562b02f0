"""The rig's odometer as a run left it."""

from typing import Any

from tribo_host._results.log.contents import ROW_COLUMNS, read_contents
from tribo_host._results.log.singles import unpack_singles
from tribo_host._results.model import Run

_NEW = (0, 0)


def odometer_after(header: dict[str, Any], board_summary: dict[str, Any]) -> dict[str, Any]:
    """The header's odometer plus the run's totals, of which a log without an end has none."""
    before = header.get("odometer", {})
    damage = zip(before.get("damage", _NEW), board_summary.get("damage", _NEW), strict=True)
    return {
        "cycles": before.get("cycles", 0) + board_summary.get("cycles", 0),
        "damage": [earlier + during for earlier, during in damage],
        "fitted_at_cycles": list(before.get("fitted_at_cycles", _NEW)),  # 1.0.0 kept none
    }


def board_totals(run: Run) -> dict[str, Any]:
    """Its `cycles` and `damage`: from its end or, if its board died first, from its rows."""
    if run.board_summary:
        return run.board_summary
    contents = read_contents(run.log or b"")
    singles = unpack_singles(contents.singles)[0]
    logged = singles.shape[1] + sum(row[ROW_COLUMNS.index("count")] for row in contents.rows)
    places = (ROW_COLUMNS.index(f"{side}_side_damage") for side in ("crank", "pulley"))
    sums = (int(singles[at].sum()) + sum(row[at] for row in contents.rows) for at in places)
    cycles = run.totals.cycles  # a follower may have heard more than were logged
    return {"cycles": cycles, "damage": [each * cycles // max(logged, 1) for each in sums]}
