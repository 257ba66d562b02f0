"""The frame around everything in a log: sync bytes, kind, length, payload and CRC-32."""

import struct
from binascii import crc32

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

LOG_FORMAT = const(1)

HEADER = const(0x48)  # H
CYCLES = const(0x43)  # C
ROW = const(0x52)  # R
INPUTS = const(0x49)  # I
LOOP = const(0x4C)  # L
EVENT = const(0x45)  # E
CAPTURE = const(0x53)  # S
END = const(0x5A)  # Z
CHECKPOINT = const(0x4B)  # K

SYNC = b"\xf5\xc1"  # neither byte occurs in UTF-8, so no typed text can pass for a record
MAX_PAYLOAD_BYTES = const(8192)
HEAD_BYTES = const(5)
FRAME_BYTES = const(9)
CYCLE_BYTES = const(40)  # this and the next: what to plan for
LOOP_BYTES = const(220)


def frame(kind: int, payload: "bytes | bytearray") -> bytes:
    if len(payload) > MAX_PAYLOAD_BYTES:
        raise ValueError("record too long")
    body = struct.pack("<2sBH", SYNC, kind, len(payload)) + payload
    return body + struct.pack("<I", crc32(body))


def write_in_pieces(write: "Any", kind: int, size: int, pieces: "Iterable[Any]") -> None:
    """A long record, for which the heap may have no room in one piece."""
    head = struct.pack("<2sBH", SYNC, kind, size)
    write(head)
    checksum = crc32(head)
    for piece in pieces:
        write(piece)
        checksum = crc32(piece, checksum)
    write(struct.pack("<I", checksum))


def scan(data: bytes) -> "Iterator[tuple[int, int, bytes]]":
    """Offset, kind and payload of each sound record. Damage is skipped up to the next one."""
    start = data.find(SYNC)
    while 0 <= start <= len(data) - FRAME_BYTES:
        length = data[start + 3] | data[start + 4] << 8
        end = start + length + FRAME_BYTES
        # The CRC-32 of any message followed by its own CRC is this constant.
        if (
            length <= MAX_PAYLOAD_BYTES
            and end <= len(data)
            and crc32(data[start:end]) == 0x2144DF1C
        ):
            yield start, data[start + 2], data[start + HEAD_BYTES : end - 4]
            start = data.find(SYNC, end)
        else:
            start = data.find(SYNC, start + 1)
