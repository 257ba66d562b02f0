"""What a reader is told beside the figures."""

import json
import re

import numpy as np
import openpyxl
import pytest

from tests.support.made_runs import made_run
from tests.support.reference_rig import KNOWN_ANSWERS
from tests.support.reports import stored, words
from tests.support.zeroed_runs import end_zero, only, zeroed_run
from tribo_host._report.wording import plus_minus
from tribo_host._results.slideway import life_with_slideway_h
from tribo_host._results.uncertainty.budget import Amount

STEADY = [0.2] * 200


@pytest.fixture
def shown(cli, tmp_path):
    """A run's summary, and its words in terminal, report, workbook and comparison."""

    def show(run):
        folder = stored(tmp_path / "run", run)
        assert cli("report", folder, "--xlsx").status == 0
        assert cli("report", folder, folder, "--out", tmp_path / "both.html").status == 0
        book = openpyxl.load_workbook(folder / "report.xlsx")
        cells = [cell for sheet in book for row in sheet.values for cell in row]
        texts = [
            " ".join(cli("summary", folder).out.split()),
            words(folder / "report.html"),
            " ".join(cell for cell in cells if isinstance(cell, str)),
            words(tmp_path / "both.html"),
        ]
        return json.loads((folder / "run.json").read_text()), texts

    return show


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (0.180123, 0.000664, "0.18012 ± 0.00066"),
        (0.180123, 0.000996, "0.1801 ± 0.0010"),
        (2273.4, 128, "2_270 ± 130"),
        (4.85, 2.25, "4.9 ± 2.3"),
        (-0.04, 12.4, "0 ± 12"),
        (2.034e-5, 3.1e-7, "(2.034 ± 0.031)e-5"),
        (0.2, 1e-17, "0.20000000 ± 0.00000020"),
        (0, 0, "0 ± 0"),
    ],
)
def test_the_value_is_rounded_to_match_its_uncertainty(value, uncertainty, text):
    assert plus_minus(Amount(value, uncertainty)) == text.replace("_", "\N{NARROW NO-BREAK SPACE}")


def test_an_assumed_input_is_named_beside_each_figure(shown):
    """Two spans of 0.2 % and a creep of 0.02 %."""
    _, texts = shown(zeroed_run(STEADY))
    for text in texts:
        assert re.search(r"0\.20000 ± 0\.0006[56] \(?partly assumed", text)
        assert re.search(r"26\.667 (W )?± 0\.062 (W )?\(?partly assumed", text)
        assert "not the scatter between specimens" in text
    for text in texts[:3]:
        assert "Friction gauge's scale" in text
        assert "calibrate with known weights" in text


def test_with_every_input_given_nothing_is_called_assumed(shown):
    _, texts = shown(zeroed_run(STEADY, given=only(span_error_pct=0.2)))
    for text in texts:
        assert "0.20000 ± 0.00065" in text
        assert "artly assumed" not in text
    assert "Friction gauge's scale given 50 % 100 % 100 %" in texts[1]


def test_a_trace_says_what_its_uncertainty_lacks(shown):
    mu = np.random.default_rng(0).normal(0.2, 0.002, 200)
    _, texts = shown(made_run(mu, source="trace", header={}, log=None))
    assert all("holds only the scatter between cycles" in text for text in texts)


def test_two_cycles_cannot_show_a_scatter_or_a_steady_state(shown):
    _, (terminal, page, book, both) = shown(zeroed_run([0.2, 0.21]))
    for text in (terminal, page, book, both):
        assert "too few independent cycles" in text
    for text in (terminal, page, both):
        assert "too short to tell a steady state" in text
        assert "no steady state reached" not in text.lower()


def test_friction_that_climbs_has_reached_no_steady_state(shown):
    _, (terminal, page, _, both) = shown(zeroed_run(np.linspace(0.2, 0.24, 600)))
    for text in (terminal, page, both):
        assert "no steady state reached" in text
        assert "too short to tell a steady state" not in text.lower()


