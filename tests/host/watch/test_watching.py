"""A watch on virtual rigs: collecting, alerts, and what survives when a part is killed."""

import json
import signal
import threading
from contextlib import ExitStack, closing

import pytest

import tribo_host
from tests.support.cable import flash_after, logs_on, wait_for
from tests.support.virtual_rig import recipe
from tests.support.watching import Watch, bench
from tribo_host._errors import RigError
from tribo_host._install import flash
from tribo_host._link import Client
from tribo_host._link.serial_port import other_users
from tribo_host._report.progress import Cancelled
from tribo_host._virtual.served import launch
from tribo_host._virtual.served.serial_ports import SocketConsole
from tribo_host._watch import ports
from tribo_host._watch.lab import Lab
from tribo_host._watch.messages import Status
from tribo_host._watch.visit import Memory, Visit


def at_least(count):
    return lambda value: value is not None and value >= count


def has_each_run_once_and_whole(watch, rig):
    def is_so():
        return [(folder / "run.log").read_bytes() for folder in watch.folders()] == logs_on(rig)

    wait_for(is_so)


def test_nothing_is_lost_when_the_watch_the_broker_and_the_cable_fail(tmp_path, receiver, broker):
    with ExitStack() as parts:
        rig = parts.enter_context(bench(tmp_path, "one"))
        options = ("--port", rig.port, "--notify", receiver.url, "--mqtt", broker.url)
        watch = parts.enter_context(Watch(tmp_path / "lab", *options))
        far = parts.enter_context(Watch(tmp_path / "office", "--from-mqtt", broker.url))
        far.sees("one", online=True, state="idle")
        rig.arm(recipe(cycles=100_000, name="long"))
        far.sees("one", cycles=at_least(5), mu=pytest.approx(0.2, rel=0.01))

        broker.kill()
        wait_for(lambda: far.get("api/troubles") and watch.get("api/troubles"))
        cycles = watch.rigs()["one"]["cycles"]
        broker.start()
        far.sees("one", online=True, cycles=at_least(cycles + 1))
        wait_for(lambda: not far.get("api/troubles"))

        rig.cable.plugged = False
        far.sees("one", online=False, state="running")
        wait_for(lambda: receiver.alerts)
        rig.cable.replug()
        far.sees("one", online=True)

        watch.kill()
        far.sees("one", online=False, problem="its computer no longer watches it")  # its last will
        rig.do(lambda rig: rig.set_guard(True))
        wait_for(lambda: rig.rig.app.controller.state == "fault")
        receiver.status = 500
        watch.start()
        wait_for(lambda: receiver.attempts > 1 and watch.folders())
        watch.kill()  # with the alert still in hand
        receiver.status = 200
        watch.start()
        far.sees("one", online=True, state="fault", stop_reason="guard")
        has_each_run_once_and_whole(watch, rig.rig)
        wait_for(lambda: len(receiver.alerts) > 1)

        path = f"api/rigs/{watch.rigs()['one']['unique_id']}"
        wait_for(lambda: watch.get(path)["loop"])
        shown = watch.get(path)
        watch.process.send_signal(signal.SIGTERM)
        assert watch.process.wait(20) == 0
        watch.process.stdout.close()
        far.sees("one", online=False, state="fault")
    assert receiver.titles == ["one (simulated): gone silent", "one (simulated): fault (guard)"]
    assert "Close the guard" in receiver.alerts[1]["message"]
    assert (shown["cycles"]["cycle"][0], shown["loop"]["run"]) == (1, 1)
    written = watch.said + "".join(path.read_text() for path in watch.out.glob(".alerts/*"))
    assert ("hunter2" in written, "secret-topic" in written) == (False, False)


def test_a_test_that_ended_and_was_put_away_meanwhile_is_still_told(tmp_path, receiver):
    with (
        bench(tmp_path, "one", speed=20, files=flash_after("old")) as rig,
        Watch(tmp_path, "--port", rig.port, "--notify", receiver.url) as watch,
    ):
        wait_for(lambda: watch.folders() and list(watch.out.glob(".alerts/*.json")))
        watch.kill()
        rig.arm(recipe(name="new"))
        wait_for(lambda: rig.is_finished)
        rig.do(lambda rig: rig.app.controller.acknowledge())
        watch.start()
        wait_for(lambda: receiver.alerts)
        has_each_run_once_and_whole(watch, rig.rig)
    (alert,) = receiver.alerts
    assert '"new" (run 2) ended after 10 cycles' in alert["message"]


