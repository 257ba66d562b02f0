import json
from pathlib import Path

import numpy as np
import pytest

from tests.support.made_runs import made_run, running_in
from tribo_host import InputError
from tribo_host._results import Event, load_run, summarize, write_run_folder
from tribo_host._results.folder import folder_name
from tribo_host._results.model import Capture

EVENTS = [Event("start", 0, 0.0), Event("=unknown", 3, 3.6, {"note": 'Привет, "мир"; 1,5'})]


@pytest.fixture(autouse=True)
def no_html(monkeypatch):
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")


@pytest.fixture
def folder(tmp_path):
    write_run_folder(made_run(running_in(40), events=EVENTS), tmp_path / "run")
    return tmp_path / "run"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("mu", [running_in(40), [], [np.nan] * 3])
def test_a_run_comes_back_as_it_was_written(tmp_path, mu):
    capture = Capture(*np.arange(12.0).reshape(4, 3))
    run = made_run(mu, name="Сталь 45", events=EVENTS, capture=capture, warnings=["Mind this."])
    write_run_folder(run, tmp_path)
    back = load_run(tmp_path)
    for name, values in run.cycles.items():
        np.testing.assert_allclose(back.cycles[name], values, rtol=1e-9, equal_nan=True)
    assert (back.name, back.events, back.log) == (run.name, EVENTS, run.log)
    assert (back.header, back.warnings) == (run.header, ["Mind this."])
    assert [loop.cycle for loop in back.loops] == [loop.cycle for loop in run.loops]
    assert back.capture.load_n.tolist() == [6, 7, 8]
    assert ",'=unknown," in (tmp_path / "events.csv").read_text()


def test_summary_prints_the_contracts_keys_as_json_alone(cli, folder):
    printed = json.loads(cli("summary", folder, "--json").out)
    stored = json.loads((folder / "run.json").read_text())
    keys = "format stop_reason cycles duration_s distance_m total_energy_j samples_lost rpm load_n"
    for key in [*keys.split(), "mu", "mu_energy", "energy_j", "power_w", "bearing_life_h"]:
        assert printed[key] == pytest.approx(stored[key])
    assert (printed["cycles"], printed["distance_m"], printed["bearing_life_h"]) == (40, 8, 256_300)


def test_summary_shows_a_name_as_text_and_the_life_with_its_reliability(cli, tmp_path):
    write_run_folder(made_run([0.18] * 9, name="[red]Чугун\x1b[2J", source="simulated"), tmp_path)
    out = cli("summary", tmp_path).out
    assert "[red]Чугун" in out
    assert "\x1b" not in out
    assert "256\u202f000 h at 95 % reliability" in out
    assert "not physically measured" in out


@pytest.mark.parametrize("other", [running_in(40, seed=1), running_in(40)[:20]])
def test_another_run_or_less_of_the_same_is_refused(folder, other):
    before = contents(folder)
    with pytest.raises(InputError, match="already holds"):
        write_run_folder(made_run(other), folder)
    assert contents(folder) == before


@pytest.mark.parametrize("name", ["cycles.csv", "report.html", "run.json", "run.log"])
def test_a_persons_file_of_the_same_name_is_kept(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError):
        write_run_folder(made_run([0.18]), tmp_path)
    assert contents(tmp_path) == {name: b"mine"}


def test_a_trace_replaces_only_itself(tmp_path):
    for _ in range(2):
        write_run_folder(made_run([0.18], source="trace", log=None, header={}), tmp_path)
    with pytest.raises(InputError, match="already holds a run"):
        write_run_folder(made_run([0.19], source="trace", log=None, header={}), tmp_path)


