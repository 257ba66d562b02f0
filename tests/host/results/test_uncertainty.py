"""Each input of the budget on its own, against a hand calculation."""

import json
import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.support.made_runs import made_run
from tests.support.reports import stored
from tests.support.zeroed_runs import end_zero, only, resumed, zeroed_run
from tribo_host._results import Evaluation, Event, load_run, summarize, write_run_folder
from tribo_host._results.wear import wear_of

V1 = Path(__file__).parents[2] / "fixtures/v1"
RECTANGLE = 2 / math.sqrt(3)  # an expanded uncertainty over its bound
STEADY = [0.2] * 1000  # 20 minutes: 32 J and 26.67 W at 800 N
WARM = 1 - 1 / math.e


def uncertainties(run):
    summary = summarize(run)
    return [summary[f"{key}_uncertainty"] for key in ("mu", "energy_j", "power_w", "wear_um")]


def bases(run, key):
    return {part["input"]: part["basis"] for part in summarize(run)["uncertainty_budgets"][key]}


@pytest.mark.parametrize(
    ("given", "bounds"),
    [
        ({"span_error_pct": 1}, (0.002 * 2**0.5, 0.32, 0.32 / 1.2, 1)),
        ({"spring_rate_error_pct": 5}, (0, 0, 0, 5)),
        ({"stroke_error_mm": 1}, (0, 0.32, 0.32 / 1.2, 0)),
        # The gain cancels in mu. Over the test it has come 1 / e of the way, on average.
        ({"gain_drift_ppm": 1000}, (0, 0.032 / math.e, 0.032 / math.e / 1.2, 20 * WARM)),
        ({"zero_drift_n": 2}, (0.2 * 2 / math.e / 800, 0, 0, 50 * WARM)),
        ({"zero_error_n": 0.8}, (0.0002, 0, 0, 0)),
        # One-sided from 0 to a, an effect's rms is that of one from -a to a.
        ({"spring_warming_k": 2}, (0, 0, 0, 14 * WARM)),
        ({"warming_k_per_w": 1.5}, (0, 0, 0, 0.4 * 40 * (1 - math.exp(-4)))),
        ({"creep_pct": 0.1}, (0.0002, 0, 0, 20 * (1 - math.exp(-2)))),
    ],
)
def test_one_input_alone(given, bounds):
    run = zeroed_run(STEADY, given=only(**given), depth_um=100)
    assert uncertainties(run) == pytest.approx([RECTANGLE * b for b in bounds], rel=1e-4, abs=1e-12)


def test_effects_that_pull_opposite_ways_are_combined_as_a_draw_of_them_is():
    run = zeroed_run(STEADY, given=only(spring_warming_k=2, warming_k_per_w=0.5))
    spring, growth = np.random.default_rng(0).uniform(size=(2, 200_000))
    errors_um = spring * 14 * WARM - growth * 0.4 * 0.5 * 80 / 3 * (1 - math.exp(-4))
    assert uncertainties(run)[3] == pytest.approx(2 * np.sqrt(np.mean(errors_um**2)), rel=0.01)


@pytest.mark.parametrize(("stood_s", "cooled"), [(0, 0), (300, WARM), (None, 1)])
def test_specimens_that_cool_at_a_stop_grow_again(stood_s, cooled):
    run = zeroed_run(STEADY * 4, events=[resumed(2000, stood_s)], given=only(warming_k_per_w=1.5))
    assert uncertainties(run)[3] == pytest.approx(RECTANGLE * 16 * (1 + cooled), rel=1e-3)


def test_a_force_that_is_read_late_loses_energy_and_no_coefficient():
    run = zeroed_run(STEADY, given=only())
    run.header["sample_rate_sps"] = 100  # two samples are 6 degrees at 50 rpm
    angle = np.radians(np.arange(0.005, 360, 0.01))
    late = np.mean(np.sign(np.sin(angle - np.radians(6))) * np.sin(angle)) * np.pi / 2
    assert uncertainties(run)[:2] == pytest.approx([0, RECTANGLE * 32 * (1 - late)], rel=1e-3)


