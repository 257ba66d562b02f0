"""Opens a run folder or a log. A table that was changed is used only if it still holds."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError
from tribo_host._results.cycles import Cycles, make_cycles
from tribo_host._results.documents import read_document
from tribo_host._results.folder import against_log, against_totals
from tribo_host._results.folder.held import Held, log_bytes
from tribo_host._results.folder.names import (
    CYCLES_NAME,
    EVENTS_NAME,
    LOG_NAME,
    SUMMARY_NAME,
    WEAR_NAME,
    folder_of,
    is_run_folder,
)
from tribo_host._results.folder.reading import FIELDS, numeric_tables, read_table_file
from tribo_host._results.folder.stored import CHECK_KEYS, Stored
from tribo_host._results.log import read_log
from tribo_host._results.model import Run


def load_run(path: Path | str) -> Run:
    """From a run folder, or a log copied off a board. It writes nothing."""
    path = Path(path)
    folder = folder_of(path)
    if folder and is_run_folder(folder):
        return Opened(Held(folder)).run
    if path.is_file():
        return replace(_read_log(path), path=path)
    problem = f"holds no {SUMMARY_NAME}" if folder else "does not exist"
    raise InputError(f"{path}: {problem}; name a run folder, or a log copied off a board")


def stored_sums(path: Path) -> dict[str, Any]:
    """What a folder's run.json holds beyond the run's summary; nothing for a bare log."""
    folder = folder_of(path)
    with suppress(InputError, FileNotFoundError):
        document = read_document(folder / SUMMARY_NAME) if folder else {}
        return {key: document[key] for key in CHECK_KEYS if key in document}
    return {}


def overruled_tables(held: Held) -> list[str]:
    """Those that were changed, and no longer agree with the log."""
    return [] if all(map(held.is_own, held.table_names)) else Opened(held).overruled


def with_wear(run: Run, folder: Path) -> Run:
    path = folder / WEAR_NAME
    return replace(run, wear_entry=read_document(path)) if path.is_file() else run


def held_cycles(held: Held) -> Cycles:
    """The folder's table as far as it can be read, and not yet believed."""
    written = held.as_written(CYCLES_NAME)
    with suppress(InputError, FileNotFoundError):
        path = written or held.folder / CYCLES_NAME
        cycles: Cycles = read_table_file(CYCLES_NAME, path, bool(written))[0]
        return cycles
    return make_cycles()


def with_finer_rows(run: Run, table: Cycles) -> Run:
    return replace(
        run, cycles=against_log.CycleCheck(table, run.cycles, run.totals.cycles).finest()
    )


def _read_log(path: Path, followed: bytes = b"") -> Run:
    log = log_bytes(path)
    try:
        return read_log(log, followed)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


class Opened:
    """`run`, and the tables that were `overruled` by the log."""

    def __init__(self, held: Held) -> None:
        self._held = held
        self._remarks: list[str] = []
        self.overruled: list[str] = []
        if held.stored and not (held.is_behind and held.logged):
            run = self._from_tables(held.stored)
        else:
            run = self._from_log()
        run = replace(run, warnings=run.warnings + self._remarks, path=held.folder)
        self.run = with_wear(run, held.folder)

    def _from_log(self) -> Run:
        held = self._held
        if held.summary_error and not held.logged:
            raise held.summary_error
        run = held.logged or _read_log(held.folder / LOG_NAME, held.followed())
        if held.is_behind:
            self._remarks.append(
                f"The folder's last update was cut short, so {LOG_NAME} is used in place of its "
                "tables. `tribo collect` finishes it."
            )
        elif held.has_been_made():
            self._remarks.append(f"{SUMMARY_NAME} is missing or damaged, so {LOG_NAME} is used.")
        return with_finer_rows(run, held_cycles(held))

    def _from_tables(self, stored: Stored) -> Run:
        held = self._held
        run = Run(
            name=stored.name,
            source=stored.source,
            stop_reason=stored.stop_reason,
            stop_detail=stored.stop_detail,
            cycles=make_cycles(),
            totals=stored.totals(),
            header=stored.header,
            board_summary=stored.board_summary,
            log=held.log,
            warnings=list(stored.warnings),
        )
        if stored.log and held.log is not None and held.has_lost_its_log:
            self._remarks.append(
                f"{LOG_NAME} is not the log that this folder was made from, and is not used. "
                "`tribo collect` fetches it again while the board has it."
            )
        for name in held.table_names:
            run = replace(run, **{FIELDS[name]: self._table(name, run, stored)})
        return run

    def _table(self, name: str, run: Run, stored: Stored) -> Any:
        held, path = self._held, self._held.folder / name
        if written := held.as_written(name):
            if written != path:
                self._remarks.append(f"{name} is missing, so its twin {written.name} is used.")
            return read_table_file(name, written, True)[0]
        if held.has(name):
            return self._changed_table(name, run, stored)
        if not held.logged:
            raise InputError(f"{path}: missing or empty; restore it, or open the log")
        self._remarks.append(f"{name} is missing or empty, so {LOG_NAME} is used.")
        return getattr(held.logged, FIELDS[name])

    def _changed_table(self, name: str, run: Run, stored: Stored) -> Any:
        path, logged = self._held.folder / name, self._held.logged
        try:
            table, notes = read_table_file(name, path, False)
        except InputError as error:
            if not logged:
                raise
            cause = str(error).removeprefix(str(path)).lstrip(",: ").split("; ")[0]
            return self._overrule(
                name, f"was changed, and cannot be read: {cause}", getattr(logged, FIELDS[name])
            )
        self._remarks += notes
        run = replace(run, **{FIELDS[name]: table})
        if logged:
            problem, truth = _against_log(name, run, logged)
            if problem:
                return self._overrule(name, f"no longer agrees with {LOG_NAME}: {problem}", truth)
        elif problem := self._against_totals(name, run, stored):
            raise InputError(
                f"{path}: no longer agrees with {SUMMARY_NAME}: {' '.join([f'{problem}.', *notes])}"
                " There is no log to use in its place: restore the file, or analyze the trace again"
            )
        self._remarks.append(f"{name} was changed after it was written, and is used as it is.")
        return table

    def _overrule(self, name: str, problem: str, truth: Any) -> Any:
        self.overruled.append(name)
        self._remarks.append(
            f"{name} {problem}. The log is used in its place. Move it away to have it made again."
        )
        return truth

    def _against_totals(self, name: str, run: Run, stored: Stored) -> str:
        problem = ""
        if name == CYCLES_NAME:
            problem = against_totals.cycles_problem(run, self._held.document)
        if (
            not problem
            and name in stored.column_sums
            and (columns := numeric_tables(run).get(name))
        ):
            problem = against_totals.sums_problem(columns, stored.column_sums[name])
        return problem


def _against_log(name: str, run: Run, logged: Run) -> tuple[str, Any]:
    """How that table of `run` differs, if it does, and what to use then."""
    if name == CYCLES_NAME:
        check = against_log.CycleCheck(run.cycles, logged.cycles, run.totals.cycles)
        return check.problem(), check.finest()
    if name == EVENTS_NAME:
        return against_log.events_problem(run.events, logged.events), logged.events
    problem = against_log.columns_problem(numeric_tables(run)[name], numeric_tables(logged)[name])
    return problem, getattr(logged, FIELDS[name])
