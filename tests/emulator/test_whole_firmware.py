"""From a bare Pico to collected tests, with the real `tribo` command and mpremote."""

from array import array
from types import SimpleNamespace

import pytest

from tests.support.emulator.operator import QUICK_RIG, Operator
from tests.support.emulator.pico import Pico
from tests.support.emulator.reference_chain import cycles_under_cpython, integers
from tests.support.emulator.wiring import Wiring
from tests.support.reference_rig import KNOWN_ANSWERS
from tribo import VERSION
from tribo.calibration import with_records
from tribo.store.codec import cycles_in
from tribo.store.document import decode, encode
from tribo_host._config import load_rig
from tribo_host._config.boards import board_config
from tribo_host._results import load_run, summarize
from tribo_host._results.log import read_log
from tribo_sim.machine import Machine

pytestmark = [pytest.mark.emulator, pytest.mark.timeout(3600)]

CONFIG = board_config("pico", load_rig(None))
CALIBRATION = Machine(CONFIG, QUICK_RIG).true_calibration()
MU, RPM, ENERGY_J, POWER_W, *BEARING_HOURS = KNOWN_ANSWERS[1]
CYCLES = 16
SHORT_TEST = {
    "name": "short",
    "steps": [{"load_mn": 800_000, "speed_mrpm": round(1000 * RPM), "cycles": CYCLES}],
}
# The `tribo` command, with the patience that a board thirty times slower than life needs.
PATIENT_TRIBO = """
from tribo_host._cli import main
from tribo_host._link import client
client.PATIENCE_S = 600
main()
"""


@pytest.fixture(scope="module")
def flashed():
    pico = Pico({"calibration.dat": encode(CALIBRATION)})
    wiring = Wiring(pico, CONFIG, QUICK_RIG)
    pico.run_until(lambda: pico.usb.connected)
    status, output = pico.run_program("tribo", "flash", "--port", "{port}", "--wait", 600)
    assert status == 0, output
    return SimpleNamespace(pico=pico, wiring=wiring, output=output)


@pytest.fixture(scope="module")
def tested(flashed):
    """A test at 206 rpm whose first flash erase takes 400 ms, ended by plain mpremote."""
    pico, wiring = flashed.pico, flashed.wiring
    pico.run_ms(200)
    pico.usb.received = b""  # the rest of the answers to `tribo flash`
    operator = Operator(pico, wiring)
    operator.start_test()
    wiring.delivered.clear()
    cycles_at_stall = operator.follow_through_an_erase(400)
    pico.run_ms(600)
    status = operator.follow()
    delivered, motor_was_on = list(wiring.delivered), wiring.machine.run_enable
    listing = pico.run_program("mpremote", "connect", "{port}", "ls")
    pico.run_ms(CONFIG["rig"]["watchdog_ms"] + 200)
    (log,) = (data for path, data in pico.files().items() if path.endswith(".log"))
    return SimpleNamespace(
        cycles=operator.cycles,
        cycles_at_stall=cycles_at_stall,
        status=status,
        delivered=delivered,
        motor_was_on=motor_was_on,
        motor_is_on=wiring.machine.run_enable,
        listing=listing,
        resets=pico.resets,
        log=read_log(log),
    )


@pytest.fixture(scope="module")
def completed(flashed, tested, tmp_path_factory):
    """After a restart, a short test runs to its end, and both runs are collected."""
    pico, wiring = flashed.pico, flashed.wiring
    wiring.machine.spring.turn_to(0, 1e5)
    pico.usb.send(b"\x02\x04")
    pico.read_until(b"soft reboot\r\n")
    operator = Operator(pico, wiring)
    operator.start_test(SHORT_TEST)
    wiring.delivered.clear()
    pico.run_until(lambda: not wiring.machine.run_enable, 10_000)
    end_ms = pico.now_ms + 10_000
    while (status := operator.call("status"))["state"] == "stopping":
        assert pico.now_ms < end_ms, "the crank does not come to rest"
        pico.run_ms(300)
    delivered, out = list(wiring.delivered), tmp_path_factory.mktemp("runs")
    exit_status, output = pico.run_program(
        "python", "-c", PATIENT_TRIBO, "collect", "--port", "{port}", "--out", out
    )
    assert exit_status == 0, output
    runs = [load_run(log.parent) for log in sorted(out.glob("*/*/run.log"))]
    return SimpleNamespace(state=status["state"], delivered=delivered, runs=runs)


def under_cpython(delivered, zeros):
    """The cycles that the same kernel makes of what the pin-level models sent."""
    frames, marks, tally = array("I"), array("I"), 0
    for frame, count, index_passed in delivered:
        frames.extend(int.from_bytes(frame[at : at + 3], "big") for at in range(0, 12, 3))
        tally ^= index_passed
        marks.append(tally << 16 | count & 0xFFFF)
    return cycles_under_cpython(CONFIG, CALIBRATION, zeros, frames, marks)


def test_flashing_proves_the_kernel_confirms_the_version_and_keeps_the_calibration(flashed):
    assert f"tribo {VERSION} answers" in flashed.output
    assert "gives the known integers" in flashed.output
    stored = decode(flashed.pico.files()["calibration.dat"])
    assert stored == with_records(CALIBRATION, CONFIG["rig"])


def test_no_sample_is_lost_across_a_400_ms_flash_erase(tested):
    assert (tested.status["state"], tested.status["stop_reason"]) == ("running", "")
    assert 3 <= tested.cycles_at_stall < len(tested.cycles)
    assert [cycle.number for cycle in tested.cycles] == list(range(1, len(tested.cycles) + 1))
    assert sum(cycle.samples_lost for cycle in tested.cycles) == 0
    assert tested.cycles[-1].mu_ppm == pytest.approx(180_000, rel=0.005)
    assert tested.cycles[-1].energy_uj == pytest.approx(28_800_000, rel=0.005)


def test_the_integers_are_those_of_the_kernel_under_cpython(tested):
    reference = under_cpython(tested.delivered, tested.log.header["zeros"])
    assert integers(tested.cycles) == integers(reference)[: len(tested.cycles)]


def test_mpremote_stops_the_motor_and_the_watchdog_lets_it_work(tested):
    assert (tested.motor_was_on, tested.motor_is_on) == (True, False)
    assert tested.listing[0] == 0, tested.listing
    assert "main.py" in tested.listing[1]
    assert (tested.log.stop_reason, tested.resets) == ("interrupted", 0)


def test_a_whole_test_gives_the_known_answers(completed):
    run = completed.runs[-1]
    summary = summarize(run)
    assert (completed.state, summary["stop_reason"]) == ("done", "completed")
    assert (run.totals.cycles, run.totals.samples_lost) == (CYCLES, 0)
    found = [summary[key] for key in ("mu", "rpm", "energy_j", "power_w")]
    assert found == pytest.approx([MU, RPM, ENERGY_J, POWER_W], rel=0.005)
    left = [bearing["hours_left"] for bearing in summary["bearings"]]
    assert left == pytest.approx(BEARING_HOURS, rel=0.02)


def test_collect_brings_both_logs_as_they_are_in_flash(flashed, completed):
    in_flash = [data for path, data in sorted(flashed.pico.files().items()) if ".log" in path]
    assert [run.log for run in completed.runs] == in_flash
    assert [summarize(run)["stop_reason"] for run in completed.runs] == ["interrupted", "completed"]


def test_the_collected_integers_are_those_of_the_kernel_under_cpython(completed):
    run = completed.runs[-1]
    reference = under_cpython(completed.delivered, run.header["zeros"])
    assert integers(cycles_in(run.log)) == integers(reference)[:CYCLES]
