"""Documents, the date, and the runs on the board."""

import json

import pytest

from tests.support.micropython import ROOT, run_micropython
from tests.support.reference_rig import SETTINGS
from tests.support.store_driver import HUNDRED_HOURS, STEP, Driver, fill
from tests.support.store_memory import empty_flash, rebooted, started
from tribo.errors import Refused
from tribo.store import document, record
from tribo.store.pieces import json_members
from tribo.store.runs import log_path
from tribo_host._results.log import read_log
from tribo_sim.board.flash_file import File


def with_runs(count, cycles=400):
    driver = Driver(empty_flash())
    for _ in range(count):
        driver.begin(cycles)
        driver.turn(cycles)
        driver.end()
    return driver


def collect(store, run_id):
    store.mark_collected(run_id, store.run_size(run_id))


def test_a_damaged_calibration_is_reported_logged_and_kept():
    driver = Driver(empty_flash())
    store, flash = driver.store, driver.board.files
    assert (store.load("calibration"), store.damaged) == (None, [])
    damaged = document.encode({"zero_code": 78000}).replace(b"78", b"79")
    flash.put("/calibration.dat", damaged)
    assert (store.load("calibration"), store.damaged) == (None, ["calibration"])
    driver.begin(10)
    assert any("calibration file was damaged" in w for w in read_log(driver.log()).warnings)

    store.save("calibration", {"zero_code": 5})
    assert (store.load("calibration"), store.damaged) == ({"zero_code": 5}, [])
    assert flash.contents["/calibration.bad"] == damaged


def test_a_save_that_fails_is_refused_and_leaves_the_old_document():
    driver = Driver(empty_flash())
    driver.store.save("odometer", {"cycles": 1})
    driver.board.files.broken = True
    with pytest.raises(Refused, match="could not save the odometer"):
        driver.store.save("odometer", {"cycles": 2})
    assert driver.store.load("odometer") == {"cycles": 1}


def test_recipes():
    driver = Driver(empty_flash())
    store, flash = driver.store, driver.board.files
    assert store.recipe_names() == []
    flash.put("/recipes/сталь.dat", document.encode({"name": "Сталь"}))
    flash.put("/recipes/bad.dat", b"?")
    flash.put("/recipes/half.dat.new", b"")
    assert store.recipe_names() == ["bad", "сталь"]
    assert store.recipe("сталь") == {"name": "Сталь"}
    for name, why in (("bad", "damaged"), ("absent", "no such recipe")):
        with pytest.raises(Refused, match=why):
            store.recipe(name)


def test_the_date_keeps_going_over_wraps_of_the_ticks():
    driver = Driver(empty_flash())
    driver.wait(5_000, 1)
    assert driver.store.date() == 0
    driver.store.set_date(1_800_000_000)
    driver.wait(40 * 86_400_000, 1024)
    assert driver.store.date() == 1_800_000_000 + 40 * 86_400


def test_a_result_is_the_last_end_even_with_long_texts_and_later_events():
    driver = Driver(empty_flash())
    driver.store.set_date(1_800_000_000)
    driver.begin(50, name="🙂" * 500)
    driver.turn(50)
    assert driver.store.result(1) is None
    driver.store.end("jam", "\x01" * 500, driver.totals)
    for _ in range(40):
        driver.event("masses", {"when": "after", "moving_ug": 1, "fixed_ug": 2})
    driver.store.flush()
    store = rebooted(driver).store
    result = store.result(1)
    assert [result[key] for key in ("id", "stop_reason", "cycles")] == [1, "jam", 50]
    assert (result["date"], result["end_date"]) == (1_800_000_000, 1_800_000_014)
    assert store.unfinished() is None


def test_ids_are_not_reused_when_logs_are_deleted_or_the_counter_is_damaged():
    driver = with_runs(2, cycles=3)
    flash = driver.board.files
    flash.put("/runs/last.dat", b"?")
    driver.begin(3)
    driver.end()
    assert driver.store.run_ids() == [1, 2, 3]
    for run_id in (1, 2, 3):
        flash.remove(log_path(run_id))
    flash.put("/runs/notes.log", b"")
    driver = rebooted(driver)
    driver.begin(3)
    assert driver.store.run_ids() == [4]


def test_an_unknown_run_is_refused():
    store = with_runs(1, cycles=3).store
    for ask in (store.result, store.run_size, lambda run_id: store.read_run(run_id, 0, 1)):
        with pytest.raises(Refused, match="run 9"):
            ask(9)


def test_a_log_that_grew_is_no_longer_collected():
    driver = with_runs(1, cycles=3)
    store, size = driver.store, driver.store.run_size(1)
    store.mark_collected(1, size)
    assert store.is_collected(1)
    driver.event("masses")
    store.flush()
    assert not store.is_collected(1)
    with pytest.raises(Refused, match="has grown"):
        store.mark_collected(1, size)


def test_only_collected_runs_make_room_oldest_first_and_no_more_than_needed():
    driver = with_runs(8)
    store = driver.store
    fill(driver.board.files, "/other", store.free_bytes() - 64 * 1024)
    for ask in (store.check_space, lambda cycles, _: driver.begin(cycles)):
        with pytest.raises(Refused, match=r"flash is \d+ kB short: collect the runs"):
            ask(100, 1)
    for run_id in (2, 5, 6, 8):
        collect(store, run_id)
    store.check_space(100, 1)
    assert len(store.run_ids()) == 8
    driver.begin(100)
    assert store.run_ids() == [1, 3, 4, 5, 6, 7, 8, 9]


