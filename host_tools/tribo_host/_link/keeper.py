"""Follows a test and then collects it, through a lost cable and a disk that refuses."""

import time
from contextlib import suppress

from tribo_host._errors import file_problem
from tribo_host._link.archive import Archive
from tribo_host._link.client import LinkDown
from tribo_host._link.collect import Collected, collect_runs
from tribo_host._link.follow import Follower
from tribo_host._link.live_cycles import Heard
from tribo_host._report.progress import Unseen
from tribo_host._results import load_run

_RETRY_S = 2.0
_KEEP_TRYING_S = 30.0  # after the test, where a later collect would lose nothing


class Keeper:
    def __init__(self, follower: Follower, archive: Archive, progress: Unseen) -> None:
        self._follower = follower
        self._archive = archive
        self._progress = progress
        self._heard = Heard()
        self._runs: dict[int, Collected] = {}
        self._told: list[str] = []

    def see_through(self) -> tuple[list[Collected], list[str]]:
        """As `collect_runs`, once the test is over. It closes the link."""
        try:
            while True:
                self._follow()
                try:
                    notes = self._collect()
                    return list(self._runs.values()), notes
                except LinkDown as cause:
                    self._follower.reconnect(cause)
        finally:
            self._follower.client.close()
            with suppress(OSError):
                self._heard.save(self._archive)
            if self._heard.are_finer_than_their_logs():
                self._progress.say("some single cycles could not be saved; the log has their means")

    def _follow(self) -> None:
        for batch in self._follower.batches():
            self._heard.add(batch.log_start, batch.records)
            try:
                self._heard.save(self._archive)
                self._tell([], "")
            except OSError as error:
                motor = " and the motor still runs" if self._follower.motor_enabled else ""
                self._tell([file_problem(error)], f"The test goes on{motor}; no cycle is lost")

    def _collect(self) -> list[str]:
        deadline_s = time.monotonic() + _KEEP_TRYING_S
        while True:
            if self._heard.are_finer_than_their_logs():  # they would be lost with this program
                deadline_s = time.monotonic() + _KEEP_TRYING_S
            is_last_try = time.monotonic() > deadline_s
            try:
                self._heard.save(self._archive)
                runs, notes = collect_runs(self._follower.client, self._archive, self._progress)
            except OSError as error:
                if is_last_try:
                    raise
                problems = [file_problem(error)]
            else:
                self._take(runs)
                problems = [each.problem for each in runs if each.may_pass]
                if is_last_try or not problems:
                    return notes
            self._tell(problems, "The board keeps the run meanwhile")
            self._progress.wait(_RETRY_S)

    def _take(self, runs: list[Collected]) -> None:
        for each in runs:
            earlier = self._runs.get(each.run_id)
            if not earlier or earlier.problem or each.changed:
                self._runs[each.run_id] = each
        followed = self._runs.get(self._follower.run_id)
        if followed and followed.folder and not (followed.run or followed.problem):
            followed.run = load_run(followed.folder)  # another follower has stored it

    def _tell(self, problems: list[str], comfort: str) -> None:
        """Each problem once, for as long as it lasts."""
        for problem in problems:
            if problem not in self._told:
                self._progress.say(f"{problem}. {comfort}, and tribo tries again")
        if self._told and not problems:
            self._progress.say("writing works again")
        self._told = problems
