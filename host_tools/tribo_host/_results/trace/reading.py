"""From a table to a trace."""

import re

import numpy as np

from tribo_host._files import Readings, Table, units
from tribo_host._files.cells import Floats
from tribo_host._results.trace.channels import Candidate, Candidates, Choices, find_candidates
from tribo_host._results.trace.clock import Clock, steady_clock
from tribo_host._results.trace.rivals import Chosen, choose
from tribo_host._results.trace.spacing import true_times
from tribo_host._results.trace.titles import ROLES
from tribo_host._results.trace.trace import Trace

_LARGEST = 1e15  # instruments write 9.9e37 for a reading out of range
_STATED = r"(?i)\W*(?:{})[\s:=;,]+(\d+(?:[.,]\d{{1,2}})?) *[\[(]?([^\W\d]{{1,3}})\b"
_STATED_LOAD = re.compile(_STATED.format("normal load|normal force|load"))
_STATED_STROKE = re.compile(_STATED.format("stroke length|stroke|full amplitude"))


def read_trace(table: Table, choices: Choices) -> Trace:
    notes: list[str] = []
    found = find_candidates(table, choices, notes)
    readings, chosen, values = _read(table, found, notes)
    notes[:0] = readings.notes
    taken = {"time": f"{choices.rate_hz:g} rows a second, as given" if choices.rate_hz else ""}
    if choices.rate_hz:
        lines = np.union1d(readings.lines, [line for line, _ in readings.dropped])
        time_s = np.searchsorted(lines, readings.lines) / choices.rate_hz
        clock = Clock(slice(None), time_s - time_s[0], np.empty(0, np.intp))
    else:
        (column,) = found["time"]
        taken["time"], tick_s = str(column), units.factor(column.column.unit, "s") or 1.0
        clock = steady_clock(values[column], tick_s, readings.lines, table.error, notes)
    if not clock.time_s[-1]:
        raise table.error(0, "time does not advance; check --time, or give --rate-hz")
    values = {each: series[clock.order] for each, series in values.items()}
    taken |= {each.role: str(each) for each in (chosen.friction, chosen.coefficient) if each}
    load_n, source = _load(table, chosen, values, choices.load_n, notes)
    if source:
        taken["load"] = source
    friction_n = values[chosen.friction]
    if chosen.friction.role == "coefficient" and load_n is not None:
        friction_n = friction_n * np.abs(load_n)
    lengths = {each: values[each] for each in found["position"] if each in values}
    moving = [series for each, series in lengths.items() if each.has_unit and np.ptp(series)]
    time_s = true_times(clock.time_s, [*moving, friction_n][0], notes)
    return Trace(
        table,
        taken,
        time_s,
        time_s[clock.restarts],
        friction_n,
        chosen.friction,
        load_n,
        values[chosen.coefficient] if chosen.coefficient else None,
        lengths,
        {each: values[each] for each in found["distance"] + found["speed"] if each in values},
        _stated(table, _STATED_STROKE, "m"),
        len(readings.dropped),
        notes,
    )


def _read(
    table: Table, found: Candidates, notes: list[str]
) -> tuple[Readings, Chosen, dict[Candidate, Floats]]:
    """A row needs its time, forces and likeliest position; any other column is bridged."""
    every = [each for candidates in found.values() for each in candidates]
    scan = table.scan(
        {each.key: (each.column, ROLES[each.role].unit if each.has_unit else "") for each in every}
    )
    if not len(scan.lines):
        scan.readings(())  # says why
    chosen = choose(table, found, scan.values, notes)
    others = [*found["position"], *found["distance"], *found["speed"], chosen.coefficient]
    filled = [each for each in others if each and np.isfinite(scan.values[each.key]).mean() > 0.5]
    required = [*found["time"], *(each for each in found["position"][:1] if each in filled)]
    required += filter(None, (chosen.friction, chosen.load))
    readings = scan.readings([each.key for each in required])
    values = {each: readings[each.key] for each in required}
    for each, series in values.items():
        if (beyond := np.flatnonzero(np.abs(series) > _LARGEST)).size:
            problem = f"{series[beyond[0]]:g} in {each.column} is no reading; delete such rows"
            raise table.error(readings.lines[beyond[0]], problem)
    for each in (each for each in filled if each not in values):
        known = np.abs(scan.values[each.key]) <= _LARGEST
        if known.any():
            values[each] = np.interp(
                readings.lines, scan.lines[known], scan.values[each.key][known]
            )
    if chosen.coefficient not in values:
        chosen = Chosen(chosen.friction, chosen.load, None)
    return readings, chosen, values


def _load(
    table: Table,
    chosen: Chosen,
    values: dict[Candidate, Floats],
    given_n: float | None,
    notes: list[str],
) -> tuple[Floats | None, str]:
    """And where it is from."""
    friction = values[chosen.friction]
    if given_n:
        return np.full(len(friction), given_n), f"{given_n:g} N throughout, as given"
    if chosen.load:
        return values[chosen.load], str(chosen.load)
    if chosen.coefficient and chosen.coefficient is not chosen.friction:
        own = np.abs(values[chosen.coefficient])
        if (clear := np.flatnonzero(own > np.quantile(own, 0.9) / 2)).size:
            load_n = np.interp(np.arange(len(own)), clear, np.abs(friction[clear]) / own[clear])
            return load_n, f"the friction over {chosen.coefficient}"
    if stated_n := _stated(table, _STATED_LOAD, "N"):
        notes.append(f"took the load of {stated_n:g} N from the text above the table")
        return np.full(len(friction), stated_n), f"{stated_n:g} N throughout, as the file states"
    lacking = "coefficient" if chosen.friction.role == "friction" else "energy"
    notes.append(f"no load readings, so no {lacking}; give --load COLUMN, or --load-n NEWTONS")
    return None, ""


def _stated(table: Table, pattern: re.Pattern[str], unit: str) -> float | None:
    """From a line above the table such as "Normal load: 4,00 [N]", unless another differs."""
    lines = filter(None, (pattern.match(line[:200]) for line in table.preamble))
    values = {
        float(line[1].replace(",", ".")) * (units.factor(line[2], unit) or 0) for line in lines
    }
    return (values.pop() or None) if len(values) == 1 else None
