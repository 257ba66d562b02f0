import subprocess
import sys
import threading
from pathlib import Path

import pytest

import tribo_host
from tests.support.cable import cabled, logs_on, wait_for
from tests.support.long_test import Script, only_run
from tests.support.virtual_rig import virtual_rig
from tribo.link import server
from tribo_host._link import client, follow
from tribo_host._report.progress import Unseen
from tribo_host._results import load_run
from tribo_sim.pty_console import served


@pytest.mark.parametrize("board", ["pico", "esp32"])
def test_a_follower_gets_every_cycle_on_a_bad_line(cli, tmp_path, board):
    script = Script(board, {60: lambda: script.stop()})
    with cabled(script.rig, tmp_path / "port", 0.0003, each_step=script.step) as cable:
        outcome = cli("collect", "--follow", "--port", cable.port)
    assert (outcome.status, "Stopped by the operator" in outcome.out) == (0, True)
    run = only_run()
    assert run.cycles["cycle"].tolist() == list(range(1, 61))
    assert logs_on(script.rig)[0].startswith(run.log)
    assert len(load_run(next(Path("runs").glob("*/*/run.log"))).cycles["cycle"]) < 60


def test_the_boards_rows_fill_the_gap_of_an_unplugged_cable(cli, tmp_path):
    actions = {
        20: lambda: setattr(cable, "plugged", False),
        130: lambda: setattr(cable, "plugged", True),
        160: lambda: script.rig.faults.inject("estop"),
    }
    script = Script("pico", actions)
    with cabled(script.rig, tmp_path / "port", speed=10, each_step=script.step) as cable:
        outcome = cli("collect", "--follow", "--port", cable.port)
    assert (outcome.status, "link is down" in outcome.err) == (1, True)
    run = only_run()
    assert run.stop_reason == "estop"
    assert run.cycles["count"].sum() == run.totals.cycles >= 160
    assert run.cycles["count"].max() > 1
    assert run.cycles["count"][-30:].tolist() == [1] * 30


def test_it_follows_through_a_power_cut_and_a_resume(cli, tmp_path):
    def cut():
        script.rig.power_off()
        script.rig.power_on()

    script = Script("pico", {40: cut, 70: lambda: script.stop()})
    with cabled(script.rig, tmp_path / "port", speed=8, each_step=script.step) as cable:
        assert cli("collect", "--follow", "--port", cable.port).status == 0
    run = only_run()
    assert "power-cut" in [event.kind for event in run.events]
    assert run.cycles["cycle"].tolist() == list(range(1, 71))


def test_other_commands_work_beside_a_follower_and_ctrl_c_loses_no_cycle(cli, tmp_path):
    script = Script("pico", {})
    with cabled(script.rig, tmp_path / "port", speed=2, each_step=script.step) as cable:
        tribo = Path(sys.executable).with_name("tribo")
        command = [tribo, "collect", "--follow", "--port", cable.port]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as follower:
            try:
                wait_for(lambda: any(f.stat().st_size > 600 for f in tmp_path.rglob("*.live")))
                assert "running" in cli("status", "--port", cable.port).out
                assert "Unfinished" in cli("collect", "--port", cable.port).out
            finally:
                follower.send_signal(2)
            assert "the rig carries on" in follower.communicate(timeout=60)[1]
        assert (follower.returncode, script.rig.machine.run_enable) == (130, True)
        assert not script.rig.app.store.is_collected(1)
        assert cli("stop", "--port", cable.port).status == 0
        assert cli("collect", "--follow", "--port", cable.port).status == 0
    run = only_run()
    assert run.stop_reason == "operator"
    assert run.cycles["cycle"][:10].tolist() == list(range(1, 11))


def test_with_no_test_to_follow_it_just_collects(cli, tmp_path, two_runs):
    with cabled(virtual_rig(files=two_runs), tmp_path / "port") as cable:
        assert "2 runs collected" in cli("collect", "--follow", "--port", cable.port).out


