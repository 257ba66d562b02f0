"""What the slow inputs mean for one test: its depth, its warnings and its stop conditions."""

from micropython import const

from tribo.control.motion import NO_FAULT
from tribo.sensors.slow_input import NAMES, PROBE, SPECIMEN
from tribo.sensors.wear import SensedWear

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribo.control.motion import Fault
    from tribo.measure.cycle import Cycle
    from tribo.phrases import Phrase
    from tribo.sensors.scanner import Scanner

_HOT_CYCLES = const(2)  # a thermocouple that opens may give one high reading on its way
_LONGEST_BLIND_US = const(5_000_000)  # a loose plug or a dip in the supply is over by then
# A stop condition, its input, and the words for that having failed.
_NEEDS = (
    ("specimen_mdegc", SPECIMEN, ("sensor.no-temperature",)),
    ("wear_nm", PROBE, ("sensor.no-probe",)),
)


class Watch:
    def __init__(
        self, scanner: "Scanner", config: "dict[str, Any]", limits: "dict[str, int]"
    ) -> None:
        """Not paged, nor is `new_wear`: a test is armed with a Pico's stack nearly full."""
        self._scanner, self._config, self._limits = scanner, config, limits
        self._needs = [need for need in _NEEDS if need[0] in limits and need[1] in scanner.inputs]
        self._fitted = self._working = sum(1 << place for place in scanner.inputs)
        self._hot_cycles = self._blind_us = 0

    def new_wear(self, settings: "dict[str, int]", depth_nm: int, noise_nm: int) -> SensedWear:
        return SensedWear(settings, depth_nm, noise_nm, self._scanner, self._config)

    def means(self) -> "list[int]":
        return self._scanner.means

    def has_probe(self) -> bool:
        return bool(self._working >> PROBE & 1)

    def notice(self) -> "Phrase":
        return ("live.sensor-failed",) if self._working != self._fitted else ()

    def blocker(self) -> "Phrase":
        """Of a start."""
        for key, place, failure in self._needs:
            reading = self._scanner.inputs[place].reading()
            if reading is None:
                return failure
            if place == SPECIMEN and reading > self._limits[key]:
                return ("sensor.must-cool",)
        return ()

    def verdict(self, cycle: "Cycle", note: "Callable[[str, dict[str, Any]], None]") -> "Fault":
        """`note` logs an event."""
        working, specimen_mdegc = cycle.inputs[0], cycle.inputs[1 + SPECIMEN]
        for place in range(len(NAMES)):
            if (working ^ self._working) >> place & 1:
                kind = "sensor-back" if working >> place & 1 else "sensor-failed"
                note(kind, {"input": NAMES[place]})
        self._working = working
        hot = specimen_mdegc > self._limits.get("specimen_mdegc", specimen_mdegc)
        self._hot_cycles = self._hot_cycles + 1 if hot else 0
        if self._hot_cycles >= _HOT_CYCLES:
            return "too-hot", ("sensor.too-hot", specimen_mdegc)
        for _, place, failure in self._needs:
            if not working >> place & 1:
                self._blind_us += cycle.period_us
                return ("sensor-dead", failure) if self._blind_us > _LONGEST_BLIND_US else NO_FAULT
        self._blind_us = 0
        return NO_FAULT
