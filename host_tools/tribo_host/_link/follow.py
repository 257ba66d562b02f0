"""Watches a test to its end, keeping every cycle, through any number of unplugged cables."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from tribo.store.codec import cycles_in
from tribo_host._errors import RigError
from tribo_host._link.client import AtPrompt, Client, LinkDown
from tribo_host._link.discovery import candidate_ports
from tribo_host._link.download import log_start
from tribo_host._link.rig_folder import Owner
from tribo_host._report.progress import Unseen
from tribo_host._report.status_text import live_line, situation

_POLL_S = 2.0  # each poll takes processor time from the test
_HURRIED_POLL_S = 0.1
_HURRY_CYCLES = 8  # in one poll
_RECONNECT_S = 1.0


class FirmwareStopped(RigError):
    """No LinkDown, for waiting will not mend it."""

    def __init__(self, port: str) -> None:
        super().__init__(
            f"{port}: the firmware has stopped, on Ctrl-C or a crash, and the board is at the "
            "MicroPython prompt. `tribo doctor` shows a crash. Reset the board and collect again: "
            "the cycles that came so far are kept"
        )


@dataclass(frozen=True)
class Batch:
    log_start: bytes  # which tells the run from any other
    records: bytes
    is_current: bool  # or else left over from the run before the one that is armed


class Follower:
    """`run_id` is the run that it has seen under way, or 0."""

    def __init__(self, client: Client, progress: Unseen, search: bool) -> None:
        """With `search`, it looks on other ports too: a board can come back under a new name."""
        self.client = client
        self.run_id = 0
        self.motor_enabled = False
        self._progress = progress
        self._search = search
        self._live_id = self._last_number = 0
        self._live_start = b""
        self._situation = ""
        self.pause_s = _HURRIED_POLL_S  # until the next `look`

    def begin(self) -> None:
        """Has the board hold its cycles from now on."""
        self.client.call("live", run=self._live_id, after=self._last_number)

    def batches(self, lost_s: float = math.inf) -> Iterator[Batch]:
        """Until the test is over. LinkDown only once the link has been down for `lost_s`."""
        while True:
            try:
                yield from self._poll()
                return
            except LinkDown as cause:
                self.reconnect(cause, lost_s)

    def _poll(self) -> Iterator[Batch]:
        self.pause_s = _HURRIED_POLL_S
        while True:
            status, batch = self.look()
            if batch:
                yield batch
            if (now := situation(status)) != self._situation:
                self._situation = now
                self._progress.say(now)
            if not status["busy"]:
                return
            self._progress.show(*live_line(status))
            self._progress.wait(self.pause_s)

    def look(self) -> tuple[dict[str, Any], Batch | None]:
        """The board's status, and the cycles since the last look."""
        status = self.client.call("status")
        self.motor_enabled = status["motor_enabled"]
        started = bool(status["run"] and status["run"]["started"])
        if status["busy"] and started:
            self.run_id = status["run_id"]
        records, count = self._take_cycles()  # after the status, so that none follows the last
        # A simulated rig can run many times faster than a real one.
        if count > _HURRY_CYCLES or not self.motor_enabled:
            self.pause_s = max(self.pause_s / 4, _HURRIED_POLL_S)
        else:
            self.pause_s = min(self.pause_s * 1.5, _POLL_S)
        current_id = status["run_id"] if started else status["run_id"] + 1
        batch = Batch(self._live_start, records, self._live_id >= current_id)
        return status, batch if records else None

    def _take_cycles(self) -> tuple[bytes, int]:
        reply = self.client.call("live", run=self._live_id, after=self._last_number)
        cycles = cycles_in(reply["data"])
        if reply["run"] != self._live_id:  # also after a power cut, when numbers go back
            self._live_id, self._last_number, self._live_start = reply["run"], 0, b""
        if not cycles:
            return b"", 0
        self._live_start = self._live_start or log_start(self.client, reply["run"])
        self.run_id = reply["run"]
        self._last_number = cycles[-1].number
        return reply["data"], len(cycles)

    def reconnect(self, cause: LinkDown, lost_s: float = math.inf) -> None:
        lost, deadline_s = self.client, time.monotonic() + lost_s
        self._live_id = 0  # the board may restart meanwhile
        if isinstance(cause, AtPrompt):
            raise FirmwareStopped(lost.port) from None
        lost.close()
        self._progress.say("the link is down; the rig carries on alone. Waiting for it")
        self._progress.show("waiting for the cable", 0)
        while self.client is lost:
            if time.monotonic() > deadline_s:
                raise LinkDown(f"{lost.port}: no answer for {lost_s:g} s; the rig carries on alone")
            self._progress.wait(_RECONNECT_S)
            self.client = self._found_again(lost) or lost
        self._progress.say("the link is back; the board's log will fill any gap")

    def _found_again(self, lost: Client) -> Client | None:
        """A prompt does not tell whose it is, so only one on the rig's own port counts."""
        is_at_prompt = False
        for port in dict.fromkeys([lost.port, *(candidate_ports() if self._search else [])]):
            try:
                client = Client(port, show=lost.show)
            except LinkDown as cause:
                is_at_prompt |= port == lost.port and isinstance(cause, AtPrompt)
                continue
            if Owner.named_in(client.identity) == Owner.named_in(lost.identity):
                return client
            client.close()
        if is_at_prompt:
            lost.closed_by = AtPrompt(lost.port)
            raise FirmwareStopped(lost.port)
        return None
