"""The Pico's sampler: PIO and DMA fill the rings whatever the processor is doing."""

from array import array

from tribo_sim.errors import Violation
from tribo_sim.machine import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    Frame = tuple[int, int, int, int]

_CAPACITY = 1024
_MARGIN = 64  # after an overrun, the slots that DMA is about to overwrite are given up too
_MOST_LOST = 4095
_PULSE_NS = 2_000
_NO_READING = (0, 0xFFFFFFF, 0xFFFFFFF, 0)


class RingSampler:
    def __init__(self, machine: Machine) -> None:
        self.frames = array("I", bytes(16 * _CAPACITY))
        self.marks = array("I", bytes(4 * _CAPACITY))
        self.capacity = _CAPACITY
        self.tail = self.unfinished = 0
        self._machine = machine
        self._unread = 0
        self._tally = 0

    def start(self) -> None:
        self.tail = self._unread = 0
        self._machine.listener = self._take

    def stop(self) -> None:
        self._machine.listener = None

    def pending(self) -> int:
        if self._unread > _CAPACITY:
            lost = self._unread - _CAPACITY + _MARGIN
            self.release(lost)
            self.marks[self.tail] |= min(lost, _MOST_LOST) << 20
        return self._unread

    def release(self, count: int) -> None:
        if not 0 <= count <= self._unread:
            raise Violation("%d slots were released, of %d unread" % (count, self._unread))
        self._unread -= count
        self.tail = (self.tail + count) % _CAPACITY

    def _frames_of(self, samples: "list[tuple[int, int]]") -> "list[Frame]":
        frames: list[Frame] = self._machine.converter.stream(samples)
        return frames

    def _take(
        self, samples: "list[tuple[int, int]]", counts: "list[int]", index_at: int, _first_us: int
    ) -> None:
        frames, marks, tally = self.frames, self.marks, self._tally
        if index_at >= 0:
            self._tally = (tally + 0x10000) & 0xF0000
        slot = (self.tail + self._unread) % _CAPACITY
        for frame, count in zip(self._frames_of(samples), counts):
            if not index_at:
                tally = self._tally
            index_at -= 1
            word = 4 * slot
            frames[word], frames[word + 1], frames[word + 2], frames[word + 3] = frame
            marks[slot] = count & 0xFFFF | tally
            slot = (slot + 1) % _CAPACITY
        self._unread += len(samples)


class BeatSampler(RingSampler):
    """With two HX711s: on each beat, PIO clocks those that are ready."""

    def _frames_of(self, samples: "list[tuple[int, int]]") -> "list[Frame]":
        modules, frames = self._machine.converter, []
        friction, load = modules.chips
        for sample in samples:
            modules.store([sample])
            ready = [chip for chip in modules.chips if not chip.dout()]
            levels = 0
            for instant in range(28 if ready else 0):
                for chip in ready if 1 <= instant <= 25 else ():
                    chip.pulse(_PULSE_NS)
                levels = levels << 2 | load.dout() << 1 | friction.dout()
            frames.append((0, levels >> 28, levels & 0xFFFFFFF, 0) if ready else _NO_READING)
        return frames
