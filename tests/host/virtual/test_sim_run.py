"""`tribo sim run`, as a user meets it."""

import json

import pytest

from tests.support.micropython import ROOT
from tribo import VERSION
from tribo_host._config.boards import BOARDS
from tribo_host._install.build import linked_sources
from tribo_host._results import load_run
from tribo_sim.faults import FAULTS

RECIPE = 'name = "сталь"\n[[step]]\nload_n = 400\nrpm = 204\ncycles = 20\n'


@pytest.fixture
def sim(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    (tmp_path / "short.toml").write_text(RECIPE, encoding="utf-8")
    (tmp_path / "contactor.toml").write_text('[drive]\nprofile = "contactor"\n')
    return lambda *more, out="run": cli("sim", "run", "short.toml", "--out", out, *more)


def test_it_prints_the_result_beside_the_truth_and_leaves_a_report(sim, tmp_path, monkeypatch):
    monkeypatch.delenv("TRIBO_NO_REPORT")
    outcome = sim("--mu", 0.25)
    assert outcome.status == 0
    assert "сталь" in outcome.out
    assert "plant's truth" in outcome.out
    assert "0.25000" in outcome.out
    assert "100%" in outcome.err
    files = {path.name for path in (tmp_path / "run").iterdir()}
    assert files >= {"run.log", "run.json", "cycles.csv", "events.csv", "loops.csv", "report.html"}
    run = load_run(tmp_path / "run")
    assert run.source == "simulated"
    assert list(run.cycles["cycle"]) == list(range(1, 21))


def test_json_stands_alone_and_the_seed_decides_it(sim):
    first, again, other = (
        json.loads(sim("--json", "--seed", seed, out=f"run{number}").out)
        for number, seed in enumerate((1, 1, 2))
    )
    assert first == again
    assert first["mu"] != other["mu"]
    assert first["mu"] == pytest.approx(first["truth"]["mu"], rel=0.005)


def test_both_json_outputs_are_the_folders_run_json(sim, cli, tmp_path):
    printed = json.loads(sim("--json").out)
    stored = json.loads((tmp_path / "run" / "run.json").read_text(encoding="utf-8"))
    assert json.loads(cli("summary", "run", "--json").out) == stored
    assert printed == stored | {"truth": printed["truth"]}


def test_a_fault_exits_with_1_and_one_that_comes_too_late_is_noted(sim):
    outcome = sim("--json", "--board", "esp32", "--fault", "guard@6", "--fault", "jam@99")
    result = json.loads(outcome.out)
    assert (outcome.status, result["stop_reason"]) == (1, "guard")
    assert result["mu"] == pytest.approx(result["truth"]["mu"], rel=0.001)
    assert "ended before jam@99" in outcome.err


def test_a_fault_before_the_first_cycle_still_leaves_a_run(sim):
    outcome = sim("--fault", "estop@0")
    assert outcome.status == 1
    assert "estop" in outcome.out


def test_it_warns_of_a_recipe_that_the_rig_cannot_carry(sim, tmp_path):
    (tmp_path / "weak.toml").write_text("[shaft]\ndiameter_mm = 4\n")
    assert "warning: " in sim("--rig", "weak.toml").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--fault", "scufing@3"], "did you mean scuffing?"),
        (["--fault", "zzz@3"], "choose from estop, guard"),
        (["--fault", "jam"], "jam@5"),
        (["--fault", "jam@-1"], "jam@5"),
        (["--fault", "jam@nan"], "jam@5"),
        (["--mu", "nan"], "from 0 to 2"),
        (["--mu", "-0.1"], "from 0 to 2"),
        (["--rig", "contactor.toml", "--fault", "vfd-trip@1"], "has a contactor"),
    ],
)
def test_bad_input_gets_one_message(sim, tmp_path, arguments, message):
    outcome = sim(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not (tmp_path / "run").exists()


def test_an_earlier_run_is_never_overwritten(sim, tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "run.json").write_text("mine")
    assert sim().status == 2
    assert (tmp_path / "run" / "run.json").read_text() == "mine"


def test_the_manual_lists_every_fault():
    manual = (ROOT / "docs" / "simulator.md").read_text()
    assert all(f"| `{name}` | {meaning} |" in manual for name, meaning in FAULTS)


@pytest.mark.parametrize(("runtime", "board"), [("cpython", "esp32"), ("micropython", "pico")])
def test_the_linked_build_gives_the_same_log(sim, tmp_path, monkeypatch, runtime, board):
    def log(out, *more):
        assert sim("--runtime", runtime, "--board", board, *more, out=out).status == 0
        return (tmp_path / out / "run.log").read_bytes()

    assert log("linked", "--linked") == log("source")

    # To show that it is the linked build which runs.
    files = linked_sources(BOARDS[board])
    marked = {path: text.replace(repr(VERSION), "'9.8.7'") for path, text in files.items()}
    monkeypatch.setattr("tribo_host._virtual.simulation.linked_sources", lambda _: marked)
    assert b"9.8.7" in log("marked", "--linked")
