"""The kernel's pass that takes single wild samples out of both forces, in the ring itself."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr32

SPIKE_CODES = const(239)  # at least CALM_CODES
PAST = const(240)  # friction's last two samples as they came, then the load's
REVERSAL = const(246)  # how far from its offset friction may swing at a dead centre

_END_UNITS = const(2048)  # of position: within 20 degrees of a dead centre

# Declared again, for viper.
_ZERO_CODE = const(0x800000)
_STROKE_UNITS = const(65532)
_OFFSET = const(244)
_PLACE = const(31)
_POSITIONS = const(311)


@micropython.viper
def remove_spikes(state: ptr32, slot: int, end: int, frames: ptr32, swings: int) -> object:
    """A sample far outside the two before it becomes the nearer of them: a step is a sample late.

    A reversal is not: near a dead centre, friction has the range of the turn before.
    Where a force is calm only its first sample can be wild, and the last two are the next past.
    """
    margin = state[SPIKE_CODES]
    channel = 0
    while channel < 2:
        older, old = state[(channel << 1) + PAST], state[(channel << 1) + PAST + 1]
        at = slot
        skip = 0 if swings >> channel & 1 or slot + 3 >= end else end - slot - 3
        while at < end:
            word = (at << 2) + 1 + channel
            code = frames[word] ^ _ZERO_CODE
            low, high = old, older
            if low > high:
                low, high = older, old
            if code - margin > high or code + margin < low:
                position = state[(at & _PLACE) + _POSITIONS]
                if not channel and (position < _END_UNITS or position > _STROKE_UNITS - _END_UNITS):
                    least, most = state[_OFFSET] - state[REVERSAL], state[_OFFSET] + state[REVERSAL]
                    low, high = low if low < least else least, high if high > most else most
                if code - margin > high:
                    frames[word] = high ^ _ZERO_CODE
                elif code + margin < low:
                    frames[word] = low ^ _ZERO_CODE
            older, old = old, code
            at += 1 + skip
            skip = 0
        state[(channel << 1) + PAST], state[(channel << 1) + PAST + 1] = older, old
        channel += 1
    return None
