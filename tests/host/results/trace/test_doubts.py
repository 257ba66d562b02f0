"""Wild samples, a clipped force, and results that the file itself speaks against."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.exports import CONTACTS, Contact, lines, plain

some_files = settings(max_examples=10, deadline=None)


@some_files
@given(CONTACTS)
def test_a_sound_trace_raises_no_doubt(analysed, contact):
    assert analysed(plain(contact.recorded()))["warnings"] == []


@some_files
@given(CONTACTS, st.integers(23, 150), st.sampled_from([-100, -5, 6, 100]), st.sampled_from("fn"))
def test_wild_samples_are_counted_and_left_out(analysed, contact, every, size, channel):
    r = replace(contact, samples=100).recorded()
    clean = analysed(plain(r))
    r[channel][7::every] = size * np.abs(r[channel]).max()
    result = analysed(plain(r))
    assert f"Left out {len(r['t'][7::every])} wild sample" in result["said"]
    for key in ("mu", "mu_peak", "energy_j", "load_n"):
        assert result[key] == pytest.approx(clean[key], rel=0.01)


def test_a_static_peak_and_a_scuffing_are_no_wild_samples(analysed):
    r = Contact(cycles=60, rounding=1e-3, phase=0.31).recorded()
    r["f"][np.diff(np.sign(r["f"]), prepend=1) != 0] *= 3
    r["f"][2000:2060] *= 5
    result = analysed(plain(r))
    assert ("wild" in result["said"], result["mu_peak"]) == (False, pytest.approx(0.9, rel=0.03))


@some_files
@given(CONTACTS, st.floats(0.5, 0.98), st.booleans(), st.booleans())
def test_a_clipped_force_gives_a_lower_bound(analysed, contact, share, one_side, dead_weight):
    r = replace(contact, offset=0, samples=100).recorded()
    limit_n = share * contact.mu * contact.load_n
    r["f"] = r["f"].clip(-np.inf if one_side else -limit_n, limit_n)
    r["n"] = contact.load_n if dead_weight else r["n"]
    if dead_weight:  # then only the noise in the reversals shows that it is a measurement
        r["f"] += (abs(r["f"]) < limit_n) * 1e-6 * np.arange(len(r["f"]))
    assert "clipped" in (said := analysed(plain(r))["said"])
    assert "lower bound" in said


def test_a_force_that_is_only_rounded_is_not_clipped(analysed):
    r = Contact(noise=0.004, offset=0).recorded()
    assert analysed(plain(r | {"f": r["f"].round(1)}))["warnings"] == []


def test_almost_no_friction_from_a_large_force_is_explained(analysed):
    r = Contact(mu=0.02).recorded()
    result = analysed(plain(r | {"f": r["f"] + 3 * r["x"]}))
    assert result["mu"] == pytest.approx(0.02, rel=0.05)
    assert "a spring, inertia or noise" in result["said"]


@pytest.mark.parametrize(("scale", "words"), [(1e-3, "almost none"), (1e3, "more than pairs")])
@pytest.mark.parametrize("recorded", [Contact().recorded(), Contact().on_a_disc()])
def test_a_wrong_unit_does_not_pass_in_silence(analysed, scale, words, recorded):
    columns = {"t [s]": recorded["t"], "Fx [N]": scale * recorded["f"], "Fz [N]": recorded["n"]}
    assert words in analysed(lines(columns))["said"]


@pytest.mark.parametrize("r", [Contact().recorded(), Contact().on_a_disc()])
def test_a_result_far_from_the_file_s_own_coefficient_is_pointed_out(analysed, r):
    columns = {"t [s]": r["t"], "Fx [N]": r["f"], "Fz [N]": r["n"]}
    assert "own coefficient column 0.3" not in analysed(lines(columns | {"COF": 0.3}))["said"]
    assert "own coefficient column 0.9" in analysed(lines(columns | {"COF": 0.9}))["said"]


def test_a_doubt_is_a_warning_at_the_top_of_the_report(cli, tmp_path):
    r = Contact().recorded()
    (tmp_path / "a.csv").write_text("\n".join(plain(r | {"f": r["f"].clip(-4, 4)})))
    said = cli("analyze", tmp_path / "a.csv", "--out", tmp_path / "run").out
    assert ("warning: The friction is clipped" in said, said.count("clipped")) == (True, 1)
    page = (tmp_path / "run" / "report.html").read_text()
    assert page.index("clipped") < page.index("Steady-state")
