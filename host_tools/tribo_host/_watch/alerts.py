"""Decides what is worth an alert, once. What it has decided outlasts the program."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from tribo.control import states
from tribo_host._watch import alert_words as words
from tribo_host._watch.alert_words import Alert
from tribo_host._watch.messages import End, Event, Message, Status

_SCUFFING_HOLD_S = 8.0  # a trip may follow, and is then the one alert
_REMEMBERED_ENDS = 200


@dataclass
class Told:
    """Of one rig."""

    status: Status | None = None
    old_runs: int | None = None  # up to this number they had ended when the rig was first seen
    ended: list[int] = field(default_factory=list)
    scuffed_run: int = 0
    standing: list[str] = field(default_factory=list)  # conditions that have not passed yet


class Judge:
    """For one rig. Each method gives the alerts that are due now."""

    def __init__(self, told: Told, silent_after_s: float) -> None:
        self.told = told
        self._silent_after_s = silent_after_s
        self._offline_since_s: float | None = None
        self._scuffing_since_s: float | None = None
        self._troubled_since_s: float | None = None

    def take(self, message: Message) -> list[Alert]:
        rig = self.told.status
        if isinstance(message, Status):
            return self._of_status(message)
        if rig and isinstance(message, End):
            return self._of_end(rig, message)
        if rig and isinstance(message, Event) and message.kind == "scuffing-onset":
            self._note_scuffing(message.run)
        return []

    def due(self) -> list[Alert]:
        """Those that wait for time to pass."""
        rig, found = self.told.status, []
        if rig and self._has_lasted(self._offline_since_s, self._silent_after_s):
            found += self._once("silent", lambda: words.silent(rig))
        if rig and self._has_lasted(self._troubled_since_s, self._silent_after_s):
            found += self._once("not kept", lambda: words.not_kept(rig))
        if rig and self._has_lasted(self._scuffing_since_s, _SCUFFING_HOLD_S):
            self._scuffing_since_s = None
            if rig.run and rig.run not in self.told.ended and not rig.stop_reason:
                self.told.scuffed_run = rig.run
                found.append(words.scuffing(rig))
        return found

    def _has_lasted(self, since_s: float | None, duration_s: float) -> bool:
        return since_s is not None and time.monotonic() - since_s >= duration_s

    def _of_status(self, rig: Status) -> list[Alert]:
        told, now_s = self.told, time.monotonic()
        if not rig.online:
            if told.status:  # one that was never seen has not gone silent
                told.status = told.status.model_copy(
                    update={"online": False, "problem": rig.problem}
                )
                self._offline_since_s = None if rig.lent else self._offline_since_s or now_s
            return []
        told.status, self._offline_since_s = rig, None
        self._troubled_since_s = self._troubled_since_s or now_s if rig.problem else None
        last_run = max(rig.last_run, rig.run or 0)
        if told.old_runs is None or last_run < max([told.old_runs, *told.ended]):  # or reformatted
            told.old_runs, told.ended, told.scuffed_run = last_run - bool(rig.run), [], 0
        if rig.scuffing and rig.run:
            self._note_scuffing(rig.run)
        is_stopped = rig.run and not (rig.is_over or rig.state in (states.RUNNING, states.HOMING))
        holding = {
            "runaway": rig.crank == states.RUNAWAY,
            "fault": rig.state == states.FAULT,
            f"wait {rig.run} {rig.cycles}": is_stopped,
            "not kept": rig.problem,
        }
        told.standing = [key for key in told.standing if holding.get(key)]
        return self._of_stop(rig)

    def _of_stop(self, rig: Status) -> list[Alert]:
        found, runs_away = [], rig.crank == states.RUNAWAY
        if rig.is_over:
            end = End(
                run=rig.run or 0,
                test=rig.test or "",
                cycles=rig.cycles or 0,
                stop_reason=rig.stop_reason or rig.state,
                stop_detail=rig.stop_detail or "",
            )
            if rig.run:
                found = self._of_end(rig, end, runs_away)
            elif rig.state == states.FAULT:
                found = self._once("fault", lambda: words.ended(rig, end, runs_away))
        elif rig.run and rig.state in words.WAITS and (rig.cycles or rig.state == states.RESUMABLE):
            found = self._once(f"wait {rig.run} {rig.cycles}", lambda: words.waiting(rig))
        if runs_away:
            alone = self._once("runaway", lambda: words.runaway(rig))
            return found if found and rig.is_over else found + alone
        return found

    def _of_end(self, rig: Status, end: End, runs_away: bool = False) -> list[Alert]:
        told = self.told
        if end.run in told.ended or end.run <= (told.old_runs or 0):
            return []
        told.ended.append(end.run)
        if len(told.ended) > _REMEMBERED_ENDS:
            told.old_runs = told.ended.pop(told.ended.index(min(told.ended)))
        return [words.ended(rig, end, runs_away)]

    def _note_scuffing(self, run: int) -> None:
        if run != self.told.scuffed_run and run not in self.told.ended:
            self._scuffing_since_s = self._scuffing_since_s or time.monotonic()

    def _once(self, key: str, alert: Callable[[], Alert]) -> list[Alert]:
        if key in self.told.standing:
            return []
        self.told.standing.append(key)
        return [alert()]
