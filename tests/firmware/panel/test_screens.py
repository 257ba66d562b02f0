"""Every screen against its picture in the manual, and its layout at the extremes."""

import re

import pytest
from PIL import Image

from tests.support import panel_tour
from tests.support.builds import firmware_for, linked_folder
from tests.support.micropython import run_micropython
from tests.support.panel_hands import layout_faults, painted
from tests.support.panel_snapshots import FOLDER, picture
from tests.support.panel_tour import RECIPES, Tour
from tribo.panel import layout
from tribo.panel.canvas import BOX, LARGE, TEXT
from tribo_sim.board.pins import DOWN

NAMES = [recipe["name"] for recipe in RECIPES.values()]


@pytest.fixture(scope="module")
def screens():
    tour = Tour(firmware_for("pico"))
    panel = tour.panel
    return {name: (bytes(panel.display.frame), panel.canvas.items) for name in tour.screens()}


def test_each_screen_matches_its_picture(screens):
    recorded = {path.stem: Image.open(path).tobytes() for path in FOLDER.glob("*.png")}
    drawn = {name: picture(frame).tobytes() for name, (frame, _) in screens.items()}
    changed = [name for name in recorded | drawn if recorded.get(name) != drawn.get(name)]
    assert not changed, "if meant, run: python -m tests.support.panel_snapshots"


def test_the_manual_shows_only_pictures_that_exist(screens):
    manual = (FOLDER.parents[1] / "operating.md").read_text()
    shown = set(re.findall(r"images/panel/([\w-]+)\.png", manual))
    assert shown <= set(screens)
    assert {f"fault-{reason}" for reason in panel_tour.REASONS} <= shown


def test_nothing_is_clipped_and_no_earlier_screen_shows_through(screens):
    for name, (frame, items) in screens.items():
        assert not layout_faults(items, NAMES), name
        assert frame == painted(items), name


def test_the_layout_check_finds_each_kind_of_fault():
    assert layout_faults([layout.text(20, "m" * 22)])
    assert layout_faults(layout.rows([("m" * 11, "m" * 10)]))
    assert layout_faults([(TEXT, 0, 57, 128, "g", 0)])
    assert layout_faults([(BOX, 100, 0, 29, 1)])


def test_real_micropython_draws_the_same_pixels(screens):
    lines = run_micropython(panel_tour.__file__, linked_folder("esp32")).splitlines()
    assert dict(map(str.split, lines)) == {name: seen[0].hex() for name, seen in screens.items()}


@pytest.mark.parametrize("state", ["running", "paused", "done", "resumable"])
@pytest.mark.parametrize(
    ("mu_ppm", "load_mn"), [(0, 20_000), (999_600, 99_960), (12_345_678, 850_000)]
)
def test_the_longest_test_at_the_limits_still_fits(state, mu_ppm, load_mn):
    tour = Tour(firmware_for("pico"))
    step = {"load_mn": load_mn, "speed_mrpm": 210_000, "cycles": 10**7}
    run = tour.new_run({"name": "x", "steps": [step], "repeat": 20})
    tour.pose.run, run.started = run, True
    tour.pose.slide(3)
    last, totals = run.last, run.totals
    last.mu_ppm = last.mu_peak_ppm = mu_ppm
    last.load_mn, last.speed_mrpm, last.power_uw = load_mn, 210_000, 560_000_000
    last.wear_nm, last.crank_side_damage = -12_345_678, 1
    totals.cycles = totals.samples_lost = 10**8
    totals.duration_us, totals.energy_uj = 10**8 * 285_714, 10**8 * 160_000_000
    while run.step_number < 11:
        run.next_step()
    for _ in range(6):
        panel = tour.do(DOWN, state=state, force_mn=load_mn, stop_reason="motor-overload")
        assert not layout_faults(panel.canvas.items)


def test_a_wide_figure_is_never_cut_short_into_another():
    wide = (LARGE, 0, 20, 100, "1234567890", 0)
    assert painted([wide]) == painted([(TEXT, 0, 33, 100, "1234567890", 0)])


def test_a_run_leaves_no_standstill_module_in_memory():
    tour = Tour(firmware_for("pico"))
    for _ in tour.screens():
        pass
    modules = firmware_for("pico").modules
    assert "tribo.control.calibrate" in modules
    tour.do(state="starting")
    assert not [
        name for name in modules if "standstill" in name or name.endswith("control.calibrate")
    ]
