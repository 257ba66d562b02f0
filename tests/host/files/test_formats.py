"""TDMS, files that are no table, and code pages."""

import gzip
import io
import json
import zipfile

import nptdms
import numpy as np
import pytest
from PIL import Image

import tribo_host
from tests.support.exports import Contact, lines
from tribo_host import InputError
from tribo_host._files import read_table

R = Contact().recorded()


def tdms(groups, **shared):
    file = io.BytesIO()
    with nptdms.TdmsWriter(file) as writer:
        for half in (slice(300), slice(300, None)):
            channels = [
                nptdms.ChannelObject(group, name, values[half], {"unit_string": unit} | shared)
                for group, columns in groups.items()
                for name, (values, unit) in columns.items()
            ]
            writer.write_segment([channel for channel in channels if len(channel.data)])
    return file.getvalue()


FORCES = {
    "Position": (R["x"], "mm"),
    "Friction": (R["f"].astype(np.float32), "Newtons"),
    "Load (kN)": (R["n"] / 1000, "Volts"),
}
STAMPS = np.datetime64("2025-01-15T23:59:58") + (R["t"] * 1e6).astype("timedelta64[us]")


@pytest.mark.parametrize(
    ("more", "shared"),
    [
        ({}, {"wf_increment": 0.01}),
        ({"Time": (R["t"] * 1000, "ms")}, {"wf_increment": 1.0}),
        ({"Time": (STAMPS, ""), "Temperature": (np.zeros(4), "degC")}, {}),
    ],
)
def test_tdms(tmp_path, more, shared):
    (tmp_path / "a.dat").write_bytes(tdms({"Test": FORCES | more}, **shared))
    summary = tribo_host.analyze(tmp_path / "a.dat").summary
    found = [summary[key] for key in ("mu", "load_n", "rpm", "stroke_mm")]
    assert found == pytest.approx([0.3, 20, 120, 10], rel=0.01)
    assert any("'Temperature'" in note for note in summary["warnings"]) == ("Temperature" in more)


def test_tdms_groups_are_chosen_like_sheets(tmp_path):
    path = tmp_path / "a.tdms"
    dry = FORCES | {"Friction": (2 * R["f"], "N")}
    path.write_bytes(tdms({"Oil": FORCES, "Dry": dry}, wf_increment=0.01))
    with pytest.raises(InputError, match="give --sheet one of 'Dry', 'Oil'"):
        read_table(path)
    assert tribo_host.analyze(path, sheet="dry").summary["mu"] == pytest.approx(0.6, rel=0.01)


def test_a_tdms_file_that_was_cut_anywhere_is_read_or_refused(tmp_path):
    whole, path, outcomes = tdms({"Test": FORCES}, wf_increment=0.01), tmp_path / "a.tdms", set()
    for size in (4, 30, 200, 2000, 6500, len(whole) - 10):
        path.write_bytes(whole[:size])
        try:
            outcomes.add(round(tribo_host.analyze(path).summary["mu"], 2))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {0.3, "refused"}


def image(kind):
    file = io.BytesIO()
    pixels = np.random.default_rng(0).integers(0, 255, (40, 40, 3), dtype=np.uint8)
    Image.fromarray(pixels).save(file, kind)
    return file.getvalue()


def zipped(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, "t,f\n1,2\n")
    return file.getvalue()


RECORDS = [{"time_s": time_s, "friction_n": 1.5} for time_s in range(30)]
NO_TABLES = {
    "JSON": [
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=1),
        json.dumps(RECORDS * 400),
        json.dumps({"time_s": [1, 2], "friction_n": [3, 4]}, indent=1),
        json.dumps([[1, 2], [3, 4]], indent=1),
        "\n".join(map(json.dumps, RECORDS))[:-4],
    ],
    "XML": ['<?xml version="1.0"?>\n<a>\n<b>1</b>\n</a>'],
    "HTML": ["<!DOCTYPE html><table><tr><td>1</td></tr></table>"],
    "zip archive": [zipped("trace.csv")],
    "Word document": [zipped("word/document.xml")],
    "GZIP": [gzip.compress(json.dumps(RECORDS).encode())],
    "Portable Document": [image("PDF")],
    "HDF5": [b"\x89HDF\r\n\x1a\n" + bytes(range(99))],
    **{f"{kind} image": [image(kind)] for kind in ("PNG", "JPEG", "BMP", "TIFF", "GIF")},
}


@pytest.mark.parametrize("kind", NO_TABLES)
def test_what_is_no_table_is_refused_by_name(cli, tmp_path, kind):
    for content in NO_TABLES[kind]:
        (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        outcome = cli("analyze", tmp_path / "a.csv")
        assert (outcome.status, kind in outcome.err, "save" in outcome.err) == (2, True, True)


@pytest.mark.parametrize("above", ['{"rig": "one"}', "[Header]", "<start>"])
def test_a_table_may_stand_below_a_line_that_looks_like_markup(tmp_path, above):
    (tmp_path / "a.csv").write_text(f"{above}\nload,speed\n1,2\n3,4\n")
    assert [column.name for column in read_table(tmp_path / "a.csv").columns] == ["load", "speed"]


def titles_read(tmp_path, titles, page):
    path = tmp_path / "a.csv"
    path.write_bytes("\n".join(lines(dict.fromkeys(titles.split(","), np.ones(3)))).encode(page))
    return ",".join(column.title for column in read_table(path).columns)


@pytest.mark.parametrize(
    ("page", "titles"),
    [
        ("cp949", "시간 [s],변위 [mm],마찰력 [N]"),
        ("gbk", "时间(s),摩擦系数"),
        ("big5", "時間 [s],位移 [mm]"),
        ("cp932", "時間 [s],変位 [mm],摩擦力 [N]"),
        ("cp1253", "Χρόνος [s],Θέση [mm],Τριβή [N]"),
        ("cp1250", "Czas [s],Położenie [mm],Siła tarcia [N]"),
        ("koi8-r", "Время [с],Перемещение [мм]"),
        ("cp866", "Опыт номер,Перемещение [мм],Усилие прижима [кН]"),
        ("cp1251", "Час [с],Переміщення [мм],Сила тертя [Н]"),
        ("cp1251", "t [с],x [мм],p [МПа]"),
        ("cp1251", "ХОД [ММ],СИЛА [КГС]"),
        ("cp1252", "Prüfkörper,Größe [mm²],µ,T [°C]"),
        ("cp1252", "Força,Posição"),
    ],
)
def test_code_pages_that_show(tmp_path, page, titles):
    assert titles_read(tmp_path, titles, page) == titles


@pytest.mark.parametrize(
    ("page", "titles"),
    [
        ("cp949", "경과 [s],변위 [mm],전단력 [N]"),
        ("cp932", "往復しゅう動試験 [s],せん断力 [N]"),
        ("gbk", "位移 [mm],切向力 [N],法向力 [N]"),
        ("big5", "位移 [mm],切向力 [N]"),
        ("cp932", "変位 [mm],接線力 [N]"),
        ("cp1253", "Θέση [mm],Φορτίο [N]"),
        ("cp1256", "الموضع [mm],الحمل [N]"),
        ("cp1250", "Położenie [mm],Nacisk [N]"),
    ],
)
def test_any_other_code_page_is_read_rightly_or_asked_for(tmp_path, page, titles):
    try:
        outcome = titles_read(tmp_path, titles, page)
    except InputError as refusal:
        outcome = str(refusal)
    assert outcome == titles or "--encoding" in outcome
