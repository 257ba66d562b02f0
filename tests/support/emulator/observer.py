"""What the running firmware does, seen from outside so that looking costs it nothing."""

import struct

import numpy as np

RAM_START = 0x20000000
STATIC_BYTES = 0x8000  # the interpreter's own variables are below the heap
STACK_BYTES = 8192  # at the top; MicroPython refuses a call within 256 of its end
_BLOCK_BYTES = 16
_LOOK_PERIOD_NS = 50_000  # the interrupt lasts several times as long
_HEAP_PERIOD_NS = 1_000_000
_WATCHDOG_LOAD = 4
_TICKER_EXCEPTION = 16 + 7  # PIO0_IRQ_0


def watching(pico):
    """Whether the interrupt that guards slow work is being served."""
    return pico.chip.core.ipsr == _TICKER_EXCEPTION


def deepest_stack_bytes(pico):
    """Since power-on, when the emulator's RAM is all zeros."""
    return len(bytes(pico.chip.sram[-STACK_BYTES:]).lstrip(b"\0"))


class LimitLooks:
    """The limits are looked at where a pass feeds the watchdog, and by each new interrupt."""

    def __init__(self, pico):
        self.longest_pass_ms = self.longest_blind_ms = 0.0  # the second outside flash writes
        self._pico = pico
        self._fed_ms = self._looked_ms = pico.now_ms
        self._flash_commands = pico.flash_commands
        self._was_watching = False
        self._write_watchdog = pico.chip.watchdog.write_uint32
        pico.chip.watchdog.write_uint32 = self._note_feeding
        self._alarm = pico.clock.create_alarm(self._note_interrupt)
        self._note_interrupt()

    def _note_interrupt(self):
        if watching(self._pico) and not self._was_watching:
            self._look()
        self._was_watching = watching(self._pico)
        self._alarm.schedule(_LOOK_PERIOD_NS)

    def _note_feeding(self, offset, value):
        if offset == _WATCHDOG_LOAD:
            now_ms = self._pico.now_ms
            self.longest_pass_ms = max(self.longest_pass_ms, now_ms - self._fed_ms)
            self._fed_ms = now_ms
            self._look()
        self._write_watchdog(offset, value)

    def _look(self):
        now_ms, commands = self._pico.now_ms, self._pico.flash_commands
        if commands == self._flash_commands:
            self.longest_blind_ms = max(self.longest_blind_ms, now_ms - self._looked_ms)
        self._looked_ms, self._flash_commands = now_ms, commands

    def stop(self):
        self._look()  # so that a silence which has not ended counts too
        self._alarm.cancel()
        self._pico.chip.watchdog.write_uint32 = self._write_watchdog


class Heap:
    """Reads the collector's own table, which has two bits for each block: 0 when it is free."""

    def __init__(self, pico):
        self._pico = pico
        self._table = self._find_table()
        self.size_bytes = (self._table.stop - self._table.start) * 4 * _BLOCK_BYTES
        self.most_free_bytes = 0  # just after a collection
        self._alarm = pico.clock.create_alarm(self._note)
        self._note()

    def _find_table(self):
        """By its description: its start and length, the next table, and the heap's two ends."""
        static = bytes(self._pico.chip.sram[:STATIC_BYTES])
        for at in range(0, STATIC_BYTES - 20, 4):
            table, length, _, start, end = struct.unpack_from("<5I", static, at)
            if RAM_START < table < start and length and end - start == length * 4 * _BLOCK_BYTES:
                return slice(table - RAM_START, table - RAM_START + length)
        raise LookupError("this image describes its heap in another way")

    def free_bytes(self):
        bits = np.unpackbits(np.frombuffer(self._pico.chip.sram[self._table], np.uint8))
        return int(np.count_nonzero((bits[0::2] | bits[1::2]) == 0)) * _BLOCK_BYTES

    def _note(self):
        self.most_free_bytes = max(self.most_free_bytes, self.free_bytes())
        self._alarm.schedule(_HEAP_PERIOD_NS)

    def stop(self):
        self._alarm.cancel()
