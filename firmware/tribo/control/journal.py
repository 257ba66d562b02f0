"""What the sequence asks of the store: a run's header, events and end, and the odometer."""

from tribo.control.plan import planned
from tribo.control.run import Run
from tribo.lazy import at_rest
from tribo.measure.totals import Odometer
from tribo.phrases import say

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.phrases import Phrase
    from tribo.store.store import Store


class Journal:
    @at_rest
    def __init__(self, store: "Store", facts: "dict[str, Any]", odometer: Odometer) -> None:
        self._store = store
        self._facts = facts  # what every header says of the firmware and the rig
        self._odometer = odometer
        self._run: Run | None = None
        self._early: dict[str, dict[str, Any]] = {}  # events that wait for a log, the last of each
        self.is_open = False
        store.snapshot_source = self._snapshot

    def _snapshot(self) -> "dict[str, Any]":
        return self._run.snapshot() if self._run else {}

    def expect(self, run: Run) -> None:
        """Refuses a run that storage could not hold."""
        self._store.check_space(planned(run.recipe, self._facts["rig"])[0], run.step_count)
        self._run, self._early = run, {}

    @at_rest
    def begin(self, run: Run, calibration: "Any", zeros: "dict[str, int]") -> None:
        header = dict(self._facts)
        header["calibration"] = calibration
        header["recipe"] = run.recipe
        header["zeros"] = zeros
        header["odometer"] = self._odometer.as_dict()
        self._store.begin(header, *planned(run.recipe, self._facts["rig"]))
        self._open(run)
        for kind in sorted(self._early):
            self.note(kind, self._early[kind])

    def reopen(self, run: Run, header: "dict[str, Any]") -> None:
        self._run = run
        self._store.reopen(header)
        self._open(run)

    def _open(self, run: Run) -> None:
        run.started = self.is_open = True
        self._odometer.open_run = run.totals

    def note(self, kind: str, data: "dict[str, Any] | None" = None) -> None:
        """An event of the present or last run."""
        run = self._run
        if run and run.started:
            totals = run.totals
            self._store.add_event(kind, totals.cycles, totals.duration_us // 1000, data or {})
        elif run:
            self._early[kind] = data or {}

    @at_rest
    def note_timed(self, kind: str, data: "dict[str, Any]") -> None:
        """With the time since the starting zero, if known: gauges drift at a standstill too."""
        run = self._run
        if run and run.idle_ms >= 0:
            data["zero_age_ms"] = run.idle_ms + run.totals.duration_us // 1000
        self.note(kind, data)

    @at_rest
    def note_fault(self, kind: str, reason: str, detail: "Phrase") -> None:
        self.note(kind, {"reason": reason, "detail": say(detail), "phrase": detail})

    @at_rest
    def end(self, run: Run, reason: str, detail: "Phrase") -> None:
        """The odometer goes first: after a cut between the two, recovery writes the same again."""
        self.is_open = False
        summary = run.summary()
        summary["stop_phrase"] = detail
        self._odometer.close_run()
        try:
            self._store.save("odometer", self._odometer.as_dict())
        finally:
            self._store.end(reason, say(detail), summary)
            self._store.flush()