def test_a_recipe_with_more_steps_than_the_flash_has_room_for_is_refused():
    driver = Driver(empty_flash())
    driver.store.check_space(5_000_000, 2)
    with pytest.raises(Refused, match="kB short"):
        driver.store.check_space(5_000_000, 10_000)
    with pytest.raises(Refused, match="kB short"):
        driver.store.begin({"recipe": {"steps": [STEP] * 2, "repeat": 5000}}, 5_000_000, 1)


def test_a_log_that_grew_after_its_collection_is_neither_counted_as_room_nor_removed():
    driver = with_runs(4, cycles=1000)
    store, flash = driver.store, driver.board.files
    for run_id in (1, 2):
        collect(store, run_id)
        flash.contents[log_path(run_id)] += b"later"
    fill(flash, "/other", store.free_bytes() - 96 * 1024)
    with pytest.raises(Refused, match="kB short"):
        store.check_space(HUNDRED_HOURS, 1)
    collect(store, 3)
    store.check_space(HUNDRED_HOURS, 1)
    driver.begin(HUNDRED_HOURS)
    assert store.run_ids() == [1, 2, 4, 5]
    rows = HUNDRED_HOURS / read_log(driver.log()).header["cycles_per_row"]
    assert 100 * rows < store.free_bytes()


@pytest.mark.parametrize("runs", [169, 0], ids=["169 runs", "a full board"])
def test_an_old_board_arms_and_starts_for_a_few_times_the_reads_of_counting_its_free_blocks(runs):
    """That count is the least that littlefs can answer with; opening each run costs 70 times it."""
    script = ROOT / "tests/support/store_old_board.py"
    read = json.loads(run_micropython(script, "pico", runs, 3000 if runs else 7000, heap="32M"))
    assert read["runs"] > 120
    assert read["power_on"] < read["free"]
    assert read["arm"] < (1.5 if runs else 4) * read["free"]
    assert read["start"] < (7 if runs else 17) * read["free"]


@pytest.mark.parametrize(("cycles", "least", "most"), [(10_000, 1, 1), (HUNDRED_HOURS, 100, 300)])
def test_rows_hold_as_few_cycles_as_fit(cycles, least, most):
    assert least <= read_log(started(cycles).log()).header["cycles_per_row"] <= most


def test_a_run_can_be_resumed_from_the_second_copy_of_its_header():
    driver = started(500)
    driver.turn(100)
    flash, log = driver.board.files, driver.log()
    flash.contents[log_path(1)] = log[:3] + b"\0\0" + log[5:]
    header, snapshot = rebooted(driver).store.unfinished()
    assert header["recipe"]["steps"] == [STEP]
    assert 100 - 34 <= snapshot["summary"]["cycles"] <= 100


def test_a_log_of_a_newer_format_is_not_appended_to():
    flash = empty_flash()
    flash.put(log_path(1), record.frame(record.HEADER, b'{"format":2,"id":1}'))
    assert Driver(flash).store.unfinished() is None


@pytest.mark.parametrize(("spare_bytes", "resumable"), [(0, True), (-1, False)])
def test_taking_a_run_up_reads_no_long_piece_but_its_header(monkeypatch, spare_bytes, resumable):
    driver = started(500)
    driver.turn(100)
    header_bytes = len(next(record.scan(driver.log()))[2])
    read, counts = File.read, []

    def read_in_a_hole(file, count):
        if file.path.endswith(".log") and count > 1024:
            counts.append(count)
            if count > header_bytes + spare_bytes:
                raise MemoryError
        return read(file, count)

    monkeypatch.setattr(File, "read", read_in_a_hole)
    store = rebooted(driver).store
    if found := store.unfinished():
        store.reopen(found[0])
    assert (counts, bool(found)) == ([header_bytes], resumable)


def test_without_heap_to_check_it_against_the_log_the_checkpoint_stands(monkeypatch):
    def no_room(*_):
        raise MemoryError

    driver = started(500)
    driver.turn(100)
    store = rebooted(driver).store
    checked = store.unfinished()
    read = File.read
    monkeypatch.setattr(File, "read", lambda it, count: (read, no_room)[count == 1024](it, count))
    assert store.unfinished() == checked


def test_a_header_is_written_from_short_pieces():
    header = {"rig": SETTINGS, "recipe": {"name": "a", "steps": [STEP]}, "id": 1, "damaged": []}
    pieces = list(json_members(header))
    assert json.loads(b"".join(pieces)) == header
    assert max(map(len, pieces)) <= 128


def test_a_run_goes_on_from_its_log_alone_without_the_checkpoints_folder():
    before = started(1_000)
    before.turn(100)
    flash = empty_flash()
    flash.put(log_path(1), before.log())
    store = Driver(flash).store
    store.snapshot_source = lambda: {"cycles": 100}
    store.reopen(store.unfinished()[0])
    store.flush()
    assert (store.failure, store.writing) == ((), False)
