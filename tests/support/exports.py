"""Synthetic recordings of a Coulomb contact, and the layouts in which machines export them."""

from dataclasses import dataclass, replace

import numpy as np
from hypothesis import strategies as st


@dataclass(frozen=True)
class Contact:
    mu: float = 0.3
    load_n: float = 20.0
    stroke_mm: float = 10.0
    hz: float = 2.0
    samples: float = 50  # of a cycle
    cycles: float = 8.4
    phase: float = 0.3
    offset: float = 0.03  # of the friction, like the noise
    noise: float = 0.01
    rounding: float = 0.1  # the speed, of the greatest, below which friction falls away
    seed: int = 0

    @property
    def energy_j(self):
        return 2e-3 * self.mu * self.load_n * self.stroke_mm

    def recorded(self):
        """By name: t in s, x in mm, signed f and n in N, and the wear depth z in mm."""
        random = np.random.default_rng(self.seed)
        time_s = np.arange(round(self.cycles * self.samples)) / self.samples / self.hz
        angle = 2 * np.pi * (self.phase + self.hz * time_s)
        scatter = random.normal(size=(3, len(time_s)))
        load_n = self.load_n * (1 + 0.004 * np.sin(angle) + 0.002 * scatter[0])
        sense = np.tanh(np.sin(angle) / self.rounding)
        return {
            "t": time_s,
            "x": -self.stroke_mm / 2 * np.cos(angle),
            "f": self.mu * load_n * (sense + self.offset + self.noise * scatter[1]),
            "n": load_n,
            "z": 0.2 + 0.004 * time_s / time_s[-1] + 6e-4 * np.sin(angle / 2.7) + 2e-5 * scatter[2],
        }

    def on_a_disc(self, runout=0.02):
        """The same names. A turn of the disc moves z, and with it the friction."""
        turning = replace(self, offset=0).recorded()
        angle = 2 * np.pi * self.hz * turning["t"]
        scatter = np.random.default_rng(self.seed).normal(size=len(angle))
        wobble = runout * np.sin(angle + 7 * self.phase)
        friction_n = self.mu * turning["n"] * (1 + wobble + self.noise * scatter)
        depth_mm = 0.012 * np.sin(angle) + 0.003 * turning["t"] / turning["t"][-1]
        return turning | {"f": friction_n, "z": depth_mm}


CONTACTS = st.builds(
    Contact,
    mu=st.floats(0.04, 1.1),
    load_n=st.floats(1, 900),
    stroke_mm=st.floats(2, 60),
    hz=st.sampled_from([0.5, 1, 2, 4, 5]),
    samples=st.sampled_from([25, 40, 50, 62.5, 100, 200]),
    cycles=st.floats(6.1, 24),
    phase=st.floats(0, 1),
    offset=st.floats(-0.12, 0.12),
    noise=st.floats(0.002, 0.03),
    rounding=st.floats(0.05, 0.2),
    seed=st.integers(0, 2**16),
)


def lines(columns, delimiter=",", units=None, mark=".", order=None):
    """A header and its rows, from columns by title. `order` seeds a shuffle of the columns."""
    titles = list(columns)
    if order is not None:
        np.random.default_rng(order).shuffle(titles)
    rows = max(np.size(values) for values in columns.values())
    cells = [
        [
            value if isinstance(value, str) else f"{value:.10g}".replace(".", mark)
            for value in np.broadcast_to(columns[title], rows).tolist()
        ]
        for title in titles
    ]
    heading = [titles, *([[units[title] for title in titles]] if units else [])]
    # A title that stands twice is given with a space after it.
    return [
        delimiter.join(cell.strip() for cell in row)
        for row in (*heading, *zip(*cells, strict=True))
    ]


def plain(r, time=None):
    columns = {"Position [mm]": r["x"], "Friction [N]": r["f"], "Load [N]": r["n"]}
    return lines((time or {"Time [s]": r["t"]}) | columns)


def times_of_day(seconds):
    whole_ms = np.rint(np.asarray(seconds) * 1000).astype(int) % 86_400_000
    return [
        f"{ms // 3_600_000:02}:{ms // 60_000 % 60:02}:{ms % 60_000 / 1000:06.3f}" for ms in whole_ms
    ]


def umt(r, order=None, per_n=1.0, force_unit="N"):
    forces = {"Fx": r["f"] * per_n, "Fz": -r["n"] * per_n, "Ff": abs(r["f"]) * per_n}
    columns = {"T": r["t"], "X": r["x"] + 20, "Z": r["z"], **forces, "COF": abs(r["f"] / r["n"])}
    units = {"T": "sec", "X": "mm", "Z": "mm", "COF": ""} | dict.fromkeys(forces, force_unit)
    table = lines(columns, units=units, order=order)
    return [*table[:2], "", *table[2:]]


