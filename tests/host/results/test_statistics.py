import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.made_runs import made_run
from tribo_host._report.series import thinned
from tribo_host._report.wording import duration, figure
from tribo_host._results import Loop, Totals, summarize
from tribo_host._results.cycles import quantile
from tribo_host._results.model import Capture


@given(
    st.lists(st.tuples(st.floats(-1e3, 1e3), st.integers(0, 9)), min_size=1),
    st.sampled_from([0, 0.05, 0.5, 0.95, 1]),
)
def test_a_weighted_quantile_is_that_of_the_rows_written_out(rows, fraction):
    values, weights = np.array(rows).T
    written_out = np.repeat(values, weights.astype(int))
    expected = (
        pytest.approx(np.quantile(written_out, fraction), abs=1e-9) if weights.any() else None
    )
    assert quantile(values, weights, fraction) == expected


def test_medians_weigh_rows_and_leave_out_spoiled_cycles():
    columns = {"cycle": [1, 2, 12, 62], "count": [1, 1, 10, 50], "spoiled": [0, 0, 0, 50]}
    summary = summarize(made_run([0.5, 0.4, 0.2, 0.9], columns=columns))
    assert summary["mu"] == 0.2
    assert (summary["cycles_spoiled"], summary["totals_hold_estimates"]) == (50, True)


def test_the_boards_totals_win_over_the_rows():
    board = {
        "cycles": 9,
        "distance_um": 1_800_000,
        "energy_uj": 259_200_001,
        "duty_nj": 1440 * 10**9,
    }
    summary = summarize(made_run([0.18] * 3, totals=Totals.from_board(board)))
    keys = ("cycles", "distance_m", "total_energy_j", "duty_n_m")
    assert [summary[key] for key in keys] == [9, 1.8, 259.200001, 1440]


def test_thinning_keeps_one_odd_cycle_in_the_band():
    mu = np.full(50_000, 0.18)
    mu[31_234] = 0.55
    series = thinned(made_run(mu), "mu")
    assert len(series) < 600
    assert series.greatest.max() == 0.55
    assert series.along[series.greatest.argmax()] == pytest.approx(31_235, abs=100)


def test_a_loop_follows_the_rod_and_loses_its_offset():
    loop = Loop.from_sectors(1, [154_000, 154_000, -134_000, -134_000], 100_000, 200_000)
    by_hand = 50 * (1 - 0.5**0.5) + 200 - (200**2 - 50**2 / 2) ** 0.5  # at 45 degrees
    assert loop.position_mm[[0, 3]] == pytest.approx(by_hand)
    assert loop.without_offset_n() == pytest.approx([144, 144, -144, -144])


def test_captured_words_become_signed_forces_and_counts():
    bridges = {
        "friction": {"zero_code": 100, "nn_per_code": 1_000_000},
        "load": {"zero_code": 0, "nn_per_code": -2_000_000},
    }
    words = [0x34 << 24 | -900 & 0xFFFFFF, 0xF2 << 24 | -5000 & 0xFFFFFF]
    capture = Capture.from_words(2000, 2, words, {"calibration": bridges})
    row = [capture.time_s[0], capture.friction_n[0], capture.load_n[0], capture.counts[0]]
    assert row == pytest.approx([-0.001, -1, 10, 0xF234])


def test_rounding_carries_into_the_next_place():
    assert [figure(v, 3) for v in (9.996, 0.18, 1234.5, 5.16e-6)] == [
        "10.0",
        "0.180",
        "1\u202f235",
        "5.16e-6",
    ]
    assert [duration(s) for s in (59.97, 3599.7)] == ["1 min 00 s", "1 h 00 min"]
