"""Opening, analysing and simulating from Python."""

import inspect
import json
import subprocess
import sys

import numpy as np
import openpyxl
import pandas
import pytest

import tribo_host
from tests.support.micropython import ROOT

V1 = ROOT / "tests/fixtures/v1"
RECIPE = 'name = "short"\n[[step]]\nload_n = 400\nrpm = 200\ncycles = 20\n'


@pytest.fixture(autouse=True)
def _silent(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIBO_NO_REPORT", "1")
    (tmp_path / "short.toml").write_text(RECIPE)
    yield
    assert capfd.readouterr() == ("", "")


def test_importing_it_loads_no_large_library():
    program = "import sys, tribo_host; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "tribo_host" in loaded
    assert not loaded & {"numpy", "pydantic", "matplotlib", "rich", "typer", "serial", "pint"}


def test_all_that_is_public_has_types_and_a_docstring():
    public = [getattr(tribo_host, name) for name in dir(tribo_host) if name != "__version__"]
    for kind in (tribo_host.Run, tribo_host.Rig):
        public += [member for name, member in vars(kind).items() if not name.startswith("_")]
    assert len(public) > 20
    assert [each for each in public if not each.__doc__] == []
    assert all("return" in each.__annotations__ for each in filter(inspect.isfunction, public))
    with pytest.raises(AttributeError):
        _ = tribo_host.open_runs


def test_a_run_is_its_folders_files():
    run = tribo_host.simulate("short.toml", out="run", mu=0.2, fault="guard@5")
    for opened in (run, tribo_host.open_run("run")):
        assert opened.summary == json.loads((run.path / "run.json").read_text())
        for name in ("cycles", "loops"):
            stored = pandas.read_csv(f"run/{name}.csv", dtype=float)
            pandas.testing.assert_frame_equal(pandas.DataFrame(getattr(opened, name)), stored)
        stored = pandas.read_csv("run/events.csv", converters={"data": json.loads})
        assert pandas.DataFrame(opened.events).to_dict() == stored.to_dict()
    assert (run.faulted, run.summary["stop_reason"]) == (True, "guard")
    assert run.summary["mu"] == pytest.approx(run.truth["mu"], rel=0.005) == 0.2


def test_changing_a_table_does_not_change_the_run():
    run = tribo_host.open_run(V1 / "run" / "run.log")
    mu = np.median(run.cycles["mu"])
    run.cycles["mu"] *= 2
    assert run.summary["mu"] == pytest.approx(mu, rel=0.01)


def test_without_out_nothing_is_written_and_a_report_goes_where_it_is_told(tmp_path):
    told = []
    run = tribo_host.simulate("short.toml", fault=["jam@900"], on_note=told.append)
    assert (run.path, [path.name for path in tmp_path.iterdir()]) == (None, ["short.toml"])
    assert told == run.notes == ["note: the test ended before jam@900 was due"]
    assert "short" in run.report("a/b.html").read_text()
    assert openpyxl.load_workbook(run.report(tmp_path / "c.xlsx"))["Cycles"].max_row == 21


def test_a_trace_gives_its_known_coefficient():
    time_s = np.arange(3000) / 500
    phase = 2 * np.pi * time_s
    np.savetxt("t.txt", np.transpose([5 * np.cos(phase), 4 * np.sign(np.sin(phase))]), "%.5f")
    run = tribo_host.analyze("t.txt", position="1:mm", friction="2:N", load_n=20, rate_hz=500)
    assert run.summary["mu"] == pytest.approx(4 / 20, rel=0.005)
    assert "load: 20 N throughout, as given" in run.notes


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tribo_host.open_run("absent"), "absent: does not exist"),
        (lambda: tribo_host.open_run("short.toml"), "not a run log"),
        (lambda: tribo_host.open_run(V1 / "run").report("r.pdf"), r"\.html or \.xlsx"),
        (lambda: tribo_host.open_run(V1 / "run").report("short.toml/r.html"), "short.toml"),
        (lambda: tribo_host.analyze("absent.csv"), "absent.csv: no such file"),
        (lambda: tribo_host.analyze("short.toml", load_n=-1), "positive"),
        (lambda: tribo_host.simulate("demi"), "did you mean 'demo'"),
        (lambda: tribo_host.simulate("demo", board="uno"), "pico or esp32"),
        (lambda: tribo_host.simulate("demo", runtime="pypy"), "cpython or micropython"),
        (lambda: tribo_host.simulate("demo", seed=-1), "seed"),
        (lambda: tribo_host.simulate("demo", rig="absent.toml"), "absent.toml"),
        (lambda: tribo_host.simulate("demo", out="short.toml"), "is a file"),
        (lambda: tribo_host.virtual_rig(speed=0).__enter__(), "speed"),
    ],
)
def test_bad_input_is_an_input_error_with_its_cause(call, words):
    with pytest.raises(tribo_host.InputError, match=words):
        call()