def test_a_series_beside_it_is_collected_while_an_alert_service_hangs(tmp_path, receiver, cli):
    receiver.status = None
    for name, load_n in (("a", 200), ("b", 400)):
        steps = f"[[step]]\nload_n = {load_n}\nrpm = 200\ncycles = 12\n"
        (tmp_path / f"{name}.toml").write_text(f'name = "{name}"\n{steps}')
    with (
        bench(tmp_path, "one", speed=15) as rig,
        Watch(tmp_path, "--port", rig.port, "--notify", receiver.url) as watch,
    ):
        watch.sees("one", state="idle")
        assert cli("run", "a.toml", "b.toml", "--repeat", 2, "--port", rig.port).status == 0
        watch.sees("one", state="done", run=4)
        wait_for(lambda: rig.is_finished)
        has_each_run_once_and_whole(watch, rig.rig)
        status = json.loads(cli("status", "--json", "--port", rig.port).out)
        summaries = [json.loads((each / "run.json").read_text()) for each in watch.folders()]
    assert (status["runs"], receiver.attempts > 0) == ([1, 2, 3, 4], True)
    assert [(run["name"], run["cycles"]) for run in summaries] == [("a", 12), ("b", 12)] * 2
    assert all(run["zero_drift"] for run in summaries)  # each had its end zero before the next


def test_stop_and_flash_work_beside_it(tmp_path, cli, monkeypatch, receiver):
    def at_the_prompt(port, _):
        assert other_users(port) == []
        watch.sees("one", online=False, lent=True)
        raise RigError("it got as far as the prompt")

    monkeypatch.setattr(flash, "open_prompt", at_the_prompt)
    with bench(tmp_path, "one") as rig, Watch(tmp_path, "--port", rig.port) as watch:
        rig.arm(recipe(cycles=100_000))
        watch.sees("one", state="running", cycles=at_least(1))
        assert "a test is under way" in cli("flash", "--port", rig.port).err
        assert cli("stop", "--port", rig.port).status == 0
        watch.sees("one", online=True, stop_reason="operator")
        has_each_run_once_and_whole(watch, rig.rig)
        assert "as far as the prompt" in cli("flash", "--port", rig.port).err
        watch.sees("one", online=True)
        with Watch(tmp_path / "second", "--port", rig.port) as second:
            wait_for(lambda: "another `tribo watch` has it" in second.said)


def test_a_port_that_serves_one_program_at_a_time_is_lent_to_a_command(tmp_path, cli, monkeypatch):
    monkeypatch.setattr(launch, "open_console", SocketConsole)
    with tribo_host.virtual_rig() as port, Watch(tmp_path, "--port", port) as watch:
        watch.sees("reference rig", online=True)
        assert "The motor is off" in cli("stop", "--port", port).out
        watch.sees("reference rig", online=True)


def test_rigs_are_found_as_they_come_and_twins_stay_apart(tmp_path, monkeypatch):
    present = []
    monkeypatch.setattr(ports, "candidate_ports", present.copy)
    monkeypatch.setattr(ports, "_SEARCH_EVERY_S", 0)
    lab = Lab()
    with (
        bench(tmp_path / "a", "one") as one,
        bench(tmp_path / "b", "two") as two,
        closing(ports.Ports([], True, tmp_path / "runs", lab, print)) as attended,
    ):

        def online():
            attended.step()
            return [status.rig_name for status in lab.statuses() if status.online]

        present += [str(one.port), str(two.port)]
        wait_for(lambda: online() == ["one", "two"])
        one.cable.plugged = False
        del present[0]
        wait_for(lambda: online() == ["two"])
    assert len({status.unique_id for status in lab.statuses()}) == 2


def test_a_disk_that_refuses_is_told_and_nothing_is_lost(tmp_path, receiver):
    with (
        bench(tmp_path, "one", files=flash_after("old")) as rig,
        Watch(tmp_path, "--port", rig.port, "--notify", receiver.url) as watch,
    ):
        wait_for(watch.folders)
        (folder,) = watch.folders()
        blocking = folder.parent / ".incoming" / "000002.log"
        blocking.mkdir()
        rig.arm(recipe())
        wait_for(lambda: "one (simulated): runs not collected" in receiver.titles)
        rig.cable.plugged = False
        watch.sees("one", online=False)
        rig.cable.replug()
        assert watch.sees("one", online=True)["problem"]  # or it would be told again
        rig.arm(recipe())
        wait_for(lambda: len(watch.folders()) == 2)  # the next run is not held up
        blocking.rmdir()
        has_each_run_once_and_whole(watch, rig.rig)
        watch.sees("one", problem="")


def test_a_run_that_begins_between_two_questions_is_not_taken_for_finished(tmp_path):
    class Slow(Client):
        def call(self, command, **arguments):
            if command == "runs" and not logs_on(rig.rig):
                rig.arm(recipe(cycles=100_000))
                wait_for(lambda: rig.rig.app.controller.state == "running")
            return super().call(command, **arguments)

    def tell(message):
        if isinstance(message, Status) and message.state == "running":
            leaving.set()

    leaving = threading.Event()
    with bench(tmp_path, "one") as rig, Slow(str(rig.port)) as client, pytest.raises(Cancelled):
        Visit(client, "one", Memory(), tell, print, leaving).stay(tmp_path / "runs")
    assert list(tmp_path.glob("runs/*/run-*")) == []
