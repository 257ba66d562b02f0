import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.traces import HEADER, at_turns, coulomb, save
from tribo.measure import kernel
from tribo_host._results.trace.through_kernel import measure_cycle

# Coulomb friction of 3 N over a 10 mm stroke at 2 Hz.
ANSWER = {"mu": 0.3, "mu_energy": 0.3, "load_n": 10, "energy_j": 0.06, "power_w": 0.12, "rpm": 120}


@pytest.fixture
def analyze(cli, tmp_path):
    def run(rows, *options, header=HEADER):
        outcome = cli("analyze", save(tmp_path / "trace.csv", rows, header), "--json", *options)
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return run


@pytest.fixture
def refusal(cli, tmp_path):
    def run(rows, *options, header=HEADER):
        outcome = cli("analyze", save(tmp_path / "trace.csv", rows, header), *options)
        assert (outcome.status, outcome.out) == (2, "")
        return outcome.err

    return run


def meets(result, answer=ANSWER, rel=0.002):
    assert {key: result[key] for key in answer} == pytest.approx(answer, rel=rel)


def noise(size, seed=1):
    return np.random.default_rng(seed).normal(size=size)


def test_public_short_stroke(cli, public_data):
    result = json.loads(cli("analyze", public_data / "short_stroke_5N.txt", "--json").out)
    assert 48 <= result["cycles"] <= 50
    meets(result, {"load_n": 5.0, "mu": 0.340, "mu_energy": 0.226, "energy_j": 5.16e-4}, 0.02)


def test_public_o_ring(cli, public_data):
    options = ("--time", "1:ms", "--position", "5:mm", "--friction", "7:N", "--json")
    result = json.loads(cli("analyze", public_data / "oring_3bar.csv", *options).out)
    assert 8 <= result["cycles"] <= 10
    meets(result, {"energy_j": 0.569, "power_w": 0.0679}, 0.02)
    assert "mu" not in result


@pytest.mark.parametrize("load_n", [2e-6, 0.05, 8e4])
@pytest.mark.parametrize(("stroke_m", "hz"), [(3e-6, 400.0), (0.1, 1.0), (2.0, 0.01)])
def test_any_scale_with_large_offsets(analyze, load_n, stroke_m, hz):
    rows = coulomb(stroke_m=stroke_m, load_n=load_n, mu=0.004, hz=hz)
    rows[:, 1] -= 500 * stroke_m
    rows[:, 2] += 3 * load_n
    energy_j = 2 * 0.004 * load_n * stroke_m
    answer = {"cycles": 6, "mu": 0.004, "mu_energy": 0.004, "mu_peak": 0.004, "load_n": load_n}
    answer |= {"energy_j": energy_j, "power_w": energy_j * hz, "total_energy_j": 6 * energy_j}
    result = analyze(rows)
    # No absolute tolerance: the smallest of these energies is 5e-14 J.
    assert {key: result[key] / answer[key] for key in answer} == pytest.approx(
        dict.fromkeys(answer, 1), rel=0.001
    )
    meets(result, {"distance_m": 12 * stroke_m, "duration_s": 6 / hz})


def test_viscous_friction_tells_the_three_coefficients_apart(analyze):
    rows = coulomb(samples=400)
    rows[:, 2] = 3 * np.sin(2 * np.pi * (0.31 + 2 * rows[:, 0]))
    # The loop is an ellipse: its area, and its mean height over the middle half of its width.
    middle = np.pi / 6 + np.sqrt(3) / 4
    meets(analyze(rows), {"mu_peak": 0.3, "mu_energy": 0.3 * np.pi / 4, "mu": 0.3 * middle})


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(4, 300), st.floats(-6, 5), st.floats(-6, 0))
def test_kernel_agrees_with_floats_on_any_cycle(seed, top, force_decade, length_decade):
    random = np.random.default_rng(seed)
    rising, falling = (np.cumsum(random.uniform(0.2, 1, top)) for _ in range(2))
    x = np.concatenate([[0], rising / rising[-1], 1 - falling / falling[-1]]) * 10**length_decade
    sense = np.sign(top + 0.5 - np.arange(len(x)))
    friction = (sense * random.uniform(1, 2, len(x)) + 40) * 10**force_decade
    load = random.uniform(3, 5, len(x)) * 10**force_decade
    path = np.concatenate([[0], np.cumsum(np.abs(np.diff(x)))])
    offset = np.trapezoid(friction, path) / path[-1]
    result = measure_cycle(x, top, friction, load)
    assert result["offset_n"] / offset == pytest.approx(1, rel=1e-4)
    assert result["energy_j"] / np.trapezoid(friction - offset, x) == pytest.approx(1, rel=1e-4)
    assert result["load_n"] / np.trapezoid(load, path) * path[-1] == pytest.approx(1, rel=1e-4)


