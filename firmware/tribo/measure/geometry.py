"""The crank-slider's tables, made once from the settings without a float."""

from array import array

from micropython import const

from tribo.measure import sectors, strokes
from tribo.measure.cycle import LOOP_BINS
from tribo.measure.intmath import divide, square_root

_SECTORS = const(256)
_COS_HALF_SECTOR_Q40 = 1099428836573  # cos(pi / 256)
_SECTORS_PER_RADIAN_SQUARED_Q10 = const(1699887)  # (256 / 2 pi)**2


def _half_turn(stroke_um: int, rod_um: int, shapes: "array[int]") -> "list[int]":
    """Position in 1/256 table units at the sectors' centres, with a mirrored one at each end."""
    rod_q24 = (rod_um << 25) // stroke_um  # in crank radii
    twice_cos_sector_q40 = (_COS_HALF_SECTOR_Q40**2 >> 38) - (2 << 40)
    cos_q40 = before_q40 = _COS_HALF_SECTOR_Q40
    along_q24 = rod_q24
    nodes = []
    for sector in range(_SECTORS // 2):
        sin_squared_q48 = (1 << 48) - (cos_q40 * cos_q40 >> 32)
        along_q24 = square_root(rod_q24 * rod_q24 - sin_squared_q48, along_q24)
        position_q24 = (1 << 24) - (cos_q40 >> 16) + rod_q24 - along_q24
        nodes.append(divide(position_q24 * strokes.STROKE_UNITS, 1 << 17))
        secant = divide(rod_q24 << 10, along_q24) - 1024
        shapes[sectors.SECANT + sector] = secant
        cos_q40, before_q40 = (twice_cos_sector_q40 * cos_q40 >> 40) - before_q40, cos_q40
    return nodes[:1] + nodes + nodes[-1:]


def build_tables(settings: "dict[str, int]", shapes: "array[int]") -> "array[int]":
    """Returns the position at each count of a half turn, and fills in the angles' `shapes`."""
    nodes = _half_turn(settings["stroke_um"], settings["rod_um"], shapes)
    for sector in range(_SECTORS // 2):
        bend = nodes[sector] - 2 * nodes[sector + 1] + nodes[sector + 2]
        shape = 2048 + divide(bend * _SECTORS_PER_RADIAN_SQUARED_Q10, strokes.STROKE_UNITS * 128)
        shapes[sectors.ACCELERATION + sector] = shape

    counts = settings["counts_per_turn"]
    positions = array("H", range(counts // 2 + 1))  # from a bytearray, it takes the room twice
    for count in range(counts // 2 + 1):
        # A parabola through the three nearest centres is within a quarter of a unit.
        sector = min(count * _SECTORS // counts, _SECTORS // 2 - 1)
        away_q12 = ((count * _SECTORS - sector * counts) << 12) // counts - 2048
        before, centre, after = nodes[sector], nodes[sector + 1], nodes[sector + 2]
        slope = after - before + ((before - 2 * centre + after) * away_q12 >> 12)
        position = (centre + (slope * away_q12 >> 13) + 128) >> 8
        positions[count] = max(0, position)
    return positions


def middle_paths(positions: "array[int]", counts_per_turn: int) -> bytes:
    """For each sector of the rising stroke, its path within the middle half, in 16 units."""
    quarter, edges = strokes.STROKE_UNITS // 4, []
    for sector in range(LOOP_BINS // 2 + 1):
        position = positions[sector * counts_per_turn // LOOP_BINS]
        edges.append(max(quarter, min(position, 3 * quarter)))
    return bytes([(edges[at + 1] - edges[at]) >> 4 for at in range(LOOP_BINS // 2)])
