"""A series against load and speed, from runs whose results are known."""

import numpy as np
import pytest
from openpyxl import load_workbook

from tests.support.made_runs import STEEL_ON_IRON, made_run
from tests.support.reports import stored, words
from tribo_host._report.study import DEPTH_RATE, MU, RATES, study_of
from tribo_host._results import Evaluation

WEIGHED = {"format": 1, "moving": {"density_g_cm3": 8.0, "mass_g": {"before": 30.0, "after": 29.9}}}


def run_at(load_n, rpm, mu, details=STEEL_ON_IRON, **fields):
    columns = {"rpm": np.full(100, rpm)}
    return made_run(np.full(100, mu), load_n, details=details, columns=columns, **fields)


def study(*runs):
    return study_of([Evaluation(run) for run in runs])


def sweep(**fields):
    rpm, mu = (np.repeat(each, 50) for each in ([50, 100, 50.5, 200], [0.2, 0.15, 0.22, 0.1]))
    return made_run(mu, columns={"rpm": rpm, "step": np.repeat([1, 2, 3, 4], 50)}, **fields)


def test_repeats_give_a_mean_and_its_spread():
    repeats = [run_at(load_n, 50, mu) for load_n, mu in ((199, 0.2), (200, 0.22), (201, 0.24))]
    low, high = study(*repeats, repeats[0], run_at(400, 50, 0.3, wear_entry=WEIGHED))
    mu = low.outcomes[MU]
    # Student's t for two degrees of freedom is 4.303.
    assert (mu.mean, mu.spread, mu.confidence) == pytest.approx((0.22, 0.02, 4.303 * 0.02 / 3**0.5))
    assert (mu.repeats, low.runs, low.load_n, high.outcomes[MU].repeats) == (3, [0, 1, 2], 200, 1)
    assert low.outcomes[DEPTH_RATE].mean == pytest.approx(0.04 / 0.2)
    assert high.outcomes[RATES["moving"]].mean == pytest.approx(12.5 / (400 * 20))


def test_repeats_of_one_recipe_stay_together_when_their_loads_sag_differently():
    sagged = run_at(200, 50, 0.22)
    sagged.cycles["load_n"] *= 0.94
    low, _ = study(run_at(200, 50, 0.2), sagged, run_at(400, 50, 0.3))
    assert (low.runs, low.load_n) == ([0, 1], pytest.approx(194))


def test_a_sweep_s_steps_are_its_points_but_not_the_one_with_the_fault():
    found = [(round(each.rpm), each.outcomes[MU].repeats) for each in study(sweep())]
    assert found == [(50, 2), (100, 1), (200, 1)]
    assert [round(each.rpm) for each in study(sweep(stop_reason="guard"))] == [50, 100]


def test_a_weighing_counts_for_the_step_that_it_spans_and_no_other():
    masses = {"before": 30.0, "50": 29.99, "after": 29.9}
    entry = WEIGHED | {"moving": WEIGHED["moving"] | {"mass_g": masses}}
    rates = [each.outcomes.get(RATES["moving"]) for each in study(sweep(wear_entry=entry))]
    assert (rates[0].mean, rates[1:]) == (pytest.approx(1.25 / (800 * 10)), [None, None])


def test_other_pairs_and_simulations_are_never_averaged_in():
    oiled = STEEL_ON_IRON | {"lubricant": "oil"}
    runs = [run_at(200, 50, 0.2), run_at(200, 50, 0.1, oiled), run_at(400, 50, 0.3)]
    found = study(*runs, run_at(200, 50, 0.4, source="simulated"))
    assert [each.pair for each in found] == ["board", "board", "oil, board", "simulated"]
    assert study(run_at(200, 50, 0.2), run_at(202, 50, 0.3)) == []


def test_the_report_plots_it_and_the_workbook_has_the_table(cli, tmp_path):
    grid = [(load_n, rpm, n) for load_n in (200, 400) for rpm in (50, 100) for n in (0, 1)]
    runs = [run_at(load_n, rpm, load_n / 1000 + rpm / 1e4 + n / 100) for load_n, rpm, n in grid]
    folders = [stored(tmp_path / str(place), run) for place, run in enumerate(runs)]
    assert cli("report", *folders, "--out", tmp_path / "all.html", "--xlsx").status == 0
    page = (tmp_path / "all.html").read_text()
    assert ("against load" in page, "against speed" in page) == (True, True)
    assert "A, B 200 50.0 2 0.210 ± 0.0071" in words(tmp_path / "all.html")
    heading, *rows = load_workbook(tmp_path / "all.xlsx")["Series"].values
    table = [dict(zip(heading, row, strict=True)) for row in rows]
    means = [row["Mean"] for row in table if row["Quantity"] == MU]
    assert means == pytest.approx([0.21, 0.215, 0.41, 0.415])

    assert cli("report", stored(tmp_path / "sweep", sweep())).status == 0
    page = (tmp_path / "sweep" / "report.html").read_text()
    assert ('against load"' in page, "against speed" in page) == (False, True)
