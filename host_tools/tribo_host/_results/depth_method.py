"""What gave a run's wear depth: the probe or the spring, with or without measured warming."""

from dataclasses import dataclass

import numpy as np

from tribo_host._config.input_keys import Inputs
from tribo_host._results.cycles import Column, Cycles
from tribo_host._results.model import Run


@dataclass(frozen=True)
class DepthMethod:
    """Each is a share of the running time: a sensor can fail."""

    by_probe: float
    growth_corrected: float
    softening_corrected: float  # of the time in which the spring gave the depth

    @property
    def name(self) -> str:
        if 0 < self.by_probe < 1:
            return "probe and spring"
        return "probe" if self.by_probe else "spring"

    @property
    def corrections(self) -> list[str]:
        shares = {"growth": self.growth_corrected, "spring_rate": self.softening_corrected}
        return [name for name, share in shares.items() if share]


def planned_method(inputs: Inputs) -> DepthMethod:
    by_probe = bool(inputs.displacement_um)
    softening = bool(inputs.spring_softening_pct_k) and not by_probe
    return DepthMethod(by_probe, bool(inputs.growth_um_k), softening)


def depth_method(run: Run) -> DepthMethod:
    cycles, inputs = run.cycles, run.inputs
    spans_s, by_probe = _spans_s(cycles), _works(cycles, "displacement_um")
    by_spring_s = spans_s * (1 - by_probe)
    return DepthMethod(
        _share(by_probe, spans_s),
        _share(_works(cycles, "specimen_c") * bool(inputs.growth_um_k), spans_s),
        _share(_works(cycles, "spring_c") * bool(inputs.spring_softening_pct_k), by_spring_s),
    )


def probed_s(cycles: Cycles) -> Column:
    """The running time in which the probe gave the depth, up to the end of each row."""
    return np.cumsum(_spans_s(cycles) * _works(cycles, "displacement_um"))


def _share(rows: Column, spans_s: Column) -> float:
    return float(np.sum(spans_s * rows) / (spans_s.sum() or 1))


def _spans_s(cycles: Cycles) -> Column:
    return np.diff(np.fmax.accumulate(np.append(0, cycles["time_s"])))


def _works(cycles: Cycles, column: str) -> Column:
    rows = len(cycles["cycle"])
    return np.isfinite(cycles[column]).astype(float) if column in cycles else np.zeros(rows)
