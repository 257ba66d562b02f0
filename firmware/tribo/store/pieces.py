"""Long texts and logs as lists of short pieces: a used heap has few large holes."""

from micropython import const

from tribo.store.document import to_json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

_PIECE_BYTES = const(127)  # with its closing zero, eight blocks of the heap


def size_of_all(pieces: "Iterable[Any]") -> int:
    return sum(map(len, pieces))


def between(pieces: "Sequence[bytes]", start: int, end: int) -> "Iterator[bytes]":
    """The slice [start:end] of the whole."""
    for piece in pieces:
        if start < len(piece) and end > 0:
            yield piece[max(start, 0) : end]
        start -= len(piece)
        end -= len(piece)


def json_members(value: "Any") -> "Iterator[bytes]":
    """Its JSON, a member of each of its objects at a time."""
    if not (isinstance(value, dict) and value):
        yield to_json(value)
        return
    before = b"{"
    for key in sorted(value):
        yield before + to_json(key) + b":"
        yield from json_members(value[key])
        before = b","
    yield b"}"


def json_pieces(value: "Any") -> "list[bytes]":
    """One piece if there is room; else short ones, and few, since their list needs a hole too."""
    try:
        return [to_json(value)]
    except MemoryError:
        pieces = [b""]
    for member in json_members(value):
        if len(pieces[-1]) + len(member) > _PIECE_BYTES:
            pieces.append(b"")
        pieces[-1] += member
    return pieces
