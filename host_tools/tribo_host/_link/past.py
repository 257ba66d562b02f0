"""What the folders on the computer say against a board, or against the choice among them."""

from collections.abc import Iterable, Iterator
from typing import Any

from tribo_host._link.archive import Archive
from tribo_host._link.kept_runs import KeptRun, kept_runs
from tribo_host._report.wording import counted
from tribo_host._results.odometer import odometer_after

OWN_NAME_ADVICE = "give each rig a `name` of its own in its settings, and flash it"


def folder_notes(archive: Archive) -> Iterator[str]:
    for copy in archive.choice.copies:
        yield f"{copy} seems to be a copy of {archive.folder}, and is left as it is."
    for other in archive.choice.same_id if archive.is_new else ():
        yield (
            f"{other} is of a board with the same id, but another name and other runs. "
            f"This one is taken for another rig, and gets {archive.folder}."
        )


def odometer_notes(archive: Archive, kept: list[KeptRun], board: dict[str, Any]) -> Iterator[str]:
    """`board` is its odometer."""
    if ahead := _run_ahead(kept, board):
        yield (
            f"the board's odometer ({counted(board['cycles'], 'cycle')}) is behind a collected "
            f"run's ({counted(_odometer(ahead)['cycles'], 'cycle')}) in cycles or in bearing life "
            "used, and no bearing change explains it. If the board was reformatted, "
            f"{_restoring(ahead)}"
        )
    for other in archive.choice.same_name if archive.is_new else ():
        if ahead := _run_ahead(kept_runs(other), board):
            yield (
                f"{other} is of a rig with this name, whose odometer is further on. If this board "
                f"has replaced that one, {_restoring(ahead)}"
            )


def _restoring(run: KeptRun) -> str:
    path = f'"{run.folder}"' if " " in str(run.folder) else run.folder
    return f"`tribo restore {path}` gives it back its calibration and odometer."


def _odometer(run: KeptRun) -> dict[str, Any]:
    return odometer_after(run.header, run.end)


def _run_ahead(runs: Iterable[KeptRun], board: dict[str, Any]) -> KeptRun | None:
    """The furthest, and not the newest: a test on a reformatted board must not hide the past."""
    known = [run for run in runs if "odometer" in run.header]
    last = max(
        known, key=lambda run: (_odometer(run)["cycles"], run.header.get("id", 0)), default=None
    )
    return last if last and any(_has_forgotten(board, last, side) for side in (0, 1)) else None


def _has_forgotten(board: dict[str, Any], run: KeptRun, side: int) -> bool:
    then = _odometer(run)
    if board.get("fitted_at_cycles", (0, 0))[side] not in (0, then["fitted_at_cycles"][side]):
        return False
    changes_are_on_record = "fitted_at_cycles" in run.header["odometer"]  # not in 1.0.0
    has_less_damage = changes_are_on_record and board["damage"][side] < then["damage"][side]
    return bool(board["cycles"] < then["cycles"] or has_less_damage)