def test_the_boards_own_noise_is_a_measured_input():
    run = zeroed_run(STEADY, given=only())
    run.board_summary["wear_noise_nm"] = 1500
    assert (uncertainties(run)[3], bases(run, "wear_um")) == (3, {"load_noise": "measured"})


def test_a_correction_leaves_the_gap_between_its_line_and_a_warming_curve():
    """Logged as a line, so the corrected rows are level. The gap's mean is 1 / (e - 1) - 1 / 2."""
    load_n = 800 + 8 * (np.arange(1000) + 0.5) / 1000
    run = zeroed_run(160 / load_n, load_n, [end_zero(1000, 8)], only())
    mu, _, _, depth_um = uncertainties(run)
    assert mu == pytest.approx(RECTANGLE * 0.2 * 0.01 * (1 / (math.e - 1) - 0.5), rel=0.05)
    assert depth_um == pytest.approx(2 * 200 / 1000)  # at the zeros there is no gap: one cycle's


def test_an_unconfirmed_starting_zero_may_have_hidden_a_load():
    runs = [zeroed_run(STEADY, given=only(), confirmed=confirmed) for confirmed in (0, 1)]
    for run in runs:
        run.header["zeros"]["load_code"] = 4000
    assert [uncertainties(run)[0] for run in runs] == pytest.approx([RECTANGLE * 0.001, 0])


def calibrated(given, gauge="load", **fit):
    run = zeroed_run(STEADY, given=only(**given))
    run.header["calibration"][gauge] |= {"points": 3, "residual_mn": 0} | fit
    return run


def test_a_calibrations_residual_gives_the_standard_error_of_its_slope():
    run = calibrated({}, residual_mn=400, heaviest_mn=800_000)
    slope = 0.4 / math.sqrt(400**2 + 0 + 400**2)
    assert uncertainties(run)[0] == pytest.approx(2 * 0.2 * slope)
    assert bases(run, "mu") == {"load_fit": "measured"}


@pytest.mark.parametrize("heaviest_n", [49, 400, 800, 900])
def test_beyond_its_heaviest_weight_a_bowed_gauge_misreads(heaviest_n):
    def reading_n(force_n):
        return force_n + 0.005 * 950 * 4 * force_n / 950 * (1 - force_n / 950)

    reach_n = min(heaviest_n, 800)
    error = reading_n(reach_n) / reach_n - reading_n(800) / 800
    run = calibrated({"nonlinearity_pct": 0.5}, heaviest_mn=1000 * heaviest_n)
    assert uncertainties(run)[0] == pytest.approx(RECTANGLE * 0.2 * error)


def test_weights_that_were_not_recorded_are_assumed():
    run = calibrated({"nonlinearity_pct": 0.5}, "friction", residual_mn=50)
    assert bases(run, "energy_j") == dict.fromkeys(
        ("friction_fit", "friction_beyond_weights"), "assumed"
    )


def test_only_what_the_rigs_file_gave_is_given():
    found = bases(zeroed_run(STEADY, given={"spring_rate_error_pct": 3}, depth_um=9), "wear_um")
    assert found.pop("spring_rate_error_pct") == "given"
    assert set(found.values()) == {"assumed"}


@pytest.mark.parametrize("lag_one", [0, 0.8])
def test_the_scatter_is_that_of_the_medians_of_many_such_runs(lag_one):
    noise = np.random.default_rng(1).normal(0, 0.002, (1500, 300))
    for cycle in range(1, len(noise)):
        noise[cycle] += lag_one * noise[cycle - 1]
    found = [uncertainties(zeroed_run(0.2 + each, given=only()))[0] for each in noise.T[:15]]
    assert np.mean(found) == pytest.approx(2 * np.median(noise, axis=0).std(), rel=0.25)


