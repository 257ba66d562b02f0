"""What a report must record about a test: how it ran, the specimens and their surroundings."""

from collections.abc import Callable

from tribo_host._config.specimen_limits import PROPERTIES
from tribo_host._config.stop_keys import stops_in_words
from tribo_host._digits import grouped
from tribo_host._report.page import Block, Columns, Facts, Grid
from tribo_host._report.sensor_notes import sensor_facts
from tribo_host._report.wording import counted, cycles_in_words, duration, figure, origin, outcome
from tribo_host._results import Run
from tribo_host._results.as_run import departure, measured_by_step, planned_by_step
from tribo_host._results.cycles import Column, median
from tribo_host._results.wear import SPECIMENS
from tribo_host._results.wear.entry import full_entry

NOT_RECORDED = "not recorded"
_SURROUNDINGS = (
    ("Lubricant", "lubricant", ""),
    ("Cleaning", "cleaning", ""),
    ("Temperature", "temperature_c", " °C"),
    ("Relative humidity", "humidity_pct", " %"),
    ("Atmosphere", "atmosphere", ""),
    ("Operator", "operator", ""),
)
_DESCRIPTIONS = {"Name": "name", "Material": "material", "Finish": "finish"}
_PROPERTY_LABELS = ("Density, g/cm³", "Hardness, HV", "Worn area, mm²")


def date_text(run: Run) -> str:
    return f"{run.date:%Y-%m-%d %H:%M} UTC" if run.date else NOT_RECORDED


def _over_steps(run: Run, name: str, unit: str, scale: float = 1, digits: int = 4) -> str:
    """As measured: the median, or the range over the steps. With the recipe's if that differs."""
    steps, measured = measured_by_step(run, name)
    planned = planned_by_step(run, name, steps if len(steps) else None)
    targets = _span(planned * scale, lambda value: f"{value:.{digits}g}")
    middle, is_off = median(run.cycles, name), departure(run, name)
    if middle is None or not len(steps):
        return f"{targets} {unit} planned" if targets else NOT_RECORDED
    if not is_off and len(set(planned)) < 2:
        return figure(middle * scale, digits, unit)
    text = f"{_span(measured * scale, lambda value: figure(value, digits))} {unit}"
    return f"{text} (recipe: {targets})" if is_off else text


def _span(values: Column, in_words: Callable[[float], str]) -> str:
    ends = (float(values.min()), float(values.max())) if len(values) else ()
    return " to ".join(dict.fromkeys(map(in_words, ends)))


def in_brief(run: Run) -> str:
    materials = [run.details.get(f"{name}_material") for name in SPECIMENS]
    pair = [" on ".join(filter(None, materials)), run.details.get("lubricant", "")]
    running = [
        _over_steps(run, "load_n", "N", digits=3),
        _over_steps(run, "rpm", "rpm", digits=3),
        f"{run.stroke_mm:.4g} mm stroke" if run.stroke_mm else "",
    ]
    lines = (" · ".join(p for p in line if p and p != NOT_RECORDED) for line in (pair, running))
    return "\n".join(filter(None, lines))


def running_facts(run: Run) -> list[tuple[str, str]]:
    stroke_mm, totals = run.stroke_mm, run.totals
    sliding = _over_steps(run, "rpm", "m/min", stroke_mm / 500, 3) if stroke_mm else NOT_RECORDED
    return [
        ("Load", _over_steps(run, "load_n", "N")),
        ("Stroke", f"{stroke_mm:.4g} mm" if stroke_mm else NOT_RECORDED),
        ("Frequency", _over_steps(run, "rpm", "Hz", 1 / 60, 3)),
        ("Mean sliding speed", sliding),
        ("Duration", f"{duration(totals.duration_s)}, {cycles_in_words(run)}"),
        ("Sliding distance", figure(totals.distance_m, 4, "m")),
        ("Duty, load \N{MULTIPLICATION SIGN} distance", figure(totals.duty_n_m, 4, "N·m")),
        ("Friction energy", figure(totals.energy_j, 4, "J")),
        *sensor_facts(run),
    ]


def surrounding_facts(run: Run) -> list[tuple[str, str]]:
    details = run.details
    return [
        *(
            (label, f"{details[key]}{unit}" if details.get(key) else NOT_RECORDED)
            for label, key, unit in _SURROUNDINGS
        ),
        ("Date", date_text(run)),
    ]


def specimen_rows(run: Run) -> list[list[str]]:
    entry = full_entry(run)
    rows = [
        [label, *(run.details.get(f"{name}_{key}") or NOT_RECORDED for name in SPECIMENS)]
        for label, key in _DESCRIPTIONS.items()
    ]
    for label, key in zip(_PROPERTY_LABELS, PROPERTIES, strict=True):
        values = [getattr(getattr(entry, name), key) for name in SPECIMENS]
        rows.append([label, *(f"{value:g}" if value else NOT_RECORDED for value in values)])
    return rows


def all_facts(run: Run) -> list[tuple[str, str]]:
    """Everything here as one flat list, the same labels for every run."""
    specimens = [
        (f"{name.capitalize()} {row[0][0].lower()}{row[0][1:]}", row[column])
        for column, name in enumerate(SPECIMENS, 1)
        for row in specimen_rows(run)
    ]
    return [
        ("Origin", origin(run)),
        ("Run number", str(run.header.get("id", NOT_RECORDED))),
        ("Outcome", outcome(run)),
        *running_facts(run),
        *surrounding_facts(run),
        *specimens,
        ("Notes", run.details.get("notes") or NOT_RECORDED),
    ]


def condition_blocks(run: Run) -> list[Block]:
    blocks: list[Block] = [Columns([Facts(running_facts(run)), Facts(surrounding_facts(run))])]
    rows = [
        row
        for row in specimen_rows(run)
        if set(row[1:]) != {NOT_RECORDED} or row[0] in ("Material", "Finish")
    ]
    blocks.append(Grid([["Specimen", "Moving", "Fixed"], *rows]))
    steps = run.recipe.get("steps", [])
    if len(steps) > 1 or (steps and run.stop_reason != "completed"):
        heading = ["Recipe step", "Load, N", "Speed, rpm", "Length", ""]
        blocks.append(Grid([heading, *(_step_row(*s) for s in enumerate(steps, 1))], (1, 2, 3)))
    repeat = run.recipe.get("repeat", 1)
    others = [
        ("Repeats", f"the steps run {repeat} times" if repeat > 1 else ""),
        ("Stop conditions", stops_in_words(run.recipe.get("stop", {}))),
        ("Notes", run.details.get("notes", "")),
    ]
    if others := [fact for fact in others if fact[1]]:
        blocks.append(Facts(others))
    return blocks


def _step_row(number: int, step: dict[str, int]) -> list[str]:
    if "duration_ms" in step:
        length = duration(step["duration_ms"] / 1e3)
    elif "distance_mm" in step:
        length = f"{grouped(step['distance_mm'] / 1e3, '.10g')} m"
    else:
        length = counted(step.get("cycles", 0), "cycle")
    targets = (f"{step.get(key, 0) / 1e3:g}" for key in ("load_mn", "speed_mrpm"))
    return [str(number), *targets, length, "then weighed" if step.get("weigh") else ""]
