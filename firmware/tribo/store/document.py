"""A document is one JSON object behind a line with its checksum and format version.

    535815ba tribo 1
    {"cycles":12}

Settings, recipes, calibration and the odometer are documents.
"""

import errno
import json
import sys
from binascii import crc32

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribo.interfaces import Files

VERSION = const(1)
MAX_BYTES = const(16384)
_CRC_DIGITS = const(8)
_MARK = b" tribo "

_JSON_STYLE: "dict[str, Any]" = (
    {"separators": (",", ":")}
    if sys.implementation.name == "micropython"
    # MicroPython always writes UTF-8, and cannot join the surrogate pairs of \u escapes.
    else {"separators": (",", ":"), "ensure_ascii": False}
)


def to_json(values: "Any") -> bytes:
    return json.dumps(values, **_JSON_STYLE).encode()


def from_json(data: bytes) -> "dict[str, Any]":
    """The JSON object in `data`; ValueError for anything else."""
    try:
        values = json.loads(data)
    except RuntimeError:
        raise ValueError("nested too deeply")
    if not isinstance(values, dict):
        raise ValueError("not a JSON object")
    return values


def _checksum(data: bytes) -> bytes:
    return ("%08x" % crc32(data)).encode()


def encode(values: "dict[str, Any]") -> bytes:
    checked = _MARK + ("%d\n" % VERSION).encode() + to_json(values)
    if _CRC_DIGITS + len(checked) > MAX_BYTES:
        raise ValueError("larger than %d bytes" % MAX_BYTES)
    return _checksum(checked) + checked


def decode(data: bytes) -> "dict[str, Any]":
    """The document's object. The ValueError says whether it is damaged or of a newer format."""
    checked = data[_CRC_DIGITS:]
    if not checked.startswith(_MARK) or data[:_CRC_DIGITS] != _checksum(checked):
        raise ValueError("damaged (wrong checksum)")
    line_end = checked.index(b"\n")
    version = int(checked[len(_MARK) : line_end].decode())
    if version != VERSION:
        raise ValueError("format %d needs newer firmware" % version)
    return from_json(checked[line_end + 1 :])


def read(files: "Files", path: str) -> "dict[str, Any] | None":
    """None if there is no such file; ValueError, naming it, if it cannot be trusted."""
    try:
        with files.open(path, "rb") as file:
            return decode(file.read(min(files.stat(path)[6], MAX_BYTES)))
    except OSError as error:
        if error.errno == errno.ENOENT:
            return None
        raise ValueError("%s: unreadable" % path)
    except ValueError as error:
        raise ValueError("%s: %s" % (path, error))


def write(files: "Files", path: str, values: "dict[str, Any]") -> None:
    """A power cut or a full disk leaves the old document or the new one, never a part."""
    data = encode(values)
    with files.open(path + ".new", "wb") as file:
        file.write(data)
    files.rename(path + ".new", path)
