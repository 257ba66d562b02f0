"""Reads the slow inputs in turn, one conversion for each pass of the loop, and never waits."""

from micropython import const

from tribo.lazy import at_rest
from tribo.sensors.ads1115 import Ads1115
from tribo.sensors.slow_input import (
    CONTACT,
    MISSES_TO_FAIL,
    NAMES,
    PROBE,
    SPECIMEN,
    SPRING,
    SlowInput,
)
from tribo.ticks import elapsed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.interfaces import Board
    from tribo.measure.chain import Chain

# The probe sees the track's tilt, so it needs readings that are many and evenly spaced.
_ORDER = (PROBE, CONTACT, PROBE, SPECIMEN, PROBE, CONTACT, PROBE, SPRING)
_CONVERSION_MS = const(10)  # 7.8 by a clock that may be 10 % slow, and a tick
_REST_MS = const(1_000)  # a transfer on a broken bus may block until its time-out


class Scanner:
    @at_rest
    def __init__(self, config: "dict[str, Any]", board: "Board", chain: "Chain") -> None:
        self._adc = Ads1115(board.i2c, config["address"])
        self._ticks_ms, self._chain = board.ticks_ms, chain
        counts = chain.counts_per_turn
        self.inputs = {
            place: SlowInput(config[NAMES[place]], counts, counts // (3 if place == PROBE else 1))
            for place in range(len(NAMES))
            if NAMES[place] in config
        }
        self._order = [self.inputs[place] for place in _ORDER if place in self.inputs]
        # Of the last whole turn: a bit for each input that has a mean, then the four means.
        self.means = [0] * (1 + len(NAMES))
        self._next = self._phase = self._started_phase = self._errors = self._since_ms = 0
        self._converting = False

    def step(self) -> None:
        """On each pass, after the samples and before their cycle is taken."""
        if self._converting and self._has_waited(_CONVERSION_MS):
            self._fetch()
        phase = self._chain.phase_counts
        if phase < self._phase - self._chain.counts_per_turn // 16:
            self._end_turn()
        self._phase = phase
        if not self._converting and (self._errors < MISSES_TO_FAIL or self._has_waited(_REST_MS)):
            self._start()

    def _has_waited(self, wait_ms: int) -> bool:
        return elapsed(self._ticks_ms(), self._since_ms) >= wait_ms

    def _start(self) -> None:
        chosen = self._order[self._next]
        try:
            self._adc.start(chosen.ain, chosen.pga)
            self._converting, self._started_phase = True, self._phase
        except OSError:
            self._note_error()
        self._since_ms = self._ticks_ms()

    def _fetch(self) -> None:
        self._converting = False
        try:
            self._order[self._next].add(self._adc.result(), self._started_phase)
            self._next, self._errors = (self._next + 1) % len(self._order), 0
        except OSError:
            self._note_error()

    def _note_error(self) -> None:
        self._errors = min(self._errors + 1, MISSES_TO_FAIL)
        for each in self.inputs.values():
            each.add(None, 0)

    def _end_turn(self) -> None:
        self._started_phase -= self._chain.counts_per_turn  # a conversion may be under way
        means = [0] * len(self.means)
        for place in self.inputs:
            mean = self.inputs[place].end_turn()
            if mean is not None:
                means[0] |= 1 << place
                means[1 + place] = mean
        self.means = means
