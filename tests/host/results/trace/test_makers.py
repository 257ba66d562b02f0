"""Each maker's layout with no options, for any contact and any order of columns."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import exports
from tests.support.exports import CONTACTS, Contact, lines
from tribo_host import InputError

ORDERS = st.integers(0, 99)
some_files = settings(max_examples=8, deadline=None)


def has_forces_of(contact, result):
    assert result["mu"] == pytest.approx(contact.mu, rel=0.03)
    assert result["load_n"] == pytest.approx(contact.load_n, rel=0.01)


def has_strokes_of(contact, result):
    has_forces_of(contact, result)
    assert result["stroke_mm"] == pytest.approx(contact.stroke_mm, rel=0.01)
    assert result["rpm"] == pytest.approx(60 * contact.hz, rel=0.01)


def is_by_force(contact, result):
    has_forces_of(contact, result)
    assert contact.cycles - 2.01 < result["cycles"] <= contact.cycles + 0.1
    assert result["rpm"] == pytest.approx(60 * contact.hz, rel=0.025)
    lacking = ("energy_j", "total_energy_j", "power_w", "distance_m", "stroke_mm", "mu_energy")
    assert [result[key] for key in lacking] == [None] * len(lacking)
    assert "plateau" in result["said"]


def is_a_median(contact, result):
    has_forces_of(contact, result)
    assert (result["cycles"], result["energy_j"], result["stroke_mm"]) == (None, None, None)
    assert "median" in result["said"]


@some_files
@given(CONTACTS, ORDERS)
def test_a_signed_force_is_taken_over_its_magnitude(analysed, contact, order):
    result = analysed(exports.umt(contact.recorded(), order))
    has_strokes_of(contact, result)
    assert "'Fx'" in result["header"]["friction"]


@some_files
@given(CONTACTS, ORDERS)
def test_compend_pin_on_disc(analysed, contact, order):
    result = analysed(exports.compend(contact.on_a_disc(), order))
    is_a_median(contact, result)
    assert "own coefficient column" in result["said"]
    assert result["power_w"] == pytest.approx(0.25 * contact.mu * contact.load_n, rel=0.03)


def test_a_wear_depth_is_no_position_even_when_it_is_named(analysed):
    options = {"friction": "9:N", "load": "7:N", "position": "11:um"}
    result = analysed(exports.compend(Contact().on_a_disc()), **options)
    is_a_median(Contact(), result)
    assert "not the slider's position" in result["said"]


@some_files
@given(CONTACTS, ORDERS, st.sampled_from([1, -1]), st.floats(0, 0.15))
def test_runout_makes_no_strokes(analysed, contact, order, sign, runout):
    r = contact.on_a_disc(runout)
    columns = {"Time [s]": r["t"], "Friction force [N]": sign * r["f"], "Load [N]": r["n"]}
    columns |= {"Displacement [um]": 1000 * r["z"], "Rotational speed [rpm]": 60 * contact.hz}
    is_a_median(contact, analysed(lines(columns, ";", order=order)))


@some_files
@given(CONTACTS, ORDERS, st.sampled_from(["Z Depth (mm)", "Displacement (mm)", "LVDT (mm)"]))
def test_a_wear_depth_as_the_only_length(analysed, contact, order, title):
    r = contact.recorded()
    columns = {"Time (s)": r["t"], "Fz (N)": r["n"], "Fx (N)": r["f"], title: r["z"]}
    is_by_force(contact, analysed(lines(columns, order=order)))


@pytest.mark.parametrize("title", ["Z [mm]", "Wear [mm]", "Displacement [mm]"])
def test_a_depth_that_follows_a_tilted_track_is_no_position(analysed, title):
    r = Contact().recorded()
    depth_mm = 4e-4 * r["x"] + 0.002 * r["t"]
    columns = {"t [s]": r["t"], "Fz [N]": r["n"], "Fx [N]": r["f"], title: depth_mm}
    is_by_force(Contact(), analysed(lines(columns)))


@some_files
@given(CONTACTS, ORDERS)
def test_trb_with_a_signed_coefficient_and_no_force(analysed, contact, order):
    r = contact.recorded()
    more = {"Linear Position [mm]": r["x"], "Normal force [N]": contact.load_n}
    more["Penetration depth [µm]"] = 1000 * r["z"]
    result = analysed(exports.trb(r, contact.load_n, more, order))
    has_strokes_of(contact, result)
    assert result["energy_j"] == pytest.approx(contact.energy_j, rel=0.06)


@some_files
@given(CONTACTS, ORDERS)
def test_trb_one_way(analysed, contact, order):
    r = contact.on_a_disc()
    result = analysed(exports.trb(r, contact.load_n, {}, order), "utf-8-sig")
    is_a_median(contact, result)
    assert result["distance_m"] == pytest.approx(0.05 * r["t"][-1])


@some_files
@given(CONTACTS, ORDERS)
def test_trb_with_three_lengths(analysed, contact, order):
    r = contact.recorded()
    more = {"Linear Position [mm]": r["x"], "Friction Force [N]": r["f"], "Temperature [°C]": 22}
    more["Penetration Depth [µm]"] = 1000 * r["z"]
    has_strokes_of(contact, analysed(exports.trb(r, contact.load_n, more, order), "cp1252"))


def at_rest(contact):
    r = replace(contact, cycles=3).recorded()
    gauge_n = contact.offset + contact.noise * np.random.default_rng(1).normal(size=len(r["t"]))
    return r | {"f": contact.mu * contact.load_n * gauge_n}


@some_files
@given(CONTACTS, ORDERS)
def test_rtec_rests_and_then_slides(analysed, contact, order):
    result = analysed(exports.rtec([at_rest(contact), contact.recorded()], order))
    is_by_force(contact, result)
    assert [state["step"] for state in result["steady_states"]] == [2]


def test_steps_stay_steps_whatever_their_loads_and_speeds(analysed):
    contacts = [Contact(mu=0.5, load_n=2), Contact(mu=0.2, load_n=300, hz=0.5, samples=200)]
    states = analysed(exports.rtec([each.recorded() for each in contacts]))["steady_states"]
    found = [state[key] for state in states for key in ("step", "mean", "load_n", "rpm")]
    assert found == pytest.approx([1, 0.5, 2, 120, 2, 0.2, 300, 30], rel=0.01)


@some_files
@given(CONTACTS, ORDERS, st.sampled_from([2, 4, 10]), st.floats(0, 0.05))
def test_cetr_with_a_stroke_in_each_block(analysed, contact, order, strokes, lag):
    contact = replace(contact, samples=200, cycles=strokes / 2, phase=-lag)
    r = contact.recorded()
    steps = [{key: r[key][100 * n : 100 * n + 100] for key in r} for n in range(strokes)]
    result = analysed(exports.cetr(steps, order))
    has_forces_of(contact, result)
    assert (result["cycles"], result["energy_j"]) == (strokes / 2, None)
    assert (result["header"]["rows_dropped"], len(result["steady_states"])) == (0, 1)


@pytest.mark.parametrize(("old", "new"), [("Fx,Fz", "Fz,Fx"), ("mm,g,g", "mm,N,g")])
def test_a_block_with_other_columns_is_refused(analysed, old, new):
    first, second = (exports.cetr([Contact().recorded()]) for _ in range(2))
    with pytest.raises(InputError, match=r"line 4\d\d: column 4 changes here"):
        analysed(first + [line.replace(old, new) for line in second])


@some_files
@given(CONTACTS, ORDERS, st.sampled_from(["Ff [N]", "Friction force [N]"]))
def test_an_unsigned_force_is_cut_at_its_dips(analysed, contact, order, title):
    contact = replace(contact, samples=max(contact.samples, 62.5), rounding=0.15)
    r = contact.recorded()
    columns = {"Time [s]": r["t"], title: abs(r["f"]), "Fz [N]": r["n"]}
    is_by_force(contact, analysed(lines(columns, order=order)))


@some_files
@given(CONTACTS)
def test_an_unsigned_force_takes_its_direction_from_the_position(analysed, contact):
    r = replace(contact, samples=100).recorded()
    result = analysed(exports.plain(r | {"f": abs(r["f"])}))
    has_strokes_of(contact, result)
    assert "magnitude" in result["said"]


@pytest.mark.parametrize("x_columns", ["One", "No"])
@pytest.mark.parametrize(("delimiter", "mark"), [("\t", ","), ("\t", "."), (",", ".")])
@pytest.mark.parametrize("segments", [1, 3])
def test_labview(analysed, x_columns, delimiter, mark, segments):
    contact = Contact(mu=0.15, load_n=120, stroke_mm=20)
    r = contact.recorded()
    parts = [{key: np.split(r[key], segments)[n] for key in r} for n in range(segments)]
    result = analysed(exports.lvm(parts, x_columns, delimiter, mark))
    has_strokes_of(contact, result)
    assert (result["cycles"], result["header"]["rows_dropped"], result["samples_lost"]) == (7, 0, 0)


@pytest.mark.parametrize("stamp", ["{} -> ", "{} > ", "[{}] ", "[2025-01-15 {}] ", "{} "])
@pytest.mark.parametrize(
    "line",
    [
        "pos_mm:{x:.3f},friction_N:{f:.4f},load_N:{n:.4f}",
        "load_N:{n:.4f} pos_mm:{x:.3f} friction_N:{f:.4f}",
        "x[mm]:{x:.3f}\tFx[N]:{f:.4f}\tFz[N]:{n:.4f}\ttemp:21",
        "Position: {x:7.3f} mm | Friction force: {f:8.4f} N | Load = {n:.4f} N",
    ],
)
def test_a_serial_monitor(analysed, stamp, line):
    has_strokes_of(Contact(), analysed(exports.serial_monitor(Contact().recorded(), line, stamp)))


@pytest.mark.parametrize("stamp", ["{} -> ", ""])
def test_a_board_s_own_clock_counts_before_the_monitor_s(analysed, stamp):
    line = "millis:{ms} pos_mm:{x:.3f} friction_N:{f:.4f} load_N:{n:.4f}"
    log = exports.serial_monitor(Contact().recorded(), line, stamp)
    log[200:201] = [log[200][:-12], "Guru Meditation Error: 0"]
    result = analysed(log)
    has_strokes_of(Contact(), result)
    assert ("'millis'" in result["header"]["time"], result["header"]["rows_dropped"]) == (True, 2)


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
def test_a_serial_monitor_with_a_header_line(analysed, delimiter):
    line = delimiter.join(["{x:.3f}", "{f:.4f}", "{n:.4f}"])
    log = exports.serial_monitor(Contact().recorded(), line)
    log.insert(3, "11:59:59.000 -> " + delimiter.join(["pos_mm", "friction_N", "load_N"]))
    has_strokes_of(Contact(), analysed(log))


def test_sliding_along_y(analysed):
    r = Contact().recorded()
    columns = {"t [s]": r["t"], "Fx [N]": 0.02 * r["f"], "Fy [N]": r["f"], "Fz [N]": r["n"]}
    has_strokes_of(Contact(), analysed(lines(columns | {"Y [mm]": r["x"], "X [mm]": 3})))


def test_a_measured_load_counts_before_a_set_one_unless_it_is_dead(analysed):
    r = Contact().recorded()
    columns = {"t [s]": r["t"], "Fx [N]": r["f"], "Set load [N]": 25}
    assert analysed(lines(columns | {"DAQ.Fz (N)": r["n"]}))["load_n"] == pytest.approx(20, 0.01)
    assert analysed(lines(columns | {"DAQ.Fz (N)": 0}))["load_n"] == pytest.approx(25)


def test_load_and_stroke_from_the_text_above_the_table(analysed):
    r = Contact().recorded()
    above = ["- Normal load: 20,00 [N]", "Stroke length = 10 mm", ""]
    result = analysed(above + lines({"t [s]": r["t"], "Fx [N]": r["f"]}))
    has_strokes_of(Contact(), result)
    assert result["energy_j"] == pytest.approx(Contact().energy_j, rel=0.03)


def test_labview_channels_at_different_rates_are_refused(analysed):
    text = exports.lvm([Contact().recorded()], mark=".")
    with pytest.raises(InputError, match="different rates"):
        analysed([line.replace("Delta_X\t0.01", "Delta_X\t0.02") for line in text])


@pytest.mark.parametrize("title", ["Position [um]", "Position [deg]", "Position [mm]"])
def test_a_disc_s_runout_or_angle_is_no_slider_whatever_it_is_called(analysed, title):
    r = Contact().on_a_disc()
    length = 1000 * r["z"] if "um" in title else 720 * r["t"] % 360
    columns = {"t [s]": r["t"], "Friction [N]": r["f"], "Load [N]": r["n"], title: length}
    is_a_median(Contact(), analysed(lines(columns)))


@pytest.mark.parametrize(("title", "scale"), [("Friction [-]", 1), ("Friction (%)", 100)])
def test_a_friction_without_a_dimension_is_a_coefficient(analysed, title, scale):
    r = Contact().on_a_disc()
    columns = {"t [s]": r["t"], title: scale * r["f"] / r["n"], "Charge [N]": r["n"]}
    is_a_median(Contact(), analysed(lines(columns)))
