"""Brings the host's copies of one rig's runs up to date."""

from dataclasses import dataclass
from pathlib import Path

from tribo_host._errors import RigError
from tribo_host._link.archive import Archive
from tribo_host._link.client import Client, LinkDown, Refusal
from tribo_host._link.download import begins_log, download
from tribo_host._report.progress import Unseen
from tribo_host._results import Run
from tribo_host._results.folder import LOG_NAME


@dataclass
class Collected:
    run_id: int
    folder: Path | None = None  # None: it could not be copied
    run: Run | None = None  # None unless it was read just now
    changed: bool = False
    released: bool = False  # the board may remove it to make room
    problem: str = ""


def collect_runs(client: Client, archive: Archive, progress: Unseen) -> list[Collected]:
    """One run that cannot be copied does not hold back the others."""
    results = []
    for run_id in client.call("runs")["runs"]:
        try:
            results.append(_collect_run(client, archive, progress, run_id))
        except LinkDown as error:
            raise LinkDown(f"{error}; collect again to go on from here") from None
        except RigError as error:
            results.append(Collected(run_id, problem=str(error)))
    return results


def _collect_run(client: Client, archive: Archive, progress: Unseen, run_id: int) -> Collected:
    described = client.call("describe", run=run_id)
    size = described["size"]
    progress.show(f"run {run_id}: checking", 0)
    result = Collected(run_id, released=described["collected"])
    log = b""
    for folder in archive.folders_of(run_id):
        held = (folder / LOG_NAME).read_bytes()
        if len(held) > len(log) and begins_log(client, run_id, size, held):
            result.folder, log = folder, held
    if not (result.folder and len(log) == size and archive.is_complete(result.folder, run_id, log)):

        def show(offset: int) -> None:
            progress.show(
                f"run {run_id}: {offset // 1000} of {size // 1000} kB", offset / (size or 1)
            )

        log = download(client, run_id, size, log, archive.partial_log(run_id), show)
        progress.show(f"run {run_id}: writing its folder", 1)
        result.folder, run = archive.keep(run_id, log, result.folder)
        result.changed = True
        if isinstance(run, Run):
            result.run = run
        else:
            result.problem = f"copied, but cannot be read: {run}"
    result.released = result.released or _release(client, run_id, size)
    return result


def _release(client: Client, run_id: int, size: int) -> bool:
    """Only now, with the verified copy on disk. The board puts it off while a test runs."""
    status = client.call("status")
    if status["busy"] and status["run_id"] == run_id and (status["run"] or {}).get("started"):
        return False
    try:
        client.call("collected", run=run_id, size=size)
    except Refusal:
        return False
    return True
