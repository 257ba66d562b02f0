"""Smooths a turn's friction loop until the beam's ringing and the mains' hum are out of it."""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from viper import ptr32

_MOST_PASSES = const(12)  # more would carry the reversals into the middle of the stroke
# A pass spreads a force by half a sector squared; this many over the period squared make 8 ms rms.
_PASSES_MS2 = const(2 * (8 * 64) ** 2)
_SECTORS = const(64)

# Declared again, for viper.
_FRICTION_ZERO = const(12)
_LOOP = const(68)
_STEP_SIZES = const(247)  # between blocks, the columns are free to hold the sectors' means


def steadied_forces(
    turn: "array[int]", state: "array[int]", period_ms: int, middle_paths: bytes
) -> "tuple[int, int]":
    """The loop's swing in codes; and if it rang, the mean swing between the strokes' middles.

    A loop that rises and falls only once is left as it is, with its peaks whole, and that is -1.
    """
    _sector_means(turn, state)
    passes, most = 0, min(_PASSES_MS2 // (period_ms * period_ms + 1) + 1, _MOST_PASSES)
    while (swing := _swing(state)) & 1 and passes < most:
        _smooth(state)
        passes += 1
    if not passes:
        return swing >> 1 << 2, -1
    total = 0
    for sector in range(_SECTORS // 2):
        between = state[_STEP_SIZES + sector] - state[_STEP_SIZES + _SECTORS - 1 - sector]
        total += between * middle_paths[sector]
    return swing >> 1 << 2, 4 * abs(total) // sum(middle_paths)


@micropython.viper
def _sector_means(turn: ptr32, state: ptr32) -> object:
    """In 4 codes. A sector without samples repeats the one before."""
    mean = state[_FRICTION_ZERO] >> 2
    sector = 0
    while sector < _SECTORS:
        weight, total = turn[(sector << 1) + _LOOP], turn[(sector << 1) + _LOOP + 1]
        if weight:
            mean = total // weight << 6 if total >> 24 else (total << 6) // weight
        state[sector + _STEP_SIZES] = mean
        sector += 1
    return None


@micropython.viper
def _swing(state: ptr32) -> int:
    """Twice the swing, plus 1 if the force travels further than up and down and an eighth."""
    at = _STEP_SIZES
    least = greatest = before = state[at + _SECTORS - 1]
    travel = 0
    while at < _STEP_SIZES + _SECTORS:
        here = state[at]
        travel += here - before if here > before else before - here
        least = here if here < least else least
        greatest = here if here > greatest else greatest
        before = here
        at += 1
    twice = int(greatest - least) << 1
    return twice + 1 if travel > twice + (twice >> 4) else twice


@micropython.viper
def _smooth(state: ptr32) -> object:
    at = _STEP_SIZES
    before = state[at + _SECTORS - 1]
    state[at + _SECTORS] = state[at]
    while at < _STEP_SIZES + _SECTORS:
        here = state[at]
        state[at] = (before + (here << 1) + state[at + 1] + 2) >> 2
        before = here
        at += 1
    return None