def test_every_sample_goes_through_the_kernel_with_a_valid_crc(analyze, monkeypatch):
    counts, accumulate = [], kernel.accumulate

    def counting(state, *arguments):
        accumulate(state, *arguments)
        counts.append((state[kernel.SAMPLES], state[kernel.LOST]))

    monkeypatch.setattr(kernel, "accumulate", counting)
    analyze(coulomb())
    assert counts == [(201, 0)] * 6


def test_a_cycle_longer_than_the_encoder_counter(analyze):
    turns = np.arange(70_001) / 70_000
    meets(analyze(at_turns(turns, turns / 2)), ANSWER | {"cycles": 1}, 0.005)


@pytest.mark.parametrize("cycles", [1, 2, 5])
def test_a_trace_from_low_end_to_low_end_keeps_every_cycle(analyze, cycles):
    turns = np.arange(200 * cycles + 1) / 200
    meets(analyze(at_turns(turns, turns / 2)), ANSWER | {"cycles": cycles})


@pytest.mark.parametrize("phase", [0.1, 0.25, 0.5, 0.75, 0.9])
def test_broken_cycles_at_the_ends_are_left_out(analyze, phase):
    turns = np.arange(phase, 5.8, 0.005)
    meets(analyze(at_turns(turns, turns / 2)), ANSWER | {"cycles": 4, "duration_s": 2})


def test_the_period_is_finer_than_the_sampling(analyze):
    meets(analyze(coulomb(cycles=9, samples=30.5)), {"rpm": 120, "mu": 0.3})


@pytest.mark.parametrize("scatter", [0.002, 0.01, 0.03])
def test_position_noise_adds_neither_cycles_nor_path(analyze, scatter):
    rows = coulomb(samples=1000)
    rows[:, 1] += scatter * 0.01 * noise(len(rows))
    rows[:, 2] += 0.1 * noise(len(rows), 2)
    result = analyze(rows)
    meets(result, ANSWER | {"cycles": 6, "stroke_mm": 10}, 0.004 + scatter / 2)
    assert "smoothed" in result["warnings"][0]


def test_coarse_position_steps(analyze):
    rows = coulomb(samples=1000)
    rows[:, 1] = np.round(rows[:, 1] / 2e-4 + 0.1 * noise(len(rows))) * 2e-4
    meets(analyze(rows), ANSWER | {"cycles": 6}, 0.015)


def test_uneven_sampling_loses_no_samples(analyze):
    turns = 0.3 + np.cumsum(np.random.default_rng(3).uniform(0.0005, 0.006, 2100))
    meets(analyze(at_turns(turns, turns / 2)), ANSWER | {"cycles": 6, "samples_lost": 0}, 0.005)


def test_drift_of_several_strokes_and_of_the_gauge(analyze):
    rows = coulomb(cycles=100, samples=100)
    rows[:, 1] += np.linspace(0, 0.03, len(rows))
    rows[:, 2] += np.linspace(0, 2, len(rows))
    meets(analyze(rows), ANSWER | {"cycles": 100}, 0.005)


def test_long_noisy_idle_ends_and_a_pause_are_not_running_time(analyze):
    moving = np.arange(800) / 200
    turns = np.concatenate([np.zeros(9000), moving, np.zeros(5000), moving, np.zeros(9000)])
    rows = at_turns(turns, np.arange(len(turns)) / 400)
    rows[:, 1] += 5e-6 * noise(len(rows))
    meets(analyze(rows), ANSWER | {"cycles": 8, "duration_s": 4}, 0.005)


