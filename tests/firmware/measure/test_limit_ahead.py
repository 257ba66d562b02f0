"""The look at unread samples that an interrupt takes while slow work runs."""

import pytest

from tests.support.samples import HEALTHY_STATUS, codes, frame_words, measuring_chain
from tribo.measure.forces import CONVERTER_RESET, FRICTION_HIGH


class Frames(list):
    reads = 0

    def __getitem__(self, index):
        self.reads += 1
        return super().__getitem__(index)


class Ring:
    capacity = 256

    def __init__(self):
        self.frames, self.marks = Frames([0] * 4 * self.capacity), [0] * self.capacity
        self.tail = self.unread = 0

    def pending(self):
        return self.unread

    def release(self, count):
        self.tail, self.unread = (self.tail + count) % self.capacity, self.unread - count

    def add(self, count, friction_n=100.0, status=HEALTHY_STATUS, flips=0):
        words = frame_words(codes(friction_n, "friction"), codes(800.0, "load"), status)
        words[3] ^= flips
        for _ in range(count):
            at = 4 * ((self.tail + self.unread) % self.capacity)
            self.frames[at : at + 4] = words
            self.unread += 1
            if self.unread > 240:  # an overrun
                self.release(1)


def test_a_look_costs_no_more_for_a_backlog_that_it_has_seen():
    """Or on a slow processor each look would outlast the interrupt's period."""
    chain, ring, reads = measuring_chain(), Ring(), []
    for _ in range(12):
        ring.add(16)
        ring.frames.reads = 0
        assert not chain.limit_ahead(ring)
        reads.append(ring.frames.reads)
    assert max(reads) == reads[0]


@pytest.mark.parametrize(
    ("cause", "alarm"),
    [
        ({"count": 4, "friction_n": 701.0}, FRICTION_HIGH),
        ({"count": 1, "status": 0x050300}, CONVERTER_RESET),
    ],
)
@pytest.mark.parametrize("looks_before", [0, 1, 15, 16, 40])
@pytest.mark.parametrize("drained", [False, True])
def test_a_cause_is_seen_until_it_is_taken(cause, alarm, looks_before, drained):
    chain, ring = measuring_chain(), Ring()
    ring.add(50)
    chain.limit_ahead(ring)
    for _ in range(looks_before):
        ring.add(16)
        if drained:
            chain.drain(ring)
        else:
            assert not chain.limit_ahead(ring)
    ring.add(**cause)
    for _ in range(2):
        ring.add(60)
        assert chain.limit_ahead(ring) == alarm
    chain.drain(ring)
    ring.add(5)
    assert not chain.limit_ahead(ring)


def test_a_corrupt_frame_is_over_no_limit():
    chain, ring = measuring_chain(), Ring()
    ring.add(9, friction_n=900.0, flips=0x100)
    assert not chain.limit_ahead(ring)


@pytest.mark.parametrize("taken", range(4))
def test_an_overload_is_timed_across_a_drain_and_a_look(taken):
    chain, ring = measuring_chain(), Ring()
    ring.add(taken, friction_n=701.0)
    chain.drain(ring)
    ring.add(3 - taken, friction_n=701.0)
    assert not chain.limit_ahead(ring)
    ring.add(1, friction_n=701.0)
    assert chain.limit_ahead(ring) == FRICTION_HIGH
