"""Whole jobs done with the five buttons, the spring and the crank, and nothing else."""

import re

import pytest

from tests.support.panel_hands import Hands, add_point, painted, rows_of
from tests.support.panel_weighing import masses_in, weigh
from tests.support.virtual_rig import BOARDS, recipe, virtual_rig
from tribo.store.document import encode
from tribo_host._results.log import read_log
from tribo_sim.board.pins import DOWN, OK, START, STOP, UP


def stored(**recipes):
    return {f"/recipes/{name}.dat": encode(values) for name, values in recipes.items()}


def logged_run(rig, run_id=1):
    store = rig.app.store
    rig.run_until(lambda: not store.writing)
    return read_log(store.read_run(run_id, 0, store.run_size(run_id)))


def running(board="pico", cycles=500, **options):
    files = stored(a=recipe(200, 206, cycles))
    hands = Hands(virtual_rig(board, files=files, mu_ppm=180_000, **options))
    hands.choose("Run a recipe", "test")
    hands.press(OK)
    hands.wait_for("tighten")
    hands.load_and_start(200)
    hands.wait_for("cycles")
    return hands


@pytest.mark.parametrize("board", BOARDS)
def test_a_quick_test_from_power_on_to_its_result(board):
    rig = virtual_rig(board, mu_ppm=250_000)
    hands = Hands(rig)
    hands.choose("Quick test", "Load")
    hands.dial(300)
    hands.choose("Speed")
    hands.dial(150)
    hands.choose("Length by", "Length by", "Length")
    hands.dial(6)
    hands.choose("Prepare the test")
    assert "Tighten the spring" in hands.wait_for("300 ±15")
    hands.press(START)
    assert rig.started_us < 0

    hands.load_and_start(300)
    screen = hands.wait_for("300 N 150 rpm")
    assert float(re.search(r"0\.\d\d\d", screen)[0]) == pytest.approx(0.25, abs=0.003)
    assert rig.board.lamp.value()
    assert "30 cycles 6.0 m" in hands.wait_for("Release the spring")
    rig.turn_spring(0)
    hands.wait_for("Ended: completed")
    rig.run_for(1500)
    assert rig.pixels() == rows_of(painted(rig.app.panel.canvas.items))
    hands.press(OK)
    assert hands.choose("Finish").startswith("Ready")

    rig.reboot()
    hands = Hands(rig)
    screen = hands.choose("Past results", "1 Quick test")
    assert "30 cycles 6.0 m" in screen
    assert float(re.search(r"0\.\d\d\d", screen)[0]) == pytest.approx(0.25, abs=0.003)
    # 2 x 0.25 x 300 N x 0.1 m a cycle
    assert float(re.search(r"Energy (\d+) J", hands.press(DOWN))[1]) == pytest.approx(450, rel=0.01)
    assert "90 % of bearings" in hands.press(DOWN)
    assert "Run 1 no date" in hands.press(DOWN)
    assert any(event.data.get("when") == "after" for event in logged_run(rig).events)


def test_a_recipe_with_a_weighing_stop_a_new_load_and_a_pause():
    steps = [
        {"load_mn": 100_000, "speed_mrpm": 206_000, "cycles": 5, "weigh": 1},
        {"load_mn": 100_000, "speed_mrpm": 206_000, "cycles": 5},
        {"load_mn": 200_000, "speed_mrpm": 206_000, "cycles": 25},
    ]
    rig = virtual_rig(files=stored(a={"name": "Сталь по чугуну", "steps": steps}))
    hands = Hands(rig)
    assert "100 to 200 N" in hands.choose("Run a recipe", "Сталь по чугуну")
    hands.press(OK)
    hands.wait_for("tighten")
    hands.press(OK)
    weigh(hands, "031.4002", "100.0090")
    hands.press(OK)
    hands.load_and_start(100)

    hands.wait_for("Weighing stop")
    rig.turn_spring(0)
    rig.set_guard(True)
    hands.choose("Enter the masses")
    weigh(hands, "031.4001", "100.0080")
    hands.choose("Go on")
    hands.wait_for("guard")
    rig.set_guard(False)
    hands.load_and_start(100)

    assert "200 ±10" in hands.wait_for("Tighten the spring")
    hands.load_and_start(200)
    hands.press(OK)
    hands.wait_for("Paused")
    assert not rig.machine.run_enable
    hands.load_and_start(200)
    hands.wait_for("Release the spring")
    hands.press(OK)
    hands.choose("Enter the masses")
    weigh(hands, "031.4000", "000.0000")

    run = logged_run(rig)
    assert (run.stop_reason, run.totals.cycles) == ("completed", 35)
    assert masses_in(hands) == [
        ("before", 31_400_200, 100_009_000),
        ("stop", 31_400_100, 0),
        ("stop", 31_400_100, 100_008_000, 1),
        ("after", 31_400_000, 0),
    ]