@pytest.mark.parametrize("parked_m", [-0.2, 0.2])
def test_an_approach_far_longer_than_the_stroke(analyze, parked_m):
    turns = np.arange(1200) / 200
    approach = np.linspace(parked_m, 0, 300)
    rows = at_turns(np.pad(turns, 300), np.arange(1800) / 400)
    rows[:300, 1], rows[-300:, 1] = approach, approach[::-1]
    result = analyze(rows)
    assert 4 <= result["cycles"] <= 6
    meets(result, ANSWER | {"stroke_mm": 10})


def test_a_dwell_at_each_end_counts_in_the_period(analyze):
    time_s = np.arange(0, 4.2, 0.002)
    turns = np.interp(time_s % 0.5, [0, 0.1, 0.25, 0.35, 0.5], [0, 0, 0.5, 0.5, 1])
    rows = at_turns(turns, time_s)
    rows[:, 1] += 2e-6 * noise(len(rows))
    meets(analyze(rows), ANSWER | {"cycles": 8}, 0.004)


def test_a_tenfold_change_of_speed_is_no_pause(analyze):
    turns = np.arange(0.3, 12.6, 0.005)
    time_s = np.interp(turns, [0, 8, 13], [0, 4, 29])
    meets(analyze(at_turns(turns, time_s)), ANSWER | {"cycles": 11, "duration_s": 23.5}, 0.005)


def test_small_strokes_among_large_ones_are_pointed_out(analyze):
    turns = np.arange(2001) / 200
    rows = at_turns(turns, turns / 2)
    rows[800:1400, 1] *= 0.2
    assert any("--stroke-mm" in warning for warning in analyze(rows)["warnings"])
    meets(analyze(rows, "--stroke-mm", 2), {"cycles": 10, "distance_m": 0.152, "mu": 0.3})


def test_position_glitches_are_left_out_and_counted(analyze):
    rows = coulomb()
    rows[[300, 720], 1] = 5.0, -0.02
    result = analyze(rows)
    meets(result, ANSWER | {"cycles": 6, "samples_lost": 2})
    assert "2 sample(s)" in result["warnings"][0]


def test_sharp_reversals_in_a_mostly_idle_trace_are_no_glitches(analyze):
    turns = np.pad(np.arange(161) / 40, 3000, mode="edge")
    rows = at_turns(turns, np.arange(len(turns)) / 80)
    rows[:, 1] = 0.02 * np.abs(turns - np.round(turns))
    result = analyze(rows)
    meets(result, {"cycles": 4, "stroke_mm": 10, "mu": 0.3, "rpm": 120, "samples_lost": 0})
    assert not result["warnings"]


def test_a_short_gap_is_bridged_and_a_long_one_spoils_its_cycle(analyze):
    rows = np.delete(coulomb(), np.r_[380:384, 600:660], axis=0)
    answer = {"cycles": 6, "samples_lost": 64, "cycles_spoiled": 1, "total_energy_j": 0.36}
    meets(analyze(rows), ANSWER | answer)


def test_signs_and_row_order_do_not_matter(analyze):
    meets(analyze(coulomb() * [1, -1, 1, -1]))
    meets(analyze(coulomb()[::-1]))


def test_a_clock_coarser_than_the_sampling(analyze):
    rows = coulomb()
    rows[:, 0] = np.floor(rows[:, 0] * 10 + 1e-6) / 10
    meets(analyze(rows), ANSWER | {"samples_lost": 0})


def test_without_a_load(analyze):
    rows, header = coulomb()[:, :3], "time_s,position_m,friction_n"
    result = analyze(rows, header=header)
    meets(result, {"energy_j": 0.06, "power_w": 0.12})
    assert not {"mu", "mu_energy", "load_n", "duty_n_m", "bearing_life_h"} & result.keys()
    meets(analyze(rows, "--load-n", 10, header=header))


def test_without_a_time(analyze):
    meets(analyze(coulomb()[:, 1:], "--rate-hz", 400, header="x_m,friction_n,load_n"))


@pytest.mark.parametrize(
    ("header", "scales"),
    [
        ("Time [s],Position (mm),friction_n,load_n", [1, 1e3, 1, 1]),
        ("TIME [MS],POSITION [UM],FRICTION [MN],LOAD [KN]", [1e3, 1e6, 1e3, 1e-3]),
        ("t/min,x/in,Fx/lbf,Fz/kgf", [1 / 60, 1 / 0.0254, 1 / 4.4482216, 1 / 9.80665]),
        ("Elapsed (ms),LVDT 1 (µm),FrictionForce (N),Applied load (N)", [1e3, 1e6, 1, 1]),
        ("Время [с],Перемещение [мм],Сила трения [Н],Нагрузка [кН]", [1, 1e3, 1, 1e-3]),
        ("t,x,F,N\ns,mm,N,N", [1, 1e3, 1, 1]),
    ],
)
def test_columns_and_units_from_the_header(analyze, header, scales):
    meets(analyze(coulomb() * scales, header=header))


