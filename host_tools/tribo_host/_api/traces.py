"""Another machine's trace as a run."""

from collections.abc import Callable
from pathlib import Path

from tribo_host._api.runs import Place, Run
from tribo_host._errors import InputError, file_errors
from tribo_host._files import read_table
from tribo_host._report.writing import save_run
from tribo_host._results import trace


@file_errors()
def analyze(
    file: Place,
    *,
    time: str | None = None,
    position: str | None = None,
    friction: str | None = None,
    load: str | None = None,
    coefficient: str | None = None,
    load_n: float | None = None,
    rate_hz: float | None = None,
    stroke_mm: float | None = None,
    method: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    out: Place | None = None,
    progress: Callable[[int, float], object] = lambda cycles, done: None,
) -> Run:
    """Measures a recorded trace, with the options of `tribo analyze` as keywords.

    A column is given as "COLUMN", "COLUMN:UNIT" or ":UNIT"; the run's `notes` say which were
    taken. `out` gets a run folder. `progress` is given the cycles so far and the fraction done.
    """
    for option, value in (("--load-n", load_n), ("--rate-hz", rate_hz), ("--stroke-mm", stroke_mm)):
        if value is not None and not 1e-12 <= value <= 1e12:
            raise InputError(f"{option} must be a positive number, not {value:g}")
    if (load and load_n) or (time and rate_hz):
        both = "--load or --load-n" if load and load_n else "--time or --rate-hz"
        raise InputError(f"give {both}, not both")
    if method not in (None, *trace.METHODS):
        raise InputError(f"--method must be one of {', '.join(trace.METHODS)}, not {method!r}")
    sheet = None if sheet is None else str(sheet)
    table = read_table(Path(file), sheet=sheet, encoding=encoding, decimal=decimal)
    choices = trace.Choices(time, position, friction, load, coefficient, load_n, rate_hz)
    read = trace.read_trace(table, choices)
    result = trace.analyze(read, stroke_mm and stroke_mm / 1000, progress, method)
    run = Run(result if out is None else save_run(result, Path(out)))
    run.notes = [f"{role}: {result.header[role]}" for role in trace.ROLES if role in result.header]
    run.notes += run._result.notes
    return run
