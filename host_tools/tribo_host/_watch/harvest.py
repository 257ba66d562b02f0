"""Collects each of a rig's runs once it has ended, and again whenever its log has grown."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tribo.control import states
from tribo_host._errors import InputError, file_problem
from tribo_host._link import Client
from tribo_host._link.archive import Archive
from tribo_host._link.collect import Collected, all_notes, collect_runs
from tribo_host._report.progress import Unseen
from tribo_host._results import UNFINISHED
from tribo_host._results.folder import SUMMARY_NAME
from tribo_host._results.folder.stored import read_stored
from tribo_host._watch.messages import End

_RETRY_S = 5.0
_LONGEST_RETRY_S = 600.0  # a log that cannot be read will not mend soon


class Harvest:
    """For one connection: after a lost cable everything is looked at again."""

    def __init__(
        self, client: Client, archive: Archive, progress: Unseen, tell: Callable[[End], None]
    ) -> None:
        self.problem = ""
        self._client, self._archive, self._progress, self._tell = client, archive, progress, tell
        self._kept_bytes: dict[int, int] = {}  # by run
        self._unreleased: set[int] = set()
        self._said: set[str] = set()
        self._retry_at_s, self._retry_s = 0.0, _RETRY_S

    def step(self, board: dict[str, Any], on_board: list[int]) -> None:
        if time.monotonic() < self._retry_at_s or not (sizes := self._due(board, on_board)):
            return
        try:
            runs, notes = collect_runs(self._client, self._archive, self._progress, list(sizes))
        except OSError as error:
            runs, notes, problems = [], [], [file_problem(error)]
        else:
            problems = [f"run {each.run_id}: {each.problem}" for each in runs if each.problem]
        for each in (each for each in runs if not each.problem):
            self._kept_bytes[each.run_id] = sizes[each.run_id]
            (self._unreleased.discard if each.released else self._unreleased.add)(each.run_id)
            self._announce(each)
        for note in (note for note in all_notes(runs, notes) if note not in self._said):
            self._said.add(note)
            self._progress.say(note)
        self.problem = problems[0] if problems else ""
        self._retry_s = min(2 * self._retry_s, _LONGEST_RETRY_S) if problems else _RETRY_S / 2
        self._retry_at_s = time.monotonic() + (self._retry_s if problems or self._unreleased else 0)

    def _due(self, board: dict[str, Any], on_board: list[int]) -> dict[int, int]:
        """Their sizes. Only the last run can grow, by its end zero and its masses."""
        is_open = board["busy"] and board["run"] and board["run"]["started"]
        ended = [run for run in on_board if not (is_open and run == board["run_id"])]
        stands = (
            board.get("crank", states.STANDING) == states.STANDING and not board["motor_enabled"]
        )
        again = self._unreleased if stands else set()  # the board takes no release until then
        looked_at = {*(ended[-1:] if stands else ()), *again, *(set(ended) - set(self._kept_bytes))}
        sizes = {
            run: self._client.call("describe", run=run)["size"] for run in ended if run in looked_at
        }
        return {
            run: size
            for run, size in sizes.items()
            if size != self._kept_bytes.get(run) or run in again
        }

    def _announce(self, collected: Collected) -> None:
        if collected.changed:
            self._progress.say(f"collected {collected.folder}")
        with suppress(OSError, InputError):  # `collect_runs` has said what is wrong with it
            stored = read_stored((collected.folder or self._archive.folder) / SUMMARY_NAME)
            if stored.stop_reason != UNFINISHED:
                facts = stored.model_dump(include={"stop_reason", "stop_detail", "cycles"})
                self._tell(End(run=collected.run_id, test=stored.name, **facts))
