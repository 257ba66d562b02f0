"""The kernel's passes over the two forces alone: limits, means, and friction's swing."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr32

ZERO_CODE = const(0x800000)  # a converter code of 0, as stored here
GREATEST_CODE = const(0xFFFFFF)
RESET_STATUS = const(0x040000)  # STATUS bit 10: back at gain 1, so the codes mean something else
WINDOW_SAMPLES = const(64)
_WRAP = const(0x3FFFFFFF)

ALARMS = const(22)
FRICTION_BAND = const(23)  # each band is two words, least and greatest
LOAD_BAND = const(25)
SLACK_BAND = const(27)  # a load within this has been lost
_WINDOW_COUNT = const(29)
_WINDOW_FRICTION = const(30)
_WINDOW_LOAD = const(31)
MEAN_FRICTION = const(32)  # over the last window
MEAN_LOAD = const(33)
WINDOWS = const(34)  # wraps at 2**30

FRICTION_LEAST = const(40)
FRICTION_GREATEST = const(41)
LIMIT_WORDS = const(42)  # as much of a state as `check_limits` needs

FRAME_VALID = const(1)  # alarms gather until they are cleared
CONVERTER_RESET = const(2)
CLIPPED = const(4)
LOAD_HIGH = const(8)
FRICTION_HIGH = const(16)
LOAD_HELD = const(32)
FORCE_ALARMS = const(CONVERTER_RESET | CLIPPED | LOAD_HIGH | FRICTION_HIGH)


@micropython.viper
def check_limits(frames: ptr32, slot: int, end: int, state: ptr32) -> object:
    """Raises the alarms that these samples call for, and widens the turn's swing of friction."""
    friction_least = load_least = GREATEST_CODE
    friction_greatest = load_greatest = 0
    while slot < end:
        friction = frames[(slot << 2) + 1] ^ ZERO_CODE
        load = frames[(slot << 2) + 2] ^ ZERO_CODE
        slot += 1
        if friction < friction_least:
            friction_least = friction
        if friction > friction_greatest:
            friction_greatest = friction
        if load < load_least:
            load_least = load
        if load > load_greatest:
            load_greatest = load
    if friction_least < state[FRICTION_LEAST]:
        state[FRICTION_LEAST] = friction_least
    if friction_greatest > state[FRICTION_GREATEST]:
        state[FRICTION_GREATEST] = friction_greatest
    alarms = state[ALARMS] | FRAME_VALID
    if friction_least == 0 or load_least == 0:
        alarms |= CLIPPED
    if friction_greatest == GREATEST_CODE or load_greatest == GREATEST_CODE:
        alarms |= CLIPPED
    if friction_least < state[FRICTION_BAND] or friction_greatest > state[FRICTION_BAND + 1]:
        alarms |= FRICTION_HIGH
    if load_least < state[LOAD_BAND] or load_greatest > state[LOAD_BAND + 1]:
        alarms |= LOAD_HIGH
    if load_least < state[SLACK_BAND] or load_greatest > state[SLACK_BAND + 1]:
        alarms |= LOAD_HELD
    state[ALARMS] = alarms
    return None


@micropython.viper
def average_forces(state: ptr32, slot: int, end: int, frames: ptr32) -> object:
    """Keeps the mean of each force over the last whole window."""
    while slot < end:
        state[_WINDOW_FRICTION] = (frames[(slot << 2) + 1] ^ ZERO_CODE) + state[_WINDOW_FRICTION]
        state[_WINDOW_LOAD] = (frames[(slot << 2) + 2] ^ ZERO_CODE) + state[_WINDOW_LOAD]
        state[_WINDOW_COUNT] = state[_WINDOW_COUNT] + 1
        if state[_WINDOW_COUNT] & WINDOW_SAMPLES:  # the sums are below 64 x 2**24
            state[MEAN_FRICTION] = state[_WINDOW_FRICTION] >> 6
            state[MEAN_LOAD] = state[_WINDOW_LOAD] >> 6
            state[WINDOWS] = (state[WINDOWS] + 1) & _WRAP
            state[_WINDOW_FRICTION] = 0
            state[_WINDOW_LOAD] = 0
            state[_WINDOW_COUNT] = 0
        slot += 1
    return None
