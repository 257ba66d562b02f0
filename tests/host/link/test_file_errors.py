"""One file's, run's or rig's trouble is reported with its mend, and holds back nothing else."""

import fcntl
import os
import termios
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import serial

import tribo_host
from tests.support.cable import cabled, logs_on
from tests.support.faulty_disk import denied, faulty_disk, locked, read_only, without_room
from tests.support.long_test import Script, only_run
from tests.support.virtual_rig import virtual_rig
from tribo_host._link import client, keeper
from tribo_host._report.status_text import situation
from tribo_host._results import load_run
from tribo_sim.pty_console import served

ALL_60 = list(range(1, 61))


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(keeper, "_RETRY_S", 0.05)
    monkeypatch.setattr(keeper, "_KEEP_TRYING_S", 0.5)


def test_a_locked_table_holds_back_no_later_run(cli, two_runs):
    def first_runs_table(operation, path):
        if operation == "replace" and path.match("run-0001-*/cycles.csv"):
            raise denied(path)

    rig = virtual_rig(files=two_runs)
    with served(rig, 20) as port, faulty_disk(first_runs_table):
        outcome = cli("collect", "--port", port)
    assert (outcome.status, ".part" in outcome.err) == (1, False)
    assert "/cycles.csv: Permission denied; close the program" in outcome.err
    assert [rig.app.store.is_collected(run_id) for run_id in (1, 2)] == [False, True]


def test_a_persons_report_holds_back_no_later_run(cli, two_runs, monkeypatch):
    with served(virtual_rig(files=two_runs), 20) as port:
        cli("collect", "--port", port)
        first, second = sorted(Path("runs").glob("*/run-*"))
        for folder in (first, second):
            (folder / "cycles.csv").unlink()
        (first / "report.html").write_text("mine")
        monkeypatch.delenv("TRIBO_NO_REPORT")
        outcome = cli("collect", "--port", port)
    assert (outcome.status, f"{first}/report.html" in outcome.err) == (1, True)
    assert ((first / "report.html").read_text(), (second / "cycles.csv").exists()) == ("mine", True)


def test_a_read_only_folder_drops_neither_rig_nor_any_cycle(cli):
    scripts = [Script("pico", {}, seed=seed) for seed in range(2)]
    for script in scripts:
        script.actions[60] = script.stop
    blocked = Path("runs", f"reference-rig-{scripts[0].rig.board.unique_id}")
    blocked.mkdir(parents=True)
    with (
        served(scripts[0].rig, 5, scripts[0].step) as first,
        served(scripts[1].rig, 5, scripts[1].step) as second,
    ):
        with read_only(blocked):
            outcome = cli("collect", "--follow", "--port", first, "--port", second)
        assert (outcome.status, f"{blocked}: Permission denied" in outcome.err) == (1, True)
        assert only_run().cycles["cycle"].tolist() == ALL_60
        assert not scripts[0].rig.app.store.is_collected(1)
        assert cli("collect", "--port", first).status == 0
    assert load_run(next(blocked.glob("run-*"))).cycles["cycle"].tolist() == ALL_60
    assert not list(Path("state").rglob("*.live"))


def test_on_a_full_disk_a_follower_says_so_and_goes_on_until_there_is_room(cli, monkeypatch):
    waits = []

    def is_full():
        if script.rig.app.controller.stop_reason:
            waits.append(None)
        return script.rig.app.controller.run.totals.cycles >= 20 and len(waits) < 60

    script = Script("pico", {60: lambda: script.stop()})
    with served(script.rig, 5, script.step) as port, without_room(while_=is_full):
        outcome = cli("collect", "--follow", "--port", port)
    assert (outcome.status, outcome.err.count("the motor still runs")) == (0, 1)
    assert "runs/reference-rig-73696d0000000000: No space left on device; free" in outcome.err
    assert only_run().cycles["cycle"].tolist() == ALL_60


def test_a_follower_tries_a_locked_table_again(cli, monkeypatch):
    attempts = []

    def twice(operation, path):
        if operation == "replace" and path.name == "cycles.csv" and len(attempts) < 2:
            attempts.append(path)
            raise denied(path)

    script = Script("pico", {10: lambda: script.stop()})
    with served(script.rig, 5, script.step) as port, faulty_disk(twice):
        monkeypatch.setattr(keeper, "_KEEP_TRYING_S", 60)
        outcome = cli("collect", "--follow", "--port", port)
    assert (outcome.status, outcome.err.count("cycles.csv: Permission denied")) == (0, 1)
    assert logs_on(script.rig)[0].startswith(only_run().log)


@pytest.mark.parametrize("method", ["read", "open"])
def test_a_termios_error_is_a_lost_cable(cli, tmp_path, monkeypatch, method):
    def unplug():
        real = getattr(serial.Serial, method)

        def fail_once(*arguments):
            monkeypatch.setattr(serial.Serial, method, real)
            cable.plugged = True
            raise termios.error(5, "Input/output error")

        monkeypatch.setattr(serial.Serial, method, fail_once)
        cable.plugged = method == "read"

    script = Script("pico", {5: unplug, 30: lambda: script.stop()})
    with cabled(script.rig, tmp_path / "port", each_step=script.step) as cable:
        outcome = cli("collect", "--follow", "--port", cable.port)
    assert (outcome.status, "the link is back" in outcome.err) == (0, True)


def test_a_stop_that_cannot_reach_the_rig_says_to_press_stop(cli, monkeypatch):
    monkeypatch.setattr(client, "PATIENCE_S", 0.2)
    with served(virtual_rig(), 5) as port:
        holder = os.open(port, os.O_RDWR | os.O_NOCTTY)
        fcntl.flock(holder, fcntl.LOCK_EX)
        outcomes = [cli("stop", "--port", name) for name in (port, "unplugged")]
        os.close(holder)
    assert "in use by another program" in outcomes[0].err
    for outcome in outcomes:
        assert outcome.status == 1
        assert "the motor still runs: press STOP on the rig" in outcome.err


def test_other_commands_name_the_real_file_too(cli, tmp_path):
    with without_room():
        outcome = cli("design", "rig", "--html", "sheet.html")
    assert (
        outcome.err == "error: sheet.html: No space left on device; free some space on that disk\n"
    )
    with locked("sheet.html"):
        assert "sheet.html: Permission denied" in cli("design", "rig", "--html", "sheet.html").err


def test_several_rigs_threads_may_word_their_ends_at_once():
    def told(reason):
        status = {"state": "fault", "stop_reason": reason, "stop_detail": "", "notice": ""}
        return situation(status | {"run": None, "start_blocker": "", "crank": "standing"})

    reasons = ["jam", "estop", "guard", "scuffing"] * 50
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(told, reasons)) == list(map(told, reasons))


@pytest.mark.parametrize("caught", [tribo_host.InputError, tribo_host.RigError])
def test_a_program_can_catch_a_disks_refusal_as_either_error(two_runs, caught):
    with (
        served(virtual_rig(files=two_runs), 20) as port,
        tribo_host.connect(port) as rig,
        locked("cycles.csv"),
        pytest.raises(caught, match=r"run 1: .*cycles.csv: .*run 2: "),
    ):
        rig.collect()
