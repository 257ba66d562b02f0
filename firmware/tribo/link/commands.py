"""What a host can ask. To add a command, write its function and name it in its module's table.

One in `at_rest` or `service` is also listed in `_AT_REST` or `_SERVICE` here, so that it can be
refused without loading its module.

A command takes (link, request) and returns a dict; bytes go under the key `data`. One that takes
long is a generator which returns that dict. It yields True where it could go straight on, and
False where the loop must make a pass first. A new request closes it: clean up in `finally`.
"""

from binascii import crc32

from micropython import const

from tribo import VERSION
from tribo.control import states
from tribo.errors import Refused, checked_int, malformed
from tribo.lazy import forget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.link.command import Job, Link, Message

_LARGEST = const(0x3FFFFFFF)
_READ_BYTES = const(2048)
_READ_BYTES_IN_TEST = const(1024)
_PASSES_PER_READ_IN_TEST = const(4)  # leaves the processor to the test


def crank_turns(app: "Any") -> bool:
    """In a test, or after one. Without one there is nothing that slow work could disturb."""
    return bool(app.controller.supervisor.seen_turning() and app.controller.run)


def _number(request: "Message", key: str) -> int:
    return checked_int(request, key, 0, _LARGEST)


def _read(link: "Link", request: "Message", offset: int, wanted: int) -> bytes:
    most = _READ_BYTES_IN_TEST if crank_turns(link.app) else _READ_BYTES
    count = min(wanted, most, link.data_bytes)
    data: bytes = link.app.store.read_run(_number(request, "run"), offset, count)
    return data


def _hello(link: "Link", request: "Message") -> "Message":
    app = link.app
    if "date" in request:
        app.store.set_date(checked_int(request, "date", 0, 10**11))
    return {
        "firmware": VERSION,
        "board": app.board.name,
        "unique_id": app.board.unique_id,
        "rig_name": app.config["rig_name"],
    }


def _status(link: "Link", request: "Message") -> "Message":
    app = link.app
    status: Message = app.controller.status()
    ended = app.controller.state in (states.IDLE, states.DONE, states.FAULT)
    status["busy"] = bool(not ended or app.controller.closing or app.store.writing)
    status["converter_error"] = app.converter_error
    status["run_id"] = app.store.run_id
    return status


def _stop(link: "Link", request: "Message") -> "Message":
    controller = link.app.controller
    before = controller.state
    controller.stop()
    return {"was": before, "state": controller.state}


def _live(link: "Link", request: "Message") -> "Message":
    return link.live.after(_number(request, "run"), _number(request, "after"), link.data_bytes)


def _runs(link: "Link", request: "Message") -> "Message":
    return {"runs": link.app.store.run_ids()}


def _describe(link: "Link", request: "Message") -> "Message":
    store, run_id = link.app.store, _number(request, "run")
    return {"size": store.run_size(run_id), "collected": store.is_collected(run_id)}


def _read_log(link: "Link", request: "Message") -> "Message":
    return {"data": _read(link, request, _number(request, "offset"), _number(request, "count"))}


def _checksum(link: "Link", request: "Message") -> "Job":
    size = _number(request, "size")
    if size > link.app.store.run_size(_number(request, "run")):
        raise Refused("store.log-shorter")
    crc, offset = 0, _number(request, "offset") if "offset" in request else 0
    while offset < size:
        data = _read(link, request, offset, size - offset)
        if not data:
            raise Refused("store.log-unreadable")
        crc = crc32(data, crc)
        offset += len(data)
        for _ in range(_PASSES_PER_READ_IN_TEST if crank_turns(link.app) else 1):
            yield True
    return {"crc32": crc}


_ANY_TIME: "dict[str, Any]" = {
    "hello": _hello,
    "status": _status,
    "stop": _stop,
    "live": _live,
    "runs": _runs,
    "describe": _describe,
    "read": _read_log,
    "checksum": _checksum,
}
# These are loaded for the one request, which takes too long while the crank turns, and then
# dropped to save heap.
_AT_REST = ("settings", "storage", "arm", "start", "collected")
_SERVICE = (
    "readings",
    "samples",
    "health",
    "crash",
    "test_converter",
    "test_drive",
    "calibrate",
    "restore",
)


def _find(name: "Any", app: "Any") -> "Any":
    if isinstance(name, str) and name in _ANY_TIME:
        return _ANY_TIME[name]
    if name not in _AT_REST and name not in _SERVICE:
        raise malformed("unknown command; the firmware may be older than the tools")
    if crank_turns(app):
        raise Refused("live.test-running")
    if name in _AT_REST:
        from tribo.link.at_rest import COMMANDS
    else:
        from tribo.link.service import COMMANDS
    forget("tribo.link.at_rest")
    forget("tribo.link.service")
    forget("tribo.drivers.converters")
    return COMMANDS[name]


def can_shrink(request: "Message") -> bool:
    """Whether it may be carried out again, and takes less heap when given less."""
    return request.get("command") in ("read", "checksum", "live")


def carry_out(link: "Link", request: "Message") -> "Job":
    reply = _find(request.get("command"), link.app)(link, request)
    if not isinstance(reply, dict):
        reply = yield from reply
    return dict(reply)
