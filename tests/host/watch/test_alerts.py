"""Which statuses raise an alert, on a clock that the test moves."""

import time
from types import SimpleNamespace

import pytest

from tests.support.cable import wait_for
from tests.support.virtual_rig import recipe, virtual_rig
from tribo_host._watch import alerts, outbox
from tribo_host._watch.board_status import status_of
from tribo_host._watch.messages import End, Event, Status
from tribo_host._watch.notifier import Notifier
from tribo_sim.operator import Operator

RUNNING = {"state": "running", "test": "wear", "run": 3, "cycles": 50}
DONE = RUNNING | {"state": "done", "stop_reason": "completed"}
FAULT = RUNNING | {"state": "fault", "stop_reason": "guard"}
IDLE = {"state": "idle"}
GONE = RUNNING | {"online": False}


def status(**keys):
    return Status(**{"unique_id": "a1", "rig_name": "one", "online": True, "last_run": 3} | keys)


def ended(run, reason="completed"):
    return End(run=run, test="wear", cycles=50, stop_reason=reason)


@pytest.fixture
def raised(monkeypatch):
    """The alerts that come of messages, statuses' keys, and seconds that pass."""
    clock = SimpleNamespace(now_s=1000.0)
    monkeypatch.setattr(alerts, "time", SimpleNamespace(monotonic=lambda: clock.now_s))

    def run(*happenings):
        judge, found = alerts.Judge(alerts.Told(), 20), []
        for each in happenings:
            if isinstance(each, int | float):
                clock.now_s += each
            else:
                found += judge.take(status(**each) if isinstance(each, dict) else each)
            found += judge.due()
        assert all("Rig one" in alert.body and "What to do: " in alert.body for alert in found)
        return [alert.title.removeprefix("one: ") for alert in found]

    return run


ONSET = Event(run=3, number=2, kind="scuffing-onset")
WEIGHING = RUNNING | {"state": "weighing"}
RUNAWAY = {"crank": "runaway"}
WAITING, SILENT, END = "waiting for the operator", "gone silent", "test ended (completed)"


@pytest.mark.parametrize(
    ("happenings", "titles"),
    [
        ([RUNNING, DONE, DONE, ended(3), IDLE, ended(3)], [END]),
        ([RUNNING, FAULT, FAULT | {"stop_reason": "estop"}, ended(3, "guard")], ["fault (guard)"]),
        ([RUNNING, IDLE, ended(2), ended(3)], [END]),
        ([IDLE, ended(2), ended(3)], []),
        ([FAULT], ["fault (guard)"]),
        ([FAULT | {"run": None}] * 2 + [IDLE, FAULT | {"run": None}], ["fault (guard)"] * 2),
        ([RUNNING, DONE, IDLE | {"last_run": 0}, DONE | {"run": 1, "last_run": 1}], [END] * 2),
        ([RUNNING, FAULT | RUNAWAY | {"stop_reason": "runaway"}] * 1, ["fault (runaway)"]),
        ([FAULT, FAULT | RUNAWAY, FAULT | RUNAWAY], ["fault (guard)", "runaway"]),
        ([WEIGHING, WEIGHING | {"state": "loading"}, GONE, WEIGHING], [WAITING]),
        ([WEIGHING, RUNNING, WEIGHING | {"state": "paused", "cycles": 60}], [WAITING] * 2),
        ([RUNNING | {"state": "resumable", "cycles": 0}], [WAITING]),
        ([RUNNING | {"state": "loading", "run": None, "cycles": 0}], []),
        (
            [RUNNING | {"scuffing": True}, 9, ONSET, 9, RUNNING | {"scuffing": True}, 9],
            ["onset of scuffing"],
        ),
        ([RUNNING, ONSET, 2, FAULT | {"stop_reason": "scuffing"}, 60], ["fault (scuffing)"]),
        ([RUNNING, GONE, 19, RUNNING, 60], []),
        ([RUNNING, GONE, 15, GONE, 6, GONE, 900, RUNNING, GONE, 21], [SILENT] * 2),
        ([IDLE, GONE | {"lent": True}, 900], []),
        ([GONE, 900], []),
        (
            [DONE | {"problem": "full"}, 21, DONE | {"problem": "full"}, 21],
            [END, "runs not collected"],
        ),
    ],
)
def test_each_thing_is_told_once(raised, happenings, titles):
    assert raised(*happenings) == titles