def test_another_steps_level_and_a_load_that_is_set_again_are_no_scatter():
    load_n = np.append(np.full(300, 200), 800 - np.arange(700) % 350 / 10)
    steps = {"step": np.repeat([1, 2], [300, 700])}
    run = zeroed_run(np.repeat([0.3, 0.2], [300, 700]), load_n, given=only(), columns=steps)
    assert uncertainties(run)[:3] == pytest.approx([0, 0, 0], abs=1e-9)


def test_the_tail_of_running_in_is_no_scatter():
    mu = 0.2 + 0.002 * np.linspace(1, 0, 400) ** 2 + np.random.default_rng(0).normal(0, 2e-4, 400)
    found = uncertainties(zeroed_run(mu, given=only()))[0]
    assert found == pytest.approx(2 * 1.25 * 2e-4 / 20, rel=0.4)


def test_a_scuffing_that_healed_is_no_scatter_of_the_steady_state():
    mu = 0.2 + np.random.default_rng(0).normal(0, 0.001, 1000)
    mu[500:520] = 0.5
    (state,) = summarize(zeroed_run(mu, given=only()))["steady_states"]
    assert state["start_cycle"] < 500
    assert state["mean_uncertainty"] == pytest.approx(2 * 0.001 / 980**0.5, rel=0.4)


def test_a_lighter_load_and_a_longer_test_widen_it():
    short, light, long = (
        uncertainties(zeroed_run([0.2] * cycles, load_n))
        for cycles, load_n in ((100, 800), (100, 20), (3000, 800))
    )
    assert light[0] > 1.05 * short[0]
    assert long[3] > 4 * short[3]


def test_a_trace_has_its_scatter_alone():
    mu = 0.2 + np.random.default_rng(0).normal(0, 0.002, 400)
    trace = {"source": "trace", "header": {}, "columns": {"wear_um": mu * np.nan}}
    run = made_run(mu, **trace)
    assert uncertainties(run)[0] == pytest.approx(2 * 1.25 * 0.002 / 20, rel=0.4)
    assert (bases(run, "mu"), uncertainties(run)[3]) == ({"scatter": "measured"}, None)
    assert uncertainties(made_run(mu[:2], source="trace", header={})) == [None] * 4


@pytest.mark.parametrize("name", ["run", "weighed-run", "run/run.log"])
def test_a_run_of_the_first_release_is_widened_and_not_corrected(name):
    summary = summarize(load_run(V1 / name))
    kept = json.loads((V1 / name.removesuffix("/run.log") / "run.json").read_text())
    for key in ("mu", "energy_j", "power_w", "wear_um"):
        assert summary[key] == pytest.approx(kept[key], rel=1e-9)
        assert summary[f"{key}_uncertainty"] > 0
    assert (summary["warnings"], bases(load_run(V1 / name), "mu")["start_zero"]) == ([], "measured")


def unsmoothed(load_n, events=(), depth_um=0):
    run = zeroed_run(STEADY, load_n, events, only(), depth_um)
    del run.board_summary["wear_noise_nm"]
    return uncertainties(run)[3]


def test_an_unsmoothed_depth_has_the_scatter_of_its_first_and_last_cycle():
    load_n = np.random.default_rng(0).normal(800, 0.1, 1000)
    assert unsmoothed(load_n) == pytest.approx(2 * 2.5 * 2**0.5, rel=0.1)


def test_an_old_depth_that_ratcheted_or_stuck_is_covered():
    hands = [Event("load-adjusted", 5, 6, {}), Event("load-adjusted", 900, 1080, {"left_out": 43})]
    assert unsmoothed(800, hands, depth_um=500) > 500 - 46
    assert unsmoothed(np.linspace(800, 710, 1000), hands[:1]) > 90 * 25


def test_a_trace_that_an_earlier_release_worked_out_is_still_the_same_trace(tmp_path):
    run = made_run([0.2] * 30, source="trace", header={}, log=None)
    path = stored(tmp_path, run) / "run.json"
    document = json.loads(path.read_text())
    del document["mu_uncertainty"], document["steady_states"][0]["too_short"]
    path.write_text(json.dumps(document))
    write_run_folder(run, tmp_path)
    assert "mu_uncertainty" in json.loads(path.read_text())


