"""Wear depth from the probe if it works, or else the spring, less what warming does to either."""

from micropython import const

from tribo.measure.intmath import divide
from tribo.measure.wear import Wear
from tribo.sensors.slow_input import PROBE, SPECIMEN, SPRING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.sensors.scanner import Scanner

_RATED_MDEGC = const(20_000)  # the spring has its stated rate at this temperature


class SensedWear(Wear):
    def __init__(
        self,
        settings: "dict[str, int]",
        depth_nm: int,
        noise_nm: int,
        scanner: "Scanner",
        config: "dict[str, Any]",
    ) -> None:
        self._scanner = scanner
        self._growth_nm_k: int = config["growth_nm_k"]
        self._softening_ppm_k: int = config["softening_ppm_k"]
        self._spring = Wear(settings)  # a probe does not show a hand on the spring
        self._used = -1  # a bit for each input that is in the travel
        super().__init__(settings, depth_nm, noise_nm)

    def restart(self, stood_ms: int) -> None:
        self._spring.restart(stood_ms)
        super().restart(stood_ms)

    def add(self, load_mn: int, period_ms: int, asked_to_slacken: bool) -> bool:
        used = self._scanner.means[0] & ~(0 if self._growth_nm_k else 1 << SPECIMEN)
        used &= 1 << SPECIMEN | 1 << (PROBE if used >> PROBE & 1 else SPRING)
        if used != self._used and self._used >= 0:
            super().restart(0)  # the travel has another origin now
        self._used = used
        super().add(load_mn, period_ms, asked_to_slacken)
        return self._spring.add(load_mn, period_ms, asked_to_slacken)

    def _travel_nm(self, load_mn: int) -> int:
        means, used = self._scanner.means, self._used
        if used >> PROBE & 1:
            travel_nm = means[1 + PROBE]
        else:
            warmed_mk = means[1 + SPRING] - _RATED_MDEGC if used >> SPRING & 1 else 0
            rate_ppm = 1_000_000 - self._softening_ppm_k * warmed_mk // 1000
            travel_nm = divide(super()._travel_nm(load_mn) * 1_000_000, rate_ppm)
        if used >> SPECIMEN & 1:
            travel_nm += self._growth_nm_k * means[1 + SPECIMEN] // 1000
        return travel_nm