def test_decoy_columns_are_passed_over(analyze):
    rows = coulomb()
    rows = np.column_stack([np.full(len(rows), 22), np.full(len(rows), 0.9), rows])
    meets(analyze(rows, header="T [°C],Friction coefficient,t [s],x [m],Fx [N],Fz [N]"))


def test_options_name_columns_and_units(analyze):
    options = ("--time", "a:s", "--position", "2:m", "--friction", "C", "--load", ":N")
    meets(analyze(coulomb(), *options, header="a,b,c [N],load"))


@pytest.mark.parametrize(
    ("header", "options", "words"),
    [
        ("time,position_m,friction_n,load_n", (), "line 1: column 1 ('time') has no unit"),
        ("time_s,position [N],friction_n,load_n", (), "which is no unit of position"),
        ("time_s,position_m,left [N],right [N]", (), "choose with --friction"),
        ("time_s,position_m,friction_n,friction_kn", (), "choose with --friction"),
        ("time_s,b,friction_n,load_n", ("--method", "position"), "no position column found"),
        ("time_s,position,friction_n,load_n", (), "column 2 ('position') has no unit"),
        ("", (), "no header; name them by number"),
        (HEADER, ("--friction", "9"), "no column '9'"),
        (HEADER, ("--friction", "3", "--load", "3"), "one column is named for two"),
        (HEADER, ("--load-n", "nan"), "must be a positive number"),
        (HEADER, ("--load-n", "5", "--load", "4"), "not both"),
    ],
)
def test_what_cannot_be_told_is_refused(refusal, header, options, words):
    assert words in refusal(coulomb(), *options, header=header)


def test_traces_without_a_cycle_are_refused(refusal):
    rows = coulomb()
    assert "no whole cycle" in refusal(rows[:150])
    assert "no whole cycle" in refusal(rows[:2])
    for position in (np.zeros(len(rows)), rows[:, 0].copy(), noise(len(rows))):
        rows[:, 1] = position
        assert "no whole cycle" in refusal(rows, "--method", "position")


def test_bad_readings_are_refused_by_line(refusal):
    rows = coulomb()
    rows[10, 2] = 9.9e37
    assert "trace.csv, line 12: 9.9e+37" in refusal(rows)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 3), *[st.integers(-3, 3)] * 3), min_size=1, max_size=40))
def test_any_numbers_give_finite_figures_or_a_message(tmp_path_factory, steps):
    from tribo_host import InputError
    from tribo_host._files import read_table
    from tribo_host._results import trace as _trace

    rows = np.array(steps, dtype=float)
    rows[:, :2] = np.cumsum(rows[:, :2], axis=0)
    path = save(tmp_path_factory.getbasetemp() / "any.csv", rows)
    try:
        with np.errstate(divide="raise", invalid="raise"):
            run = _trace.analyze(_trace.read_trace(read_table(path), _trace.Choices()))
    except InputError:
        return
    by_position = run.header["method"] == "position"
    for name in ("energy_j", "power_w", "rpm", "distance_m") if by_position else ("mu", "time_s"):
        values = run.cycles[name][np.isfinite(run.cycles["mu"]) | by_position]
        assert np.all(np.isfinite(values) & (values >= 0))


def test_out_writes_a_run_folder_and_never_over_another(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    folder = tmp_path / "run"
    assert cli("analyze", save(tmp_path / "a.csv", coulomb()), "--out", folder).status == 0
    with (folder / "loops.csv").open(encoding="utf-8-sig") as file:
        middle = [row for row in csv.DictReader(file) if 2 < float(row["position_mm"]) < 8]
    assert {round(abs(float(row["force_n"])), 6) for row in middle} == {3}
    assert cli("analyze", save(tmp_path / "b.csv", coulomb(mu=0.5)), "--out", folder).status == 2
    meets(json.loads(cli("summary", folder, "--json").out))