def test_collecting_again_keeps_wear_readings_and_edited_tables(cli, folder):
    cli("wear", folder, "--moving-before", "50.0123", "--moving-after", "50.0101")
    edited = (folder / "cycles.csv").read_bytes().replace(b"\n", b"\r\n")
    (folder / "cycles.csv").write_bytes(edited)
    write_run_folder(made_run(np.append(running_in(40), [0.18] * 5)), folder)
    run = load_run(folder)
    assert (run.totals.cycles, run.warnings) == (45, [])
    assert run.wear_entry["moving"]["mass_g"] == {"before": 50.0123, "after": 50.0101}
    assert (folder / "cycles.edited-1.csv").read_bytes() == edited


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("mu", [running_in(40), []])
def test_tables_saved_again_by_a_spreadsheet_still_open(tmp_path, encoding, mu):
    write_run_folder(made_run(mu, events=[Event("step", 2, 2.45, {"step": 1})]), tmp_path)
    before = load_run(tmp_path)
    for path in tmp_path.glob("*.csv"):
        heading, *rows = path.read_text().replace(",", ";").replace(".", ",").splitlines()
        rows = rows[::-1] if path.name == "cycles.csv" else rows
        path.write_bytes("\r\n".join([heading, *rows, ""]).encode(encoding))
    after = load_run(tmp_path)
    assert summarize(after) | {"warnings": []} == summarize(before)
    assert after.events == before.events
    assert "cycles.csv was changed" in after.warnings[0]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("run.json", '"format": 1', '"format": 2', "newer than this tribo"),
        ("run.json", '"format": 1,', "", "no `format`"),
        ("run.json", '"name": "made"', '"name": made', "not valid JSON"),
        ("run.json", '"samples_lost": 0', '"samples_lost": "few"', "samples_lost"),
        ("run.json", '"stroke_um": 100000', '"stroke_um": "long"', "stroke_um"),
        ("run.json", '"details": {}', '"details": 3', "details"),
        ("cycles.csv", ",rpm,", ",speed,", "no column 'rpm'"),
        ("cycles.csv", ",0,1,0,0,", ",0,0,0,0,", "count must be 1 or more"),
        ("events.csv", "{}", "{oops", "not a JSON object"),
    ],
)
def test_a_spoilt_file_is_named(cli, folder, name, old, new, message):
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    outcome = cli("summary", folder)
    assert outcome.status == 2
    assert name in outcome.err
    assert message in outcome.err


def test_what_is_no_run_is_named(cli, folder, tmp_path):
    (tmp_path / "notes.txt").write_text("hello")
    (tmp_path / "empty").mkdir()
    (folder / "loops.csv").unlink()
    for path, message in [
        (tmp_path / "nothing", "does not exist"),
        (tmp_path / "empty", "holds no run.json"),
        (tmp_path / "notes.txt", "not a run log"),
        (folder, "loops.csv: missing"),
    ]:
        outcome = cli("summary", path)
        assert (outcome.status, message in outcome.err) == (2, True)


def test_a_folder_name_keeps_letters_of_any_alphabet_and_no_path():
    assert folder_name(7, "../Сталь 45: чугун?") == "run-0007-Сталь-45-чугун"


def test_a_version_1_folder_opens_and_agrees_with_its_log(cli):
    """A simulated run, kept as format 1 wrote it. Never write it again."""
    kept = Path(__file__).parents[2] / "fixtures/v1/weighed-run"
    run, from_log = load_run(kept), load_run(kept / "run.log")
    assert (run.name, run.stop_reason, run.warnings) == ("Сталь 45 on cast iron", "estop", [])
    assert (run.totals.cycles, run.totals.distance_m, run.source) == (11, 2.2, "simulated")
    assert run.events == from_log.events
    np.testing.assert_allclose(run.cycles["mu"], from_log.cycles["mu"])
    np.testing.assert_allclose(run.loops[-1].force_n, from_log.loops[-1].force_n)
    np.testing.assert_allclose(run.capture.load_n, from_log.capture.load_n)
    moving = json.loads(cli("wear", kept, "--json").out)["specimens"][0]
    assert moving["readings"] == [[0, 45.1234], [6, 45.1231], [11, 45.1227]]