def statuses_of(rig, operator, fault=None):
    identity = {"rig_name": "one", "unique_id": "a1"}
    while not operator.finished:
        for _ in range(30):
            rig.step()
            operator.step()
        if rig.app:
            board = rig.app.controller.status()
            board |= {"busy": True, "run_id": rig.app.store.run_id, "converter_error": ""}
            if fault and board["run"] and board["run"]["cycles"] > 40:
                rig.faults.inject(fault)
                fault = None
            yield from (status_of("a1", identity, board), 0.4)


@pytest.mark.parametrize(
    ("fault", "titles"),
    [
        (None, [WAITING, END]),
        ("scuffing", [WAITING, "fault (scuffing)"]),
        ("runaway", [WAITING, "fault (runaway)"]),
        ("power-cut", [WAITING, WAITING, END]),
    ],
)
def test_a_whole_test_on_the_firmware(raised, fault, titles):
    steps = [recipe(cycles=15)["steps"][0] | {"weigh": 1}, *recipe(400, cycles=45)["steps"]]
    rig = virtual_rig()
    assert raised(*statuses_of(rig, Operator(rig, recipe(steps=steps), True), fault)) == titles


def test_a_dead_service_holds_up_no_other_and_gets_its_alerts_later(
    tmp_path, receiver, monkeypatch
):
    monkeypatch.setattr(outbox, "_LONGEST_RETRY_S", 0.05)
    monkeypatch.setattr(outbox, "_RETRY_S", 0.05)
    troubles = {}
    with type(receiver)() as other:
        receiver.status = 503
        notifiers = [Notifier(each.url, n) for n, each in enumerate((receiver, other), 1)]
        box = outbox.Outbox(tmp_path, notifiers, 20, troubles.__setitem__)
        for keys in (WEIGHING, FAULT):
            box.take("a1", status(**keys))
        wait_for(lambda: len(other.alerts) == 2 and receiver.attempts > 1)
        assert "tried again" in troubles["alert address 1 (json)"]
        later = time.time() + 3600
        monkeypatch.setattr(outbox.time, "time", lambda: later)
        receiver.status = 200
        wait_for(lambda: len(receiver.alerts) == 2)
        box.close()
    assert sorted(receiver.titles) == sorted(other.titles)
    assert "This is from 20" in receiver.alerts[-1]["message"]


def test_a_test_alert_and_what_is_said_when_it_fails(cli, receiver, tmp_path):
    (tmp_path / "watch.toml").write_text(f'notify = "{receiver.url}"')
    assert cli("watch", "--settings", "watch.toml", "--test-alert").status == 0
    receiver.status = 500
    failed = cli("watch", "--notify", receiver.url, "--test-alert")
    assert (failed.status, receiver.titles) == (1, ["tribo: test alert"])
    assert ("address 1 (json)" in failed.err, "hunter2" in failed.err + failed.out) == (True, False)


@pytest.mark.parametrize(
    ("options", "settings", "words"),
    [
        ("--test-alert", "", "needs --notify"),
        ("--notify nosuch://hunter2@127.0.0.1", "", "alert address 1 is no URL"),
        ("--mqtt http://me:hunter2@127.0.0.1", "", "--mqtt: write it as mqtt://"),
        ("--from-mqtt mqtt://me:hunter2/x@127.0.0.1", "", "--from-mqtt: write it as"),
        ("--mqtt mqtts://me:hunter2@127.0.0.1?ca=lost.pem", "", "lost.pem: No such file"),
        ("--listen 127.0.0.2", "", "needs a token of 16"),
        ("--listen 127.0.0.2", 'token = "hunter2"', "needs a token of 16"),
        ("--listen lab", "", "give an address"),
        ("", 'notify = ["json://me:hunter2@127.0.0.1]', "line 1: cannot be read"),
        ("", "json://me:hunter2@127.0.0.1", "line 1"),
        ("", '\nnotfy = "json://me:hunter2@127.0.0.1"', "line 2: unknown key; the keys are notify"),
        ("", 'token = ["hunter2"]', "token must be text"),
        ("--out watch.toml", "", "is a file"),
    ],
)
def test_bad_settings_are_refused_without_their_secrets(cli, tmp_path, options, settings, words):
    (tmp_path / "watch.toml").write_text(settings + "\n")
    outcome = cli("watch", "--settings", "watch.toml", "--port", "none", *options.split())
    assert (outcome.status, outcome.out, "hunter2" in outcome.err) == (2, "", False)
    assert words in outcome.err
