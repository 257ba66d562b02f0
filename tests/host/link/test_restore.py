"""`tribo restore` and `tribo calibrate --back` against the virtual rig, over a pty."""

import io
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.cable import logs_on
from tests.support.made_runs import made_run
from tests.support.reports import stored
from tests.support.virtual_rig import recipe, virtual_rig
from tribo_host._link import client
from tribo_host._results.log import read_log
from tribo_sim.operator import Operator
from tribo_sim.pty_console import served

MARCH, APRIL, MAY = 1_772_400_000, 1_775_100_000, 1_777_700_000  # the 1st or 2nd, in 2026
V1 = Path(__file__).parents[2] / "fixtures/v1"


def run_test(rig, cycles, date):
    rig.app.store.set_date(date)
    Operator(rig, recipe(cycles=cycles)).see_through()
    rig.app.controller.acknowledge()


def odometer(rig):
    return rig.app.controller.odometer.as_dict()


def calibrate(rig, part, date, **changes):
    values = rig.machine.true_calibration()[part] | {"date": date} | changes
    rig.app.controller.set_calibration(part, values)
    return values


def board(files=None, serial_number=2, **options):
    return virtual_rig("esp32", files=files, serial_number=serial_number, **options)


class Old:
    """The first board: it ran 5 cycles, had a bearing changed, and ran 7 more."""

    def __init__(self, out):
        rig = board(serial_number=1)
        for part in ("friction", "load", "encoder"):
            calibrate(rig, part, MARCH)
        run_test(rig, 5, MARCH)
        rig.app.controller.reset_bearing(1)
        run_test(rig, 7, APRIL)
        self.odometer, self.calibration = odometer(rig), rig.app.controller.calibration
        self.files, self.logs = dict(rig.flash.contents), logs_on(rig)
        folder = out / f"reference-rig-{rig.board.unique_id}"
        self.first, self.last = (
            stored(folder / f"run-{n}", read_log(log)) for n, log in enumerate(self.logs, 1)
        )


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return Old(tmp_path_factory.mktemp("runs"))


@pytest.fixture(scope="module")
def used_files():
    """Of a new board that has run 20 cycles, which is more than the old one had in all."""
    rig = board()
    run_test(rig, 20, MAY)
    return dict(rig.flash.contents)


@pytest.fixture
def tribo(cli, monkeypatch):
    def run(rig, *arguments, typed="y\n"):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        with served(rig, 20) as port:
            return cli(*arguments, "--port", port)

    return run


def test_a_new_board_gets_the_calibration_with_its_dates_and_the_odometer(tribo, old):
    rig = board(calibrated=0)
    outcome = tribo(rig, "restore", old.last)
    assert outcome.status == 0
    shown = outcome.out.partition("[y/N]")[0]
    assert all(each in shown for each in ("not calibrated", "2026-03-01", "0 cycles", "12 cycles"))
    assert "warning" not in shown
    rig.reboot()
    assert (odometer(rig), rig.app.controller.calibration) == (old.odometer, old.calibration)
    assert old.odometer["fitted_at_cycles"] == [0, 5]

    flash = dict(rig.flash.contents)
    again = tribo(rig, "restore", old.last, typed="")
    assert (again.status, "Nothing to change" in again.out, rig.flash.contents) == (0, True, flash)


@pytest.mark.parametrize("typed", ["\n", "n\n", ""])
def test_nothing_changes_without_a_yes(tribo, old, typed):
    rig = board(calibrated=0)
    flash = dict(rig.flash.contents)
    assert (tribo(rig, "restore", old.last, typed=typed).status, rig.flash.contents) == (1, flash)


def added(one, other):
    return [a + b for a, b in zip(one["damage"], other["damage"], strict=True)]


