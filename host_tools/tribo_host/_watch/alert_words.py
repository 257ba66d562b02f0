"""What each alert says: which rig, what happened, and what to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tribo.control import states
from tribo_host._phrases import explain, say
from tribo_host._report.status_text import RUNAWAY_WORDS
from tribo_host._report.wording import counted
from tribo_host._results.model import is_fault
from tribo_host._watch.messages import End, Status

Tone = Literal["success", "info", "warning", "failure"]

WAITS = {
    states.WEIGHING: ("has stopped for weighing", "Weigh the specimens, and go on at the panel."),
    states.PAUSED: ("is paused", "Look at the panel; START goes on."),
    states.LOADING: ("waits for its next load", "Set the spring, and press START."),
    states.ZEROING: ("waits for a zero", "Slacken the spring, and follow the panel."),
    states.RESUMABLE: ("was stopped by a power cut", "Resume or abandon it at the panel."),
}


@dataclass(frozen=True)
class Alert:
    tone: Tone
    title: str
    body: str


TEST_ALERT = Alert("info", "tribo: test alert", "Alerts about your rigs will come this way.")


def _alert(rig: Status, tone: Tone, what: str, details: Sequence[str | None], to_do: str) -> Alert:
    name = f"{rig.rig_name} (simulated)" if rig.simulated else rig.rig_name
    told = " ".join(f"{text.rstrip('.')}." for text in details if text)
    return Alert(tone, f"{name}: {what}", f"Rig {name}: {told}\nWhat to do: {to_do}")


def _test(name: str | None, run: int | None) -> str:
    return f'the test "{name}"' + (f" (run {run})" if run else "") if name else "the rig"


def ended(rig: Status, end: End, runs_away: bool = False) -> Alert:
    cause, to_do = explain(end.stop_reason)
    after = f"after {counted(end.cycles, 'cycle')}"
    if not (is_fault(end.stop_reason) or runs_away):
        told = [f"{_test(end.test, end.run)} ended {after}", cause, end.stop_detail]
        tone: Tone = "success" if end.stop_reason == "completed" else "warning"
        return _alert(rig, tone, f"test ended ({end.stop_reason})", told, to_do)
    told = [f"{_test(end.test, end.run)} stopped on a fault {after}", cause, end.stop_detail]
    to_do = RUNAWAY_WORDS if runs_away else to_do or "Look at the panel."
    return _alert(rig, "failure", f"fault ({end.stop_reason})", told, to_do)


def runaway(rig: Status) -> Alert:
    return _alert(rig, "failure", "runaway", ["the crank turns with the motor off"], RUNAWAY_WORDS)


def waiting(rig: Status) -> Alert:
    what, to_do = WAITS[rig.state]
    told = f"{_test(rig.test, rig.run)} {what}, after {counted(rig.cycles or 0, 'cycle')}"
    return _alert(
        rig, "warning", "waiting for the operator", [told, f"Now: {rig.situation}"], to_do
    )


def scuffing(rig: Status) -> Alert:
    told = f"scuffing has begun in {_test(rig.test, rig.run)}, by cycle {rig.cycles}"
    mu = None if rig.mu is None else f"The coefficient is {rig.mu:.3f}"
    return _alert(rig, "warning", "onset of scuffing", [told, mu], say(("live.scuffing-advice",)))


def silent(rig: Status) -> Alert:
    is_in_test = rig.test and not rig.is_over
    doing = (
        f"It was in {_test(rig.test, rig.run)}, and may still be running" if is_in_test else None
    )
    told = ["it has gone silent, and no longer answers", doing, rig.problem]
    return _alert(rig, "warning", "gone silent", told, "Check its power, cable and computer.")


def not_kept(rig: Status) -> Alert:
    told = ["its runs cannot be collected, and stay on the board meanwhile", rig.problem]
    return _alert(rig, "warning", "runs not collected", told, "See to the computer's disk.")
