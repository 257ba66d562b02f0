"""A table that a spreadsheet has saved is believed only where the log or the totals bear it out."""

import csv
import json
import re
import shutil

import pytest

from tests.support.followed_run import (
    CYCLES,
    StoredBoard,
    collect,
    contents,
    followed_folder,
    moments,
)
from tests.support.made_runs import made_run, running_in
from tests.support.micropython import ROOT
from tribo_host._results import load_run, write_run_folder
from tribo_host._results.log import read_log

FIGURES = ("cycles", "mu", "power_w", "energy_j", "load_n", "rpm", "wear_um", "steady_states")
HARMLESS = "was changed after it was written, and is used as it is."


@pytest.fixture(autouse=True)
def _alone(monkeypatch, tmp_path):
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    monkeypatch.chdir(tmp_path)


def as_of_1_0_0(folder):
    """Its followed cycles are in cycles.csv alone, and run.json has the tables' sums alone."""
    (folder / "followed.bin").unlink(missing_ok=True)
    document = json.loads((folder / "run.json").read_text())
    kept = {key: value for key, value in document.items() if key not in ("log", "column_sums")}
    (folder / "run.json").write_text(json.dumps(kept))
    return folder


def trace_folder(tmp_path):
    run = made_run(running_in(100), source="trace", log=None, header={})
    return write_run_folder(run, tmp_path / "trace").path


def copy_of_fixture(tmp_path):
    return shutil.copytree(ROOT / "tests/fixtures/v1/run", tmp_path / "old")


def without_log(folder):
    (folder / "run.log").unlink()
    return folder


WITH_LOG = {
    "followed": lambda _: followed_folder(),
    "followed by 1.0.0": lambda _: as_of_1_0_0(followed_folder()),
    "written by 1.0.0": copy_of_fixture,
}
WITHOUT_LOG = {
    "trace": trace_folder,
    "trace of 1.0.0": lambda tmp_path: as_of_1_0_0(trace_folder(tmp_path)),
    "log removed": lambda tmp_path: without_log(copy_of_fixture(tmp_path)),
}


def saved(path, change, delimiter=";"):
    heading, *rows = csv.reader(path.read_text().splitlines())
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=delimiter).writerows([heading, *change(heading, rows)])


def with_decimal_commas(heading, rows):
    numbers = [name != "data" for name in heading]
    return [
        [c.replace(".", ",") if n else c for c, n in zip(r, numbers, strict=True)] for r in rows
    ]


def points_taken_for_grouping(heading, rows):
    def mangled(cell):
        grouped = re.fullmatch(r"[1-9]\d*\.\d{3,}", cell)
        return f"{int(cell.replace('.', '')):,}".replace(",", ".") if grouped else cell

    return [[mangled(cell) for cell in row] for row in rows]


def one_column(name, change):
    def edit(heading, rows):
        at = heading.index(name)
        for row, cell in zip(rows, change([row[at] for row in rows]), strict=True):
            row[at] = cell
        return rows

    return edit


HARM = {
    "grouped": (points_taken_for_grouping, "power_w|cycles? \\d+"),
    "cut": (lambda _, rows: rows[:11], "cycles 12 to \\d+"),
    "emptied": (lambda _, rows: [], "cycles 1 to \\d+"),
    "row twice": (lambda _, rows: [*rows, rows[20]], "cycles? \\d+|1 cycle"),
    "scaled": (one_column("mu", lambda cells: [float(c) * 100 for c in cells]), "\\bmu\\b"),
}


def figures(cli, folder):
    outcome = cli("summary", folder, "--json")
    assert outcome.status == 0, outcome.err
    summary = json.loads(outcome.out)
    return {key: summary[key] for key in FIGURES}, summary["warnings"]


@pytest.mark.parametrize("kind", WITH_LOG | WITHOUT_LOG)
def test_a_harmless_save_reads_as_before(cli, tmp_path, kind):
    folder = (WITH_LOG | WITHOUT_LOG)[kind](tmp_path)
    before, _ = figures(cli, folder)
    tables = sorted(path.name for path in folder.glob("*.csv"))
    for name in tables:
        saved(folder / name, with_decimal_commas)
    saved_files = contents(folder)
    after, warnings = figures(cli, folder)
    assert after == before
    assert sorted(warnings) == [f"{name} {HARMLESS}" for name in tables]
    assert contents(folder) == saved_files


@pytest.mark.parametrize("harm", HARM)
@pytest.mark.parametrize("kind", WITH_LOG)
def test_the_log_beats_a_table_that_disagrees(cli, tmp_path, kind, harm):
    folder = WITH_LOG[kind](tmp_path)
    before, _ = figures(cli, folder)
    saved(folder / "cycles.csv", HARM[harm][0])
    saved_files = contents(folder)
    after, (*_, warning) = figures(cli, folder)
    if kind == "followed by 1.0.0":  # the log has only the means of its cycles
        assert after["power_w"] == pytest.approx(before["power_w"], rel=0.05)
    else:
        assert after == before
    assert "cycles.csv no longer agrees with run.log" in warning
    assert kind == "followed by 1.0.0" or re.search(HARM[harm][1], warning)
    assert contents(folder) == saved_files


