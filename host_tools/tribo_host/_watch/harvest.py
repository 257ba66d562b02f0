"""Collects each of a rig's runs once it has ended, and again whenever its log has grown."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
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

_RETRY_S = 2.0
_LONGEST_RETRY_S = 300.0  # a log that cannot be read will not mend soon


@dataclass(frozen=True)
class Setback:
    """Of a run that is to be tried again."""

    problem: str  # empty if only its release is outstanding
    wait_s: float
    since_s: float = field(default_factory=time.monotonic)


class Harvest:
    """For one connection: after a lost cable every run is looked at again."""

    def __init__(
        self,
        client: Client,
        archive: Archive,
        progress: Unseen,
        tell: Callable[[End], None],
        setbacks: dict[int, Setback],
    ) -> None:
        """`setbacks` are by run, and outlast the connection."""
        self._client, self._archive, self._progress, self._tell = client, archive, progress, tell
        self._setbacks = setbacks
        self._kept_bytes: dict[int, int] = {}  # by run
        self._said: set[str] = set()

    def step(self, board: dict[str, Any], on_board: list[int]) -> None:
        for run in set(self._setbacks) - set(on_board):
            del self._setbacks[run]
        if not (sizes := self._due(board, on_board)):
            return
        try:
            runs, notes = collect_runs(self._client, self._archive, self._progress, list(sizes))
        except OSError as error:
            runs, notes = [Collected(run, problem=file_problem(error)) for run in sizes], []
        for each in runs:
            earlier = self._setbacks.pop(each.run_id, None)
            if each.problem or not each.released:
                wait_s = min(2 * earlier.wait_s, _LONGEST_RETRY_S) if earlier else _RETRY_S
                problem = each.problem and f"run {each.run_id}: {each.problem}"
                self._setbacks[each.run_id] = Setback(problem, wait_s)
            if not each.problem:
                self._kept_bytes[each.run_id] = sizes[each.run_id]
                self._announce(each)
        for note in (note for note in all_notes(runs, notes) if note not in self._said):
            self._said.add(note)
            self._progress.say(note)

    def _due(self, board: dict[str, Any], on_board: list[int]) -> dict[int, int]:
        """Their sizes. Only the last run can grow, by its end zero and its masses."""
        is_open = board["busy"] and board["run"] and board["run"]["started"]
        ended = [run for run in on_board if not (is_open and run == board["run_id"])]
        stands = not board["motor_enabled"] and board.get("crank") in (None, states.STANDING)
        due: dict[int, int] = {}
        for run in ended:
            setback, kept_bytes = self._setbacks.get(run), self._kept_bytes.get(run)
            has_waited = setback and time.monotonic() - setback.since_s > setback.wait_s
            if setback and setback.problem:
                is_due, may_have_grown = has_waited, False
            else:  # the board takes no release while its crank turns
                is_due = kept_bytes is None or (has_waited and stands)
                may_have_grown = stands and run == ended[-1]
            if is_due or may_have_grown:
                size = self._client.call("describe", run=run)["size"]
                due |= {run: size} if is_due or size != kept_bytes else {}
        return due

    def _announce(self, collected: Collected) -> None:
        if collected.changed:
            self._progress.say(f"collected {collected.folder}")
        with suppress(OSError, InputError):  # `collect_runs` has said what is wrong with it
            stored = read_stored((collected.folder or self._archive.folder) / SUMMARY_NAME)
            if stored.stop_reason != UNFINISHED:
                facts = stored.model_dump(include={"stop_reason", "stop_detail", "cycles"})
                self._tell(End(run=collected.run_id, test=stored.name, **facts))
