"""Tables as people save them."""

import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribo_host import InputError
from tribo_host._files import read_table
from tribo_host._files.units import factor

ROWS = [
    ["Load [kN]", "speed_rpm", "State"],
    [1.5, 930, "dry"],
    [-0.25, 1450, "сухое трение"],
    [12, 20, "oil"],
]
EXPECTED = {"load": [1500, -250, 12000], "speed": [930, 1450, 20]}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def read(path, **options):
    table = read_table(path, **options)
    return table.read(
        {"load": (table.require("load"), "N"), "speed": (table.require("speed"), "rpm")}
    )


def values(readings):
    return {key: column.tolist() for key, column in readings.values.items()}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@settings(max_examples=300)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    delimiter=st.sampled_from([",", ";", "\t", "|"]),
    above=st.lists(
        st.sampled_from([["Test 3 of 2024"], ["Rig", "B"], ["Stroke", 100], [], ["# a, b"]]),
        max_size=3,
    ),
    habits=st.sets(
        st.sampled_from(["comma", "upper", "spaces", "quotes", "units", "gaps", "margin", "tail"])
    ),
)
def test_any_mix_of_habits_reads_the_same(saved, encoding, line_end, delimiter, above, habits):
    def spelled(value):
        text = str(value).replace(".", ",") if "comma" in habits else str(value)
        text = text.upper() if "upper" in habits else text
        text = f'"{text}"' if "quotes" in habits or (delimiter in text and text[0] != "#") else text
        return f" {text}\u00a0" if "spaces" in habits else text

    heading = [["Load", "Speed", "State"], ["kN", "1/min", ""]] if "units" in habits else ROWS[:1]
    rows = [*heading, *ROWS[1:]]
    if "gaps" in habits:
        rows = [part for row in rows for part in (row, [], ["", "", ""])]
    rows = [[""] * ("margin" in habits) + row + [""] * ("tail" in habits) for row in rows]
    text = line_end.join(delimiter.join(map(spelled, row)) for row in above + rows)
    readings = read(saved(text.encode(encoding)))
    assert (values(readings), readings.dropped) == (EXPECTED, [])


@pytest.mark.parametrize(
    "text",
    [
        "Load [kN]   Speed [rpm]\n  1.5   930\n-0.25  1450\n   12    20",
        "# load_kn speed_rpm\n1,5 930\n-0,25 1450\n12 20",
        "sep=;\nload;speed\n1 500;930\n\u2212250;1 450\n12 000,0;20",
        'load,speed\n"1,500.0",930\n-250,"1,450"\n1.2e4,20',
        "load;speed\n1.500,0;930\n-250;1.450\n12.000;20",
        "load;speed\n1,500E+03;9,300E+02\n-2,500E+02;1,450E+03\n1,200E+04;2,000E+01",
        "load;speed\n1,5 kN;930 rpm\n-250;1450\n12kN;20",
        'note,"Load\n[kN]",speed\n"two\nlines",1.5,930\n3" disc,-0.25,1450\nx,12,20',
        'note,load_kn,speed\n"stray,1.5,930\nx,-0.25,1450\ny",12,20',
        "load;speed;ratio\nkN;rpm;1\n1.5;930;2\n-0.25;1450;3\n12;20;4",
        "load [kN];speed\n-;rpm\n1.5;930;belt squeals\n-0.25;1450\n12;20\n\x1a",
        "Operator;Ann\nRuns;3\nload_kn;speed\n1.5;930\n-0.25;1450\n12;20",
    ],
)
def test_other_layouts(saved, text):
    readings = read(saved(text))
    assert (values(readings), readings.dropped) == (EXPECTED, [])


def test_dropped_rows_are_counted_with_their_lines(saved):
    text = "Title\nload,speed,t\n1,2,3\nn/a,2,3\n\n1,5,2,3\n7,8,9\n#DIV/0!,2,3\n"
    text += "1,1e999,3\nload,speed,t\n4,5,6\n4,5"
    readings = read(saved(text))
    assert values(readings) == {"load": [1, 7, 4], "speed": [2, 8, 5]}
    assert readings.lines.tolist() == [3, 7, 11]
    assert [line for line, _ in readings.dropped] == [4, 6, 8, 9, 12]
    assert "skipped 1 line(s)" in readings.notes[0]
    assert "2 blocks, each under its own header" in readings.notes[1]
    assert "dropped 5 of 8 rows (line 4: 'n/a' in column 1 ('load')" in readings.notes[2]


def test_a_row_of_means_is_no_reading(saved):
    readings = read(saved("run;load;speed\n1;10;2\n2;20;4\nMean:;15;3"))
    assert readings["load"].tolist() == [10, 20]
    assert readings.dropped == [(4, "'Mean:' sums up other rows")]


def test_optional_columns_and_labels(saved):
    text = "when;mass_mg;length\nbefore;1500;10,5\nstop;?;10\nnote;dry;warm\nafter;1400;\n"
    table = read_table(saved(text))
    wanted = {"mass": (table.require("mass_g"), "g"), "length": (table.require("length"), "mm")}
    readings = table.read(wanted, optional={"mass", "length"})
    np.testing.assert_allclose(readings["mass"], [1.5, np.nan, 1.4])
    np.testing.assert_allclose(readings["length"], [10.5, 10, np.nan])
    assert "left out 1 cell(s) (line 3: '?' in column 2" in readings.notes[-1]
    assert table.texts(table.require("when"), readings) == ["before", "stop", "after"]


