"""The three PIO programs together on rp2040py's state machines, cycle by cycle. No image."""

import random

import pytest
from rp2040py.simulator import Simulator

from tests.support.emulator.wiring import ConverterPins, EncoderPins
from tests.support.pio_assembler import RX_FIFO, TX_FIFO, load_program, load_programs
from tribo_host._config.boards import BOARDS, load_pins

programs = load_programs()
STANDARD_PINS = load_pins(BOARDS["pico"])
SAMPLE_CYCLES = programs.CLOCK_HZ // 4000


class Bench:
    def __init__(self, pins=STANDARD_PINS):
        self.chip = chip = Simulator().rp2040
        self.sent, self.commands, self.words, self.marks = [], [], [], []
        self._random = random.Random(1)
        for pin in chip.gpio:
            pin.pad_value |= 0x40  # input enable
        self.converter = ConverterPins(chip.gpio, pins, self._begin_frame, self._end_frame)
        self.encoder = EncoderPins(chip.gpio, pins)
        cs, din, sck = (pins[f"converter_{name}"] for name in ("cs", "din", "sck"))
        echo, a = pins["index_echo"], pins["encoder_a"]
        chip.pio[0].pin_values_changed(1, cs, 1)
        for gpio in (cs, din, sck, echo):
            chip.gpio[gpio].ctrl = 6  # PIO 0
            chip.pio[0].pin_directions_changed(1, gpio, 1)
        chip.pio[0].check_changed_pins()

        reader = programs.reader(pins["converter_drdy"])
        reader_pins = 2 << 29 | 1 << 26 | pins["converter_dout"] << 15 | sck << 10 | din << 5
        load_program(chip, 0, 0, reader, 0, reader_pins | 1 << 20 | cs, 1 << 30)
        toggler_pins = 1 << 20 | pins["encoder_index"] << 15 | echo
        load_program(chip, 0, 1, programs.index_toggler(), len(reader.words), toggler_pins, 0)
        load_program(chip, 1, 0, programs.decoder(din, (echo - a) & 31), 0, a << 15, din << 24)
        chip.pio[0].write_uint32(TX_FIFO, programs.FRAME_BITS - 1)
        chip.pio[0].write_uint32(0, 0b11)
        chip.pio[1].write_uint32(0, 0b01)
        self.run(20)

    def _begin_frame(self):
        self.sent.append(self._random.randbytes(12))
        return self.sent[-1]

    def _end_frame(self, command):
        self.commands.append(command)
        self.converter.show_ready(False)

    def run(self, cycles):
        blocks = list(zip(self.chip.pio, (self.words, self.marks), strict=True))
        for _ in range(cycles):
            for pio, taken in blocks:
                pio.advance(1)
                if not pio.machines[0].rx_fifo.empty:
                    taken.append(pio.read_uint32(RX_FIFO))

    def sample(self):
        self.converter.show_ready(True)
        self.run(SAMPLE_CYCLES)

    def prime(self):
        self.sample()
        self.sample()
        return self

    def move(self, steps, cycles_apart):
        for step in steps:
            self.encoder.step(step)
            self.run(cycles_apart)

    def moved(self):
        return (self.marks[-1] - self.marks[0]) & 0xFFFF

    def tallies(self):
        return [mark >> 16 for mark in self.marks]


def test_the_decoder_fills_its_memory_so_that_its_table_is_at_address_0():
    assert len(programs.decoder(19, 23).words) == 32


def test_two_frames_empty_the_fifo_and_each_later_one_gives_four_words_and_a_mark():
    bench = Bench()
    bench.sample()
    assert (len(bench.sent), bench.words, bench.marks) == (2, [], [])
    for _ in range(5):
        bench.sample()
    assert b"".join(word.to_bytes(3, "big") for word in bench.words) == b"".join(bench.sent[2:])
    assert len(bench.marks) == 5
    assert bench.commands == [bytes(12)] * 7  # whole frames, each a NULL


def test_drdy_stuck_low_gives_no_frames():
    bench = Bench().prime()
    bench.converter.show_ready = lambda _, show=bench.converter.show_ready: show(True)
    for _ in range(3):
        bench.sample()
    assert len(bench.marks) == 2


@pytest.mark.parametrize("phase", range(24))
def test_no_count_and_no_mark_is_lost_at_any_phase_of_the_request(phase):
    """An edge every 25 cycles is 200 kHz: the settings allow 100."""
    bench = Bench().prime()
    steps = random.Random(phase).choices((1, -1), (1, 2), k=90)
    for start in (0, 30, 60):
        bench.move(steps[start : start + 1], phase)
        bench.converter.show_ready(True)
        bench.run(25)
        bench.move(steps[start + 1 : start + 30], 25)
    bench.sample()
    assert bench.moved() == sum(steps) & 0xFFFF
    assert len(bench.words) == 4 * len(bench.marks) == 20


@pytest.mark.parametrize("step", [1, -1])
def test_the_count_passes_through_zero_both_ways(step):
    bench = Bench().prime()
    bench.move([-step] * 5 + [step] * 12, 12)
    bench.sample()
    assert bench.moved() == 7 * step & 0xFFFF


@pytest.mark.parametrize("moved", [{}, {"encoder_a": 26, "encoder_b": 27, "index_echo": 5}])
def test_a_short_bouncing_index_pulse_changes_the_tally_once(moved):
    bench = Bench(STANDARD_PINS | moved).prime()
    for _ in range(2):
        for level in (1, 0, 1, 0):
            bench.encoder.index.set_input_value(level)
            bench.run(4)
        for _ in range(3):
            bench.sample()
    assert bench.tallies() == [0, 1, 1, 1, 0, 0, 0]


def test_an_index_that_stays_high_counts_once():
    bench = Bench().prime()
    bench.encoder.index.set_input_value(True)
    for _ in range(5):
        bench.sample()
    assert bench.tallies() == [0, 1, 1, 1, 1, 1]
