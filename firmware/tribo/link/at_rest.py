"""The commands that need the crank at rest. Loaded for one request at a time."""

from micropython import const

from tribo.errors import checked_int, malformed
from tribo.store.document import to_json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.link.command import Link, Message

_MAX_RECIPE_BYTES = const(3000)
_LARGEST = const(0x3FFFFFFF)


def _settings(link: "Link", request: "Message") -> "Message":
    app = link.app
    reply = {"rig": app.config["rig"], "uncertainty": app.config.get("uncertainty", {})}
    reply["converter"] = app.config.get("converter", "ads131m02")
    reply["inputs"] = app.config.get("inputs", {})
    reply["drive"], reply["fixed_speed"] = app.drive.name, app.drive.fixed_speed
    return reply


def _storage(link: "Link", request: "Message") -> "Message":
    """Counting free blocks walks the whole file system."""
    return {"free_bytes": link.app.store.free_bytes()}


def _arm(link: "Link", request: "Message") -> "Message":
    recipe = request.get("recipe")
    if len(to_json(recipe)) > _MAX_RECIPE_BYTES:
        raise malformed("the recipe is over %d bytes" % _MAX_RECIPE_BYTES)
    link.app.controller.arm(recipe)
    return {"state": link.app.controller.state}


def _start(link: "Link", request: "Message") -> "Message":
    link.app.controller.start(remote=True)
    return {"state": link.app.controller.state}


def _collected(link: "Link", request: "Message") -> "Message":
    """Lets the board remove the run when it needs room. This writes to flash."""
    run_id = checked_int(request, "run", 0, _LARGEST)
    link.app.store.mark_collected(run_id, checked_int(request, "size", 0, _LARGEST))
    return {}


COMMANDS: "dict[str, Any]" = {
    "settings": _settings,
    "storage": _storage,
    "arm": _arm,
    "start": _start,
    "collected": _collected,
}
