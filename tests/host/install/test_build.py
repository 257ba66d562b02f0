import ast
import dataclasses
import json
import re
import zlib

import pytest

from tribo.store.document import decode
from tribo_host._config import load_rig
from tribo_host._config.boards import BOARDS, board_config
from tribo_host._install.build import (
    compile_sources,
    firmware_files,
    linked_sources,
    module_sources,
    staying_loaded,
)
from tribo_host._install.footprint import footprint
from tribo_host._install.linker import module_name
from tribo_host._resources import shipped

SOURCES = sorted(shipped("firmware", "tribo").rglob("*.py"))


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize(
    ("board", "other_port", "architecture"), [("pico", "esp32", 4), ("esp32", "rp2", 10)]
)
def test_every_module_compiles_for_each_chip(cli, tmp_path, board, other_port, architecture):
    assert cli("build", "--board", board, "--out", tmp_path).status == 0
    built = contents(tmp_path)
    kind = BOARDS[board]
    assert set(compile_sources(kind, module_sources(kind))) == {
        path.relative_to(shipped("firmware")).with_suffix(".mpy").as_posix()
        for path in SOURCES
        if path.parent.name not in (other_port, "sensors") and "hx711" not in path.name
    }
    assert "tribo/source.map" in built
    assert built["tribo/measure/__init__.mpy"][:3] == bytes([ord("M"), 6, architecture << 2 | 3])
    assert decode(built["config.dat"])["board"] == board
    assert decode(built["recipes/demo.dat"])["steps"][0]["load_mn"] == 800_000

    listed = [path for path, _ in json.loads(built.pop("package.json"))["urls"]]
    assert sorted(listed) == sorted(built)
    *lines, _ = built.pop("manifest.txt").decode().splitlines()
    assert {path[1:]: int(crc, 16) for crc, path in map(str.split, lines)} == {
        path: zlib.crc32(data) for path, data in built.items() if not path.startswith("recipes/")
    }


def test_a_build_replaces_an_earlier_one_but_never_other_files(cli, tmp_path):
    rig, out = tmp_path / "rig.toml", tmp_path / "out"
    rig.write_text('[drive]\nprofile = "contactor"\n')
    assert cli("build", "--out", out).status == 0
    again = cli("build", "--out", out, "--rig", rig)
    assert "left out: demo" in again.out  # 50 rpm is not a contactor's speed
    assert not (out / "recipes" / "demo.dat").exists()

    (out / "tribo" / "notes.txt").write_text("mine")
    before = contents(out)
    refused = cli("build", "--out", out)
    assert (refused.status, contents(out)) == (2, before)
    assert "notes.txt" in refused.err


# What stays in RAM, by the build's own count. Raise one only by what a feature is allowed:
# docs/performance.md has the free heap that goes with them.
BUDGETS_KB = {"pico": 126.6, "esp32": 102.3}


@pytest.mark.parametrize("board", BOARDS)
def test_what_stays_in_ram_is_within_its_budget(cli, tmp_path, board):
    printed = cli("build", "--board", board, "--out", tmp_path).out
    total, *parts = map(float, re.findall(r"\d+\.\d", printed.partition("Stays in RAM")[2]))
    assert total == pytest.approx(sum(parts), abs=0.25)
    assert BUDGETS_KB[board] - 3 < total <= BUDGETS_KB[board], "if it fell, lower the budget"


def test_the_count_follows_what_a_module_holds():
    def counted(source, resident):
        sources = {"part.py": source}
        return footprint(
            BOARDS["esp32"], sources, compile_sources(BOARDS["esp32"], sources), resident
        )

    small = "def f(x):\n    return x\n"
    large = small + f"TEXT = {'t' * 1000!r}\ndef a_long_name(x):\n" + "    x += 1\n" * 250
    before, after = counted(small, {"part"}), counted(large, {"part"})
    assert after.constant_bytes - before.constant_bytes == 16 + 1008  # an object and its text
    assert 1000 < after.code_bytes - before.code_bytes < 1050  # four instructions a line
    assert after.names - before.names == {b"TEXT", b"a_long_name"}
    assert counted(large, set()).total_bytes == after.name_bytes


@pytest.mark.parametrize("language", ["en", "ru", "uk"])
def test_what_is_loaded_into_a_used_heap_has_no_long_text(language):
    """A fault's words are read from flash when it happens, into whatever holes are left."""
    kind = dataclasses.replace(BOARDS["esp32"], language=language)
    loaded = staying_loaded(kind)
    sizes = [
        len(node.value.encode())
        for path, text in linked_sources(kind).items()
        if path.endswith(".py") and module_name(path) not in loaded
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    assert 100 < max(sizes) < 256


def fixed_number(node):
    match node:
        case ast.Constant(int(number)) | ast.Call(ast.Name("int"), [ast.Constant(int(number))]):
            return number
        case ast.BinOp(left, ast.Add(), right):
            parts = fixed_number(left), fixed_number(right)
            return None if None in parts else sum(parts)
    return None


def test_no_viper_code_stores_at_a_fixed_index_that_the_esp32s_compiler_gets_wrong():
    """Above 255, mpy-cross 1.29 works out the address in the register that holds the names."""
    indices = [
        fixed_number(node.slice) or 0
        for path, text in linked_sources(BOARDS["esp32"]).items()
        if path.endswith(".py")
        for function in ast.walk(ast.parse(text))
        if "micropython.viper" in map(ast.unparse, getattr(function, "decorator_list", ()))
        for node in ast.walk(function)
        if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store)
    ]
    assert 200 < max(indices) <= 255


@pytest.mark.parametrize(("board", "warns"), [("esp32", True), ("pico", False)])
def test_more_parts_than_the_heap_holds_are_warned_of(capsys, toml, monkeypatch, board, warns):
    monkeypatch.setattr("tribo_host._install.build.compile_modules", lambda _: {})
    rig = toml('[bridges]\nconverter = "hx711"\n[inputs.contact_mv]\nain = 1\nper_v = 1000\n')
    firmware_files(BOARDS[board], board_config(board, load_rig(rig)))
    assert ("use a Pico" in capsys.readouterr().out) == warns
