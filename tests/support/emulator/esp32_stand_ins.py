"""Runs on the emulated ESP32, in place of the pins, counters and buses that QEMU lacks.

It is stored as /machine.mpy, which MicroPython prefers to its built-in module. So boot.py, main.py
and the firmware run as they were flashed, and this file knows none of their names. Each real
peripheral is still set up, so that its driver checks its arguments and takes its memory.

The firmware's clock moves only while it sleeps, by one sample a millisecond. So nothing depends on
the emulator's speed, and no sample is lost.

The test gives orders as single bytes on UART 1: see `_obey`. Every lasting object is made on
import, so that the heap which this file takes can be measured by itself.
"""

import gc
import sys
import time

import esp32
import micropython
import umachine
from esp32_plant import sample
from micropython import const

# From boards/esp32.toml.
_DRDY = const(34)
_RUN_ENABLE = const(25)
_START = const(27)
_GUARD = const(33)
_DOUTS = (19, 5)  # from boards/esp32-hx711.toml
_HX711_PERIOD_MS = const(12)
_PULLED_UP = (21, 22, _START, 23, 18, 4, 15)  # the display's bus and the buttons

# From boards/drives/delta-ms300.toml.
_CONTROL = const(0x2000)
_SET_POINT = const(0x2001)
_FORWARD = const(0x12)
_STATUS = const(0x2101)
_FREQUENCY = const(0x2103)
_CURRENT = const(0x2104)

_ORDERS_FIFO = const(0x3FF50000)
_ORDERS_WAITING = const(0x3FF5001C)
_PRESS_MS = const(100)  # and as long again before the next order


