"""A rig on a port, for a program."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from os import fspath
from pathlib import Path
from typing import Any, Self

from tribo.control.plan import planned
from tribo_host import _link
from tribo_host._api.runs import Place, Run, open_run
from tribo_host._config import load_rig
from tribo_host._errors import InputError, RigError, file_errors
from tribo_host._link.archive import Archive
from tribo_host._link.arming import (
    checked_recipe,
    start_when_ready,
    wait_for_end,
    wait_for_last_test,
)
from tribo_host._link.collect import all_notes, collect_runs
from tribo_host._link.follow import Follower
from tribo_host._link.live_cycles import Heard
from tribo_host._report.progress import Unseen
from tribo_host._report.status_text import status_document
from tribo_host._results.log import live_rows
from tribo_host._results.summary import plain


class _NotStored(RigError, InputError):
    """A run that a disk refused: programs written for 1.0.0 catch that as an InputError."""


class Rig:
    """A rig, from `connect`. Closing it, or leaving its `with` block, never stops a test."""

    def __init__(self, client: _link.Client, search: bool) -> None:
        self._follower = Follower(client, Unseen(), search)
        self._heard = Heard()
        self._waiting: deque[dict[str, Any]] = deque()  # for `follow` to give them
        self._last_heard = (b"", 0)  # the start of a log, and a cycle's number
        self._run_before_armed = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Frees the port."""
        self._client.close()

    @property
    def _client(self) -> _link.Client:
        return self._follower.client  # a new one after each lost cable

    def status(self) -> dict[str, Any]:
        """What `tribo status --json` prints."""
        client = self._client
        document = {"format": 1, "port": client.port, **client.identity}
        document |= status_document(client.call("status"))
        runs = client.call("runs")["runs"]
        waiting = [run for run in runs if not client.call("describe", run=run)["collected"]]
        document |= {"runs": runs, "uncollected": waiting, "free_bytes": None}
        with suppress(_link.Refusal):  # not while the crank turns
            document |= client.call("storage")
        return dict(plain(document))

    @file_errors()
    def check(self, recipe: Place, *, rig: Place | None = None) -> list[str]:
        """Checks a recipe against this board as `arm` does, and arms nothing. Returns warnings."""
        return checked_recipe(recipe, load_rig(rig), self._client.call("settings"))[1]

    @file_errors()
    def arm(
        self,
        recipe: Place,
        *,
        rig: Place | None = None,
        wait_s: float | None = None,
        on_note: Callable[[str], object] = lambda note: None,
    ) -> dict[str, Any]:
        """Readies a recipe, by its file or its shipped name. Nothing moves until START or `start`.

        `rig` is the rig's settings file, for the checks of shaft, belt and bearings. Returns
        `name`, `rig_name`, `cycles`, `duration_s`, the first `load_n`, whether the rig allows a
        `remote_start`, and `warnings`: read those.

        With `wait_s`, the last test first gets so long for its end zero and final masses.
        `on_note` is told what is awaited, and a warning what never came.
        """
        reported = self._client.call("settings")
        board_recipe, warnings = checked_recipe(recipe, load_rig(rig), reported)
        if wait_s is not None:
            warnings += wait_for_last_test(self._client, wait_s, on_note)
        self._run_before_armed = max(self._client.call("runs")["runs"], default=0)
        self._client.call("arm", recipe=board_recipe)
        self._waiting.clear()
        self._follower.begin()
        cycles, duration_s = planned(board_recipe, reported["rig"])
        return {
            "name": board_recipe["name"],
            "rig_name": self._client.identity["rig_name"],
            "cycles": cycles,
            "duration_s": duration_s,
            "load_n": board_recipe["steps"][0]["load_mn"] / 1000,
            "remote_start": bool(reported["rig"]["remote_start"]),
            "warnings": warnings,
        }

    def start(
        self, *, wait_s: float = 600, on_note: Callable[[str], object] = lambda note: None
    ) -> None:
        """Starts the motor once the armed test has its load. It needs `remote_start` on the rig.

        It returns when the crank runs; a start that is refused at the panel, or fails, raises
        RigError. `on_note` is told what the rig is waiting for.
        """
        start_when_ready(self._client, wait_s, on_note)

    def wait(self, *, on_note: Callable[[str], object] = lambda note: None) -> str | None:
        """Until the test that `arm` readied has ended, and has its end zero and final masses.

        Returns its `stop_reason`, or None if it was disarmed. It waits through a lost cable, and
        tells `on_note` of each change.
        """
        return wait_for_end(self._follower, self._run_before_armed, on_note) or None

    def stop(self) -> dict[str, str]:
        """Ends or disarms the test; no emergency stop. Returns the `state` and what it `was`."""
        with _link.unless_stopped():
            return self._client.call("stop")

    def follow(self, *, lost_s: float = 600) -> Iterator[dict[str, Any]]:
        """Each cycle once, up to 2 s after it, with the keys of cycles.csv. It ends with the test.

        A loop that is left can be taken up again. The rig holds 48 cycles for a slow reader;
        later ones are then only in its log. RigError if the link stays down for `lost_s`, or if
        the firmware has stopped: `collect` then still keeps the cycles that came.
        """
        yield from self._unread()
        for batch in self._follower.batches(lost_s):
            self._heard.add(batch.log_start, batch.records)
            for row in live_rows(batch.log_start, batch.records) if batch.is_current else ():
                if batch.log_start != self._last_heard[0] or row["cycle"] > self._last_heard[1]:
                    self._last_heard = batch.log_start, row["cycle"]
                    self._waiting.append(row)
            yield from self._unread()

    def _unread(self) -> Iterator[dict[str, Any]]:
        while self._waiting:
            yield self._waiting.popleft()

    @file_errors()
    def collect(
        self, out: Place = "runs", *, on_note: Callable[[str], object] = lambda note: None
    ) -> list[Run]:
        """Brings the run folders under `out` up to date, and returns the rig's runs, oldest first.

        Each cycle that `follow` got is kept. A run that cannot be copied raises RigError, once
        the others are in. `on_note` is told of copies, mended folders and an odometer that is
        behind.
        """
        archive = Archive(Path(out), self._client)
        self._heard.save(archive)
        found, notes = collect_runs(self._client, archive, Unseen())
        for note in all_notes(found, notes):
            on_note(note)
        if problems := [f"run {each.run_id}: {each.problem}" for each in found if each.problem]:
            error = _NotStored if any(each.may_pass for each in found) else RigError
            raise error("; ".join(problems))
        return [open_run(each.folder) for each in found if each.folder]


def connect(
    port: Place | None = None, *, on_text: Callable[[str], None] = lambda line: None
) -> Rig:
    """The rig on a serial port or pyserial URL; with no port, the one that answers.

    `on_text` is given each line that the board prints, such as a traceback's.
    """
    return Rig(_link.connect(fspath(port) if port else None, on_text), search=not port)
