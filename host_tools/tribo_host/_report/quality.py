"""How far a run's data can be trusted, and how its figures were obtained."""

import hashlib
from itertools import chain

from tribo_host._digits import grouped
from tribo_host._report.cautions import cautions, data_notes
from tribo_host._report.page import Block, Columns, Facts, Notes
from tribo_host._report.wording import counted, figure, origin
from tribo_host._results import Evaluation, Run
from tribo_host._results.drift import ZeroDrift
from tribo_host._results.model import utc_date

_BY_POSITION = (
    (
        "Coefficient µ",
        "|∫F dx| / ∫N |dx| over the middle half of each stroke, for every cycle, with F the"
        " friction force, N the load and x the position. The cycle's mean of F over its path is"
        " taken off first, which cancels the gauge's drift. By energy, µ is the loop's area over N"
        " times the path; at its peak, half the span of F over N. A rig takes that span from the"
        " friction loop, smoothed so that spikes and ringing do not set it; for a trace, and in"
        " logs of release 1.0.0, it is unfiltered.",
    ),
    (
        "Energy and power",
        "The area of the friction loop, by the trapezoid rule over position; and that area over the"
        " cycle's measured time.",
    ),
)
_BY_TRACE_METHOD = {
    "force": (
        (
            "Without a position",
            "Strokes are cut where the friction force reverses or, if it is a magnitude, dips. µ is"
            " half the difference between the two directions over the load, in the middle third of"
            " each stroke's time: the plateau. Energy needs the stroke, and takes the motion to be"
            " a sine.",
        ),
    ),
    "median": (
        (
            "Without strokes",
            "µ is the plain median of the machine's own coefficient column, or else of |F| / N,"
            " over the readings taken under load and in motion. A gauge's offset does not cancel."
            " Power is the force times the sliding speed, where a column gives speed or distance.",
        ),
    ),
}
_METHODS = (
    (
        "Steady state",
        "Apart from running-in, a step may drift by 3 % at most; if its scatter could hide that"
        " much, it is too short to tell. The steady state starts where the means of up to 40 blocks"
        " come to stay within 2 % (or three times their noise) of the last third's median, and must"
        " last a third of the step. Speed ramps, spoiled cycles, scuffing and a slipping belt are"
        " left out. SD is the standard deviation between the stored rows.",
    ),
    (
        "Uncertainty",
        "By the GUM, computed with the GTC library. An input is measured in this run or its"
        " calibration, given in the rig's settings, or assumed. The scatter allows for the"
        " likeness of neighbouring cycles.",
    ),
)
_RIG_METHODS = (
    (
        "Wear depth",
        "The fall in load over the spring's rate, smoothed, and carried across stops and"
        " re-tightening. It is an estimate for both specimens together. Warming and creep stay in"
        " it; the zero's drift is taken out where a free spring was confirmed at both zeros.",
    ),
    (
        "Bearing life",
        "ISO 281 rating life with Palmgren-Miner summation, from the friction force of each"
        " direction, counted from the gauge's zero; the slideway's friction, as far as the settings"
        " give it; the slider's inertia, the belt's pull and the flywheel's weight. Release 1.0.0"
        " took both directions as equal, and left out the slideway.",
    ),
)
_INPUTS_METHOD = (
    "Sensors",
    "Each value is a mean over the crank's angle in one whole cycle, so the track's tilt cancels. A"
    " probe gives the wear depth in place of the spring, and then the load gauge has no part in it."
    " Where the settings have the coefficients, measured warming is taken out of the depth.",
)
_HX711_METHOD = (
    "HX711",
    "Each reading is put two of its chip's own periods back, and held for one. The filter's"
    " rounding of each reversal is not corrected: energy, power and the peak read low, and bearing"
    " life long. The ± of µ, energy and power allows for that.",
)
_WEIGHING_METHOD = (
    "Wear rates",
    "Volume is mass lost over density, or length lost times area. k is volume over the sum of load"
    " times distance; K is k times hardness.",
)
_STANDARD = (
    "Standards",
    "The report lists the items that ASTM G133 asks a report to hold. It claims no compliance with"
    " that or any other test standard.",
)


