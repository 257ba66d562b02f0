"""Beats made by hand, for an Hx711Pair. It also runs under MicroPython."""

from array import array

from tribo.measure.crc import crc_table, end_of_intact
from tribo.measure.forces import RESET_STATUS

_NO_READING = (1 << 28) - 1


def reading(code, last_bits=7):
    return (code & 0xFFFFFF) << 3 | last_bits


class Beats:
    """Each mark's count is the beat's number."""

    def __init__(self, capacity=256):
        self.capacity, self.tail, self.unread, self.beat = capacity, 0, 0, 0
        self.frames, self.marks = array("I", bytes(16 * capacity)), array("I", bytes(4 * capacity))

    def start(self):
        self.tail = self.unread = 0

    stop = start

    def pending(self):
        if self.unread > self.capacity:
            self.release(self.unread - self.capacity * 15 // 16)
        return self.unread

    def release(self, count):
        self.tail, self.unread = (self.tail + count) % self.capacity, self.unread - count

    def add(self, friction=None, load=None, lost=0):
        slot = (self.tail + self.unread) % self.capacity
        self.unread, self.beat = self.unread + 1, self.beat + 1 + lost
        self.marks[slot], self.frames[4 * slot] = lost << 20 | self.beat & 0xFFFF, lost
        friction = _NO_READING if friction is None else friction
        load = _NO_READING if load is None else load
        for word in range(2):
            bits = 0
            for shift in range(27 - 14 * word, 13 - 14 * word, -1):
                bits = bits << 2 | (load >> shift & 1) << 1 | friction >> shift & 1
            self.frames[4 * slot + 1 + word] = bits


def take(pair):
    """By beat: both codes; None where the CRC is wrong, and "reset"."""
    found = {}
    for _ in range(pair.pending()):
        slot, frames = pair.tail, pair.frames
        codes = tuple((frames[4 * slot + word] ^ 0x800000) - 0x800000 for word in (1, 2))
        if end_of_intact(crc_table(), frames, slot, slot + 1) == slot:
            codes = None
        elif frames[4 * slot] & RESET_STATUS:
            codes = "reset"
        found[pair.marks[slot] & 0xFFFF] = codes
        pair.release(1)
    return found