@micropython.viper
def _frame_crc(frame: ptr8) -> int:  # noqa: F821
    crc = 0xFFFF
    for at in range(9):
        crc ^= frame[at] << 8
        for _ in range(8):
            crc = (crc << 1 ^ 0x1021 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc


def _put_word(frame, at, word):
    frame[at], frame[at + 1], frame[at + 2] = word >> 16 & 0xFF, word >> 8 & 0xFF, word & 0xFF


class Input:
    """A pin or a counter whose value is set here. `id` is the pin's number, or the real counter."""

    def __init__(self, gpio, level):
        self.id, self.level, self.handler = gpio, level, None

    def value(self, level=None):
        if level is not None:
            self.level = level
        return self.level

    def irq(self, handler, *trigger):
        umachine.Pin(self.id).irq(handler, *trigger)
        self.handler = handler

    def __getattr__(self, name):
        return lambda *arguments, **options: _set_up(getattr(self.id, name), arguments, options)


class Converter:
    def __init__(self):
        self.codes = (0, 0)
        self.reply = 0
        self.registers = [0x2205] + [0] * 14

    def write_readinto(self, sent, received):
        if len(sent) < 12:
            return _hx711s[0].write_readinto(sent, received)
        _put_word(received, 0, (self.reply or 0x0103) << 8)
        _put_word(received, 3, self.codes[0])
        _put_word(received, 6, self.codes[1])
        _put_word(received, 9, _frame_crc(received) << 8)
        _pins[_DRDY].level = 1
        command = sent[0] << 8 | sent[1]
        register = command >> 7 & 0x3F
        self.reply = 0xFF22 if command == 0x0011 else 0
        if command >> 13 == 0b101:
            self.reply = self.registers[register]
        elif command >> 13 == 0b011:
            self.registers[register] = sent[3] << 8 | sent[4]
            self.reply = 0x4000 | register << 7


class Hx711:
    def __init__(self, dout):
        self.dout, self.code = dout, 0

    def write_readinto(self, sent, received):
        levels = (self.code & 0xFFFFFF) << 3 | 7
        for at in range(7):
            four = levels >> (24 - 4 * at)
            received[at] = (four & 8) << 3 | (four & 4) << 2 | (four & 2) << 1 | four & 1
        self.dout.level = 1


class Beat:
    """Its real one is set up, but too slow to fire."""

    handler = None

    def init(self, period, callback):
        umachine.Timer(0).init(period=1 << 29, callback=callback)
        self.handler = callback

    def deinit(self):
        umachine.Timer(0).deinit()
        self.handler = None


class Drive:
    def __init__(self):
        self.reply = b""
        self.registers = {_CONTROL: 0, _SET_POINT: 0, 0x2002: 0, 0x0902: 2, 0x0903: 20}
        self.registers.update({_STATUS: 0, _FREQUENCY: 0, _CURRENT: 0})

    def turn(self):
        registers = self.registers
        turning = _pins[_RUN_ENABLE].level and registers[_CONTROL] == _FORWARD
        registers[_STATUS], registers[_CURRENT] = 3 * turning, 100 * turning
        registers[_FREQUENCY] = registers[_SET_POINT] * turning
        return turning

    def write(self, request):
        first, value = request[2] << 8 | request[3], request[4] << 8 | request[5]
        if request[1] == 6:
            self.registers[first] = value
            reply = bytes(request[:6])
        else:
            reply = bytes((request[0], 3, 2 * value))
            for register in range(first, first + value):
                reply += self.registers.get(register, 0).to_bytes(2, "big")
        crc = 0xFFFF
        for byte in reply:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
        self.reply = reply + crc.to_bytes(2, "little")
        return len(request)

    def any(self):
        return len(self.reply)

    def readinto(self, buffer, count):
        buffer[:count], self.reply = self.reply[:count], self.reply[count:]
        return count


class Bus:
    """The display, and an ADS1115 with 20 °C, 22 °C, 0 um and 25 mV on the instrumented rig."""

    config = b"\x85\x83"

    def writevto(self, address, parts):
        if address == 0x48:
            self.config = bytes(parts[0][1:])
        return sum(map(len, parts))

    def readfrom_mem_into(self, address, register, buffer):
        code = (800, 11_520, 9_600, 3_200)[self.config[0] >> 4 & 3]
        buffer[:] = self.config if register else code.to_bytes(2, "big")


class Clock:
    def __init__(self):
        self.now_ms = self.turned_ms = self.released_ms = self.loaded = 0
        self.pin = _START

    def __getattr__(self, name):
        return getattr(time, name)

    def ticks_ms(self):
        return self.now_ms

    def ticks_us(self):
        return self.now_ms * 1000 & 0x3FFFFFFF

    def sleep_ms(self, duration_ms):
        if umachine.mem32[_ORDERS_WAITING] & 0xFF and self.now_ms > self.released_ms + _PRESS_MS:
            self._obey(chr(umachine.mem32[_ORDERS_FIFO] & 0xFF))
        _pins[self.pin].level = int(self.now_ms >= self.released_ms)
        turning, drdy = _drive.turn(), _pins[_DRDY]
        for _ in range(duration_ms):
            self.now_ms += 1
            self.turned_ms += turning
            _converter.codes = codes = sample(self.turned_ms, turning, self.loaded)
            _counters[0].level, _counters[1].level = codes[2] % 32_000, codes[3]
            drdy.level = 0
            if drdy.handler:
                drdy.handler(drdy)
            if _beat.handler:
                self._beat(turning)

    def _beat(self, turning):
        if not self.now_ms % _HX711_PERIOD_MS:
            late = sample(self.turned_ms - 2 * _HX711_PERIOD_MS, turning, self.loaded)
            for chip in range(2):
                _hx711s[chip].code, _hx711s[chip].dout.level = late[chip], 0
        _beat.handler(_beat)

    def _obey(self, order):
        if order == "L":
            self.loaded ^= 1
        elif order < "A":  # a button's GPIO
            self.pin, self.released_ms = ord(order), self.now_ms + _PRESS_MS
        elif order == "G":
            _pins[_GUARD].level = 1
        elif order == "H":
            gc.collect()
            micropython.mem_info()
            micropython.qstr_info()
            print("motor:", _pins[_RUN_ENABLE].level)


class Replaced:
    """Sets up the real peripheral, and gives what `choose` makes of it."""

    def __init__(self, real, choose):
        self.real, self.choose = real, choose

    def __getattr__(self, name):
        return getattr(self.real, name)

    def __call__(self, *arguments, **options):
        return self.choose(_set_up(self.real, arguments, options), arguments[0])


def _set_up(function, arguments, options):
    for name, value in options.items():
        if isinstance(value, Input):
            options[name] = umachine.Pin(value.id)
    return function(*arguments, **options)


def _counter(real, unit):
    _counters[unit].id = real
    return _counters[unit]


def __getattr__(name):
    return getattr(umachine, name)


_pins = {gpio: Input(gpio, 1) for gpio in _PULLED_UP + _DOUTS}
_pins.update({_DRDY: Input(_DRDY, 1), _RUN_ENABLE: Input(_RUN_ENABLE, 0), _GUARD: Input(_GUARD, 0)})
_counters = [Input(None, 0) for _ in range(8)]  # the first two are the encoder's and the index's
_converter, _drive, _bus, _beat = Converter(), Drive(), Bus(), Beat()
_hx711s = [Hx711(_pins[gpio]) for gpio in _DOUTS]

Pin = Replaced(umachine.Pin, lambda real, gpio: _pins.get(gpio, real))
SPI = Replaced(umachine.SPI, lambda real, unit: _converter if unit == 1 else _hx711s[1])
Timer = Replaced(umachine.Timer, lambda *_: _beat)
UART = Replaced(umachine.UART, lambda *_: _drive)
I2C = Replaced(umachine.I2C, lambda *_: _bus)
sys.modules.update(time=Clock(), esp32=Replaced(esp32, None))
sys.modules["esp32"].PCNT = Replaced(esp32.PCNT, _counter)
