"""The steady drift of a series that may begin with running-in, and how well that is known.

The drift is the slope of a straight line. Running-in is tried as a decay on top of the line,
exponential or straight, as a stretch that is skipped, and as both. The simplest account that the
scatter allows is taken.
"""

from dataclasses import dataclass

import numpy as np

from tribo_host._results.cycles import Column
from tribo_host._results.scatter import Scatter, block_means, mean_scatter

_BLOCKS = 240
_TIME_CONSTANTS = np.geomspace(0.004, 0.2, 40)  # in shares of what is not skipped
_RAMP_LENGTHS = np.linspace(0.05, 0.5, 46)  # likewise
_SKIPS = np.linspace(0, 0.6, 25)  # in shares of the series
_LEAST_FOR_DECAY = 8  # blocks; it would fit anything with fewer
_ROUNDS = 3
_FEW_INDEPENDENT = 12  # with so few independent blocks, the fit hides half of the wander
# What each must gain in chi-square, so that scatter is not taken for running-in:
_DECAY_COST = 10
_SKIP_COST = 20
_SKIPPED_BLOCK_COST = 2  # for each that is independent


@dataclass(frozen=True)
class Slope:
    change: float  # over the length of the whole series
    margin: float  # half of its 95 % interval
    sd: float  # of the blocks about the fit


@dataclass(frozen=True)
class _Fit:
    skipped: int  # blocks
    decays: bool
    slope: float
    slope_gain: float  # its standard error over that of the whole series' mean
    residuals: Column
    misfit: float


def steady_slope(values: Column, weights: Column) -> Slope:
    """The rows must make up three blocks or more."""
    starts, means = block_means(values, weights, _BLOCKS)
    shares = np.add.reduceat(weights, starts) / weights.sum()
    skips = np.unique(np.minimum(_SKIPS * len(means), len(means) - 3).astype(int))
    fits = [fit for skipped in skips for fit in _fits(means, shares, int(skipped))]
    # The choice needs the scatter, and that needs a fit: begin where running-in is least.
    best = min(fits, key=lambda fit: (abs(fit.skipped - len(means) / 2), fit.misfit))
    for _ in range(_ROUNDS):
        best = _simplest(fits, best, shares)
    kept = shares[best.skipped :]
    scatter = mean_scatter(best.residuals, kept)
    error = best.slope_gain * scatter.standard_error * np.sqrt(kept.sum())
    error *= 1 + _FEW_INDEPENDENT * _alike(scatter) / len(kept)
    return Slope(best.slope, float(_student_95(scatter.degrees_of_freedom) * error), scatter.sd)


def _fits(means: Column, shares: Column, skipped: int) -> list[_Fit]:
    """By weighted least squares: the line alone, and with the decay that suits it best."""
    times = (np.cumsum(shares) - shares / 2)[skipped:]
    means, shares = means[skipped:], shares[skipped:]
    since = (times - times[0]) / shares.sum()
    ramps = np.maximum(1 - since / _RAMP_LENGTHS[:, None], 0)
    series = np.vstack([means, np.exp(-since / _TIME_CONSTANTS[:, None]), ramps])
    centred = times - np.average(times, weights=shares)
    slope_variance = 1 / float(centred**2 @ shares)
    slopes = series @ (centred * shares) * slope_variance
    bends = series - (series @ shares / shares.sum())[:, None] - np.outer(slopes, centred)

    def fit(decays: bool, slope: float, variance: float, residuals: Column) -> _Fit:
        misfit = float(residuals**2 @ shares)
        return _Fit(skipped, decays, float(slope), float(np.sqrt(variance)), residuals, misfit)

    line = fit(False, slopes[0], slope_variance, bends[0])
    if len(means) < _LEAST_FOR_DECAY:
        return [line]
    # Only what is bent in a decay tells it from the line, and so gives its size.
    powers = bends[1:] ** 2 @ shares
    sizes = bends[1:] @ (bends[0] * shares) / powers
    best = np.argmax(sizes**2 * powers)
    size, slope, bend = sizes[best], slopes[1 + best], bends[1 + best]
    variance = slope_variance + slope**2 / powers[best]
    return [line, fit(True, slopes[0] - size * slope, variance, bends[0] - size * bend)]


def _simplest(fits: list[_Fit], so_far: _Fit, shares: Column) -> _Fit:
    scatter = mean_scatter(so_far.residuals, shares[so_far.skipped :])
    # From the lag-one correlation alone: a fit that is too free has emptied the slow waves.
    alike = _alike(scatter)
    mean_variance = scatter.sd**2 * alike / len(shares)

    def cost(fit: _Fit) -> float:
        skip_cost = _SKIP_COST + _SKIPPED_BLOCK_COST * fit.skipped / alike
        chi_square = _DECAY_COST * fit.decays + skip_cost * (fit.skipped > 0)
        return fit.misfit + chi_square * mean_variance

    return min(fits, key=cost)


def _alike(scatter: Scatter) -> float:
    """How many neighbours count as one."""
    lag_one = max(scatter.lag_one, 0)
    return (1 + lag_one) / (1 - lag_one)


def _student_95(freedom: float) -> float:
    """Within 1 % from three degrees of freedom up."""
    return 1.96 + 2.35 / freedom + 3.9 / freedom**2
