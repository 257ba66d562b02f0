"""Unpacks single cycles in bulk: `tribo.store.codec.cycles_in` would take a minute on a million."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tribo.measure.cycle import FIELDS

Table = NDArray[np.float64]  # a line per field, a column per cycle; exact up to 2**53

_RECORDS_AT_ONCE = 4096  # keeps the intermediates in the processor's cache
_LONGEST_INTEGER_BYTES = 10


def unpack_singles(payloads: Sequence[bytes], fields: int = len(FIELDS)) -> tuple[Table, int]:
    """The cycles in the order given, and how many payloads did not hold whole cycles."""
    tables, rejected = [np.empty((fields, 0))], 0
    for start in range(0, len(payloads), _RECORDS_AT_ONCE):
        part = payloads[start : start + _RECORDS_AT_ONCE]
        table = _unpack(part, fields)
        if table is None:
            part = [payload for payload in part if _unpack([payload], fields) is not None]
            rejected += min(_RECORDS_AT_ONCE, len(payloads) - start) - len(part)
            table = _unpack(part, fields)
        if table is not None:
            tables.append(table)
    return np.concatenate(tables, axis=1), rejected


def _unpack(payloads: Sequence[bytes], fields: int) -> Table | None:
    if not payloads or not all(payloads):
        return None
    packed = np.frombuffer(b"".join(payloads), dtype=np.uint8)
    payload_ends = np.cumsum([len(payload) for payload in payloads])
    integer_ends = np.flatnonzero(packed < 0x80) + 1
    cycles_so_far, left_over = np.divmod(
        np.searchsorted(integer_ends, payload_ends, side="right"), fields
    )
    lengths = np.diff(integer_ends, prepend=0)
    cut_short = packed[payload_ends - 1] >= 0x80
    if left_over.any() or cut_short.any() or lengths.max() > _LONGEST_INTEGER_BYTES:
        return None

    starts = integer_ends - lengths
    lowest = packed[starts]
    values = ((lowest & 0x7F) >> 1).astype(np.float64)
    longer = np.flatnonzero(lengths > 1)
    for place in range(1, lengths.max()):
        values[longer] += (packed[starts[longer] + place] & 0x7F) * 2.0 ** (7 * place - 1)
        longer = longer[lengths[longer] > place + 1]
    cycles = np.where(lowest & 1, -1 - values, values).reshape(-1, fields)

    firsts = np.concatenate([[0], cycles_so_far[:-1]])
    for batch in np.flatnonzero(cycles_so_far - firsts > 1):
        changes = cycles[firsts[batch] : cycles_so_far[batch]]
        np.cumsum(changes, axis=0, out=changes)
    return cycles.T
