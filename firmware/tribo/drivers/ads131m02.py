"""Sets up the TI ADS131M02 bridge converter (data sheet SBAS853A). A Sampler reads the samples.

converter = Ads131m02(bus, sleep_ms)
converter.configure(2000)
"""

from micropython import const

from tribo.measure.crc import crc16

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribo.interfaces import ConverterBus

# For `select_input`. The test levels are 2/15 of full scale at any gain (section 8.3.9).
BRIDGES = const(0)
SHORTED = const(1)
TEST_PLUS = const(2)
TEST_MINUS = const(3)
TEST_CODE = const(1_118_481)

_NULL = const(0x0000)
_RESET = const(0x0011)
_RESET_DONE = const(0xFF22)
_READ = const(0xA000)
_WRITE = const(0x6000)
_WRITTEN = const(0x4000)

_ID = const(0)
_MODE = const(2)
_CLOCK = const(3)
_GAIN1 = const(4)
_CH0_CFG = const(9)
_CH1_CFG = const(14)

_TWO_CHANNEL_ID = const(0x22)  # the high byte; the low one varies from chip to chip
_MODE_STREAMING = const(0x0110)  # reset flag cleared, 24-bit words, CCITT CRC, DRDY as a level
_GAIN_64 = const(0x0066)
_CLOCK_BY_RATE = {1000: 0x0316, 2000: 0x0312, 4000: 0x030E}  # from 8.192 MHz
_TEST_SAMPLES = const(4)
_ATTEMPTS = const(3)  # a drive's noise may spoil a frame


class Ads131m02:
    """Every method needs the sampler stopped, and raises OSError with the likely cause."""

    def __init__(self, bus: "ConverterBus", sleep_ms: "Callable[[int], None]") -> None:
        self._bus = bus
        self._sleep_ms = sleep_ms
        self._sent = bytearray(12)
        self._received = bytearray(12)

    def configure(self, rate_sps: int) -> None:
        """Resets the chip and leaves it streaming settled samples at gain 64. Takes about 8 ms."""
        if rate_sps not in _CLOCK_BY_RATE:
            raise OSError("converter rate must be 1000, 2000 or 4000")
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                self._reset()
                self._write(_MODE, _MODE_STREAMING)
                self._write(_CLOCK, _CLOCK_BY_RATE[rate_sps])
                self._write(_GAIN1, _GAIN_64)
                self._settle()
                return
            except OSError:
                if attempt == _ATTEMPTS:
                    raise

    def self_test(self, rate_sps: int) -> "dict[str, Any]":
        """Mean codes of both channels at the chip's own test levels: none, plus and minus."""
        self.configure(rate_sps)
        levels = []
        for source in (SHORTED, TEST_PLUS, TEST_MINUS):
            self.select_input(source)
            pairs = [self.read_codes() for _ in range(_TEST_SAMPLES)]
            levels.append([sum(pair[side] for pair in pairs) // _TEST_SAMPLES for side in (0, 1)])
        return {"identity": self.identity(), "levels": levels}

    def identity(self) -> int:
        return self._ask(_READ | _ID << 7)

    def select_input(self, source: int) -> None:
        """Switches both channels to BRIDGES, SHORTED, TEST_PLUS or TEST_MINUS."""
        self._write(_CH0_CFG, source)
        self._write(_CH1_CFG, source)
        self._settle()

    def read_codes(self) -> "tuple[int, int]":
        """One fresh sample of friction and load, as signed codes."""
        self._await_sample()
        self._answer()
        return self._code(3), self._code(6)

    def _reset(self) -> None:
        self._exchange(_RESET)
        self._sleep_ms(1)  # the registers need 5 us
        if self._answer() != _RESET_DONE:
            raise OSError("converter ignores commands: check DIN")
        identity = self.identity()
        if identity >> 8 != _TWO_CHANNEL_ID:
            raise OSError("converter is no ADS131M02: ID 0x%04X" % identity)

    def _write(self, register: int, value: int) -> None:
        # A write takes effect even if it was garbled (section 8.5.1.10.8): read it back.
        acknowledged = self._ask(_WRITE | register << 7, value) == _WRITTEN | register << 7
        if not acknowledged or self._ask(_READ | register << 7) != value:
            raise OSError("converter register %d does not hold its value" % register)

    def _settle(self) -> None:
        self._sleep_ms(4)  # the filter needs three samples after a change
        self._await_sample()
        self._empty_fifo()

    def _await_sample(self) -> None:
        self._empty_fifo()
        for _ in range(4):
            self._sleep_ms(1)
            if self._bus.data_ready():
                return
        raise OSError("converter gives no samples: check clock, DRDY")

    def _empty_fifo(self) -> None:
        self._exchange(_NULL)  # it is two deep (section 8.5.1.9.1)
        self._exchange(_NULL)

    def _ask(self, command: int, value: int = 0) -> int:
        self._exchange(command, value)
        return self._answer()

    def _answer(self) -> int:
        """The answer to a command comes in the next frame."""
        self._exchange(_NULL)
        frame = self._received
        if crc16(frame, 9) != frame[9] << 8 | frame[10]:
            if min(frame) == max(frame):
                raise OSError("converter does not answer: check supply, clock, SPI")
            raise OSError("converter frames fail their CRC: check SPI wires")
        return frame[0] << 8 | frame[1]

    def _exchange(self, command: int, value: int = 0) -> None:
        sent = self._sent
        sent[0], sent[1] = command >> 8, command & 0xFF
        sent[3], sent[4] = value >> 8, value & 0xFF
        self._bus.exchange(sent, self._received)

    def _code(self, at: int) -> int:
        frame = self._received
        return ((frame[at] ^ 0x80) << 16 | frame[at + 1] << 8 | frame[at + 2]) - 0x800000
