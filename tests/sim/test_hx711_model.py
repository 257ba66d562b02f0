"""The HX711's model, against its data sheet and the filters' own formulas."""

import numpy as np
import pytest

from tribo_sim.chips.hx711 import CODE_V, NONE, Hx711
from tribo_sim.errors import Violation
from tribo_sim.options import Options


def settled(rate_sps=80, **options):
    chip = Hx711(1000 * rate_sps, Options(**options), 1)
    chip.convert([0.0] * 1000)
    return chip


def read(chip, pulses=25):
    bits = ""
    for _ in range(pulses):
        chip.pulse(1000)
        bits += str(chip.dout())
    return bits


def codes_of(words):
    return np.array([(word ^ 0x800000) - 0x800000 for word in words if word != NONE])


def test_dout_falls_then_gives_24_bits_from_the_top_and_rises_at_the_25th_pulse():
    chip = settled()
    assert chip.dout() == 1
    chip.store(0xA5000E)
    assert chip.dout() == 0
    assert read(chip) == f"{0xA5000E:024b}1"


@pytest.mark.parametrize(("pulses", "code"), [(25, 4000), (26, 0), (27, 2000)])
def test_the_count_of_pulses_chooses_the_next_input_and_gain(pulses, code):
    chip = settled()
    chip.store(0)
    read(chip, pulses)
    chip.store(4000)
    assert int(read(chip)[:24], 2) == code


@pytest.mark.parametrize("high_ns", [199, 50_001])
def test_a_pulse_outside_the_data_sheets_times_is_refused(high_ns):
    with pytest.raises(Violation, match="PD_SCK"):
        settled().pulse(high_ns)


def test_its_rate_noise_and_clipping():
    codes = codes_of(settled(91).convert([0.0] * 10_000))
    assert len(codes) == pytest.approx(910, abs=1)
    assert codes.std() * CODE_V == pytest.approx(90e-9, rel=0.1)
    ends = [codes_of(settled().convert([volts] * 100))[-1] for volts in (0.0169, -0.0169)]
    assert ends == [0x7FFFFF, -0x800000]  # 4.3 V / 256 is 16.8 mV


@pytest.mark.parametrize(("sinc4", "loss"), [(0, 0.048), (1, 0.012)])
def test_at_206_rpm_its_filter_is_25_ms_late_and_loses_what_the_formula_says(sinc4, loss):
    omega, times_s = 2 * np.pi * 206 / 60, np.arange(1, 10_001) / 1000
    words = np.array(settled(hx711_sinc4=sinc4).convert(list(0.01 * np.sin(omega * times_s))))
    seen_s = times_s[words != NONE][8:] - 0.0005  # each is seen at the end of its millisecond
    basis = np.column_stack([np.sin(omega * seen_s), -np.cos(omega * seen_s)])
    along, behind = np.linalg.lstsq(basis, codes_of(words)[8:] * CODE_V / 0.01, rcond=None)[0]
    assert 1 - np.hypot(along, behind) == pytest.approx(loss, abs=0.001)
    assert np.arctan2(behind, along) / omega == pytest.approx(0.025, abs=0.0004)


def test_after_powering_down_it_is_silent_for_50_ms_and_then_four_readings_are_wrong():
    chip = settled()
    chip.reset()
    words = chip.convert([0.01] * 130)
    assert set(words[:49]) == {NONE}
    right = np.isclose(codes_of(words) * CODE_V, 0.01, rtol=0.001)
    assert right.tolist() == [False] * 4 + [True] * 3
