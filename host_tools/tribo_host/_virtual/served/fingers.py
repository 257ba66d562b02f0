"""The panel's buttons as a page presses them: no tap is lost, and none stays down."""

import time
from collections import deque

from tribo_sim.board import pins
from tribo_sim.rig import VirtualRig

BUTTONS = {"start": pins.START, "stop": pins.STOP, "up": pins.UP, "down": pins.DOWN, "ok": pins.OK}
LEASE_S = 1.0  # a page that has crashed cannot say that it let go
_EDGE_US = 70_000  # longer than the firmware's debouncing, even across a garbage collection
_MOST_EDGES = 64


class Fingers:
    def __init__(self, rig: VirtualRig) -> None:
        self._rig = rig
        self._lapse_s: dict[str, float] = {}  # of each button that a page holds
        self._edges: deque[tuple[int, bool]] = deque()
        self._next_edge_us = 0

    @property
    def holding(self) -> bool:
        return bool(self._lapse_s)

    def press(self, name: str) -> None:
        if name not in self._lapse_s and len(self._edges) < _MOST_EDGES:
            self._lapse_s[name] = time.monotonic() + LEASE_S
            self._edges.append((BUTTONS[name], True))

    def hold(self, name: str) -> None:
        """Never presses anew: a late message must not become a second START."""
        if name in self._lapse_s:
            self._lapse_s[name] = time.monotonic() + LEASE_S

    def release(self, name: str) -> None:
        if self._lapse_s.pop(name, None) is not None:
            self._edges.append((BUTTONS[name], False))

    def step(self) -> None:
        for name, lapse_s in list(self._lapse_s.items()):
            if time.monotonic() > lapse_s:
                self.release(name)
        now_us = self._rig.clock.now_us
        if self._edges and now_us >= self._next_edge_us:
            self._rig.buttons.set(*self._edges.popleft())
            self._next_edge_us = now_us + _EDGE_US
