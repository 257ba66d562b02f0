"""The rig's odometer as a run left it."""

from typing import Any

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
