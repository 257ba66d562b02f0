"""One connection to a rig: it follows, collects, and passes on what it learns."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError, file_problem
from tribo_host._link import Client, LinkDown, Refusal
from tribo_host._link.archive import Archive
from tribo_host._link.follow import Batch, Follower
from tribo_host._link.live_cycles import Heard
from tribo_host._link.port_claims import is_claimed
from tribo_host._link.rig_folder import Owner
from tribo_host._report.progress import Cancelled, Unseen
from tribo_host._results.log import live_rows
from tribo_host._watch.board_status import status_of
from tribo_host._watch.harvest import Harvest, Setback
from tribo_host._watch.log_tail import LogTail
from tribo_host._watch.messages import Message

_AT_REST_S = 0.3  # between looks
_LOOKS_A_READ = 4  # in a test, about as often as the board writes its log
_CLAIM_POLL_S = 0.1
_GREET_EVERY_S = 60.0  # which sets the date again on a board that has restarted


class PortClaimed(Exception):
    """Another tribo command needs the port to itself."""


class Memory:
    """What outlasts a lost cable."""

    def __init__(self) -> None:
        self.heard = Heard()
        self.tail = LogTail(0)
        self.setbacks: dict[int, Setback] = {}
        self.disk_problem = ""  # in saving single cycles

    @property
    def problem(self) -> str:
        problems = [self.disk_problem, *(each.problem for each in self.setbacks.values())]
        return next(filter(None, problems), "")


class Visit(Unseen):
    """As the progress of a download, it goes on looking at the rig meanwhile."""

    def __init__(
        self,
        client: Client,
        unique_id: str,
        memory: Memory,
        tell: Callable[[Message], None],
        say: Callable[[str], None],
        leaving: threading.Event,
    ) -> None:
        self._client, self._unique_id, self._memory = client, unique_id, memory
        self._tell, self._say, self._leaving = tell, say, leaving
        self._follower = Follower(client, Unseen(), search=False)
        self._board: dict[str, Any] = {}
        self._on_board: list[int] = []
        self._listed_for: object = None
        self._is_list_newer = False
        self._said = ""
        self._looks = 0
        self._greeted_s = self._due_s = time.monotonic()

    def stay(self, out: Path) -> None:
        """Until LinkDown, PortClaimed or Cancelled."""
        self._archive = Archive(out, self._client)
        harvest = Harvest(self._client, self._archive, self, self._tell, self._memory.setbacks)
        while True:
            self.wait(self._due_s - time.monotonic())
            if not self._is_list_newer:  # it may have a run that the status knows nothing of
                harvest.step(self._board, self._on_board)

    def show(self, text: str, fraction: float) -> None:
        self.wait(0)

    def say(self, text: str) -> None:
        self._say(text)

    def wait(self, duration_s: float) -> None:
        end_s = time.monotonic() + duration_s
        while True:
            if is_claimed(self._client.port):
                raise PortClaimed
            if self._leaving.wait(min(end_s - time.monotonic(), _CLAIM_POLL_S)):
                raise Cancelled
            self._look()
            if time.monotonic() >= end_s:
                return

    def _look(self) -> None:
        """If one is due."""
        if time.monotonic() < self._due_s:
            return
        self._greet()
        board, batch = self._follower.look()
        self._board = board
        key = board["run_id"], board["state"]
        self._is_list_newer = key != self._listed_for
        if self._is_list_newer:
            self._on_board, self._listed_for = self._client.call("runs")["runs"], key
        self._keep(batch)
        problem, last_run = self._memory.problem, max(self._on_board, default=0)
        status = status_of(
            self._unique_id, self._client.identity, board, problem=problem, last_run=last_run
        )
        self._tell(status)
        if (now := "; ".join(filter(None, [status.situation, problem]))) != self._said:
            self._said = now
            self._say(now)
        if status.run:
            live = live_rows(batch.log_start, batch.records) if batch and batch.is_current else []
            self._follow_log(status.run, live)
        pause_s = self._follower.pause_s if board["motor_enabled"] else _AT_REST_S
        self._due_s = time.monotonic() + pause_s

    def _keep(self, batch: Batch | None) -> None:
        memory = self._memory
        if batch:
            memory.heard.add(batch.log_start, batch.records)
        try:
            memory.heard.save(self._archive)
        except OSError as error:
            memory.disk_problem = file_problem(error)
        else:
            if batch or not self._board["busy"]:  # or else nothing was written
                memory.disk_problem = ""

    def _follow_log(self, run_id: int, live: list[dict[str, Any]]) -> None:
        if self._memory.tail.run_id != run_id:
            self._memory.tail = LogTail(run_id)
        messages = self._memory.tail.new_cycles(live)
        self._looks += 1
        if self._memory.tail.is_behind or self._looks % _LOOKS_A_READ == 0:
            with suppress(Refusal, InputError):  # a bad log is met again when it is collected
                messages += self._memory.tail.more(self._client)
        for message in messages:
            self._tell(message)

    def _greet(self) -> None:
        if time.monotonic() - self._greeted_s > _GREET_EVERY_S:
            self._greeted_s = time.monotonic()
            identity = self._client.call("hello", date=int(time.time()))
            if Owner.named_in(identity) != Owner.named_in(self._client.identity):
                raise LinkDown(f"{self._client.port}: another rig answers there now")
