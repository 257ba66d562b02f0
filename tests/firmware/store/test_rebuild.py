"""A run whose checkpoint is lost goes on from what its log holds."""

import copy
import functools
import json

import pytest

from tests.support.micropython import ROOT, run_micropython
from tests.support.store_driver import HUNDRED_HOURS, StoreBoard
from tests.support.store_memory import empty_flash, rebooted, started
from tests.support.virtual_rig import virtual_rig
from tribo.store.runs import log_path
from tribo.store.store import Store
from tribo_host._results.log import read_log
from tribo_sim.scenario import Scenario

BASE, CHANGE = "/state/base.dat", "/state/change.bin"
STEPS = [
    {"load_mn": 400_000, "speed_mrpm": 200_000, "cycles": 35, "weigh": 1},
    {"load_mn": 400_000, "speed_mrpm": 150_000, "duration_ms": 9_000},
    {"load_mn": 600_000, "speed_mrpm": 200_000, "distance_mm": 1_500},
]
DUTY = ("mu_ppm", "load_mn", "speed_mrpm")
TOTALS = ("cycles", "duration_us", "distance_um", "energy_uj", "duty_nj", "damage")


@functools.cache
def flashes_of_a_test():
    """The files after each write to the log, which follows its checkpoint."""
    rig = virtual_rig("esp32")
    scenario, flashes, log = Scenario(rig, {"name": "t", "steps": STEPS, "repeat": 2}), [], b""
    while scenario.step():
        if scenario.log() != log:
            log = scenario.log()
            flashes.append(dict(rig.flash.contents))
    return [files for files in flashes if unfinished(files)]


def unfinished(files, without=()):
    flash = empty_flash()
    for path in files.keys() - set(without):
        flash.put(path, files[path])
    return Store(StoreBoard(flash)).unfinished()


@pytest.mark.parametrize("lost", [[BASE], [CHANGE], [BASE, CHANGE]])
def test_at_any_point_of_a_recipe_the_log_gives_what_the_checkpoint_held(lost):
    steps, weighings, alike = set(), set(), []
    for files in flashes_of_a_test():
        kept, rebuilt = (copy.deepcopy(unfinished(files, gone)[1]) for gone in ((), lost))
        for snapshot in (kept, rebuilt):
            for name in ("unmeasured_um", "bearing_hours", "wear_cycles_left", "wear_noise_nm"):
                snapshot["summary"].pop(name, None)
        # The log does not tell which of its last cycles the next one bore out.
        duties = [
            [each["summary"].pop(name) for name in DUTY] + each.pop("steady")
            for each in (kept, rebuilt)
        ]
        alike.append(duties[1] == pytest.approx(duties[0], rel=0.1))
        assert rebuilt == {name: kept[name] for name in rebuilt}
        steps.add(kept["step"][0])
        weighings.add(kept["weighing_due"])
    assert (steps, weighings) == ({1, 2, 3, 4, 5, 6}, {0, 1})
    assert sum(alike) > 0.8 * len(alike)


def test_a_rig_wakes_with_the_totals_of_its_log():
    files = flashes_of_a_test()[-2]
    logged = read_log(files[log_path(1)]).totals
    rig = virtual_rig("esp32", files=files | {CHANGE: b"damaged"})
    status = rig.app.controller.status()
    assert status["state"] == "resumable"
    assert status["run"]["cycles"] == status["odometer"]["cycles"] == logged.cycles > 100
    assert status["run"]["energy_uj"] == pytest.approx(logged.energy_j * 1e6)


def test_cycles_that_rows_never_took_are_estimated_and_keep_their_numbers():
    driver = started(HUNDRED_HOURS)
    driver.turn(700)
    driver = rebooted(driver)  # this cut costs the unfinished row
    driver.reopen()
    driver.turn(600)
    for _ in range(21):  # the last of them ends no row
        driver.event("pause")
        driver.turn(3)
    driver.event("pause")
    true = driver.totals
    driver.turn(30)
    driver.board.files.remove(BASE)
    summary = rebooted(driver).store.unfinished()[1]["summary"]
    assert true["cycles"] <= summary["cycles"] <= driver.totals["cycles"]
    for name in ("duration_us", "energy_uj", "duty_nj"):
        mean = true[name] / true["cycles"]
        assert summary[name] == pytest.approx(mean * summary["cycles"], rel=0.002)
    assert summary["cycles_spoiled"] > true["cycles_spoiled"]


def test_damage_in_the_log_costs_no_cycle_number():
    driver = started(500)
    driver.turn(400)
    driver.store.flush()
    flash, log = driver.board.files, driver.log()
    flash.contents[log_path(1)] = log[:9000] + b"\xf5\xc1" * 1500 + log[12_000:]
    flash.remove(BASE)
    summary = rebooted(driver).store.unfinished()[1]["summary"]
    assert (summary["cycles"], summary["distance_um"]) == (400, driver.totals["distance_um"])
    assert summary["duration_us"] == pytest.approx(driver.totals["duration_us"], abs=1000)
    assert summary["energy_uj"] == pytest.approx(driver.totals["energy_uj"], rel=0.005)


def test_under_micropython_the_heap_that_it_needs_does_not_grow_with_the_log():
    script = ROOT / "tests/support/store_rebuild.py"
    short, long = (json.loads(run_micropython(script, cycles)) for cycles in (100, 3000))
    assert [long["summary"][name] for name in TOTALS] == [long["true"][name] for name in TOTALS]
    assert long["most_live_bytes"] < short["most_live_bytes"] + 2000
    assert long["longest_read"] == 1024
