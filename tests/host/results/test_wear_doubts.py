"""Inputs of `tribo wear` that no solid can have, and those that are only unlikely."""

import json

import pytest

from tests.support.made_runs import made_run
from tests.support.reports import stored, words
from tribo_host._results import Event

STEEL = {"moving_density_g_cm3": "7.85", "moving_hardness_hv": "200", "moving_area_mm2": "100"}
ONE_CUBIC_MM = ("--moving-before", "50.00785", "--moving-after", "50")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Makes a run of 100 cycles at 800 N: 16 kN m."""
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")

    def make(details=STEEL, events=(), wear_json=None):
        made = stored(tmp_path / "run", made_run([0.2] * 100, details=details, events=list(events)))
        if wear_json:
            (made / "wear.json").write_text(json.dumps({"format": 1, **wear_json}))
        return made

    return make


def wear(cli, *arguments):
    outcome = cli("wear", *arguments, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)


def masses(when, moving_g, fixed_g):
    data = {"when": when, "moving_ug": round(moving_g * 1e6), "fixed_ug": round(fixed_g * 1e6)}
    return Event("masses", 0 if when == "before" else 100, 0, data)


@pytest.mark.parametrize(
    ("option", "typed", "mend"),
    [
        ("--moving-density", "7850", "kg/m³, give 7.85"),
        ("--fixed-density", "0.0072", "g/mm³, give 7.2"),
        ("--fixed-density", "78.5", "osmium"),
        ("--moving-hardness", "19613", "MPa, give 2000"),
        ("--moving-hardness", "0.01", "hardness"),
        ("--moving-area", "0.0002", "m², give 200"),
        ("--moving-area", "2e8", "µm², give 200"),
        ("--fixed-before", "144000.3", "mg, give 144.0003"),
        ("--fixed-after", "0.0003", "readings, not losses"),
        ("--fixed-stop", "200kg@50", "100 kg"),
        ("--fixed-before", "20013mm", "µm, give 20.013"),
        ("--balance-mg", "0.00001", "g, give 0.01"),
        ("--balance-mg", "1e6", "balance"),
        ("--gauge-um", "0.000001", "m, give 1"),
        ("--gauge-um", "1e5", "gauge"),
    ],
)
def test_what_cannot_be_is_refused_with_its_mend_and_nothing_is_stored(
    cli, folder, option, typed, mend
):
    run = folder()
    outcome = cli("wear", run, *ONE_CUBIC_MM, option, typed)
    assert (outcome.status, outcome.out) == (2, "")
    assert option in outcome.err
    assert mend in outcome.err
    assert not (run / "wear.json").exists()


def test_a_table_is_refused_by_line(cli, folder, tmp_path):
    run, table = folder(), tmp_path / "masses.csv"
    table.write_text("When,Fixed mass\nbefore,144.0003\nafter,143999.1\n")
    outcome = cli("wear", run, "--table", table)
    assert outcome.status == 2
    assert "line 3" in outcome.err
    assert "mg, give 143.9991" in outcome.err
    assert not (run / "wear.json").exists()


def test_a_stored_density_in_the_wrong_unit_gives_way_to_the_recipes(cli, folder):
    readings = {"before": 50.00785, "after": 50}
    run = folder(wear_json={"moving": {"density_g_cm3": 7850, "mass_g": readings}})
    result = wear(cli, run)
    assert result["specimens"][0]["whole"]["results"]["volume_mm3"]["value"] == pytest.approx(1)
    (doubt,) = result["doubts"]
    assert all(part in doubt for part in ("wear.json", "7850", "give 7.85", "--moving-density"))
    assert doubt in result["notes"]
    assert wear(cli, run, "--moving-density", "7.85")["doubts"] == []


@pytest.mark.parametrize(
    ("source", "named"),
    [
        ({"details": STEEL | {"moving_area_mm2": "200000000"}}, "recipe"),
        ({"details": STEEL | {"moving_area_mm2": "large"}}, "recipe"),
        ({"details": {}, "wear_json": {"moving": {"area_mm2": 1e300}}}, "wear.json"),
    ],
)
def test_a_stored_property_that_cannot_be_gives_no_figure(cli, folder, source, named):
    run = folder(**source)
    result = wear(cli, run, *ONE_CUBIC_MM)
    assert "depth_um" not in result["specimens"][0]["whole"]["results"]
    assert [named in doubt for doubt in result["doubts"]] == [True]
    assert wear(cli, run, "--moving-area", "100")["doubts"] == []


@pytest.mark.parametrize(
    "source",
    [
        {"events": [masses("before", 50.0001, 0), masses("after", 0.0003, 0)]},
        {"wear_json": {"moving": {"mass_g": {"before": 50.0001, "after": 5e7}}}},
        {"wear_json": {"moving": {"mass_g": {"before": 50.0001, "5000": 50}}}},
    ],
)
def test_a_stored_reading_that_cannot_be_is_left_out(cli, folder, source):
    result = wear(cli, folder(**source))
    assert result["specimens"] == []
    assert ["left out" in doubt for doubt in result["doubts"]] == [True]


def test_a_stored_step_that_no_balance_has_gives_way_to_the_usual_one(cli, folder):
    result = wear(cli, folder(wear_json={"balance_mg": 1e-8}), *ONE_CUBIC_MM)
    assert (result["balance_mg"], len(result["doubts"])) == (0.1, 1)


def options(moving="", fixed="", more=""):
    typed = more.split()
    for name, readings in (("moving", moving.split()), ("fixed", fixed.split())):
        for when, reading in zip(("before", "after"), readings, strict=False):
            typed += [f"--{name}-{when}", reading]
    return typed


@pytest.mark.parametrize(
    ("typed", "doubt"),
    [
        (options(fixed="45.1234 41.1231"), "lost 8.9 %"),
        (options(fixed="20.013mm 2.011mm"), "lost 90 %"),
        (options(fixed="45.1234 45.9231"), "gained 1.8 %"),
        (options("45.1234 45.1231", more="--moving-stop 54.1232@50"), "gained 20 %"),
        (options("31.4001 143.9991", "144.0003 31.3993"), "swapped"),
        (options("31.4001 143.9991", "144.0003"), "swapped"),
        (options("10.0012 10.0149", "10.0151 10.0011"), "swapped"),
        (options("31.3993 31.4001", "143.9991 144.0003"), "together gained 2 mg"),
        (options(fixed="45123.4 45123.1"), "mg, give 45.1234"),
        (options(fixed="0.0451234 0.0451231"), "kg, give 45.1234"),
        (options(fixed="45.1234 45123.1"), "1000 times"),
        (options("45.1234 44.1231"), "grinding"),
        (options(more="--fixed-density 0.284"), "lb/in³"),
        (options(more="--fixed-hardness 2"), "GPa"),
        (options(more="--fixed-hardness 6000"), "MPa"),
        (options(more="--moving-area 0.2"), "could not bear"),
        (options("45.1234 45.1231", more="--balance-mg 0.0001"), "No balance"),
        (options("45.1234 45.1231", more="--balance-mg 100"), "finer than"),
    ],
)
def test_what_is_unlikely_is_taken_with_a_note(cli, folder, typed, doubt):
    run = folder()
    assert doubt in " ".join(wear(cli, run, *typed)["doubts"])
    assert doubt in cli("wear", run).out


@pytest.mark.parametrize(
    "typed",
    [
        options("31.4001 31.3993", "144.0003 143.9991"),
        options("31.4001 31.4009", "144.0003 143.9991"),  # transfer
        options("10.0051 10.0012", "10.0013 9.9971"),  # twins: one wears down to the other's mass
        options("20.013mm 19.811mm", "2512.34 2512.21", "--balance-mg 10"),
        options("0.1104 0.1101", more="--moving-density 0.93 --moving-hardness 6"),  # polyethylene
    ],
)
def test_ordinary_readings_raise_no_doubt(cli, folder, typed):
    assert wear(cli, folder(), *typed)["doubts"] == []


def test_a_doubt_about_the_panels_masses_is_in_the_summary_and_atop_the_report(cli, folder):
    run = folder(events=[masses("before", 31.4001, 144.0003), masses("after", 143.9991, 31.3993)])
    (doubt,) = wear(cli, run)["doubts"]
    assert f"warning: {doubt}" in cli("summary", run).out
    assert cli("report", run).status == 0
    assert doubt in words(run / "report.html").partition("Conditions")[0]


RECIPE = 'name = "t"\n[[step]]\nload_n = 100\nrpm = 50\ncycles = 5\n[moving]\n'


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("density_g_cm3 = 7850", 2, "kg/m³, give 7.85"),
        ("area_mm2 = 0.0002", 2, "m², give 200"),
        ("area_mm2 = 2e8", 0, "µm², give 200"),  # release 1.0.0 took it
        ("density_g_cm3 = 0.284", 0, "lb/in³"),
    ],
)
def test_a_recipe_is_told_before_its_test(cli, toml, line, status, said):
    outcome = cli("check", toml(RECIPE + line, "recipe.toml"))
    assert outcome.status == status
    assert "line 7" in outcome.err
    assert said in outcome.err
