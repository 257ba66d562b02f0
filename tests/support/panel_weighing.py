"""A short test at the panel, with its specimens weighed on the way."""

from tests.support.panel_hands import Hands
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.store.document import encode
from tribo.store.runs import log_path
from tribo_host._results.log import read_log
from tribo_sim.board.pins import OK

_STEP = recipe(100, 206, 2)["steps"][0]
_RECIPES = {
    "/recipes/a.dat": encode(recipe(steps=[_STEP], name="plain")),
    "/recipes/b.dat": encode(recipe(steps=[_STEP | {"weigh": 1}], name="stops", repeat=3)),
}


def at_home(board="pico", files=None):
    files = _RECIPES | (files or {})
    return Hands(virtual_rig(board, files=files, mu_ppm=180_000, ramp_ms=300))


def arm(hands, name="plain"):
    hands.rig.turn_spring(0)
    hands.choose("Run a recipe", name)
    hands.press(OK)
    hands.wait_for("tighten")
    return hands


def enter(hands, specimen, grams):
    hands.choose(specimen)
    hands.type_digits(grams)
    return hands.read()


def weigh(hands, moving, fixed):
    enter(hands, "Moving", moving)
    return enter(hands, "Fixed", fixed)


def weighed(name="plain", board="pico"):
    """At the start screen, with 31.4 g and 144 g on record."""
    hands = arm(at_home(board), name)
    hands.press(OK)
    weigh(hands, "031.4000", "144.0000")
    hands.choose("Done")
    return hands


def run_to(hands, words):
    hands.load_and_start(100)
    hands.wait_for(words)
    return hands


def switch_off_and_on(hands):
    hands.rig.reboot()
    hands.rig.run_for(1_500)
    return hands.read()


def log_of(hands, run_id=1):
    return read_log(bytes(hands.rig.flash.contents[log_path(run_id)]))


def masses_in(hands, run_id=1):
    """Each event in the flash as when, both masses in ug and, if it has that, `corrects`."""
    keys = ("when", "moving_ug", "fixed_ug", "corrects")
    events = [event.data for event in log_of(hands, run_id).events if event.kind == "masses"]
    return [tuple(data[key] for key in keys if key in data) for data in events]
