"""The board's end, frame by frame, on the virtual clock."""

import json
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.builds import firmware_for
from tests.support.cable import logs_on
from tests.support.micropython import ROOT
from tests.support.virtual_rig import BOARDS, recipe, reference_config, virtual_rig
from tribo.link import commands, frames
from tribo.store.codec import cycles_in
from tribo_sim.firmware import SOURCE
from tribo_sim.operator import Operator
from tribo_sim.options import Options
from tribo_sim.rig import VirtualRig


class Host:
    def __init__(self, rig):
        self.rig, self.sequence = rig, 0
        self._lines = frames.LineSplitter()

    def send(self, kind, offset, total, piece=b""):
        self.rig.console.send(frames.encode(kind, self.sequence, offset, total, piece))

    def next_frames(self):
        for _ in range(2000):
            self.rig.step()
            if lines := self._lines.feed(self.rig.console.receive()):
                return [frames.decode(line) for line in lines]
        raise AssertionError("no answer")

    def ask(self, request, again=False):
        self.sequence += not again
        got = []
        for at in range(0, len(request), 128):
            self.send(frames.REQUEST, at, len(request), request[at : at + 128])
            got = self.next_frames()
        while got[-1][2] + len(got[-1][4]) < got[-1][3]:
            got += self.next_frames()
        text, _, data = b"".join(frame[4] for frame in got).partition(b"\n")
        return json.loads(text) | ({"data": data} if data else {})

    def call(self, command, again=False, **arguments):
        return self.ask(json.dumps({"command": command, **arguments}).encode(), again)


def running(board="pico", cycles=500):
    rig = virtual_rig(board)
    operator = Operator(rig, recipe(cycles=cycles))
    rig.run_until(lambda: operator.step() or rig.app.controller.state == "running")
    return Host(rig)


def test_a_repeated_request_is_answered_again_but_carried_out_once():
    host = Host(virtual_rig())
    request = b'{"command":"arm","recipe":{"name":"x","steps":[{"load_mn":99000,'
    request += b'"speed_mrpm":50000,"cycles":9}]}}'
    assert host.ask(request) == host.ask(request, again=True) == {"state": "zeroing"}
    assert "refused" in host.ask(request)


def test_a_reply_is_sent_again_from_where_the_host_asks():
    host = Host(virtual_rig())
    whole = json.dumps(host.call("settings"), separators=(",", ":")).encode()
    host.send(frames.MORE, 512, len(whole))
    assert host.next_frames()[0] == (frames.REPLY, host.sequence, 512, len(whole), whole[512:768])


def test_a_piece_out_of_place_is_told_how_much_is_held():
    host = Host(virtual_rig())
    for offset, held in ((128, 0), (0, 128), (0, 128), (256, 128), (128, 256)):
        host.send(frames.REQUEST, offset, 1000, bytes(128))
        assert host.next_frames() == [(frames.HELD, 0, held, held, b"")]
    host.sequence += 1
    host.send(frames.REQUEST, 0, 5000, bytes(128))
    assert b"too long" in host.next_frames()[0][4]


def test_hello_sets_the_date_and_a_lazy_command_leaves_no_module_behind():
    host = Host(virtual_rig())
    host.call("hello", date=1_800_000_000)
    assert host.rig.app.store.date() == 1_800_000_000
    assert host.call("storage")["free_bytes"] > 1_000_000
    assert "tribo.link.at_rest" not in host.rig.firmware.modules


def test_a_host_cannot_start_the_motor_unless_the_rig_allows_it():
    host = Host(virtual_rig())
    host.call("arm", recipe=recipe())
    host.rig.run_until(lambda: host.rig.app.controller.state == "loading")
    host.rig.turn_spring(800_000)
    host.rig.run_for(3000)
    assert host.call("start") == {"refused": "Press START on the rig"}
    assert host.rig.started_us < 0


@pytest.mark.parametrize("board", BOARDS)
def test_every_cycle_is_held_until_the_host_has_it(board):
    host = running(board)
    host.call("live", run=0, after=0)
    host.rig.run_for(4000)
    first = cycles_in(host.call("live", run=0, after=0)["data"])
    host.rig.run_for(2000)
    second = cycles_in(host.call("live", run=1, after=first[4].number)["data"])
    numbers = [cycle.number for cycle in second]
    assert numbers == list(range(first[5].number, first[5].number + len(numbers)))
    assert numbers[-1] >= host.rig.app.controller.run.last.number - 2
    assert vars(second[0]) == vars(first[5])


