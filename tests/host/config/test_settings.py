"""Rig settings, recipes and drive profiles: the board's integers, and the messages."""

import json
import re
import tomllib
from pathlib import Path

import pytest

from tests.support.reference_rig import SETTINGS
from tribo.control.recipe import _STOP_KEYS
from tribo_host import InputError
from tribo_host._config import Recipe, Rig, load_drive, load_recipe, load_rig
from tribo_host._config.model import all_keys
from tribo_host._config.named_files import shipped_names
from tribo_host._config.recipe_keys import Stop
from tribo_host._config.stop_keys import STOP_KEYS

ROOT = Path(__file__).resolve().parents[3]
VERSION_1 = ROOT / "tests" / "fixtures" / "v1" / "settings"
RIG = load_rig()
STEP = "[[step]]\nload_n = 800\nspeed_m_min = 10\ncycles = 500\n"
RECIPE = f'name = "test"\n{STEP}'


@pytest.fixture
def saved(tmp_path):
    def save(text, name="file.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def test_the_reference_rig_gives_the_integers_worked_by_hand():
    assert RIG.to_settings() == SETTINGS


def test_a_file_changes_only_its_own_keys(saved):
    text = "[shaft]\ncrank_overhang_mm = 50\n[bearings]\nreliability_pct = 99\n"
    rig = load_rig(saved(text, "bench 2.toml"))
    assert rig.name == "bench 2"
    assert rig.to_settings() == SETTINGS | {
        "crank_side_share_ppm": 1_500_000,
        "pulley_side_share_ppm": 500_000,
        "crank_side_steady_mn": 2_610,  # 1.5 x 25 - 0.3 x 116.3
        "pulley_side_steady_mn": 138_690,  # 1.3 x 116.3 - 0.5 x 25
        "bearing_reliability_pct": 99,
        "bearing_life_factor_ppm": 187_500,
    }


def test_version_1_files_open():
    rig = load_rig(VERSION_1 / "rig.toml")
    assert rig.to_settings() == SETTINGS
    profile = tomllib.loads((VERSION_1 / "drive.toml").read_text())
    assert load_drive(rig) == profile | {"address": 1, "baud": 19200}
    board = load_recipe(VERSION_1 / "recipe.toml", rig).to_board(rig)
    assert (board["name"], board["repeat"]) == ("сталь по чугуну", 3)
    assert board["steps"] == [
        {"load_mn": 200_500, "speed_mrpm": 60_000, "cycles": 100},
        {"load_mn": 400_000, "speed_mrpm": 50_000, "duration_ms": 90_500},
        {"load_mn": 800_000, "speed_mrpm": 150_000, "distance_mm": 12_250, "weigh": 1},
    ]
    assert board["stop"] == {
        "mu_ppm": 550_000,
        "mu_sustained_ppm": 350_000,
        "mu_sustained_cycles": 20,
        "wear_nm": 250_000,
        "load_band_ppm": 75_000,
    }
    assert len(board["details"]) == 19
    assert board["details"].items() >= {
        ("notes", "Two lines,\nthe second with a = sign."),
        ("fixed_area_mm2", "150.5"),
        ("moving_hardness_hv", "480"),
        ("temperature_c", "-5.5"),
        ("humidity_pct", "0"),
    }


def test_sliding_speed_follows_the_stroke(saved):
    rig = load_rig(saved("[crank]\nstroke_mm = 50\n", "rig.toml"))
    assert load_recipe(saved(RECIPE), rig).to_board(rig)["steps"][0]["speed_mrpm"] == 100_000


@pytest.mark.parametrize("name", shipped_names("recipes"))
def test_shipped_recipes_load_by_name(name):
    rig = load_rig("g133") if name.startswith("g133") else RIG
    assert load_recipe(name.upper(), rig).file.path.name == f"{name}.toml"


@pytest.mark.parametrize("name", shipped_names("boards", "drives"))
def test_shipped_profiles_load_as_plain_toml_reads_them(saved, name):
    rig = load_rig(saved(f'[drive]\nprofile = "{name}"\naddress = 7\n'))
    plain = tomllib.loads((ROOT / "boards" / "drives" / f"{name}.toml").read_text())
    assert load_drive(rig) == plain | {"address": 7, "baud": 19200}


def test_a_contactor_refuses_another_speed_and_its_mend_works(saved):
    rig = load_rig(saved('[drive]\nprofile = "contactor"\n', "rig.toml"))
    with pytest.raises(InputError, match="line 4: step 1: the contactor gives only") as refusal:
        load_recipe(saved(RECIPE), rig)
    mend = re.search(r"rpm = ([\d.]+)", str(refusal.value))
    assert 0.92 * 206.7 < float(mend[1]) < 206.7  # between rated slip and none
    assert load_recipe(saved(RECIPE.replace("speed_m_min = 10", mend[0])), rig)
    assert load_recipe("endurance", rig)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("load_n", "laod_n", "line 3: unknown key 'step 1: laod_n'; did you mean 'load_n'?"),
        ("load_n", "load_kn", "did you mean 'load_n'?"),
        ("cycles", "duration_min", "did you mean 'duration_s'?"),
        ("[[step]]", "[[steps]]", "line 2: unknown key 'steps'; did you mean 'step'?"),
        ("[[step]]", "[step]", "line 2: step must be a list: write [[step]]"),
        ("500", "500\nrepeat = 2", "line 6: unknown key 'step 1: repeat'; it belongs above"),
        ("500", "500\nmu = 0.4", "it belongs under [stop]"),
        ("load_n = 800\n", "", "line 2: step 1: load_n is missing"),
        ("cycles = 500\n", "", "line 2: step 1: add one of cycles, duration_s, distance_m"),
        ("500", "500\nrpm = 50", "step 1: speed_m_min: rpm is given too"),
        ("500", "500\ncycles = 5", "line 6: cannot read 'cycles = 5': this key is given twice"),
        ("500", "500\nCYCLES = 5", "given twice"),
        ("500", "0", "line 5: step 1: cycles must be at least 1"),
        ("500", "2.5", "must be a whole number"),
        ("500", "10.000", "10.000 could be 10000 or 10"),
        ("500", "1,500", "line 5: cycles: 1,500 could be 1500 or 1.5"),
        ("800", "true", "line 3: step 1: load_n must be a number"),
        ("800", "nan", "must be a finite number"),
        ("800", "800 N", "a number alone, without its unit"),
        ("800", "", "line 3: load_n: the value is missing"),
        ("800", "900", "line 3: step 1: load 900.0 N is outside 20.0 to 850.0 N"),
        ("500\n", "500\n" + STEP.replace("10", "50"), "line 8: step 2: speed 250.0 rpm is outside"),
        ("500\n", "500\n" + 32 * STEP, "step is too long: 33, where the limit is 32"),
        ("500", "500\n[stop]\nmu_sustained = 0.3", "line 6: stop: mu_sustained and"),
        (
            "500",
            "500\n[fixed]\ndensity_g_cm3 = 7200",
            "line 7: fixed.density_g_cm3 must be at most",
        ),
        ('"test"', "test", 'text in "quotes"'),
        ('"test"', '" "', "line 1: name must not be empty"),
        ('"test"', '"C:\\data"', "'single quotes'"),
        ('"test"', '"a"\nnotes = "' + "界" * 1000 + '"', "line 2: the recipe takes"),
        ("name", "repeat: 3\nname", "line 1: cannot read 'repeat: 3'"),
        ("name", "format = 2\nname", "line 1: this version of tribo reads format 1, not 2"),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_recipe_gets_one_message(saved, old, new, message):
    path = saved(RECIPE.replace(old, new))
    with pytest.raises(InputError) as refusal:
        load_recipe(path, RIG)
    assert str(refusal.value).startswith(str(path))
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[crank]\nstroke = 80", "line 2: unknown key 'crank.stroke'; did you mean 'stroke_mm'?"),
        ("stroke_mm = 80", "it belongs under [crank]"),
        ("crank = 80", "crank must be a section"),
        ("[crank]\n\nstroke_mm = 0.1", "line 3: crank.stroke_mm: must be from 1 to 500"),
        ("[limits]\nmax_load_n = 1000", "max_load_n (1000) must not exceed load_high_n (950)"),
        ("[bridges]\ncapacity_n = 200", "limits.load_high_n: could never trip"),
        ("[bridges]\nsensitivity_mv_v = 0.002", "line 1: bridges: these values give"),
        ("[belt]\nmotor_pulley_mm = 5", "reach no speed"),
        ("[bearings]\nreliability_pct = 93", "must be 90, 95, 96, 97, 98 or 99"),
        ('[operation]\nremote_start = "no"', "must be true or false"),
        (
            '[drive]\nprofile = "yl-620"',
            "line 2: drive.profile 'yl-620': no such file; did you mean",
        ),
    ],
)
def test_bad_rig_settings_get_one_message(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_drive(load_rig(saved(text)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("forward =", "foward =", "did you mean 'forward'?"),
        ("greatest = 50", "greatest = 70000", "check.greatest must be a whole number"),
        ("stop_bits = 2", "baud = 9600", "belongs under [drive]"),
    ],
)
def test_a_bad_profile_is_refused_at_its_line(saved, old, new, message):
    text = (VERSION_1 / "drive.toml").read_text().replace(old, new)
    line = text[: text.index(new)].count("\n") + 1
    saved(text, "mine.toml")
    with pytest.raises(InputError, match=f"mine.toml, line {line}: .*{re.escape(message)}"):
        load_drive(load_rig(saved('[drive]\nprofile = "mine.toml"')))


def test_check_prints_the_plan(cli):
    files = [VERSION_1 / name for name in ("recipe.toml", "rig.toml", "drive.toml")]
    recipe, rig, drive = json.loads(cli("check", *files, "--json").out)
    assert [step["cycles"] for step in recipe["steps"]] == [100, 76, 62]  # whole cycles of 0.2 m
    assert (recipe["cycles"], recipe["distance_m"], recipe["duration_s"]) == (714, 142.8, 646)
    assert (rig["rpm"], rig["changed"]) == ([20, 210], {"drive.profile": "drive.toml"})
    assert drive["kind"] == "drive profile"
    assert "3 times over: 714 cycles, 142.8 m" in cli("check", *files).out


def test_check_names_every_bad_file(cli, saved):
    outcome = cli("check", saved("[crank]\nrod = 1", "a.toml"), "demo", "dmeo")
    assert outcome.status == 2
    assert "steel on cast iron: a valid recipe" in outcome.out
    first, second = outcome.err.splitlines()
    assert "a.toml, line 2" in first
    assert second == "error: dmeo: no such file; did you mean 'demo'?"


def test_the_manual_lists_exactly_the_keys_and_the_reference_values():
    manual = (ROOT / "docs" / "recipes-and-settings.md").read_text(encoding="utf-8")
    recipes, settings = manual.split("## Drive profiles")[0].split("## Rig settings")
    row = re.compile(r"^\| `([\w.]+)` \| `?([^|`]*)`? \|", re.MULTILINE)
    leaves = {".".join(key) for key in all_keys(Recipe) if key[0] != "fixed"}
    leaves -= {"step", "stop", "moving", "environment"}
    assert dict(row.findall(recipes)).keys() == leaves
    listed = tomllib.loads("\n".join(f"{key} = {value}" for key, value in row.findall(settings)))
    assert Rig.model_validate(listed).model_dump() == RIG.model_dump()
    assert all(f"[{name}](../recipes/{name}.toml)" in manual for name in shipped_names("recipes"))


def test_the_manuals_examples_are_valid(cli, saved):
    manual = (ROOT / "docs" / "recipes-and-settings.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
    assert [cli("check", saved(example)).status for example in examples] == [0, 0, 0]


def test_recipe_host_and_board_know_the_same_stop_conditions():
    assert Stop.model_fields.keys() == STOP_KEYS.keys()
    assert {row.on_board for row in STOP_KEYS.values()} == set(_STOP_KEYS)


def test_check_shows_the_language_and_refuses_one_without_a_catalogue(cli, toml):
    assert "language" in cli("check", toml('language = "uk"')).out
    refused = cli("check", toml('language = "de"'))
    assert (refused.status, "en, ru, uk" in refused.out + refused.err) == (2, True)
