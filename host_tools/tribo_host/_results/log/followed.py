"""The records of single cycles that a following host received."""

from tribo.store import record
from tribo_host._results.log.singles import Table, unpack_singles


def followed_singles(records: bytes) -> Table:
    return unpack_singles([p for _, kind, p in record.scan(records) if kind == record.CYCLES])[0]


def followed_numbers(records: bytes) -> Table:
    numbers: Table = followed_singles(records)[0]
    return numbers


def each_cycle_once(records: bytes) -> bytes:
    """In order and without torn records. Of two with one number the later is kept."""
    by_number = {}
    for start, kind, payload in record.scan(records):
        if kind == record.CYCLES:
            end = start + len(payload) + record.FRAME_BYTES
            by_number[_first_integer(payload)] = records[start:end]
    return b"".join(by_number[number] for number in sorted(by_number))


def _first_integer(payload: bytes) -> int:
    """Still zigzag, which keeps the order of positive numbers."""
    value = 0
    for place, byte in enumerate(payload):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            break
    return value
