"""What reaches the log of a run, and when."""

import contextlib
import itertools
import json

import numpy as np
import pytest

from tests.support.micropython import ROOT, run_micropython
from tests.support.small_holes import within_a_hole
from tests.support.store_driver import HUNDRED_HOURS, fill, make_cycle
from tests.support.store_memory import rebooted, started, turn_with
from tribo.errors import Refused
from tribo.measure.cycle import RAMP, SPOILED
from tribo.store.codec import cycles_in
from tribo.store.document import to_json
from tribo.store.record import CYCLES, END, frame, scan
from tribo.store.recorder import Recorder
from tribo_host._results.log import read_log
from tribo_host._results.log.contents import ROW_COLUMNS, read_contents
from tribo_sim.board.flash_file import File


def test_rows_hold_exact_totals_and_the_extremes_of_their_sound_cycles():
    driver = started(HUNDRED_HOURS)
    driver.turn(100)
    turn_with(driver, flags=SPOILED, mu_ppm=999_999, samples_lost=160)
    driver.turn(900)
    driver.end()
    rows = [dict(zip(ROW_COLUMNS, row, strict=True)) for row in read_contents(driver.log()).rows]
    assert len(rows) == -(-991 // read_log(driver.log()).header["cycles_per_row"])
    for row in rows:
        held = driver.cycles[row["number"] - row["count"] : row["number"]]
        sound = [cycle for cycle in held if not cycle.flags]
        assert row["spoiled"] == len(held) - len(sound)
        assert (row["time_ms"], row["wear_nm"]) == (held[-1].time_ms, held[-1].wear_nm)
        for name in ("samples_lost", "period_us", "load_mn", "energy_uj", "crank_side_damage"):
            assert row[name] == sum(getattr(cycle, name) for cycle in held)
        for name in ("speed_mrpm", "offset_mn", "mu_ppm", "mu_energy_ppm", "power_uw"):
            assert row[name] == sum(getattr(cycle, name) for cycle in sound)
        for name, unit in (("load", "mn"), ("mu", "ppm"), ("mu_peak", "ppm")):
            values = [getattr(cycle, f"{name}_{unit}") for cycle in sound]
            assert row[f"{name}_least_{unit}"] == min(values)
            assert row[f"{name}_greatest_{unit}"] == max(values)


def test_cycles_around_the_start_an_event_and_the_end_are_single():
    driver = started(HUNDRED_HOURS)
    driver.turn(300)
    driver.event("scuffing-onset")
    driver.turn(300)
    driver.end("scuffing")
    expected = [*range(1, 6), *range(296, 306), *range(596, 601)]
    singles = cycles_in(driver.log())
    assert [vars(c) for c in singles] == [vars(driver.cycles[n - 1]) for n in expected]
    assert 301 in [loop.cycle for loop in read_log(driver.log()).loops]


def test_a_row_mixes_neither_steps_nor_ramp_with_steady_running():
    driver = started(HUNDRED_HOURS)
    for _ in range(20):
        turn_with(driver, flags=RAMP)
    driver.turn(30)
    driver.turn(30, step=2)
    driver.end()
    table = read_log(driver.log()).cycles
    rows = np.array([table[name] for name in ("cycle", "count", "ramp", "step")]).T
    assert rows[table["count"] > 1].tolist() == [[20, 15, 15, 1], [50, 30, 0, 1], [75, 25, 0, 2]]


def test_an_event_that_chatters_stops_splitting_rows():
    driver = started(HUNDRED_HOURS)
    for _ in range(100):
        driver.turn(15)
        driver.event("load-out-of-band")
    driver.event("scuffing-onset")
    driver.turn(20)
    driver.end()
    numbers = [cycle.number for cycle in cycles_in(driver.log())]
    assert [n for n in numbers if 305 < n < 1510] == list(range(1496, 1506))


@pytest.mark.parametrize("kind", ["load-out-of-band", "a-kind-of-a-later-release"])
def test_an_event_that_chatters_is_thinned_over_the_run_and_the_rest_are_counted(kind):
    driver = started(2000)
    for number in range(1, 2001):
        driver.turn(1)
        driver.event(kind, {"load_mn": number})
    driver.end()
    events = read_log(driver.log()).events_of(kind)
    cycles = [event.cycle for event in events]
    assert (cycles[:20], cycles[-1]) == (list(range(1, 21)), 2000)
    assert len(events) < 50
    assert np.diff(cycles).max() <= 2000 / 25
    assert [event.data["load_mn"] for event in events] == cycles
    assert [event.data.get("left_out", 0) for event in events[1:]] == list(np.diff(cycles) - 1)


def test_chatter_after_the_end_writes_nothing_more():
    driver = started(500)
    driver.end()
    sizes = []
    for _ in range(60):
        driver.event("converter-reset")
        driver.store.flush()
        sizes.append(len(driver.log()))
    assert sizes[18] < sizes[19] == sizes[-1]


@pytest.mark.parametrize(
    "kind", ["step", "masses", "zero", "fault", "pause", "resume", "weighing-stop", "power-cut"]
)
def test_what_the_sequence_did_is_never_left_out(kind):
    driver = started(HUNDRED_HOURS)
    for _ in range(60):
        driver.event(kind)
    driver.end()
    assert len(read_log(driver.log()).events_of(kind)) == 60


def test_on_an_esp32_loops_bring_on_no_write():
    driver = started(200, "esp32")
    sizes = set()
    driver.on_cycle.append(lambda cycle: sizes.add(len(driver.log())))
    driver.turn(200)
    driver.end()
    assert len(sizes) - 1 <= 200 * 60 / 206 / 8
    assert len(read_log(driver.log()).loops) >= 3 * len(sizes)


def test_loops_are_dense_at_first_then_periodic_and_never_of_a_spoiled_cycle():
    driver = started(2000)
    driver.turn(2000)
    driver.end()
    numbers = [loop.cycle for loop in read_log(driver.log()).loops]
    assert len([n for n in numbers if n <= 10]) >= 5
    assert np.median(np.diff(numbers)) == 10
    assert not any(driver.cycles[n - 1].flags for n in numbers)


def test_adding_touches_no_flash():
    driver = started(500)
    before = dict(driver.board.files.contents)
    for number in range(1, 100):
        driver.store.add_cycle(make_cycle(number, 0))
    driver.store.add_loop(99, [0] * 64)
    driver.store.end("operator", "", driver.totals)
    assert driver.board.files.contents == before
    assert driver.store.writing


def test_an_event_at_a_standstill_is_written_within_ten_seconds():
    driver = started(500)
    driver.event("pause")
    driver.wait(10_000, 100)
    assert read_log(driver.log()).events[-1].kind == "pause"
    assert not driver.store.writing


@pytest.mark.parametrize("board", ["pico", "esp32"])
@pytest.mark.parametrize("rpm", [20, 29, 50, 206])
def test_the_checkpoint_is_never_ten_seconds_behind(board, rpm):
    driver = started(HUNDRED_HOURS, board)
    behind_us = []

    def look(cycle):
        snapshot = rebooted(driver).store.unfinished()[1]
        saved_us = snapshot["summary"]["duration_us"] if snapshot else 0
        behind_us.append(driver.totals["duration_us"] - saved_us)

    driver.on_cycle.append(look)
    driver.turn(70, rpm)
    half_turn_us = 30e6 / rpm  # the wait for a dead centre
    assert 5e6 < max(behind_us) <= 10e6 - half_turn_us


@pytest.mark.parametrize("board", ["pico", "esp32"])
def test_a_full_flash_ends_the_run_with_every_cycle_the_capture_and_the_odometer(board):
    driver = started(5000, board)
    driver.turn(200)
    fill(driver.board.files, "/other")
    driver.turn(4800)
    assert driver.store.failure == ("store.flash-full",)
    driver.store.save("odometer", {"cycles": driver.totals["cycles"], "pad": "x" * 600})
    driver.end("flash-full", capture=True)

    run = read_log(driver.log())
    assert (run.stop_reason, run.warnings, driver.store.failure) == ("flash-full", [], ())
    assert 200 < len(run.cycles["cycle"]) == len(driver.cycles) < 300
    assert len(run.capture.time_s) == 400
    with pytest.raises(Refused, match="kB short"):
        driver.begin(10)


def test_a_failed_flash_is_tried_a_few_times_and_takes_the_run_once_it_works():
    driver = started(5000)
    flash, attempts = driver.board.files, []
    driver.turn(100)
    flash.broken = True
    driver.turn(4900)
    assert driver.store.failure == ("store.flash-error", 5)
    real_open = flash.open
    flash.open = lambda *arguments: attempts.append(arguments) or real_open(*arguments)
    driver.end("flash-full")
    driver.wait(600_000, 600)
    assert 1 <= len(attempts) <= 4
    with pytest.raises(Refused, match="flash error 5"):
        driver.begin(10)

    flash.broken = False
    driver.store.flush()
    run = read_log(driver.log())
    assert (run.stop_reason, run.warnings, driver.store.failure) == ("flash-full", [], ())
    assert len(run.cycles["cycle"]) == len(driver.cycles)


def test_on_a_pico_no_step_erases_twice():
    driver = started(5000)
    flash, real_step, erases = driver.board.files, driver.store.step, [0]
    driver.turn(40)  # past the first checkpoint, which writes the base
    erases[0] = flash.erases
    driver.store.step = lambda now_ms: (real_step(now_ms), erases.append(flash.erases))
    driver.turn(1000)
    assert np.diff(erases).max() == 1


@pytest.mark.parametrize("method", ["write", "close"])
def test_ctrl_c_in_a_write_repeats_nothing(monkeypatch, method):
    driver = started(500)
    real = getattr(File, method)

    def then_interrupt(file, *arguments):
        real(file, *arguments)
        if file.path.endswith(".log"):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(File, method, then_interrupt)
        with pytest.raises(KeyboardInterrupt):
            driver.turn(100)
    driver.end("interrupted")
    assert [c.number for c in cycles_in(driver.log())] == list(range(1, len(driver.cycles) + 1))


def test_what_waits_for_the_flash_needs_no_large_hole_in_the_heap():
    script = ROOT / "tests/support/store_small_holes.py"
    whole, cut_up = (run_micropython(script, hole_bytes, heap="2M") for hole_bytes in (0, 1100))
    assert int(whole.split()[0]) > 2_500
    assert cut_up == whole


def test_a_runs_end_needs_no_hole_of_its_own_size(monkeypatch):
    def ended(hole_bytes):
        driver = started(20)
        driver.turn(20)
        driver.store.flush()
        for module in ("document", "pieces"):
            monkeypatch.setattr(
                f"tribo.store.{module}.to_json", within_a_hole(to_json, hole_bytes, [])
            )
        monkeypatch.setattr("tribo.store.recorder.frame", within_a_hole(frame, hole_bytes, []))
        driver.end()
        *_, (_, kind, payload) = scan(driver.log())
        return kind, json.loads(payload)

    kind, result = ended(10_000)
    assert kind == END
    assert len(to_json(result)) > 130
    assert ended(130) == (kind, result)


def test_a_record_that_finds_no_room_in_the_heap_waits_for_it(monkeypatch):
    def encoded(failing_call):
        calls = itertools.count()

        def crowded(*record):
            if next(calls) == failing_call:
                raise MemoryError
            return frame(*record)

        monkeypatch.setattr("tribo.store.recorder.frame", crowded)
        recorder = Recorder({"cycles_per_row": 1, "cycles_per_loop": 10})
        for number in range(1, 31):
            recorder.add_cycle(make_cycle(number, 300_000 * number))
        recorder.add_event("pause", 30, 9_000, {})
        recorder.add_loop(30, range(64))
        recorder.add_end([b"{}"])
        with contextlib.suppress(MemoryError):
            recorder.encode_all()
        recorder.encode_all()
        log = b"".join(recorder.encoded)
        others = [record[1:] for record in scan(log) if record[1] != CYCLES]
        return len(recorder.encoded), [cycle.number for cycle in cycles_in(log)], others

    records, numbers, others = encoded(None)
    assert (numbers, len(others)) == (list(range(1, 31)), 3)
    for failing_call in range(records):
        assert encoded(failing_call)[1:] == (numbers, others)
