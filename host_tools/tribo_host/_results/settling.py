"""Whether a step's coefficient comes to a level, allowing for scatter that is correlated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._results.cycles import Column
from tribo_host._results.scatter import block_means, robust_sd
from tribo_host._results.steady_slope import steady_slope

_LEAST_CYCLES = 5  # fewer cannot show that anything has settled
_BLOCKS = 40
_FLAT = 0.02  # a coefficient this close to its final level has arrived
_MOST_DRIFT = 0.03  # of the level, over the whole step's length
_NOISE_SIGMAS = 3
_MOST_FEIGNED_SIGMAS = 5  # however slowly scatter wanders, it feigns no greater drift
_JUMP_SIGMAS = 25  # of the noise between blocks: further than even a random walk strays
_PLAIN_MARGINS = 3  # a short series understates its own wander, so one is not enough


@dataclass(frozen=True)
class Settling:
    first_row: int | None  # None unless it has settled
    too_short: bool  # its scatter could as well hide a drift as feign one


def settling(mu: Column, weights: Column) -> Settling:
    starts, means = block_means(mu, weights, _BLOCKS)
    if weights.sum() < _LEAST_CYCLES or len(means) < 3:
        return Settling(None, too_short=True)
    level = float(np.median(means[-(len(means) // 3) :]))
    # Second differences see the noise but not a drift.
    noise = robust_sd(np.diff(means, 2)) / np.sqrt(6)
    drift, limit = steady_slope(mu, weights), _MOST_DRIFT * abs(level)
    if min(drift.margin, _MOST_FEIGNED_SIGMAS * drift.sd) > limit:
        jumped = np.ptp(means[len(means) // 2 :]) > limit + _JUMP_SIGMAS * noise
        drifted = abs(drift.change) > limit + _PLAIN_MARGINS * drift.margin
        return Settling(None, too_short=not (jumped or drifted))
    if abs(drift.change) > limit:
        return Settling(None, too_short=False)
    first = _arrival(np.abs(means - level) > max(_FLAT * abs(level), _NOISE_SIGMAS * noise))
    lasts = len(means) - first >= max(len(means) / 3, 2)
    return Settling(int(starts[first]) if lasts else None, too_short=False)


def _arrival(away: NDArray[np.bool_]) -> int:
    """One stray block in mid-test is scatter; running-in is at the start, or lasts longer."""
    lasting = np.flatnonzero(away & np.append(True, away[:-1]))
    return int(lasting[-1]) + 1 if len(lasting) else 0
