"""A list of runs on the terminal."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from tribo_host._report.wording import MISSING, counted, figure, printable
from tribo_host._results.model import is_fault

_HEADING = ["Rig", "Run", "Name", "Date, UTC", "Ended", "Load, N", "Speed, rpm", "mu", "Folder"]
_NUMBERS = (1, 5, 6, 7)  # the columns that align to the right
_ORIGINS = {"simulated": "{} (simulated)", "trace": "a trace"}


def _row(run: dict[str, Any], top: Path) -> list[str]:
    folder = Path(run["path"]).relative_to(top).as_posix()
    if "problem" in run and "stop_reason" not in run:
        return [*[MISSING] * 4, "damaged", *[MISSING] * 3, f"{folder}: {run['problem']}"]
    header, reason = run.get("header", {}), run["stop_reason"]
    date = run.get("date") and datetime.fromisoformat(run["date"]).astimezone(UTC)
    return [
        _ORIGINS.get(run["source"], "{}").format(header.get("rig_name") or MISSING),
        str(header.get("id", MISSING)),
        run["name"],
        f"{date:%Y-%m-%d %H:%M}" if date else MISSING,
        f"fault: {reason}" if is_fault(reason) else reason,
        *(figure(run.get(key)) for key in ("load_n", "rpm", "mu")),
        folder,
    ]


def listing_text(runs: list[dict[str, Any]], top: Path) -> str:
    """Padded by hand: a table of rich's takes seconds for a thousand rows, and folds them."""
    if not runs:
        return f"No run below {top}."
    cells = ([" ".join(printable(cell).split()) for cell in _row(run, top)] for run in runs)
    rows = [_HEADING, *cells]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(place: int, cell: str) -> str:
        space = " " * (widths[place] - cell_len(cell))
        return space + cell if place in _NUMBERS else cell + space

    lines = ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows]
    return "\n".join([*lines, f"{counted(len(runs), 'run')}. Load, speed and mu are medians."])
