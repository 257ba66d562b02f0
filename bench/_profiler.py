"""Where the emulated processor's time goes, seen from outside so that looking costs it nothing."""

import struct
from collections import Counter
from typing import Any

_RAM_START = 0x20000000
_STATIC_BYTES = 0x8000  # the interpreter's own variables are below the heap
_PERIOD_NS = 20_008  # in step with nothing that the firmware does


def find_globals_pointer(pico: Any) -> int:
    """At the prompt, the thread's locals and globals are two words that name the same dict."""
    pair = struct.pack("<2I", *[pico.evaluate("id(globals())")] * 2)
    return _RAM_START + bytes(pico.chip.sram[:_STATIC_BYTES]).index(pair) + 4


class Profiler:
    """Samples which module's code is running. Time in C counts for the module that called it."""

    def __init__(self, pico: Any, globals_pointer: int) -> None:
        self.samples: Counter[tuple[int, bool]] = Counter()  # by globals, and whether in viper
        self.total = 0
        self._pico, self._pointer = pico, globals_pointer
        self._alarm = pico.clock.create_alarm(self._sample)
        self._sample()

    def _sample(self) -> None:
        chip = self._pico.chip
        self.total += 1
        if not self._pico.asleep:
            in_heap = chip.core.pc >= _RAM_START + _STATIC_BYTES
            self.samples[chip.read_uint32(self._pointer), in_heap] += 1
        self._alarm.schedule(_PERIOD_NS)

    def stop(self) -> None:
        self._alarm.cancel()

    def shares(self) -> Counter[str]:
        """Percent of the processor by module. Needs the prompt."""
        self._pico.execute("import sys")
        names = self._pico.evaluate("{id(m.__dict__): n for n, m in sys.modules.items()}")
        shares: Any = Counter()
        for (address, in_viper), count in self.samples.items():
            name = names.get(address, "other").removeprefix("tribo.")
            shares[name + " (viper)" * in_viper] += 100 * count / self.total
        return Counter(shares)
