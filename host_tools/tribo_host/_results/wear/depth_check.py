"""The depth that the spring or the probe shows, against that which the specimens have lost."""

import math
from dataclasses import dataclass

import numpy as np

from tribo_host._results.evaluation import Evaluation
from tribo_host._results.uncertainty.budget import Amount
from tribo_host._results.wear.panel import SPECIMENS


@dataclass(frozen=True)
class DepthCheck:
    specimens: list[str]  # those whose depth is known
    from_cycle: int
    to_cycle: int
    measured_um: Amount  # the sum of their mean depths; a gain counts against it
    spring_um: Amount
    agrees: bool  # within the uncertainty of the difference; one specimen alone may fall short
    method: str = "spring"  # what gave `spring_um`


def depth_check(
    evaluation: Evaluation, cycles: tuple[int, int], depths_um: dict[str, Amount]
) -> DepthCheck | None:
    """`depths_um` is by specimen, over these cycles."""
    if evaluation.depth is None:
        return None
    run, rows = evaluation.run, evaluation.corrected.cycles
    before_end = rows["cycle"] < run.totals.cycles
    known_cycles = [0, *rows["cycle"][before_end], run.totals.cycles]
    known_um = [0, *rows["wear_um"][before_end], evaluation.depth.value]
    first_um, last_um = np.interp(cycles, known_cycles, known_um)
    spring = Amount(float(last_um - first_um), evaluation.depth.uncertainty)
    measured = Amount(
        sum(depth.value for depth in depths_um.values()),
        math.hypot(*(depth.uncertainty for depth in depths_um.values())),
    )
    excess_um = measured.value - spring.value
    apart_um = abs(excess_um) if len(depths_um) == len(SPECIMENS) else excess_um
    agrees = apart_um <= math.hypot(measured.uncertainty, spring.uncertainty)
    return DepthCheck(
        list(depths_um), *cycles, measured, spring, agrees, evaluation.depth_method.name
    )
