import numpy as np
import pytest

from tests.support.made_runs import made_run, running_in
from tribo_host._results import Event, steady_state, steady_states, summarize

CYCLE = np.arange(2000)
RUNNING_IN = {
    "none": 0 * CYCLE,
    "quick": 0.4 * np.exp(-CYCLE / 12),
    "slow": 0.4 * np.exp(-CYCLE / 200),
    "large": 1.5 * np.exp(-CYCLE / 80),
    "slight": 0.08 * np.exp(-CYCLE / 150),
    "rising": -0.5 * np.exp(-CYCLE / 100),
    "straight": 0.3 * np.maximum(1 - CYCLE / 500, 0),
    "long and straight": 0.3 * np.maximum(1 - CYCLE / 800, 0),
    "hump": 0.4 * CYCLE / 80 * np.exp(1 - CYCLE / 80),
}
# The last figure is the share of wrong verdicts allowed: few seeds cannot resolve 5 %.
SEEDS = pytest.mark.parametrize(
    ("seeds", "allowed"), [(10, 0.1), pytest.param(400, 0.05, marks=pytest.mark.soak)]
)


def scatter(cycles, sd, lag_one, seed):
    """A first-order autoregression."""
    values = np.random.default_rng(seed).normal(0, sd, cycles).tolist()
    for cycle in range(1, cycles):
        values[cycle] = lag_one * values[cycle - 1] + (1 - lag_one**2) ** 0.5 * values[cycle]
    return np.array(values)


def in_rows(mu, counts):
    ends = np.cumsum(counts)
    means = np.add.reduceat(mu, ends - counts) / counts
    return made_run(means, columns={"cycle": ends, "count": counts})


def level(cycles, mu=0.18, sd=0.005, seed=0):
    return mu * (1 + scatter(cycles, sd, 0.5, seed))


@pytest.mark.parametrize("seed", range(10))
def test_the_steady_state_starts_where_running_in_has_died_away(seed):
    state = steady_state(made_run(running_in(200, seed)))
    assert state.settled
    assert state.start_cycle == pytest.approx(12 * np.log(0.07 / (0.02 * 0.18)), abs=8)
    assert state.mean == pytest.approx(0.18, rel=0.003)
    assert state.low == pytest.approx(0.18 - 1.645 * 0.0005, abs=0.0004)
    assert state.running_in_peak == pytest.approx(0.25, abs=0.002)


@pytest.mark.parametrize("seed", range(10))
def test_scatter_alone_is_steady(seed):
    state = steady_state(made_run(np.random.default_rng(seed).normal(0.3, 0.03, 2000)))
    assert state.settled
    assert state.cycles > 1500
    assert state.spread == pytest.approx(0.03, rel=0.06)


@pytest.mark.parametrize(
    "mu",
    [np.linspace(0.2, 0.3, 300), np.linspace(0.2, 0.19, 300), running_in(25), [0.2] * 2, [0.2]],
)
def test_a_drifting_or_very_short_run_claims_no_steady_state(mu):
    assert not steady_state(made_run(mu)).settled


def test_each_step_has_its_own_steady_state_and_the_longest_is_the_default():
    steps = [1] * 30 + [2] * 60 + [3] * 20
    run = made_run([0.1 * step for step in steps], columns={"step": steps})
    assert [state.mean for state in steady_states(run)] == pytest.approx([0.1, 0.2, 0.3])
    assert (steady_state(run).step, steady_state(run, 3).start_cycle) == (2, 91)


def test_a_final_scuffing_is_not_part_of_the_steady_state():
    onset = [Event("scuffing-onset", 101, 0)]
    run = made_run([0.18] * 100 + [0.4, 0.6, 0.7, 0.8], stop_reason="scuffing", events=onset)
    state = steady_state(run)
    assert (state.settled, state.end_cycle, state.high) == (True, 100, 0.18)


@SEEDS
@pytest.mark.parametrize("lag_one", [0, 0.5, 0.75])
@pytest.mark.parametrize("shape", RUNNING_IN)
@pytest.mark.parametrize("climb", [0, 0.06, -0.06])
def test_a_level_is_told_from_a_climb(climb, shape, lag_one, seeds, allowed):
    trend = 1 + RUNNING_IN[shape] + climb * CYCLE / 2000
    runs = (made_run(0.18 * (trend + scatter(2000, 0.02, lag_one, seed))) for seed in range(seeds))
    assert np.mean([steady_state(run).settled != (climb == 0) for run in runs]) <= allowed


