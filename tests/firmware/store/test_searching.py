"""What is read back from a log of any length: its masses and its plot."""

import pytest

from tests.support.store_memory import empty_flash
from tribo.measure.cycle import Cycle
from tribo.panel.trend import Trend
from tribo.store.document import to_json
from tribo.store.masses import masses
from tribo.store.rebuild import trend
from tribo.store.record import EVENT, frame, scan
from tribo.store.recorder import Recorder
from tribo.store.runs import Runs, log_path


def runs_with(log):
    flash = empty_flash()
    flash.put(log_path(1), log)
    return Runs(flash)


def test_the_longest_masses_event_is_found_once_wherever_it_lies():
    data = {"when": "before", "moving_ug": 10**11, "fixed_ug": 10**11, "corrects": 1}
    event = {"kind": "masses", "cycle": 10**10, "time_ms": 10**13, "data": data | {"date": 10**11}}
    sound = frame(EVENT, to_json(event))
    others = frame(EVENT, to_json({"kind": "zero"})) + sound[:-1] + b"?"
    for offset in range(1_200):
        assert list(masses(runs_with(bytes(offset) + sound + others), 1)) == [event]


@pytest.mark.parametrize(("cycles", "cycles_per_row"), [(5, 1), (20_000, 1), (50_000, 200)])
def test_the_plot_comes_back_from_a_bounded_part_of_the_log(cycles, cycles_per_row):
    recorder = Recorder({"cycles_per_row": cycles_per_row, "cycles_per_loop": cycles // 200 + 1})
    live, log, cycle = Trend(), bytearray(), Cycle()
    for number in range(1, cycles + 1):
        cycle.number, cycle.time_ms, cycle.load_mn = number, 300 * number, number * 7919 % 10**6
        cycle.mu_ppm = 180_000 + abs(number * 200_000 // cycles - 70_000)
        live.add(cycle)
        recorder.add_cycle(cycle)
        if recorder.wants_loop(cycle):
            recorder.add_loop(number, range(0, 64_000_000, 10**6))
        if number % 28 == 0 or number == cycles:
            recorder.encode_all()
            log += b"".join(recorder.encoded)
            recorder.encoded, recorder.encoded_bytes = [], 0

    rows, restored = list(trend(runs_with(log), 1)), Trend()
    restored.restore(rows)
    assert len(rows) < 3_000
    assert len(live.depths()) - len(restored.depths()) in (0, 1)
    assert max(abs(a - b) for a, b in zip(live.depths(), restored.depths(), strict=False)) <= 1


def test_the_search_for_masses_needs_no_large_hole_in_the_heap(monkeypatch):
    event = {"kind": "masses", "cycle": 0, "time_ms": 0, "data": {}}
    runs, sizes = runs_with(bytes(2_000) + frame(EVENT, to_json(event)) + bytes(2_000)), []
    monkeypatch.setattr("tribo.store.masses.scan", lambda it: sizes.append(len(it)) or scan(it))
    assert list(masses(runs, 1)) == [event]
    assert max(sizes) < 500
