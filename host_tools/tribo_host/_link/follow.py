"""Watches a test to its end, keeping every cycle, through any number of unplugged cables."""

from pathlib import Path

from tribo.store.codec import cycles_in
from tribo_host._link.archive import HEADER_BYTES, Archive
from tribo_host._link.client import Client, LinkDown
from tribo_host._link.collect import Collected, collect_runs
from tribo_host._link.discovery import candidate_ports
from tribo_host._report.progress import RigProgress
from tribo_host._report.status_text import live_line, situation
from tribo_host._results.log import read_header

_POLL_S = 2.0  # each poll takes processor time from the test
_HURRIED_POLL_S = 0.1
_HURRY_CYCLES = 8  # in one poll
_RECONNECT_S = 1.0


class Follower:
    """`run_id` is the run that it has seen under way, or 0."""

    def __init__(
        self, client: Client, archive: Archive, progress: RigProgress, search: bool
    ) -> None:
        """With `search`, it looks on other ports too: a board can come back under a new name."""
        self.run_id = 0
        self._client = client
        self._archive = archive
        self._progress = progress
        self._search = search
        self._live_id = self._last_number = 0
        self._live_file: Path | None = None
        self._situation = ""

    def follow_and_collect(self) -> list[Collected]:
        try:
            while True:
                try:
                    self._follow()
                    return collect_runs(self._client, self._archive, self._progress)
                except LinkDown:
                    self._reconnect()
        finally:
            self._client.close()

    def _follow(self) -> None:
        pause_s = _HURRIED_POLL_S
        while True:
            status = self._client.call("status")
            new_cycles = self._take_cycles()  # after the status, so that none follows the last
            if status["busy"] and status["run"] and status["run"]["started"]:
                self.run_id = status["run_id"]
            if (now := situation(status)) != self._situation:
                self._situation = now
                self._progress.say(now)
            if not status["busy"]:
                return
            self._progress.show(*live_line(status))
            # A simulated rig can run many times faster than a real one.
            hurry = new_cycles > _HURRY_CYCLES or not status["motor_enabled"]
            pause_s = max(pause_s / 4, _HURRIED_POLL_S) if hurry else min(pause_s * 1.5, _POLL_S)
            self._progress.wait(pause_s)

    def _take_cycles(self) -> int:
        reply = self._client.call("live", run=self._live_id, after=self._last_number)
        cycles = cycles_in(reply["data"])
        if reply["run"] != self._live_id:  # also after a power cut, when numbers go back
            self._live_id, self._last_number, self._live_file = reply["run"], 0, None
        if not cycles:
            return 0
        if not self._live_file:
            self._live_file = self._archive.live_cycles(self._log_start(reply["run"]))
        with self._live_file.open("ab") as file:
            file.write(reply["data"])
        self.run_id = reply["run"]
        self._last_number = cycles[-1].number
        return len(cycles)

    def _log_start(self, run_id: int) -> bytes:
        start = b""
        while len(start) < HEADER_BYTES and not read_header(start):
            data = self._client.call("read", run=run_id, offset=len(start), count=HEADER_BYTES)
            if not data["data"]:
                break
            start += data["data"]
        return start

    def _reconnect(self) -> None:
        lost = self._client
        lost.close()
        self._progress.say("the link is down; the rig carries on alone. Waiting for it")
        self._progress.show("waiting for the cable", 0)
        while self._client is lost:
            self._progress.wait(_RECONNECT_S)
            for port in dict.fromkeys([lost.port, *(candidate_ports() if self._search else [])]):
                try:
                    client = Client(port)
                except LinkDown:
                    continue
                if client.identity["unique_id"] == lost.identity["unique_id"]:
                    self._client = client
                    break
                client.close()
        self._live_id = 0  # the board may have restarted meanwhile
        self._progress.say("the link is back; the board's log will fill any gap")
