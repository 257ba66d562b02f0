import re
import shutil

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import sync_playwright

from tests.support.made_runs import STEEL_ON_IRON, made_run, running_in
from tests.support.reports import stored, words
from tests.support.scenarios import Played
from tests.support.virtual_rig import recipe, virtual_rig
from tribo_host._report import workbook
from tribo_host._report.events import timed_events
from tribo_host._report.repeats import repeat_groups, repeated_results
from tribo_host._report.wording import outcome
from tribo_host._report.writing import save_run, write_report
from tribo_host._results import UNFINISHED, Evaluation, Event, model
from tribo_host._results.model import Capture

NAME = "=Сталь <i>45</i> & $x^$ {{7*7}}"
DETAILS = STEEL_ON_IRON | {"operator": "@Иванова\x07", "moving_density_g_cm3": "7.85"}


@pytest.fixture(autouse=True)
def with_html(monkeypatch):
    monkeypatch.delenv("TRIBO_NO_REPORT", raising=False)


def test_the_report_holds_every_part_and_the_wear_entered_later(cli, tmp_path):
    capture = Capture(*np.arange(12.0).reshape(4, 3))
    events = [Event("from-the-future", 3, 3.6, {"depth": 4})]
    run = made_run(running_in(120), name=NAME, details=DETAILS, events=events, capture=capture)
    stored(tmp_path, run)
    cli("wear", tmp_path, "--moving-before", "50.00785", "--moving-after", "50")
    text = words(tmp_path / "report.html")
    for expected in [
        NAME,
        "@Иванова",
        "running-in",
        "Steady-state µ 0.180",
        "Forward stroke",
        "Time from the trip",
        "Frequency 0.833 Hz",
        "Relative humidity not recorded",
        "Volume, mm³ 1.000 ± 0.010",
        "Life left at 95 % reliability",
        "From the future depth 4",
        "claims no compliance",
    ]:
        assert expected in text
    assert "imulated" not in text


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        (made_run([0.2], source="simulated"), "Nothing was physically measured"),
        (made_run([], stop_reason="estop"), "The emergency stop opened. No cycle was completed"),
        (
            made_run([0.2] * 3, stop_reason=UNFINISHED, header={}),
            "lost its header. The log has no end",
        ),
        (made_run([0.2] * 3, columns={"spoiled": [1] * 3}), "spoiled 3 cycles"),
        (
            made_run([np.nan] * 4, source="trace", columns={"energy_j": [0.5] * 4}, header={}),
            "No load was recorded, so there is no coefficient",
        ),
    ],
)
def test_an_unusual_run_says_so(tmp_path, run, expected):
    write_report([run], tmp_path / "report.html")
    assert expected in words(tmp_path / "report.html")
    assert not re.search(r"\b(nan|None|inf)\b", words(tmp_path / "report.html"))


def test_in_a_browser_it_needs_nothing_else_and_nothing_is_clipped(tmp_path):
    if not shutil.which("chromium"):
        pytest.skip("chromium is not installed")
    long = {"cycle": np.arange(1, 121) * 10_000, "count": [10_000] * 120}
    write_report(
        [made_run(running_in(120), name=NAME, details=DETAILS, columns=long)], tmp_path / "r.html"
    )
    flags = (
        "--disable-background-networking --disable-component-update --disable-sync --disable-quic"
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=[*flags.split(), "--no-first-run"]
        )
        page, noise = browser.new_page(), []
        page.on("console", lambda message: noise.append(message.text))
        page.on("request", lambda request: noise.append(request.url))
        page.goto((tmp_path / "r.html").as_uri())
        assert noise == [(tmp_path / "r.html").as_uri()]
        assert page.inner_text("h1") == NAME
        clipped = """() => [...document.querySelectorAll("svg text")].filter(text => {
            const a = text.getBoundingClientRect(), b = text.closest("svg").getBoundingClientRect();
            return a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom;
        }).map(text => text.textContent)"""
        letters_px = """() => [...document.querySelectorAll("svg text")]
            .filter(text => text.getBoundingClientRect().height)
            .map(text => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(
                text.getScreenCTM().a, text.getScreenCTM().b))"""
        for width in (390, 1200):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate(clipped) == []
            assert min(page.evaluate(letters_px)) >= 11
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 4


def test_repeats_have_a_mean_a_spread_and_students_interval():
    runs = [made_run([mu] * 20, name=f"pair #{n}") for n, mu in enumerate([0.17, 0.18, 0.19])]
    steady = repeated_results(list(map(Evaluation, runs)))[0]
    assert (steady.quantity, steady.runs) == ("Steady-state µ", [0, 1, 2])
    expected = (0.18, 0.01, 4.303 * 0.01 / 3**0.5)
    assert (steady.mean, steady.spread, steady.confidence) == pytest.approx(expected)


