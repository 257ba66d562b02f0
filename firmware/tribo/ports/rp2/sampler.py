"""Gap-free sampling: PIO reads the converter and the encoder, and DMA fills the two rings."""

from array import array

import micropython
import rp2
from machine import Pin
from micropython import const
from uctypes import addressof

from tribo.lazy import at_rest
from tribo.ports.common import input_pin
from tribo.ports.rp2 import programs
from tribo.ports.rp2.ring import TRANSFER_COUNT, Ring, state_machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr32

LONGEST_STALL_MS = const(500)  # a flash erase stops the processor for 400 ms at worst
_READER = const(0)  # state machines; 4 is the first of PIO 1
_TOGGLER = const(1)
_TICKER = const(2)
_DECODER = const(4)
_TICKER_HZ = const(4_000)  # an interrupt every 8 ms
_TALLY_SAMPLES = const(1 << 20)  # the marks' transfer count numbers the samples modulo this
_TALLY_MASK = const(_TALLY_SAMPLES - 1)
_MOST_LOST = const(4095)


@micropython.viper
def _mark_loss(marks: ptr32, slot: int, lost: int) -> object:
    marks[slot] = lost << 20 | marks[slot] & 0xFFFFF  # too large for a small integer
    return None


class PioSampler:
    """Each kind of converter adds a reader, which gives four words and one pulse for a sample."""

    @at_rest
    def __init__(self, pins: "dict[str, int]", least_slots: int, latch_gpio: int) -> None:
        """The encoder's count is taken at each of the reader's pulses on `latch_gpio`."""
        capacity = 64
        while capacity < least_slots:
            capacity *= 2
        self.capacity, self.unfinished = capacity, 0
        # A sixteenth of a lap is kept clear: DMA goes on while the oldest slots are read.
        self._most_pending = capacity - capacity // 16
        self.tail = self._taken = self._unreported = 0

        # Only the small ring is aligned. The large one is restarted at each lap instead.
        self.frames: Any = array("I", bytes(16 * capacity))
        self._mark_space = array("I", bytes(8 * capacity))
        skipped = (-addressof(self._mark_space) & (4 * capacity - 1)) >> 2
        self.marks: Any = memoryview(self._mark_space)[skipped : skipped + capacity]
        self._frame_ring = Ring(_READER, self.frames, 4 * capacity, False)
        self._mark_ring = Ring(_DECODER, self.marks, _TALLY_SAMPLES, True)
        self._frame_registers = self._frame_ring.registers
        self._mark_registers = self._mark_ring.registers

        self._reader = state_machine(_READER)
        self._start_encoder(pins, latch_gpio)
        self.ticker = state_machine(_TICKER)
        self.ticker.init(programs.ticker(), freq=_TICKER_HZ)
        self._closed = False
        self.stop()

    @at_rest
    def _start_encoder(self, pins: "dict[str, int]", latch_gpio: int) -> None:
        """It counts from here on, whether or not the converter is being read."""
        input_pin(pins["encoder_b"])
        rp2.StateMachine(
            _TOGGLER,
            programs.index_toggler(),
            freq=programs.CLOCK_HZ,
            in_base=input_pin(pins["encoder_index"]),
            out_base=Pin(pins["index_echo"]),
        ).active(True)
        rp2.StateMachine(
            _DECODER,
            programs.decoder(latch_gpio, (pins["index_echo"] - pins["encoder_a"]) & 31),
            freq=programs.CLOCK_HZ,
            in_base=input_pin(pins["encoder_a"]),
            jmp_pin=Pin(latch_gpio),
        ).active(True)

    def _start_reader(self) -> None:
        """Once it has its program. Not paged: the stack may be nearly full here."""
        self.tail = self._taken = self._unreported = 0
        self._frame_ring.start()
        self._mark_ring.start()
        self._running = True
        self._reader.active(True)

    def stop(self) -> None:
        self._running = False
        self._reader.active(False)
        self._frame_ring.stop()
        self._mark_ring.stop()

    def close(self) -> None:
        if self._closed:
            return
        self.stop()
        self._closed = True
        self._frame_ring.close()
        self._mark_ring.close()
        for machine_id in (_TOGGLER, _DECODER):
            state_machine(machine_id).active(False)
            rp2.PIO(machine_id >> 2).remove_program()

    def pending(self) -> int:
        # Both counts run down. A mark lands before its frame, so the marks lead by one at most.
        frames_left: int = (self._frame_registers[TRANSFER_COUNT] + 3) >> 2
        marks_left: int = self._mark_registers[TRANSFER_COUNT]
        lead = (frames_left - marks_left) & (self.capacity - 1)
        if lead > 1 or not self._running:
            return 0  # interrupted between the two reads; if it lasts, DIN is shorted: no samples
        unread = (-marks_left - lead - self._taken) & _TALLY_MASK
        if unread > self._most_pending:
            self._give_up(unread - self._most_pending)
            return self._most_pending
        return unread

    def release(self, count: int) -> None:
        if count:
            self._unreported = 0
            self._taken = taken = (self._taken + count) & _TALLY_MASK
            self.tail = taken & (self.capacity - 1)

    def _give_up(self, count: int) -> None:
        """Skips the oldest slots. A loss too large for one mark is spread over the next ones."""
        lost = self._unreported + count
        self.release(count)
        self._unreported = lost
        slot = self.tail
        while lost > 0:
            _mark_loss(self.marks, slot, min(lost, _MOST_LOST))
            lost -= _MOST_LOST
            slot = (slot + 1) & (self.capacity - 1)
