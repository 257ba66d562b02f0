"""Without heap a request may be refused, but never ends the firmware or goes unanswered."""

import dis
import itertools
import json
import sys
import zlib

import pytest

from tests.support.cable import flash_after, logs_on
from tests.support.small_holes import within_a_hole
from tests.support.virtual_rig import recipe, virtual_rig
from tribo.link import frames
from tribo.store.document import from_json, to_json
from tribo_host._link.client import _Exchange
from tribo_sim.operator import Operator

ALLOCATING = ("CALL", "BUILD_", "BINARY_OP", "BINARY_SLICE")
SEQUENCES = itertools.count()


def ask(rig, **request):
    """As the host does: it repeats itself after a silence."""
    exchange, lines = _Exchange(next(SEQUENCES), to_json(request)), frames.LineSplitter()
    for passes in range(200):
        if exchange.send_now or passes % 10 == 0:
            rig.console.send(exchange.next_frame())
        rig.step()
        for frame in filter(None, map(frames.decode, lines.feed(rig.console.receive()))):
            exchange.take(*frame)
        if exchange.reply is not None:
            text, _, data = exchange.reply.partition(b"\n")
            return from_json(text) | {"data": data}
    raise AssertionError("no answer")


def fail_once(link, nth):
    """MemoryError at the link's nth instruction that could allocate on a board. Gives the count."""
    step, count = type(link).step, [0]

    def instruction(frame, event, _):
        name = dis.opname[frame.f_code.co_code[frame.f_lasti]]
        if event == "opcode" and name.startswith(ALLOCATING):
            count[0] += 1
            if count[0] == nth:
                raise MemoryError
        return instruction

    def call(frame, *_):
        if frame.f_code is not step.__code__ and "tribo.link" in frame.f_globals["__name__"]:
            frame.f_trace_opcodes = True
            return instruction
        return None

    def traced(now_ms):
        before = sys.gettrace()
        sys.settrace(call)
        try:
            step(link, now_ms)
        finally:
            sys.settrace(before)

    return traced, count


class LinkAlone:
    """A rig whose loop is the link alone."""

    def __init__(self, rig, step):
        self.console, self._rig, self._step = rig.console, rig, step

    def step(self):
        self.console.move()
        self._step(self._rig.board.ticks_ms())
        self._rig.clock.spend(10_000)


@pytest.fixture(scope="module")
def files():
    return flash_after("one", cycles=60)


def test_wherever_an_allocation_fails_a_request_is_answered_and_done_at_most_once():
    rig, dates = virtual_rig(), []
    rig.app.store.set_date = dates.append
    refused = 0
    for nth in itertools.count(1):
        step, count = fail_once(rig.app.link, nth)
        reply = ask(LinkAlone(rig, step), command="hello", date=nth, padding="x" * 150)
        assert dates.count(nth) == 1 or ("refused" in reply and nth not in dates)
        refused += "refused" in reply
        assert "out of memory" in reply.get("refused", "") or reply["board"] == "pico"
        if count[0] < nth:
            break
    assert 0 < refused < nth / 2


def test_wherever_an_allocation_fails_a_read_still_gives_the_log(files):
    rig = virtual_rig(files=files)
    for nth in itertools.count(1):
        step, count = fail_once(rig.app.link, nth)
        reply = ask(LinkAlone(rig, step), command="read", run=1, offset=7, count=300)
        assert (
            "out of memory" in reply.get("refused", "") or reply["data"] == logs_on(rig)[0][7:307]
        )
        if count[0] < nth:
            break
    assert nth > 100


@pytest.mark.parametrize("hole_bytes", [1500, 200, 50])
def test_a_heap_with_only_small_holes_gives_the_log_in_smaller_parts(files, hole_bytes):
    rig = virtual_rig(files=files)
    read, log = rig.app.store.read_run, logs_on(rig)[0]

    def read_in_a_hole(run_id, offset, count):
        if count > hole_bytes:
            raise MemoryError
        return read(run_id, offset, count)

    rig.app.store.read_run = read_in_a_hole
    reply = ask(rig, command="read", run=1, offset=0, count=len(log))
    if hole_bytes < 128:
        assert "out of memory" in reply["refused"]
        return
    assert hole_bytes / 2 < len(reply["data"]) <= hole_bytes
    assert log.startswith(reply["data"])
    assert ask(rig, command="checksum", run=1, size=len(log))["crc32"] == zlib.crc32(log)


@pytest.mark.parametrize("command", ["status", "settings"])
def test_a_reply_needs_no_hole_of_its_own_size(command, monkeypatch):
    rig, failures = virtual_rig(), []
    alone = LinkAlone(rig, rig.app.link.step)
    whole = ask(alone, command=command)
    monkeypatch.setattr(json, "dumps", within_a_hole(json.dumps, 200, failures))
    assert ask(alone, command=command) == whole
    assert failures


def test_a_reply_that_has_taken_the_last_large_holes_goes_out_in_small_frames(monkeypatch):
    rig, failures = virtual_rig(), []
    alone = LinkAlone(rig, rig.app.link.step)
    whole = ask(alone, command="settings")
    linked = type(rig.app.link).step.__globals__
    monkeypatch.setitem(linked, "b2a_base64", within_a_hole(linked["b2a_base64"], 130, failures))
    assert ask(alone, command="settings") == whole
    assert failures


def test_a_cycle_that_finds_no_room_for_its_follower_does_not_end_the_test():
    class Full(list):
        def append(self, _):
            raise MemoryError

    rig = virtual_rig()
    operator, controller = Operator(rig, recipe(cycles=20)), rig.app.controller
    ask(rig, command="live", run=0, after=0)
    rig.run_until(lambda: operator.step() or (controller.run and controller.run.last))
    rig.app.link.live.fresh = Full()
    operator.see_through()
    assert (controller.stop_reason, controller.run.totals.cycles) == ("completed", 20)
