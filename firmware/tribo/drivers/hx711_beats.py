"""What a board hands on from two HX711s: one slot each millisecond, a beat, in a Sampler's rings.

A beat's mark is a Sampler's. Its frame holds both DOUT lines at 28 instants, two bits each with
friction's the lower: before any pulse on PD_SCK, after each of 25, and twice more. Only a chip
whose DOUT was low at first gets the pulses.

    word 0      how many beats before this one went by without a look at the lines
    words 1, 2  the first 14 instants, from bit 27 down; then the rest
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr32

BEATS_A_SECOND = const(1000)
NOT_READY = const(1 << 27)  # of one chip's 28 levels; the code's 24 bits follow
FINISHED = const(7)  # DOUT is high after the 25th pulse, unless the chip has missed one
_BOTH_HIGH = const(3)


@micropython.viper
def levels_of(frames: ptr32, slot: int, chip: int) -> int:
    levels = 0
    for word in range(1, 3):
        shift = 26 + chip
        while shift >= 0:
            levels = levels << 1 | (frames[(slot << 2) + word] >> shift) & 1
            shift -= 2
    return levels


@micropython.viper
def quiet_beats(frames: ptr32, marks: ptr32, slot: int, end: int) -> int:
    """How many from `slot` up to `end` have no reading and follow no loss."""
    first = slot
    while slot < end and frames[(slot << 2) + 1] >> 26 == _BOTH_HIGH and not marks[slot] >> 20:
        slot += 1
    return slot - first


@micropython.viper
def beats_to(marks: ptr32, slot: int) -> int:
    """From the slot before."""
    return int(1 + ((marks[slot] >> 20) & 0xFFF))
