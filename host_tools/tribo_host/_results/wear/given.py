"""Readings as a person gives them: typed after an option, or in a table."""

import math
import re
from typing import Any

from tribo_host._config.specimen_limits import why_impossible
from tribo_host._errors import InputError
from tribo_host._files import Table
from tribo_host._files.numbers import could_be_grouped, to_plain
from tribo_host._files.units import factor
from tribo_host._results import Run
from tribo_host._results.wear.panel import SPECIMENS

_SERIES = {"mass_g": "g", "length_mm": "mm"}
_ENDS = {"before": "before", "start": "before", "after": "after", "end": "after"}
_VALUE_AND_UNIT = re.compile(r"(.*\d)\s*([^\W\d]+)")


def typed_number(option: str, key: str, text: str) -> float:
    """A value that this key of wear.json can have, with either decimal mark."""
    return _possible(option, key, _positive(option, text))


def _positive(option: str, text: str) -> float:
    number = to_plain(text.strip(), "." if "." in text else ",")
    if number is None or not 0 < float(number) < math.inf:
        raise InputError(f"{option}: {text!r} is not a positive number of a usable size")
    return float(number)


def _possible(option: str, key: str, value: float) -> float:
    if problem := why_impossible(key, value):
        raise InputError(f"{option}: {problem}")
    return value


def typed_readings(
    run: Run, name: str, before: str | None, stops: list[str], after: str | None
) -> dict[str, dict[str, float]]:
    """One specimen's options as its `mass_g` and `length_mm` series."""
    typed = [("before", "before", before), ("after", "after", after)]
    cycles = _stop_cycles(run)
    for place, stop in enumerate(stops):
        text, _, cycle = stop.partition("@")
        if not cycle and len(stops) != len(cycles):
            raise InputError(
                f"--{name}-stop: {len(stops)} given, but the run has {len(cycles)} weighing"
                f" stop{'s' * (len(cycles) != 1)}; say where each reading was taken, like"
                f" {text}@CYCLE"
            )
        when = _when(cycle.strip() or str(cycles[place]), run)
        if when is None:
            raise InputError(f"--{name}-stop: {cycle!r} is no cycle from 0 to {run.totals.cycles}")
        typed.append(("stop", when, text))
    series: dict[str, dict[str, float]] = {}
    for suffix, when, reading in typed:
        if reading is not None:
            key, value = _typed_reading(f"--{name}-{suffix}", reading)
            if when in series.setdefault(key, {}):
                raise InputError(f"--{name}-{suffix}: a second reading for {when!r}; give one")
            series[key][when] = value
    if len(series) > 1 and min(map(len, series.values())) == 1:
        raise InputError(
            f"--{name}-*: mixes a mass with a length (a bare number is in grams); add units"
        )
    return series


def table_readings(run: Run, table: Table) -> tuple[dict[str, Any], list[str]]:
    """Both specimens' series, and the reader's notes."""
    wanted = {}
    for name in SPECIMENS:
        for key, unit in _SERIES.items():
            if column := table.find(f"{name}_{key.split('_')[0]}"):
                wanted[f"{name}.{key}"] = column, unit
    if not wanted:
        raise table.header_error(
            "no readings; name the columns like 'Moving mass [g]' and 'Fixed length [mm]'"
        )
    readings = table.read(wanted, optional=wanted)
    labels = table.texts(table.require("when", "cycle", "cycles"), readings)
    stops = iter(_stop_cycles(run))
    change: dict[str, Any] = {}
    seen: set[str] = set()
    for row, (line, label) in enumerate(zip(readings.lines, labels, strict=True)):
        when = _when(str(next(stops, label)) if label.lower() == "stop" else label, run)
        if when is None:
            raise table.error(
                line,
                f"{label!r} is no moment of this run; write before, after, stop (it has"
                f" {len(_stop_cycles(run))} of those) or a cycle from 0 to {run.totals.cycles}",
            )
        if when in seen:
            raise table.error(line, f"a second row for {label!r}; keep one")
        seen.add(when)
        for path, (column, _) in wanted.items():
            value = float(readings[path][row])
            if math.isnan(value):
                continue
            if value <= 0:
                raise table.error(line, f"{column} must be positive: give readings, not losses")
            name, key = path.split(".")
            if problem := why_impossible(key, value):
                raise table.error(line, f"{column}: {problem}")
            change.setdefault(name, {}).setdefault(key, {})[when] = value
    return change, readings.notes


def _stop_cycles(run: Run) -> list[int]:
    return sorted({event.cycle for event in run.events_of("weighing-stop")})


def _when(label: str, run: Run) -> str | None:
    """`before`, `after` or a cycle in between; None if the run has no such moment."""
    if not re.fullmatch(r"[0-9]{1,12}([.,]0)?", label):
        return _ENDS.get(label.lower())
    cycle, last = int(re.split("[.,]", label)[0]), run.totals.cycles
    return {last: "after", 0: "before"}.get(cycle, str(cycle)) if cycle <= last else None


def _typed_reading(option: str, text: str) -> tuple[str, float]:
    with_unit = _VALUE_AND_UNIT.fullmatch(text.strip())
    number, unit = with_unit.groups() if with_unit else (text, "g")
    value = _positive(option, number)
    for key, wanted in _SERIES.items():
        if scale := factor(unit, wanted):
            # In mg or um, 45,123 could well be forty-five thousand.
            if scale < 1 and "," in number and could_be_grouped(number):
                raise InputError(f"{option}: {number} is ambiguous; use a decimal point or none")
            return key, _possible(option, key, value * scale)
    raise InputError(f"{option}: {unit!r} is no unit of mass or length; use g, mg, mm or um")
