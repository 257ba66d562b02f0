"""Turns the kernel's exact sums over one cycle into forces, energy and coefficients."""

from array import array

from micropython import const

from tribo.measure import forces, sectors, strokes
from tribo.measure.cycle import LOOP_BINS, Cycle
from tribo.measure.intmath import divide

_FRICTION = const(1)  # places within a zone
_LOAD = const(3)


class Gauge:
    """One bridge's scale and zero."""

    def __init__(self, zero_code: int, nn_per_code: int) -> None:
        self.zero_code = zero_code
        self.nn_per_code = nn_per_code

    def force_mn(self, code: int) -> int:
        return divide((code - self.zero_code) * self.nn_per_code, 1_000_000)

    def codes(self, force_mn: int) -> int:
        """The size of a force in codes."""
        return divide(force_mn * 1_000_000, abs(self.nn_per_code))


def _both_strokes(turn: "array[int]", rising: int, sign: int) -> int:
    """Twice an integral over a rising zone, plus or minus the same over its falling one."""
    falling = rising + strokes.FALLING - strokes.RISING
    upper, lower = turn[rising] + sign * turn[falling], turn[rising + 1] + sign * turn[falling + 1]
    return (upper << 12) + lower


def _path(turn: "array[int]", rising: int) -> int:
    return turn[rising] + turn[rising + strokes.FALLING - strokes.RISING]


def _load_integral(turn: "array[int]", rising: int, load: Gauge) -> int:
    """Twice the integral of N |dx| over a rising zone and its falling one, in nN x units."""
    zero = 2 * (load.zero_code + forces.ZERO_CODE) * _path(turn, rising)
    return (_both_strokes(turn, rising + _LOAD, 1) - zero) * load.nn_per_code


def _loop_integral(turn: "array[int]", rising: int, offset: int, path: int) -> int:
    """Twice |integral of (F - offset / 2 path) dx| in codes x units, times `path` to stay whole."""
    net_path = turn[rising] - turn[rising + strokes.FALLING - strokes.RISING]
    return abs(_both_strokes(turn, rising + _FRICTION, -1) * path - offset * net_path)


def fill_cycle(
    cycle: Cycle,
    turn: "array[int]",
    swings: "tuple[int, int]",
    friction: Gauge,
    load: Gauge,
    stroke_um: int,
) -> None:
    """Sets load, offset, the coefficients, energy and power; `cycle.period_us` must be set.

    `swings` are as `steadied_forces` gives them, and `stroke_um` is the length of STROKE_UNITS.
    Without a positive load the coefficients are 0.
    """
    path = _path(turn, strokes.RISING)
    friction_nn = abs(friction.nn_per_code)
    offset = _both_strokes(turn, strokes.RISING + _FRICTION, 1)
    from_zero = offset - 2 * path * (friction.zero_code + forces.ZERO_CODE)
    cycle.offset_mn = divide(from_zero * friction.nn_per_code, 2_000_000 * path)

    work = _loop_integral(turn, strokes.RISING, offset, path) * friction_nn
    energy_fj = divide(work * stroke_um, 2 * path * strokes.STROKE_UNITS)
    cycle.energy_uj = divide(energy_fj, 1_000_000_000)
    cycle.power_uw = divide(energy_fj, 1_000 * cycle.period_us)

    pressed = _load_integral(turn, strokes.RISING, load)
    cycle.load_mn = divide(pressed, 2_000_000 * path)
    middle = strokes.RISING + strokes.TO_MIDDLE
    pressed_middle = _load_integral(turn, middle, load)
    if pressed > 0 and pressed_middle > 0:
        if swings[1] < 0:
            work_middle = _loop_integral(turn, middle, offset, path)
        else:  # the part of a swing that the middle's edges cut off would count as friction
            work_middle = swings[1] * _path(turn, middle) * path
        cycle.mu_ppm = divide(work_middle * friction_nn * 1_000_000, pressed_middle * path)
        cycle.mu_energy_ppm = divide(work * 500_000, pressed * strokes.STROKE_UNITS)
        cycle.mu_peak_ppm = divide(swings[0] * friction_nn * path * 1_000_000, pressed)


def friction_loop_mn(turn: "array[int]", friction: Gauge, offset_mn: int) -> "list[int]":
    """Mean friction in each sector, less the offset, and positive while the position rises."""
    loop = [0] * LOOP_BINS
    zero = friction.zero_code + forces.ZERO_CODE - 128  # the kernel drops eight bits
    scale_un, scale_nn = divmod(friction.nn_per_code, 1000)
    force_mn = 0
    for sector in range(LOOP_BINS):
        weight = turn[2 * sector + sectors.LOOP]
        if weight:  # a sector that a gap skipped repeats the one before
            total = turn[2 * sector + sectors.LOOP + 1]
            codes = (total // weight << 8) + (total % weight << 8) // weight - zero
            # Exactly codes x scale // 10**6, by parts: a long integer costs as much as 30 short.
            thousands, units = codes // 1000, codes % 1000
            rest_un = thousands * scale_nn + units * scale_un + units * scale_nn // 1000
            force_mn = thousands * scale_un + rest_un // 1000 - offset_mn
        loop[sector] = force_mn
    if sum(loop[: LOOP_BINS // 2]) < sum(loop[LOOP_BINS // 2 :]):
        return [-force_mn for force_mn in loop]
    return loop
