"""Copies the latest raw samples out of the rings, to be kept with a trip."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribo.interfaces import Sampler


def latest_samples(sampler: "Sampler", count: int) -> "array[int]":
    """Two words a sample, oldest first: each channel's code, with a byte of the count on top.

    They end at the newest sample that has been read, and are fewer if the ring holds fewer.
    """
    # Unread samples have replaced the oldest, and more come while this copies.
    count = max(0, min(count, sampler.capacity * 15 // 16 - sampler.pending()))
    words = array("I", range(2 * count))  # from a bytearray, it would need the room twice
    for index in range(count):
        slot = (sampler.tail - count + index) & (sampler.capacity - 1)
        mark = sampler.marks[slot]
        words[2 * index] = sampler.frames[4 * slot + 1] & 0xFFFFFF | (mark & 0xFF) << 24
        words[2 * index + 1] = sampler.frames[4 * slot + 2] & 0xFFFFFF | (mark & 0xFF00) << 16
    return words
