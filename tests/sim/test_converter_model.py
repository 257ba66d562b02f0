"""The ADS131M02 model against its data sheet."""

import binascii
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tribo_sim.chips.ads131m02 import Ads131m02
from tribo_sim.chips.frame_crc import frame_crc
from tribo_sim.errors import Violation
from tribo_sim.options import Options


class Bench:
    def __init__(self, **options):
        self.chip = Ads131m02(Options(**options))
        self.now_us = 0

    def frame(self, command=0, value=0):
        self.now_us += 100
        sent = (command << 80 | value << 56).to_bytes(12)
        frame = self.chip.exchange(sent, self.now_us)
        assert frame[9:11] == binascii.crc_hqx(frame[:9], 0xFFFF).to_bytes(2)
        words = (int.from_bytes(frame[at : at + 3], signed=True) for at in (3, 6))
        return int.from_bytes(frame[:2]), *words

    def ask(self, command, value=0):
        self.frame(command, value)
        return self.frame()[0]

    def set_up(self, clock=0x0312):
        for address, value in ((2, 0x0110), (3, clock), (4, 0x0066)):
            assert self.ask(0x6000 + (address << 7), value) == 0x4000 + (address << 7)
        self.codes([0.0] * 5)
        return self

    def codes(self, friction_v, load_v=0.0):
        samples = self.chip.convert(friction_v, [load_v] * len(friction_v))
        return [[(word ^ 0x800000) - 0x800000 for word in sample] for sample in samples]


def test_crc_vectors():
    assert frame_crc(0, 0, 0) == 0x1872
    assert frame_crc(0xFFFFFF, 0xFFFFFF, 0xFFFFFF) == 0x32AE
    assert frame_crc(0x010300, 0x000001, 0xFFFFFF) == 0x9FFC


@given(st.binary(min_size=9, max_size=9))
def test_crc_is_ccitt(data):
    words = (int.from_bytes(data[at : at + 3]) for at in (0, 3, 6))
    assert frame_crc(*words) == binascii.crc_hqx(data, 0xFFFF)


def test_registers_after_a_reset():
    bench = Bench().set_up()
    assert bench.ask(0x0011) == 0xFF22
    assert bench.ask(0xA000) >> 8 == 0x22
    assert [bench.ask(0xA000 + (a << 7)) for a in (1, 2, 3, 4)] == [0x0500, 0x0510, 0x030E, 0]


@pytest.mark.parametrize(("clock", "period_us"), [(0x030E, 250), (0x0312, 500), (0x0316, 1000)])
def test_rates(clock, period_us):
    assert Bench().set_up(clock).chip.period_us == period_us


def test_streaming_status_shows_a_reset():
    chip = Bench().set_up().chip
    assert chip.stream([(0, 0)])[0][0] == 0x010300
    chip.reset()
    assert chip.stream([(0, 0)])[0][0] == 0x050300


def test_the_fifo_keeps_two_samples():
    bench = Bench().set_up()
    bench.chip.store([(1, 1), (2, 2), (3, 3)])
    assert [bench.frame() for _ in range(3)] == [(0x0103, 2, 2), (0x0103, 3, 3), (0x0100, 3, 3)]


def test_scale_clipping_and_test_levels():
    bench = Bench(noise_nv=0).set_up()
    assert bench.codes([0.009375] * 3, -0.009375)[-1] == [2**22, -(2**22)]
    assert bench.codes([0.02] * 3, -0.02)[-1] == [0x7FFFFF, -0x800000]
    bench.ask(0x6000 + (9 << 7), 2)
    bench.ask(0x6000 + (14 << 7), 1)
    assert bench.codes([0.01] * 6, 0.01)[-1] == [round(2**23 * 2 / 15), 0]


def test_noise_is_one_microvolt():
    bench = Bench().set_up()
    codes = [sample[0] for _ in range(200) for sample in bench.codes([0.0] * 16)]
    assert statistics.stdev(codes) * 18_750 / 2**23 == pytest.approx(1, rel=0.06)


def test_the_filter_delays_by_half_a_millisecond():
    bench = Bench(noise_nv=0).set_up()
    volts_per_code = 0.01875 / 2**23
    assert bench.codes([1000 * step * volts_per_code for step in range(9)])[-1][0] == 7000


@pytest.mark.parametrize(
    ("command", "value"),
    [(0x1234, 0), (0xA000 + (5 << 7), 0), (0x6000, 1), (0x6100, 0x8110), (0x6200, 0x88), (0, 1)],
)
def test_what_the_chip_would_not_take_is_a_violation(command, value):
    with pytest.raises(Violation):
        Bench().frame(command, value)


def test_short_and_hasty_frames_are_violations():
    bench = Bench()
    with pytest.raises(Violation, match="four 24-bit words"):
        bench.chip.exchange(bytes(9), 0)
    bench.frame(0x0011)
    with pytest.raises(Violation, match="5 us"):
        bench.chip.exchange(bytes(12), bench.now_us + 2)