def test_a_host_that_never_reads_neither_stalls_the_test_nor_blocks_a_stop():
    host = running()
    rig, request = host.rig, b'{"command":"live","run":0,"after":0}'
    for host.sequence in range(40):
        host.send(frames.REQUEST, 0, len(request), request)
        rig.run_for(500)
    run = rig.app.controller.run
    assert (rig.app.controller.state, run.totals.samples_lost) == ("running", 0)
    held = cycles_in(rig.app.link.live.after(0, 0, 10**6)["data"])
    assert 48 <= len(held) <= 54 < run.totals.cycles
    host.sequence += 1
    host.send(frames.REQUEST, 0, 18, b'{"command":"stop"}')
    rig.run_for(60)
    assert not rig.machine.run_enable


def test_a_log_is_read_and_verified_in_mid_test_but_flash_is_not_written():
    host = running()
    size = host.call("describe", run=1)["size"]
    log = logs_on(host.rig)[0][:size]
    assert host.call("read", run=1, offset=10, count=100)["data"] == log[10:110]
    assert host.call("checksum", run=1, size=size) == {"crc32": zlib.crc32(log)}
    assert host.call("checksum", run=1, offset=9, size=size) == {"crc32": zlib.crc32(log[9:])}
    assert "shorter" in host.call("checksum", run=1, size=10**6)["refused"]
    assert "no run 2" in host.call("checksum", run=2, size=0)["refused"]
    assert host.call("collected", run=1, size=size) == {"refused": "a test is running"}


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["name", "steps", "stop", "load_mn"]), inner)
    ),
    max_leaves=4,
)
KEYS = ("run", "after", "offset", "count", "size", "date", "recipe", "calibration", "odometer")
NAMES = ["hello", "live", "describe", "read", "checksum", "arm", "start", "collected", "eval", ""]
NAMES += ["restore"]
REQUESTS = st.binary(min_size=1, max_size=30) | st.fixed_dictionaries(
    {"command": st.sampled_from(NAMES) | VALUES}, optional=dict.fromkeys(KEYS, st.just(1) | VALUES)
).map(lambda request: json.dumps(request).encode())


def test_fuzz_any_request_is_answered_and_none_moves_the_motor():
    host = Host(virtual_rig())

    @settings(max_examples=250)
    @given(REQUESTS)
    def ask(request):
        reply = host.ask(request)
        assert reply.keys() in ({"refused"}, {"run"}) or "firmware" in reply

    ask()
    assert "refused" in host.ask(b"[" * 4000)
    assert (host.call("status")["state"], host.rig.started_us) == ("idle", -1)


COMMANDS = [*commands._ANY_TIME, *commands._AT_REST, *commands._SERVICE]


def test_every_command_is_documented():
    page = (ROOT / "docs/link.md").read_text()
    assert [name for name in COMMANDS if f"| `{name}`" not in page] == []


@pytest.mark.parametrize("board", BOARDS)
def test_every_command_answers_alike_linked_and_from_source(board):
    def replies(firmware):
        rig = VirtualRig(reference_config(board, remote_start=1), Options(), firmware)
        host, heard = Host(rig), []

        def call(name, **arguments):
            heard.append((name, host.call(name, **arguments)))
            assert "refused" not in heard[-1][1]
            return heard[-1][1]

        rig.run_for(500)
        call("hello", date=1_800_000_000)
        for name in ("settings", "storage", "readings", "samples", "health", "crash"):
            call(name)
        call("test_converter"), call("test_drive")
        call("calibrate", part="load", values=rig.machine.true_calibration()["load"])
        odometer = {"cycles": 9, "damage": [1, 2], "fitted_at_cycles": [0, 3]}
        call("restore", calibration=call("health")["calibration_before"], odometer=odometer)
        call("arm", recipe=recipe(cycles=500))
        rig.run_until(lambda: rig.app.controller.state == "loading")
        rig.turn_spring(800_000)
        rig.run_for(3000)
        call("live", run=0, after=0), call("start")
        rig.run_for(11_000)
        assert cycles_in(call("live", run=0, after=0)["data"])
        call("status"), call("stop")
        rig.run_until(lambda: rig.app.controller.state == "done")
        size = call("describe", run=call("runs")["runs"][0])["size"]
        call("read", run=1, offset=0, count=100), call("checksum", run=1, size=size)
        call("collected", run=1, size=size)
        assert {name for name, _ in heard} == set(COMMANDS)
        return heard

    assert replies(firmware_for(board)) == replies(SOURCE)
