"""The sliding that a power cut or a watchdog reset keeps out of the log, against the true one."""

import json
import random
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.made_runs import made_run
from tests.support.reports import stored, words
from tests.support.scenarios import Played
from tests.support.virtual_rig import BOARDS, recipe, virtual_rig
from tribo_host._results import Evaluation, Event, summarize
from tribo_host._results.log import read_log
from tribo_host._results.wear import wear_of
from tribo_sim.operator import Operator

PATH_M = 0.2  # of one cycle


def when_unsaved(rig, fault, unsaved_ms):
    """Injects it once the motor has run for so long since a checkpoint that holds cycles."""
    seen = {"checkpoint": None, "since_us": None}

    def watch():
        checkpoint, now_us = rig.flash.contents.get("/state/change.bin"), rig.clock.now_us
        if checkpoint != seen["checkpoint"]:
            seen.update(checkpoint=checkpoint, since_us=rig.machine.run_enable and now_us)
        if seen["since_us"] and now_us - seen["since_us"] > 1000 * unsaved_ms:
            rig.faults.inject(fault)
        else:
            rig.clock.at(now_us + 50_000, watch)

    watch()


def played(test, faults=(), late=None, board="esp32", resumes=True, stop_s=None, **options):
    """With `slid_m`, the pair's true sliding, and `weighed_m`: that at each weighing."""
    rig = virtual_rig(board, **options)
    contact, slid_m, weighed_m = rig.machine.contact, [], []
    advance, worn_m3 = contact.advance, contact.worn_m3
    contact.advance = lambda s, m, load_n: slid_m.append(m) or advance(s, m, load_n)
    contact.worn_m3 = lambda: weighed_m.append(sum(slid_m)) or worn_m3()
    if late:
        when_unsaved(rig, *late)
    if stop_s:
        rig.clock.at(stop_s * 10**6, lambda: rig.app.controller.stop())
    scenario = Played(rig, test, faults, resumes)
    scenario.slid_m, scenario.weighed_m = sum(slid_m), sorted(set(weighed_m))
    scenario.cuts = len(scenario.injected) + bool(late)
    return scenario


def lost_and_bound_m(scenario):
    summary = summarize(scenario.run)
    assert len(summary["cuts"]) == scenario.cuts
    lost_m = scenario.slid_m - summary["distance_m"] - summary["unmeasured_m"]
    return lost_m, sum(cut["most_lost_m"] for cut in summary["cuts"])


def steps(*each):
    return {"name": "test", "steps": [recipe(*step[:3])["steps"][0] | step[3] for step in each]}


@pytest.fixture(scope="module")
def cut_once(tmp_path_factory):
    """Just before a checkpoint, where a cut loses most."""
    scenario = played(recipe(800, 200, 100), late=("power-cut", 7_000), wear_nm3_per_nj=10**5)
    return scenario, stored(tmp_path_factory.mktemp("cut") / "run", scenario.run)


def test_wear_says_how_high_its_rates_may_be_and_its_uncertainty_covers_the_truth(cli, cut_once):
    scenario, folder = cut_once
    lost_m, bound_m = lost_and_bound_m(scenario)
    assert lost_m < bound_m < 1.7 * lost_m
    given = ("--moving-before", "50.0785", "--moving-after", "50", "--moving-density", "7.85")
    result = json.loads(cli("wear", folder, *given, "--json").out)
    rate = result["specimens"][0]["whole"]["results"]["specific_rate_mm3_n_m"]
    true_rate = 10 / (800 * scenario.slid_m)
    assert 0.2 * true_rate < rate["value"] - true_rate < rate["uncertainty"]
    (note,) = (note for note in result["notes"] if "rates are high" in note)
    least_pct, most_pct = map(float, note.partition("high by ")[2].split()[:3:2])
    assert least_pct < 100 * (rate["value"] / true_rate - 1) < most_pct
    printed = cli("wear", folder).out
    assert "lost its supply" in printed
    assert "Sliding lost in a cut" in printed


def test_summary_and_report_name_the_cut_once_with_its_bound(cli, cut_once):
    folder = cut_once[1]
    (cut,) = json.loads(cli("summary", folder, "--json").out)["cuts"]
    (line,) = (line for line in cli("summary", folder).out.splitlines() if "its supply" in line)
    assert f"cycle {cut['cycle']}" in line
    assert cut["most_lost_m"] <= float(line.partition("Up to ")[2].split()[0]) < 9
    assert "converter" not in cli("summary", folder).out  # the cut is why it was set up again
    assert cli("report", folder).status == 0
    assert line.removeprefix("warning: ") in words(folder / "report.html")


def test_the_depths_uncertainty_covers_what_wore_in_the_cut(cut_once):
    scenario = cut_once[0]
    depth = Evaluation(scenario.run).depth
    assert (
        0.1 * depth.value
        < scenario.rig.machine.contact.wear_m * 1e6 - depth.value
        < depth.uncertainty
    )


