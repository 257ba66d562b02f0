"""The ADS1115's registers and single conversions (data sheet SBAS444, section 9)."""

from tribo_sim.clock import Clock
from tribo_sim.errors import Violation
from tribo_sim.exact import Random, nearest
from tribo_sim.options import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_RESULT, _CONFIG = 0, 1
_IDLE = 0x8000
_SINGLE_SHOT = 0x0100
_RANGES_MV = (6144, 4096, 2048, 1024, 512, 256, 256, 256)
_RATES_SPS = (8, 16, 32, 64, 128, 250, 475, 860)
_WAKING_US = 25


class Ads1115:
    def __init__(
        self, address: int, volts: "Callable[[int], float]", clock: Clock, options: Options
    ) -> None:
        """`volts` gives an input's level against ground."""
        self.address = address
        self.connected = True
        self._volts, self._clock = volts, clock
        self._random = Random(options.seed, 13)
        self._slowness = 1 / (9 / 10 + self._random.uniform() / 5)  # its clock is 10 % uncertain
        self._bits = options.inputs_bits
        self.reset()

    def reset(self) -> None:
        self._registers = [0, 0x0583, 0x8000, 0x7FFF]
        self._pointer = _RESULT
        self._done_us = -1
        self._coming = 0

    def receive(self, data: bytes) -> None:
        if len(data) not in (1, 3) or data[0] > 3:
            raise Violation("ADS1115: a write is a pointer from 0 to 3, and two bytes or none")
        self._pointer = data[0]
        if len(data) == 1:
            return
        if self._pointer == _RESULT:
            raise Violation("ADS1115: the result cannot be written")
        value = data[1] << 8 | data[2]
        if self._pointer != _CONFIG:
            self._registers[self._pointer] = value
            return
        if not value & _SINGLE_SHOT or not value & 0x4000:
            raise Violation("ADS1115: only single shots against ground are modelled")
        self._registers[_CONFIG] = value & ~_IDLE
        if value & _IDLE and not self._converts():
            self._start(value)

    def send(self, count: int) -> bytes:
        if count != 2:
            raise Violation("ADS1115: a register has two bytes")
        idle = not self._converts()
        value = self._registers[self._pointer] | (_IDLE if idle and self._pointer == _CONFIG else 0)
        return bytes((value >> 8, value & 0xFF))

    def _converts(self) -> bool:
        if 0 <= self._done_us <= self._clock.now_us:
            self._registers[_RESULT], self._done_us = self._coming, -1
        return self._done_us >= 0

    def _start(self, config: int) -> None:
        takes_us = _WAKING_US + nearest(10**6 * self._slowness / _RATES_SPS[config >> 5 & 7])
        self._done_us = self._clock.now_us + takes_us
        self._clock.at(self._done_us - takes_us // 2, lambda: self._sample(config))

    def _sample(self, config: int) -> None:
        """Its filter is a mean over the conversion, for which the middle stands."""
        code = self._volts(config >> 12 & 3) * 1000 * 32768 / _RANGES_MV[config >> 9 & 7]
        step = 1 << (16 - self._bits)
        code = step * nearest((code + self._random.uniform() - 0.5) / step)
        self._coming = max(-32768, min(code, 32768 - step)) & 0xFFFF
