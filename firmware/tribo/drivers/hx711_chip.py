"""One HX711's readings: which to believe, and the beats at which each was true.

A reading is the force of two periods earlier, by the chip's own clock, and stands for the period
around that instant. It is held over those beats as it came: its size is never corrected.
"""

from array import array

import micropython
from micropython import const

from tribo.drivers.hx711_beats import FINISHED
from tribo.measure.forces import CALM_CODES, ZERO_CODE
from tribo.ticks import TICKS_MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr32

    from tribo.interfaces import Sampler

UNKNOWN = const(1 << 24)  # over a code in a frame: no reading covers this beat
NOMINAL_PERIOD = const(3200)  # 80 SPS, in 1/256 beats
_SETTLING = const(4)  # readings, after a reset or a change of gain
_WITNESSES = const(2)
_WRAP = const(0x3FFFFFFF)

# Words of a cursor.
SLOT = const(0)  # the next one to be filled
_BEAT = const(1)  # of the slot before that
_COLUMN = const(2)
_LAST_SLOT = const(3)


@micropython.viper
def _fill(cursor: ptr32, frames: ptr32, marks: ptr32, last_beat: int, word: int) -> object:
    while True:
        slot = cursor[SLOT]
        beat = (cursor[_BEAT] + 1 + ((marks[slot] >> 20) & 0xFFF)) & _WRAP
        if (last_beat - beat) & 0x20000000:  # it is later
            return None
        frames[(slot << 2) + cursor[_COLUMN]] = word
        cursor[SLOT] = (slot + 1) & cursor[_LAST_SLOT]
        cursor[_BEAT] = beat


class Hx711:
    def __init__(self, beats: "Sampler", chip: int) -> None:
        self.cursor = array("I", (0, 0, 1 + chip, beats.capacity - 1))
        self._frames, self._marks = beats.frames, beats.marks
        self._period = NOMINAL_PERIOD
        self._codes = [0] * (_WITNESSES + 1)  # the oldest first, as the kernel holds them
        self._ends = [0] * (_WITNESSES + 1)  # the last beat that each stands for
        self._believed = ZERO_CODE
        self.restart(0)

    def restart(self, slot: int) -> None:
        """The slot before this one was beat 0."""
        self.cursor[SLOT], self.cursor[_BEAT] = slot, 0
        self.was_reset = False
        self._unsettled = _SETTLING
        self._waiting = self._read_beat = 0
        self._timed = False  # the last reading was fetched as soon as it was ready

    def take(self, levels: int, beat: int, unseen: int) -> None:
        """`unseen` is the beats before this one in which it may have become ready."""
        interval = ((beat - self._read_beat) & TICKS_MASK) << 8
        timed = self._timed and not unseen
        self._read_beat, self._timed = beat, not unseen
        if levels & FINISHED != FINISHED or (timed and interval < self._period >> 1):
            self._unsettled = _SETTLING  # a wrong count of pulses may have chosen another gain
        elif self._unsettled:
            self._unsettled -= 1
        elif interval - (unseen << 8) > self._period * 5 >> 1:
            self.was_reset = True  # only a chip that has powered down skips conversions
        else:
            if timed and interval < self._period * 3 >> 1:
                self._period += (interval - self._period + 8) >> 4
            self._queue(levels >> 3 ^ ZERO_CODE, beat, min(unseen << 8, self._period))

    def hold(self, last_beat: int, unknown: int) -> None:
        """Fills the frames up to that beat with the last believed code."""
        word = self._believed ^ ZERO_CODE | unknown
        _fill(self.cursor, self._frames, self._marks, last_beat & TICKS_MASK, word)

    def _queue(self, code: int, beat: int, waited: int) -> None:
        # It was ready half a beat before it was seen, and half of any longer wait.
        self._ends[self._waiting] = beat - ((3 * self._period + waited + 256) >> 9) - 1
        self._codes[self._waiting] = code
        if self._waiting < _WITNESSES:
            self._waiting += 1
        else:
            self._pass_oldest()

    def _pass_oldest(self) -> None:
        codes, ends = self._codes, self._ends
        self.hold(ends[0] - (self._period * 3 >> 9), UNKNOWN)  # if a reading was missed
        self._believed = self._borne_out(codes[0], codes[1], codes[2])
        self.hold(ends[0], 0)
        codes[0], codes[1] = codes[1], codes[2]
        ends[0], ends[1] = ends[1], ends[2]

    def _borne_out(self, code: int, second: int, third: int) -> int:
        """The filter spreads any true change over four readings, so a wild one stands alone."""
        if code > self._believed:
            nearest = max(self._believed, min(second, third))
            return code if code <= nearest + CALM_CODES else nearest
        nearest = min(self._believed, max(second, third))
        return code if code >= nearest - CALM_CODES else nearest