def with_a_prompt(script):
    """MicroPython's prompt echoes what it is sent."""

    def step():
        if script.rig.at_prompt:
            typed = bytearray(256)
            script.rig.console.write(typed[: script.rig.console.readinto(typed) or 0])
        else:
            script.step()

    return step


@pytest.mark.timeout(90)
@pytest.mark.parametrize("unplugged", [False, True])
def test_a_board_at_its_prompt_ends_the_following_and_no_cycle_is_lost(
    cli, tmp_path, monkeypatch, unplugged
):
    def interrupt():
        cable.plugged = not unplugged
        script.rig.faults.inject("interrupted")
        threading.Timer(0.5, setattr, (cable, "plugged", True)).start()

    script = Script("pico", {30: interrupt})
    with monkeypatch.context() as patch:
        patch.setattr(client, "PATIENCE_S", 3)
        with cabled(script.rig, tmp_path / "port", each_step=with_a_prompt(script)) as cable:
            outcome = cli("collect", "--follow", "--port", cable.port)
    assert (outcome.status, "the firmware has stopped" in outcome.err) == (1, True)
    script.rig.reboot()
    with cabled(script.rig, tmp_path / "port") as cable:
        assert cli("collect", "--port", cable.port).status == 0
    run = only_run()
    assert run.stop_reason == "interrupted"
    assert run.cycles["cycle"][:10].tolist() == list(range(1, 11))


@pytest.mark.timeout(90)
def test_a_program_that_follows_is_told_of_the_prompt_and_keeps_its_cycles(tmp_path, monkeypatch):
    monkeypatch.setattr(client, "PATIENCE_S", 3)
    script = Script("pico", {30: lambda: script.rig.faults.inject("interrupted")})
    seen = []
    with (
        cabled(script.rig, tmp_path / "port", each_step=with_a_prompt(script)) as cable,
        tribo_host.connect(cable.port) as rig,
    ):
        with pytest.raises(tribo_host.RigError, match="the firmware has stopped"):
            seen.extend(cycle["cycle"] for cycle in rig.follow())
        with pytest.raises(tribo_host.RigError, match="prompt"):
            rig.collect("runs")
    script.rig.reboot()
    with cabled(script.rig, tmp_path / "port") as cable, tribo_host.connect(cable.port) as rig:
        (run,) = rig.collect("runs")
    assert run.cycles["cycle"][:10].tolist() == seen[:10] == list(range(1, 11))


def test_a_prompt_on_another_port_is_not_the_rigs(cli, tmp_path, monkeypatch):
    def other_ports():
        if script.rig.app.controller.run.totals.cycles >= 10:
            searches.append(None)
            cable.plugged = len(searches) > 1
        return ["loop://"]

    def client_of(port, **options):
        return client.Client(port, patience_s=0.2 if port == "loop://" else None, **options)

    searches = []
    script = Script("pico", {10: lambda: setattr(cable, "plugged", False)})
    monkeypatch.setattr(follow, "candidate_ports", other_ports)
    monkeypatch.setattr(follow, "Client", client_of)
    with cabled(script.rig, tmp_path / "port", each_step=script.step) as cable:
        follower = follow.Follower(client.Client(str(cable.port)), Unseen(), search=True)
        next(batch for batch in follower.batches() if searches)
        follower.client.close()
    assert len(searches) > 1


@pytest.mark.parametrize("patience_s", [30, 0.1])
def test_a_board_that_is_short_of_heap_for_a_while_is_asked_again(cli, monkeypatch, patience_s):
    def short_of_heap(self, request):
        if refusals and b'"status"' in request:
            self._patience_s = patience_s
            return refusals.pop()
        self._patience_s = 30
        return exchange(self, request)

    refusals, exchange = [], client.Client._exchange
    monkeypatch.setattr(client.Client, "_exchange", short_of_heap)
    actions = {5: lambda: refusals.extend(server._OUT_OF_MEMORY * 8), 30: lambda: script.stop()}
    script = Script("pico", actions)
    with served(script.rig, 5, script.step) as port:
        assert cli("collect", "--follow", "--port", port).status == 0
    assert (refusals, only_run().cycles["cycle"].tolist()) == ([], list(range(1, 31)))
