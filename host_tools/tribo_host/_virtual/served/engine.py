"""Runs the rig against the wall clock. Only its thread touches the rig; others hand it work."""

import queue
import secrets
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from tribo_host._virtual.served import view
from tribo_host._virtual.served.serial_ports import ConsolePort
from tribo_host._virtual.served.workshop import Workshop

_LONGEST_LAG_S = 0.1  # time lost beyond this is given up, so that the rig never races to catch up
_RATE_WINDOW_S = 1.0
_PATIENCE_S = 10.0
_Result = TypeVar("_Result")


class Engine:
    def __init__(self, workshop: Workshop, console: ConsolePort) -> None:
        self.workshop = workshop
        self.console = console
        # Not a SimpleQueue: its `get` can wait for ever when a very short timeout runs out.
        self._errands: queue.Queue[Callable[[], None]] = queue.Queue()
        self._leaving = False
        self._launch = secrets.token_hex(4)  # so that a page left open notices another rig
        self._reached_speed = workshop.chosen_speed
        self._window = (time.monotonic(), workshop.rig.clock.now_us)

    def call(self, work: Callable[[Workshop], _Result]) -> _Result:
        """Does `work` between two steps. TimeoutError if the rig no longer runs."""
        outcome: Future[_Result] = Future()

        def errand() -> None:
            try:
                outcome.set_result(work(self.workshop))
            except Exception as error:
                outcome.set_exception(error)

        self._errands.put(errand)
        return outcome.result(_PATIENCE_S)

    def state(self, seen_revision: str = "") -> dict[str, Any]:
        """`setup` and `trace` are left out for a caller that has this `revision` of them."""

        def look(workshop: Workshop) -> dict[str, Any]:
            revision = f"{self._launch}-{workshop.trace.revision}"
            state = view.moment(workshop)
            state |= {"revision": revision, "reached_speed": self._reached_speed}
            if revision != seen_revision:
                state["setup"] = view.setup(workshop, self.console.port)
                state["trace"] = workshop.trace.as_dict()
            return state

        return self.call(look)

    def run(self) -> None:
        """Until `stop`."""
        clock, due_s = self.workshop.rig.clock, time.monotonic()
        while not self._leaving:
            before_us = clock.now_us
            self.workshop.step()
            self.console.pump()
            self._measure_speed()
            due_s += (clock.now_us - before_us) / 1e6 / self.workshop.pace
            due_s = max(due_s, time.monotonic() - _LONGEST_LAG_S)
            self._do_errands_until(due_s)

    def stop(self) -> None:
        self._leaving = True

    def _do_errands_until(self, due_s: float) -> None:
        """At least one that waits, however late the rig is."""
        while True:
            try:
                self._errands.get(timeout=max(0.0, due_s - time.monotonic()))()
            except queue.Empty:
                return
            if time.monotonic() >= due_s:
                return

    def _measure_speed(self) -> None:
        now_s, now_us = time.monotonic(), self.workshop.rig.clock.now_us
        began_s, began_us = self._window
        if now_s - began_s >= _RATE_WINDOW_S:
            self._reached_speed = (now_us - began_us) / 1e6 / (now_s - began_s)
            self._window = (now_s, now_us)
