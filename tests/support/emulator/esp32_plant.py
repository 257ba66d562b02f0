"""The reference rig at 206.6 rpm, 800 N and mu 0.18, by the milliseconds that its crank has turned.

It runs on the emulated ESP32 and under CPython, so both get the same samples.
"""

from micropython import const

# As in tests/support/reference_rig.py, which is too large to load on the board.
_FRICTION_ZERO_CODE = const(78_000)
_LOAD_ZERO_CODE = const(-52_000)
_INDEX_COUNTS = const(1_234)
_COUNTS_PER_TURN = const(4_000)
_LOAD_CODES = const(1_789_569)  # 800 N at 447,035 nN a code
_FRICTION_CODES = const(322_122)  # 144 N
_REST_COUNTS = const(400)  # where the crank first stands, after an outer dead centre


def sample(turned_ms, turning, loaded):
    """Friction code, load code, encoder count and index pulses so far."""
    count = turned_ms * 1033 // 75
    place = _REST_COUNTS + count
    friction, load = _FRICTION_ZERO_CODE, _LOAD_ZERO_CODE + loaded * _LOAD_CODES
    if turning:
        outwards = place % _COUNTS_PER_TURN < _COUNTS_PER_TURN // 2
        noise = turned_ms % 997 * (turned_ms % 991) % 401 - 200  # so that no two cycles are alike
        friction += noise + (_FRICTION_CODES if outwards else -_FRICTION_CODES)
        load += noise
    return friction, load, count, (place - _INDEX_COUNTS) // _COUNTS_PER_TURN + 1
