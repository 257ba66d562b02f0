"""Where one rig's runs are kept on the host, with what has come of those still under way."""

import hashlib
import json
import re
import threading
from collections import defaultdict
from itertools import chain, count
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError
from tribo_host._report.writing import save_run
from tribo_host._results import UNFINISHED, Run
from tribo_host._results.documents import replacing
from tribo_host._results.folder import LOG_NAME, folder_name
from tribo_host._results.log import read_header, read_log

HEADER_BYTES = 12_000  # enough of a log for either copy of its header
_WRITING = threading.Lock()  # matplotlib draws for one thread at a time


def _slug(text: str) -> str:
    return re.sub(r"[\W_]+", "-", text)[:40].strip("-")


class Archive:
    """OUT/RIG-NAME-UNIQUEID/run-0001-NAME/. Both can be renamed, but for the unique id."""

    def __init__(self, out: Path, identity: dict[str, Any]) -> None:
        if out.is_file():
            raise InputError(f"{out}: is a file; name a folder with --out")
        unique_id = _slug(identity["unique_id"])
        known = sorted(path for path in out.glob(f"*{unique_id}") if path.is_dir())
        self.folder = known[0] if known else out / f"{_slug(identity['rig_name'])}-{unique_id}"
        self._incoming = self.folder / ".incoming"
        self._folders_by_id: dict[object, list[Path]] = defaultdict(list)
        for path in sorted(self.folder.glob(f"*/{LOG_NAME}")):
            with path.open("rb") as file:
                run_id = read_header(file.read(HEADER_BYTES)).get("id")
            if run_id is None and (numbered := re.match(r"run-(\d+)", path.parent.name)):
                run_id = int(numbered[1])
            self._folders_by_id[run_id].append(path.parent)

    def folders_of(self, run_id: int) -> list[Path]:
        """There can be several: a board that is wiped counts from 1 again."""
        return self._folders_by_id[run_id]

    def partial_log(self, run_id: int) -> Path:
        return self._incoming_file(f"{run_id:06d}.log")

    def add_live_cycles(self, log_start: bytes, records: bytes) -> None:
        with self.live_cycles(log_start).open("ab") as file:
            file.write(records)

    def live_cycles(self, log_start: bytes) -> Path:
        """The file of the single cycles that came while this run was followed."""
        header = json.dumps(read_header(log_start), sort_keys=True)
        return self._incoming_file(f"{hashlib.sha256(header.encode()).hexdigest()[:16]}.live")

    def is_complete(self, folder: Path, run_id: int, log: bytes) -> bool:
        """False if writing it was cut short or failed, or more cycles have come since."""
        waiting = (self.partial_log(run_id), self.live_cycles(log))
        return not any(path.exists() for path in waiting) and (folder / "run.json").is_file()

    def keep(self, run_id: int, log: bytes, folder: Path | None) -> tuple[Path, Run | InputError]:
        """Writes or updates the run's folder. A log that cannot be read is kept as it is."""
        live = self.live_cycles(log)
        run: Run | InputError
        try:
            run = read_log(log, live.read_bytes() if live.is_file() else None)
        except InputError as error:
            run = error
        if isinstance(run, Run):
            folder = folder or self._new_folder(folder_name(run))
            with _WRITING:
                run = save_run(run, folder)
            if run.stop_reason != UNFINISHED:  # or a follower may be adding to it
                live.unlink(missing_ok=True)
        else:
            folder = folder or self._new_folder(f"run-{run_id:04d}")
            folder.mkdir(exist_ok=True)
            with replacing(folder / LOG_NAME) as scratch:
                scratch.write_bytes(log)
        self.partial_log(run_id).unlink(missing_ok=True)
        return folder, run

    def _incoming_file(self, name: str) -> Path:
        self._incoming.mkdir(parents=True, exist_ok=True)
        return self._incoming / name

    def _new_folder(self, name: str) -> Path:
        names = chain([name], (f"{name}-{number}" for number in count(2)))
        return next(self.folder / name for name in names if not (self.folder / name).exists())