def test_a_drift_that_is_left_in_is_named(shown):
    _, texts = shown(zeroed_run(STEADY, events=[end_zero(200, 4, confirmed=0)]))
    assert all("+4.00 N. A free spring was not confirmed" in text for text in texts)


@pytest.mark.parametrize(("heaviest_n", "gauges"), [(161, []), (49, ["load"])])
def test_weights_far_below_the_tests_forces_draw_a_warning(shown, heaviest_n, gauges):
    run = zeroed_run(STEADY)
    for gauge in ("friction", "load"):  # they read 160 N and 800 N
        run.header["calibration"][gauge] |= {"points": 3, "heaviest_mn": 1000 * heaviest_n}
    summary, texts = shown(run)
    assert [light["gauge"] for light in summary["light_weights"]] == gauges
    for text in texts:
        assert ("calibrated with only 49 N, and read 800 N" in text) == bool(gauges)


# At 800 N: 24 N of crosstalk, 0.4 N of tilt, the zero's band of 5 N and 0.3 N of drift.
@pytest.mark.parametrize(
    ("offset_n", "drift_n", "given", "reported"),
    [
        (29.6, 0, {}, False),
        (-29.8, 0, {}, True),
        (35, -6, {}, False),
        (33, 0, {"track_tilt_mm": 0.5}, False),
        (43.2, -6, {"track_tilt_mm": 0.5}, True),
    ],
)
def test_friction_is_one_sided_only_beyond_crosstalk_tilt_and_drift(
    cli, tmp_path, offset_n, drift_n, given, reported
):
    events, columns = [end_zero(200, 0, friction_n=drift_n)], {"offset_n": [offset_n] * 200}
    folder = stored(tmp_path, zeroed_run(STEADY, events=events, given=given, columns=columns))
    assert bool(json.loads(cli("summary", folder, "--json").out)["one_sided_friction"]) == reported
    difference = f"the directions differed by {2 * abs(offset_n):.0f} N"
    assert (difference in cli("summary", folder).out) == reported


def test_a_traces_offset_says_nothing_of_the_directions(cli, tmp_path):
    run = made_run(STEADY, source="trace", header={}, columns={"offset_n": [500] * 200})
    assert "one way" not in cli("summary", stored(tmp_path, run)).out


def with_lives(mu, rpm, hours):
    run = zeroed_run(STEADY)
    duty = {"mu_ppm": round(mu * 1e6), "load_mn": 800_000, "speed_mrpm": round(rpm * 1e3)}
    run.board_summary |= duty | {"bearing_hours": hours}
    return run


def test_the_report_says_what_a_slideway_would_cost_unless_it_is_counted(shown):
    """Life goes with the cube of the force: (0.18 / 0.19) ** 3 is 0.85."""
    run = with_lives(*KNOWN_ANSWERS[0][:2], list(KNOWN_ANSWERS[0][4:]))
    assert "slideway_mu = 0.01 the life left would be 341 000 h, 15 % less" in shown(run)[1][1]
    run.header["rig"]["slideway_mu_ppm"] = 20_000
    assert life_with_slideway_h(run) is None


def test_the_weighing_is_set_beside_the_depth(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("TRIBO_NO_REPORT", raising=False)
    folder = stored(tmp_path, zeroed_run(STEADY, given=only(spring_rate_error_pct=3), depth_um=60))
    lengths = "--moving-before 9.02mm --moving-after 9mm --fixed-before 9.04mm --fixed-after"
    assert "60.0 ± 2.1 µm: they agree" in cli("wear", folder, *lengths.split(), "9mm").out
    out = cli("wear", folder, "--fixed-after", "8.96mm").out
    for text in (out, cli("summary", folder).out, words(folder / "report.html")):
        assert "together lost 100.0 ± 1.2 µm" in text
        assert "they differ by 40.0 µm" in text
    assert "Length gauge's step (assumed)" in out
    assert "Length gauge's step (given)" in cli("wear", folder, "--gauge-um", "1").out
