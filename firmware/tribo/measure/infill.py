"""The kernel's pass over a gap: it makes up samples along the path that the crank took.

One trapezoid would cut off a dead centre, and give a single sample the bearings' whole arc.
"""

import micropython
from micropython import const

from tribo.measure import sectors, strokes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

_PIECES_SHIFT = const(5)
_REVERSAL_PARTS = const(18)  # of a half turn: for 10 degrees, friction may still be reversing
_MIDDLE_WEIGHT = const(8)  # `mu` comes from the middle halves alone
_MOST_HIDDEN = const(32766)  # half a stroke: all that lies between two middle halves

TURN_HIDDEN = const(226)  # the path that long gaps hid, weighted
GAP_COUNTS = const(227)  # the last long gap's angle
_FRAME = const(228)  # a made-up one, as a slot of the state itself
OFFSET = const(244)  # of friction, from the turn before

# Declared again, for viper.
_ZERO_CODE = const(0x800000)
_PLACE = const(31)
_PHASE = const(0)
_COUNTS_PER_TURN = const(3)
_MIRROR = const(4)
_SECTOR_SCALE = const(11)
_FRICTION = const(15)
_LOAD = const(16)
_GAP_LIMIT = const(39)
_TURN_SPOILED = const(44)
_RISING = const(47)
_FALLING = const(52)
_TO_MIDDLE = const(10)
_LOOP = const(68)
_STEP_SIZES = const(247)
_PHASES = const(279)
_POSITIONS = const(311)


@micropython.viper
def fill_gap(
    state: ptr32, slot: int, frames: ptr32, start: int, lost: int, positions: ptr16, shapes: ptr16
) -> int:
    """Integrates from the phase `start` to the sample in `slot`; 0 if they are in no one turn."""
    step = state[(slot & _PLACE) + _STEP_SIZES]
    hidden = _MOST_HIDDEN + 1
    filled = 1 if start + step == state[_PHASE] else 0
    if filled:
        hidden = 0 - int(_weighted_path(state))
        _make_up(state, slot, frames, start, positions, shapes)
        hidden += int(_weighted_path(state))
    if lost > state[_GAP_LIMIT]:
        state[GAP_COUNTS] = step
        if state[TURN_HIDDEN] + hidden > _MOST_HIDDEN:
            state[_TURN_SPOILED] = 1
        else:
            state[TURN_HIDDEN] += hidden
    return filled


@micropython.viper
def _make_up(
    state: ptr32, slot: int, frames: ptr32, start: int, positions: ptr16, shapes: ptr16
) -> object:
    step, inner = state[_PHASE] - start, state[_MIRROR]
    friction = frames[(slot << 2) + 1] ^ _ZERO_CODE
    load = frames[(slot << 2) + 2] ^ _ZERO_CODE
    reversed_by = inner // _REVERSAL_PARTS
    reverses = 1 if start < inner + reversed_by and state[_PHASE] > inner else 0
    before = state[_FRICTION] if reverses else (state[_FRICTION] + friction) >> 1
    if start < reversed_by:
        before = friction
    state[_FRAME + 2] = ((state[_LOAD] + load) >> 1) ^ _ZERO_CODE
    made = _FRAME >> 2
    phase = start
    piece = 0
    while not piece >> _PIECES_SHIFT:
        piece += 1
        size = start + (step * piece >> _PIECES_SHIFT) - phase
        phase += size
        force = before
        if reverses and phase > inner:  # the falling stroke begins as the rising one did
            sector = ((phase - inner) * state[_SECTOR_SCALE]) >> 18
            sums = (sector << 1 if sector else 2) + _LOOP  # the first one's mean mixes both signs
            rising = state[sums + 1] // state[sums] << 8 if state[sums] else before
            force = (state[OFFSET] << 1) - rising - 256  # that mean was twice rounded down
            force = friction if force >> 24 else force
        state[_FRAME + 1] = force ^ _ZERO_CODE
        state[(made & _PLACE) + _STEP_SIZES] = size
        state[(made & _PLACE) + _PHASES] = phase - (size >> 1)
        mirrored = state[_COUNTS_PER_TURN] - phase if phase > inner else phase
        state[(made & _PLACE) + _POSITIONS] = positions[mirrored]
        strokes.integrate_strokes(state, made, made + 1, state)
        sectors.sum_loop(state, made, made + 1, state)
        sectors.sum_damage(state, made, made + 1, state, shapes)
    state[_FRICTION] = friction
    state[_LOAD] = load
    return None


@micropython.viper
def _weighted_path(state: ptr32) -> int:
    middle = state[_RISING + _TO_MIDDLE] + state[_FALLING + _TO_MIDDLE]
    return int(state[_RISING] + state[_FALLING] + middle * (_MIDDLE_WEIGHT - 1))