@pytest.mark.parametrize(
    "difference",
    [
        {"load_n": 400.0},
        {"source": "simulated"},
        {"stop_reason": "scuffing"},
        {"details": STEEL_ON_IRON | {"lubricant": "oil"}},
        {"details": STEEL_ON_IRON | {"temperature_c": "80"}},
        {"mu": [0.18] * 9},  # the same data again
    ],
)
def test_what_is_not_a_repeat_is_not_averaged(difference):
    same = {"details": STEEL_ON_IRON | {"temperature_c": "20"}}
    first, second = made_run([0.18] * 9, **same), made_run([0.19] * 9, name="other", **same)
    third = made_run(**same | {"mu": [0.2] * 9} | difference)
    assert repeat_groups([first, second, third]) == [[0, 1]]


def test_without_materials_the_name_tells_pairs_apart():
    assert not repeat_groups([made_run([0.1], name="steel"), made_run([0.2], name="bronze")])


def test_several_runs_give_a_comparison(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = [made_run([0.17] * 20), made_run([0.19] * 20), made_run([], source="simulated")]
    folders = [stored(tmp_path / str(n), run) for n, run in enumerate(runs)]
    assert cli("report", *folders, "--xlsx").status == 0
    text = words(tmp_path / "comparison.html")
    assert "A, B Steady-state µ 2 0.1800 0.014" in text
    assert "Simulated, not physically measured: C." in text
    assert "Run number 7" in text
    book = openpyxl.load_workbook(tmp_path / "comparison.xlsx")
    assert book["Repeats"]["C2"].value == pytest.approx(0.18)
    assert book["Cycles B"]["F2"].value == 0.19


def test_the_workbook_keeps_text_as_text_and_splits_long_tables(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 100)
    mu = running_in(120)
    stored(tmp_path, made_run(mu, name=NAME, details=DETAILS))
    assert cli("report", tmp_path, "--out", tmp_path / "r.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b", "inlineStr"}
    assert {NAME, "@Иванова "} <= {cell.value for cell in cells}
    long = [cell for cell in cells if len(str(cell.value)) > 60]
    assert {cell.alignment.wrap_text for cell in long} == {True}
    assert min(cell.parent.row_dimensions[cell.row].height for cell in long) >= 30
    heading, *rows = book["Cycles"].values
    rows += list(book["Cycles (2)"].values)[1:]
    assert [row[heading.index("Coefficient µ")] for row in rows] == pytest.approx(mu)
    assert rows[0][heading.index("Friction gauge's offset, N")] is None
    assert rows[0][heading.index("Greatest µ")] == pytest.approx(mu[0])


def test_a_report_replaces_only_an_untouched_report(cli, tmp_path):
    folder = stored(tmp_path / "run", made_run([]))
    assert [cli("report", folder, "--xlsx").status for _ in range(2)] == [0, 0]
    openpyxl.load_workbook(folder / "report.xlsx").save(folder / "report.xlsx")
    (tmp_path / "mine.html").write_text("mine")
    for out in (folder / "report.xlsx", tmp_path / "mine.html", folder / "cycles.csv"):
        before = out.read_bytes()
        assert cli("report", folder, "--out", out).status == 2
        assert out.read_bytes() == before


def test_events_and_stop_conditions_are_in_words(tmp_path):
    events = [
        Event("speed-off", 3, 3.6, {"speed_mrpm": 43_500}),
        Event("start-failed", 4, 4.8, {"reason": "vfd-trip", "detail": "No output."}),
    ]
    run = made_run([0.2] * 5, events=events)
    stop = {"mu_sustained_ppm": 400_000, "mu_sustained_cycles": 10, "heat_mk": 7}
    run.header["recipe"]["stop"] = stop
    save_run(run, tmp_path)
    text = words(tmp_path / "report.html")
    assert "Speed off its target 43.5 rpm" in text
    assert "The motor did not start; the test waited vfd-trip, No output" in text
    assert "µ over 0.4 for 10 cycles; heat_mk 7" in text


def test_an_orderly_end_without_words_of_its_own_is_no_fault(monkeypatch):
    run = made_run([0.2], stop_reason="energy-limit")
    assert outcome(run) == "Ended on a fault: energy-limit"
    monkeypatch.setattr(model, "ORDERLY_ENDS", ("energy-limit",))
    assert outcome(run) == "Stopped: energy-limit"


MARCH_14 = 1_773_489_900  # 2026-03-14 12:05 UTC


def dated(run):
    run.header |= {"rig_name": "bench 2", "date": MARCH_14}
    return run


def test_its_top_names_the_rig_the_folder_and_the_bearings_life(cli, tmp_path):
    folder = stored(tmp_path / "bench-2" / "run-0007", dated(made_run([0.2] * 400)))
    cli("report", folder)
    text = words(folder / "report.html")
    top = text.partition("Coefficient µ")[0]
    assert "bench 2 · Run 7 · 2026-03-14 12:05 UTC bench-2/run-0007" in top
    assert "Bearing life left 256 000 h at 95 % reliability" in top
    assert "Friction energy 12 800 J" in text
    assert not re.search(r"\d,\d", text)


def test_an_event_has_its_own_time_or_else_one_that_no_standstill_has_shifted():
    events = [
        Event("masses", 0, 0, {"when": "before", "moving_ug": 31_400_000}),
        Event("running-in-end", 50, 600),
        Event("pause", 60, 720),
        Event("resume", 60, 720),
        Event("scuffing-onset", 70, 840),
        Event("fault", 70, 841, {"date": MARCH_14 + 3_601}),
        Event("zero", 70, 841, {"date": MARCH_14 + 86_400}),
    ]

    def times_of_day(run):
        return [time for _, time in timed_events(run)]

    assert times_of_day(dated(made_run([0.2], events=events))) == [
        *("about 12:05", "about 12:15", "about 12:17", "", ""),
        *("13:05:01", "2026-03-15 12:05:00"),
    ]
    assert times_of_day(made_run([0.2], events=events[:5])) == [""] * 5


def test_a_board_that_knows_the_date_logs_it_with_each_event(tmp_path):
    rig = virtual_rig()
    rig.app.store.set_date(MARCH_14)
    run = Played(rig, recipe(cycles=20)).run
    began, *_, ended = (event.data["date"] - MARCH_14 for event in run.events)
    assert began + run.totals.duration_s < ended <= rig.clock.now_us / 1e6
    write_report([run], tmp_path / "r.html")
    assert f"12:05:{began:02d} Start" in words(tmp_path / "r.html")


def test_a_comparison_traces_each_letter_and_marks_a_tripped_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = [dated(made_run([0.2] * 20, stop_reason=end)) for end in ("completed", "guard")]
    cli("report", *(stored(tmp_path / str(n) / "rig" / "run", run) for n, run in enumerate(runs)))
    text = words(tmp_path / "comparison.html")
    assert "A made bench 2 7 2026-03-14 12:05 UTC 0/rig/run B made" in text
    assert "B ended on a fault after 20 cycles. The guard opened." in text
    assert "A: made Completed 20 800.0 50.00 0.2000" in text
    assert "B: made Fault: guard 20 800.0 50.00 † 0.2000" in text
    assert text.count("A B, fault: guard ended on a fault") == 2  # in each plot's key


def test_the_workbook_has_titles_and_a_chart_of_the_coefficient(cli, tmp_path):
    mu = running_in(120)
    stored(tmp_path, made_run(mu, details=DETAILS, capture=Capture(*np.ones((4, 3)))))
    cli("wear", tmp_path, "--moving-before", "50.00785", "--moving-after", "50")
    cli("report", tmp_path, "--xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    titles = [cell.value for sheet in book for cell in (*sheet[1], *book["Summary"]["A"])]
    raw = [text for text in filter(None, titles) if re.search(r"_|^[a-z]|\w (n|m|s|j|w|um)$", text)]
    assert raw == []
    friction, _ = book["Charts"]._charts
    drawn = friction.series[0].yVal.numRef.f.partition("!")[2].replace("$", "")
    assert [cell.value for (cell,) in book["Charts"][drawn]] == pytest.approx(mu)


def test_wear_updates_its_own_workbook_and_names_one_that_it_must_leave(cli, tmp_path):
    path = stored(tmp_path, made_run([0.2] * 20, details=DETAILS)) / "report.xlsx"
    cli("report", tmp_path, "--xlsx")
    assert cli("wear", tmp_path, "--moving-before", "50.00785", "--moving-after", "50").err == ""
    book = openpyxl.load_workbook(path)
    assert dict(zip(*book["Wear"].values, strict=True))["Volume, mm³"] == pytest.approx(1)

    book.save(path)
    before = path.read_bytes()
    assert "report.xlsx was left as it is" in cli("wear", tmp_path, "--moving-after", "49.9").err
    assert path.read_bytes() == before