LATE = ("power-cut", 7_000)
CASES = {
    "in the first seconds": (recipe(800, 200, 20), {"faults": [("power-cut", 6_000)]}),
    "ends the run": (recipe(800, 120, 100_000), {"late": LATE, "resumes": False, "board": "pico"}),
    "twice": (recipe(800, 200, 45), {"faults": [("power-cut", 8_000), ("power-cut", 30_000)]}),
    "watchdog": (recipe(800, 200, 90), {"late": ("hang", 7_000)}),
    "slow": (recipe(800, 20, 9), {"late": ("power-cut", 5_000), "resumes": False}),
    "a flywheel that coasts for longer than a checkpoint lasts": (
        recipe(20, 200, 26),
        {"faults": [("power-cut", 8_000)], "inertia_g_cm2": 3_000_000},
    ),
    "speeds up": (steps((800, 30, 3, {}), (800, 200, 30, {})), {"late": LATE}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_bound_covers_the_true_sliding(case):
    test, options = CASES[case]
    lost_m, bound_m = lost_and_bound_m(played(test, **options))
    assert PATH_M < lost_m < bound_m < 2 * lost_m + 4 * PATH_M  # homing may take no time at all


@pytest.mark.parametrize(("time_ms", "stretch"), [(4_000, 0), (21_000, 1)])
def test_a_cut_between_weighings_widens_only_its_own_stretch(time_ms, stretch):
    test = steps((800, 200, 15, {"weigh": 1}), (800, 200, 25, {}))
    scenario = played(test, [("power-cut", time_ms)])
    parts = wear_of(Evaluation(scenario.run)).specimens[0].intervals
    assert [part.most_lost_m > 0 for part in parts] == [stretch == 0, stretch == 1]
    for part, (first_m, last_m) in zip(parts, pairwise(scenario.weighed_m), strict=True):
        known_m = part.distance_m + part.unmeasured_m
        assert known_m - PATH_M < last_m - first_m < known_m + max(part.most_lost_m, PATH_M)


def test_a_run_that_was_cut_before_any_cycle_was_saved_has_a_bound_and_no_rate(cli, tmp_path):
    scenario = played(recipe(800, 200, 50), [("power-cut", 5_000)], resumes=False)
    lost_m, bound_m = lost_and_bound_m(scenario)
    assert (scenario.run.totals.cycles, lost_m < bound_m < 10 * lost_m) == (0, True)
    given = ("--moving-before", "50.0785", "--moving-after", "50")
    run = made_run([], events=scenario.run.events)
    run.totals = replace(run.totals, unmeasured_m=0.3)  # it had homed, and been paused
    outcome = cli("wear", stored(tmp_path / "run", run), *given)
    assert (outcome.status, "after cycle 0" in outcome.out) == (0, True)


def test_a_watchdog_reset_is_named_too(cli, tmp_path):
    folder = stored(tmp_path / "run", made_run([0.2] * 50, stop_reason="hang"))
    given = ("--moving-before", "50.0785", "--moving-after", "50")
    for outcome in (cli("summary", folder), cli("wear", folder, *given)):
        assert "The watchdog reset the board after cycle 50. Up to" in outcome.out


def test_a_run_that_release_1_began_has_its_cut_bounded():
    board = Path(__file__).parents[2] / "fixtures/v1-interrupted"
    files = {f"/{p.relative_to(board).as_posix()}": p.read_bytes() for p in board.rglob("*.*")}
    rig = virtual_rig(files=files)
    Operator(rig, resumes=False).see_through()
    run = read_log(rig.flash.contents["/runs/000001.log"])
    (cut,) = summarize(run)["cuts"]
    assert (cut["kind"], cut["cycle"], cut["most_lost_m"] > 0) == ("power-cut", 24, True)


def test_without_a_header_the_rows_give_the_speed():
    run = made_run([0.2] * 50, header={}, events=[Event("power-cut", 20, 24)])
    (cut,) = summarize(run)["cuts"]
    assert cut["most_lost_m"] > 10 * 50 / 60 * PATH_M


@pytest.mark.soak
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize(("load_n", "rpm"), [(800, 200), (800, 50), (800, 20), (20, 200)])
def test_the_bound_covers_a_cut_at_any_time_and_the_worst_comes_near_it(board, load_n, rpm):
    """In a long test: a short one logs so many loops that it is saved sooner than promised."""
    shares, test = [], recipe(load_n, rpm, 100_000)
    for seed in range(20):
        faults = [("power-cut", random.Random(seed).randrange(300, 40_000))]
        scenario = played(test, faults, board=board, resumes=seed % 4 > 0, stop_s=80, seed=seed)
        lost_m, bound_m = lost_and_bound_m(scenario)
        shares.append(lost_m / bound_m)
    print(f"{board}, {load_n} N, {rpm} rpm: lost up to {max(shares):.0%} of the bound")
    assert 1 / 3 < max(shares) < 1
