"""Reads and writes run folders. Writing never destroys another run or a person's own files."""

import re
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from pathlib import Path

from tribo_host._errors import InputError
from tribo_host._results import tables
from tribo_host._results.cycles import keep_finer_rows, select
from tribo_host._results.documents import json_text, read_document, replacing
from tribo_host._results.log import read_log
from tribo_host._results.model import UNFINISHED, Run, Totals
from tribo_host._results.reading import TableReader, sha256
from tribo_host._results.stored import Stored, read_stored
from tribo_host._results.summary import plain, summarize

LOG_NAME = "run.log"
REPORT_NAME = "report.html"
WEAR_NAME = "wear.json"
SUMMARY_NAME = "run.json"
_TABLE_NAMES = ("cycles.csv", "events.csv", "loops.csv", "trip.csv")
_OWN_NAMES = (SUMMARY_NAME, LOG_NAME, *_TABLE_NAMES, REPORT_NAME, WEAR_NAME)
_LARGEST_LOG_BYTES = 64 << 20  # four times the largest flash of either chip


def folder_name(run: Run) -> str:
    """The run's number and name, in any alphabet, without what a file system would refuse."""
    words = re.sub(r"[\W_]+", "-", run.name)[:60].strip("-")
    return "-".join(filter(None, ["run", f"{run.header.get('id', ''):0>4}", words]))


def require_free_folder(folder: Path) -> None:
    """Refuses a folder that a new run could not be written to."""
    for path in (folder, *folder.parents):
        if path.exists() and not path.is_dir():
            raise InputError(f"{path}: is a file; name a folder for the run")
    taken = [name for name in _OWN_NAMES if (folder / name).exists()]
    if taken:
        held = "a run" if SUMMARY_NAME in taken else taken[0]
        raise InputError(f"{folder}: already holds {held}; name a new folder, or remove this one")


def _folder_of(path: Path) -> Path | None:
    """The run folder that `path` names; None for a bare log."""
    if path.name in (SUMMARY_NAME, REPORT_NAME, *_TABLE_NAMES) and path.is_file():
        return path.parent if (path.parent / SUMMARY_NAME).is_file() else None
    return path if path.is_dir() else None


def load_run(path: Path | str) -> Run:
    """From a run folder, or a log copied off a board."""
    path = Path(path)
    folder = _folder_of(path)
    if folder and (folder / SUMMARY_NAME).is_file():
        return replace(_read_folder(folder), path=folder)
    if folder and (folder / LOG_NAME).is_file():
        return replace(_with_wear(_read_log(folder / LOG_NAME), folder), path=folder)
    if path.is_file():
        return replace(_read_log(path), path=path)
    problem = f"holds no {SUMMARY_NAME}" if folder else "does not exist"
    raise InputError(f"{path}: {problem}; name a run folder, or a log copied off a board")


def stored_sums(path: Path) -> dict[str, dict[str, str]]:
    """What a folder's run.json holds beyond the run's summary; nothing for a bare log."""
    folder = _folder_of(path)
    if folder is None or not (folder / SUMMARY_NAME).is_file():
        return {}
    return {"sha256": read_stored(folder / SUMMARY_NAME).sha256}


def write_run_folder(run: Run, folder: Path | str) -> Run:
    """Makes the folder, or brings an earlier copy up to date. Gives the run as it now stands."""
    folder = Path(folder)
    if _holds_start_of(run, folder):
        run = _with_wear(_merged_with_earlier(run, folder), folder)
    else:
        require_free_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    if run.log is not None:  # first: it names the run, should the rest be cut short
        with replacing(folder / LOG_NAME) as scratch:
            scratch.write_bytes(run.log)
    _write_tables_and_summary(run, folder)
    return replace(run, path=folder)


