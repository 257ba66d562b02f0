"""The crank-slider's geometry, tabled over one turn from the outer dead centre."""

import math
from array import array

from tribo_sim.exact import TURN_RAD, cosine, sine

CELLS = 4096  # the plant's unit of angle; straight lines between cells err by under 20 nm
CELL_RAD = TURN_RAD / CELLS


class Linkage:
    def __init__(self, stroke_um: int, rod_um: int) -> None:
        self.stroke_m = stroke_um / 1_000_000
        radius, rod = self.stroke_m / 2, rod_um / 1_000_000
        self.position_m = array("d")
        self.rod_secant = array("d")
        for cell in range(CELLS + 1):
            height = radius * sine(cell / CELLS)
            reach = math.sqrt(rod * rod - height * height)
            self.position_m.append(radius * (1 - cosine(cell / CELLS)) + rod - reach)
            self.rod_secant.append(rod / reach)
        self.slope_m = _differences(self.position_m, 1)  # dx/d(angle) within each cell
        self.way = array("d", [1.0 if slope > 0 else -1.0 for slope in self.slope_m])
        self.curvature_m = _differences(self.slope_m, 0)


def _differences(values: "array[float]", ahead: int) -> "array[float]":
    return array(
        "d",
        [(values[cell + ahead] - values[cell + ahead - 1]) / CELL_RAD for cell in range(CELLS)],
    )


_made: "dict[tuple[int, int], Linkage]" = {}


def linkage(stroke_um: int, rod_um: int) -> Linkage:
    """Shared, since the tables take longer to make than a short test takes to run."""
    key = (stroke_um, rod_um)
    if key not in _made:
        _made[key] = Linkage(stroke_um, rod_um)
    return _made[key]
