"""What all commands share: their help, and one plain message for a file that will not do."""

import random
import re
from pathlib import Path

import pytest
from typer.main import get_command

from tests.support.made_runs import made_run
from tribo_host._cli import _build_app
from tribo_host._results import write_run_folder

READERS = [
    "sim run {} --out new",
    "sim run demo --rig {} --out new",
    "analyze {}",
    "check {}",
    "summary {}",
    "wear {}",
    "wear run --table {}",
    "report run {}",
    "design rig {}",
    "design cylindrical --torque-nm 5 --ratio 2 --mu-from {}",
    "lab belt {}",
    "build --out new --recipe {}",
    "build --out new --board pico --pins {}",
    "run {} --port ./no-port",
    "flash --port ./no-port --board pico --image {}",
]
WRITERS = [
    "sim run demo --out {}",
    "report run --out {}",
    "build --out {}",
    "design rig --html {}",
    "lab belt --example {}",
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_run_folder(made_run([0.2] * 5), Path("run"))
    Path("shelf").mkdir()
    Path("blank").touch()
    Path("junk").write_bytes(random.Random(1).randbytes(5000))
    Path("mine.html").write_text("mine")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refusal(cli, line):
    before, outcome = contents(), cli(*line.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome.err
    assert contents() == before
    return outcome.err


@pytest.mark.parametrize("line", READERS)
def test_a_file_that_cannot_be_read_is_named(cli, line):
    for name in ("absent", "shelf", "blank", "junk"):
        assert refusal(cli, line.format(name)).startswith(f"error: {name}: ")
    assert "no such" not in refusal(cli, line.format("shelf"))
    assert ";" in refusal(cli, line.format("absent"))  # the mend follows it


@pytest.mark.parametrize("line", WRITERS)
def test_nothing_is_written_over(cli, line):
    for name in ("run", "mine.html", "mine.html/inside.html"):
        assert name.split("/")[0] in refusal(cli, line.format(name))


@pytest.mark.parametrize("group", [[], ["sim"], ["design"], ["lab"]])
def test_no_command_has_its_summary_cut_short(cli, monkeypatch, group):
    monkeypatch.setenv("COLUMNS", "80")
    summaries = cli(*group, "--help").out.partition("Commands:\n")[2].splitlines()
    assert summaries
    assert [line for line in summaries if line.endswith("...")] == []


def command_lines(command, words=()):
    below = getattr(command, "commands", {}).items()
    return [line for name, each in below for line in command_lines(each, (*words, name))] or [words]


@pytest.mark.parametrize("words", command_lines(get_command(_build_app())), ids=" ".join)
def test_help_shows_no_python_type(cli, words):
    text = cli(*words, "--help").out
    assert "Usage:" in text
    assert re.findall(r"<[a-z]\S*|list\[", text) == []