def test_an_edited_limit_is_named(cli, tmp_path):
    path = shutil.copytree(V1 / "run", tmp_path / "run") / "run.json"
    path.with_name("run.log").unlink()  # or else run.json is made again from it
    document = json.loads(path.read_text())
    document["header"]["uncertainty"] = {"span_error_ppm": "small"}
    path.write_text(json.dumps(document))
    outcome = cli("summary", path)
    assert (outcome.status, "header.uncertainty.span_error_ppm" in outcome.err) == (2, True)


def weighed(run, **lost_um):
    """On 100 mm2 of 8 g/cm3, a micrometre weighs 0.8 mg."""
    run.wear_entry = {
        name: {"density_g_cm3": 8, "area_mm2": 100, "hardness_hv": 200}
        | {"mass_g": {"before": 50.0, "after": 50 - 0.0008 * depth_um}}
        for name, depth_um in lost_um.items()
    }
    return wear_of(Evaluation(run))


def test_each_result_of_a_weighing_has_the_errors_of_its_own_formula():
    given = only(density_error_pct=1, area_error_pct=2, hardness_error_pct=4, span_error_pct=3)
    run = zeroed_run(STEADY, given=given | {"balance_error_mg": 0.4})
    run.totals = replace(run.totals, unmeasured_m=10)
    (specimen,) = weighed(run, moving=100).specimens
    loss = math.hypot(0.05, 0.4) * 2**0.5 / 80 * 100
    bounds_pct = {
        "mass_loss_mg": [loss],
        "volume_mm3": [loss, 1],
        "depth_um": [loss, 1, 2],
        "specific_rate_mm3_n_m": [loss, 1, 3, 5],
        "archard_k": [loss, 1, 3, 5, 4],
        "intensity": [loss, 1, 2, 5],
        "volume_per_joule_mm3_j": [loss, 1, 3, 5],
    }
    found = {key: 100 * a.uncertainty / a.value for key, a in specimen.whole.results.items()}
    assert found == pytest.approx({k: RECTANGLE * math.hypot(*b) for k, b in bounds_pct.items()})
    assert [part.input for part in specimen.whole.budget[:2]] == ["unmeasured", "load_span"]


def test_the_duty_is_as_logged_so_a_corrected_drift_still_widens_the_rate():
    run = zeroed_run(STEADY, events=[end_zero(1000, 8)], given=only())
    rate = weighed(run, moving=1000).specimens[0].whole.results["specific_rate_mm3_n_m"]
    assert rate.uncertainty / rate.value == pytest.approx(RECTANGLE * 0.01 / (math.e - 1), rel=1e-3)


@pytest.mark.parametrize(
    ("lost_um", "agrees"),
    [
        ({"moving": 30, "fixed": 75}, True),
        ({"moving": 30, "fixed": 77}, False),
        ({"moving": 30, "fixed": 63}, False),
        ({"moving": -20, "fixed": 120}, True),  # material transfer
        ({"fixed": 40}, True),  # its partner may have lost the rest
        ({"fixed": 110}, False),
    ],
)
def test_the_depth_is_compared_with_the_weighing(lost_um, agrees):
    run = zeroed_run(STEADY, given=only(spring_rate_error_pct=5), depth_um=100)  # ± 5.8 um
    check = weighed(run, **lost_um).depth_check
    found = check.measured_um.value, check.spring_um.value, check.agrees
    assert found == (pytest.approx(sum(lost_um.values())), 100, agrees)


def test_a_weighing_of_part_of_the_run_is_compared_with_that_parts_depth():
    run = zeroed_run(STEADY, depth_um=100)
    run.wear_entry = {"fixed": {"length_mm": {"before": 20.0, "500": 19.95}}}
    check = wear_of(Evaluation(run)).depth_check
    assert (check.to_cycle, check.spring_um.value) == (500, pytest.approx(50, abs=0.1))
