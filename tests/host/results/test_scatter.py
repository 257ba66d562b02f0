import numpy as np
import pytest

from tribo_host._results.scatter import mean_scatter

# Student's t for 95 %, from the tables
FREEDOM = [1, 2, 3, 4, 5, 7, 10, 20, 40, 120]
T_95 = [12.71, 4.30, 3.18, 2.78, 2.57, 2.36, 2.23, 2.09, 2.02, 1.98]


def wander(cycles, lag_one, seed):
    """A first-order autoregression with a standard deviation of 1."""
    values = np.random.default_rng(seed).normal(size=cycles).tolist()
    for cycle in range(1, cycles):
        values[cycle] = lag_one * values[cycle - 1] + (1 - lag_one**2) ** 0.5 * values[cycle]
    return np.array(values)


def true_error(cycles, lag_one):
    lags = np.arange(1, cycles)
    return np.sqrt((1 + 2 * np.sum((1 - lags / cycles) * lag_one**lags)) / cycles)


def of_single_cycles(values):
    return mean_scatter(values, np.ones(len(values)))


@pytest.mark.parametrize("lag_one", [0, 0.5, 0.75, 0.95])
def test_the_figures_are_those_of_the_process(lag_one):
    found = [of_single_cycles(wander(2000, lag_one, seed)) for seed in range(50)]
    assert np.mean([s.sd for s in found]) == pytest.approx(1, rel=0.05)
    assert np.mean([s.lag_one for s in found]) == pytest.approx(lag_one, abs=0.02)
    error = np.mean([s.standard_error for s in found])
    assert error == pytest.approx(true_error(2000, lag_one), rel=0.1)


@pytest.mark.parametrize(
    ("cycles", "lag_one"), [(5, 0), (20, 0), (30, 0.6), (200, 0.75), (400, 0.95), (2000, 0.75)]
)
def test_students_interval_covers_the_true_mean(cycles, lag_one):
    covered = []
    for seed in range(400):
        values = wander(cycles, lag_one, seed)
        scatter = of_single_cycles(values)
        t = np.interp(scatter.degrees_of_freedom, FREEDOM, T_95)
        covered.append(abs(values.mean()) <= t * scatter.standard_error)
    assert 0.91 <= np.mean(covered) <= 0.995


def test_a_slow_wander_under_fast_noise_is_seen():
    errors = [
        of_single_cycles(wander(5000, 0, seed) + 0.3 * wander(5000, 0.95, seed + 100))
        for seed in range(30)
    ]
    expected = np.hypot(true_error(5000, 0), 0.3 * true_error(5000, 0.95))
    assert np.mean([s.standard_error for s in errors]) == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("counts", [[20] * 100, [1] * 500 + [50] * 30])
def test_rows_of_many_cycles_give_the_error_of_their_cycles(counts):
    weights, starts = np.array(counts, dtype=float), np.cumsum(counts) - counts
    rows = [np.add.reduceat(wander(2000, 0.75, seed), starts) / weights for seed in range(50)]
    error = np.mean([mean_scatter(values, weights).standard_error for values in rows])
    assert error == pytest.approx(true_error(2000, 0.75), rel=0.15)


def test_two_measured_rows_have_a_spread_but_no_standard_error():
    scatter = mean_scatter(np.array([1, np.nan, 3, 50]), np.array([1.0, 1, 1, 0]))
    assert scatter.sd == pytest.approx(2**0.5)
    assert np.isnan(scatter.standard_error)


def test_a_constant_has_no_scatter():
    scatter = of_single_cycles(np.full(30, 0.18))
    assert (scatter.sd, scatter.standard_error, scatter.lag_one) == (0, 0, 0)
