"""Tells an error that ended the firmware in the terms of the source, and keeps it in flash.

The build's map has a row `unit file` for each source file in a unit. Under it each function has
`name title first_line source_line offsets`: its name in the build and in the source, its first
line in each, and for each line of the build how far below `source_line` it came from.
"""

import io
import sys

from tribo import VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribo.interfaces import Files

MAP_PATH = "/tribo/source.map"
CRASH_PATH = "/crash.txt"
_FRAME = '  File "'
_MOST_CHARACTERS = 1500
_BLOCK_BYTES = 512


def _rows(file: "Any") -> "Iterator[str]":
    """By blocks: `readline` asks the flash for each byte, and takes a Pico seconds."""
    rest = ""
    while block := file.read(_BLOCK_BYTES):
        rows = (rest + block.decode()).split("\n")
        rest = rows.pop()
        yield from rows


def _locate(file: "Any", unit: str, line: int, name: str) -> str:
    """A lambda or a comprehension is found by its line, as part of the function around it."""
    found = path = ""
    for row in _rows(file):
        if row.count(" ") == 1:  # splitting every row takes a Pico seconds
            path = row.split()[1] if row.startswith(unit + " ") else ""
        elif path:
            fields = row.split()
            offsets = fields[4].split(",")
            below = line - int(fields[2])
            within = line > 1 and 0 <= below < len(offsets)  # a build without lines says 1
            if fields[0] == name or (within and name.startswith("<")):
                place = " line %d," % (int(fields[3]) + int(offsets[below])) if within else ""
                found = '%s%s",%s in %s' % (_FRAME, path, place, fields[1])
    return found


def _in_source_terms(files: "Files", text: str) -> str:
    """One line of a traceback: `  File "unit", line 12, in name`, or any other."""
    parts = text.split(", ")
    if not (text.startswith(_FRAME) and len(parts) == 3):
        return text
    unit, line, name = parts[0][len(_FRAME) : -1], int(parts[1][5:]), parts[2][3:]
    try:
        with files.open(MAP_PATH, "rb") as file:
            return _locate(file, unit, line, name) or text
    except OSError:
        return text


def report(files: "Files", error: BaseException, date: int) -> None:
    """Prints the traceback and keeps it. `date` is in Unix seconds, 0 if unknown."""
    printed = io.StringIO()
    sys.print_exception(error, printed)  # type: ignore[attr-defined]
    lines = [_in_source_terms(files, text) for text in printed.getvalue().split("\n")]
    traceback = "\n".join(lines)
    print(traceback + "tribo: stopped on this error, motor off. Reset the board.")
    try:
        with files.open(CRASH_PATH, "wb") as file:
            file.write(("%s %d\n%s" % (VERSION, date, traceback[-_MOST_CHARACTERS:])).encode())
    except OSError:
        print("tribo: the flash could not keep this error")


def last_crash(files: "Files") -> bytes:
    """The version and the date, then the traceback; empty if there has been none."""
    try:
        with files.open(CRASH_PATH, "rb") as file:
            return bytes(file.read(_MOST_CHARACTERS + 100))
    except OSError:
        return b""
