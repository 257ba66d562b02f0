import math

from hypothesis import given
from hypothesis import strategies as st

from tribo.measure.bearings import WHOLE_LIFE, hours_left
from tribo.measure.cycle import Cycle
from tribo.measure.intmath import divide, square_root
from tribo.measure.totals import Odometer, Totals
from tribo.store import document


@given(st.integers(0, 2**120), st.integers(0, 2**70))
def test_square_root(value, guess):
    assert square_root(value, guess) == math.isqrt(value)


@given(st.integers(-(2**70), 2**70), st.integers(-(2**40), 2**40).filter(bool))
def test_divide_is_nearest(numerator, denominator):
    assert 2 * abs(divide(numerator, denominator) * denominator - numerator) <= abs(denominator)


def test_totals_stay_exact_past_a_hundred_million_cycles():
    cycle = Cycle()
    cycle.period_us, cycle.energy_uj, cycle.load_mn = 2_999_999, 159_999_999, 849_999
    cycle.crank_side_damage = 143_000_000_001
    one = Totals(100_000)
    one.add(cycle)
    before = 10**8 - 1
    sums = {name: value * before for name, value in one.as_dict().items() if name != "damage"}
    stored = document.encode({**sums, "damage": [before * cycle.crank_side_damage, 0]})
    totals = Totals(100_000)
    totals.restore(document.decode(stored))
    totals.add(cycle)
    assert totals.cycles == 10**8
    assert totals.distance_um == 200_000 * 10**8
    assert totals.duration_us == 2_999_999 * 10**8
    assert totals.energy_uj == 159_999_999 * 10**8
    assert totals.duty_nj == 849_999 * 200_000 * 10**8
    assert totals.damage == [143_000_000_001 * 10**8, 0]


def test_hours_left_count_what_is_used():
    per_turn = WHOLE_LIFE // (3_000 * 1_000)  # 1000 h at 50 rpm
    assert hours_left(0, per_turn, 1_200_000) == 1000
    assert hours_left(WHOLE_LIFE // 4, per_turn, 1_200_000) == 750
    assert hours_left(2 * WHOLE_LIFE, per_turn, 1_200_000) == 0
    assert hours_left(0, 0, 1_200_000) == -1


def test_the_odometer_counts_an_open_run_once():
    odometer = Odometer()
    odometer.restore({"cycles": 5, "damage": [10, 20]})
    odometer.open_run = totals = Totals(100_000)
    totals.cycles, totals.damage = 2, [1, 2]
    during = odometer.as_dict()
    odometer.close_run()
    assert during == odometer.as_dict()
    assert during == {"cycles": 7, "damage": [11, 22], "fitted_at_cycles": [0, 0]}
