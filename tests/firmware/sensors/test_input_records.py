"""The slow inputs from the board's recorder to the host's columns."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.virtual_rig import fitted_config
from tribo.measure.cycle import Cycle
from tribo.sensors.recorder import InputRecorder
from tribo.store.codec import cycle_record
from tribo.store.document import to_json
from tribo.store.record import HEADER, INPUTS, frame, scan
from tribo.store.recorder import Recorder
from tribo_host._results.log import each_cycle_once, read_log

CONFIG = fitted_config("instrumented")
BLIND = range(30, 37)  # the cycles in which the probe has failed


def cycle_of(number):
    cycle = Cycle()
    cycle.number, cycle.time_ms, cycle.step, cycle.period_us = number, 1000 * number, 1, 10**6
    probe = number not in BLIND
    cycle.inputs = [11 + 4 * probe, 20_000 + number**2, -5_000, probe * -70 * number, 7 * number]
    return cycle


def log_of(kind, cycles_per_row, cycles=100, events=(), writes=()):
    header = {"format": 1, "cycles_per_row": cycles_per_row, "cycles_per_loop": 1}
    recorder = kind(header)
    log = frame(HEADER, to_json(header | {key: CONFIG[key] for key in ("rig", "inputs")}))
    for number in range(1, cycles + 1):
        recorder.add_cycle(cycle_of(number))
        if number in events:
            recorder.add_event("pause", number, 1000 * number, {})
        if number in writes:
            recorder.encode_all()
            log, recorder.encoded = log + b"".join(recorder.encoded), []
            recorder.encoded_bytes = 0
    recorder.add_end([to_json({"stop_reason": "completed", "cycles": cycles})])
    recorder.encode_all()
    return log + b"".join(recorder.encoded)


@settings(max_examples=40)
@given(st.integers(1, 30), st.sets(st.integers(1, 100), max_size=4), st.sets(st.integers(1, 100)))
def test_each_row_has_the_mean_of_its_own_cycles_or_a_blank(cycles_per_row, events, writes):
    rows = read_log(log_of(InputRecorder, cycles_per_row, 100, events, writes)).cycles
    assert rows["count"].sum() == 100
    for row, (last, count) in enumerate(zip(rows["cycle"], rows["count"], strict=True)):
        numbers = np.arange(last - count, last) + 1
        depth_um = np.nan if np.isin(numbers, BLIND).any() else -0.07 * numbers.mean()
        expected = [20 + np.mean(numbers**2) / 1000, -5, depth_um, 0.007 * numbers.mean()]
        found = [
            rows[name][row] for name in ("specimen_c", "spring_c", "displacement_um", "contact_mv")
        ]
        assert found == pytest.approx(expected, abs=0.00051, nan_ok=True)


@pytest.mark.parametrize("cycles_per_row", [1, 7])
def test_a_reader_that_passes_over_their_records_has_the_same_table(cycles_per_row):
    log = log_of(InputRecorder, cycles_per_row, events={50})
    known = b"".join(frame(kind, payload) for _, kind, payload in scan(log) if kind != INPUTS)
    plain = read_log(log_of(Recorder, cycles_per_row, events={50}))
    np.testing.assert_equal(read_log(known).cycles, plain.cycles)
    assert len(log) - len(known) < 11 * len(plain.cycles["cycle"]) + 60


def test_followed_cycles_bring_their_own_and_the_rest_of_a_row_keeps_its_mean():
    followed = each_cycle_once(b"".join(cycle_record(cycle_of(number)) for number in (3, 2, 3)))
    rows = read_log(log_of(InputRecorder, 10), followed).cycles
    assert rows["cycle"][:5].tolist() == [1, 2, 3, 10, 20]
    assert rows["contact_mv"][:4] == pytest.approx([0.0385, 0.014, 0.021, 0.0385], abs=0.00051)