def test_what_the_new_board_has_run_is_added_once_however_often_it_is_restored(
    tribo, old, used_files
):
    rig = board(used_files)
    both = old.odometer | {"cycles": 32, "damage": added(old.odometer, odometer(rig))}
    assert "not the rig's latest" in tribo(rig, "restore", old.first, "--yes", typed="").out
    outcome = tribo(rig, "restore", old.last, "--yes", typed="")
    assert "20 cycles, and holds 1 later run" in outcome.out
    assert odometer(rig) == both
    run_test(rig, 3, MAY + 1000)
    counted = odometer(rig)
    assert "Nothing to change" in tribo(rig, "restore", old.last, "--yes").out
    assert (odometer(rig), counted["cycles"]) == (counted, 35)


def test_a_bearing_that_was_changed_under_the_new_board_stays_new(tribo, old, used_files):
    rig = board(used_files)
    rig.app.controller.reset_bearing(0)
    damage = [0, added(old.odometer, odometer(rig))[1]]
    for _ in range(2):
        assert tribo(rig, "restore", old.last).status == 0
        assert odometer(rig) == {"cycles": 32, "damage": damage, "fitted_at_cycles": [32, 5]}


def test_cycles_whose_logs_the_new_board_has_removed_still_count(tribo, old):
    rig = board()
    run_test(rig, 3, MAY)
    run_test(rig, 4, MAY + 1000)
    del rig.flash.contents["/runs/000001.log"]
    damage = added(old.odometer, odometer(rig))
    for _ in range(2):
        assert tribo(rig, "restore", old.last).status == 0
        assert odometer(rig) == old.odometer | {"cycles": 19, "damage": damage}


def test_a_spare_boards_earlier_life_is_not_this_rigs(tribo, old):
    rig = board()
    run_test(rig, 20, MARCH - 1000)
    outcome = tribo(rig, "restore", old.last)
    assert "goes back by 8 cycles" in outcome.out
    assert odometer(rig) == old.odometer


@pytest.mark.parametrize("lost", ["nothing", "/odometer.dat", "/runs/000001.log"])
def test_an_older_run_does_not_turn_its_own_board_back(tribo, old, lost):
    rig = board({path: data for path, data in old.files.items() if path != lost}, 1)
    outcome = tribo(rig, "restore", old.first)
    assert (outcome.status, odometer(rig)) == (0, old.odometer)
    assert "not the rig's latest" in outcome.out


def test_a_later_run_in_another_boards_folder_is_named(tribo, old, used_files, tmp_path):
    source = stored(tmp_path / old.last.parent.name / "run-2", read_log(old.logs[1]))
    later = stored(tmp_path / "reference-rig-2/run-1", read_log(used_files["/runs/000001.log"]))
    outcome = tribo(board(serial_number=3), "restore", source, typed="n\n")
    assert f"not the rig's latest run: see {later}" in outcome.out


def test_a_run_that_its_board_did_not_live_to_end_counts_its_rows(tribo, old, tmp_path):
    log = old.logs[1]
    (tmp_path / "cut.log").write_bytes(log[: log.index(b"\xf5\xc1Z")])
    rig = board()
    assert "has no end" in tribo(rig, "restore", tmp_path / "cut.log").out
    assert odometer(rig) == old.odometer


def test_a_run_of_release_1_is_restored(tribo):
    rig, run = board(calibrated=0), read_log((V1 / "run/run.log").read_bytes())
    assert tribo(rig, "restore", V1 / "run").status == 0
    assert rig.app.controller.calibration == run.header["calibration"]
    assert odometer(rig)["cycles"] == run.header["odometer"]["cycles"] + run.totals.cycles


def test_a_newer_calibration_is_pointed_out_and_can_be_kept(tribo, old):
    rig = board()
    newer = calibrate(rig, "load", MAY, zero_code=5)
    assert "load calibration is newer" in tribo(rig, "restore", old.last, typed="n\n").out
    assert tribo(rig, "restore", old.last, "--keep-calibration").status == 0
    assert (odometer(rig), rig.app.controller.calibration["load"]) == (old.odometer, newer)


def as_older_firmware(monkeypatch):
    call = client.Client.call

    def without_the_new(self, command, **arguments):
        reply = call(self, "unknown" if command == "restore" else command, **arguments)
        return {key: value for key, value in reply.items() if key != "calibration_before"}

    monkeypatch.setattr(client.Client, "call", without_the_new)


