"""A run with slow inputs, as a folder, on the terminal and in the report."""

import csv
import json
import shutil

import numpy as np
import pytest
from openpyxl import load_workbook

import tribo_host
from tests.support.reports import words
from tribo_host._results import load_run
from tribo_host._results.smearing import smearing

COLUMNS = ["specimen_c", "spring_c", "displacement_um", "contact_mv"]


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """The probe fails half way."""
    folder = tmp_path_factory.mktemp("inputs")
    recipe = folder / "test.toml"
    recipe.write_text('name = "x"\n[[step]]\nload_n = 800\nrpm = 200\ncycles = 40')
    faults = ["probe-open@8"]
    return tribo_host.simulate(recipe, out=folder / "run", rig="instrumented", fault=faults).path


@pytest.fixture
def folder(simulated, tmp_path):
    return shutil.copytree(simulated, tmp_path / "run")


def rows_in(folder):
    with (folder / "cycles.csv").open() as file:
        return list(csv.DictReader(file))


def test_the_table_has_their_columns_with_blanks_where_one_had_failed(folder):
    rows = rows_in(folder)
    assert list(rows[0])[-4:] == COLUMNS
    assert [name for name in COLUMNS if not rows[0][name]] == []
    assert [name for name in COLUMNS if not rows[-1][name]] == ["displacement_um"]


def test_only_the_springs_share_of_the_depth_is_corrected_for_drift(folder):
    summary = json.loads((folder / "run.json").read_text())
    by_spring = np.isnan(load_run(folder).cycles["displacement_um"]).mean()
    drift = summary["zero_drift"]
    whole_um = drift["load_n"] / 0.04 * summary["duration_s"] / drift["over_s"]
    assert (summary["wear_method"], 0.3 < by_spring < 0.7) == ("probe and spring", True)
    assert drift["wear_correction_um"] == pytest.approx(by_spring * whole_um, rel=0.1)
    inputs = {part["input"] for part in summary["uncertainty_budgets"]["wear_um"]}
    assert {"probe_error_pct", "spring_rate_error_pct"} <= inputs
    assert not {"spring_warming_k", "warming_k_per_w"} & inputs


def test_summary_report_and_workbook_show_them_and_the_method(cli, folder, tmp_path):
    printed = " ".join(cli("summary", folder).out.split())
    assert cli("report", folder, "--out", tmp_path / "r.html").status == 0
    for text in (printed, words(tmp_path / "r.html")):
        assert (
            "of the time, and otherwise by the spring, corrected for the specimens' growth" in text
        )
        assert "A sensor failed (displacement)" in text
        assert all(title in text for title in ("Specimen temperature", "partly missing"))
    assert "Contact potential, mV" in words(tmp_path / "r.html")  # a plot's title
    assert cli("report", folder, "--out", tmp_path / "r.xlsx").status == 0
    titles = next(load_workbook(tmp_path / "r.xlsx")["Cycles"].values)
    assert titles[-2:] == ("Displacement, µm", "Contact potential, mV")


@pytest.mark.parametrize(
    ("change", "remark"),
    [
        (lambda row: row, "is used as it is"),
        (lambda row: row | {"specimen_c": "99"}, "specimen_c differs"),
    ],
)
def test_a_table_that_was_saved_again_keeps_them_and_is_held_to_the_log(folder, change, remark):
    before, rows = load_run(folder).cycles, rows_in(folder)
    with (folder / "cycles.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows({k: v.replace(".", ",") for k, v in change(row).items()} for row in rows)
    run = load_run(folder)
    assert remark in " ".join(run.warnings)
    for name in COLUMNS:
        np.testing.assert_allclose(run.cycles[name], before[name])


def test_a_fault_of_a_sensor_that_the_rig_lacks_is_bad_input(cli, tmp_path):
    outcome = cli("sim", "run", "demo", "--out", tmp_path / "run", "--fault", "probe-open@3")
    assert (outcome.status, "--rig instrumented" in outcome.err) == (2, True)


def test_the_hx711s_worst_case_is_that_of_a_mean_over_four_periods_held_for_one():
    half_angle = np.pi * 206 / 60 / 75
    kept = np.sin(4 * half_angle) / (4 * half_angle) * np.sin(half_angle) / half_angle
    assert smearing(206, {}).energy == pytest.approx(1 / kept - 1, rel=1e-3)
    # A ramp over the share s of each stroke has a quarter of the cube; the hold rounds its ends.
    assert smearing(50, {}).life == pytest.approx(
        1 / (1 - 0.75 * 2 * 4 * 50 / 60 / 75) - 1, rel=0.06
    )
    assert (smearing(206, {}).mu < 1e-4, smearing(400, {}).mu > 0.02) == (True, True)