@SEEDS
@pytest.mark.parametrize("counts", [[10] * 200, [50] * 40, [1] * 200 + [20] * 90])
@pytest.mark.parametrize("climb", [0, 0.06])
def test_rows_of_many_cycles_get_the_same_verdict(climb, counts, seeds, allowed):
    trend = 1 + RUNNING_IN["quick"] + climb * CYCLE / 2000
    runs = (in_rows(0.18 * (trend + scatter(2000, 0.02, 0.75, s)), counts) for s in range(seeds))
    assert np.mean([steady_state(run).settled != (climb == 0) for run in runs]) <= allowed


@SEEDS
def test_a_short_run_that_wanders_is_too_short_to_tell(seeds, allowed):
    runs = (made_run(0.18 * (1 + scatter(400, 0.03, 0.95, seed))) for seed in range(seeds))
    states = [summarize(run)["steady_states"][0] for run in runs]
    assert np.mean([not state["too_short"] or state["settled"] for state in states]) <= allowed


def test_the_same_wander_settles_in_a_long_run():
    state = steady_state(made_run(0.18 * (1 + scatter(40_000, 0.03, 0.95, 0))))
    assert (state.settled, state.too_short) == (True, False)


@pytest.mark.parametrize(
    "mu",
    [
        level(2000, sd=0.02) * np.linspace(1, 1.06, 2000),
        level(100, sd=0.03) * np.linspace(1, 1.5, 100),
        level(1000) * np.repeat([1, 1.1], [900, 100]),
        level(1000) * np.repeat([1, 0.7], [800, 200]),
    ],
)
def test_a_plain_change_is_not_blamed_on_the_length(mu):
    state = steady_state(made_run(mu))
    assert (state.settled, state.too_short) == (False, False)


@pytest.mark.parametrize(("cycles", "too_short"), [(1, True), (4, True), (30, False)])
def test_a_quiet_run_needs_only_a_few_cycles(cycles, too_short):
    state = steady_state(made_run(level(cycles, sd=0.003)))
    assert (state.settled, state.too_short) == (not too_short, too_short)


def test_a_million_rows_have_a_steady_state():
    state = steady_state(made_run(np.random.default_rng(0).normal(0.18, 0.004, 1_000_000)))
    assert (state.settled, state.cycles) == (True, 1_000_000)


@pytest.mark.parametrize("sound_mu", [0.01, 0.18])
@pytest.mark.parametrize("stop_reason", ["scuffing", "motor-overload", "completed", "unfinished"])
@pytest.mark.parametrize("onset", [None, 302, 340])
@pytest.mark.parametrize(("rising", "scuffed"), [(1, 50), (40, 50), (3, 700)])
def test_scuffing_is_left_out_whatever_was_logged(rising, scuffed, onset, stop_reason, sound_mu):
    rise = np.clip((np.arange(300 + scuffed) - 299) / rising, 0, 1)
    events = [Event("scuffing-onset", onset, 0)] if onset else []
    mu = level(300 + scuffed, sound_mu) * (1 + 2 * rise)
    state = steady_state(made_run(mu, stop_reason=stop_reason, events=events))
    assert state.settled
    assert 295 <= state.end_cycle <= 300


def test_a_slow_rise_to_a_trip_is_left_out():
    mu = level(400) * np.append(np.ones(300), np.linspace(1.03, 1.25, 100))
    state = steady_state(made_run(mu, stop_reason="scuffing"))
    assert state.settled
    assert 295 <= state.end_cycle <= 300


@pytest.mark.parametrize("logged", [False, True])
def test_a_run_that_recovers_keeps_the_cycles_on_both_sides(logged):
    mu = level(600)
    for first in (200, 500):
        mu[first : first + 30] *= np.append([1.1, 2, 3], np.linspace(3, 1.05, 27))
    events = [Event("scuffing-onset", cycle, 0) for cycle in (203, 503) if logged]
    state = steady_state(made_run(mu, events=events))
    assert (state.settled, state.start_cycle, state.end_cycle) == (True, 1, 600)
    assert 530 <= state.cycles <= 540
    assert state.spread == pytest.approx(0.005 * 0.18, rel=0.15)


def test_scuffing_is_no_peak_of_running_in():
    mu = running_in(300)
    mu[20:24] = 0.5
    state = steady_state(made_run(mu, events=[Event("scuffing-onset", 22, 0)]))
    assert state.running_in_peak == pytest.approx(0.25, abs=0.002)


def test_scuffing_is_followed_into_the_next_step():
    mu = level(400) * np.repeat([1, 3], [150, 250])
    states = steady_states(made_run(mu, columns={"step": np.repeat([1, 2], 200)}))
    assert [(state.step, state.end_cycle) for state in states] == [(1, pytest.approx(149, abs=1))]


