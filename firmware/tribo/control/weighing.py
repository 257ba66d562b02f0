"""One test's masses. Each is stored as it is given, and can be corrected until the next begins.

A test that has begun has them in its log and nowhere else. Until then they wait in a document,
which the store moves into the next log.
"""

from micropython import const

from tribo.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribo.control.run import Run
    from tribo.phrases import Phrase
    from tribo.store.store import Store

_NONE = (0, 0)  # the moving specimen and the fixed one, in ug; 0 is not weighed
_LIGHTEST_UG = const(100_000)  # less than a steel ball of 3 mm
# A steel pin of 30 g that is worn by half a millimetre over 100 mm2 has lost 0.4 g, or 1.3 %.
_MOST_LOSS_PARTS = const(50)
_MOST_LOSS_UG = const(999_900)  # a wrong digit before the point shows, however heavy the specimen
_MOST_GAIN_UG = const(10_000)  # a film of 10 um of steel, taken up over 100 mm2, is 8 mg
_NOT_SAVED = ("store.cannot-save", "masses")
_CUT_STARTS = const(4)  # each has used up a run number and left no log


def _or(masses: "Sequence[int]", others: "Sequence[int]") -> "Sequence[int]":
    return masses[0] or others[0], masses[1] or others[1]


def _is_wear(when: str, mass_ug: int, nearest_ug: int) -> bool:
    """Whether one specimen can have both masses."""
    earlier_ug, later_ug = (mass_ug, nearest_ug) if when == "before" else (nearest_ug, mass_ug)
    most_ug = min(earlier_ug // _MOST_LOSS_PARTS, _MOST_LOSS_UG)
    return -_MOST_GAIN_UG <= earlier_ug - later_ug <= most_ug


def last_run(store: "Store") -> "dict[str, Any] | None":
    """The result of the latest run, if it has one."""
    try:
        last = store.last_id()
        for run_id in range(last, max(last - _CUT_STARTS, 0), -1):
            try:
                result = store.result(run_id)
            except Refused:
                continue
            return result if result and "bearing_hours" in result else None
    except (OSError, ValueError):
        pass
    return None


class Weighing:
    """`when` is "before", "stop" (the one at which the test stands) or "after"."""

    def __init__(self, store: "Store", run: "Run | None", result: "Any" = None) -> None:
        """Of the controller's `run`, or else of the one that ended with `result`."""
        self._store = store
        self._run = run
        self._result = result
        if run:
            self.run_id: int = store.run_id if run.started else 0
            self._cycle, self._time_ms = run.totals.cycles, run.totals.duration_us // 1000
        else:
            self.run_id = result["id"]
            self._cycle, self._time_ms = result["cycles"], result["duration_us"] // 1000
        self._read()

    def _read(self) -> None:
        store = self._store
        self._masses: dict[str, Sequence[int]] = {}  # by `when`, of those on record
        self._at_stops: Sequence[int] = _NONE  # the latest of each from the stops that are past
        self._at_earlier_stops: Sequence[int] = _NONE  # but for the last, which may be corrected
        if self.run_id:
            for event in store.masses(self.run_id):
                self._take(event["data"], event["cycle"])
        elif data := store.load("masses"):
            self._take(data, 0)
        # What is not in the flash yet may be masses that it refused, and still get there.
        self._unsure = bool(self.run_id and store.writing)
        self._mark_run()

    def _take(self, data: "dict[str, Any]", cycle: int) -> None:
        when, masses = data["when"], (data["moving_ug"], data["fixed_ug"])
        corrects = data.get("corrects")
        if when != "stop" or cycle == self._cycle:
            self._masses[when] = masses if corrects else _or(masses, self.masses(when))
            return
        if not corrects:
            self._at_earlier_stops = self._at_stops
        self._at_stops = _or(masses, self._at_earlier_stops)

    def _mark_run(self) -> None:
        if self._run:
            self._run.weighed = self.awaited()

    def masses(self, when: str) -> "Sequence[int]":
        return self._masses.get(when, _NONE)

    def nearest(self, when: str) -> "Sequence[int]":
        """Each specimen's last mass before that weighing; for the first one, a later mass."""
        stops = _or(self.masses("stop"), self._at_stops)
        if when == "before":
            return _or(stops, self.masses("after"))
        return _or(stops if when == "after" else self._at_stops, self.masses("before"))

    def awaited(self) -> bool:
        """A specimen has been weighed, and lacks its final mass."""
        earlier, after = self.nearest("after"), self.masses("after")
        return bool((earlier[0] and not after[0]) or (earlier[1] and not after[1]))

    def doubt(self, when: str, specimen: int, mass_ug: int) -> "Phrase":
        """What speaks against this mass, if anything does."""
        nearest = self.nearest(when)
        own_ug, others_ug = nearest[specimen], nearest[1 - specimen]
        if not mass_ug or (own_ug and _is_wear(when, mass_ug, own_ug)):
            return ()
        if others_ug and _is_wear(when, mass_ug, others_ug):
            return ("doubt.other-specimen",)
        if mass_ug < _LIGHTEST_UG:
            return "doubt.tiny-mass", mass_ug
        if not own_ug:
            return ()
        than = ("doubt.weighed-later",) if when == "before" else ("doubt.weighed-last",)
        if mass_ug > own_ug:
            return "doubt.heavier", mass_ug - own_ug, than
        return "doubt.lighter", own_ug - mass_ug, than

    def add(self, when: str, masses: "Sequence[int]") -> None:
        """As `save`, but 0 leaves a mass as it is."""
        self.save(when, _or(masses, self.masses(when)))

    def save(self, when: str, masses: "Sequence[int]") -> None:
        """They are in the flash when it returns. 0 withdraws a mass.

        In one piece, since a Pico's stack has no room for another call above `flush`.
        """
        store = self._store
        if self._unsure:
            store.flush()
            self._read()
        if self._unsure:
            raise Refused(*_NOT_SAVED)
        masses = tuple(masses)
        if masses == self.masses(when):
            return
        data: dict[str, Any] = {"when": when, "moving_ug": masses[0], "fixed_ug": masses[1]}
        if self.run_id:
            if when in self._masses:
                data["corrects"] = 1
            if self._run:
                self._run.weighed = True  # for the checkpoint, which is written first
            if store.run_id != self.run_id:
                store.reopen(self._result)
            self._unsure = True
            store.add_event("masses", self._cycle, self._time_ms, data)
            store.flush()
            if store.writing:
                raise Refused(*_NOT_SAVED)
        else:
            store.save("masses", data if any(masses) else {})
        self._masses[when], self._unsure = masses, False
        self._mark_run()
