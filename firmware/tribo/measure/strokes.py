"""The kernel's pass along the slider's path: the integrals of both forces over each stroke."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr32

STROKE_UNITS = const(65532)  # position table units in a stroke: 16 bits, and divisible by 4
_PATH_BITS = const(17)  # slider travel in one direction in one turn fits this many

FRICTION = const(15)  # this and the next two: at the last sample
_LOAD = const(16)
POSITION = const(17)
MIDDLE = const(18)  # least and greatest position in the middle of the rising, then falling stroke

# Four zones of five words: path, then twice the integrals of friction and of load over it,
# each as (upper part, lower 12 bits).
RISING = const(47)
FALLING = const(52)
TO_MIDDLE = const(10)  # add to either for the middle half of that stroke

# Declared again, for viper.
_ZERO_CODE = const(0x800000)
_TURN_SPOILED = const(44)
_PLACE = const(31)
_POSITIONS = const(311)


@micropython.viper
def integrate_strokes(state: ptr32, slot: int, end: int, frames: ptr32) -> object:
    """One trapezoid over position for each sample; a gap is bridged by being a longer one."""
    while slot < end:
        friction = frames[(slot << 2) + 1] ^ _ZERO_CODE
        friction_pair = friction + state[FRICTION]
        state[FRICTION] = friction
        load = frames[(slot << 2) + 2] ^ _ZERO_CODE
        load_pair = load + state[_LOAD]
        state[_LOAD] = load
        position = state[(slot & _PLACE) + _POSITIONS]
        slot += 1
        if position < state[POSITION]:
            zone = FALLING
            low, high = position, state[POSITION]
            least, greatest = state[MIDDLE + 2], state[MIDDLE + 3]
        else:
            zone = RISING
            low, high = state[POSITION], position
            least, greatest = state[MIDDLE], state[MIDDLE + 1]
        state[POSITION] = position
        path = high - low
        if (state[zone] + path) >> _PATH_BITS:
            state[_TURN_SPOILED] = 1
            continue
        while path:  # the whole stroke, then the part within its middle half
            state[zone] = state[zone] + path
            state[zone + 1] = state[zone + 1] + (friction_pair >> 12) * path  # 2**13 x 2**17
            state[zone + 2] = state[zone + 2] + (friction_pair & 0xFFF) * path
            state[zone + 3] = state[zone + 3] + (load_pair >> 12) * path
            state[zone + 4] = state[zone + 4] + (load_pair & 0xFFF) * path
            if high < least or low > greatest or zone > FALLING:
                break
            path = (high if high < greatest else greatest) - (low if low > least else least)
            zone += TO_MIDDLE
    return None
