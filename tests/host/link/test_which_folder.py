"""Copies and renamed folders, two followers, boards that share an id, and a board's lost past."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.cable import flash_after, logs_on
from tests.support.followed_run import (
    CYCLES,
    StoredBoard,
    collect,
    contents,
    follow_to,
    followed_folder,
    moments,
)
from tests.support.virtual_rig import virtual_rig
from tribo_host._link.archive import Archive
from tribo_host._link.collect import collect_runs
from tribo_host._report.progress import Unseen
from tribo_host._results import load_run
from tribo_sim.pty_console import served


def is_whole(folder):
    run = load_run(folder)
    return (run.stop_reason, run.cycles["cycle"].tolist()) == (
        "operator",
        list(range(1, CYCLES + 1)),
    )


def collect_the_end(cli):
    follow_to(moments()[1])
    with served(virtual_rig(files=moments()[1].files), 20) as port:
        outcome = cli("collect", "--port", port)
    assert outcome.status == 0, outcome.err
    return outcome


@pytest.mark.parametrize("name", ["Copy of {}", "{} - Copy", "a"])
def test_a_copy_of_the_run_is_mentioned_and_left_alone(cli, name):
    folder = followed_folder(finished=False)
    copy = shutil.copytree(folder, folder.with_name(name.format(folder.name)))
    before = contents(copy)
    assert str(copy) in collect_the_end(cli).err
    assert (is_whole(folder), contents(copy)) == (True, before)


@pytest.mark.parametrize("name", ["backup {}", "{} (1)", "a"])
def test_a_copy_of_the_rigs_folder_is_mentioned_and_left_alone(cli, name):
    folder = followed_folder(finished=False)
    rig = folder.parent
    copy = shutil.copytree(rig, rig.with_name(name.format(rig.name)))
    before = contents(copy)
    assert f"{copy} " in collect_the_end(cli).err
    assert (is_whole(folder), contents(copy)) == (True, before)


def test_the_original_is_mended_though_its_copy_is_sound():
    folder = followed_folder()
    shutil.copytree(folder, folder.with_name("Copy"))
    (folder / "run.log").write_bytes(b"")
    assert collect(StoredBoard(moments()[1].log))[0].folder == folder
    assert (folder / "run.log").read_bytes() == moments()[1].log


@pytest.mark.parametrize("by_1_0_0", [False, True])
@pytest.mark.parametrize("name", ["Bench 2", "bench-2-73696d0000000000"])
def test_renamed_folders_are_still_found(name, by_1_0_0):
    folder = followed_folder(finished=False)
    rig = folder.rename(folder.with_name("for the customer")).parent.rename(Path("runs", name))
    if by_1_0_0:
        (rig / ".incoming/rig.json").unlink(missing_ok=True)
    follow_to(moments()[1])
    collect(StoredBoard(moments()[1].log))
    assert list(Path("runs").glob("*/[!.]*")) == [rig / "for the customer"]
    assert is_whole(rig / "for the customer")


def test_a_rigs_folder_may_be_renamed_while_it_is_followed():
    board = StoredBoard(moments()[1].log)
    archive = Archive(Path("runs"), board)
    archive.add_live_cycles(moments()[0].log, moments()[0].heard)
    archive.folder.rename("runs/Bench 2")
    archive.add_live_cycles(moments()[1].log, moments()[1].heard)
    (collected,), _ = collect_runs(board, archive, Unseen())
    assert (collected.folder.parent.name, is_whole(collected.folder)) == ("Bench 2", True)


@pytest.mark.parametrize("at_a_time", [1, 2])
def test_two_followers_store_one_run_once(at_a_time):
    board = StoredBoard(moments()[1].log)
    archives = [Archive(Path("runs"), board) for _ in moments()]
    for archive, moment in zip(archives, moments(), strict=True):
        archive.add_live_cycles(moment.log, moment.heard)
    with ThreadPoolExecutor(at_a_time) as pool:
        found = list(pool.map(lambda archive: collect_runs(board, archive, Unseen()), archives))
    (folder,) = Path("runs").glob("*/run-*")
    assert [(runs[0].folder, runs[0].problem) for runs, _ in found] == [(folder, "")] * 2
    assert is_whole(folder)


def named(name, files):
    rig = virtual_rig(files=files, apart=True)
    rig.config["rig_name"] = name
    return rig


def logs_by_folder():
    logs = sorted(Path("runs").glob("*/*/run.log"))
    return {path.parents[1].name.split("-73696d")[0]: path.read_bytes() for path in logs}


@pytest.mark.parametrize("together", [False, True])
def test_two_rigs_that_report_one_id_get_a_folder_each(cli, together):
    rigs = [named(name, flash_after("test", cycles=n)) for name, n in (("left", 3), ("right", 4))]
    with served(rigs[0], 20) as left, served(rigs[1], 20) as right:
        for ports in [(left, right)] if together else [(left,), (right,)]:
            outcome = cli("collect", *(f"--port={port}" for port in ports))
    assert (outcome.status, "same id" in outcome.err) == (0, True)
    assert logs_by_folder() == {"left": logs_on(rigs[0])[0], "right": logs_on(rigs[1])[0]}


@pytest.mark.parametrize("together", [False, True])
def test_with_one_name_too_they_are_not_taken_for_one_in_silence(cli, together):
    rigs = [named("twin", flash_after("test", cycles=cycles)) for cycles in (3, 4)]
    with served(rigs[0], 20) as left, served(rigs[1], 20) as right:
        for ports in [(left, right)] if together else [(left,), (right,)]:
            outcome = cli("collect", *(f"--port={port}" for port in ports))
    assert (outcome.status, "same id" in outcome.err) == (0, True)
    assert len(list(Path("runs").glob("*/*/run.log"))) == 2


def test_a_rig_that_was_given_a_new_name_keeps_its_folder(cli, two_runs):
    for name in ("old", "new"):
        with served(named(name, two_runs), 20) as port:
            outcome = cli("collect", "--port", port)
    assert ("2 already here" in outcome.out, outcome.err) == (True, "")


def collect_from(cli, rig):
    with served(rig, 20) as port:
        outcome = cli("collect", "--port", port, "--json")
    assert outcome.status == 0
    assert all(note in outcome.err for note in json.loads(outcome.out)["rigs"][0]["notes"])
    return outcome.err


def test_a_reformatted_board_is_told_of_its_past(cli, two_runs):
    assert collect_from(cli, virtual_rig(files=two_runs)) == ""
    said = collect_from(cli, virtual_rig())
    assert ("odometer" in said, "24 cycles" in said) == (True, True)
    assert "tribo restore runs/reference-rig-73696d0000000000/run-0002-second" in said


def test_so_is_a_board_that_may_have_replaced_another(cli, two_runs):
    collect_from(cli, virtual_rig(files=two_runs))
    assert "tribo restore" in collect_from(cli, virtual_rig(seed=1))
    assert collect_from(cli, virtual_rig(seed=1)) == ""


def test_a_bearing_change_explains_less_damage_and_nothing_else_does(cli, two_runs):
    rig = virtual_rig(files=two_runs)
    controller = rig.app.controller
    controller.reset_bearing(0)
    assert collect_from(cli, rig) == ""
    odometer = controller.odometer.as_dict()
    odometer["damage"][1] //= 2
    controller.set_odometer(odometer)
    assert "odometer" in collect_from(cli, rig)
