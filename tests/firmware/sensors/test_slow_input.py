"""One slow input's scale, health and mean over a turn; and the driver of their converter."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.virtual_rig import fitted_config
from tribo.sensors.ads1115 import RANGES_UV, Ads1115, range_for
from tribo.sensors.slow_input import SlowInput
from tribo_sim.rig import VirtualRig

COUNTS = 4000
# 1000 um a volt from 1.2 V; at 4.096 V a code is 125 uV, and so 125 nm.
PROBE = {
    "ain": 2,
    "per_v": 1_000_000,
    "zero_uv": 1_200_000,
    "least_uv": 100_000,
    "most_uv": 3_200_000,
}


def probe():
    return SlowInput(PROBE, COUNTS, COUNTS // 3)


def turn(sensor, phases, code_at):
    for phase in phases:
        sensor.add(code_at(phase), phase)
    return sensor.end_turn()


@pytest.mark.parametrize(
    ("most_uv", "range_uv"), [(200_000, 256_000), (256_000, 512_000), (4_000_000, 4_096_000)]
)
def test_the_range_is_the_narrowest_in_which_a_clipped_code_has_failed(most_uv, range_uv):
    assert RANGES_UV[range_for(most_uv)] == range_uv


def test_it_fails_at_the_third_bad_reading_in_a_row_and_is_back_at_a_good_one():
    sensor = probe()
    assert sensor.reading() is None
    readings = []
    for code in (9608, None, 26_000, 9616, 0, 0, 0, 9600):
        sensor.add(code, 0)
        readings.append(sensor.reading())
    assert readings == [1000, 1000, 1000, 2000, 2000, 2000, None, 0]


@given(st.lists(st.integers(40, 1000), min_size=100, max_size=100), st.floats(0, 2 * np.pi))
def test_a_tilt_of_half_a_millimetre_cancels_at_any_spacing_and_lag(steps, lag):
    def code_at(phase):
        return round(9680 + 2000 * np.cos(2 * np.pi * phase / COUNTS - lag))

    phases = [int(phase) for phase in np.cumsum([0, *steps]) if phase < COUNTS]
    assert turn(probe(), phases, code_at) == pytest.approx(10_000, abs=1000)


def test_a_turn_with_a_gap_repeats_the_last_mean_but_not_for_ever():
    sensor = probe()
    assert turn(sensor, range(0, COUNTS, 400), lambda _: 9608) == 1000
    means = [turn(sensor, range(0, COUNTS // 2, 400), lambda _: 12_000) for _ in range(3)]
    assert means == [1000, 1000, None]


def test_the_driver_gives_no_result_while_it_converts_or_after_a_reset():
    rig = VirtualRig(fitted_config("instrumented"), firmware=None)
    adc = Ads1115(rig.board.i2c, 0x48)
    adc.start(1, 2)
    assert adc.result() is None
    rig.clock.spend(9000)
    assert adc.result() == pytest.approx(0.72 / 2.048 * 32768, abs=250)  # a TMP36 at 22 +- 1.5 °C
    rig.machine.inputs_converter.reset()
    assert adc.result() is None
    with pytest.raises(OSError, match="virtual board"):
        Ads1115(rig.board.i2c, 0x49).start(0, 1)