def _write_tables_and_summary(run: Run, folder: Path) -> None:
    with ExitStack() as stack:
        summary = stack.enter_context(replacing(folder / SUMMARY_NAME))
        names = _TABLE_NAMES if run.capture else _TABLE_NAMES[:-1]
        scratch = {name: stack.enter_context(replacing(folder / name)) for name in names}
        tables.write_numbers(scratch["cycles.csv"], run.cycles)
        tables.write_events(scratch["events.csv"], run.events)
        tables.write_numbers(scratch["loops.csv"], tables.loop_columns(run.loops))
        if run.capture:
            tables.write_numbers(scratch["trip.csv"], tables.capture_columns(run.capture))
        sums = {name: sha256(path) for name, path in scratch.items()}
        text = json_text(summarize(run) | {"sha256": sums})
        summary.write_text(text, encoding="utf-8", errors="backslashreplace")


def _holds_start_of(run: Run, folder: Path) -> bool:
    """A log only grows, so the same run's earlier log is the start of its later one."""
    if (folder / LOG_NAME).is_file():
        earlier = (folder / LOG_NAME).read_bytes()
        if run.log is None or not earlier:
            return False
        if earlier != run.log and earlier.startswith(run.log):
            raise InputError(f"{folder}: already holds more of this run; name a new folder")
        return run.log.startswith(earlier)
    if not (folder / SUMMARY_NAME).is_file():
        return False
    stored = read_document(folder / SUMMARY_NAME)
    if "id" in run.header and stored.get("stop_reason") == UNFINISHED:
        return bool(stored.get("header") == plain(run.header))
    # Only what was measured tells runs apart: each release works more out of it.
    summary = summarize(run)
    return all(stored.get(key) == summary[key] for key in summary.keys() & Stored.model_fields)


def _merged_with_earlier(run: Run, folder: Path) -> Run:
    """Keeps the single cycles that a live host saw, and sets edited tables aside."""
    summary = folder / SUMMARY_NAME
    sums = read_stored(summary).sha256 if summary.is_file() else {}
    for path in (folder / name for name in _TABLE_NAMES):
        if not path.is_file():
            continue
        if sha256(path) != sums.get(path.name):
            spares = (path.with_suffix(f".edited-{number}.csv") for number in count(1))
            path.rename(next(spare for spare in spares if not spare.exists()))
        elif path.name == "cycles.csv":
            earlier = TableReader(folder, sums, []).cycles()
            # A power cut can take the last few cycles that a live host saw out of the totals.
            earlier = select(earlier, earlier["cycle"] <= run.totals.cycles)
            run = replace(run, cycles=keep_finer_rows(run.cycles, earlier))
    return run


def _read_folder(folder: Path) -> Run:
    stored = read_stored(folder / SUMMARY_NAME)
    reader = TableReader(folder, stored.sha256, list(stored.warnings))
    log = folder / LOG_NAME
    run = Run(
        name=stored.name,
        source=stored.source,
        stop_reason=stored.stop_reason,
        stop_detail=stored.stop_detail,
        cycles=reader.cycles(),
        totals=Totals(
            stored.cycles,
            stored.duration_s,
            stored.distance_m,
            stored.total_energy_j,
            stored.duty_n_m,
            stored.samples_lost,
            stored.cycles_spoiled,
            stored.unmeasured_m,
        ),
        events=reader.events(),
        loops=reader.loops(),
        capture=reader.capture() if "trip.csv" in stored.sha256 else None,
        header=stored.header,
        board_summary=stored.board_summary,
        log=log.read_bytes() if log.is_file() else None,
        warnings=reader.warnings,
    )
    return _with_wear(run, folder)


def _read_log(path: Path) -> Run:
    if path.stat().st_size > _LARGEST_LOG_BYTES:
        raise InputError(f"{path}: too large for a board's log; for a trace use `tribo analyze`")
    try:
        return read_log(path.read_bytes())
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _with_wear(run: Run, folder: Path) -> Run:
    path = folder / WEAR_NAME
    return replace(run, wear_entry=read_document(path)) if path.is_file() else run
