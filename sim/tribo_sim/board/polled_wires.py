"""The ESP32's SPI units and pins, as the firmware's own polled samplers use them."""

from tribo_sim.board.pins import Input, Output
from tribo_sim.board.soft_interrupts import SoftInterrupts
from tribo_sim.chips.hx711 import Hx711
from tribo_sim.errors import Violation
from tribo_sim.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_TRANSFER_US = 80
_HX711_BIT_NS = 1_000


class Ads131m02Wires:
    def __init__(self, machine: Machine, interrupts: SoftInterrupts) -> None:
        self._machine, self._interrupts = machine, interrupts
        self.cs = Output()
        self.cs.value(1)
        self.drdy = Input(self._data_ready_level)

    def write_readinto(self, sent: bytearray, received: bytearray) -> None:
        if self.cs.value():
            raise Violation("SPI traffic with the converter's CS high")
        received[:] = self._machine.converter.exchange(sent, self._machine.clock.now_us)
        self._interrupts.spend(_TRANSFER_US)

    def _data_ready_level(self) -> bool:
        self._interrupts.read_pin()
        return not self._machine.converter.fifo


def clock_through(chip: Hx711, sent: "Any", received: bytearray, bit_ns: int) -> None:
    """An SPI transfer whose data output is PD_SCK, and whose input is DOUT."""
    if sent[-1] & 1:
        raise Violation("HX711: the transfer leaves PD_SCK high")
    high_bits = 0
    for at in range(len(sent)):
        byte = 0
        for shift in range(7, -1, -1):
            if sent[at] >> shift & 1:
                high_bits += 1
            elif high_bits:
                chip.pulse(high_bits * bit_ns)
                high_bits = 0
            byte = byte << 1 | chip.dout()
        received[at] = byte


class Hx711Wires:
    def __init__(self, chip: Hx711, interrupts: SoftInterrupts) -> None:
        self._chip, self._interrupts = chip, interrupts
        self.value = chip.dout

    def write_readinto(self, sent: bytes, received: bytearray) -> None:
        clock_through(self._chip, sent, received, _HX711_BIT_NS)
        self._interrupts.spend(_TRANSFER_US)
