"""The ADS1115's model, against its data sheet."""

import pytest

from tribo_sim.chips.ads1115 import Ads1115
from tribo_sim.clock import Clock
from tribo_sim.errors import Violation
from tribo_sim.options import Options

VOLTS = (1.0, 0.2, 3.0, 0.0)


class Bench:
    def __init__(self, **options):
        self.clock = Clock(lambda _: None)
        self.chip = Ads1115(0x48, VOLTS.__getitem__, self.clock, Options(**options))

    def write(self, config):
        self.chip.receive(b"\x01" + config.to_bytes(2, "big"))

    def register(self, pointer):
        self.chip.receive(bytes([pointer]))
        return int.from_bytes(self.chip.send(2), "big")


def test_its_registers_after_a_reset():
    assert [Bench().register(pointer) for pointer in range(4)] == [0, 0x8583, 0x8000, 0x7FFF]


@pytest.mark.parametrize(
    ("config", "code"), [(0xC383, 8000), (0xDB83, 25_600), (0xE583, 0x7FFF)]
)  # AIN0 at 4.096 V, AIN1 at 0.256 V, and AIN2 clipped at 2.048 V
@pytest.mark.parametrize("seed", range(3))
def test_a_conversion_takes_7_to_9_ms_and_gives_the_code(config, code, seed):
    bench = Bench(seed=seed)
    bench.write(config)
    bench.clock.spend(7000)
    assert (bench.register(1), bench.register(0)) == (config & 0x7FFF, 0)
    bench.clock.spend(1800)
    assert (bench.register(1), bench.register(0)) == (config, pytest.approx(code, abs=1))


def test_a_start_during_a_conversion_is_ignored():
    bench = Bench()
    bench.write(0xC383)
    bench.clock.spend(5000)
    bench.write(0xE383)
    bench.clock.spend(20_000)
    assert bench.register(0) == pytest.approx(8000, abs=1)


def test_an_ads1015_has_steps_of_16():
    bench = Bench(inputs_bits=12)
    bench.write(0xD583)
    bench.clock.spend(9000)
    assert bench.register(0) == 3200


@pytest.mark.parametrize("data", [b"\x04", b"\x01\xc3", b"\x00\x00\x00", b"\x01\xc2\x83"])
def test_what_the_chip_would_not_take_is_refused(data):
    with pytest.raises(Violation):
        Bench().chip.receive(data)
