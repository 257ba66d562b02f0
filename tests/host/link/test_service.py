"""`tribo doctor` and `tribo calibrate` against the virtual rig, over a pty."""

import os
import queue
import select
import tty
from binascii import hexlify
from contextlib import contextmanager
from datetime import datetime

import pytest

from tests.support.cable import in_background
from tests.support.doctor import SPEED, examine
from tests.support.virtual_rig import BOARDS, recipe, virtual_rig
from tribo.store.document import encode
from tribo_host._cli.commands import calibrate
from tribo_host._link import client
from tribo_host._link.service.calibration import parse_weight_mn
from tribo_sim.plant.linkage import CELLS
from tribo_sim.pty_console import served


@pytest.mark.parametrize("board", BOARDS)
def test_a_healthy_rig_passes(cli, board):
    checks, failed = examine(cli, virtual_rig(board))
    assert failed == {}
    assert float(checks["load noise"]["found"].split()[0]) == pytest.approx(0.9, abs=0.3)
    assert checks["encoder and index"]["verdict"] == "not checked"


@pytest.mark.parametrize(
    ("fault", "check", "cause"),
    [
        ("adc-dead", "converter", "clock"),
        ("gauge-open", "friction offset", "open bridge"),
        ("vfd-silent", "drive link", "A and B"),
        ("estop", "stop circuit", "release the button"),
        ("load-high", "load offset", "not slack"),
        ("flash-full", "free flash", "collect"),
    ],
)
def test_each_fault_is_named_with_its_cause(cli, fault, check, cause):
    rig = virtual_rig()
    rig.faults.inject(fault)
    _, failed = examine(cli, rig)
    assert list(failed) == [check]
    assert cause in failed[check]


def test_a_badly_built_rig(cli):
    rig = virtual_rig(noise_nv=10_000, calibrated=0)
    rig.machine.display.plug(False)
    rig.machine.drive.parameters[0x0903] = 0
    rig.buttons.set(4, True)

    def corrupt_a_frame_now_and_then():
        if rig.app.chain.windows % 8 == 7:
            rig.machine.converter.frames_to_corrupt = 1

    _, failed = examine(cli, rig, each_step=corrupt_a_frame_now_and_then)
    noise = {"friction noise", "load noise", "CRC errors"}
    assert set(failed) == noise | {"drive set-up", "display", "buttons", "calibration"}


def test_a_void_calibration_is_named_with_its_reason(cli):
    files = dict(virtual_rig().flash.contents)
    rig = virtual_rig(settings={"counts_per_turn": 8_000}, files=files)
    checks, failed = examine(cli, rig)
    assert list(failed) == ["calibration"]
    assert checks["calibration"]["found"] == "encoder is void: Encoder had 1000 lines"
    with served(rig, SPEED) as port:
        friction, load, encoder = cli("calibrate", "--show", "--port", port).out.splitlines()
    assert ("mN a code" in friction, "mN a code" in load) == (True, True)
    assert "void. Encoder had 1000 lines" in encoder


def test_a_calibration_found_with_other_gauges_draws_a_warning(cli):
    """Such as one by 1.0.0, whose settings were replaced before they could be put on record."""
    files = {"/calibration.dat": encode(virtual_rig().machine.true_calibration())}
    checks, _ = examine(cli, virtual_rig(settings={"bridge_nn_per_code": 894_070}, files=files))
    assert checks["calibration"]["verdict"] == "warning"
    assert "friction: Signal is 197.6% of rating" in checks["calibration"]["found"]


def test_a_board_with_version_1_does_not_tell_what_it_has_stored(cli, monkeypatch):
    call = client.Client.call

    def as_version_1(self, command, **arguments):
        reply = call(self, command, **arguments)
        return {key: value for key, value in reply.items() if key != "stored_calibration"}

    monkeypatch.setattr(client.Client, "call", as_version_1)
    checks, _ = examine(cli, virtual_rig(calibrated=0))
    assert checks["calibration"]["found"] == "missing: friction, load, encoder"


@pytest.mark.parametrize("encoder_works", [True, False])
def test_hands_on(cli, encoder_works):
    rig = virtual_rig()
    rig.machine.encoder.connected = encoder_works
    began_us, free_bytes = [], rig.app.store.free_bytes
    # The doctor's last question before it asks for hands.
    rig.app.store.free_bytes = lambda: began_us.append(rig.clock.now_us) or free_bytes()

    def hands():
        if began_us and rig.clock.now_us > began_us[0] + 1_000_000:
            rig.set_guard(True)
            rig.set_estop(True)
            rig.machine.mechanism.hand_cells = CELLS

    checks, failed = examine(cli, rig, "--hands-on", each_step=hands)
    assert checks["guard input"]["verdict"] == checks["estop input"]["verdict"] == "ok"
    assert list(failed) == ([] if encoder_works else ["encoder and index"])