@pytest.mark.parametrize(("board", "direction"), [("pico", -1), ("esp32", 1)])
def test_an_uncalibrated_rig_is_calibrated_and_then_measures_truly(board, direction):
    files = stored(a=recipe(400, 120, 8))
    rig = virtual_rig(board, files=files, calibrated=0, encoder_direction=direction, mu_ppm=180_000)
    hands = Hands(rig)
    assert hands.read().startswith("Not calibrated")
    assert "not calibrated" in hands.choose("Run a recipe")
    hands.press(OK)

    hands.choose("Calibrate")
    for channel, name in ((1, "Load gauge"), (0, "Friction gauge")):
        hands.choose(name)
        add_point(hands, channel, 0, "000.000")
        add_point(hands, channel, 10, "010.000")
        assert "at least 3" in hands.choose("Save")
        hands.press(OK)
        assert "No good fit" in add_point(hands, channel, 21, "020.000")
        assert "Poor fit" in hands.choose("Save")
        hands.press(OK)
        hands.choose("Undo last point")
        assert "Residual 0.0" in add_point(hands, channel, 20, "020.000")
        assert "Saved. 3 points" in hands.choose("Save")
        hands.press(OK)
        rig.hang_weight(channel, 0)

    hands.choose("Encoder")
    rig.turn_crank(0, whole_turns=2)
    hands.wait_for("AWAY")
    rig.turn_crank(-80_000)
    hands.press(OK)
    rig.turn_crank(80_000)
    assert "Saved" in hands.press(OK)
    assert "Ready" in hands.press(OK, STOP)

    found, truth = rig.app.controller.calibration, rig.machine.true_calibration()
    assert found["encoder"]["direction"] == direction
    assert found["encoder"]["index_counts"] == pytest.approx(
        truth["encoder"]["index_counts"], abs=6
    )
    for part in ("load", "friction"):
        assert found[part]["nn_per_code"] == pytest.approx(truth[part]["nn_per_code"], rel=0.001)

    rig.reboot()
    hands = Hands(rig)
    hands.choose("Run a recipe", "test")
    hands.press(OK)
    hands.wait_for("tighten")
    hands.load_and_start(400)
    hands.wait_for("Release the spring")
    assert rig.app.controller.run.last.mu_ppm == pytest.approx(180_000, rel=0.01)


def test_every_live_page_and_the_prompt_for_a_relaxed_spring():
    hands = running()
    seen = " ".join(hands.press(DOWN) for _ in range(6))
    for words in ("Friction power", "Time left", "Cycles to limit", "Crank side", "in band"):
        assert words in seen
    hands.rig.turn_spring(170_000)
    hands.wait_for("Load out of band")
    assert "tighten" in hands.press(OK)
    assert hands.state == "running"
    hands.rig.turn_spring(200_000)
    hands.wait_for("in band")


def test_a_fault_is_explained_and_needs_acknowledging_and_a_fresh_start():
    hands = running()
    rig = hands.rig
    rig.set_guard(True)
    assert "The guard opened. > Keep clear" in hands.wait_for("FAULT")
    assert "The guard opened. > Close the guard," in hands.wait_for("acknowledge")
    rig.run_until(rig.board.buzzer.value, 3000)
    assert "Not possible" in hands.press(OK)
    rig.set_guard(False)
    hands.press(OK, START, UP, OK, OK)
    hands.choose("Enter the masses")
    weigh(hands, "001.0000", "002.0000")
    hands.press(OK)
    assert hands.choose("Acknowledge the fault").startswith("Ready")
    assert not rig.machine.run_enable
    assert "masses" in [event.kind for event in logged_run(rig).events]


@pytest.mark.parametrize("resumes", [True, False])
def test_the_offer_after_a_power_cut(resumes):
    rig = running(cycles=50).rig
    rig.run_for(11_000)
    rig.reboot()
    hands = Hands(rig)
    assert "Power cut" in hands.press(START)
    if resumes:
        assert "Paused" in hands.choose("Resume it")
        hands.load_and_start(200)
    else:
        hands.choose("End it here", "Yes")
    hands.wait_for("Release the spring")
    assert logged_run(rig).stop_reason == ("completed" if resumes else "power-cut")


def test_zeroing_and_renewing_a_bearing():
    odometer = encode({"cycles": 7, "damage": [25 * 10**16, 10**16]})
    hands = Hands(virtual_rig(files={"/odometer.dat": odometer}, zero_shift_mn=2000))
    assert "Load 0.0 N" not in hands.choose("Gauges and zero")
    hands.press(OK)
    hands.wait_for("Gauges Load 0.0 N Friction 0.0 N")
    hands.press(STOP)
    assert "Crank side 25.000 %" in hands.choose("Bearings", "Crank side", "No")
    hands.choose("Crank side", "Yes")
    assert "Crank side 0.000 % Pulley side 1.000 %" in hands.press(OK)
    assert hands.rig.app.store.load("odometer")["damage"] == [0, 10**16]


def test_a_contactor_rig_runs_a_quick_test_at_its_one_speed():
    hands = Hands(virtual_rig(drive="contactor"))
    assert "one speed" in hands.choose("Quick test", "Speed")
    hands.press(OK)
    hands.choose("Prepare the test")
    hands.wait_for("tighten")
    hands.load_and_start(200)


def test_missing_damaged_and_impossible_recipes_are_explained():
    assert "No recipe is stored" in Hands(virtual_rig()).choose("Run a recipe")
    hands = Hands(virtual_rig(files=stored(a=recipe(load_n=900)) | {"/recipes/b.dat": b"junk"}))
    assert "Not possible" in hands.choose("Run a recipe", "test")
    hands.press(OK)
    assert "cannot be read" in hands.choose("b")
    assert hands.state == "idle"
