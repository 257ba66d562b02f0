"""A run's events in words."""

from tribo_host._config.input_keys import QUANTITIES
from tribo_host._digits import grouped
from tribo_host._report.page import Block, Grid, Notes
from tribo_host._report.wording import MISSING, counted, duration
from tribo_host._results import Event, Run
from tribo_host._results.model import utc_date
from tribo_host._results.wear.panel import standing_events

_MOST_EVENTS = 60
_AFTER_A_STANDSTILL = ("resume", "power-cut", "start-failed", "masses", "zero", "converter-reset")
_TITLES = {
    "running-in-end": "Steady state confirmed by the board",
    "scuffing-onset": "Onset of scuffing",
    "speed-off": "Speed off its target",
    "start-failed": "The motor did not start; the test waited",
    "runaway": "The motor ran on with run-enable low",
    "bus-noise": "Noise on the drive's bus",
    "drive-fault": "Drive fault, cleared before a start",
    "sensor-back": "Sensor working again",
    "zero": "Gauges zeroed",
    "masses": "Specimens weighed",
    "dead-centre-off": "Dead centre off its calibration",
}
# The board's whole-number units: key -> divisor and wording.
_VALUES = {
    "step": (1, "number {:.0f}"),
    "load_mn": (1e3, "{:g} N"),
    "speed_mrpm": (1e3, "{:g} rpm"),
    "mu_ppm": (1e6, "µ {:.4f}"),
    "moving_ug": (1e6, "moving {:.9g} g"),
    "fixed_ug": (1e6, "fixed {:.9g} g"),
    "error_mdeg": (1e3, "by {:.1f}°"),
    "damaged_replies": (1, "replies damaged: {:.0f}"),
    "corrected": (1, "corrected"),
    "code": (1, "code {:.0f}"),
    "friction_code": (1, "friction code {:.0f}"),
    "load_code": (1, "load code {:.0f}"),
}


def event_title(event: Event) -> str:
    return _TITLES.get(event.kind, event.kind.replace("-", " ").capitalize())


def event_detail(event: Event) -> str:
    parts = []
    for key, value in event.data.items():
        if key in _VALUES and isinstance(value, int | float):
            divisor, form = _VALUES[key]
            if value or not key.endswith("_ug"):  # a mass of 0 was not weighed
                parts.append(form.format(value / divisor))
        elif key in ("when", "reason", "detail"):
            parts.append(str(value).rstrip("."))
        elif key == "input":
            parts.append(
                next((q.title.lower() for q in QUANTITIES if q.on_board == value), str(value))
            )
        elif key == "confirmed":
            parts.append("free spring confirmed" if value else "free spring not confirmed")
        elif key not in ("date", "phrase", "zero_age_ms"):
            parts.append(f"{key} {value}")
    return ", ".join(filter(None, parts))


def timed_events(run: Run) -> list[tuple[Event, str]]:
    """The events that stand, each with its time of day in UTC; empty where that is not known.

    An event without a date of its own is placed by the running time, until the first standstill.
    """
    timed, running_since = [], run.date
    for event in standing_events(run):
        logged = event.data.get("date")
        moment, form = utc_date(logged if type(logged) is int else None), "%H:%M:%S"
        if event.kind in _AFTER_A_STANDSTILL and event.cycle:
            running_since = None
        if running_since and not moment:
            moment, form = utc_date(running_since.timestamp() + event.time_s), "about %H:%M"
        if moment and not (run.date and moment.date() == run.date.date()):
            form = f"%Y-%m-%d {form}"
        if event.kind in ("pause", "weighing-stop"):
            running_since = None
        timed.append((event, moment.strftime(form) if moment else ""))
    return timed


def event_blocks(run: Run) -> list[Block]:
    timed = timed_events(run)
    has_times = any(time for _, time in timed)
    rows = [
        [grouped(e.cycle), duration(e.time_s), time or MISSING, event_title(e), event_detail(e)]
        for e, time in timed
    ]
    left_out = len(rows) - _MOST_EVENTS
    if left_out > 0:
        rows = rows[: _MOST_EVENTS // 2] + rows[-_MOST_EVENTS // 2 :]
    rows = [["Cycle", "Running time", "Time, UTC", "Event", "Detail"], *rows]
    if not has_times:
        rows = [row[:2] + row[3:] for row in rows]
    blocks: list[Block] = [Grid(rows, (0, 1, 2) if has_times else (0, 1))] if timed else []
    if left_out > 0:
        blocks.append(
            Notes([f"Only events.csv has the {counted(left_out, 'event')} in the middle."])
        )
    return blocks
