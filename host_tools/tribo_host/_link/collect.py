"""Brings the host's copies of one rig's runs up to date."""

from dataclasses import dataclass, field
from pathlib import Path

from tribo_host._errors import InputError, RigError, file_problem, naming
from tribo_host._link.archive import Archive
from tribo_host._link.client import Client, LinkDown, Refusal
from tribo_host._link.download import begins_log, download
from tribo_host._link.kept_runs import KeptRun, kept_runs
from tribo_host._link.past import OWN_NAME_ADVICE, folder_notes, odometer_notes
from tribo_host._report.progress import Unseen
from tribo_host._report.writing import lacks_report
from tribo_host._results import Run
from tribo_host._results.documents import remove_scratch_files
from tribo_host._results.folder import LOG_NAME, REPORT_NAME
from tribo_host._results.folder.held import Held
from tribo_host._results.folder.loading import overruled_tables
from tribo_host._results.folder.writing import made_again
from tribo_host._results.log import read_header


@dataclass
class Collected:
    run_id: int
    folder: Path | None = None  # None: it could not be copied
    run: Run | None = None  # None unless it was read just now
    changed: bool = False
    released: bool = False  # the board may remove it to make room
    problem: str = ""
    may_pass: bool = False  # the problem is the disk's, and another try may not meet it
    notes: list[str] = field(default_factory=list)


def collect_runs(
    client: Client, archive: Archive, progress: Unseen, only: list[int] | None = None
) -> tuple[list[Collected], list[str]]:
    """Each run, and notes on the rig. One run that cannot be copied holds back no other."""
    results = []
    with archive.turn(progress):
        kept = list(kept_runs(archive.folder))
        for run_id in client.call("runs")["runs"] if only is None else only:
            numbered = [run for run in kept if run.has_number(run_id)]
            try:
                results.append(_collect_run(client, archive, progress, run_id, numbered))
            except LinkDown as error:
                raise LinkDown(f"{error}; collect again to go on from here") from None
            except (RigError, InputError) as error:
                results.append(Collected(run_id, problem=str(error)))
            except OSError as error:
                results.append(Collected(run_id, problem=file_problem(error), may_pass=True))
    odometer = client.call("status")["odometer"]
    return results, [*folder_notes(archive), *odometer_notes(archive, kept, odometer)]


def all_notes(runs: list[Collected], on_rig: list[str]) -> list[str]:
    return [f"run {each.run_id}: {note}" for each in runs for note in each.notes] + on_rig


def _collect_run(
    client: Client, archive: Archive, progress: Unseen, run_id: int, numbered: list[KeptRun]
) -> Collected:
    """Several folders can have its number: copies, and runs from before the board was wiped."""
    described = client.call("describe", run=run_id)
    result = Collected(run_id, released=described["collected"])
    log = _verified_log(client, archive, progress, run_id, described["size"], numbered)
    held = next((it for run in numbered if (it := Held(run.folder)).is_copy_of(log)), None)
    flawed = _flawed_files(held) if held else []
    if held and held.is_up_to(log) and not (flawed or archive.has_more_of(run_id, log)):
        result.folder = held.folder
        remove_scratch_files(held.folder)
    else:
        progress.show(f"run {run_id}: writing its folder", 1)
        result.folder, run = archive.keep(run_id, log, held)
        result.changed = True
        if isinstance(run, Run):
            result.run = run
            result.notes = [made_again(flawed)] * bool(flawed) + run.notes
        else:
            result.problem = f"copied, but cannot be read: {run}"
    others = [run for run in numbered if run.header and run.folder != result.folder]
    result.notes += _notes_on(others, log, is_new=not held)
    result.released = result.released or _release(client, run_id, len(log))
    return result


def _verified_log(
    client: Client,
    archive: Archive,
    progress: Unseen,
    run_id: int,
    size: int,
    numbered: list[KeptRun],
) -> bytes:
    """It fetches only what no folder has."""
    progress.show(f"run {run_id}: checking", 0)
    start = b""
    for path in (run.folder / LOG_NAME for run in numbered):
        held = path.read_bytes() if len(start) < size and path.is_file() else b""
        if len(held) > len(start) and begins_log(client, run_id, size, held):
            start = held
    if len(start) == size:
        return start

    def show(offset: int) -> None:
        progress.show(f"run {run_id}: {offset // 1000} of {size // 1000} kB", offset / size)

    with naming(archive.folder):
        return download(client, run_id, size, start, archive.partial_log(run_id), show)


def _flawed_files(held: Held) -> list[str]:
    """Of a folder that was whole once."""
    if held.updating or not held.has_been_made():
        return []
    flawed = [LOG_NAME] * held.has_lost_its_log + held.lacking()
    return (flawed or overruled_tables(held)) + [REPORT_NAME] * lacks_report(held.folder)


def _notes_on(others: list[KeptRun], log: bytes, is_new: bool) -> list[str]:
    header = read_header(log) if others else {}
    if is_new and others:
        return [
            f"{others[0].folder} is another run with this number, so this one has a new folder. "
            "Either the board was reformatted, and `tribo restore` gives it back its past; or two "
            f"boards report the same id: {OWN_NAME_ADVICE}."
        ]
    copies = [run.folder for run in others if run.header == header]
    return [f"{copy} seems to be a copy of its folder, and is left as it is." for copy in copies]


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