def method_blocks(runs: list[Run], weighed: bool, *more: tuple[str, str]) -> list[Block]:
    from_rig = [*_RIG_METHODS] if any(run.rig for run in runs) else []
    from_rig += [_INPUTS_METHOD] * any(run.inputs.fitted() for run in runs)
    from_rig += [_HX711_METHOD] * any(run.has_hx711s for run in runs)
    ways = dict.fromkeys(
        _BY_TRACE_METHOD.get(str(run.header.get("method")), _BY_POSITION) for run in runs
    )
    return [
        Facts(
            [*chain(*ways), *_METHODS, *from_rig, *[_WEIGHING_METHOD] * weighed, *more, _STANDARD]
        )
    ]


def quality_notes(run: Run) -> list[str]:
    return cautions(run) + data_notes(run)


def quality_blocks(evaluation: Evaluation) -> list[Block]:
    run = evaluation.run
    totals, header = run.totals, run.header
    widest = int(run.cycles["count"].max(initial=1))
    rows = counted(len(run.cycles["count"]), "row")
    data = [
        ("Samples lost", grouped(totals.samples_lost)),
        ("Cycles spoiled", grouped(totals.cycles_spoiled)),
        (
            "Stored as",
            f"{rows} of up to {grouped(widest)} cycles" if widest > 1 else f"{rows}, one a cycle",
        ),
    ]
    if not run.has_strokes:
        data = [("Stored as", f"{rows} against time")]
    equipment = [("Origin", origin(run))]
    if run.source == "trace":
        equipment += [
            (
                key.replace("_", " ").capitalize(),
                figure(value) if type(value) is float else str(value),
            )
            for key, value in header.items()
            if key not in ("file", "stroke_mm", "intervals")
            and isinstance(value, str | int | float)
        ]
    else:
        data += [
            ("Sample rate", _sample_rate(run)),
            ("Slid unmeasured", f"{totals.unmeasured_m:.2f} m, starting and coasting"),
            ("Zero drift", _zero_drift(evaluation.drift)),
        ]
        equipment += [
            (
                "Firmware, drive",
                f"{header.get('firmware', 'unknown')}, {header.get('drive', 'unknown')}",
            ),
            *(
                (f"{part.capitalize()} gauge", _calibration(run, part))
                for part in ("friction", "load")
            ),
        ]
    if run.log:
        equipment.append(("Log, SHA-256", hashlib.sha256(run.log).hexdigest()[:16] + "…"))
    return [Columns([Facts(data), Facts(equipment)]), Notes(data_notes(run))]


def _sample_rate(run: Run) -> str:
    rate = figure(run.header.get("sample_rate_sps"), 1, "a second")
    return f"two HX711s at about 80 a second; the encoder {rate}" if run.has_hx711s else rate


def _calibration(run: Run, part: str) -> str:
    calibration = run.calibration(part)
    if not calibration:
        return "no calibration on record"
    date = utc_date(calibration.get("date"))
    text = f"calibrated {date:%Y-%m-%d}" if date else "calibrated, date unknown"
    if "residual_mn" in calibration:
        text += f"; residual {calibration['residual_mn'] / 1e3:g} N"
    if "heaviest_mn" in calibration:
        text += f"; weights up to {calibration['heaviest_mn'] / 1e3:.0f} N"
    return text


def _zero_drift(drift: ZeroDrift | None) -> str:
    if drift is None:
        return "no zero was taken after the test"
    sizes = f"friction {drift.friction_n:+z.2f} N, load {drift.load_n:+z.2f} N"
    return f"{sizes}; {'corrected' if drift.corrected else 'not corrected'}"
