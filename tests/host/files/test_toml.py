"""TOML as people save it, and seeded fuzzing of the settings parsers."""

import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribo.control.recipe import check_recipe
from tribo.drivers.drive_profile import check_profile
from tribo.settings import check_settings
from tribo_host import InputError
from tribo_host._config import load_recipe, load_rig
from tribo_host._config.drive import drive_from
from tribo_host._files import read_toml
from tribo_host._files.toml import read_toml_file

VERSION_1 = Path(__file__).resolve().parents[2] / "fixtures" / "v1" / "settings"
RIG = load_rig()
TEXT = 'name = "{}"\n\n[[step]]\nload_n = 200.5\nweigh = true\n\n[[step]]\ncycles = 12000\n'
STEPS = [{"load_n": 200.5, "weigh": True}, {"cycles": 12000}]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("toml") / "file.toml"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((wide, "Сталь à 5 µm") for wide in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1251", "Сталь 45 по СЧ20, Ra 0,4"),
        ("cp1252", "Prüfung à 20 °C, 5 mm²"),
        ("cp1252", "0.4 µm, 20 °C"),
    ],
)
def test_encodings_and_line_ends(saved, encoding, name, line_end):
    data = TEXT.format(name).replace("\n", line_end).encode(encoding)
    assert read_toml(saved(data)) == {"name": name, "step": STEPS}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("200.5", "200,5"),
        ("200.5", "\u00a0200,50 ;  # N"),
        ("200.5", "2,005E2"),
        ("12000", "12 000"),
        ("12000", "012000"),
        ("true", "TRUE"),
        ("load_n", "\t Load N\u00a0"),
        ("[[step]]\nload", " [[ STEP ]] \nload"),
        ('"a, b"', "\u201ca, b\u201d"),
        ('"a, b"', "\u00aba, b\u00bb"),
        ("name", "Tests of March\n==============\n\nNAME"),
        ("\n\n", "\n;;\n\u00a0\n"),
    ],
)
def test_ways_of_typing(saved, old, new):
    text = TEXT.format("a, b").replace(old, new)
    assert read_toml(saved(text)) == {"name": "a, b", "step": STEPS}


def test_text_and_lists_are_left_as_typed(saved):
    text = 'a = """\nX = 1,5\n[B]\n"""\nb = [\n  [1,5],\n  [2]\n]\nc = "1,5 # TRUE"\nd = {e = 1}\n'
    assert read_toml(saved(text)) == tomllib.loads(text)


def test_other_numbers_settle_the_decimal_mark(saved):
    assert read_toml(saved("a = 1,500\nb = 0,18")) == {"a": 1.5, "b": 0.18}
    assert read_toml(saved("a = 1.500\nb = 0.18")) == {"a": 1.5, "b": 0.18}
    for text in ("a = 1,500\nb = 0.18", "a = 1.500\nb = 0,18"):
        with pytest.raises(InputError, match=r"line 1: a: 1.500 could be 1500 or 1\.5"):
            read_toml(saved(text))


def test_a_code_page_that_does_not_show_is_refused(saved):
    with pytest.raises(InputError, match=r"line 2: .*Б.*Á.*save the file as UTF-8"):
        read_toml(saved('a = 1\nname = "Б"'.encode("cp1251")))


def test_a_skipped_title_is_reported(saved, capsys):
    load_rig(saved("Load tests, bench 2\n[crank]\nstroke_mm = 80"))
    assert "line 1 was taken as a title" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"#" * 100_001, "limit of 0.1 MB"),
        (b"", "the file is empty"),
        (bytes(range(256)), "not a text file"),
        (b"just words", "line 1: expected key = value"),
        (b"a = " + b"[" * 5000, "too deeply nested"),
        (b"a = " + b"9" * 5000, "too long"),
        ('a = "сталь"\nb = "'.encode() + b'\xe9"', "line 2: not valid utf-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_settings(saved, content, words):
    with pytest.raises(InputError, match=words):
        read_toml(saved(content))


def accepted_by_the_board(name, path):
    if name == "rig":
        check_settings(load_rig(path).to_settings())
    elif name == "recipe":
        check_recipe(load_recipe(path, RIG).to_board(RIG), RIG.to_settings(), False)
    else:
        check_profile(drive_from(read_toml_file(path), RIG))


PIECES = st.sampled_from(
    [
        *(b"", b"\n", b"=", b"[", b"]", b"[[", b"{", b'"', b"'", b'"""', b"#", b",", b".", b"\\"),
        *(b"-", b"0", b"9" * 30, b"e400", b"nan", b"\x00", b"\xff", b"\xd0", b"\r", b" ", b"\t"),
    ]
)
VALUES = st.sampled_from(
    [
        "0",
        "-1",
        "1e308",
        "1e-320",
        "9" * 400,
        "inf",
        "true",
        '""',
        "[]",
        "[1]",
        "{}",
        "{a = 1}",
        "[{}]",
        "2024-01-01",
        "0.5",
    ]
)
NAMES = st.sampled_from(["rig", "recipe", "drive"])


def survives(name, path):
    """Either one message about the file, or values that the firmware accepts."""
    try:
        accepted_by_the_board(name, path)
    except InputError as error:
        message = str(error)
    else:
        return True
    assert message.startswith(str(path))
    assert "\n" not in message
    return False


@settings(max_examples=400)
@given(
    NAMES, st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PIECES), min_size=1, max_size=3)
)
def test_fuzzed_bytes(saved, name, edits):
    data = (VERSION_1 / f"{name}.toml").read_bytes()
    for place, length, piece in edits:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + length :]
    path = saved(data)
    if survives(name, path):
        try:
            plain = tomllib.loads(data.decode())
        except ValueError:
            return
        assert read_toml(path) == plain  # valid TOML means what the standard says


@settings(max_examples=400)
@given(NAMES, st.integers(0, 1000), VALUES)
def test_fuzzed_values(saved, name, place, value):
    text = (VERSION_1 / f"{name}.toml").read_text(encoding="utf-8")
    slots = list(re.finditer(r"(?m)^\w+ = (.*)$", text))
    slot = slots[place % len(slots)]
    accepted = survives(name, saved(text[: slot.start(1)] + value + text[slot.end(1) :]))
    assert not (accepted and value in ("inf", "1e308", "{a = 1}", "2024-01-01"))


@given(st.decimals(-(10**7), 10**7, places=4), st.sampled_from(["", " ", "\u00a0", "."]))
def test_a_number_with_a_decimal_comma_keeps_its_value(saved, number, separator):
    typed = f"{number:,f}".translate({ord("."): ",", ord(","): separator})
    assert read_toml(saved(f"a = {typed}")) == {"a": float(number)}


@pytest.mark.parametrize(
    "line",
    ["{} = 1", "[{}]", "[[{}]]", "x = {{{} = 1}}", "x = [{{b = '#', {} = 1}}]", "'q'.{} = 1"],
)
@pytest.mark.parametrize("part", ["a", '"a"', " a "])
def test_a_key_of_thousands_of_parts_meets_the_limit(saved, line, part):
    key = ".".join([part] * 20_000)
    with pytest.raises(InputError, match=r"line 2: a key of 2000\d dotted parts .* limit of 16"):
        read_toml(saved(f'name = "x"\n{line.format(key)}\n'))


def test_dots_in_text_comments_and_lists_are_no_key(saved):
    dots = "a." * 40
    text = f'a = \'{dots}\' # {dots}\nb = """\n{dots}"\n"""\nc = [{"1.5, " * 40}]\n'
    assert read_toml(saved(text)) == tomllib.loads(text)
