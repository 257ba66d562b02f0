"""Masses that were entered at the panel one at a time, corrected or withdrawn."""

import json

import pytest
from openpyxl import load_workbook

from tests.support.made_runs import made_run
from tests.support.reports import stored, words
from tribo_host._results import Event


def masses(when, cycle, moving_g, fixed_g, **more):
    data = {"when": when, "moving_ug": round(moving_g * 1e6), "fixed_ug": round(fixed_g * 1e6)}
    return Event("masses", cycle, cycle * 1.2, data | more)


EVENTS = [
    masses("before", 0, 13.4009, 0),
    masses("before", 0, 0, 144.0009),  # leaves the moving one
    Event("start", 0, 0),
    masses("stop", 10, 31.4007, 0),
    masses("stop", 10, 31.4007, 144.0007, corrects=1),
    masses("stop", 20, 31.4005, 441.0005),
    masses("stop", 20, 31.4005, 0, corrects=1),
    masses("stop", 30, 99.9999, 0),
    masses("stop", 30, 0, 0, corrects=1),
    masses("after", 40, 31.4001, 144.0001),
    masses("before", 40, 31.4009, 144.0009, corrects=1),
]


@pytest.fixture
def run(tmp_path):
    return stored(tmp_path / "run", made_run([0.2] * 40, events=EVENTS))


def test_wear_takes_the_last_word_on_each_moment(cli, run):
    result = json.loads(cli("wear", run, "--json").out)
    assert [specimen["readings"] for specimen in result["specimens"]] == [
        [[0, 31.4009], [10, 31.4007], [20, 31.4005], [40, 31.4001]],
        [[0, 144.0009], [10, 144.0007], [40, 144.0001]],
    ]
    assert result["doubts"] == []


def test_report_and_workbook_list_each_weighing_once_as_it_stands(cli, run):
    assert cli("report", run, "--xlsx").status == 0
    rows = list(load_workbook(run / "report.xlsx")["Events"].values)[1:]
    weighed = [(row[1], row[-1]) for row in rows if "Specimens weighed" in row]
    assert weighed == [
        (0, "before, moving 31.4009 g, fixed 144.0009 g, corrected"),
        (10, "stop, moving 31.4007 g, fixed 144.0007 g"),
        (20, "stop, moving 31.4005 g, corrected"),
        (40, "after, moving 31.4001 g, fixed 144.0001 g"),
    ]
    page = words(run / "report.html")
    assert page.count("Specimens weighed") == 4
    assert not any(superseded in page for superseded in ("13.4009", "441.0005", "99.9999"))
    assert len((run / "events.csv").read_text().splitlines()) == 1 + len(EVENTS)
