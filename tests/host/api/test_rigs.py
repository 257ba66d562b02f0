"""Working a rig from Python."""

import csv
import json
from itertools import islice
from pathlib import Path

import pytest
from serial.tools import list_ports

import tribo_host
from tests.support.cable import cabled, wait_for
from tests.support.virtual_rig import virtual_rig
from tribo_host._link import client, follow
from tribo_sim.operator import Attendant


def recipe(cycles, name="short"):
    path = Path(f"{name}.toml")
    path.write_text(f'name = "{name}"\n[[step]]\nload_n = 400\nrpm = 100\ncycles = {cycles}\n')
    return path


@pytest.fixture(autouse=True)
def _alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    monkeypatch.setattr(list_ports, "comports", list)
    monkeypatch.setattr(follow, "_POLL_S", 0.2)


@pytest.fixture
def rig():
    with tribo_host.virtual_rig(speed=20, mu=0.2) as port, tribo_host.connect(port) as rig:
        yield rig


def test_two_tests_in_a_row_each_give_their_own_cycles_and_nothing_is_printed(rig, capfd):
    test = rig.arm(recipe(12, "first"))
    assert (test["cycles"], test["load_n"], test["warnings"]) == (12, 400, [])
    first = list(rig.follow())
    rig.arm(recipe(7, "second"))
    assert [cycle["cycle"] for cycle in rig.follow()] == list(range(1, 8))
    assert list(rig.follow()) == []

    runs = rig.collect("runs")
    assert [run.summary["name"] for run in runs] == ["first", "second"]
    with (runs[0].path / "cycles.csv").open() as file:
        stored = [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
    assert first == [pytest.approx(row) for row in stored]
    assert first[-1]["mu"] == pytest.approx(0.2, rel=0.005)
    assert [run.path for run in rig.collect("runs")] == [run.path for run in runs]
    assert capfd.readouterr() == ("", "")


def test_a_script_stops_a_long_test_and_keeps_every_cycle_that_it_saw(rig):
    rig.arm(recipe(1_000_000))  # so long that the board logs rows of many cycles
    seen = [cycle["cycle"] for cycle in islice(rig.follow(), 25)]
    assert rig.stop()["was"] == "running"
    seen += [cycle["cycle"] for cycle in rig.follow()]
    (run,) = rig.collect()
    assert (run.summary["stop_reason"], run.faulted) == ("operator", False)
    assert seen == run.cycles["cycle"].tolist() == list(range(1, run.summary["cycles"] + 1))


def test_a_fault_ends_the_following_and_bars_the_next_test():
    with tribo_host.virtual_rig(speed=20, mu=0.9) as port, tribo_host.connect(port) as rig:
        rig.arm(recipe(500))
        assert len(list(rig.follow())) < 10
        assert rig.status()["stop_reason"] == "scuffing"
        with pytest.raises(tribo_host.RigError, match="Acknowledge"):
            rig.arm(recipe(5))


def test_status_is_what_the_command_prints(rig, cli):
    status = rig.status()
    printed = json.loads(cli("status", "--port", status["port"], "--json").out)
    moving = dict.fromkeys(("load_n", "friction_n", "converter_error"))
    assert status | moving == printed | moving


def test_two_virtual_rigs_keep_their_runs_apart(rig):
    with tribo_host.virtual_rig(speed=20) as port, tribo_host.connect(port) as other:
        for each in (rig, other):
            each.arm(recipe(3))
            list(each.follow())
        (one,), (two,) = rig.collect("runs"), other.collect("runs")
    assert one.path.parent != two.path.parent
    assert one.summary["source"] == two.summary["source"] == "simulated"


def test_what_cannot_be_done_says_why(rig):
    with pytest.raises(tribo_host.RigError, match="no test is armed"):
        rig.start()
    with pytest.raises(tribo_host.InputError, match="no such file"):
        rig.arm("absent.toml")
    with pytest.raises(tribo_host.InputError, match="is a file"):
        rig.collect(recipe(1))
    with pytest.raises(tribo_host.RigError, match="no board found"):
        tribo_host.connect()
    with pytest.raises(tribo_host.RigError, match="no such port"):
        tribo_host.connect("./absent")


def test_a_lost_cable_gives_no_cycle_twice_and_is_not_waited_for_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(follow, "_RECONNECT_S", 0.05)
    monkeypatch.setattr(client, "PATIENCE_S", 30)
    board = virtual_rig()
    with (
        cabled(board, tmp_path / "port", each_step=Attendant(board).step) as cable,
        tribo_host.connect(cable.port) as rig,
    ):

        def unplug():
            cable.plugged = False
            wait_for(lambda: not cable.port.exists())

        rig.arm(recipe(100_000))
        cycles = rig.follow(lost_s=0.5)
        seen = list(islice(cycles, 5))
        unplug()
        cable.replug()
        seen += islice(cycles, 15)
        assert [cycle["cycle"] for cycle in seen] == list(range(1, 21))
        unplug()
        with pytest.raises(tribo_host.RigError, match="carries on"):
            list(cycles)
        assert board.machine.run_enable