def test_a_row_that_holds_the_first_scuffed_cycles_is_left_out():
    state = steady_state(in_rows(level(2000) * np.repeat([1, 3], [1598, 402]), [50] * 40))
    assert (state.settled, state.end_cycle) == (True, 1550)


@pytest.mark.parametrize("logged", [False, True])
def test_friction_that_rises_as_it_runs_in_is_not_scuffing(logged):
    mu = level(1000) * (3 - 2 * np.exp(-np.arange(1000) / 15))
    state = steady_state(made_run(mu, events=[Event("scuffing-onset", 9, 0)] * logged))
    assert (state.settled, state.end_cycle) == (True, 1000)
    assert state.mean == pytest.approx(0.54, rel=0.005)


@pytest.mark.parametrize(
    ("stop_reason", "slipping", "after"),
    [("belt-slip", 3, 0), ("completed", 40, 0), ("completed", 400, 0), ("completed", 40, 100)],
)
def test_a_slipping_belt_is_left_out(stop_reason, slipping, after):
    rpm = np.repeat([50, 49, 44, 50], [200, 1, slipping, after])
    state = steady_state(made_run(level(len(rpm)), columns={"rpm": rpm}, stop_reason=stop_reason))
    assert (state.rpm, state.cycles) == (50, 200 + after)


@pytest.mark.parametrize(
    ("stop_reason", "column", "sound", "last"),
    [
        ("load-loss", "load_n", 800, [780, 500, 300]),
        ("jam", "rpm", 50, [49.2, 49, 48.5]),
        ("overspeed", "rpm", 50, [52, 60, 68]),
        ("no-friction", "mu", 0.18, [0.1, 0.001, 0.001]),
    ],
)
def test_the_cycles_that_lead_to_a_trip_are_left_out(stop_reason, column, sound, last):
    columns = {column: [sound] * 100 + last}
    state = steady_state(made_run([0.18] * 103, columns=columns, stop_reason=stop_reason))
    assert (state.settled, state.end_cycle) == (True, 100)


@pytest.mark.parametrize("scuffed", [[0.7] * 3, [0.3] + [0.7] * 20])
def test_a_step_that_scuffs_from_its_start_has_no_steady_state(scuffed):
    columns = {"step": [1] * 100 + [2] * len(scuffed)}
    run = made_run([0.18] * 100 + scuffed, columns=columns, stop_reason="scuffing")
    run.header["rig"]["scuffing_mu_ppm"] = 600_000
    assert [(state.step, state.end_cycle) for state in steady_states(run)] == [(1, 100)]


@pytest.mark.parametrize("stop_reason", ["scuffing", "completed"])
def test_scuffing_is_found_after_a_running_in_that_rises(stop_reason):
    mu = level(1000) * (3 - 2 * np.exp(-np.arange(1000) / 15)) * np.repeat([1, 2], [900, 100])
    state = steady_state(made_run(mu, stop_reason=stop_reason))
    assert state.settled
    assert 895 <= state.end_cycle <= 900
    assert state.cycles > 800


def test_an_early_rise_that_lasts_is_scuffing_only_if_the_board_said_so():
    mu = level(1000) * np.repeat([1, 2], [100, 900])
    assert steady_state(made_run(mu)).start_cycle == 101
    logged = made_run(mu, events=[Event("scuffing-onset", 102, 0)])
    assert steady_state(logged).end_cycle == pytest.approx(99, abs=1)


def test_one_odd_cycle_does_not_cost_the_next_step():
    mu = [0.1] * 99 + [0.2] + [0.15] * 100
    states = steady_states(made_run(mu, columns={"step": np.repeat([1, 2], 100)}))
    assert [state.end_cycle for state in states] == [100, 200]


@pytest.mark.parametrize(("stop_reason", "steps"), [("belt-slip", [1]), ("completed", [1, 2])])
def test_a_step_that_never_reaches_its_speed_counts_unless_the_belt_slipped(stop_reason, steps):
    columns = {"step": [1] * 50 + [2] * 8, "ramp": [0] * 50 + [1] * 8}
    run = made_run([0.18] * 58, columns=columns, stop_reason=stop_reason)
    assert [state.step for state in steady_states(run)] == steps


def test_a_trace_may_change_its_speed():
    columns = {"rpm": np.repeat([50, 25], 100)}
    assert steady_state(made_run(level(200), columns=columns, source="trace")).cycles == 200
