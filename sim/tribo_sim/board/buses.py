"""The board's ends of the converter's SPI, the I2C and the drive's RS-485."""

import errno

from tribo_sim.clock import BLOCKED
from tribo_sim.errors import Violation, os_error
from tribo_sim.exact import Random
from tribo_sim.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_FRAME_US = 60
_PIN_READ_US = 20
_I2C_CALL_US = 40
_I2C_BYTE_NS = 22_500  # nine clocks at 400 kHz
_UART_BUFFER_BYTES = 256
_CHARACTER_BITS = 11
_DRIVE_DELAY_US = 6_000
_NOISE_STREAM = 20


class ConverterSpi:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine

    def exchange(self, sent: bytearray, received: bytearray) -> None:
        machine = self._machine
        if machine.listener:
            raise Violation("the converter's bus was used while the sampler had it")
        machine.clock.spend(_FRAME_US)
        received[:] = machine.converter.exchange(sent, machine.clock.now_us)

    def data_ready(self) -> bool:
        self._machine.clock.spend(_PIN_READ_US)
        return bool(self._machine.converter.fifo)


class I2c:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine

    def writeto(self, address: int, data: "Any") -> int:
        return self.writevto(address, (data,))

    def writevto(self, address: int, parts: "Sequence[Any]") -> int:
        data = b"".join([bytes(part) for part in parts])
        self._transfer(address, len(data)).receive(data)
        return len(data)

    def readfrom_mem_into(self, address: int, register: int, buffer: "Any") -> None:
        device = self._transfer(address, 2 + len(buffer))
        device.receive(bytes((register,)))
        buffer[:] = device.send(len(buffer))

    def _transfer(self, address: int, count: int) -> "Any":
        """Spends its time, and gives the device."""
        machine, device = self._machine, None
        for each in (machine.display, machine.inputs_converter):
            if each and each.connected and each.address == address:
                device = each
        count = count if device else 0
        machine.clock.block(_I2C_CALL_US + (1 + count) * _I2C_BYTE_NS // 1000, BLOCKED)
        if not device:
            raise os_error(errno.ENODEV)
        return device


class DriveUart:
    """Half duplex: a reply's bytes arrive one by one, after the request and the drive's delay."""

    def __init__(self, machine: Machine, baud: int) -> None:
        self.echoes = False  # the adapter listens while it sends
        self.delay_us = _DRIVE_DELAY_US
        self.replies_damaged = 0
        self._machine = machine
        self._byte_us = _CHARACTER_BITS * 1_000_000 // baud
        self._received = b""
        self._coming: list[tuple[int, int]] = []  # when each byte is complete, and the byte
        self._reply_us = 0  # when the latest reply begins
        self._sent_us = self._quiet_us = 0  # the ends of request and reply, each with its gap
        self.damage_replies(0)

    def damage_replies(self, share_ppm: int, seed: int = 0) -> None:
        """Noise: so many of the replies from now on have one bit turned over."""
        self._damage_ppm = share_ppm
        self._random = Random(seed, _NOISE_STREAM)

    def write(self, data: "Any") -> int:
        request, now_us = bytes(data), self._machine.clock.now_us
        drive, gap_us = self._machine.drive, 7 * self._byte_us // 2
        end_us = now_us + len(request) * self._byte_us
        self.gather()
        if now_us >= self._quiet_us:
            reply = self._with_noise(drive.answer(request, now_us)) if drive else b""
            self._reply_us = end_us + (self.delay_us if reply else 0)
            self._quiet_us = self._reply_us + len(reply) * self._byte_us + gap_us
            self._put(reply, self._reply_us)
        elif now_us < self._sent_us or end_us + gap_us > self._reply_us:
            self._coming = []  # the frames collide, and neither is heard
        # Else the drive is still at work on its answer to the last request, and deaf to this one.
        self._sent_us = end_us + gap_us
        if self.echoes:
            self._put(request, now_us)
        return len(request)

    def readinto(self, buffer: "Any") -> "int | None":
        self.gather()
        count = min(len(buffer), len(self._received))
        if not count:
            return None
        buffer[:count] = self._received[:count]
        self._received = self._received[count:]
        return count

    def reset(self) -> None:
        self._received, self._coming = b"", []

    def gather(self, most: int = _UART_BUFFER_BYTES) -> None:
        """Takes in what has arrived since the last call; beyond `most` bytes it is lost."""
        if self._coming:
            now_us = self._machine.clock.now_us
            arrived = bytes([byte for time_us, byte in self._coming if time_us <= now_us])
            self._received = (self._received + arrived[:most])[:_UART_BUFFER_BYTES]
            self._coming = self._coming[len(arrived) :]

    def _put(self, frame: bytes, start_us: int) -> None:
        timed = [(start_us + (1 + at) * self._byte_us, frame[at]) for at in range(len(frame))]
        self._coming = sorted(self._coming + timed)

    def _with_noise(self, reply: bytes) -> bytes:
        if not reply or self._random.below(1_000_000) >= self._damage_ppm:
            return reply
        self.replies_damaged += 1
        damaged = bytearray(reply)
        damaged[self._random.below(len(reply))] ^= 1 << self._random.below(8)
        return bytes(damaged)
