"""Settings for the parts that only some rigs have: HX711s, and the slow inputs."""

import json

import pytest

from tribo_host import InputError
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._config.input_keys import Inputs
from tribo_host._install.build import module_sources, staying_loaded

SPECIMEN = "[inputs.specimen_c]\nain = 0\nper_v = 200\n"


def fast_recipe(toml, rpm=50, stop=""):
    return toml(f'name = "x"\n[[step]]\nload_n = 400\nrpm = {rpm}\ncycles = 9\n{stop}', "x.toml")


def test_an_hx711s_code_is_a_256th_of_the_excitation_over_23_bits_whatever_that_is(toml):
    own = load_rig(toml('[bridges]\nconverter = " HX711"\nexcitation_v = 4.3'))
    assert own.to_settings() == load_rig("hx711").to_settings()
    assert own.to_settings()["bridge_nn_per_code"] == round(1000 / 0.002 / 256 / 2**23 * 1e9)
    assert (own.name, own.limits.adc_dead_ms) == ("rig", 150)


def test_the_reference_rigs_configuration_names_no_part():
    assert not {"converter", "inputs"} & board_config("pico", load_rig(None)).keys()


def test_the_instrumented_rig_ships_both_coefficients_and_they_are_0_unless_given(toml):
    held = board_config("esp32", load_rig("Instrumented"))["inputs"]
    assert (held["growth_nm_k"], held["softening_ppm_k"], len(held)) == (400, 350, 7)
    assert Inputs.from_board(held).to_board() == held
    own = load_rig(toml(SPECIMEN)).inputs.to_board()
    assert (own["growth_nm_k"], own["softening_ppm_k"], len(own)) == (0, 0, 4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[bridges]\nconverter = "hx712"', "'ads131m02' or 'hx711'"),
        ('[bridges]\nconverter = "hx711"\n[limits]\nadc_dead_ms = 20', "give 100 or more"),
        ('[bridges]\nconverter = "hx711"\nsensitivity_mv_v = 5', "clip at 781"),
        (SPECIMEN + "[inputs.spring_c]\nain = 0\nper_v = 100", "specimen_c has AIN0 too"),
        (SPECIMEN + "min_v = 3.5", "more than min_v"),
        (SPECIMEN + "max_v = 5", "at most 4"),
        ("[inputs.specimen_c]\nain = 0\nper_v = 0.005", "units for each volt"),
        ("[inputs.specimen_c]\nain = 0", "per_v is missing"),
        ("[inputs.specimen]\nain = 0", "did you mean 'specimen_c'"),
        ("[inputs]\ngrowth_um_k = 0.4", r"without \[inputs.specimen_c\]"),
        ("[inputs]\naddress = 48", "0x48 to 0x4B"),
    ],
)
def test_a_wrong_setting_is_named_with_its_mend(toml, text, words):
    with pytest.raises(InputError, match=words):
        load_rig(toml(text))


def test_a_rig_by_a_wrong_name_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean 'hx711'"):
        load_rig("hx117x")


@pytest.mark.parametrize(
    ("board", "pins", "words"),
    [
        ("pico", "load_dout = 26", "the GPIO after friction_dout"),
        ("pico", "converter_cs = 26", "unknown key"),
        ("esp32", "load_sck = 34", "is an input"),
    ],
)
def test_an_hx711s_pins_must_suit_the_chip(toml, board, pins, words):
    with pytest.raises(InputError, match=words):
        board_config(board, load_rig("hx711"), toml(f"[pins]\n{pins}"))


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize(
    ("rig", "parts"),
    [(None, {"ads131m02"}), ("hx711", {"hx711"}), ("instrumented", {"ads131m02", "sensors"})],
)
def test_a_build_holds_only_the_parts_that_its_rig_has(board, rig, parts):
    kind = BOARDS[board].fitted(board_config(board, load_rig(rig)))
    for modules in (module_sources(kind), staying_loaded(kind)):
        assert {
            part for part in ("ads131m02", "hx711", "sensors") if part in str([*modules])
        } == parts


def test_check_takes_the_shipped_rigs_by_name(cli):
    hx711, instrumented = json.loads(cli("check", "hx711", "instrumented", "--json").out)
    assert hx711["changed"] == {"bridges.converter": "hx711", "limits.adc_dead_ms": 150}
    assert instrumented["changed"]["inputs.spring_c.zero_v"] == 0.5


@pytest.mark.parametrize(
    ("rpm", "words"),
    [(100, ""), (110, "SPS: bearing life may read 17 % long."), (206, "power may read 6 % low")],
)
def test_check_warns_of_a_recipe_that_is_too_fast_for_an_hx711(cli, toml, rpm, words):
    recipe = fast_recipe(toml, rpm)
    printed = cli("check", recipe, "--rig", "hx711").out
    assert (words in printed, "too fast" in printed) == (True, bool(words))
    assert "too fast" not in cli("check", recipe).out


@pytest.mark.parametrize(
    ("rig", "limit_c", "words"),
    [("hx711", 80, "does not measure it"), ("instrumented", 600, "reads up to 600")],
)
def test_a_temperature_limit_that_could_never_trip_is_refused(cli, toml, rig, limit_c, words):
    recipe = fast_recipe(toml, stop=f"[stop]\nspecimen_c = {limit_c}")
    outcome = cli("check", recipe, "--rig", rig)
    assert (outcome.status, words in outcome.err, "line 7" in outcome.err) == (2, True, True)


def test_a_probe_makes_a_small_wear_limit_usable(cli, toml):
    recipe = toml(
        'name = "x"\n[[step]]\nload_n = 800\nrpm = 50\ncycles = 3000\n[stop]\nwear_um = 8'
    )
    assert "inside the depth's uncertainty" in cli("check", recipe).out
    assert "warning" not in cli("check", recipe, "--rig", "instrumented").out
