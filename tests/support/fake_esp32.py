"""A strict stand-in for an ESP32's MicroPython, as its C source behaves, over the simulated rig."""

import errno
import importlib
import sys
import types
from functools import partial
from unittest import mock

from tribo_sim.board.polled_wires import clock_through
from tribo_sim.machine import Machine
from tribo_sim.options import Options

_PORT_MODULES = ("tribo.ports.common", "tribo.ports.esp32.board")
_BRIDGES = ("friction", "load")
_LOG_NONE, _LOG_ERROR = 0, 1
_TICK_US = 10_000


class FakeEsp32:
    def __init__(self, config, reset_cause=1, rtc_memory=b""):
        self.machine = Machine(config, Options())
        self.levels, self.modes, self.handlers, self.counters = {}, {}, {}, {}
        self.watchdog_ms = None
        self.watchdog_feeds = self.heap_locks = 0
        self.rtc_memory = rtc_memory
        self.interrupt_character = 3
        self.typed = bytearray()
        self.printed = bytearray()
        self.uart_received = bytearray()
        self.log_level, self.logged = _LOG_ERROR, []
        self._pins = config["pins"]
        self._reset_cause = reset_cause
        self._fifo_empty_us = self._timer_due_us = 0
        self._hx711s = {}  # by the GPIO of their DOUT
        if self.machine.has_hx711s:
            douts = (self._pins[f"{bridge}_dout"] for bridge in _BRIDGES)
            self._hx711s = dict(zip(douts, self.machine.converter.chips, strict=True))
        with mock.patch.dict(sys.modules, self._chip_modules()):
            self.board = self._build(config)

    def pass_time(self, duration_us):
        """DRDY's handler runs after each conversion, and a timer's each millisecond."""
        clock, drdy = self.machine.clock, self._pins.get("converter_drdy")
        for _ in range(duration_us // 250):
            clock.spend(250)
            if self.handlers.get(drdy) and self.machine.converter.fifo:
                self.handlers[drdy](drdy)
            if self.handlers.get("timer") and clock.now_us >= self._timer_due_us:
                self._timer_due_us = clock.now_us // 1000 * 1000 + 1000
                self.handlers["timer"](None)
            assert not self.heap_locks

    def set_level(self, role, level):
        gpio = self._pins[role]
        if level != self.levels[gpio]:
            self.levels[gpio] = level
            for counter in self.counters.values():
                counter.take_edge(gpio, level)

    def turn(self, counts):
        """Forwards, A leads."""
        for _ in range(abs(counts)):
            a, b = (self.levels[self._pins[role]] for role in ("encoder_a", "encoder_b"))
            if (a == b) == (counts > 0):
                self.set_level("encoder_a", 1 - a)
            else:
                self.set_level("encoder_b", 1 - b)

    def type(self, data):
        """The interrupt character never reaches the input. Here it falls into DRDY's handler."""
        self.typed += bytes(byte for byte in data if byte != self.interrupt_character)

    def _build(self, config):
        clock = self.machine.clock
        console = types.SimpleNamespace(
            buffer=types.SimpleNamespace(readinto=self._read_console, write=self._write_console)
        )
        poller = types.SimpleNamespace(
            register=lambda stream, events: None, ipoll=lambda timeout: [()] if self.typed else []
        )
        files = ("ilistdir", "mkdir", "remove", "rename", "stat", "statvfs")
        common, port = map(importlib.import_module, _PORT_MODULES)
        common.sys = types.SimpleNamespace(stdin=console, stdout=console)
        common.select = types.SimpleNamespace(poll=lambda: poller, POLLIN=1)
        common.os = types.SimpleNamespace(**dict.fromkeys(files))
        common.gc = types.SimpleNamespace(collect=None, mem_free=None)
        common.time = port.time = types.SimpleNamespace(
            ticks_us=lambda: clock.now_us & 0x3FFFFFFF,
            ticks_ms=lambda: clock.now_us // 1000,
            sleep_ms=lambda duration_ms: self.pass_time(1000 * duration_ms),
        )
        port.micropython = types.SimpleNamespace(
            kbd_intr=lambda character: setattr(self, "interrupt_character", character),
            heap_lock=lambda: setattr(self, "heap_locks", self.heap_locks + 1),
            heap_unlock=lambda: setattr(self, "heap_locks", self.heap_locks - 1),
        )
        return port.Board(config)

    def _read_console(self, buffer):
        assert len(buffer) <= len(self.typed), "this read would block"
        buffer[:] = self.typed[: len(buffer)]
        del self.typed[: len(buffer)]

    def _write_console(self, data, offset, count):
        now_us, byte_us = self.machine.clock.now_us, 1e7 / 115200
        self._fifo_empty_us = max(self._fifo_empty_us, now_us) + count * byte_us
        assert self._fifo_empty_us - now_us <= 128 * byte_us, "this write would block"
        self.printed += data[offset : offset + count]

    def _chip_modules(chip):
        class Pin:
            IN, OUT, PULL_UP, IRQ_FALLING = 1, 3, 2, 2

            def __init__(self, gpio, mode=None, pull=None, *, value=None):
                assert gpio < 34 or (mode != Pin.OUT and pull is None), "an input without pulls"
                self.gpio = gpio
                if mode:
                    assert mode == Pin.IN or value is not None, "an output of unknown level"
                    chip.modes[gpio] = mode
                    chip.levels[gpio] = int(pull == Pin.PULL_UP) if value is None else value

            def value(self, level=None):
                if level is not None:
                    assert chip.modes[self.gpio] == Pin.OUT
                    chip.levels[self.gpio] = level
                if self.gpio in chip._hx711s:
                    return chip._hx711s[self.gpio].dout()
                if self.gpio == chip._pins.get("converter_drdy"):
                    return int(not chip.machine.converter.fifo)
                return chip.levels[self.gpio]

            def irq(self, handler, trigger=3):  # there is no `hard`
                assert handler is None or trigger == Pin.IRQ_FALLING
                chip.handlers[self.gpio] = handler

        class SPI:
            def __init__(self, unit, *, baudrate, polarity, phase, sck, mosi, miso):
                assert unit in (1, 2)
                if hx711 := chip._hx711s.get(miso.gpio):
                    bridge = _BRIDGES[unit - 1]
                    wired = [chip._pins[f"{bridge}_{name}"] for name in ("sck", "dout")]
                    assert (sck, [mosi.gpio, miso.gpio]) == (None, wired)
                    self.write_readinto = partial(clock_through, hx711, bit_ns=10**9 // baudrate)
                    return
                assert (polarity, phase) == (0, 1)
                assert baudrate <= 25_000_000
                wired = [chip._pins[f"converter_{name}"] for name in ("sck", "din", "dout")]
                assert [sck.gpio, mosi.gpio, miso.gpio] == wired

            def write_readinto(self, sent, received):
                assert chip.levels[chip._pins["converter_cs"]] == 0
                chip.machine.clock.spend(30)
                received[:] = chip.machine.converter.exchange(sent, chip.machine.clock.now_us)

        class Timer:
            def __init__(self, unit):
                assert unit in range(4)

            def init(self, *, period, callback):
                assert period == 1
                chip.handlers["timer"] = callback

            def deinit(self):
                chip.handlers["timer"] = None

        class UART:
            def __init__(self, unit, *, baudrate, parity, stop, tx, rx):
                assert unit in (1, 2), "0 is the console"
                chip.uart_settings = (baudrate, parity, stop, tx.gpio, rx.gpio)

            def any(self):
                return len(chip.uart_received)

            def readinto(self, buffer, count):
                assert count <= self.any(), "this read would wait"
                buffer[:count] = chip.uart_received[:count]
                del chip.uart_received[:count]
                return count

            def write(self, data):
                return len(data)

        class I2C:
            def __init__(self, unit, *, scl, sda, freq, timeout):
                assert unit in (0, 1)
                assert [scl.gpio, sda.gpio] == [chip._pins[f"display_{n}"] for n in ("scl", "sda")]
                self.gpios = (scl.gpio, sda.gpio)
                # From 1.29 it is rounded down to ticks, the first of which may be nearly over.
                self.least_wait_us = (timeout // _TICK_US - 1) * _TICK_US
                chip.levels.update(dict.fromkeys(self.gpios, 1))

            def writevto(self, address, parts):
                assert all(chip.levels[gpio] for gpio in self.gpios), "this write would block"
                count = sum(map(len, parts))
                if 23 * (count + 1) > self.least_wait_us:  # nine clocks a byte at 400 kHz
                    raise OSError(errno.ETIMEDOUT)
                return count

            def readfrom_mem_into(self, address, register, buffer):
                assert all(chip.levels[gpio] for gpio in self.gpios), "this read would block"
                buffer[:] = bytes([address, register])

        class WDT:
            def __init__(self, *, timeout):
                assert 0 < 4 * timeout < 1 << 32, "ticks of 500 us, and a second stage of twice"
                chip.watchdog_ms = timeout

            def feed(self):
                chip.watchdog_feeds += 1

        class RTC:
            def memory(self, data=None):
                if data is not None:
                    chip.rtc_memory = data
                return chip.rtc_memory

        class PCNT:
            """It has no `irq`: on the chip, that handler crashes in a flash write."""

            IGNORE, INCREMENT, DECREMENT = 0, 1, 2
            NORMAL, REVERSE = 0, 1

            def __init__(self, unit, *, min, max, filter):
                assert unit in set(range(8)) - chip.counters.keys()
                assert -32768 <= min <= 0 <= max <= 32767
                assert filter <= 1023
                chip.counters[unit] = self
                self.limits, self.filter_us = (min, max), filter / 80
                self.channels, self.count, self.running = {}, 0, False

            def init(
                self,
                *,
                pin,
                rising=IGNORE,
                falling=IGNORE,
                channel=0,
                mode_pin=None,
                mode_low=NORMAL,
            ):
                assert channel in (0, 1)
                assert not mode_pin or self.filter_us < 5, "it would swallow edges at 100 kHz"
                for each in filter(None, (pin, mode_pin)):  # the driver pulls up every pin
                    if each.gpio >= 34 and chip.log_level >= _LOG_ERROR:
                        chip.logged.append(f"GPIO {each.gpio}: input-only pad has no internal PU")
                self.channels[channel] = (pin, (falling, rising), mode_pin, mode_low)

            def take_edge(self, gpio, level):
                for pin, actions, mode_pin, mode_low in self.channels.values():
                    if self.running and pin.gpio == gpio:
                        step = (0, 1, -1)[actions[level]]
                        reverse = mode_low == PCNT.REVERSE and not chip.levels[mode_pin.gpio]
                        self.count += -step if reverse else step
                        if self.count in self.limits:
                            self.count = 0

            def start(self):
                self.running = True

            def value(self):
                assert self.running
                return self.count

            def deinit(self):
                self.running = False

        def freq(frequency_hz):
            assert frequency_hz in (80_000_000, 160_000_000, 240_000_000)

        def osdebug(uart, level=5):
            chip.log_level = _LOG_ERROR if uart is None else level

        machine = types.SimpleNamespace(
            **{kind.__name__: kind for kind in (Pin, SPI, Timer, UART, I2C, WDT, RTC)},
            freq=freq,
            WDT_RESET=3,
            reset_cause=lambda: chip._reset_cause,
            unique_id=lambda: b"\x24\x0a\xc4\x00\x00\x01",
        )
        esp = types.SimpleNamespace(osdebug=osdebug, LOG_NONE=_LOG_NONE)
        return {"machine": machine, "esp": esp, "esp32": types.SimpleNamespace(PCNT=PCNT)}
