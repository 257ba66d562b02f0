"""An ESP32 as the firmware's Board. Pulse counters keep what a blocked processor would miss."""

import time

import esp
import machine
import micropython
from esp32 import PCNT
from machine import RTC, SPI, WDT, Pin
from micropython import const

from tribo.drivers.polled_sampler import PolledSampler
from tribo.lazy import at_rest
from tribo.ports.common import CTRL_C, CommonBoard, ConsoleInput, button_pins, input_pin
from tribo.ticks import elapsed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ENCODER_UNIT = const(0)  # of the eight pulse counters
_INDEX_UNIT = const(1)
_FIRST_BUTTON_UNIT = const(2)
_GLITCH_CLOCKS = const(80)  # of 80 MHz; also hides the 80 ns dips of GPIO 36 and 39
_LONGEST_FILTER_CLOCKS = const(1023)
_COUNT_LIMIT = const(32000)  # at plus or minus this a counter goes back to 0
_PROCESSOR_HZ = const(240_000_000)  # it starts at 160 MHz
_SPI_UNIT = const(1)
_DRIVE_UART_UNIT = const(2)
_I2C_UNIT = const(0)
_I2C_TIMEOUT_US = const(20_000)  # from 1.29 in whole ticks of 10 ms; the first may be nearly over
_FIFO_ROOM = const(120)  # of the console UART's 128 bytes
_BYTES_PER_MS = const(11)  # at 115200 baud, rounded down
_RELEASED_MS = const(1 << 29)  # six days: twice this is near the most that its timer holds
_FIRST_INPUT_ONLY = const(34)
_ARMED = b"armed"


@at_rest
def _driven_input(gpio: int) -> Pin:
    return input_pin(gpio) if gpio < _FIRST_INPUT_ONLY else Pin(gpio, Pin.IN)


@at_rest
def _connect(counter: "Any", **channel: "Any") -> None:
    """The driver pulls up each pin that it is given, and prints an error if the pin has no pull-up.

    Nothing turns that off, so the system's messages are muted meanwhile. Exceptions still come.
    """
    esp.osdebug(0, esp.LOG_NONE)
    try:
        counter.init(**channel)
    finally:
        esp.osdebug(None)  # errors only, as at power-on


@at_rest
def _counter(unit: int, filter_clocks: int, **channel: "Any") -> "Any":
    """Without an interrupt, unlike machine.Counter and machine.Encoder.

    Theirs stays enabled in a flash write and calls code that is in flash, which crashes the chip.
    """
    counter = PCNT(unit, min=-_COUNT_LIMIT, max=_COUNT_LIMIT, filter=filter_clocks)
    _connect(counter, **channel)
    counter.start()
    return counter


class Encoder:
    """Counts all four edges modulo 65536, upwards when A leads."""

    @at_rest
    def __init__(self, a: Pin, b: Pin) -> None:
        up, down, reverse = PCNT.INCREMENT, PCNT.DECREMENT, PCNT.REVERSE
        self.counter = counter = _counter(
            _ENCODER_UNIT,
            _GLITCH_CLOCKS,
            pin=a,
            mode_pin=b,
            rising=down,
            falling=up,
            mode_low=reverse,
        )
        _connect(counter, channel=1, pin=b, mode_pin=a, rising=up, falling=down, mode_low=reverse)
        self._reading = self._count = 0
        self._most_back = _COUNT_LIMIT // 2

    def value(self) -> int:
        reading: int = self.counter.value()
        moved = (reading - self._reading + self._most_back) % _COUNT_LIMIT - self._most_back
        if moved:  # the crank keeps its direction through a stall, so most of the range lies ahead
            self._most_back = _COUNT_LIMIT // 8 if moved > 0 else _COUNT_LIMIT * 7 // 8
        self._reading = reading
        self._count = (self._count + moved) & 0xFFFF
        return self._count


class UartConsole(ConsoleInput):
    """A write blocks while the UART's FIFO is full, so this tracks how far it has drained."""

    @at_rest
    def __init__(self) -> None:
        super().__init__()
        self._room = 0
        self._written_ms: Any = time.ticks_ms()

    def write(self, data: "Any") -> int:
        now_ms: Any = time.ticks_ms()
        drained = min(elapsed(now_ms, self._written_ms), _FIFO_ROOM) * _BYTES_PER_MS
        room = min(self._room + drained, _FIFO_ROOM)
        count = min(len(data), room)
        self._room, self._written_ms = room - count, now_ms
        if count:
            self._output.write(data, 0, count)
        return count


