"""A run's events in words."""

from tribo_host._report.page import Block, Grid, Notes
from tribo_host._report.wording import duration
from tribo_host._results import Event, Run

_MOST_EVENTS = 60
_TITLES = {
    "running-in-end": "Steady state confirmed by the board",
    "scuffing-onset": "Onset of scuffing",
    "speed-off": "Speed off its target",
    "start-failed": "The motor did not start; the test waited",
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
        else:
            parts.append(f"{key} {value}")
    return ", ".join(filter(None, parts))


def event_blocks(run: Run) -> list[Block]:
    events, left_out = run.events, len(run.events) - _MOST_EVENTS
    if not events:
        return []
    if left_out > 0:
        events = events[: _MOST_EVENTS // 2] + events[-_MOST_EVENTS // 2 :]
    rows = [[f"{e.cycle:,}", duration(e.time_s), event_title(e), event_detail(e)] for e in events]
    blocks: list[Block] = [Grid([["Cycle", "Running time", "Event", "Detail"], *rows], (0, 1))]
    if left_out > 0:
        blocks.append(Notes([f"The {left_out:,} events in the middle are in events.csv only."]))
    return blocks