def test_the_doctor_leaves_an_armed_test_alone(cli):
    rig = virtual_rig()
    rig.app.controller.arm(recipe())
    with served(rig, SPEED) as port:
        outcome = cli("doctor", "--port", port)
    assert (outcome.status, outcome.err) == (
        1,
        "error: the rig refuses: a test is armed or unfinished\n",
    )


@contextmanager
def engineer(monkeypatch, rig, answers):
    """Each answer is (what the hands do first, what is typed)."""
    answers, jobs = iter(answers), queue.Queue()

    def ask(prompt):
        print(prompt)
        action, typed = next(answers)
        jobs.put(action)
        jobs.join()
        return typed

    def work():
        if not jobs.empty():
            jobs.get()()
            jobs.task_done()

    monkeypatch.setattr(calibrate, "_ask", ask)
    yield work


def weights(rig, channel, typed_and_true_kg):
    for typed, true_kg in typed_and_true_kg:
        yield (lambda kg=true_kg: rig.hang_weight(channel, round(kg * 9806.65))), typed
    yield (lambda: rig.hang_weight(channel, 0)), ""


def test_calibrating_a_bridge_finds_its_true_scale(cli, monkeypatch):
    rig = virtual_rig(calibrated=0)
    typed = [("0", 0), ("ten", 10), ("10 kg", 10), ("20,0kg", 20), ("490.33 N", 50)]
    with (
        engineer(monkeypatch, rig, weights(rig, 1, typed)) as work,
        served(rig, SPEED, work) as port,
    ):
        outcome = cli("calibrate", "load", "--port", port)
    assert outcome.status == 0
    assert "not taken" in outcome.out
    assert "residual 0.0" in outcome.out
    assert "100.6% of rating." in outcome.out
    assert "warning" not in outcome.out
    rig.reboot()
    found, true = rig.app.controller.calibration["load"], rig.machine.true_calibration()["load"]
    assert found["nn_per_code"] == pytest.approx(true["nn_per_code"], rel=5e-4)
    assert found["date"] > 1_700_000_000


def test_light_weights_draw_a_warning_and_no_question(cli, monkeypatch):
    rig = virtual_rig()
    typed = weights(rig, 1, [("0", 0), ("2 kg", 2), ("5 kg", 5)])
    with engineer(monkeypatch, rig, typed) as work, served(rig, SPEED, work) as port:
        outcome = cli("calibrate", "load", "--port", port)
    assert outcome.status == 0
    assert "warning: Weights are too light: go up to 20 kg. The heaviest was 49 N" in outcome.out
    assert "weights up to 49 N" in outcome.out


def test_a_poor_fit_keeps_the_old_calibration(cli, monkeypatch):
    rig = virtual_rig()
    typed = [("0", 0), ("10 kg", 11), ("20 kg", 20)]
    with (
        engineer(monkeypatch, rig, weights(rig, 0, typed)) as work,
        served(rig, SPEED, work) as port,
    ):
        outcome = cli("calibrate", "friction", "--port", port)
    assert (outcome.status, "Poor fit" in outcome.err) == (1, True)
    assert rig.app.controller.calibration == rig.machine.true_calibration()


def replies(*typed):
    return [(lambda: None, each) for each in typed]


@pytest.mark.parametrize(
    ("answers", "saved"),
    [(("", ""), False), (("0", "n"), False), (("y",), True), (("", "y", "", "Yes"), True)],
    ids=["by default", "a script that did not expect it", "yes", "no and then yes"],
)
def test_weights_on_an_unnoticed_lever_are_questioned(cli, monkeypatch, answers, saved):
    rig = virtual_rig()
    typed = [*weights(rig, 0, [("0", 0), ("10 kg", 19), ("20 kg", 38)]), *replies(*answers)]
    with engineer(monkeypatch, rig, typed) as work, served(rig, SPEED, work) as port:
        outcome = cli("calibrate", "friction", "--port", port)
    assert "190.0% of the last one. Save anyway?" in outcome.out
    assert (outcome.status, "unchanged" in outcome.err) == (int(not saved), not saved)
    true = rig.machine.true_calibration()["friction"]["nn_per_code"]
    found = rig.app.controller.calibration["friction"]["nn_per_code"]
    assert found == pytest.approx(true / 1.9 if saved else true, rel=0.001)


