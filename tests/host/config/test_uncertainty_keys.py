"""The [uncertainty] section, from a file to the board, and what `check` and `run` make of it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tribo_host._config import load_rig
from tribo_host._config.boards import board_config
from tribo_host._config.plant import load_plant
from tribo_host._config.uncertainty_keys import Uncertainty
from tribo_host._link.arming import checked_recipe

ROOT = Path(__file__).parents[3]
HOUR = "[[step]]\nload_n = 800\nrpm = 50\nduration_s = 3600\n"
CLOSER = "[uncertainty]\nspring_warming_k = 0.2\nzero_drift_n = 0.05\n"


def test_only_given_keys_reach_the_board_and_a_copy_of_the_reference_gives_none(toml):
    for path in (None, toml((ROOT / "boards/rig.toml").read_text(encoding="utf-8"))):
        assert board_config("pico", load_rig(path))["uncertainty"] == {}
    rig = load_rig(toml("[uncertainty]\nspan_error_pct = 0.2\nwarming_k_per_w = 0"))
    held = board_config("pico", rig)["uncertainty"]
    assert held == {"span_error_ppm": 2000, "warming_uk_per_w": 0}
    back = Uncertainty.from_board(held | {"from_a_later_release": 1})
    assert back.given() == {"span_error_pct": 0.2, "warming_k_per_w": 0}


def test_every_key_comes_back_from_the_board():
    given = {key: float(number) for number, key in enumerate(Uncertainty.model_fields, 1)}
    assert Uncertainty.from_board(Uncertainty(**given).to_board()).given() == given


def test_the_defaults_are_the_bounds_of_the_typical_plant():
    plants = [load_plant("typical", seed) for seed in range(500)]
    shared = plants[0].keys() & Uncertainty.model_fields.keys()
    assert len(shared) == 9
    for key in shared:
        greatest = max(abs(plant[key]) for plant in plants)
        assert getattr(Uncertainty(), key) == pytest.approx(greatest, rel=0.02)


def test_the_manual_lists_exactly_the_keys_and_their_defaults():
    manual = (ROOT / "docs/uncertainty.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+_\w+)` \| ([\d.]+) \|", manual, re.MULTILINE)
    assert {key: float(value) for key, value in rows} == Uncertainty().model_dump()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("span_error_pct = -1", "must be at least 0"),
        ("span_error_pct = 200", "must be at most 50"),
        ('creep_pct = "small"', "must be a number"),
        ("spring_warming = 2", "did you mean 'spring_warming_k'"),
    ],
)
def test_a_bad_key_is_named_with_its_line(cli, toml, line, message):
    outcome = cli("check", toml(f"[uncertainty]\n{line}"))
    assert (outcome.status, "line 2" in outcome.err, message in outcome.err) == (2, True, True)


def test_check_lists_a_key_that_is_given_at_its_default(cli, toml):
    assert (
        "uncertainty.creep_pct = 0.02" in cli("check", toml("[uncertainty]\ncreep_pct = 0.02")).out
    )


def limited(toml, limit_um):
    return toml(f'name = "an hour"\n{HOUR}[stop]\nwear_um = {limit_um}', "recipe.toml")


def test_a_wear_limit_inside_the_uncertainty_is_a_warning_and_no_error(cli, toml):
    """The zero's drift alone gives 2 / sqrt(3) x 0.3 N x 25 um/N x 0.95 = 8.2 um."""
    outcome = cli("check", limited(toml, 8))
    assert outcome.status == 0
    assert "warning: the wear limit of 8 um is inside the depth's uncertainty" in outcome.out
    assert "warning" not in cli("check", limited(toml, 30)).out


def test_a_rig_that_is_known_more_closely_may_have_a_lower_limit(cli, toml):
    recipe = limited(toml, 12)
    plans = [cli("check", recipe, "--json", *more).out for more in ([], ["--rig", toml(CLOSER)])]
    assert [len(json.loads(plan)[0]["warnings"]) for plan in plans] == [1, 0]


def test_arming_warns_by_what_the_board_holds(toml):
    closer, recipe = load_rig(toml(CLOSER)), limited(toml, 12)
    reported = {"rig": closer.to_settings(), "fixed_speed": False}
    assert "wear limit" in checked_recipe(recipe, load_rig(), reported)[1][0]
    held = {"uncertainty": closer.uncertainty.to_board()}
    assert checked_recipe(recipe, load_rig(), reported | held)[1] == []
    differs, limit = checked_recipe(recipe, closer, reported | {"uncertainty": {}})[1]
    assert ("in [uncertainty]" in differs, "wear limit" in limit) == (True, True)


def test_a_command_that_needs_no_budget_does_not_load_its_library():
    program = (
        "import sys, tribo_host._api.rigs, tribo_host._api.plan as plan, tribo_host._config as c;"
        "plan.check_file('demo', c.load_rig()); print('GTC' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