@pytest.mark.parametrize("harm", HARM)
@pytest.mark.parametrize("kind", WITHOUT_LOG)
def test_without_a_log_a_table_that_disagrees_is_refused(cli, tmp_path, kind, harm):
    folder = WITHOUT_LOG[kind](tmp_path)
    saved(folder / "cycles.csv", HARM[harm][0])
    outcome = cli("summary", folder)
    assert (outcome.status, "cycles.csv" in outcome.err) == (2, True)
    assert re.search(HARM[harm][1], outcome.err)


def test_a_column_that_was_sorted_by_itself_is_found(cli, tmp_path):
    logged, trace = followed_folder(), trace_folder(tmp_path)
    for folder in (logged, trace):
        saved(folder / "cycles.csv", one_column("mu_peak", sorted))
    assert "mu_peak differs" in figures(cli, logged)[1][0]
    assert "mu_peak" in cli("summary", trace).err


@pytest.mark.parametrize(
    ("name", "harm", "named"),
    [
        ("loops.csv", points_taken_for_grouping, "position_mm"),
        ("trip.csv", lambda _, rows: rows[:50], "50 rows in place of 400"),
        ("events.csv", lambda _, rows: rows[:-1], "fault"),
        ("events.csv", one_column("data", lambda cells: ["{oops"] * len(cells)), "JSON"),
    ],
)
def test_the_other_tables_are_checked_too(tmp_path, name, harm, named):
    folder = copy_of_fixture(tmp_path)
    before = load_run(folder)
    saved(folder / name, harm)
    after = load_run(folder)
    assert after.events == before.events
    assert after.loops[-1].force_n == pytest.approx(before.loops[-1].force_n)
    assert after.capture.load_n == pytest.approx(before.capture.load_n)
    assert re.search(f"{name} .*({named}).*The log is used", after.warnings[-1])


def test_a_damaged_log_does_not_beat_a_sound_table(cli):
    folder = followed_folder()
    before, _ = figures(cli, folder)
    (folder / "run.log").write_bytes(moments()[0].log)
    saved(folder / "cycles.csv", with_decimal_commas)
    after, warnings = figures(cli, folder)
    assert after == before
    assert any("run.log is not the log" in warning for warning in warnings)


@pytest.mark.parametrize("harm", HARM)
def test_a_collect_mends_the_table_and_keeps_every_cycle_and_a_copy(harm):
    folder = followed_folder()
    sound = contents(folder)
    saved(folder / "cycles.csv", HARM[harm][0])
    spoilt = (folder / "cycles.csv").read_bytes()
    (collected,) = collect(StoredBoard(moments()[1].log))
    assert contents(folder) == sound | {"cycles.edited-1.csv": spoilt}
    assert "cycles.edited-1.csv" in " ".join(collected.notes)
    assert load_run(folder).cycles["cycle"].tolist() == list(range(1, CYCLES + 1))


def test_a_collect_leaves_a_harmless_save_alone():
    folder = followed_folder()
    saved(folder / "cycles.csv", with_decimal_commas)
    before = contents(folder)
    (collected,) = collect(StoredBoard(moments()[1].log))
    assert (collected.changed, contents(folder)) == (False, before)


@pytest.mark.parametrize("change", [None, with_decimal_commas])
def test_an_update_keeps_the_cycles_that_only_an_older_table_has(change):
    folder = as_of_1_0_0(followed_folder(finished=False))
    shutil.rmtree(folder.parent / ".incoming")
    singles = (load_run(folder).cycles["count"] == 1).sum()
    if change:
        saved(folder / "cycles.csv", change)
    collect(StoredBoard(moments()[1].log))
    run = load_run(folder)
    assert (run.stop_reason, run.cycles["count"].sum()) == ("operator", CYCLES)
    assert run.cycles["cycle"][:singles].tolist() == list(range(1, singles + 1))


def test_a_finer_table_that_the_new_rows_do_not_bear_out_is_kept_as_a_copy():
    log, heard = moments()[1].log, moments()[0].heard + moments()[1].heard
    early = read_log(moments()[0].log, heard[: len(heard) * 52 // CYCLES])
    folder = as_of_1_0_0(write_run_folder(early, "run").path)
    finer = (folder / "cycles.csv").read_bytes()
    write_run_folder(read_log(log), folder)
    assert (folder / "cycles.finer-1.csv").read_bytes() == finer


def test_a_persons_changes_to_run_json_are_kept_as_a_copy():
    folder = followed_folder(finished=False)
    edited = (folder / "run.json").read_text().replace("{", '{"remark": "new oil",', 1)
    (folder / "run.json").write_text(edited)
    collect(StoredBoard(moments()[1].log))
    assert (folder / "run.edited-1.json").read_text() == edited


def test_a_refusal_names_the_cell_that_was_left_out(cli, tmp_path):
    folder = trace_folder(tmp_path)
    saved(folder / "cycles.csv", one_column("rpm", lambda cells: ["#VALUE!", *cells[1:]]))
    assert re.search(r"rpm.*left out 1 cell.*line 2: '#VALUE!'", cli("summary", folder).err)
