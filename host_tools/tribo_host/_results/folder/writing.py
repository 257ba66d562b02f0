"""Writes a run folder. It never destroys another run, a finer table or a person's own files."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tribo_host._errors import file_problem
from tribo_host._results import tables
from tribo_host._results.cycles import Cycles
from tribo_host._results.documents import json_text
from tribo_host._results.folder.against_totals import column_sums
from tribo_host._results.folder.held import Held, log_record
from tribo_host._results.folder.loading import (
    Opened,
    held_cycles,
    load_run,
    with_finer_rows,
    with_wear,
)
from tribo_host._results.folder.names import (
    CYCLES_NAME,
    EVENTS_NAME,
    FOLLOWED_NAME,
    LOG_NAME,
    SUMMARY_NAME,
    folder_of,
    is_run_folder,
    require_free_folder,
)
from tribo_host._results.folder.reading import numeric_tables
from tribo_host._results.folder.stored import CHECK_KEYS, MEASURED_KEYS
from tribo_host._results.folder.update import Update, keep_copy
from tribo_host._results.log import followed_numbers
from tribo_host._results.model import Run
from tribo_host._results.summary import summarize


def write_run_folder(run: Run, folder: Path | str) -> Run:
    """Makes the folder, or brings an earlier copy up to date. Gives the run as it now stands."""
    return _write(run, Held(Path(folder)))


def load_mended(path: Path) -> Run:
    """As `load_run`, after making again from the log what its folder has lost."""
    folder = folder_of(path)
    if not (folder and is_run_folder(folder)):
        return load_run(path)
    held = Held(folder)
    # An update that has not finished may be under way in another program.
    if held.updating or not (held.has_been_made() and held.lacking() and held.logged):
        return Opened(held).run
    try:
        remarks = [made_again(held.lacking()), *_write(held.logged, held).notes]
    except OSError as error:
        run = Opened(held).run
        return replace(run, warnings=[*run.warnings, f"Not made again: {file_problem(error)}."])
    run = load_run(path)
    return replace(run, warnings=run.warnings + remarks)


def made_again(names: list[str]) -> str:
    was, has = ("was", "has") if len(names) == 1 else ("were", "have")
    source = "the board's log" if LOG_NAME in names else LOG_NAME
    return f"{', '.join(names)} {was} missing or damaged, and {has} been made again from {source}."


def _write(run: Run, held: Held) -> Run:
    if not _holds_start_of(run, held):
        require_free_folder(held.folder)
    earlier = held_cycles(held)
    run = with_finer_rows(run, earlier) if run.log else run
    summary, notes = summarize(run), []
    with Update(held.folder) as update:
        _add_files(update, run, summary)
        for name in update.replaced():
            if label := _worth_a_copy(name, held, run, summary, earlier):
                copy = keep_copy(held.folder / name, label)
                notes.append(f"The {name} that was there is kept as {copy.name}.")
        update.commit()
    return with_wear(replace(run, path=held.folder, notes=notes), held.folder)


def _add_files(update: Update, run: Run, summary: dict[str, Any]) -> None:
    """The log first: it names the run, should the rest be cut short. The summary last."""
    if run.log is not None:
        update.add(LOG_NAME, partial(Path.write_bytes, data=run.log))
    if run.followed:
        update.add(FOLLOWED_NAME, partial(Path.write_bytes, data=run.followed))
    numeric = numeric_tables(run)
    for name, columns in numeric.items():
        update.add(name, partial(tables.write_numbers, columns=columns))
    update.add(EVENTS_NAME, partial(tables.write_events, events=run.events))
    checks: dict[str, Any] = {
        "sha256": {name: update.sums[name] for name in (*numeric, EVENTS_NAME)}
    }
    if run.log is None:
        checks["column_sums"] = {name: column_sums(columns) for name, columns in numeric.items()}
    else:
        checks["log"] = log_record(run.log)
    text = json_text(summary | checks).encode(errors="backslashreplace")
    update.add(SUMMARY_NAME, partial(Path.write_bytes, data=text))


def _holds_start_of(run: Run, held: Held) -> bool:
    if run.log is not None:
        return held.is_copy_of(run.log)
    if held.log is not None or not held.stored:
        return bool(held.updating) and held.log is None
    # Only what was measured tells traces apart: each release works more out of it.
    summary = summarize(run)
    return all(held.document.get(key) == summary[key] for key in MEASURED_KEYS)


def _worth_a_copy(name: str, held: Held, run: Run, summary: dict[str, Any], earlier: Cycles) -> str:
    """What to call the copy of a file that is about to be replaced; empty if it needs none."""
    if name == LOG_NAME:
        return "" if (run.log or b"").startswith(held.log or b"") else "damaged"
    if name == FOLLOWED_NAME:
        return ""
    if not held.is_own(name):
        return "" if name == SUMMARY_NAME and _is_as_written(held, summary) else "edited"
    if name != CYCLES_NAME:
        return ""
    singles = earlier["cycle"][earlier["count"] == 1]
    kept = np.append(run.cycles["cycle"][run.cycles["count"] == 1], followed_numbers(run.followed))
    return "" if np.isin(singles, kept).all() else "finer"


def _is_as_written(held: Held, summary: dict[str, Any]) -> bool:
    """run.json has no checksum of itself. Of a run that has ended, what was measured stands."""
    if not held.stored or held.document.keys() - {*summary, *CHECK_KEYS}:
        return False
    settled = MEASURED_KEYS if held.stored.board_summary else ("name", "source", "header")
    return all(held.document.get(key) == summary[key] for key in settled)
