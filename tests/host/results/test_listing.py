"""`tribo runs`."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.made_runs import made_run
from tests.support.micropython import ROOT
from tribo_host._results import write_run_folder

MARCH_14 = 1_773_489_900  # 2026-03-14 12:05 UTC


@pytest.fixture(autouse=True)
def _runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, mu, reason in (("b/deep/one", 0.18, "completed"), ("a/two", 0.25, "guard")):
        run = made_run([mu] * 5, name=f"Сталь\x1b {mu}", stop_reason=reason)
        run.header |= {"rig_name": "bench 2", "date": MARCH_14}
        write_run_folder(run, Path("runs", folder))
    Path("runs/a/.incoming").mkdir()
    Path("runs/a/.incoming/run.log").touch()


def rows(outcome):
    assert (outcome.status, outcome.err) == (0, "")
    return [" ".join(line.split()) for line in outcome.out.splitlines()[1:-1]]


def test_each_run_is_a_row_and_summary_does_the_same(cli):
    assert rows(cli("runs", "runs")) == [
        "bench 2 7 Сталь 0.25 2026-03-14 12:05 fault: guard 800.0 50.00 0.2500 a/two",
        "bench 2 7 Сталь 0.18 2026-03-14 12:05 completed 800.0 50.00 0.1800 b/deep/one",
    ]
    assert cli("summary", "runs").out == cli("runs", "runs").out == cli("runs").out
    assert len(rows(cli("runs", "runs/a/two"))) == 1


def test_json_has_the_path_and_the_keys_of_each_summary(cli):
    listed = json.loads(cli("runs", "runs", "--json").out)
    assert listed == json.loads(cli("summary", "runs", "--json").out)
    assert [Path(item["path"]).name for item in listed] == ["two", "one"]
    for item in listed:
        assert json.loads(Path(item.pop("path"), "run.json").read_text()) == item


def edited(**keys):
    return lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | keys))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: path.write_text(path.read_text()[:99]), "run.json: not valid JSON"),
        (lambda path: path.write_bytes(b"\xff\x00\xfe"), "not valid JSON"),
        (lambda path: path.write_text("[" * 100_000), "not valid JSON"),
        (lambda path: path.write_text("[1]"), "no `format`"),
        (edited(format=9), "newer"),
        (edited(mu="high"), "mu: "),
        (edited(date="Friday"), "date: "),
        (edited(header=[]), "header: "),
        (lambda path: path.with_name("cycles.csv").unlink(), "cycles.csv: missing"),
        (lambda path: path.unlink(), "run.log: not a run log"),
    ],
)
def test_a_damaged_run_is_a_row_with_its_cause(cli, damage, cause):
    damage(Path("runs/a/two/run.json"))
    damaged, sound = rows(cli("runs", "runs"))
    assert ("damaged" in damaged, "a/two: " in damaged, cause in damaged) == (True, True, True)
    assert "completed" in sound
    item = json.loads(cli("runs", "runs", "--json").out)[0]
    assert (item["path"], cause in item["problem"]) == (str(Path("runs/a/two")), True)


def test_folders_of_the_first_release_and_one_with_only_a_log_are_listed(cli):
    shutil.copytree(ROOT / "tests/fixtures/v1/run", "old/whole")
    Path("old/log").mkdir()
    shutil.copy("old/whole/run.log", "old/log")
    from_log, whole = json.loads(cli("runs", "old", "--json").out)
    assert from_log["mu"] == whole["mu"] == pytest.approx(0.18, rel=0.005)


def test_a_folder_without_runs_and_no_folder(cli):
    Path("empty").mkdir()
    assert cli("runs", "empty").out == "No run below empty.\n"
    assert json.loads(cli("runs", "empty", "--json").out) == []
    assert (cli("runs", "absent").status, cli("summary", "empty").status) == (2, 2)
