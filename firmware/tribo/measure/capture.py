"""Copies the latest raw samples out of the rings, to be kept with a trip."""

import struct

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.interfaces import Sampler

SAMPLE_BYTES = const(8)
_PIECE_SAMPLES = const(32)  # a test leaves the heap with few large holes


def latest_samples(sampler: "Sampler", count: int) -> "list[bytearray]":
    """In pieces, oldest first. A sample is each channel's code, with a byte of the count on top.

    They end at the newest sample that has been read, and are fewer if the ring holds fewer.
    """
    # Unread samples have replaced the oldest, and more come while this copies.
    unread = sampler.pending() + sampler.unfinished
    count = max(0, min(count, sampler.capacity * 15 // 16 - unread))
    pieces = []
    for first in range(0, count, _PIECE_SAMPLES):
        piece = bytearray(SAMPLE_BYTES * min(_PIECE_SAMPLES, count - first))
        for at in range(0, len(piece), SAMPLE_BYTES):
            slot = (sampler.tail - count + first + at // SAMPLE_BYTES) & (sampler.capacity - 1)
            friction, load = sampler.frames[4 * slot + 1], sampler.frames[4 * slot + 2]
            struct.pack_into("<II", piece, at, friction & 0xFFFFFF, load & 0xFFFFFF)
            mark = sampler.marks[slot]
            piece[at + 3], piece[at + 7] = mark & 0xFF, mark >> 8 & 0xFF
        pieces.append(piece)
    return pieces
