import json

import numpy as np
import pytest

from tests.support.made_runs import made_run
from tribo_host._results import Event, write_run_folder

STEEL = {"moving_density_g_cm3": "7.85", "moving_hardness_hv": "200", "moving_area_mm2": "100"}
STOP = Event("weighing-stop", 250, 300.0)


@pytest.fixture
def wear(cli, tmp_path, monkeypatch):
    """1000 cycles of 0.2 m at mu 0.2: 250 at 200 N, then 1000 N. 160 kN m and 32 kJ in all."""
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")

    def run(*options, events=(STOP,), status=0):
        if not (tmp_path / "run").exists():
            load_n = np.repeat([200.0, 1000.0], [250, 750])
            made = made_run([0.2] * 1000, load_n, details=STEEL, events=list(events))
            write_run_folder(made, tmp_path / "run")
        outcome = cli("wear", tmp_path / "run", "--json", *options)
        assert outcome.status == status, outcome.err
        return outcome.err if status else json.loads(outcome.out)

    return run


def values(interval):
    return {key: amount["value"] for key, amount in interval["results"].items()}


ONE_CUBIC_MM = {
    "mass_loss_mg": 7.85,
    "volume_mm3": 1,
    "depth_um": 10,
    "specific_rate_mm3_n_m": 1 / 160e3,
    "archard_k": 1e-9 * (200 * 9.80665e6) / 160e3,  # V H / (N s), in SI units
    "intensity": 10e-6 / 200,
    "volume_per_joule_mm3_j": 1 / 32e3,
}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("50.00785", "50"),
        ("50,00785 g", "50000mg"),
        ("20.013mm", "20.003 MM"),
        ("20,013 мм", "20003um"),
    ],
)
def test_mass_and_length_give_the_same_results(wear, before, after):
    whole = wear("--moving-before", before, "--moving-after", after)["specimens"][0]["whole"]
    assert values(whole) == pytest.approx(ONE_CUBIC_MM)


def test_the_uncertainty_is_twice_the_scatter_that_rounding_gives(wear):
    masses = np.random.default_rng(0).uniform(0, 1000, (2, 200_000))
    errors_mg = np.round(masses) - masses  # a balance with steps of 1 mg
    result = wear("--moving-before", "50.008", "--moving-after", "50.001", "--balance-mg", "1")
    whole = result["specimens"][0]["whole"]
    assert whole["loss"]["uncertainty"] == pytest.approx(
        2 * np.std(errors_mg[0] - errors_mg[1]), 0.01
    )
    for amount in (whole["results"][key] for key in ("volume_mm3", "depth_um", "intensity")):
        assert amount["uncertainty"] / amount["value"] == pytest.approx(
            whole["loss"]["uncertainty"] / 7
        )


def test_each_stretch_between_weighings_has_its_own_duty(wear):
    result = wear("--moving-before", "50.0157", "--moving-stop", "50.00785", "--moving-after", "50")
    rates = [values(part)["specific_rate_mm3_n_m"] for part in result["specimens"][0]["intervals"]]
    assert rates == pytest.approx([1 / (200 * 50), 1 / (1000 * 150)])


def test_a_gain_is_material_transfer_and_no_change_is_below_resolution(wear):
    options = (
        "--moving-before 50.0001 --moving-after 50.0012 --fixed-before 9.1234 --fixed-after 9.1234"
    )
    result = wear(*options.split())
    moving, fixed = (specimen["whole"] for specimen in result["specimens"])
    assert (moving["finding"], moving["results"]) == ("material transfer", {})
    assert "gained 1.1 mg" in result["notes"][0]
    assert fixed["finding"] == "below resolution"
    assert list(fixed["results"]) == ["mass_loss_mg"]  # its density is not guessed


def test_panel_masses_are_used_and_can_be_corrected(wear):
    events = [
        Event("masses", 0, 0, {"when": "before", "moving_ug": 50_007_850, "fixed_ug": 0}),
        Event("masses", 1000, 0, {"when": "after", "moving_ug": 50_000_000, "fixed_ug": 0}),
    ]
    (specimen,) = wear(events=events)["specimens"]
    assert values(specimen["whole"]) == pytest.approx(ONE_CUBIC_MM)
    corrected = wear("--moving-after", "50.00685")
    assert corrected["specimens"][0]["whole"]["loss"]["value"] == pytest.approx(1)
    assert "replace those entered at the rig" in corrected["notes"][0]
    assert wear("--afresh")["specimens"] == [specimen]


