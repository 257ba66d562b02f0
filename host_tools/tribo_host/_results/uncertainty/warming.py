"""How far the slow effects have come in a test. The constants are engineering estimates."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from tribo_host._results.cycles import Column
from tribo_host._results.timeline import Stretch

SPRING_SOFTENING_PER_K = 0.00035  # of steel's shear modulus
GROWTH_UM_PER_K = 0.4  # 35 mm of steel and iron
_WARM_UP_S = 1200  # the time constant of spring, bridges and converter
_SPECIMENS_S = 300
_CREEP_S = 600


def warmth(age_s: ArrayLike) -> Column:
    """From 0 at the starting zero towards 1. A rig that was warm already moves less."""
    return np.asarray(-np.expm1(-np.divide(age_s, _WARM_UP_S)))


def warmth_gained(stretch: Stretch) -> float:
    return float(warmth(stretch.start_s + stretch.duration_s) - warmth(stretch.start_s))


def heating_w(stretches: list[Stretch]) -> float:
    """The power that the specimens' warming has caught up with, over all the running."""
    return _follow(stretches, lambda stretch: stretch.power_w, _SPECIMENS_S)[0]


def creeping_n(stretches: list[Stretch]) -> tuple[float, float]:
    """Likewise the load that the gauge's creep has caught up with; and where it ends."""
    return _follow(stretches, lambda stretch: stretch.load_n, _CREEP_S)


def _follow(
    stretches: list[Stretch], cause: Callable[[Stretch], float], time_constant_s: float
) -> tuple[float, float]:
    """A lag that fades at rest: its rise while running, which the depth counts, and its end."""
    level = risen = 0.0
    for stretch in stretches:
        level *= math.exp(-stretch.rest_s / time_constant_s)
        rise = (level - cause(stretch)) * math.expm1(-stretch.duration_s / time_constant_s)
        level, risen = level + rise, risen + rise
    return risen, level
