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
from tribo_host._link.client import Client
from tribo_host._report.status_text import situation
from tribo_host.design import recipe_warnings

_POLL_S = 0.1
_READY_POLLS = 10  # the load must stay in its band, not just pass through it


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
        check_recipe(recipe, reported["rig"], reported["fixed_speed"])
    except Refused as refusal:
        raise InputError(f"{path}: {refusal}; change the recipe, or the rig's settings") from None
    return recipe, warnings + recipe_warnings(board_rig, recipe)


def start_when_ready(client: Client, wait_s: float, say: Callable[[str], object]) -> None:
    """Waits for the operator to set the load, asks once for a start, and sees the motor on."""
    deadline_s = time.monotonic() + wait_s
    status = client.call("status")
    if not (status["busy"] and status["run"]):
        raise RigError(f"no test is armed; the rig is: {situation(status)}")
    name = status["run"]["name"]
    said, ready_polls, asked = "", 0, False
    while True:
        status = client.call("status")
        state, run = status["state"], status["run"]
        if not run or run["name"] != name or state == states.FAULT:
            raise RigError(f"the test did not start; the rig is now: {situation(status)}")
        if run["started"]:
            return
        if asked and state != states.STARTING:
            raise RigError(f"the test is armed, but did not start: {situation(status)}")
        if situation(status) != said:
            say(said := situation(status))
        ready_polls = 0 if state != states.LOADING or status["start_blocker"] else ready_polls + 1
        if ready_polls >= _READY_POLLS:
            client.call("start")
            asked = True
        elif not (asked or ready_polls) and time.monotonic() > deadline_s:
            raise RigError(f"not ready after {wait_s:g} s; the test stays armed for START")
        time.sleep(_POLL_S)
