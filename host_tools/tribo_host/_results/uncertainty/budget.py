"""Inputs as GTC's uncertain numbers, and the budget of a result that is computed from them."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Literal

from tribo_host._config.uncertainty_keys import Uncertainty

COVERAGE_FACTOR = 2

Basis = Literal["measured", "given", "assumed"]
Real = Any  # a float, or one of GTC's uncertain numbers


@dataclass(frozen=True)
class Amount:
    value: float
    uncertainty: float  # expanded


@dataclass(frozen=True)
class Contribution:
    input: str
    basis: Basis
    standard_uncertainty: float  # in the result's unit
    share_pct: float  # of the variance


@dataclass(frozen=True)
class Budget(Amount):
    degrees_of_freedom: float  # by Welch and Satterthwaite
    contributions: list[Contribution]  # the greatest first

    @property
    def assumed(self) -> bool:
        return any(part.basis == "assumed" for part in self.contributions)


class Inputs:
    """The errors that results share. Each has the value 0, unless it is one-sided."""

    def __init__(self, limits: Uncertainty) -> None:
        import GTC  # with scipy, it takes half a second

        self._gtc = GTC
        self.limits = limits
        self._made: list[tuple[str, Basis, Real]] = []

    def basis_of(self, *keys: str) -> Basis:
        return "given" if self.limits.model_fields_set.issuperset(keys) else "assumed"

    def standard(
        self, name: str, basis: Basis, deviation: float, freedom: float = math.inf
    ) -> Real:
        if not 0 < deviation < math.inf:
            return 0.0
        error = self._gtc.ureal(0, deviation, freedom, label=name)
        self._made.append((name, basis, error))
        return error

    def within(self, name: str, basis: Basis, bound: float) -> Real:
        """Anywhere from minus to plus the bound."""
        return self.standard(name, basis, abs(bound) / math.sqrt(3))

    def setting(self, key: str, scale: float = 1, name: str = "") -> Real:
        """Within a key of [uncertainty] times `scale`."""
        return self.within(name or key, self.basis_of(key), getattr(self.limits, key) * scale)

    def one_sided(self, key: str, scale: float) -> Real:
        """From nothing up to a key of [uncertainty] times `scale`."""
        return self.setting(key, scale / 2) + getattr(self.limits, key) * scale / 2

    def uncorrected(self, name: str, basis: Basis, effect: Real) -> Real:
        """An effect that is left in the result: its expected size widens it (GUM F.2.4.5)."""
        expected = self._gtc.value(effect)
        return effect - expected + self.standard(name, basis, abs(expected))

    def budget(self, result: Real) -> Budget:
        gtc = self._gtc
        combined = gtc.uncertainty(result)
        variances: dict[tuple[str, Basis], float] = defaultdict(float)
        for name, basis, error in self._made if combined else ():
            variances[name, basis] += gtc.component(result, error) ** 2
        parts = [
            Contribution(name, basis, math.sqrt(variance), 100 * variance / combined**2)
            for (name, basis), variance in variances.items()
            if variance
        ]
        parts.sort(key=lambda part: -part.share_pct)
        return Budget(gtc.value(result), COVERAGE_FACTOR * combined, gtc.dof(result), parts)

    def amount(self, result: Real) -> Amount:
        return Amount(self._gtc.value(result), COVERAGE_FACTOR * self._gtc.uncertainty(result))
