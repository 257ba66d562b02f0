"""A Sampler made of two HX711s, which sample when they please and say so late.

    sampler = Hx711Pair(beats)

Each beat keeps its mark. Its frame is written again, in place, once both chips have told the
forces of that instant: about 65 ms later. So the kernel gets 1,000 samples a second by the board's
crystal, with force and angle in step. A beat that no reading covers gets a wrong CRC.
"""

import micropython
from micropython import const

from tribo.drivers.hx711_beats import NOT_READY, beats_to, levels_of, quiet_beats
from tribo.drivers.hx711_chip import SLOT, UNKNOWN, Hx711
from tribo.measure.crc import crc_table
from tribo.measure.forces import RESET_STATUS
from tribo.ticks import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

    from tribo.interfaces import Sampler

_LONGEST_WAIT = const(176)  # beats, for a chip that is silent: the smallest ring has 256


@micropython.viper
def _seal(frames: ptr32, slot: int, end: int, status: int, remainders: ptr16) -> object:
    while slot < end:
        at = slot << 2
        unknown = (frames[at + 1] | frames[at + 2]) >> 24
        frames[at] = status
        crc = 0xFFFF
        for word in range(3):
            frames[at + word] &= 0xFFFFFF
            bits = crc << 8 ^ frames[at + word]
            crc = remainders[(bits >> 16) + 512] ^ remainders[((bits >> 8) & 255) + 256]
            crc ^= remainders[bits & 255]
        frames[at + 3] = (crc ^ 1 if unknown else crc) << 8
        slot += 1
    return None


class Hx711Pair:
    """Interpreted: as native code it would not fit an ESP32's memory for instructions."""

    def __init__(self, beats: "Sampler") -> None:
        """`beats` fills its rings as `hx711_beats` says."""
        self.frames, self.marks, self.capacity = beats.frames, beats.marks, beats.capacity
        self._beats = beats
        self._chips = (Hx711(beats, 0), Hx711(beats, 1))
        self._remainders = crc_table()
        self._restart()

    def start(self) -> None:
        self._beats.start()
        self._restart()

    def stop(self) -> None:
        self._beats.stop()
        self._restart()

    def pending(self) -> int:
        unread = self._beats.pending()
        if self._beats.tail != self.tail:
            self._give_up(unread)
        while self._finished + self.unfinished < unread:
            self._look(unread - self._finished - self.unfinished)
        status = 0
        for chip in self._chips:
            chip.hold(self._beat - _LONGEST_WAIT, UNKNOWN)
            if chip.was_reset:
                status = RESET_STATUS
        if status:  # until the next start, and at once
            for chip in self._chips:
                chip.hold(self._beat, 0)
        self._finish(status)
        return self._finished

    def release(self, count: int) -> None:
        self._beats.release(count)
        self.tail = self._beats.tail
        self._finished -= count

    def _restart(self) -> None:
        self.tail = self._beats.tail
        self._finished = self.unfinished = self._beat = 0
        for chip in self._chips:
            chip.restart(self.tail)

    def _give_up(self, unread: int) -> None:
        """After an overrun, beats cannot be told from what had been made of them."""
        self._restart()
        while self.unfinished < unread:
            self._beat += beats_to(self.marks, self._slot(self.unfinished))
            self.unfinished += 1
        for chip in self._chips:
            chip.hold(self._beat, UNKNOWN)

    def _slot(self, from_tail: int) -> int:
        return (self.tail + from_tail) & (self.capacity - 1)

    def _look(self, most: int) -> None:
        """At the next beat, or at as many as are quiet."""
        slot = self._slot(self._finished + self.unfinished)
        quiet = quiet_beats(self.frames, self.marks, slot, min(slot + most, self.capacity))
        self.unfinished += quiet or 1
        self._beat = (self._beat + (quiet or beats_to(self.marks, slot))) & TICKS_MASK
        if not quiet:
            self._take(slot, 0)
            self._take(slot, 1)

    def _take(self, slot: int, chip: int) -> None:
        levels = levels_of(self.frames, slot, chip)
        if not levels & NOT_READY:
            self._chips[chip].take(levels, self._beat, self.frames[slot << 2])

    def _finish(self, status: int) -> None:
        slot = self._slot(self._finished)
        count = min(self._filled(0, slot), self._filled(1, slot))
        self._finished += count
        self.unfinished -= count
        if slot + count > self.capacity:
            _seal(self.frames, slot, self.capacity, status, self._remainders)
            slot, count = 0, slot + count - self.capacity
        _seal(self.frames, slot, slot + count, status, self._remainders)

    def _filled(self, chip: int, slot: int) -> int:
        return (self._chips[chip].cursor[SLOT] - slot) & (self.capacity - 1)
