"""The correction from the end zero, on runs whose gauge is made to drift by a known amount."""

import json

import numpy as np
import openpyxl
import pytest

from tests.support.reports import stored, words
from tests.support.zeroed_runs import end_zero, only, resumed, zeroed_run
from tribo_host._results import Event, load_run, summarize
from tribo_host.design import cylindrical_drive

MIDDLES_S = 1.2 * (np.arange(100) + 0.5)


def misread(excess_n, hidden_um, events, **fields):
    """100 cycles of mu 0.2 at 400 N that wear 30 um, as a load gauge that reads high logs them."""
    load_n = 400 + excess_n
    return zeroed_run(80 / load_n, load_n, events, depth_um=30 - hidden_um, **fields)


def drifting(confirmed=(1, 1), **fields):
    """By 10 N, which is 250 um."""
    zero = end_zero(100, 10, confirmed[1])
    return misread(10 * MIDDLES_S / 120, 250, [zero], confirmed=confirmed[0], **fields)


def test_a_confirmed_drift_is_taken_out_of_the_summary_alone(tmp_path):
    run = drifting()
    summary = summarize(load_run(stored(tmp_path, run)))
    (state,) = summary["steady_states"]
    assert summary["wear_um"] == pytest.approx(30)
    assert (summary["load_n"], state["load_n"]) == pytest.approx((400, 400))
    coefficients = [summary["mu"], summary["mu_energy"], summary["mu_peak"] / 1.3, state["mean"]]
    assert coefficients == pytest.approx([0.2] * 4)
    drift = {"friction_n": 0, "load_n": 10, "over_s": 120, "timed": True, "corrected": True}
    assert summary["zero_drift"] == pytest.approx(drift | {"wear_correction_um": 250})
    assert summary["duty_n_m"] == pytest.approx(405 * 20)
    rows = load_run(tmp_path).cycles
    assert (rows["load_n"][-1], rows["wear_um"][-1]) == pytest.approx((409.95, -220))


def test_a_standstill_shifts_the_later_loads_but_hides_no_depth():
    """12 N in 240 s, half of which the rig stood: the depth has lost only 6 N."""
    ages_s = MIDDLES_S + np.repeat([0, 100], 50)
    events = [resumed(50, 100), end_zero(100, 12, stood_s=120)]
    summary = summarize(misread(ages_s / 20, 150, events))
    assert (summary["wear_um"], summary["load_n"], summary["mu"]) == pytest.approx((30, 400, 0.2))
    assert summary["steady_states"][0]["spread"] < 1e-12


def test_after_a_power_cut_the_running_time_goes_on_from_the_last_known_age():
    ages_s = MIDDLES_S + np.repeat([0, 80], 50)
    events = [resumed(50, 80), resumed(70, None), end_zero(100, 10, stood_s=None)]
    summary = summarize(misread(ages_s / 20, 150, events))
    assert (summary["zero_drift"]["over_s"], summary["wear_um"]) == pytest.approx((200, 30))
    assert summary["steady_states"][0]["spread"] < 1e-12


def test_a_drift_that_may_have_come_during_a_power_cut_is_covered():
    """It came in the night, so the depth never saw it and the correction is wrong."""
    events = [resumed(50, None), end_zero(100, 4, stood_s=None)]
    summary = summarize(misread(np.repeat([0, 4], 50), 0, events, given=only()))
    assert 99 < summary["wear_um"] - 30 < summary["wear_um_uncertainty"] < 120


@pytest.mark.parametrize("confirmed", [(0, 1), (1, 0), (0, 0)])
def test_an_unconfirmed_zero_corrects_nothing_and_the_uncertainty_covers_it(confirmed):
    summary = summarize(drifting(confirmed, given=only()))
    assert (summary["wear_um"], summary["load_n"]) == pytest.approx((-220, 405))
    assert summary["wear_um_uncertainty"] == pytest.approx(2 * 250 / 3**0.5)
    assert 0 < 0.2 - summary["mu"] < summary["mu_uncertainty"]


@pytest.mark.parametrize(
    ("zeros", "load_n", "corrected"),
    [([(1, 0), (2, 1), (3, 1), (4, 0)], 3, True), ([(1, 0), (2, 0)], 2, False)],
)
def test_the_last_confirmed_end_zero_counts_or_else_the_last(zeros, load_n, corrected):
    run = zeroed_run([0.2] * 9, events=[end_zero(9, *zero) for zero in zeros])
    drift = summarize(run)["zero_drift"]
    assert (drift["load_n"], drift["corrected"]) == (load_n, corrected)


def test_a_gauge_that_is_wired_the_other_way_round_is_corrected_alike():
    run = misread(10 * MIDDLES_S / 120, 250, [end_zero(100, -10)])
    run.header["calibration"]["load"]["nn_per_code"] *= -1
    assert summarize(run)["wear_um"] == pytest.approx(30)


@pytest.mark.parametrize("edit", [{"load_code": "ten"}, {"load_code": 10**400}, {"when": None}])
def test_an_end_zero_that_was_edited_into_nonsense_is_none(edit):
    zero = Event("zero", 9, 10.8, end_zero(9, 10).data | edit)
    summary = summarize(zeroed_run([0.2] * 9, events=[zero]))
    assert (summary["zero_drift"], summary["mu"]) == (None, 0.2)


def test_every_place_shows_the_corrected_figures_and_the_corrections_size(cli, tmp_path):
    folder = stored(tmp_path / "a", drifting(given=only()))
    other = stored(tmp_path / "b", zeroed_run([0.3] * 9))
    cli("report", folder, "--xlsx")
    cli("report", folder, other, "--out", tmp_path / "both.html")
    size = "changed the depth by +250.0 µm, the load by -1.23 %, µ by +1.25 %"
    pages = words(folder / "report.html"), words(tmp_path / "both.html")
    for text in (cli("summary", folder).out, *pages):
        for expected in ("30.0 ± 5.0", "0.2000", "400.0", size):
            assert expected in text
        assert "405.0" not in text
        assert "0.1975" not in text
    assert json.loads(cli("runs", folder, "--json").out)[0]["mu"] == pytest.approx(0.2)
    book = openpyxl.load_workbook(folder / "report.xlsx")
    assert dict(book["Summary"].values)["Wear depth (estimate), µm"] == pytest.approx(30)
    assert size in dict(book["Summary"].values)["Drift"]
    assert list(book["Charts"].values)[-1][-1] == pytest.approx(30)
    assert list(book["Cycles"].values)[-1][11] == pytest.approx(-220)
    drive = cylindrical_drive(torque_nm=5, ratio=2, mu_from=folder)
    assert "(mean 0.2)" in str(drive.worksheet)