def cetr(steps, order=None):
    """Each step under its own header, with forces in grams and a stage that stands still."""
    text = ["Made by a test", f"Total number of steps = {len(steps)}", ""]
    for number, r in enumerate(steps, 1):
        text += [f"Step No. {number}", "Radius       = 7.5000", f"Data Count   = {len(r['t'])}", ""]
        text += [*umt(r | {"x": 0.0, "t": r["t"] - r["t"][0]}, order, 1000 / 9.80665, "g"), "", ""]
    return text


def rtec(steps, order=None):
    columns = {
        "Step": np.concatenate([np.full(len(r["t"]), n) for n, r in enumerate(steps, 1)]),
        "Timestamp": np.concatenate([r["t"] + r["t"][1] for r in steps]),
    }
    f, n, z = (np.concatenate([r[name] for r in steps]) for name in "fnz")
    columns |= {"RecipeStep": columns["Step"], "DAQ.Fz (N)": n, "DAQ.COF (Fx)": abs(f / n)}
    columns |= {"DAQ.Fx (N)": f, "XYZ.Z Depth (mm)": z}
    above = "Recipe, Averaging, LogFrequency, Type\rmade.Rx,10,1000,Reciprocating"
    return [above, *(f"{row}," for row in lines(columns, order=order)), "", "TotalTime", "00:00:09"]


def trb(r, load_n, more, order=None):
    above = ["=" * 40, "Made by a test", "Sequence", f"- Normal load: {load_n:.2f} [N]", ""]
    above += ["Start\tmin\tmax\tmean", "0,1\t-0,2\t0,2\t0,01", "", "Raw Data"]
    columns = {"Time [s]": r["t"], "Distance [m]": 0.05 * r["t"], "laps": r["t"] * 2}
    columns |= {"Nominal Load [N]": load_n, "µ": r["f"] / load_n} | more
    return above + lines(columns, "\t", mark=",", order=order)


def compend(r, order=None):
    """No units, and four readings at rest before the disc turns."""
    moving = np.arange(len(r["t"])) >= 4
    friction_n = np.where(moving, r["f"], 0.01)
    columns = {"Time": times_of_day(36_000 + r["t"]), "This Step": 2, "Test Time": r["t"]}
    columns |= {"Sliding Velocity": 0.25 * moving, "Mass": 4000, "Load": r["n"], "Radius": 20}
    columns |= {"Friction Force": friction_n, "Friction Coefficient": friction_n / r["n"]}
    columns |= {"Displacement": 2500 + 1000 * r["z"], "Friction Force ": friction_n}
    table = [f"\t{row}\t" for row in lines(columns, "\t", mark=",", order=order)]
    return ["Data file\t\tMADE.TSV", "Test started at 10:00:00", *table, "Test completed"]


def lvm(segments, x_columns="One", delimiter="\t", mark=","):
    def number(value):
        return f"{value:.6f}".replace(".", mark)

    end = ["***End_of_Header***", ""]
    rows = [["LabVIEW Measurement", ""], ["Decimal_Separator", mark], ["X_Columns", x_columns], end]
    for r in segments:
        fields = {"Samples": str(len(r["t"])), "X_Dimension": "Time", "X0": number(r["t"][0])}
        fields["Delta_X"] = number(r["t"][1] - r["t"][0])
        rows += [["", ""], ["Channels", "3"], ["Y_Unit_Label", "Newtons", "mm", "Volts"]]
        rows += [*([key, *[value] * 3] for key, value in fields.items()), end]
        rows.append(["X_Value", "Friction", "Position", "Load (N)", "Comment"])
        for time_s, *values in zip(r["t"], r["f"], r["x"], r["n"], strict=True):
            rows.append([number(time_s) if x_columns == "One" else "", *map(number, values)])
    return [delimiter.join(row) for row in rows]


BOOT_TEXT = ["rst:0x1 (POWERON_RESET),boot:0x13", "load:0x3fff0030,len:1200", "Tare done, 2 cells"]


def serial_monitor(r, line="pos_mm:{x:.3f},friction_N:{f:.4f},load_N:{n:.4f}", stamp="{} -> "):
    stamps = times_of_day(43_200 + r["t"])
    rows = [dict(zip(r, values, strict=True)) for values in zip(*r.values(), strict=True)]
    boot = [stamp.format("11:59:58.000") + text for text in BOOT_TEXT]
    return boot + [
        stamp.format(at) + line.format(ms=round(1000 * row["t"]), **row)
        for at, row in zip(stamps, rows, strict=True)
    ]