@pytest.mark.parametrize(
    ("case", "status", "cause"),
    [
        ("other encoder", 1, "Encoder had 1000 lines"),
        ("other bridges", 1, "rating changed"),
        ("armed", 1, "not idle"),
        ("older firmware", 1, "tribo flash"),
        ("trace", 2, "trace"),
        ("no header", 2, "header"),
        ("physical board", 2, "simulated"),
    ],
)
def test_a_refusal_changes_nothing(tribo, old, monkeypatch, tmp_path, case, status, cause):
    settings = {
        "other encoder": {"counts_per_turn": 8_000},
        "other bridges": {"bridge_nn_per_code": 894_070},
    }
    rig, source = board(calibrated=0 + (case == "armed"), settings=settings.get(case)), old.last
    if case == "armed":
        rig.app.controller.arm(recipe())
    elif case == "older firmware":
        as_older_firmware(monkeypatch)
    elif case == "trace":
        source = stored(tmp_path / "trace", replace(made_run([0.2]), source="trace", log=None))
    elif case == "no header":
        (source := tmp_path / "run.log").write_bytes(old.logs[1].replace(b"rig_name", b"damaged!"))
    elif case == "physical board":
        rig.board.unique_id = "e6614103e7452d2f"
    flash = dict(rig.flash.contents)
    outcome = tribo(rig, "restore", source, "--yes")
    assert (outcome.status, rig.flash.contents) == (status, flash)
    assert cause in outcome.err


def test_a_test_that_runs_while_the_question_waits_is_not_overwritten(cli, old, monkeypatch):
    rig = board()

    def after_a_test(prompt):
        rig.app.controller.odometer.restore(odometer(rig) | {"cycles": 9})
        return True

    monkeypatch.setattr("typer.confirm", after_a_test)
    with served(rig, 20) as port:
        outcome = cli("restore", old.last, "--port", port)
    assert (outcome.status, "meanwhile" in outcome.err, odometer(rig)["cycles"]) == (1, True, 9)


def test_going_back_keeps_the_old_date_and_going_back_twice_returns(tribo):
    rig = board()
    earlier, later = calibrate(rig, "load", MARCH), calibrate(rig, "load", MAY, zero_code=5)
    encoder = calibrate(rig, "encoder", MAY, index_counts=7)
    assert tribo(rig, "calibrate", "--back", "load", typed="n\n").status == 1
    assert tribo(rig, "calibrate", "--back", "--show").status == 0
    assert rig.app.controller.calibration["load"] == later

    shown = tribo(rig, "calibrate", "--back", "load").out.partition("[y/N]")[0]
    assert shown.index("2026-05-02") < shown.index("2026-03-01")
    rig.reboot()
    held = rig.app.controller.calibration
    assert (held["load"], held["encoder"]) == (earlier, encoder)

    assert tribo(rig, "calibrate", "--back", "--yes", typed="").status == 0
    held, true = rig.app.controller.calibration, rig.machine.true_calibration()
    assert held == true | {"load": later}


@pytest.mark.parametrize(
    ("parts", "cause"),
    [(["encoder"], "Encoder had 1000 lines"), ([], "Encoder had"), (["load"], "no earlier")],
)
def test_going_back_needs_an_earlier_calibration_for_these_settings(tribo, parts, cause):
    rig = board(dict(board().flash.contents), settings={"counts_per_turn": 8_000})
    calibrate(rig, "encoder", MAY)
    flash = dict(rig.flash.contents)
    outcome = tribo(rig, "calibrate", "--back", *parts)
    assert (outcome.status, cause in outcome.err, rig.flash.contents) == (1, True, flash)


def test_older_firmware_cannot_go_back(tribo, monkeypatch):
    as_older_firmware(monkeypatch)
    outcome = tribo(board(), "calibrate", "--back")
    assert (outcome.status, "tribo flash" in outcome.err) == (1, True)
