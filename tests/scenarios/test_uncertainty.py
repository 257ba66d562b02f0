"""The corrected figures and their ±, against what the simulated specimens really went through."""

import numpy as np
import pytest

import tribo_host
from tribo_host._results import Evaluation
from tribo_host._results.wear import wear_of

QUANTITIES = ("mu", "energy_j", "power_w", "wear_um")
SPECIMENS = "".join(
    f"[{name}]\ndensity_g_cm3 = {density}\narea_mm2 = 100\n"
    for name, density in (("moving", 7.85), ("fixed", 7.2))
)


@pytest.fixture
def toml(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def recipe(toml):
    def write(load_n, rpm, duration_s, weighings=0):
        step = f"[[step]]\nload_n = {load_n}\nrpm = {rpm}\nduration_s = {duration_s}\n"
        weighed = f"repeat = {weighings}\n{step}weigh = true\n{SPECIMENS}"
        return toml("recipe.toml", f'name = "test"\n{weighed if weighings else step}')

    return write


def against_truth(recipe, seeds):
    """Errors and uncertainties on `typical`, a row for each seed; and the last run."""
    errors, uncertainties = [], []
    for seed in seeds:
        run = tribo_host.simulate(recipe, plant="typical", seed=seed, board="esp32")
        assert run.summary["stop_reason"] == "completed"
        errors.append([run.summary[key] - run.truth[key] for key in QUANTITIES])
        uncertainties.append([run.summary[f"{key}_uncertainty"] for key in QUANTITIES])
    return np.array(errors), np.array(uncertainties), run


def judged(recipe, seeds):
    """Each quantity's share of runs covered and median ± over its rms error; mu's worst error."""
    errors, uncertainties, run = against_truth(recipe, seeds)
    covered = np.mean(np.abs(errors) <= uncertainties, axis=0)
    width = np.median(uncertainties, axis=0) / np.sqrt(np.mean(errors**2, axis=0))
    worst_mu = np.abs(errors[:, 0]).max() / run.truth["mu"]
    print(f"{QUANTITIES}: covered {covered}, width {width.round(2)}; mu within {worst_mu:.2%}")
    print(f"median ± {np.median(uncertainties, axis=0)}")
    return covered, width, worst_mu


def test_a_few_typical_rigs_are_covered_and_not_by_far(recipe):
    covered, width, worst_mu = judged(recipe(800, 150, 60), range(8))
    assert covered.min() >= 0.75
    assert width.max() < 6  # eight runs give the rms only roughly
    assert worst_mu < 0.005


@pytest.mark.soak
@pytest.mark.timeout(3600)
@pytest.mark.parametrize("test", ["demo", (400, 100, 60, 3)], ids=["demo", "weighed"])
def test_a_hundred_typical_rigs(recipe, test):
    covered, width, worst_mu = judged(test if test == "demo" else recipe(*test), range(100))
    assert covered.min() >= 0.9
    assert width.max() < 4
    assert worst_mu < 0.005


@pytest.mark.soak
@pytest.mark.timeout(3600)
@pytest.mark.parametrize("load_n", [20, 800])
def test_twenty_minutes_are_still_covered(recipe, load_n):
    covered, _, _ = judged(recipe(load_n, 50, 1200), range(10))
    assert covered.min() >= 0.8


@pytest.mark.parametrize(
    ("test", "drift_n"),
    [
        ((400, 100, 60), 170),  # the plant's figure is where the drift would end, after hours
        ((400, 100, 20, 3), -130),
        pytest.param((400, 50, 3600), 10.5, marks=[pytest.mark.soak, pytest.mark.timeout(1200)]),
    ],
)
def test_a_zero_that_drifts_by_ten_newtons_is_corrected(recipe, toml, test, drift_n):
    run = tribo_host.simulate(recipe(*test), plant=toml("plant.toml", f"zero_drift_n = {drift_n}"))
    summary, truth = run.summary, run.truth
    assert abs(summary["zero_drift"]["load_n"]) == pytest.approx(10, abs=1.5)
    assert abs(run.cycles["wear_um"][-1] - truth["wear_um"]) > 150
    depth_um, mu = summary["wear_um"] - truth["wear_um"], summary["mu"] - truth["mu"]
    print(f"depth off by {depth_um:.1f} um, mu by {mu / truth['mu']:.2%}")
    assert abs(depth_um) < min(10, summary["wear_um_uncertainty"])
    assert abs(mu) < min(0.01 * truth["mu"], summary["mu_uncertainty"])


def test_the_weighing_agrees_with_the_spring_until_its_rate_is_wrong(recipe, toml):
    agreed = []
    for error_pct in (2, 30):
        plant = toml("plant.toml", f"wear_mm3_nm = 4e-4\nspring_rate_error_pct = {error_pct}")
        run = tribo_host.simulate(recipe(800, 100, 60, 2), plant=plant)
        agreed.append(wear_of(Evaluation(run._result)).depth_check.agrees)
    assert agreed == [True, False]


def test_what_the_rigs_file_gives_travels_with_the_log(recipe, toml, tmp_path):
    rig = toml("rig.toml", "[uncertainty]\nspan_error_pct = 3")
    tribo_host.simulate(recipe(800, 200, 8), rig=rig, mu=0.2, out=tmp_path / "run")
    summary = tribo_host.open_run(tmp_path / "run/run.log").summary
    assert summary["energy_j_uncertainty"] == pytest.approx(32 * 0.06 / 3**0.5, rel=0.01)
    assert summary["uncertainty_budgets"]["energy_j"][0]["basis"] == "given"


@pytest.mark.parametrize(
    ("plant", "reported"),
    [
        ("asymmetry_pct = 30", True),
        ("crosstalk_pct = 3\ntrack_tilt_mm = 0.5\nzero_drift_n = 6", False),
    ],
)
def test_only_true_one_sided_friction_is_reported(recipe, toml, plant, reported):
    run = tribo_host.simulate(recipe(800, 150, 15), plant=toml("plant.toml", plant), mu=0.18)
    assert bool(run.summary["one_sided_friction"]) == reported
