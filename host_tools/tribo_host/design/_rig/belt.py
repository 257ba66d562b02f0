"""The V-belt: its geometry, how many are needed, and the preload that friction calls for."""

from dataclasses import dataclass

from tribo_host._config import Rig
from tribo_host.design._sheet import Sheet

_HEIGHTS_MM = {"Z": 6, "A": 8, "B": 11, "C": 14, "D": 19}
_RATED_FOR = ("Z", 63, 750)  # the section, pulley and speed that BeltRating's defaults are for
_SLIPPING_TRACTION = 0.6  # typical of V-belts; the preload is chosen for 0.5


@dataclass(frozen=True, kw_only=True)
class BeltRating:
    """From the belt maker's tables. The defaults are for section Z on 63 mm at 750 rpm."""

    belt_rating_w: float = 310
    wrap_factor: float = 0.84
    length_factor: float = 0.86
    count_factor: float = 0.85


@dataclass(frozen=True, kw_only=True)
class BeltLayout:
    ratio: float
    least_centre_distance_mm: float
    trial_length_mm: float
    centre_distance_mm: float
    closing_centre_distance_mm: float
    wrap_deg: float
    speed_m_s: float
    passes_per_s: float
    belts_needed: float
    belts: int
    deflection_mm: float
    parallel_within_mm: float
    aligned_within_mm: float


@dataclass(frozen=True, kw_only=True)
class BeltTension:
    """For the whole set of belts; the setting forces are for one belt that carries it all."""

    motor_torque_nm: float
    pull_n: float
    preload_n: float
    shaft_pull_n: float
    setting_force_new_n: float
    setting_force_used_n: float
    traction: float | None


def work_layout(sheet: Sheet, rig: Rig, rating: BeltRating) -> BeltLayout:
    sheet.section(f"Belt, section {rig.belt.section}")
    if rig.belt.section not in _HEIGHTS_MM:
        sheet.warn(f"belt section {rig.belt.section} is unknown; it is taken to be as high as Z")
    sheet.take("Belt height", "h", _HEIGHTS_MM.get(rig.belt.section, _HEIGHTS_MM["Z"]), "mm")
    sheet.step("Least centre distance", "a_min = 0.55 * (d1 + d2) + h", "mm")
    sheet.step("Trial centre distance", "a0 = 5 * ceil(a_min / 5)", "mm")
    trial = "L0 = 2 * a0 + pi * (d1 + d2) / 2 + (d2 - d1)^2 / (4 * a0)"
    sheet.step("Length at that distance", trial, "mm")
    sheet.step("Centre distance", "a = a0 + (L - L0) / 2", "mm", "the handbook's estimate")
    if sheet["a"] < (sheet["d1"] + sheet["d2"]) / 2:
        problem = (
            f"the belt is too short for its pulleys; length_mm must be about {sheet['L0']:.0f} mm"
        )
        raise rig.file.error(("belt", "length_mm"), problem)
    sheet.step("Length off the pulleys", "w = L - pi * (d1 + d2) / 2", "mm")
    closing = "a_fit = (w + sqrt(w^2 - 2 * (d2 - d1)^2)) / 4"
    sheet.step("Where the belt closes", closing, "mm", "the motor must slide this far")
    sheet.step("Wrap on the small pulley", "alpha = 180 - 57 * abs(d2 - d1) / a", "deg")
    sheet.step("Belt speed", "v = pi * d1 * n0 / 60000", "m/s")
    sheet.step("Passes", "U = 1000 * v / L", "1/s")
    sheet.check("Centre distance", "a_fit >= a_min")
    sheet.check("Wrap", "alpha >= 120")
    sheet.check("Belt speed", "v <= 30")
    sheet.check("Passes", "U <= 40")

    sheet.given("Rating of one belt", "Pb", "W", belt_rating_w=rating.belt_rating_w)
    sheet.given("Wrap factor", "Ca", usual=(0.5, 1), wrap_factor=rating.wrap_factor)
    sheet.given("Length factor", "CL", usual=(0.7, 1.3), length_factor=rating.length_factor)
    sheet.given("Count factor", "Cz", usual=(0.75, 1), count_factor=rating.count_factor)
    if rating == BeltRating() and (rig.belt.section, sheet["d1"], sheet["n0"]) != _RATED_FOR:
        sheet.warn("the belt rating is for section Z on 63 mm at 750 rpm; set `belt_rating_w`")
    sheet.step("Belts for the motor's power", "z0 = P0 / (Pb * Ca * CL * Cz)")
    sheet.step("Belts", "z = ceil(z0)")
    sheet.step("Deflection for setting", "y = 1.55 * a / 100", "mm")
    sheet.step("Axes parallel within", "t1 = a / 100", "mm")
    sheet.step("Pulley faces aligned within", "t2 = 0.2 * a / 100", "mm")
    return BeltLayout(
        ratio=sheet["i"],
        least_centre_distance_mm=sheet["a_min"],
        trial_length_mm=sheet["L0"],
        centre_distance_mm=sheet["a"],
        closing_centre_distance_mm=sheet["a_fit"],
        wrap_deg=sheet["alpha"],
        speed_m_s=sheet["v"],
        passes_per_s=sheet["U"],
        belts_needed=sheet["z0"],
        belts=int(sheet["z"]),
        deflection_mm=sheet["y"],
        parallel_within_mm=sheet["t1"],
        aligned_within_mm=sheet["t2"],
    )


def work_tension(sheet: Sheet) -> BeltTension:
    """For the force Fr on the slider."""
    sheet.step("Motor torque at mid-stroke", "T1 = Fr * S / (2000 * i)", "N m")
    sheet.step("Useful pull", "Ft = 2000 * T1 / d1", "N")
    sheet.step("Preload needed, each strand", "F0 = Ft / (2 * 0.5)", "N", "traction 0.5")
    sheet.step("Its pull on the shaft", "Fs = 2 * F0 * sin(alpha / 2)", "N")
    shared = "for one belt; several share F0"
    sheet.step("Force for deflection y, new", "Q_new = (1.3 * F0 + 7) / 16", "N", shared)
    sheet.step("Force for deflection y, used", "Q_used = (F0 + 7) / 16", "N")
    tensioned = sheet["Fb"] > 0
    if tensioned:
        sheet.step("Traction at the pull as set", "phi = Ft * sin(alpha / 2) / Fb")
        sheet.check("Belt traction", f"phi <= {_SLIPPING_TRACTION}")
    else:
        sheet.check("Belt pull on the shaft", "Fb >= Fs")
    return BeltTension(
        motor_torque_nm=sheet["T1"],
        pull_n=sheet["Ft"],
        preload_n=sheet["F0"],
        shaft_pull_n=sheet["Fs"],
        setting_force_new_n=sheet["Q_new"],
        setting_force_used_n=sheet["Q_used"],
        traction=sheet["phi"] if tensioned else None,
    )
