"""Clocks that jump, start again, or stamp rows only as they arrive."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.exports import CONTACTS, Contact, lines, plain, times_of_day
from tribo_host import InputError

CONTACT = Contact(hz=1)
R = CONTACT.recorded()
LATE = R["t"] > 3.51


def of_day(start_s, shift_s=0):
    return {"time": times_of_day(start_s + R["t"] + shift_s * LATE)}


def counter(unit, per_s, bits, lowest=0):
    return {f"time [{unit}]": np.rint((R["t"] - 3.52) * per_s) % 2**bits + lowest}


JUMPS = {
    "midnight": of_day(86_400 - 3.52),
    "summer time begins": of_day(7200 - 3.52, 3600),
    "summer time ends": of_day(10_800 - 3.52, -3600),
    "noon": of_day(46_800 - 3.52, -43_200),
    "dated": {"time": [f"2025-10-26 {at}" for at in of_day(10_800 - 3.52, -3600)["time"]]},
    "local date": {"Logged": [f"26.10.2025 {at}" for at in of_day(86_400 - 3.52)["time"]]},
    "microseconds": counter("us", 1e6, 32),
    "signed": counter("us", 1e6, 32, -(2**31)),
    "milliseconds": counter("ms", 1e3, 32),
    "16 bits": counter("ms", 1e3, 16),
}


def is_unbroken(result):
    found = [result[key] for key in ("cycles", "duration_s", "rpm", "mu")]
    assert found == pytest.approx([7, 7, 60, 0.3], rel=0.005)
    assert (result["samples_lost"], result["cycles_spoiled"]) == (0, 0)


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("jump", JUMPS)
def test_a_jump_is_unwrapped(analysed, jump, newest_first):
    header, *rows = plain(R, JUMPS[jump])
    result = analysed([header, *rows[:: -1 if newest_first else 1]])
    is_unbroken(result)
    assert "unwrapped" in result["said"]


@pytest.mark.parametrize("jump", ["midnight", "summer time ends", "microseconds"])
def test_rows_that_were_sorted_across_a_jump_are_put_back(analysed, jump):
    header, *rows = plain(R, JUMPS[jump])
    (stamps,) = JUMPS[jump].values()
    result = analysed([header, *(rows[place] for place in np.argsort(stamps))])
    is_unbroken(result)
    assert "put back in order" in result["said"]


def test_a_counter_that_wraps_again_and_again(analysed):
    r = Contact(hz=0.025, samples=400).recorded()
    result = analysed(plain(r, {"t [ms]": np.rint(1000 * r["t"]) % 65_536}))
    assert (result["duration_s"], result["samples_lost"]) == (pytest.approx(280, rel=0.001), 0)


def test_a_real_pause_is_no_jump(analysed):
    result = analysed(plain(R, of_day(7200, 3590)))
    assert ("unwrapped" in result["said"], "gap of 3.59e+03 s" in result["said"]) == (False, True)


def test_steps_with_a_position_are_joined_and_the_cycle_across_them_is_not_believed(analysed):
    header, *rows = plain(R)
    result = analysed([header, *rows, *plain(replace(CONTACT, mu=0.6).recorded())[1:]])
    found = [state[key] for state in result["steady_states"] for key in ("step", "mean")]
    assert found == pytest.approx([1, 0.3, 2, 0.6], rel=0.01)
    assert result["cycles_spoiled"] in (1, 2)


@pytest.mark.parametrize("change_s", [-0.5, -4])
def test_any_other_step_back_is_refused_by_its_line(analysed, change_s):
    time_s = R["t"].copy()
    time_s[200] += change_s
    with pytest.raises(InputError, match="line 202: time goes back") as refusal:
        analysed(plain(R | {"t": time_s}))
    assert "sort" not in str(refusal.value)


@settings(max_examples=20, deadline=None)
@given(CONTACTS, st.sampled_from([2, 5, 16, 25, 50]), st.sampled_from([3, 4, 6]), st.floats(0, 0.1))
def test_rows_stamped_in_bursts_get_their_true_rate(analysed, contact, size, digits, jitter):
    contact = replace(contact, hz=2, samples=min(contact.samples, 100), cycles=contact.cycles + 6)
    r = contact.recorded()
    packet, place = np.divmod(np.arange(len(r["t"])), size)
    late = np.random.default_rng(contact.seed).uniform(0, jitter, packet[-1] + 1)
    arrival_s = (packet + 1 + late[packet]) * size * r["t"][1] + 0.0004 * place
    result = analysed(plain(r | {"t": arrival_s.round(digits)}))
    assert (result["rpm"], result["samples_lost"]) == (pytest.approx(120, rel=0.01), 0)
    assert result["power_w"] == pytest.approx(2 * result["energy_j"], rel=0.01)
    assert "bursts" in result["said"] or size == 2


@pytest.mark.parametrize(("cycles", "every_s"), [(3.3, 4), (3, 60)])
def test_records_taken_now_and_then_keep_their_stamps(analysed, cycles, every_s):
    r = Contact(hz=10, cycles=1).recorded()
    records = [Contact(hz=10, cycles=cycles, seed=n).recorded() for n in range(6)]
    r = {key: np.concatenate([each[key] for each in records]) for key in r}
    r["t"] += np.repeat(every_s * np.arange(6), len(records[0]["t"]))
    result = analysed(plain(r))
    assert (result["rpm"], "bursts" in result["said"]) == (pytest.approx(600, rel=0.01), False)


def test_steps_of_exactly_an_hour_are_no_summer_time(analysed):
    time_s = np.tile(np.arange(0, 3600, 10), 2)
    result = analysed(lines({"t [s]": time_s, "COF": np.repeat([0.2, 0.3], 360)}))
    assert [state["mean"] for state in result["steady_states"]] == pytest.approx([0.2, 0.3])


def test_a_packet_s_rows_may_all_have_one_stamp(analysed):
    result = analysed(plain(R | {"t": (np.arange(len(R["t"])) // 20 + 1) * 0.4}))
    is_unbroken(result)
    assert "spaced evenly" in result["said"]
