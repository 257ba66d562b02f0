"""A run by the wall clock, on which gauges drift and parts warm, standstills included."""

from dataclasses import dataclass

import numpy as np

from tribo_host._results.cycles import Column
from tribo_host._results.model import Event, Run


@dataclass(frozen=True)
class Stretch:
    """The motor runs without a stop, at one step's load and speed."""

    start_s: float  # since the starting zero
    duration_s: float
    rest_s: float  # the standstill before it; infinite if nobody timed it
    load_n: float
    power_w: float


def age_s(run: Run, event: Event) -> float:
    """Since the starting zero. Standstills that the log does not time count as nothing."""
    return event.time_s + max([_stood_s(event) or 0.0, *_standstills(run)[1]])


def row_ages_s(run: Run) -> Column:
    """Of the middle of each row."""
    starts_s, ends_s = _row_spans_s(run)
    return (starts_s + ends_s) / 2


def stretch_starts(run: Run) -> list[int]:
    """The first row of each stretch."""
    cycles = run.cycles
    stops = np.searchsorted(sorted(e.cycle for e in run.events_of("resume")), cycles["cycle"])
    begins = (np.diff(stops, prepend=-1) != 0) | (np.diff(cycles["step"], prepend=-1) != 0)
    return list(np.flatnonzero(begins).tolist())


def stretches(run: Run) -> list[Stretch]:
    cycles, firsts = run.cycles, stretch_starts(run)
    starts_s, ends_s = _row_spans_s(run)
    untimed = {event.cycle for event in run.events_of("resume") if _stood_s(event) is None}
    found, stopped_s = [], 0.0
    for first, end in zip(firsts, [*firsts[1:], len(ends_s)], strict=False):
        counts = cycles["count"][first:end]
        load_n, power_w = (
            float(np.average(np.nan_to_num(cycles[name][first:end]), weights=counts))
            for name in ("load_n", "power_w")
        )
        start_s, end_s = float(starts_s[first]), float(ends_s[end - 1])
        is_untimed = first and int(cycles["cycle"][first - 1]) in untimed
        rest_s = np.inf if is_untimed else max(start_s - stopped_s, 0)
        found.append(Stretch(start_s, end_s - start_s, rest_s, load_n, power_w))
        stopped_s = end_s
    return found


def _stood_s(event: Event) -> float | None:
    """All the standstills up to an event."""
    age_ms = event.whole("zero_age_ms")
    return None if age_ms is None else age_ms / 1e3 - event.time_s


def _standstills(run: Run) -> tuple[list[int], list[float]]:
    """The cycles after which the motor started, and all the standstills up to each."""
    starts = (event for event in run.events if event.kind in ("start", "resume"))
    known = sorted((event.cycle, _stood_s(event) or 0.0) for event in starts)
    return [cycle for cycle, _ in known], [stood_s for _, stood_s in known]


def _row_spans_s(run: Run) -> tuple[Column, Column]:
    after_cycles, stood_s = _standstills(run)
    so_far_s = np.maximum.accumulate([0.0, *stood_s])
    shift_s = so_far_s[np.searchsorted(after_cycles, run.cycles["cycle"])]
    running_s = np.fmax.accumulate(np.append(0, run.cycles["time_s"]))
    return running_s[:-1] + shift_s, running_s[1:] + shift_s
