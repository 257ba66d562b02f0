"""Copies a log off a board, from wherever an earlier attempt stopped, and verifies it."""

from binascii import crc32
from collections.abc import Callable
from pathlib import Path

from tribo.store.runs import MAX_END_BYTES
from tribo_host._errors import RigError
from tribo_host._link.client import Client
from tribo_host._results.log import HEADERS_BYTES, read_header

# In a test, about a second's work for the board. A `tribo stop` waits for the port meanwhile.
_CHECKED_BYTES = 16_384


def begins_log(client: Client, run_id: int, size: int, data: bytes) -> bool:
    """Whether `data` is the start of the board's log, of which there are `size` bytes."""
    if len(data) > size:
        return False
    for offset in range(0, len(data), _CHECKED_BYTES):
        part = data[offset : offset + _CHECKED_BYTES]
        reply = client.call("checksum", run=run_id, offset=offset, size=offset + len(part))
        if reply["crc32"] != crc32(part):
            return False
    return True


def log_start(client: Client, run_id: int) -> bytes:
    """As much as holds its header, if it has one."""
    start = b""
    while len(start) < HEADERS_BYTES and not read_header(start):
        if not (data := read_part(client, run_id, len(start), HEADERS_BYTES)):
            break
        start += data
    return start


def log_tail(client: Client, run_id: int) -> bytes:
    """As much as holds its end, if it has one."""
    size, tail = client.call("describe", run=run_id)["size"], b""
    first = max(size - MAX_END_BYTES, 0)
    while (at := first + len(tail)) < size and (data := read_part(client, run_id, at, size - at)):
        tail += data
    return tail


def read_part(client: Client, run_id: int, offset: int, count: int) -> bytes:
    data: bytes = client.call("read", run=run_id, offset=offset, count=count)["data"]
    return data


def download(
    client: Client,
    run_id: int,
    size: int,
    start: bytes,
    partial: Path,
    on_progress: Callable[[int], None],
) -> bytes:
    """The log's first `size` bytes. `partial` holds what has come, and `start` came before."""
    if not partial.is_file() or partial.stat().st_size < len(start):
        partial.write_bytes(start)
    _fetch_rest(client, run_id, size, partial, on_progress)
    if not begins_log(client, run_id, size, log := partial.read_bytes()):
        # What was there is damaged, or from an earlier run with the same number.
        partial.write_bytes(b"")
        _fetch_rest(client, run_id, size, partial, on_progress)
        if not begins_log(client, run_id, size, log := partial.read_bytes()):
            raise RigError(f"run {run_id} reads differently each time: the flash may be failing")
    return log


def _fetch_rest(
    client: Client, run_id: int, size: int, partial: Path, on_progress: Callable[[int], None]
) -> None:
    with partial.open("ab") as file:
        while (offset := file.tell()) < size:
            on_progress(offset)
            data = read_part(client, run_id, offset, size - offset)
            if not data:
                raise RigError(f"run {run_id} ends at byte {offset} of {size} on the board")
            file.write(data)
            file.flush()
    on_progress(size)
