"""What the link and the panel are told, and what they are refused."""

import pytest

from tests.support.control_bench import Bench, steps
from tests.support.virtual_rig import recipe
from tribo.control.plan import planned
from tribo.control.recipe import check_recipe
from tribo.errors import Refused
from tribo.measure.cycle import FIELDS, RAMP


def test_the_status_in_the_middle_of_a_repeated_recipe():
    bench = Bench().running(steps((800, 200, 10), (800, 100, 10), repeat=2))
    bench.feed(14, crank_side_damage=10**9, pulley_side_damage=10**8, speed_mrpm=100_000)
    status = bench.controller.status()
    run = status.pop("run")
    assert status == {
        "state": "running",
        "crank": "driven",
        "motor_enabled": True,
        "calibrated": True,
        "notice": "",
        "start_blocker": "No test is ready",
        "remote_blocker": "No test is ready",
        "stop_reason": "",
        "stop_detail": "",
        "awaited": [],
        "gauge_fault": "",
        "load_mn": 800_000,
        "friction_mn": bench.chain.friction_code,
        "odometer": {"cycles": 14, "damage": [14 * 10**9, 14 * 10**8], "fitted_at_cycles": [0, 0]},
        "damaged": [],
    }
    assert (run["started"], run["step"], run["step_count"], run["cycles"]) == (True, 2, 4, 14)
    assert (run["target_load_mn"], run["target_speed_mrpm"]) == (800_000, 100_000)
    # Of twice 3 s and 6 s, 3 s and 2.4 s are done.
    assert (run["progress_ppm"], run["seconds_left"]) == (300_000, 13)
    assert list(run["last"]) == list(FIELDS)
    period_h = run["last"]["period_us"] / 3.6e9
    assert run["bearing_hours"] == pytest.approx([1e9 * period_h, 1e10 * period_h], rel=1e-4)


def test_the_status_without_a_test_and_with_a_remote_start_barred():
    assert Bench().controller.status()["run"] is None
    bench = Bench().armed()
    bench.controller.in_menu = True
    status = bench.controller.status()
    assert (status["start_blocker"], status["remote_blocker"]) == ("", "Someone is at the panel")


def test_the_result_is_that_of_the_last_cycle_at_speed_or_else_the_last_on_the_ramp():
    bench = Bench().running()
    summary = bench.controller.run.summary
    for mu_ppm, flags, shown in ((1, RAMP, 1), (2, RAMP, 2), (3, 0, 3), (4, RAMP, 3)):
        bench.feed(mu_ppm=100_000 + mu_ppm, flags=flags)
        assert summary()["mu_ppm"] == 100_000 + shown


def test_a_new_test_clears_the_last_notice():
    bench = Bench().armed()
    bench.controller.sequence.notice = ("start.too-hot",)
    bench.controller.stop()
    assert bench.notice == ""


def test_upkeep_needs_an_idle_and_calibrated_rig():
    armed = Bench().armed().controller
    for request in (armed.zero, lambda: armed.reset_bearing(0), armed.acknowledge, armed.pause):
        with pytest.raises(Refused, match="Not while the rig is loading"):
            request()
    bare = Bench(calibration={}).controller
    for request in (bare.zero, lambda: bare.arm(recipe())):
        with pytest.raises(Refused, match=r"^The rig is not calibrated$"):
            request()


def test_a_new_bearing_is_stored():
    bench = Bench()
    bench.controller.odometer.restore({"cycles": 5, "damage": [7, 8]})
    with pytest.raises(Refused, match=r"^There are two bearings"):
        bench.controller.reset_bearing(2)
    bench.controller.reset_bearing(1)
    renewed = {"cycles": 5, "damage": [7, 0], "fitted_at_cycles": [0, 5]}
    assert bench.store.documents == {"odometer": renewed}


def test_a_zero_is_the_mean_of_its_second():
    bench = Bench()
    bench.chain.friction_code, bench.chain.load_code = 100, -100
    bench.controller.zero()
    bench.wait(520).chain.friction_code, bench.chain.load_code = 300, -500
    bench.reach("idle")
    assert (bench.chain.friction.zero_code, bench.chain.load.zero_code) == (200, -300)


STEP = recipe()["steps"][0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": 5}, "the recipe needs a name"),
        ({"rpm": 5}, "the recipe has an unknown key, rpm"),
        ({"repeat": 0}, "repeat must be a whole number from 1 to 1000000"),
        ({"steps": []}, "the recipe needs 1 to 32 steps"),
        ({"steps": [STEP] * 33}, "the recipe needs 1 to 32 steps"),
        ({"steps": [STEP, 5]}, "step 2: it must be a table"),
        ({"steps": [STEP | {"distance_mm": 1}]}, "step 1: it needs one of cycles, duration or"),
        ({"steps": [STEP | {"cycles": 0}]}, "step 1: cycles must be a whole number from 1 to"),
        ({"steps": [STEP | {"weigh": 2}]}, "step 1: weigh must be a whole number from 0 to 1"),
        ({"steps": [STEP | {"load_mn": 0}]}, "step 1: load 0.0 N is outside 20.0 to 850.0"),
        ({"steps": [STEP | {"speed_mrpm": 0}]}, "step 1: speed 0.0 rpm is outside 20.0 to 210.0"),
        ({"stop": {"mu": 1}}, "stop has an unknown key, mu"),
        ({"stop": {"mu_ppm": 0}}, "mu_ppm must be a whole number from 1 to 1000000000"),
        ({"stop": {"mu_sustained_ppm": 1}}, "a sustained limit needs both its mu and its cycles"),
        ({"details": {"a": "b", "c": 1}}, "details must be text"),
        ({"details": []}, "details must be text"),
    ],
)
def test_a_recipe_is_refused_with_its_fault(change, words):
    with pytest.raises(Refused) as refusal:
        Bench().controller.arm(recipe() | change)
    assert str(refusal.value).startswith(words)


def test_a_recipe_may_use_every_key_up_to_its_limits():
    light = {"load_mn": 20_000, "speed_mrpm": 20_000, "distance_mm": 201, "weigh": 0}
    heavy = {"load_mn": 850_000, "speed_mrpm": 210_000, "duration_ms": 1_001, "weigh": 1}
    keys = ("mu_ppm", "mu_sustained_ppm", "mu_sustained_cycles", "wear_nm", "load_band_ppm")
    test = recipe(steps=[light, heavy] * 16, repeat=1, stop=dict.fromkeys(keys, 1), details={})
    settings = Bench().settings
    check_recipe(test, settings, False)
    assert planned(test, settings) == (16 * (2 + 4), 113)  # 16 times 6 s and 1.001 s


def test_a_zero_is_held_against_the_calibrations_own():
    gauge = {"zero_code": 70_000, "nn_per_code": 1_000_000}
    bench = Bench(calibration={"friction": gauge, "load": gauge, "encoder": {}})
    bench.chain.friction_code = bench.chain.load_code = 70_000
    bench.controller.zero()
    assert bench.wait(1_200).state == "idle"