def test_clock_times_are_seconds(saved):
    table = read_table(saved("time;x\n2024-02-28 23:59:59,5;1\n2024-03-01T00:00:01;2\n"))
    assert np.diff(table.read({"t": (table.columns[0], "s")})["t"]) == [86_401.5]


@pytest.mark.parametrize(
    ("typed", "decimal", "load"),
    [("1,250", "comma", 1.25), ("1,250", "point", 1250), ("1.250", "comma", 1250)],
)
def test_an_ambiguous_number_names_the_option_that_settles_it(saved, typed, decimal, load):
    path = saved(f"load;speed\n900;1\n{typed};2")
    with pytest.raises(InputError, match=f"line 3: {typed} in column 1 .* --decimal"):
        read(path)
    assert read(path, decimal=decimal)["load"][1] == load


@pytest.mark.parametrize(
    "text", ["load;speed\n45,123;1\n45,120;2", "load\tspeed\n45.123\t1\n45.120\t2"]
)
def test_three_decimals_throughout_follow_the_delimiter_with_a_note(saved, text):
    readings = read(saved(text))
    assert readings["load"].tolist() == [45.123, 45.12]
    assert "--decimal" in readings.notes[0]


def test_grouping_that_was_inferred_is_reported(saved):
    assert (
        "read 1,250 in column 1 ('load') as 1250"
        in read(saved("load;speed\n1,250;0.5\n900;1")).notes[0]
    )


def test_an_ambiguous_code_page_names_the_option_that_settles_it(saved):
    path = saved("load [Н];speed\n1;2".encode("cp1251"))
    with pytest.raises(InputError, match=r"line 1: .*--encoding cp1251"):
        read(path)
    assert values(read(path, encoding="cp1251")) == {"load": [1], "speed": [2]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("load,speed\n1,5,930\n2,5,940", "the header has 2 columns but the rows have 3 cells"),
        ("load [mm],speed\n1,2", "line 1: column 1 .* cannot turn 'mm' into N"),
        ("load [kN],speed\nN,rpm\n1,2", "cannot turn 'kN or N'"),
        ("load [9**9**9],speed\n1,2", "cannot turn"),
        ("load_n,load_kn,speed\n1,2,3", "are both load"),
        ("laod,speed\n1,2", "no column 'load' .* if 'laod' is it, rename that"),
        ("1,2\n3,4", "no header"),
        ("load,speed\n", "no numbers"),
        ("load,speed\nx,1\ny,2", "line 2: 'x' in column 1 .* no other row"),
        ("1," * 300, "limit of 256 columns"),
        ("a\n" + "1" * 60_000, "line 2: longer than"),
        ("\n" * 2_002_000, "limit of 2\u202f000\u202f000 rows"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "save it again as xlsx or CSV"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_refusals_name_the_cause(saved, text, words):
    with pytest.raises(InputError, match=words):
        read(saved(text))


def test_an_oversized_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**11)  # sparse; reading it would exhaust the memory
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_table(tmp_path / "huge.csv")


def test_a_workbook_that_unpacks_too_large_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<")
        archive.infolist()[0].file_size = 10**9
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(tmp_path / "big.xlsx")


def test_workbooks(tmp_path):
    titled = [["Bench 2"], ["Date", datetime(2024, 3, 1)], [], *([None, *row] for row in ROWS)]
    path = workbook(tmp_path / "a.xlsx", About=[["Notes only"]], Data=titled)
    assert values(read(path)) == EXPECTED
    assert read(path).lines.tolist() == [5, 6, 7]
    path = workbook(tmp_path / "b.csv", One=ROWS, Two=[ROWS[0], [1.125, "2,5"], ["1,375", 3]])
    with pytest.raises(InputError, match=r"'One', 'Two'.*--sheet"):
        read(path)
    assert values(read(path, sheet="two")) == {"load": [1125, 1375], "speed": [2.5, 3]}
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="not a readable xlsx"):
        read(path)


@pytest.mark.parametrize(
    ("unit", "wanted", "expected"),
    [
        ("µN", "N", 1e-6),
        ("mn", "N", 1e-3),
        ("MN", "N", 1e6),
        ("kg", "N", 9.80665),
        ("kg", "g", 1000),
        ("Nm", "N*mm", 1000),
        ("nm", "mm", 1e-6),
        ("кгс·см", "N*mm", 98.0665),
        ("n_mm", "N*m", 1e-3),
        ("min⁻¹", "rpm", 1),
        ("Hz", "rpm", 60),
        ("m_min", "m/s", 1 / 60),
        ("ft", "m", 0.3048),
        ("%", "", 0.01),
        ("mm", "N", None),
        ("degF", "degC", None),
    ],
)
def test_units(unit, wanted, expected):
    assert factor(unit, wanted) == pytest.approx(expected)


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from(
            [*'\n\n\n,,;;\t "#.-[]e\0é', "load", "speed", "1", "25", "000", "kN", "sep=", "1:02:03"]
        ),
        max_size=50,
    )
)
def test_fuzzed_tables_give_finite_numbers_or_a_message(saved, pieces):
    try:
        table = read_table(saved("".join(pieces)))
        readings = table.read({"first": (table.columns[0], "N")})
    except InputError:
        return
    assert np.isfinite(readings["first"]).all()
    assert len(readings) + len(readings.dropped) == len(table.texts(table.columns[0]))