@pytest.mark.parametrize(("direction", "swapped_at_first"), [(1, False), (-1, False), (1, True)])
def test_calibrating_the_encoder_finds_the_dead_centre(
    cli, monkeypatch, direction, swapped_at_first
):
    rig = virtual_rig(calibrated=0, encoder_direction=direction)
    turning = [True]

    def turn_to(angle_mdeg):
        turning.clear()
        rig.turn_crank(angle_mdeg)
        rig.run_for(100)

    marks = [(lambda: turn_to(280_000), ""), (lambda: turn_to(80_000), "")]
    if swapped_at_first:
        marks = [*marks[::-1], *replies("", "y"), *marks]
    with engineer(monkeypatch, rig, marks) as work:

        def hands():
            if turning:
                rig.machine.mechanism.hand_cells = CELLS
            work()

        with served(rig, SPEED, hands) as port:
            assert cli("calibrate", "encoder", "--port", port).status == 0
    found, true = rig.app.controller.calibration["encoder"], rig.machine.encoder
    assert found["direction"] == direction
    assert found["index_counts"] == pytest.approx(true.index_counts, abs=4)


@pytest.mark.parametrize(
    ("typed", "force_mn"),
    [("0", 0), ("1 kg", 9_807), ("500g", 4_903), ("2,5 кг", 24_517), ("0.1 kN", 100_000)],
)
def test_weights_as_typed(typed, force_mn):
    assert parse_weight_mn(typed) == force_mn


@pytest.mark.parametrize("typed", ["10", "10 mm", "1,000 g", "nan kg", "1e9 N", "999999 kg"])
def test_unclear_weights_are_asked_again(typed):
    with pytest.raises(ValueError, match=r"unit|comma|carry"):
        parse_weight_mn(typed)


CRASH = (
    'Traceback (most recent call last):\n  File "tribo/app.py", line 7, in App.step\nKeyError: 3'
)


def test_the_last_crash_is_shown_and_fails_nothing(cli):
    assert examine(cli, virtual_rig())[0]["last crash"]["verdict"] == "ok"
    noon = int(datetime(2026, 3, 14, 12, 5).timestamp())
    rig = virtual_rig(files={"/crash.txt": f"1.0.0 {noon}\n{CRASH}\x1b\n".encode()})
    checks, failed = examine(cli, rig)
    assert (failed, checks["last crash"]["verdict"]) == ({}, "warning")
    assert checks["last crash"]["found"] == f"2026-03-14 12:05, firmware 1.0.0\n{CRASH}"


@pytest.mark.parametrize("kept", [f"1.0.0 0\n{CRASH}\n", "1.0.0 9" + "9" * 30, None])
def test_a_board_that_is_still_at_its_prompt_is_asked_there(cli, monkeypatch, kept):
    near, far = os.openpty()
    tty.setraw(far)

    def prompt():
        if select.select([near], [], [], 0.02)[0]:
            os.write(near, b">>> " + (typed := os.read(near, 999)))
            if b"crash.txt" in typed:
                answer = repr(hexlify(kept.encode())) if kept else "OSError: [Errno 2] ENOENT"
                os.write(near, answer.encode() + b"\r\n")

    monkeypatch.setattr(client, "PATIENCE_S", 1)
    with in_background(prompt):
        outcome = cli("doctor", "--port", os.ttyname(far))
    os.close(near), os.close(far)
    assert (outcome.status, "MicroPython prompt" in outcome.err) == (1, True)
    shown = outcome.err.partition("Its last crash: ")[2].rstrip()
    assert shown == (kept or "").replace("1.0.0 0", "date unknown, firmware 1.0.0").rstrip()


def test_replies_with_fewer_samples_still_give_the_noise(cli, monkeypatch):
    call, lengths = client.Client.call, iter([200, 170, 200, 150])

    def shortened(self, command, **arguments):
        reply = call(self, command, **arguments)
        return {"data": reply["data"][: 8 * next(lengths)]} if command == "samples" else reply

    monkeypatch.setattr(client.Client, "call", shortened)
    checks, _ = examine(cli, virtual_rig("esp32"))
    assert float(checks["load noise"]["found"].split()[0]) == pytest.approx(0.9, abs=0.3)
