"""The manual agrees with the product."""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

from tests.support import wiring_diagram
from tribo_host._cli import _build_app
from tribo_host._config.boards import board_kind, load_pins
from tribo_sim.faults import FAULTS

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"]
PAGES += sorted((ROOT / "docs").glob("*.md"))


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(("board", "column"), [("pico", 1), ("esp32", 2)])
def test_the_pin_table_is_that_of_the_board_files(board, column):
    rows = re.findall(r"^\| `(\w+)` \| (\d+|-) \| (\d+|-) \|", page("building.md"), re.MULTILINE)
    tabled = {row[0]: int(row[column]) for row in rows if row[column] != "-"}
    assert tabled == load_pins(board_kind(board), None)


@pytest.mark.parametrize(("board", "prefix"), [("pico", "GP"), ("esp32", "IO")])
def test_so_is_that_for_two_hx711s(board, prefix):
    rows = re.findall(rf"^\| `(\w+)` \|.*? {prefix}(\d+) \|", page("building.md"), re.MULTILINE)
    pins = load_pins(board_kind(board).fitted({"converter": "hx711"}))
    own = pins.keys() - load_pins(board_kind(board)).keys()
    assert {role: int(gpio) for role, gpio in rows} == {role: pins[role] for role in own}


def test_the_wiring_diagram_is_up_to_date_and_whole():
    assert wiring_diagram.PATH.read_text(encoding="utf-8") == wiring_diagram.diagram()
    parts = wiring_diagram.LEFT + wiring_diagram.RIGHT
    drawn = {signal for _, _, terminals in parts for signal in terminals.values()}
    assert drawn == set(load_pins(board_kind("esp32"), None))


def test_every_fault_is_in_the_troubleshooting_table():
    assert [name for name, _ in FAULTS if f"`{name}`" not in page("troubleshooting.md")] == []


def anchors(path):
    headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    broken = []
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", path.read_text(encoding="utf-8")):
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
    assert path.name in ("README.md", "manual.md") or re.search(
        rf"\((\.\./)?{path.name}\)", page("manual.md")
    )


def test_every_command_and_option_shown_exists():
    root, wrong, seen = get_command(_build_app()), [], 0
    for path in PAGES:
        text = path.read_text(encoding="utf-8")
        shown = re.findall(r"`tribo ([^`\n]+)`", text)
        shown += re.findall(r"^ *(?:\$ |\.venv/bin/)?tribo (.+?)(?<!\.)\\?$", text, re.MULTILINE)
        for line in shown:
            words, command, seen = shlex.split(line, comments=True), root, seen + 1
            while words and hasattr(command, "commands") and not words[0].startswith("-"):
                command = command.commands.get(words.pop(0))
            options = {"--help", *(o for p in getattr(command, "params", ()) for o in p.opts)}
            given = {word.strip("[].") for word in words if word.lstrip("[").startswith("--")}
            if not command or not given <= options:
                wrong.append(f"{path.name}: tribo {line}")
    assert wrong == []
    assert seen > 50
