"""Says where a table that has been changed differs from run.json, in a folder without a log."""

import math
from typing import Any

import numpy as np

from tribo_host._results.cycles import missing_rows, stretches
from tribo_host._results.folder.against_log import columns_differ
from tribo_host._results.model import Run, Totals
from tribo_host._results.summary import summarize
from tribo_host._results.tables import Columns

_SUM_TOLERANCE = 1e-4  # passes cells that were rounded as they were shown
_FIGURE_TOLERANCE = 1e-2  # each release works a figure out a little differently
_MEDIANS = ("rpm", "load_n", "mu", "mu_energy", "mu_peak", "energy_j", "power_w", "wear_um")
_TOTALS = {
    "time_s": "duration_s",
    "distance_m": "distance_m",
    "energy_j": "energy_j",
    "load_n": "duty_n_m",
}


def column_sums(columns: Columns) -> dict[str, float]:
    """Of the magnitudes, each weighted by its place, so that they change with the order too."""
    rows = len(next(iter(columns.values())))
    weights = np.linspace(1, 2, rows)
    sums = {name: float(np.nansum(np.abs(values) * weights)) for name, values in columns.items()}
    return {"rows": rows} | sums


def sums_problem(columns: Columns, written: dict[str, float]) -> str:
    found = column_sums(columns)
    if found["rows"] != written.get("rows"):
        return f"it has {found['rows']} rows in place of {written.get('rows', 0):.0f}"
    names = [
        name
        for name in written.keys() & found.keys()
        if not math.isclose(found[name], written[name], rel_tol=_SUM_TOLERANCE, abs_tol=1e-6)
    ]
    return columns_differ(sorted(names)) if names else ""


def cycles_problem(run: Run, document: dict[str, Any]) -> str:
    """By the totals and medians, which every release has stored."""
    pairs = []
    if run.source == "trace" or not document.get("warnings"):  # or rows may have been lost
        if len((missing := missing_rows(run.cycles, run.totals.cycles))["cycle"]):
            return f"{stretches(missing)} missing"
        if (extra := run.cycles["count"].sum() - run.totals.cycles) > 0:
            return f"it has {extra:.0f} cycle(s) more than the run's {run.totals.cycles}"
        totals = Totals.from_rows(run.cycles)
        for column, total in _TOTALS.items():
            pairs.append((column, getattr(totals, total), getattr(run.totals, total)))
    summary = summarize(run)
    pairs += [(name, summary[name], document.get(name)) for name in _MEDIANS]
    names = dict.fromkeys(
        name
        for name, found, stored in pairs
        if isinstance(stored, int | float)
        and math.isfinite(stored)
        and not math.isclose(found or 0, stored, rel_tol=_FIGURE_TOLERANCE, abs_tol=1e-6)
    )
    return columns_differ(list(names)) if names else ""
