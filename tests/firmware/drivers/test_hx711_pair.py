"""Two HX711s as one Sampler: what is believed, and at which beat it is put."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tribo_sim  # noqa: F401
from tests.support.hx711_beats import Beats, reading, take
from tests.support.micropython import run_micropython
from tribo.drivers.hx711_pair import Hx711Pair
from tribo.measure.capture import latest_samples

WILD = 3_000_000


def play(levels_of, beats=1500, rates_sps=(80, 80), drain_every=15, source=None):
    """`levels_of(chip, number, time_ms)` gives each reading, or None to leave it out."""
    source = source or Beats()
    pair, frames, numbers = Hx711Pair(source), {}, [1, 1]
    for beat in range(1, beats + 1):
        levels = [None, None]
        for chip, rate_sps in enumerate(rates_sps):
            if (time_ms := 1000 * numbers[chip] / rate_sps) <= beat:
                levels[chip] = levels_of(chip, numbers[chip], time_ms)
                numbers[chip] += 1
        source.add(*levels)
        if not beat % drain_every:
            frames |= take(pair)
    return frames, pair


def steady_but(changes):
    """1000 on both, but for these of friction's readings."""
    return lambda chip, number, _: changes.get(number, reading(1000)) if not chip else reading(1000)


def unknown_beats(frames):
    return [beat for beat, codes in frames.items() if codes is None and beat > 100]


@settings(max_examples=15)
@given(st.floats(75, 95), st.floats(75, 95), st.integers(1, 60))
def test_each_force_is_put_at_the_beat_when_it_was_true(friction_sps, load_sps, drain_every):
    rates_sps = (friction_sps, load_sps)

    def ramp(chip, _, time_ms):
        return reading(round(1000 * (time_ms - 2000 / rates_sps[chip])))

    frames, _ = play(ramp, 2500, rates_sps, drain_every)
    assert list(frames) == list(range(1, len(frames) + 1))
    assert len(frames) > 2500 - 60 - 80
    early_ms = np.array([np.divide(frames[beat], 1000) - beat for beat in range(1200, len(frames))])
    assert np.abs(early_ms.mean(axis=0)).max() < 1
    assert np.abs(early_ms).max() < 1000 / 75 / 2 + 1.5


def test_a_square_wave_through_the_filter_keeps_every_code():
    ramps = [0, -WILD // 2, -WILD, -WILD, -WILD, -WILD, -WILD // 2, 0, WILD // 2, *[WILD] * 4]
    wave = [*ramps, WILD // 2]
    frames, _ = play(lambda chip, number, _: reading(wave[number % len(wave)]))
    held = [frames[round(12.5 * number) - 25][0] for number in range(14, 100)]
    assert held == [wave[number % len(wave)] for number in range(14, 100)]


@pytest.mark.parametrize("wild", [{40: WILD}, {40: -WILD}, {40: WILD, 41: WILD}, {40: 0x7FFFFF}])
def test_one_or_two_wild_readings_reach_no_frame(wild):
    frames, _ = play(steady_but({number: reading(code) for number, code in wild.items()}))
    assert {codes for beat, codes in frames.items() if beat > 100} == {(1000, 1000)}


def test_a_change_that_lasts_is_believed_from_its_first_reading():
    frames, _ = play(steady_but({number: reading(WILD) for number in range(40, 200)}))
    first = min(beat for beat, codes in frames.items() if codes and codes[0] == WILD)
    assert first == pytest.approx(12.5 * (40 - 2.5), abs=1.5)


def test_a_reading_that_ends_low_is_dropped_with_the_four_after_it():
    spoiled = {40: reading(1000, 0), **{number: reading(500) for number in range(41, 45)}}
    frames, _ = play(steady_but(spoiled))
    assert {codes for beat, codes in frames.items() if beat > 100} == {(1000, 1000), None}
    assert len(unknown_beats(frames)) == pytest.approx(4.5 * 12.5, abs=2)


@pytest.mark.parametrize("levels", [None, 0], ids=["high", "low"])
def test_a_stuck_line_gives_no_sample_and_never_fills_the_ring(levels):
    source = Beats()
    frames, _ = play(steady_but(dict.fromkeys(range(40, 200), levels)), source=source)
    assert unknown_beats(frames) == list(range(unknown_beats(frames)[0], len(frames) + 1))
    assert unknown_beats(frames)[0] < 500
    assert source.unread < 200


def test_a_chip_that_skips_conversions_has_powered_down_until_the_next_start():
    frames, pair = play(steady_but(dict.fromkeys(range(40, 44))))
    reset = [beat for beat, codes in frames.items() if codes == "reset"]
    assert reset == list(range(reset[0], 1501))
    pair.start()
    assert "reset" not in take(pair).values()


def test_a_board_that_was_blocked_loses_those_beats_and_blames_no_chip():
    source = Beats()
    frames, pair = play(steady_but({}), 1000, source=source)
    source.add(reading(1000), reading(1000), lost=400)
    for beat in range(300):
        source.add(*[None if beat % 12 != 11 else reading(1000)] * 2)
        frames |= take(pair)
    assert "reset" not in frames.values()
    assert all(frames[beat] == (1000, 1000) for beat in range(1401, 1600))


def test_after_an_overrun_no_raw_beat_passes_for_a_frame():
    frames, _ = play(steady_but({}), 2000, drain_every=500)
    assert set(frames.values()) == {None}
    frames, _ = play(steady_but({}), 2000, drain_every=500, source=Beats(1024))
    assert unknown_beats(frames) == []


def test_a_trips_samples_stop_short_of_the_beats_that_wait_in_the_ring():
    _, pair = play(steady_but({}))
    words = np.frombuffer(b"".join(latest_samples(pair, 400)), "<u4")
    assert len(words) > 2 * 150
    assert set((words & 0xFFFFFF).tolist()) == {1000}


def test_it_allocates_nothing_under_micropython(tmp_path):
    script = tmp_path / "locked.py"
    script.write_text("""
import micropython
from tests.support.hx711_beats import Beats, reading, take
from tribo.drivers.hx711_pair import Hx711Pair
source = Beats()
pair = Hx711Pair(source)
micropython.heap_lock()
for beat in range(3000):
    source.add(None if beat % 12 else reading(beat), None if beat % 11 else reading(-5))
    if beat < 2900:
        pair.release(pair.pending())
micropython.heap_unlock()
print(take(pair)[2900])
""")
    assert run_micropython(script).strip() == "(2928, -5)"  # given two periods after beat 2900
