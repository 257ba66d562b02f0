"""Arms a test from the host, and starts it where the rig allows that."""

import time
from collections.abc import Callable
from os import PathLike
from typing import Any

from tribo.control import states
from tribo.control.recipe import check_recipe
from tribo.errors import Refused
from tribo_host._config import Rig, load_recipe
from tribo_host._errors import InputError, RigError
from tribo_host._link.board_rig import as_on_board, differences
from tribo_host._link.client import Client, LinkDown, Refusal
from tribo_host._link.download import log_tail
from tribo_host._link.follow import Follower
from tribo_host._report.status_text import situation
from tribo_host._results import UNFINISHED
from tribo_host._results.log import read_ends
from tribo_host.design import recipe_warnings

_POLL_S = 0.1
_END_POLL_S = 1.0
_READY_POLLS = 10  # the load must stay in its band, not just pass through it
_ARMED = (states.ZEROING, states.LOADING)
_TRYING = (states.STARTING, states.HOMING, states.STOPPING)
_AWAITED = {"zero": "end zero", "masses": "final masses"}

Say = Callable[[str], object]


def checked_recipe(
    path: PathLike[str] | str, rig: Rig, reported: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The recipe as this board takes it, and warnings. `reported` is its reply to `settings`."""
    warnings = []
    board_rig = as_on_board(rig, reported)
    if rig.source and (keys := differences(rig, reported)):
        warnings.append(
            f"{rig.source} differs from the board in {', '.join(keys)}. The board's settings "
            "count; `tribo flash` changes them."
        )
    elif differences(board_rig, reported):
        warnings.append(
            "the board is not set up as the reference rig: give --rig, so that the checks of "
            "shaft, belt and bearings are for your machine."
        )
    recipe = load_recipe(path, board_rig).to_board(board_rig)
    try:
        check_recipe(recipe, reported["rig"], reported["fixed_speed"], reported.get("inputs", ()))
    except Refused as refusal:
        raise InputError(f"{path}: {refusal}; change the recipe, or the rig's settings") from None
    return recipe, warnings + recipe_warnings(board_rig, recipe)


def wait_for_last_test(client: Client, wait_s: float, say: Say) -> list[str]:
    """Leaves the operator time to finish at a result screen. Returns warnings."""
    deadline_s, said = time.monotonic() + wait_s, ""
    while True:
        status = client.call("status")
        # A fault bars arming in any case, and release 1.0.0 does not say what it awaits.
        awaited = status.get("awaited", ()) if status["state"] == states.DONE else ()
        lacking = " and ".join(f"its {_AWAITED.get(each, each)}" for each in awaited)
        if not lacking:
            return []
        if time.monotonic() >= deadline_s:
            return [f"after a wait of {wait_s:g} s, the last test is left without {lacking}."]
        if lacking != said:
            say(f"the last test still needs {lacking}: finish it at the panel")
            said = lacking
        time.sleep(_POLL_S)


def start_when_ready(client: Client, wait_s: float, say: Say) -> None:
    """Waits for the operator to set the load, asks once for a start, and sees the crank run."""
    deadline_s = time.monotonic() + wait_s
    status = client.call("status")
    if not (status["busy"] and status["run"]):
        raise RigError(f"no test is armed; the rig is: {situation(status)}")
    name = status["run"]["name"]
    # Where no wait would make the rig take a remote start, its refusal is the answer.
    is_allowed = status["state"] not in _ARMED or client.call("settings")["rig"]["remote_start"]
    said, ready_polls, tried = "", 0, False
    while True:
        status = client.call("status")
        state, run = status["state"], status["run"]
        if not run or run["name"] != name or (state == states.FAULT and not run["cycles"]):
            raise RigError(f"the test did not start; the rig is now: {situation(status)}")
        if state == states.FAULT:
            raise RigError(f"the test has ended on a fault: {situation(status)}")
        if state == states.RUNNING or run["cycles"]:
            return
        if state in _TRYING:
            tried = True  # a start from the panel too: if that is cancelled, none must follow
        elif tried or state == states.DONE:
            armed = "" if state == states.DONE else " is armed, but"
            raise RigError(f"the test{armed} did not start: {situation(status)}")
        obstacle = status["start_blocker"] or (is_allowed and status.get("remote_blocker"))
        now = situation(status)
        if state == states.LOADING and obstacle and obstacle not in now:
            now = obstacle
        if now != said:
            say(said := now)
        ready_polls = 0 if state != states.LOADING or obstacle else ready_polls + 1
        if ready_polls >= _READY_POLLS:
            tried, ready_polls = _is_start_taken(client, is_allowed), 0
        elif not (tried or ready_polls) and time.monotonic() > deadline_s:
            raise RigError(f"not ready after {wait_s:g} s ({now}); the test stays armed for START")
        time.sleep(_POLL_S)


def _is_start_taken(client: Client, is_allowed: bool) -> bool:
    """False if something has come in the way since the last status."""
    try:
        client.call("start")
    except Refusal:
        status = client.call("status")
        if is_allowed and (status["start_blocker"] or status.get("remote_blocker")):
            return False
        raise
    return True


def wait_for_end(follower: Follower, last_run: int, say: Say) -> str:
    """The armed test's stop reason, once it has ended and the operator has finished with it.

    Empty if it was disarmed; `last_run` is the number before its own. This takes no live cycles,
    which a follower beside it needs.
    """
    said = ""
    while True:
        try:
            status = follower.client.call("status")
            if (now := situation(status)) != said:
                say(said := now)
            if not status["busy"] and (status["state"] != states.DONE or not status.get("awaited")):
                return status["stop_reason"] or _logged_end(follower.client, last_run)
            time.sleep(_END_POLL_S if status["motor_enabled"] else _POLL_S)
        except LinkDown as cause:
            say(said := "the link is down; the rig carries on alone. Waiting for it")
            follower.reconnect(cause)


def _logged_end(client: Client, last_run: int) -> str:
    """For a result that has already been put away at the panel."""
    run_id = max(client.call("runs")["runs"], default=0)
    if run_id <= last_run:
        return ""
    return str(read_ends(log_tail(client, run_id))[1].get("stop_reason", UNFINISHED))
