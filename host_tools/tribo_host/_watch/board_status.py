"""A board's own status, as the item that the page and the broker get."""

import time
from typing import Any

from tribo.control import states
from tribo_host._phrases import say
from tribo_host._report.status_text import status_document
from tribo_host._results.model import source_of
from tribo_host._watch.messages import Status


def status_of(
    unique_id: str, identity: dict[str, Any], board: dict[str, Any], **more: Any
) -> Status:
    document = status_document(board)
    of_test: dict[str, Any] = {}
    if test := document["test"]:
        kept = ("run", "step", "step_count", "progress", "cycles", "mu", "rpm")
        last = board["run"]["last"]
        is_measured = last and board["state"] in (states.RUNNING, states.DONE, states.FAULT)
        of_test = {key: test[key] for key in kept} | {
            "test": test["name"],
            "time_left_s": max(test["time_left_s"], 0) if board["busy"] else None,
            "load_n": last["load_mn"] / 1000 if is_measured else document["load_n"],
        }
    return Status(
        unique_id=unique_id,
        rig_name=identity["rig_name"],
        online=True,
        simulated=source_of(identity) == "simulated",
        heard_at=round(time.time(), 2),
        stop_detail=board["stop_detail"] or None,
        scuffing=board["notice"] == say(("live.scuffing",)),
        **{key: document[key] for key in ("state", "situation", "crank", "stop_reason")},
        **of_test,
        **more,
    )
