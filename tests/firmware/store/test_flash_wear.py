"""The first hour of a 100-hour test on real littlefs; `make bench` runs all of it."""

import json

import pytest

from tests.support.micropython import ROOT, run_micropython
from tests.support.store_driver import HUNDRED_HOURS
from tribo_host._results.log import read_log


@pytest.mark.parametrize("board", ["pico", "esp32"])
def test_a_hundred_hours_would_fit_and_checkpoints_seldom_erase(board, tmp_path):
    hour = HUNDRED_HOURS // 100
    script, path = ROOT / "tests/support/store_long_test.py", tmp_path / "run.log"
    cost = json.loads(run_micropython(script, board, HUNDRED_HOURS, hour, path))
    run = read_log(path.read_bytes())

    assert run.warnings == []
    assert run.cycles["count"].sum() == hour
    assert run.cycles["energy_j"] @ run.cycles["count"] == pytest.approx(
        cost["totals"]["energy_uj"] / 1e6, rel=1e-12
    )
    # Overstated, since every later hour is spared the headers and most of the loops.
    rows_an_hour = hour / run.header["cycles_per_row"]
    assert cost["log_bytes"] < 16_000 + 100 * rows_an_hour
    assert 100 * 100 * rows_an_hour < cost["free_bytes"]
    # An erase for each row and loop, and far fewer than one for each of some 430 checkpoints.
    assert cost["erases"] < rows_an_hour + len(run.loops) + 70
