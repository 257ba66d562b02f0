"""Takes the emulated ESP32 through one test with the `tribo` command, as a user would."""

import time

from tests.support.reference_rig import CALIBRATION
from tribo.store.document import encode
from tribo_host._link import Client

CALIBRATED = {"calibration.dat": encode(CALIBRATION)}
_RECIPE = 'name = "full speed"\n[[step]]\nload_n = 800\nrpm = 206.6\ncycles = %d\n'
_HEAP_EVERY_S = 0.7  # out of step with the follower's polls
_TEST_PATIENCE_S = 900


def wait_for(board, wanted):
    """Until `wanted` holds of the firmware's status."""
    with Client(board.port, patience_s=60, show=lambda _: None) as client:

        def arrived():
            status = client.call("status")
            assert status["state"] != "fault", status
            return wanted(status)

        board.wait_until(arrived)


def arm(board, cycles):
    """Leaves the rig waiting for START."""
    recipe = board.folder / "recipe.toml"
    recipe.write_text(_RECIPE % cycles)
    board.tribo("run", recipe)
    load(board)


def load(board):
    wait_for(board, lambda status: status["state"] == "loading")
    board.turn_spring()
    wait_for(board, lambda status: not status["start_blocker"])


def start_and_follow(board, out):
    """Runs the test beside `tribo collect --follow`. Gives the heaps seen with the motor on."""
    heaps = []

    def ended():
        time.sleep(_HEAP_EVERY_S)
        heap = board.heap()
        if heap.motor_on:
            heaps.append(heap)
        return heaps and not heap.motor_on

    with board.running_tribo("collect", "--follow", "--out", out) as follower:
        follower.stdout.readline()  # it has made its first poll
        board.press("start")
        board.wait_until(ended, _TEST_PATIENCE_S)
    return heaps


def trip_and_collect(board, out):
    """Opens the guard in mid-test. Gives the status once the run is written."""
    arm(board, 10_000)
    board.press("start")
    wait_for(board, lambda status: status["run"]["cycles"] >= 20)
    board.open_guard()
    board.wait_until(lambda: not board.heap().motor_on)
    with Client(board.port, patience_s=60) as client:
        board.wait_until(lambda: not client.call("status")["busy"])
        status = client.call("status")
    board.tribo("collect", "--out", out)
    return status
