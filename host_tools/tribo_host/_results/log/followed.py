"""The records of single cycles that a following host received."""

from tribo.store import record
from tribo_host._results.log.singles import Table, unpack_singles


def followed_payloads(records: bytes, kind: int) -> list[bytes]:
    return [payload for _, found, payload in record.scan(records) if found == kind]


def followed_singles(records: bytes) -> Table:
    return unpack_singles(followed_payloads(records, record.CYCLES))[0]


def followed_numbers(records: bytes) -> Table:
    numbers: Table = followed_singles(records)[0]
    return numbers


def each_cycle_once(records: bytes) -> bytes:
    """In order and without torn records. Of two with one number and kind the later is kept."""
    kept = {}
    for start, kind, payload in record.scan(records):
        if kind in (record.CYCLES, record.INPUTS):
            end = start + len(payload) + record.FRAME_BYTES
            kept[_first_integer(payload), kind] = records[start:end]
    return b"".join(kept[key] for key in sorted(kept))


def _first_integer(payload: bytes) -> int:
    """Still zigzag, which keeps the order of positive numbers. The rest need not be unpacked."""
    value = 0
    for place, byte in enumerate(payload):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            break
    return value
