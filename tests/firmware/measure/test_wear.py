"""Wear depth from made-up loads: a spring of 40 N/mm loses 0.04 N for each micrometre."""

import math
import random

import numpy as np
import pytest

from tests.support.reference_rig import SETTINGS
from tribo.measure.wear import Wear

PERIOD_MS = 290


class Pair:
    """It knows its true depth since the first cycle, and at which cycles a hand was seen."""

    def __init__(self, scatter_n=0.01, seed=0, **settings):
        self.wear = Wear(SETTINGS | settings)
        self.load_n, self.true_um, self.cycles, self.hands = 800.0, 0.0, 0, []
        self._scatter_n, self._random = scatter_n, random.Random(seed)

    @property
    def depth_um(self):
        return self.wear.depth_nm / 1000

    def slide(self, cycles, um=0.0, turned_n=0.0, stray_n=0.0, asked=False):
        """Each of these cycles wears and is turned by so much."""
        for _ in range(cycles):
            self.true_um += um if self.cycles else 0
            self.load_n += turned_n - 0.04 * um
            read_n = self.load_n + stray_n + self._random.gauss(0, self._scatter_n)
            if self.wear.add(round(1000 * read_n), PERIOD_MS, asked):
                self.hands.append(self.cycles)
            self.cycles += 1
        return self

    def stop(self, stood_s, load_n=800.0):
        self.wear.restart(1000 * stood_s)
        self.load_n = load_n


def run_in_and_kept_tight(um, scatter_n, seed):
    pair = Pair(scatter_n, seed)
    for cycle in range(600):
        slack_n = 800 - pair.load_n if pair.load_n < 750 else 0
        pair.slide(1, um * (1 + 3 * math.exp(-cycle / 12)), slack_n)
    return pair


@pytest.mark.parametrize("scatter_n", [0.01, 0.2, 0.5])
@pytest.mark.parametrize("um", [0, 0.03, 0.15, 1, 12, 40])
def test_depth_is_within_10_um_or_a_tenth_at_any_scatter_and_rate(um, scatter_n):
    pairs = [run_in_and_kept_tight(um, scatter_n, seed) for seed in range(20)]
    near = [pair.depth_um == pytest.approx(pair.true_um, abs=10, rel=0.1) for pair in pairs]
    assert sum(near) >= 19


def test_depth_is_the_fall_in_load_over_the_spring_rate():
    pair = Pair().slide(2001, 0.05)
    assert (pair.depth_um, pair.hands) == (pytest.approx(100, abs=1), [])
    assert pair.wear.cycles_left(300_000) == pytest.approx(4000, rel=0.02)


@pytest.mark.parametrize(
    ("cycles", "turned_n"), [(1, 30), (15, 2), (300, 0.1), (1, -30), (15, -2), (1, 0.2)]
)
def test_depth_carries_on_across_a_turn_of_the_spring(cycles, turned_n):
    pair = Pair().slide(1000, 0.05).slide(cycles, 0.05, turned_n).slide(1000, 0.05)
    (seen,) = pair.hands
    assert 1000 <= seen < 1010 + cycles * (turned_n < 0)
    assert pair.depth_um == pytest.approx(pair.true_um, abs=2)


def test_a_hand_from_the_first_cycle_on_is_no_wear():
    assert Pair().slide(10, 0, 2).slide(100, 1).depth_um == pytest.approx(100, abs=5)


@pytest.mark.parametrize(("asked", "depth_um"), [(False, 1500), (True, 0)])
def test_a_long_fall_is_wear_unless_the_panel_has_asked_for_it(asked, depth_um):
    pair = Pair().slide(100).slide(60, 25, asked=asked).slide(20)
    assert pair.depth_um == pytest.approx(depth_um, abs=30)


def test_a_stray_cycle_is_neither_wear_nor_a_hand():
    pair = Pair().slide(50, 1).slide(1, 1, stray_n=-3)
    assert pair.depth_um == pytest.approx(50, abs=1)
    assert (pair.slide(50, 1).depth_um, pair.hands) == (pytest.approx(100, abs=1), [])


def test_drift_shows_in_full_either_way_so_that_the_host_can_take_it_out():
    for um in (-0.5, 0.5):
        assert Pair().slide(501, um).depth_um == pytest.approx(500 * um, abs=1)


def test_heat_that_comes_and_goes_leaves_nothing():
    pair = Pair(0.1).slide(200)
    for _ in range(10):
        pair.slide(400, -0.1).slide(400, 0.1)
    assert pair.slide(200).depth_um == pytest.approx(0, abs=5)


@pytest.mark.parametrize("scatter_n", [0.01, 0.2])
def test_stops_add_only_the_noise_that_is_stated(scatter_n):
    errors_um, stated_um = [], []
    for seed in range(30):
        pair = Pair(scatter_n, seed)
        for stop in range(10):
            pair.slide(150, 0.03).stop(10, 700 + 10 * stop)
        errors_um.append(pair.depth_um - pair.true_um)
        stated_um.append(pair.wear.noise_nm() / 1000)
    assert abs(np.mean(errors_um)) < 0.5 + np.mean(stated_um) / 2
    assert np.std(errors_um) == pytest.approx(np.mean(stated_um), rel=0.4)


def test_specimens_that_warm_again_after_each_stop_do_not_ratchet():
    pair, depths_um = Pair(), []
    for _ in range(5):
        for cycle in range(3000):
            pair.slide(1, turned_n=0.04 * 40 * PERIOD_MS / 300_000 * math.exp(-cycle / 1034))
        depths_um.append(pair.depth_um)
        pair.stop(600)
    assert depths_um[0] == pytest.approx(-38, abs=1)
    assert depths_um[-1] == pytest.approx(depths_um[0], abs=4)


@pytest.mark.parametrize("jump_um", [1, 10, 1000])
def test_the_scatter_that_is_assumed_gives_way_to_the_measured(jump_um):
    pair = Pair(0.2, wear_jump_nm=1000 * jump_um).slide(600, 0.1).slide(1, 0.1, 10).slide(400, 0.1)
    assert (pair.depth_um, pair.hands[-1]) == (
        pytest.approx(100, abs=10),
        pytest.approx(603, abs=3),
    )


def test_scatter_reaches_no_wear_limit_and_wear_does():
    for seed in range(20):
        pair = Pair(0.5, seed)
        while not pair.slide(1, 0.05 * (pair.cycles > 500)).wear.has_reached(30_000):
            pass
        assert pair.true_um == pytest.approx(30, abs=10)


@pytest.mark.parametrize("seed", range(5))
def test_cycles_left_are_unknown_while_the_rate_is_lost_in_noise(seed):
    assert Pair(0.2, seed).slide(3000).wear.cycles_left(100_000) == -1


def test_cycles_left_are_known_though_the_spring_is_turned_all_the_time():
    pair = run_in_and_kept_tight(40, 0.2, 0)
    assert pair.wear.cycles_left(pair.wear.depth_nm + 4_000_000) == pytest.approx(100, rel=0.1)
