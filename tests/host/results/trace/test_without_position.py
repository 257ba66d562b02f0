"""Strokes from the force alone, and the median where there are none."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

import tribo_host
from tests.support import exports
from tests.support.exports import CONTACTS, Contact, lines
from tribo_host import InputError


def forces(r):
    return lines({"Time [s]": r["t"], "Friction [N]": r["f"], "Load [N]": r["n"]})


@settings(max_examples=20, deadline=None)
@given(CONTACTS, st.data())
def test_hiding_the_position_changes_the_coefficient_by_under_3_pct(analysed, contact, data):
    """With running-in, a drifting gauge, a viscous part, a peak at each reversal, and ringing."""
    r = replace(contact, samples=max(contact.samples, 40)).recorded()
    friction_n, along = contact.mu * contact.load_n, r["t"] / r["t"][-1]
    turns = contact.phase + contact.hz * r["t"]
    since_reversal, speed = turns % 0.5, np.sin(2 * np.pi * turns)
    ringing = np.exp(-since_reversal / 0.025) * np.cos(since_reversal * 150) * np.sign(speed)
    r["f"] *= 1 + data.draw(st.floats(-0.4, 0.8)) * np.exp(-5 * along)
    r["f"] += friction_n * data.draw(st.floats(-0.02, 0.02)) * turns
    r["f"] += friction_n * data.draw(st.floats(-0.2, 0.3)) * speed
    r["f"] += friction_n * data.draw(st.floats(0, 0.8)) * ringing
    seen, hidden = analysed(exports.plain(r)), analysed(forces(r), stroke_mm=contact.stroke_mm)
    assert (seen["header"]["method"], hidden["header"]["method"]) == ("position", "force")
    assert hidden["mu"] == pytest.approx(seen["mu"], rel=0.03)
    assert hidden["power_w"] == pytest.approx(seen["power_w"], rel=0.06)


def test_public_short_stroke_gives_its_plateau(public_data):
    run = tribo_host.analyze(public_data / "short_stroke_5N.txt", method="force")
    assert run.summary["mu"] == pytest.approx(0.47, rel=0.03)
    assert 48 <= run.summary["cycles"] <= 50
    assert any("plateau" in note for note in run.summary["warnings"])


def test_public_o_ring_reciprocates_on_its_offset(public_data):
    options = {"time": "1:ms", "friction": "7:N", "stroke_mm": 40}
    run = tribo_host.analyze(public_data / "oring_3bar.csv", **options)
    assert (run.summary["header"]["method"], 8 <= run.summary["cycles"] <= 10) == ("force", True)


@pytest.mark.parametrize("layout", [forces, exports.plain])
@pytest.mark.parametrize("offset", [-20, 1.5, 3])
def test_a_force_on_an_offset_is_not_one_way(analysed, layout, offset):
    r = Contact().recorded()
    result = analysed(layout(r | {"f": r["f"] + 6 * offset}))
    assert (result["mu"], result["rpm"]) == pytest.approx((0.3, 120), rel=0.01)
    assert "keeps its sign" in result["said"]


def test_a_gauge_that_drifts_by_more_than_the_friction(analysed):
    r = Contact(cycles=100.4).recorded()
    result = analysed(forces(r | {"f": r["f"] + np.linspace(0, 9, len(r["f"]))}))
    assert (result["mu"], result["cycles"]) == pytest.approx((0.3, 100), rel=0.011)


@pytest.mark.parametrize("held", [0, 1])
def test_long_rests_are_no_strokes(analysed, held):
    r = Contact(cycles=5, phase=0).recorded()
    rest = held * r["f"][-4] + np.random.default_rng(0).normal(0, 0.05, 2000)
    friction_n = np.concatenate([rest, r["f"], rest, r["f"], rest])
    result = analysed(forces({"t": np.arange(len(friction_n)) / 100, "f": friction_n, "n": 20}))
    assert (result["mu"], result["rpm"]) == pytest.approx((0.3, 120), rel=0.01)
    assert 8 <= result["cycles"] <= 10
    assert result["duration_s"] == pytest.approx(result["cycles"] / 2, rel=0.02)


def test_reversals_that_fall_between_samples_are_still_counted(analysed):
    r = Contact(samples=27.3, cycles=40.2, rounding=0.1).recorded()
    result = analysed(forces(r | {"f": abs(r["f"])}))
    assert (result["mu"], result["rpm"]) == pytest.approx((0.3, 120), rel=0.02)
    assert result["cycles"] in (39, 40)


@pytest.mark.parametrize("sign", [np.positive, np.abs])
def test_only_a_coefficient_column(analysed, sign):
    r = Contact(samples=100).recorded()
    result = analysed(lines({"Time [s]": r["t"], "COF": sign(r["f"] / r["n"])}))
    assert (result["header"]["method"], result["load_n"], result["energy_j"]) == (
        "force",
        None,
        None,
    )
    assert result["mu"] == pytest.approx(0.3, rel=0.01)


def test_a_log_slower_than_the_strokes_gives_the_median(analysed):
    r = Contact(samples=0.77, cycles=600).recorded()
    result = analysed(forces(r))
    assert (result["mu"], result["cycles"]) == (pytest.approx(0.3, rel=0.03), None)


@pytest.mark.parametrize("rows", [600, 45_000])
def test_one_way_sliding_runs_in_against_time(analysed, rows):
    time_s = np.linspace(0, 600, rows)
    mu = 0.5 + 0.3 * np.exp(-time_s / 30) + np.random.default_rng(0).normal(0, 0.005, rows)
    result = analysed(lines({"Time [s]": time_s, "Reibwert": mu}))
    (state,) = result["steady_states"]
    assert (result["mu"], state["mean"]) == pytest.approx((np.median(mu), 0.5), rel=0.005)
    # It comes within 2 % of its level at 30 ln(30) = 102 s.
    assert (state["settled"], 85 < state["start_s"] < 125) == (True, True)


def test_a_standstill_is_left_out_where_a_column_shows_it_and_else_pointed_out(analysed):
    time_s = np.arange(1000.0)
    columns = {"t [s]": time_s, "COF": np.where(time_s > 700, 0.4, 0.02)}
    assert "if the rest is a standstill" in analysed(lines(columns))["said"]
    distance_m = np.floor((time_s - 700).clip(0) / 4)
    result = analysed(lines(columns | {"Distance [m]": distance_m}))
    assert (result["mu"], result["duration_s"]) == pytest.approx((0.4, 300), rel=0.02)


def test_what_gives_no_result_is_refused(analysed):
    r = Contact().recorded()
    with pytest.raises(InputError, match="only scatters about zero"):
        analysed(forces(r | {"f": np.random.default_rng(0).normal(size=len(r["t"]))}))
    with pytest.raises(InputError, match=r"neither a position nor a load.*--load-n"):
        analysed(lines({"t [s]": r["t"], "Fx [N]": r["f"]}))
    with pytest.raises(InputError, match=r"no strokes, and no load.*--load-n"):
        analysed(lines({"t [s]": r["t"], "Fx [N]": Contact().on_a_disc()["f"]}))


def test_a_method_that_is_asked_for_is_used_or_refused(analysed):
    strokes, disc = exports.plain(Contact().recorded()), forces(Contact().on_a_disc())
    for method in ("position", "force", "median"):
        result = analysed(strokes, method=method)
        assert (result["header"]["method"], result["mu"]) == (method, pytest.approx(0.3, rel=0.03))
    refusals = {"position": "no position column", "force": "neither reverses", "mean": "one of"}
    for method, words in refusals.items():
        with pytest.raises(InputError, match=words):
            analysed(disc, method=method)


@pytest.mark.parametrize("turning", [False, True])
def test_such_a_run_has_a_folder_a_report_and_wear(cli, tmp_path, turning):
    r = Contact().on_a_disc() if turning else Contact().recorded()
    path, folder = tmp_path / "a.csv", tmp_path / "runs" / "a"
    path.write_text("\n".join(forces(r)))
    made = cli("analyze", path, "--out", folder)
    assert (made.status, "nan" in made.out, "Cycles" in made.out) == (0, False, not turning)
    stored = json.loads((folder / "run.json").read_text())
    reopened = json.loads(cli("summary", folder, "--json").out)
    keys = ("cycles", "distance_m", "total_energy_j", "duration_s", "warnings")
    assert [reopened[key] for key in keys] == [stored[key] for key in keys]
    assert (stored["distance_m"], stored["total_energy_j"]) == (None, None)
    assert "problem" not in json.loads(cli("runs", folder.parent, "--json").out)[0]

    masses = ("--moving-before", "10.0021", "--moving-after", "10.0001", "--moving-density", "8")
    (wear,) = json.loads(cli("wear", folder, *masses, "--json").out)["specimens"]
    assert wear["whole"]["results"]["volume_mm3"]["value"] == pytest.approx(0.25)
    assert "specific_rate_mm3_n_m" not in wear["whole"]["results"]

    assert cli("report", folder, folder, "--out", tmp_path / "both.html").status == 0
    assert cli("report", folder, "--xlsx", "--out", tmp_path / "a.xlsx").status == 0
    assert ("Readings" in load_workbook(tmp_path / "a.xlsx").sheetnames) == turning
    for page in (folder / "report.html", tmp_path / "both.html"):
        text = page.read_text()
        assert ("against time" in text, "Without strokes" in text) == (turning, turning)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("noise", "drops"), [(0.2, 0), (0.02, 25)])
def test_dips_that_come_by_chance_are_no_reversals(analysed, seed, noise, drops):
    r = Contact(noise=noise, seed=seed, cycles=20).on_a_disc(0)
    r["f"][np.random.default_rng(seed).integers(len(r["f"]), size=drops)] *= 0.3
    assert analysed(forces(r))["header"]["method"] == "median"
