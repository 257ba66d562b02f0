"""The sampler against a converter whose samples carry their own number."""

import random

import pytest

from tribo.drivers.polled_sampler import PolledSampler
from tribo.measure.capture import latest_samples
from tribo.ticks import TICKS_MASK

COUNTS_PER_MS = 13.7  # 206 rpm


class Reading:
    def __init__(self, read):
        self.value = read


class Bench:
    def __init__(self, period_us=1000.0, direction=1, capacity=512):
        self.period_us, self.direction = period_us, direction
        self.now_us = 400.0
        self.last_read = 0
        self.samples = []  # number, count, index tally, lost
        self.sampler = PolledSampler(
            self,
            Reading(lambda level: None),
            Reading(lambda: self.last_read >= self.newest),
            Reading(lambda: self.count_at(self.now_us)),
            Reading(lambda: int(self.now_us // 50_000)),
            lambda: (int(self.now_us) - 300_000) & TICKS_MASK,  # it wraps at 0.3 s
            1000,
            capacity,
        )
        self.sampler.start()

    @property
    def newest(self):
        return int(self.now_us // self.period_us)

    def count_at(self, time_us):
        return self.direction * int(time_us * COUNTS_PER_MS / 1000)

    def write_readinto(self, sent, received):
        assert sent == bytes(12)
        if self.last_read < self.newest:
            self.last_read = max(self.last_read + 1, self.newest - 1)
        received[:] = (
            b"\x01\x03\x00" + self.last_read.to_bytes(3, "big") + b"\xff\xfe\xfd\x12\x34\0"
        )
        self.now_us += 60

    def handle(self, latency_us=50, calls=1):
        self.now_us = max(self.now_us, (self.last_read + 1) * self.period_us) + latency_us
        for _ in range(calls):
            self.sampler.poll(None)

    def drain(self):
        sampler = self.sampler
        while sampler.pending():
            mark, at = sampler.marks[sampler.tail], 4 * sampler.tail
            status, number, load, crc = sampler.frames[at : at + 4]
            assert (status, load, crc) == (0x010300, 0xFFFEFD, 0x123400)
            self.samples.append((number, mark & 0xFFFF, mark >> 16 & 15, mark >> 20))
            sampler.release(1)

    def unaccounted(self):
        return self.samples[-1][0] - len(self.samples) - sum(row[3] for row in self.samples)


@pytest.mark.parametrize("error_ppm", [-200, 0, 200])
@pytest.mark.parametrize("seed", range(3))
def test_every_lost_sample_is_counted_whatever_the_two_clocks_do(error_ppm, seed):
    dice = random.Random(seed)
    bench = Bench(1000 * (1 + error_ppm / 1e6))
    for _ in range(150):
        for _ in range(40):
            bench.handle(dice.uniform(30, 300))
        bench.drain()
        assert bench.unaccounted() == 0
        bench.handle(dice.choice([dice.uniform(300, 4000), dice.uniform(0, 400_000)]), calls=8)
    assert sum(row[3] for row in bench.samples) > 5000


@pytest.mark.parametrize("direction", [1, -1])
def test_a_late_handler_loses_nothing_and_gives_each_sample_its_own_count(direction):
    bench = Bench(direction=direction)
    for turn in range(6000):
        bench.handle(1600 if turn % 7 == 6 else 700 if turn % 7 == 3 else 50, calls=2)
        bench.drain()
    assert [row[0] for row in bench.samples] == list(range(1, len(bench.samples) + 1))
    assert not any(row[3] for row in bench.samples)
    for number, count, _, _ in bench.samples:
        error = (count - bench.count_at(number * 1000) + 0x8000) % 0x10000 - 0x8000
        assert abs(error) <= 3  # uncorrected, it would be up to 24
    assert {row[2] for row in bench.samples} == set(range(16))


def test_a_full_ring_keeps_what_is_unread_and_reports_the_rest():
    bench = Bench(capacity=16)
    for _ in range(40):
        bench.handle()
    bench.drain()
    bench.handle()
    bench.drain()
    assert [(row[0], row[3]) for row in bench.samples[-2:]] == [(15, 0), (41, 25)]


def test_a_gap_too_long_to_count_saturates():
    bench = Bench()
    bench.handle(10_000_000)
    bench.drain()
    assert [row[3] for row in bench.samples] == [4095, 0]


def test_a_stopped_sampler_leaves_the_bus_alone_and_restarts_without_a_loss():
    bench = Bench()
    bench.sampler.stop()
    bench.handle(50_000)
    assert (bench.last_read, bench.sampler.pending()) == (0, 0)
    bench.sampler.start()
    bench.handle()
    bench.drain()
    assert [(row[0], row[3]) for row in bench.samples] == [(52, 0)]


@pytest.mark.parametrize("unread", [0, 30, 200, 255])
def test_a_capture_holds_only_samples_that_the_ring_still_has(unread):
    bench = Bench(capacity=256)
    for _ in range(700):
        bench.handle()
        bench.drain()
    for _ in range(unread):
        bench.handle()
    numbers = [word & 0xFFFFFF for word in words(bench.sampler, 400)[::2]]
    assert numbers == list(range(701 - len(numbers), 701))
    assert max(0, 230 - unread) <= len(numbers) <= max(0, 250 - unread)  # more come meanwhile


def test_a_capture_is_as_long_as_was_asked_if_the_ring_allows():
    bench = Bench(capacity=256)
    for _ in range(300):
        bench.handle()
        bench.drain()
    assert [word & 0xFFFFFF for word in words(bench.sampler, 200)[::2]] == list(range(101, 301))


def words(sampler, count):
    return memoryview(b"".join(latest_samples(sampler, count))).cast("I").tolist()