class IdleOnlyI2c:
    """On a bus held low, as by a display without its supply, the driver can block for seconds."""

    @at_rest
    def __init__(self, i2c: "Any", pins: "dict[str, int]") -> None:
        self._i2c = i2c
        self._scl, self._sda = Pin(pins["display_scl"]), Pin(pins["display_sda"])

    def writeto(self, address: int, data: "Any") -> int:
        return self.writevto(address, (data,))

    def writevto(self, address: int, parts: "Any") -> int:
        if not (self._scl.value() and self._sda.value()):
            raise OSError("the display's bus is held low")
        count: int = self._i2c.writevto(address, parts)
        return count


class Buttons:
    """Pin handlers would share a queue of 8 with DRDY, and be dropped in a flash write."""

    @at_rest
    def __init__(self, pins: "dict[str, int]") -> None:
        self._pins = button_pins(pins)
        self.counters = [
            _counter(unit, _LONGEST_FILTER_CLOCKS, pin=pin, falling=PCNT.INCREMENT)
            for unit, pin in enumerate(self._pins, _FIRST_BUTTON_UNIT)
        ]
        self._presses = [0] * len(self._pins)

    def held(self) -> int:
        mask = 0
        for button in range(5):
            if not self._pins[button].value():
                mask |= 1 << button
        return mask

    def take_edges(self) -> int:
        mask = 0
        for button in range(5):
            presses = self.counters[button].value()
            if presses != self._presses[button]:
                self._presses[button] = presses
                mask |= 1 << button
        return mask


class Watchdog:
    """It cannot be stopped, only slowed; boot.py may have started it, so it is always fed."""

    @at_rest
    def __init__(self) -> None:
        # Some chips blame a watchdog at power-on, which must not bar a test from being resumed.
        self._memory = RTC().memory
        was_armed = self._memory() == _ARMED
        self.caused_reset = was_armed and machine.reset_cause() == machine.WDT_RESET
        self.release()

    def arm(self, period_ms: int) -> None:
        self._memory(_ARMED)
        self._timer = WDT(timeout=period_ms)

    def feed(self) -> None:
        self._timer.feed()

    def release(self) -> None:
        self._timer = WDT(timeout=_RELEASED_MS)
        self._timer.feed()
        self._memory(b"")


class Board(CommonBoard):
    name = "esp32"
    gap_free = False

    @at_rest
    def __init__(self, config: "dict[str, Any]") -> None:
        machine.freq(_PROCESSOR_HZ)
        super().__init__(config, _DRIVE_UART_UNIT, _I2C_UNIT, _I2C_TIMEOUT_US)
        pins = config["pins"]
        self.i2c = IdleOnlyI2c(self.i2c, pins)
        self.watchdog = Watchdog()
        self.console = UartConsole()
        self.buttons = buttons = Buttons(pins)
        encoder = Encoder(_driven_input(pins["encoder_a"]), _driven_input(pins["encoder_b"]))
        index_pin = _driven_input(pins["encoder_index"])
        index = _counter(_INDEX_UNIT, _GLITCH_CLOCKS, pin=index_pin, rising=PCNT.INCREMENT)
        spi = SPI(
            _SPI_UNIT,
            baudrate=4_000_000,
            polarity=0,
            phase=1,
            sck=Pin(pins["converter_sck"]),
            mosi=Pin(pins["converter_din"]),
            miso=Pin(pins["converter_dout"]),
        )
        self._counters: list[Any] = [encoder.counter, index] + buttons.counters
        drdy: Any = _driven_input(pins["converter_drdy"])
        self._drdy: Pin = drdy
        chip_select: Any = Pin(pins["converter_cs"], Pin.OUT, value=1)
        self._sampler = PolledSampler(
            spi, chip_select, drdy, encoder, index, self.ticks_us, config["sample_rate_sps"]
        )
        self.sampler = self.converter_bus = self._sampler
        # A KeyboardInterrupt that falls into a pin handler is printed and forgotten, and this one
        # runs much of the time. The console raises it instead, when it reads the Ctrl-C.
        micropython.kbd_intr(-1)
        self._drdy.irq(self._on_data_ready, Pin.IRQ_FALLING)

    def _on_data_ready(self, _pin: Pin) -> None:
        # Locked, large call frames go on the stack: the heap's search for room can take 0.5 ms.
        micropython.heap_lock()
        try:
            self._sampler.on_data_ready()
        finally:
            micropython.heap_unlock()

    def close(self) -> None:
        super().close()
        self.sampler.stop()
        self._drdy.irq(None)
        micropython.kbd_intr(CTRL_C)
        for counter in self._counters:
            counter.deinit()
