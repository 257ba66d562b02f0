"""Marks what the coefficient does over a run, and checks the dead centre against the force."""

from micropython import const

from tribo.measure.cycle import LOOP_BINS

_STEADY_BLOCKS = const(4)
_STEADY_PCT = const(2)
_SHORTEST_BLOCK_CYCLES = const(10)
_LATEST_FIRST_VERDICT = const(1_000)  # cycles
_BASELINE_CYCLES = const(10)
_ONSET_PCT = const(130)
_ONSET_DEVIATIONS = const(5)  # mean ones: four standard deviations
_ONSET_MARGIN_PPM = const(1_000)
_ONSET_CYCLES = const(2)
_REVERSAL_SECTORS = const(8)  # each side of a dead centre
_SECTOR_MDEG = const(360_000 // 64)
_UNRESOLVED_MDEG = const(8_000)  # sectors cannot show whether a reversal this late was gradual


class RunningIn:
    """It has ended when four block means in a row agree. Blocks grow with the run, so that a
    slow decay is not taken for a steady state."""

    def __init__(self, planned_cycles: int) -> None:
        self.ended = False
        # The first cycles of a long, slow decay look as flat as a steady state.
        self._earliest_cycle = min(planned_cycles // 10, _LATEST_FIRST_VERDICT)
        self._cycles = 0
        self.restart()

    def restart(self) -> None:
        self._means: list[int] = []
        self._sum = self._count = 0

    def add(self, mu_ppm: int) -> int:
        """The steady coefficient at the cycle that ends running-in; otherwise 0."""
        if self.ended:
            return 0
        self._cycles += 1
        self._sum += mu_ppm
        self._count += 1
        if self._count < max(_SHORTEST_BLOCK_CYCLES, self._cycles >> 3):
            return 0
        means = self._means = self._means[1 - _STEADY_BLOCKS :] + [self._sum // self._count]
        self._sum = self._count = 0
        if len(means) < _STEADY_BLOCKS or self._cycles < self._earliest_cycle:
            return 0
        if (max(means) - min(means)) * 100 > means[-1] * _STEADY_PCT:
            return 0
        self.ended = True
        return means[-1]


class ScuffingOnset:
    """Two cycles in a row well above the slow mean of those before, and clear of their scatter."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self.active = False
        self._baseline_ppm = self._deviation_ppm = self._cycles = self.high_cycles = 0

    def add(self, mu_ppm: int) -> bool:
        """True at the onset."""
        self._cycles = min(self._cycles + 1, 32)
        threshold_ppm = self._baseline_ppm * _ONSET_PCT // 100 + _ONSET_MARGIN_PPM
        threshold_ppm += _ONSET_DEVIATIONS * self._deviation_ppm
        above = self._cycles > _BASELINE_CYCLES and mu_ppm > threshold_ppm
        self.high_cycles = min(self.high_cycles + 1, _ONSET_CYCLES) if above else 0
        was_active, self.active = self.active, self.high_cycles == _ONSET_CYCLES
        if self.active or not above:
            self._baseline_ppm += (mu_ppm - self._baseline_ppm) // self._cycles
        if not above:
            off_ppm = abs(mu_ppm - self._baseline_ppm)
            self._deviation_ppm += (off_ppm - self._deviation_ppm) // self._cycles
        return self.active and not was_active


def dead_centre_error_mdeg(loop_mn: "list[int]", friction_mn: int, lag_mdeg: int) -> int:
    """How far the force reverses after the calibrated dead centres, up to 45 degrees.

    Around a reversal that is on time, the force clipped to +-`friction_mn` sums to nothing. A soft
    beam makes it late too, but gradual: by up to 3.5 times what the force lacks in the sectors
    beside the reversal's own. The samples' `lag_mdeg` is no error either.
    """
    early = lacking = 0
    for sign, centre in ((1, 0), (-1, LOOP_BINS // 2)):
        least = friction_mn
        for sector in range(centre - _REVERSAL_SECTORS, centre + _REVERSAL_SECTORS):
            force = max(-friction_mn, min(loop_mn[sector], friction_mn))
            early += sign * force
            lacking += friction_mn - abs(force)
            least = min(least, abs(force))
        lacking -= friction_mn - least
    late_mdeg = -early * _SECTOR_MDEG // (4 * friction_mn)
    if late_mdeg < 0:
        return late_mdeg
    late_mdeg -= lacking * _SECTOR_MDEG * 7 // (4 * friction_mn)
    return late_mdeg if late_mdeg > _UNRESOLVED_MDEG + lag_mdeg else 0
