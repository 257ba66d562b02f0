"""Against a real Mosquitto on loopback."""

import json
import shutil
import subprocess
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import watching
from tests.support.cable import wait_for
from tests.support.virtual_rig import recipe
from tribo_host._watch import lab as labs
from tribo_host._watch.broker import Broker
from tribo_host._watch.history import History
from tribo_host._watch.messages import Point, Status
from tribo_host._watch.publisher import Publisher
from tribo_host._watch.subscriber import Subscriber

ITEM = {"unique_id": "a1", "rig_name": "one", "online": True, "state": "running"}


def test_what_is_published_and_that_no_command_is_taken(tmp_path, broker):
    with (
        broker.client("tribo/#") as client,
        watching.bench(tmp_path, "one") as rig,
        watching.Watch(tmp_path, "--port", rig.port, "--mqtt", broker.url) as watch,
    ):
        root = f"tribo/{watch.sees('one', state='idle')['unique_id']}"
        wait_for(lambda: client.heard)
        rig.arm(recipe(cycles=40))
        watch.sees("one", state="running")
        for topic in ("command", "stop", "set"):
            client.publish(f"{root}/{topic}", '{"command":"stop"}')
        wait_for(lambda: rig.is_finished and any(m.topic == f"{root}/end" for m in client.heard))
        with broker.client(f"{root}/status") as late:
            wait_for(lambda: late.heard)
        retained, item = late.heard[0], watch.rigs()["one"]

    def payloads(topic):
        return [
            json.loads(each.payload) for each in client.heard if each.topic == f"{root}/{topic}"
        ]

    assert (retained.retain, json.loads(retained.payload).keys()) == (True, item.keys())
    assert (item["state"], item["cycles"], payloads("end")[0]["stop_reason"]) == (
        "done",
        40,
        "completed",
    )
    assert [item[key] for key in ("mu", "load_n", "rpm")] == pytest.approx(
        [0.2, 800, 206], rel=0.01
    )
    cycles = [point["cycle"] for message in payloads("cycles") for point in message["cycles"]]
    assert sorted(cycles) == list(range(1, 41))
    assert "start" in [event["kind"] for event in payloads("event")]


def test_what_arrives_is_not_trusted(broker, monkeypatch):
    monkeypatch.setattr(labs, "MOST_RIGS", 3)
    lab, troubles = labs.Lab(), {}
    lab.take("mine", Status(**ITEM | {"unique_id": "mine", "rig_name": "mine"}), is_local=True)
    wrong = [b"\xff", "[" * 50_000, "null", "[]", json.dumps(ITEM | {"unique_id": "other"})]
    wrong += [
        json.dumps(ITEM | keys)
        for keys in ({"mu": float("nan")}, {"cycles": 10**30}, {"online": "yes"})
    ]
    wrong.append(json.dumps(ITEM | {"more": "x" * 200_000}))
    with broker.client() as client:
        client.publish("tribo/b2/status", json.dumps(ITEM | {"unique_id": "b2"}), 1, retain=True)
        with closing(Subscriber(Broker.at(broker.url, ""), lab, troubles.__setitem__)):
            wait_for(lambda: len(lab.statuses()) == 2)
            for payload in wrong:
                for topic in ("status", "cycles", "loop", "event"):
                    client.publish(f"tribo/a1/{topic}", payload, 1)
            client.publish("tribo/../status", json.dumps(ITEM | {"unique_id": ".."}), 1)
            client.publish("tribo/mine/status", json.dumps(ITEM | {"unique_id": "mine"}), 1)
            client.publish("tribo/mine/status", b"", 1)
            for name in ("c3", "d4"):
                item = ITEM | {"unique_id": name, "rig_name": "\x1b[2J" + "n" * 9000}
                client.publish(f"tribo/{name}/status", json.dumps(item), 1)
            client.publish("tribo/b2/status", b"", 1, retain=True)
            wait_for(lambda: "b2" not in [status.unique_id for status in lab.statuses()])
    assert [(s.unique_id, s.rig_name[:5]) for s in lab.statuses()] == [
        ("c3", " [2Jn"),
        ("mine", "mine"),
    ]
    assert (len(lab.statuses()[0].rig_name), "ignored" in troubles["the broker"]) == (400, True)
    monkeypatch.setattr(labs, "STALE_S", 0)
    lab.age()
    assert [status.online for status in lab.statuses()] == [False, True]


@pytest.fixture
def locked(tmp_path):
    if not (watching.MOSQUITTO and shutil.which("openssl")):
        pytest.skip(f"{watching.NO_MOSQUITTO}; and `openssl` is needed too")
    certify = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    certify += " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    for command in (certify, "mosquitto_passwd -c -b users lab p@ss/word"):
        subprocess.run(command.split(), check=True, capture_output=True)
    files = {"certfile": "cert.pem", "keyfile": "key.pem", "password_file": "users"}
    lines = "\n".join(f"{key} {tmp_path / name}" for key, name in files.items())
    with watching.Broker(tmp_path, lines) as broker:
        yield f"127.0.0.1:{broker.port}"


def test_tls_and_a_password(locked):
    broker = Broker.at(f"mqtts://lab:p%40ss%2Fword@{locked}?ca=cert.pem", "")
    lab = labs.Lab()
    with closing(Publisher(broker, print)) as publisher, closing(Subscriber(broker, lab, print)):
        publisher.take("a1", Status(**ITEM))
        wait_for(lab.statuses)
    assert "word" not in repr(broker)


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("mqtts://lab:hunter2@{}?ca=cert.pem", "not authorized"),
        ("mqtts://lab:hunter2@{}", "certificate"),
    ],
)
def test_a_wrong_password_and_an_unknown_certificate_are_named(locked, url, words):
    said = []
    broker = Broker.at(url.format(locked), "")
    with closing(Subscriber(broker, labs.Lab(), lambda *parts: said.append(" ".join(parts)))):
        wait_for(lambda: said)
    assert (words in said[0], "hunter2" in said[0]) == (True, False)


@settings(max_examples=12)
@given(st.sampled_from([1, 300, 700, 5000]), st.integers(0, 99))
def test_a_history_keeps_its_extremes_and_its_latest_cycles_in_a_fixed_room(cycles, seed):
    random, history = np.random.default_rng(seed), History()
    mu = random.uniform(0.1, 0.3, cycles)
    history.add(Point(cycle=int(n) + 1, mu=float(mu[n])) for n in random.permutation(cycles))
    columns = history.columns()
    assert (columns["mu_min"].min(), columns["mu_max"].max()) == (mu.min(), mu.max())
    assert columns["mu"][-min(cycles, 400) :].tolist() == mu[-400:].tolist()
    assert (len(columns["cycle"]) <= 1024, (np.diff(columns["cycle"]) > 0).all()) == (True, True)
