"""The manual's examples are run as they stand."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.support.cable import served
from tests.support.made_runs import STEEL_ON_IRON, made_run, running_in
from tests.support.virtual_rig import virtual_rig
from tests.test_docs import PAGES, ROOT
from tribo_host._results import write_run_folder
from tribo_host._watch.settings import load_settings
from tribo_sim.operator import Operator

SHOWN_PORT = "/dev/pts/3"
# By test_flash.py, test_wheel.py and test_watching.py.
RUN_ELSEWHERE = ("flash", "sim serve", "watch", "run light.toml")
TEXTS = {path.name: path.read_text(encoding="utf-8") for path in PAGES}


def commands(text):
    """Those set off as examples, and the simulated runs that are spelt out within a line."""
    lines = re.findall(r"^(?: {4}|\$ )?tribo (.+)(?<!\.)$", text, re.MULTILINE)
    lines += re.findall(r"`tribo (sim run [a-z][^`A-Z]+--out[^`A-Z]+)`", text)
    return [line for line in lines if not line.startswith(RUN_ELSEWHERE)]


def blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXTS[page], re.MULTILINE | re.DOTALL)


def write_traces():
    time_s = np.arange(3000) / 500
    position_mm, friction_n = 5 * np.cos(2 * np.pi * time_s), np.sign(np.sin(2 * np.pi * time_s))
    load_n, unused = np.full(3000, 20), np.zeros(3000)
    header = "time [s],position [mm],friction [N],load [N]"
    titled = np.transpose([time_s, position_mm, friction_n, load_n])
    np.savetxt("trace.csv", titled, "%.5f", ",", header=header, comments="")
    bare = np.transpose([1000 * time_s, unused, unused, unused, position_mm, unused, friction_n])
    np.savetxt("no-header.txt", bare, "%.5f", "\t")


@pytest.fixture(autouse=True)
def _files_that_the_pages_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    shutil.copy(ROOT / "tests/fixtures/v1/run/run.log", "000012.log")
    write_run_folder(made_run(running_in(120), details=STEEL_ON_IRON), Path("out/demo"))
    write_traces()
    Path("my-test.toml").write_text(blocks("toml", "recipes-and-settings.md")[1])
    Path("my-rig.toml").write_text("[crank]\nstroke_mm = 80\n")


def run_all(cli, lines):
    for line in lines:
        outcome = cli(*shlex.split(line, comments=True))
        fails = "# fails" in line or "--fault" in line
        assert outcome.status == (1 if fails else 0), f"tribo {line}\n{outcome.err}"


@pytest.mark.parametrize("page", [name for name, text in TEXTS.items() if commands(text)])
def test_the_commands_of_each_page_run_in_order(cli, page):
    lines = commands(TEXTS[page])
    if not any(SHOWN_PORT in line for line in lines):
        run_all(cli, lines)
        return
    rig = virtual_rig()
    with served(rig, 50, Operator(rig).step) as port:
        run_all(cli, [line.replace(SHOWN_PORT, port) for line in lines])
    assert list(Path().glob("runs/*/*/run.json"))


def test_no_example_is_passed_over():
    assert sum(len(commands(text)) for text in TEXTS.values()) > 20


@pytest.mark.parametrize(
    ("page", "use"),
    [
        ("recipes-and-settings.md", "check example.toml"),
        ("installing.md", "build --board pico --pins example.toml --out build"),
        ("design-calculations.md", "lab belt belt.csv --bench example.toml"),
    ],
)
def test_the_toml_examples_are_accepted(cli, page, use):
    run_all(cli, ["lab belt --example belt.csv"])
    assert blocks("toml", page)
    for text in blocks("toml", page):
        Path("example.toml").write_text(text, encoding="utf-8")
        run_all(cli, [use])


def test_the_settings_of_a_watch_are_accepted_with_every_key():
    (text,) = blocks("toml", "watching.md")
    Path("watch.toml").write_text(re.sub(r"^# ", "", text, flags=re.MULTILINE))
    settings = load_settings(Path("watch.toml"), [])
    assert settings.model_fields_set == type(settings).model_fields.keys()


def test_the_table_of_weighings_is_accepted(cli):
    (table,) = blocks("csv", "results.md")
    Path("weighings.csv").write_text(table)
    assert "Fixed, by length" in cli("wear", "out/demo", "--table", "weighings.csv").out


def test_the_python_example_runs():
    (program,) = blocks("python", "design-calculations.md")
    assert b"'d1_mm':" in subprocess.check_output([sys.executable, "-c", program])


def test_the_python_page_runs_as_it_stands():
    opened, simulated, stopped = (
        subprocess.check_output([sys.executable, "-c", program], text=True).split()
        for program in blocks("python", "python.md")
    )
    assert (float(opened[0]), opened[3]) == (pytest.approx(0.18, rel=0.01), "completed")
    assert 0 < float(opened[2]) < 0.002
    assert Path("mu.png").read_bytes().startswith(b"\x89PNG")
    assert (float(simulated[0]), simulated[1]) == (pytest.approx(1 / 20, rel=0.005), "True")
    assert (stopped[0], float(stopped[1]) > 500) == ("operator", True)
