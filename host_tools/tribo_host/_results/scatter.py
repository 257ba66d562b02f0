"""How far a mean can be trusted when each value resembles the one before it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribo_host._results.cycles import Column

_MOST_BLOCKS = 1000
_LEAST_WAVES = 8


@dataclass(frozen=True)
class Scatter:
    sd: float  # between rows; NaN for fewer than two
    standard_error: float  # of the weighted mean; NaN for fewer than three rows
    lag_one: float  # the correlation of neighbouring rows
    degrees_of_freedom: float  # of `standard_error`, for Student's t; at least 1


def mean_scatter(values: Column, weights: Column) -> Scatter:
    """For rows in order of time. Those without a value or a weight are left out."""
    measured = (weights > 0) & np.isfinite(values)
    values, weights = values[measured], weights[measured]
    rows = len(values)
    if rows < 2:
        return Scatter(np.nan, np.nan, np.nan, 1.0)
    residuals = values - values[0]  # so that a constant leaves no rounding error
    residuals -= np.average(residuals, weights=weights)
    sd = float(np.sqrt(np.average(residuals**2, weights=weights) * rows / (rows - 1)))
    if rows < 3:
        return Scatter(sd, np.nan, np.nan, 1.0)
    # Blocks of like weight, so that single cycles and rows of many can stand in one series.
    shares = residuals * weights / weights.sum()
    blocks = np.add.reduceat(shares, _block_starts(weights, _MOST_BLOCKS))
    variance, degrees_of_freedom = _variance_of_sum(blocks if len(blocks) >= 3 else shares)
    lag_one = _lag_one(residuals * np.sqrt(weights))
    return Scatter(sd, float(np.sqrt(variance)), lag_one, degrees_of_freedom)


def block_means(values: Column, weights: Column, most: int) -> tuple[NDArray[np.intp], Column]:
    """The first row and the mean of each of up to `most` blocks of about equal weight."""
    starts = _block_starts(weights, most)
    return starts, np.add.reduceat(values * weights, starts) / np.add.reduceat(weights, starts)


def robust_sd(deviations: Column) -> float:
    """From the median size of deviations from zero, so that outliers do not count."""
    return float(np.median(np.abs(deviations))) / 0.6745 if len(deviations) else 0.0


def _block_starts(weights: Column, most: int) -> NDArray[np.intp]:
    total = weights.sum()
    blocks = min(most, round(total**2 / np.sum(weights**2)))
    block = (np.cumsum(weights) - weights / 2) * blocks // total
    return np.flatnonzero(np.diff(block, prepend=-1))


def _lag_one(residuals: Column) -> float:
    power = np.sum(residuals**2)
    return float(np.sum(residuals[1:] * residuals[:-1]) / power) if power else 0.0


def _variance_of_sum(terms: Column) -> tuple[float, float]:
    """The spectrum at zero frequency, and its degrees of freedom.

    It is read from the slowest cosine waves, which also see a slow wander under fast noise.
    A first-order autoregression says how far the spectrum still rises from them to zero.
    """
    count = len(terms)
    lag_one = _lag_one(terms)
    lag_one += (1 + 4 * lag_one) / count  # a short series understates it
    lag_one = float(np.clip(lag_one, 0, (count - 1) / (count + 1)))
    waves = min(count - 1, max(_LEAST_WAVES, round(0.4 * count ** (2 / 3))))
    angles = np.pi * np.arange(1, waves + 1) / count
    powers = 2 * (np.cos(np.outer(angles, np.arange(count) + 0.5)) @ terms) ** 2
    rises = (1 - 2 * lag_one * np.cos(angles) + lag_one**2) / (1 - lag_one) ** 2
    # The terms, taken as one and the same value, are the worst that can be.
    variance = min(np.mean(powers * rises), count**2 * np.var(terms, ddof=1))
    independent = count * (1 - lag_one) / (1 + lag_one)
    # The rise is itself an estimate, and costs freedom as far as it is relied on.
    relied_on = 1 - 1 / np.mean(rises)
    return float(variance), max(1.0, float(1 / (1 / waves + 2 * relied_on**2 / independent)))