def test_readings_add_up_over_calls_and_a_replaced_one_is_kept(wear, tmp_path):
    assert "only one reading" in wear("--fixed-before", "9.1234")["notes"][0]
    wear("--fixed-after", "9.1111")
    result = wear("--fixed-after", "9.1162", "--fixed-density", "7,2")
    assert values(result["specimens"][0]["whole"])["volume_mm3"] == pytest.approx(1)
    assert wear() == result
    earlier = json.loads((tmp_path / "run/wear.json").read_text())["earlier"]
    assert [entry["fixed"]["mass_g"]["after"] for entry in earlier] == [9.1111]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("when,moving_mass_g\nbefore,50.0157\nstop,50.00785\nafter,50\n", "utf-8"),
        ("Протокол\r\nCycle;Moving mass [mg]\r\n0;50015,7\r\n250;50007,85\r\n1000;50000", "cp1251"),
        (
            "WHEN\tMoving mass\tFixed mass\n\tg\tg\n"
            "After\t50\t\n250\t50.00785\t\nBefore\t50.0157\t7",
            "utf-16",
        ),
    ],
)
def test_a_table_as_people_save_it(wear, tmp_path, text, encoding):
    (tmp_path / "masses.csv").write_bytes(text.encode(encoding))
    (specimen,) = wear("--table", tmp_path / "masses.csv")["specimens"]
    np.testing.assert_allclose(specimen["readings"], [[0, 50.0157], [250, 50.00785], [1000, 50]])


def test_a_cell_that_is_no_number_costs_only_that_reading(wear, tmp_path):
    rows = "before,31.4270,12.8050\n250,31.4262,12.8046\nafter,31.4250,n/a\n"
    (tmp_path / "masses.csv").write_text(f"When,Moving mass [g],Fixed mass [g]\n{rows}")
    wholes = [each["whole"] for each in wear("--table", tmp_path / "masses.csv")["specimens"]]
    found = [value for each in wholes for value in (each["loss"]["value"], each["to_cycle"])]
    assert found == pytest.approx([2.0, 1000, 0.4, 250])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("when,mass\nbefore,1.5\nafter,1.4", "Moving mass"),
        ("when,moving mass\nbefore,1.5\nlunch,1.4", "line 3: 'lunch'"),
        ("when,moving mass\nbefore,1.5\n0,1.4", "line 3: a second row"),
        ("when,moving mass\nbefore,0\nafter,-1.4", "line 2"),
        ("cycle,moving mass\n0,1.5\n1001,1.4", "from 0 to 1000"),
    ],
)
def test_a_bad_table_is_refused_by_line(wear, tmp_path, text, message):
    (tmp_path / "masses.csv").write_text(text)
    assert message in wear("--table", tmp_path / "masses.csv", status=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "no masses or lengths"),
        ("--moving-before nan", "--moving-before"),
        ("--moving-before -3", "positive"),
        ("--moving-before 3N", "no unit of mass or length"),
        ("--moving-before 45,123mg", "ambiguous"),
        ("--moving-before 20.01mm --moving-after 20.00", "mixes a mass with a length"),
        ("--fixed-density 0", "--fixed-density"),
        ("--balance-mg inf", "--balance-mg"),
        ("--fixed-stop 1 --fixed-stop 2", "1 weighing stop"),
        ("--fixed-stop 1@5000", "no cycle from 0 to 1000"),
        ("--fixed-stop 1@5 --fixed-stop 2@5", "a second reading"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_stored(wear, tmp_path, options, message):
    assert message in wear(*options.split(), status=2)
    assert not (tmp_path / "run/wear.json").exists()


def test_suspect_readings_are_pointed_out(wear):
    notes = " ".join(wear("--moving-before", "50.01", "--moving-after", "5")["notes"])
    assert "check the readings" in notes
    assert "check that the instrument resolves 0.1 mg" in notes


def test_it_asks_only_for_the_properties_that_it_lacks(cli, tmp_path):
    write_run_folder(made_run([0.2] * 5), tmp_path)
    given = ["--fixed-before", "5.002", "--fixed-after", "5", "--fixed-density", "7.2"]
    assert "give --fixed-area, --fixed-hardness." in cli("wear", tmp_path, *given).out
