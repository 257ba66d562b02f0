"""The kernel's pass over the encoder's marks: where the crank and the slider are at each sample."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

_WRAP = const(0x3FFFFFFF)

PHASE = const(0)  # counts from the outer dead centre
COUNT = const(1)  # the last encoder count
_TALLY = const(2)  # the last index tally
COUNTS_PER_TURN = const(3)
MIRROR = const(4)  # the last phase in the position table; later ones mirror earlier ones
DIRECTION = const(5)  # the encoder's sign, plus 1
TRAVEL = const(6)  # wraps at 2**30
TURNS_OWED = const(7)  # made backwards, to be made up before the next one counts
INDEX_STEP = const(8)  # the step that passed the index, plus 0x8000
EVENTS = const(9)

TURNS = const(42)  # more than one only after a long gap
TURN_COUNTS = const(43)  # filled in at the turn's end

# Columns of one block, by the slot's last five bits.
_PLACE = const(31)
_STEP_SIZES = const(247)  # counts from the sample before, either way
_PHASES = const(279)
_POSITIONS = const(311)

_POSITION = const(17)  # declared again, for viper

TURN_ENDED = const(1)  # events
INDEX_PASSED = const(2)


@micropython.viper
def prime(state: ptr32, marks: ptr32, slot: int) -> object:
    """Makes `slot` the reference for counts and index pulses."""
    state[_TALLY] = (marks[slot] >> 16) & 15
    state[COUNT] = marks[slot] & 0xFFFF
    return None


@micropython.viper
def follow_crank(state: ptr32, slot: int, end: int, marks: ptr32, positions: ptr16) -> int:
    """Fills the columns, and returns the block's end: sooner after an event or before a gap."""
    first = slot
    sign = state[DIRECTION] - 1
    position = state[_POSITION]
    travel = 0
    while slot < end:
        mark = marks[slot]
        step = ((((mark & 0xFFFF) - state[COUNT] + 0x8000) & 0xFFFF) - 0x8000) * sign
        if (mark >> 16) ^ state[_TALLY]:  # a gap or an index pulse
            if mark >> 20 and slot > first:
                break
            if ((mark >> 16) & 15) != state[_TALLY]:
                state[_TALLY] = (mark >> 16) & 15
                state[INDEX_STEP] = step + 0x8000
                state[EVENTS] |= INDEX_PASSED
        phase = step + state[PHASE]
        if step:
            state[COUNT] = mark & 0xFFFF
            travel += step
            if ((state[COUNTS_PER_TURN] - 1 - phase) | phase) >> 31:  # past an end of the turn
                phase = int(_count_turns(state, phase))
            state[PHASE] = phase
            position = positions[state[COUNTS_PER_TURN] - phase if phase > state[MIRROR] else phase]
        state[(slot & _PLACE) + _STEP_SIZES] = 0 - step if step >> 31 else step
        state[(slot & _PLACE) + _PHASES] = phase
        state[(slot & _PLACE) + _POSITIONS] = position
        slot += 1
        if state[EVENTS]:
            break
    state[TRAVEL] = (state[TRAVEL] + travel) & _WRAP
    return slot


@micropython.viper
def _count_turns(state: ptr32, phase: int) -> int:
    """Returns the phase within the turn that the crank is now in."""
    while phase < 0:
        phase += state[COUNTS_PER_TURN]
        state[TURNS_OWED] = (state[TURNS_OWED] + 1) & _WRAP
    while phase >= state[COUNTS_PER_TURN]:
        phase -= state[COUNTS_PER_TURN]
        if state[TURNS_OWED]:
            state[TURNS_OWED] -= 1
        else:
            state[TURNS] += 1
            state[EVENTS] |= TURN_ENDED
    return phase
