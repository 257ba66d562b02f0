"""The HX711s' PIO program on rp2040py's state machine, cycle by cycle. No image."""

from itertools import pairwise

import pytest
from rp2040py.simulator import Simulator

from tests.support.emulator.wiring import Hx711Pins
from tests.support.pio_assembler import RX_FIFO, load_program, load_programs
from tests.support.virtual_rig import fitted_config
from tribo.drivers.hx711_beats import NOT_READY, levels_of
from tribo_sim.chips.hx711 import Hx711
from tribo_sim.options import Options

module = load_programs("hx711_program")
PINS = fitted_config("hx711")["pins"]
BEAT_CYCLES = module.CLOCK_HZ // 1000


class Bench:
    def __init__(self):
        self.chip = chip = Simulator().rp2040
        self.cycles, self.words, self.latched = 0, [], []
        for pin in chip.gpio:
            pin.pad_value |= 0x40  # input enable
        self.wires = [
            Hx711Pins(chip.gpio, PINS, bridge, Hx711(80_000, Options(), 1), self._now_ns)
            for bridge in ("friction", "load")
        ]
        for role in ("friction_sck", "load_sck", "count_latch"):
            chip.gpio[PINS[role]].ctrl = 6  # PIO 0
            chip.pio[0].pin_directions_changed(1, PINS[role], 1)
        chip.pio[0].check_changed_pins()
        chip.gpio[PINS["count_latch"]].add_listener(lambda *_: self.latched.append(self.cycles))
        pins = 1 << 26 | 2 << 20 | PINS["friction_dout"] << 15 | PINS["count_latch"] << 5
        load_program(chip, 0, 0, module.reader(4), 0, pins | PINS["friction_sck"], 0)
        chip.pio[0].write_uint32(0, 1)

    def _now_ns(self):
        return self.cycles * 10**9 // module.CLOCK_HZ

    def beat(self, *words):
        """Each chip's code, or -1 where it has none."""
        for wires, word in zip(self.wires, words, strict=True):
            wires.give(word)
        pio, frame = self.chip.pio[0], []
        for _ in range(BEAT_CYCLES):
            self.cycles += 1
            pio.advance(1)
            if not pio.machines[0].rx_fifo.empty:
                frame.append(pio.read_uint32(RX_FIFO))
        assert (len(frame), frame[0]) == (4, 0)
        levels = [levels_of(frame, 0, chip) for chip in range(2)]
        assert all(each & 7 == 7 for each in levels)
        return tuple(-1 if each & NOT_READY else each >> 3 for each in levels)


@pytest.fixture
def bench():
    return Bench()


def test_only_a_chip_that_is_ready_is_clocked_and_its_code_is_exact(bench):
    for words in ((-1, -1), (0xA5F00E, -1), (-1, 0), (0x7FFFFF, 0x800000), (-1, -1), (1, 0xFFFFFF)):
        assert bench.beat(*words) == words
    assert [wires.longest_pulse_ns for wires in bench.wires] == [2000, 2000]


def test_a_beat_is_one_millisecond_whether_or_not_a_chip_is_read(bench):
    for words in ((-1, -1), (5, 6), (-1, 7), (-1, -1)):
        bench.beat(*words)
    rises = bench.latched[2::2]  # the first came as the machine was enabled
    assert [later - earlier for earlier, later in pairwise(rises)] == [500] * 3


def test_it_shares_a_memory_with_the_toggler_and_the_ticker():
    assert len(module.reader(4).words) + len(load_programs().index_toggler().words) + 2 <= 32
