"""Where one rig's runs are kept on the host, with what has come of those still under way."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, count
from pathlib import Path

import filelock

from tribo_host._errors import InputError, RigError, naming
from tribo_host._link.client import Client
from tribo_host._link.download import begins_log
from tribo_host._link.kept_runs import kept_runs
from tribo_host._link.live_cycles import LiveFiles
from tribo_host._link.rig_folder import INCOMING_NAME, Owner, choose_folder, claim
from tribo_host._report.progress import Unseen
from tribo_host._report.writing import save_run
from tribo_host._results import UNFINISHED, Run
from tribo_host._results.documents import remove_scratch_files, replacing
from tribo_host._results.folder import LOG_NAME, folder_name
from tribo_host._results.folder.held import Held
from tribo_host._results.log import each_cycle_once, read_log

_CHOOSING = threading.Lock()  # or two boards with one id could take the same new folder
_WRITING = threading.Lock()  # matplotlib draws for one thread at a time
_TURN_POLL_S = 0.2
_TURN_POLLS = 4500  # a quarter of an hour: the largest log takes minutes to copy


class Archive:
    """OUT/RIG-NAME-UNIQUEID/run-0001-NAME/. Both can be renamed."""

    def __init__(self, out: Path, client: Client) -> None:
        if out.is_file():
            raise InputError(f"{out}: is a file; name a folder with --out")
        self._out = out
        self._rig = Owner.named_in(client.identity)
        with _CHOOSING:
            self.choice = choose_folder(out, self._rig, partial(_shares_a_run, client))
            self.folder = self.choice.folder
            self.is_new = not self.folder.exists()
            with suppress(OSError):  # met again at the first use, and a test is followed till then
                claim(self.folder, self._rig)

    @contextmanager
    def turn(self, progress: Unseen) -> Iterator[None]:
        """One program at a time collects into a rig's folder."""
        self._find_again()
        lock = filelock.FileLock(self.folder / INCOMING_NAME / "lock")
        for poll in range(_TURN_POLLS):
            with naming(self.folder), suppress(filelock.Timeout):
                lock.acquire(timeout=0)
                break
            if not poll:
                progress.say("waiting for another tribo that is collecting from this rig")
            progress.wait(_TURN_POLL_S)
        else:
            raise RigError(f"{self.folder}: another tribo is collecting into it; end that first")
        try:
            with naming(self.folder):
                remove_scratch_files(self.folder / INCOMING_NAME)
            yield
        finally:
            lock.release()

    def partial_log(self, run_id: int) -> Path:
        """It stays until the run's folder is whole."""
        return self.folder / INCOMING_NAME / f"{run_id:06d}.log"

    def live_files(self, log_start: bytes) -> LiveFiles:
        return LiveFiles(self.folder / INCOMING_NAME, log_start)

    def add_live_cycles(self, log_start: bytes, records: bytes) -> None:
        self._find_again()
        self.live_files(log_start).add(records)

    def has_more_of(self, run_id: int, log: bytes) -> bool:
        """Whether writing its folder was cut short or failed, or more cycles have come since."""
        return self.partial_log(run_id).exists() or self.live_files(log).exist()

    def keep(self, run_id: int, log: bytes, held: Held | None) -> tuple[Path, Run | InputError]:
        """Writes or updates the run's folder. A log that cannot be read is kept as it is."""
        with naming(self.folder):
            self.partial_log(run_id).touch()
        live = self.live_files(log)
        followed = each_cycle_once((held.followed() if held else b"") + live.read())
        run: Run | InputError
        try:
            run = read_log(log, followed)
        except InputError as error:
            run = error
        name = run.name if isinstance(run, Run) else ""
        folder = held.folder if held else self._free_folder(folder_name(run_id, name))
        if isinstance(run, Run):
            with _WRITING:
                run = save_run(run, folder)
            if run.stop_reason != UNFINISHED:  # or a follower may be adding to them
                live.remove_what_was_read()
        else:
            folder.mkdir(exist_ok=True)
            with replacing(folder / LOG_NAME) as scratch:
                scratch.write_bytes(log)
        with naming(self.folder):
            self.partial_log(run_id).unlink(missing_ok=True)
        return folder, run

    def _find_again(self) -> None:
        """In a test of days, someone may rename it."""
        if not self.folder.is_dir():
            self.folder = choose_folder(self._out, self._rig, lambda _: False).folder
        claim(self.folder, self._rig)

    def _free_folder(self, name: str) -> Path:
        """One with nothing but hidden files is what an attempt that failed has left."""
        names = chain([name], (f"{name}-{number}" for number in count(2)))
        return next(path for name in names if _is_unused(path := self.folder / name))


def _is_unused(path: Path) -> bool:
    if not path.is_dir():
        return not path.exists()
    return all(inside.name.startswith(".") for inside in path.iterdir())


def _shares_a_run(client: Client, rig_folder: Path) -> bool:
    on_board = client.call("runs")["runs"]
    for run in kept_runs(rig_folder):
        if (run_id := run.header.get("id", 0)) in on_board:
            size = client.call("describe", run=run_id)["size"]
            with suppress(OSError):
                log = (run.folder / LOG_NAME).read_bytes()
                if log and begins_log(client, run_id, size, log):
                    return True
    return False
