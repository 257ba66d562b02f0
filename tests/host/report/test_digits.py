"""Panel and host show one stored figure alike, and no comma groups digits."""

import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.support.made_runs import made_run
from tests.support.reports import stored, words
from tribo.panel import figures
from tribo_host._digits import fixed
from tribo_host._report.wording import counted, figure, rounded
from tribo_host._results import Event

GAP = "\N{NARROW NO-BREAK SPACE}"


@given(st.integers(100, 999_499))
@example(376_500)
@example(376_812)
def test_a_bearings_life(hours):
    assert figures.estimate(hours, " h") == rounded(hours, "h").replace(GAP, "")


@given(st.integers(-99_949, 99_949) | st.integers(-999, 998).map(lambda tenths: 100 * tenths + 50))
@example(4_850)
def test_a_wear_depth(depth_nm):
    assert figures.depth(depth_nm) == f"{fixed(depth_nm / 1e3, 1)} µm"


@given(st.integers(100, 998).map(lambda thousandths: 1000 * thousandths + 500))
def test_a_coefficient_that_lies_half_way(mu_ppm):
    assert figures.coefficient(mu_ppm) == figure(mu_ppm / 1e6, 3)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (figure(8878, 4, "J"), "8_878 J"),
        (figure(-1234567.5), "-1_234_568"),
        (figure(999.95), "1_000"),
        (figure(2.5e-7, 1), "3e-7"),
        (rounded(376_500, "h"), "377_000 h"),
        (counted(1_200_000, "cycle"), "1_200_000 cycles"),
        (fixed(4.85, 1), "4.9"),
        (fixed(-0.04, 1), "0.0"),
        (figures.estimate(999_500), "1.0 mln"),
    ],
)
def test_a_half_goes_away_from_zero_and_groups_are_spaced(text, expected):
    assert text == expected.replace("_", GAP)


def test_a_count_of_one_is_singular(cli, toml, tmp_path):
    step = "[[step]]\nload_n = 100\nrpm = 50\ncycles = 1\n"
    recipe = toml(f'name = "t"\n{step}', "recipe.toml")
    assert "1 cycle," in cli("check", recipe).out
    run = made_run([0.2], events=[Event("pause", 1, 1.2)] * 61)
    run.header["recipe"]["stop"] = {"mu_sustained_ppm": 500_000, "mu_sustained_cycles": 1}
    folder = stored(tmp_path / "run", run)
    assert cli("report", folder).status == 0
    said = words(folder / "report.html") + cli("summary", folder).out
    assert "for 1 cycle" in said
    assert re.findall(r"\b1 (?:cycle|event|step|row)s", said) == []
