"""A run folder that lost a file, or whose update was cut short."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.faulty_disk import locked, read_only
from tests.support.followed_run import (
    CYCLES,
    StoredBoard,
    collect,
    contents,
    follow_to,
    followed_folder,
    moments,
)
from tests.support.micropython import ROOT
from tribo_host._results import load_run

CONFLICT = "cycles (conflicted copy 2026-03-14).csv"
BREAKS = {
    "run.json emptied": lambda folder: (folder / "run.json").write_bytes(b""),
    "run.json removed": lambda folder: (folder / "run.json").unlink(),
    "run.json cut": lambda folder: (folder / "run.json").write_text('{"format": 1, "na'),
    "cycles.csv renamed": lambda folder: (folder / "cycles.csv").rename(folder / CONFLICT),
    "cycles.csv removed": lambda folder: (folder / "cycles.csv").unlink(),
    "loops.csv emptied": lambda folder: (folder / "loops.csv").write_bytes(b""),
}


def flip_a_bit(folder):
    log = bytearray((folder / "run.log").read_bytes())
    log[-2000] ^= 1
    (folder / "run.log").write_bytes(log)


LOG_BREAKS = {
    "run.log removed": lambda folder: (folder / "run.log").unlink(),
    "run.log emptied": lambda folder: (folder / "run.log").write_bytes(b""),
    "run.log damaged": flip_a_bit,
}


def unname_its_log(folder):
    """As release 1.0.0 wrote run.json."""
    document = json.loads((folder / "run.json").read_text())
    del document["log"]
    (folder / "run.json").write_text(json.dumps(document))


def board():
    return StoredBoard(moments()[1].log)


@pytest.mark.parametrize("harm", BREAKS)
def test_summary_makes_again_what_is_missing_and_says_so_once(cli, harm):
    folder = followed_folder()
    whole = contents(folder)
    BREAKS[harm](folder)
    outcome = cli("summary", folder, "--json")
    warning, *_ = json.loads(outcome.out)["warnings"]
    assert (harm.split()[0] in warning, "made again from run.log" in warning) == (True, True)
    assert contents(folder).items() >= whole.items()
    assert load_run(folder).warnings == []


@pytest.mark.parametrize("harm", BREAKS | LOG_BREAKS)
def test_collect_makes_again_what_is_missing(harm):
    folder = followed_folder()
    whole = contents(folder)
    (BREAKS | LOG_BREAKS)[harm](folder)
    (collected,) = collect(board())
    assert (collected.folder, collected.changed, collected.problem) == (folder, True, "")
    assert harm.split()[0] in " ".join(collected.notes)
    assert contents(folder).items() >= whole.items()
    assert not collect(board())[0].changed


def test_a_damaged_file_is_kept_as_a_copy_but_an_empty_one_is_not(cli):
    folder = followed_folder()
    for harm in ("loops.csv emptied", "run.json emptied", "run.json cut"):
        BREAKS[harm](folder)
        cli("summary", folder)
    assert [path.name for path in folder.glob("*.edited-*")] == ["run.edited-1.json"]


@pytest.mark.parametrize("harm", BREAKS)
def test_a_folder_that_cannot_be_written_still_opens_and_is_listed(cli, harm):
    folder = followed_folder()
    BREAKS[harm](folder)
    with read_only(folder):
        summary = json.loads(cli("summary", folder, "--json").out)
    assert (summary["cycles"], harm.split()[0] in summary["warnings"][0]) == (CYCLES, True)
    assert "operator" in cli("runs", "runs").out


def test_a_summary_of_a_newer_release_is_not_written_over(cli):
    folder = followed_folder()
    (folder / "run.json").write_text('{"format": 2}')
    assert "upgrade" in cli("summary", folder).err
    assert "upgrade" in collect(board())[0].problem
    assert (folder / "run.json").read_text() == '{"format": 2}'


@pytest.mark.parametrize("harm", ["run.json emptied", "cycles.csv renamed"])
def test_cycles_that_only_the_table_has_outlive_the_mending(cli, harm):
    folder = followed_folder()
    (folder / "followed.bin").unlink()
    BREAKS[harm](folder)
    assert cli("summary", folder).status == 0
    assert load_run(folder).cycles["cycle"].tolist() == list(range(1, CYCLES + 1))


@pytest.mark.parametrize("harm", BREAKS)
def test_a_folder_of_the_first_release_is_mended_too(cli, harm):
    folder = shutil.copytree(ROOT / "tests/fixtures/v1/weighed-run", Path("old"))
    tables = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    BREAKS[harm](folder)
    assert cli("summary", folder).status == 0
    assert contents(folder).items() >= tables.items()
    assert load_run(folder).wear_entry


@pytest.mark.parametrize("name", ["run.log", "cycles.csv", "events.csv", "loops.csv", "run.json"])
def test_a_half_written_update_blames_nobody(cli, name):
    undisturbed = contents(followed_folder(Path("elsewhere")))
    folder = followed_folder(finished=False)
    follow_to(moments()[1])
    with locked(name):
        (failed,) = collect(board())
    assert failed.problem.startswith(f"{folder / name}: ")
    assert ("close the program" in failed.problem, failed.released) == (True, False)
    summary = json.loads(cli("summary", folder, "--json").out)
    assert not any("changed" in warning for warning in summary["warnings"])
    assert summary["cycles"] == load_run(folder).cycles["count"].sum()
    collect(board())
    assert contents(folder) == undisturbed


def test_an_update_that_the_first_release_left_half_written_is_read_from_its_log(cli):
    whole = contents(followed_folder(Path("elsewhere")))
    folder = followed_folder(finished=False)
    unname_its_log(folder)
    for name in ("run.log", "events.csv"):
        (folder / name).write_bytes(whole[name])
    summary = json.loads(cli("summary", folder, "--json").out)
    assert (summary["stop_reason"], "changed" in str(summary["warnings"])) == ("operator", False)
    collect(board())
    assert not list(folder.glob("*.edited-*"))


def test_a_locked_table_that_would_not_change_holds_nothing_up():
    folder = followed_folder()
    (folder / "events.csv").unlink()
    with locked("cycles.csv"):
        assert collect(board())[0].problem == ""


@pytest.mark.parametrize("by_1_0_0", [False, True])
@pytest.mark.parametrize(
    "harm", [lambda log: log + bytes(99), lambda log: log.replace(b"start", b"?")]
)
def test_a_log_that_is_damaged_away_from_its_end_is_replaced_in_its_folder(harm, by_1_0_0):
    folder = followed_folder()
    if by_1_0_0:
        unname_its_log(folder)
    spoilt = harm(moments()[1].log)
    (folder / "run.log").write_bytes(spoilt)
    assert collect(board())[0].folder == folder
    logs = [(folder / name).read_bytes() for name in ("run.log", "run.damaged-1.log")]
    assert logs == [moments()[1].log, spoilt]


def test_a_broken_wear_json_is_reported_and_does_not_keep_the_log_out():
    folder = followed_folder(finished=False)
    (folder / "wear.json").write_text("")
    assert "wear.json: not valid JSON" in collect(board())[0].problem
    assert (folder / "run.log").read_bytes() == moments()[1].log
