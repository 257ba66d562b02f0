"""A list of runs on the terminal."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from tribo_host._languages import msg, tr, tr_count
from tribo_host._report.wording import MISSING, figure, printable
from tribo_host._results.model import is_fault

_HEADING = [
    msg("Rig"),
    msg("Run"),
    msg("Name"),
    msg("Date, UTC"),
    msg("Ended"),
    msg("Load, N"),
    msg("Speed, rpm"),
    msg("mu"),
    msg("Folder"),
]
_NUMBERS = (1, 5, 6, 7)  # the columns that align to the right
_ORIGINS = {"simulated": msg("{rig} (simulated)"), "trace": msg("a trace")}


def _row(run: dict[str, Any], top: Path) -> list[str]:
    folder = Path(run["path"]).relative_to(top).as_posix()
    if "problem" in run and "stop_reason" not in run:
        return [*[MISSING] * 4, tr("damaged"), *[MISSING] * 3, f"{folder}: {run['problem']}"]
    header, reason = run.get("header", {}), run["stop_reason"]
    date = run.get("date") and datetime.fromisoformat(run["date"]).astimezone(UTC)
    return [
        tr(_ORIGINS.get(run["source"], "{rig}"), rig=header.get("rig_name") or MISSING),
        str(header.get("id", MISSING)),
        run["name"],
        f"{date:%Y-%m-%d %H:%M}" if date else MISSING,
        tr("fault: {reason}", reason=reason) if is_fault(reason) else reason,
        *(figure(run.get(key)) for key in ("load_n", "rpm", "mu")),
        folder,
    ]


def listing_text(runs: list[dict[str, Any]], top: Path) -> str:
    """Padded by hand: a table of rich's takes seconds for a thousand rows, and folds them."""
    if not runs:
        return tr("No run below {folder}.", folder=top)
    cells = ([" ".join(printable(cell).split()) for cell in _row(run, top)] for run in runs)
    rows = [list(map(tr, _HEADING)), *cells]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(place: int, cell: str) -> str:
        space = " " * (widths[place] - cell_len(cell))
        return space + cell if place in _NUMBERS else cell + space

    lines = ["  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows]
    total = tr_count(
        "{count} run. Load, speed and mu are medians.",
        "{count} runs. Load, speed and mu are medians.",
        len(runs),
    )
    return "\n".join([*lines, total])
