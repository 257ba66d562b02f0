"""The ADS131M02's registers, commands and FIFO (data sheet SBAS853A, sections 8.5 and 8.6)."""

from tribo_sim.chips.frame_crc import frame_crc
from tribo_sim.chips.modulator import Modulator
from tribo_sim.errors import Violation
from tribo_sim.options import Options

CODE_V = 12 / 10 / 64 / (1 << 23)  # at gain 64

_ID, _MODE, _CLOCK, _GAIN, _CH0_CFG, _CH1_CFG = 0, 2, 3, 4, 9, 14
_STATUS = 1
_AT_RESET = {
    _ID: 0x2205, _MODE: 0x0510, _CLOCK: 0x030E, _GAIN: 0, 6: 0x0600, 7: 0, 8: 0,
    _CH0_CFG: 0, 10: 0, 11: 0, 12: 0x8000, 13: 0, _CH1_CFG: 0, 15: 0, 16: 0, 17: 0x8000, 18: 0,
}  # fmt: skip
# Any other bit is reserved, or would change the frame or the data in a way that is not modelled.
_CHANGEABLE = {_MODE: 0x041C, _CLOCK: 0x001C, _GAIN: 0x0077, _CH0_CFG: 3, _CH1_CFG: 3}
_NULL, _RESET, _RESET_DONE = 0x0000, 0x0011, 0xFF22
_READ, _WRITE, _WRITTEN = 0xA000, 0x6000, 0x4000
_RESET_FLAG = 0x0400
_BOTH_READY = 0x0003
_REGISTER_ACQUISITION_US = 5
_FASTEST_OSR = 3  # 1024, which gives 4 kSPS from 8.192 MHz


class Ads131m02:
    def __init__(self, options: Options) -> None:
        self.clocked = True  # its oscillator runs
        self.frames_to_corrupt = 0  # interference flips one bit in each of the next so many
        self._modulator = Modulator(options)
        self._latest = (0, 0)
        self._reset_at_us = -_REGISTER_ACQUISITION_US
        self.reset()

    def reset(self) -> None:
        """As at power-on, or after a dip in the supply."""
        self.registers = dict(_AT_RESET)
        self.fifo: list[tuple[int, int]] = []
        self._answer = -1  # to the previous command; -1: STATUS
        self._apply()

    def convert(self, friction_v: "list[float]", load_v: "list[float]") -> "list[tuple[int, int]]":
        """Both channels' 24-bit words for each conversion period."""
        return self._modulator.convert(friction_v, load_v) if self.clocked else []

    def store(self, samples: "list[tuple[int, int]]") -> None:
        """Results that wait to be read. The FIFO keeps two."""
        self.fifo = (self.fifo + samples)[-2:]

    def stream(self, samples: "list[tuple[int, int]]") -> "list[tuple[int, int, int, int]]":
        """The frames that a reader gets by sending NULL on each DRDY."""
        if self.fifo or self._answer >= 0 or self.frames_to_corrupt:
            frames = []
            for sample in samples:
                self.store([sample])
                frames.append(self._shift_out())
            return frames
        status = (self._status() | _BOTH_READY) << 8
        return [(status, a, b, frame_crc(status, a, b) << 8) for a, b in samples]

    def exchange(self, sent: "bytes | bytearray", now_us: int) -> bytes:
        """One frame under one CS low."""
        if len(sent) != 12:
            raise Violation("ADS131M02: a frame has four 24-bit words, not %d bytes" % len(sent))
        if not self.clocked:
            return bytes(12)
        if now_us - self._reset_at_us < _REGISTER_ACQUISITION_US:
            raise Violation("ADS131M02: addressed within 5 us of a reset")
        a, b, c, d = self._shift_out()
        if any(sent):
            self._obey(sent, now_us)
        return (a << 24 | b).to_bytes(6, "big") + (c << 24 | d).to_bytes(6, "big")

    def _status(self) -> int:
        return self.registers[_MODE] & 0x0F00 | (_BOTH_READY if self.fifo else 0)

    def _shift_out(self) -> "tuple[int, int, int, int]":
        answer = (self._status() if self._answer < 0 else self._answer) << 8
        self._answer = -1
        if self.fifo:
            self._latest = self.fifo.pop(0)
        friction, load = self._latest
        crc = frame_crc(answer, friction, load)
        if self.frames_to_corrupt:
            self.frames_to_corrupt -= 1
            friction ^= 0x400000
        return answer, friction, load, crc << 8

    def _obey(self, sent: "bytes | bytearray", now_us: int) -> None:
        command = sent[0] << 8 | sent[1]
        kind, address = command & 0xE07F, command >> 7 & 0x3F
        if sent[2] or any(sent[5 if kind == _WRITE else 3 :]):
            raise Violation("ADS131M02: the unused bits of a frame must be zero")
        if command == _RESET:
            self.reset()
            self._answer = _RESET_DONE
            self._reset_at_us = now_us
        elif kind == _READ and address == _STATUS:
            self._answer = -1
        elif kind == _READ and address in self.registers:
            self._answer = self.registers[address]
        elif kind == _WRITE:
            self._write(address, sent[3] << 8 | sent[4])
            self._answer = _WRITTEN | address << 7
        elif command != _NULL:
            raise Violation("ADS131M02: command 0x%04X is invalid or not modelled" % command)

    def _write(self, address: int, value: int) -> None:
        if address == _ID or address not in self.registers:
            raise Violation("ADS131M02: register %d cannot be written" % address)
        if (value ^ _AT_RESET[address]) & ~_CHANGEABLE.get(address, 0) or (
            address == _CLOCK and value >> 2 & 7 < _FASTEST_OSR
        ):
            raise Violation("ADS131M02: 0x%04X in register %d is not allowed" % (value, address))
        if address == _MODE:
            value &= self.registers[_MODE] | ~_RESET_FLAG  # a write can only clear the flag
        self.registers[address] = value
        if address != _MODE:
            self._apply()

    def _apply(self) -> None:
        registers = self.registers
        self.period_us = 250 << (registers[_CLOCK] >> 2 & 7) - _FASTEST_OSR
        self._modulator.configure(
            self.period_us,
            (1 << (registers[_GAIN] & 7), 1 << (registers[_GAIN] >> 4 & 7)),
            (registers[_CH0_CFG] & 3, registers[_CH1_CFG] & 3),
        )
