"""One table from a log's rows and whatever single cycles the board or a following host kept."""

from collections.abc import Iterator, Sequence

import numpy as np

from tribo.measure.cycle import FIELDS, RAMP, SPOILED
from tribo.store.rows import SOUND_SUMS, TOTALS
from tribo_host._results.cycles import Cycles, make_cycles
from tribo_host._results.log.contents import ROW_COLUMNS
from tribo_host._results.log.singles import Table

_Row = dict[str, float]
_TOTALS = [FIELDS[place] for place in TOTALS]
_SOUND_SUMS = [FIELDS[place] for place in SOUND_SUMS]
_EXTREMES = {
    "load_least_mn": "load_mn",
    "load_greatest_mn": "load_mn",
    "mu_least_ppm": "mu_ppm",
    "mu_greatest_ppm": "mu_ppm",
    "mu_peak_least_ppm": "mu_peak_ppm",
    "mu_peak_greatest_ppm": "mu_peak_ppm",
}
# A run's column, the board's field, and the board's units in one of the run's.
_UNITS = (
    ("cycle", "number", 1),
    ("count", "count", 1),
    ("spoiled", "spoiled", 1),
    ("step", "step", 1),
    ("samples_lost", "samples_lost", 1),
    ("time_s", "time_ms", 1e3),
    ("rpm", "speed_mrpm", 1e3),
    ("load_n", "load_mn", 1e3),
    ("load_min_n", "load_least_mn", 1e3),
    ("load_max_n", "load_greatest_mn", 1e3),
    ("offset_n", "offset_mn", 1e3),
    ("mu", "mu_ppm", 1e6),
    ("mu_min", "mu_least_ppm", 1e6),
    ("mu_max", "mu_greatest_ppm", 1e6),
    ("mu_energy", "mu_energy_ppm", 1e6),
    ("mu_peak", "mu_peak_ppm", 1e6),
    ("mu_peak_min", "mu_peak_least_ppm", 1e6),
    ("mu_peak_max", "mu_peak_greatest_ppm", 1e6),
    ("energy_j", "energy_uj", 1e6),
    ("power_w", "power_uw", 1e6),
    ("wear_um", "wear_nm", 1e3),
)


def merge(rows: Sequence[list[int]], singles: Table) -> tuple[Cycles, int]:
    """The table, without distances, and how many single cycles contradicted their row.

    Of single cycles with one number the last counts: a resumed run repeats a few numbers.
    """
    numbers, from_end = np.unique(singles[0, ::-1], return_index=True)
    chosen = singles.shape[1] - 1 - from_end

    coarse: list[_Row] = []
    agrees = np.ones(len(chosen), dtype=bool)
    for row in _without_overlaps(rows):
        low, high = np.searchsorted(numbers, [row["number"] - row["count"], row["number"]], "right")
        rest = _rest_of(row, _columns(singles[:, chosen[low:high]])) if high > low else [row]
        agrees[low:high] = rest is not None
        coarse += [_as_means(part) for part in ([row] if rest is None else rest)]

    fine, chosen = _columns(singles), chosen[agrees]
    order = np.argsort(np.append(numbers[agrees], [row["number"] for row in coarse]), kind="stable")

    def column(name: str) -> Table:
        return np.append(fine[name][chosen], [row[name] for row in coarse])[order]

    table = {name: column(field) / units for name, field, units in _UNITS}
    table["ramp"] = _has(column("flags"), RAMP) * table["count"]
    return make_cycles(**table), int(np.count_nonzero(~agrees))


def _has(flags: Table, flag: int) -> Table:
    return flags // flag % 2


def _columns(singles: Table) -> dict[str, Table]:
    """Single cycles as rows of one."""
    columns = dict(zip(FIELDS, singles, strict=True))
    columns["count"] = np.ones(singles.shape[1])
    columns["spoiled"] = _has(columns["flags"], SPOILED)
    return columns | {extreme: columns[name] for extreme, name in _EXTREMES.items()}


def _without_overlaps(rows: Sequence[list[int]]) -> Iterator[_Row]:
    reached = 0.0
    for values in sorted(rows):
        row = dict(zip(ROW_COLUMNS, map(float, values), strict=True))
        if row["number"] - row["count"] >= reached:
            reached = row["number"]
            yield row


def _rest_of(row: _Row, known: dict[str, Table]) -> list[_Row] | None:
    """Rows for the stretches of `row` that `known` lacks; None if the two cannot both be true.

    They share what is left of its sums, so totals stay exact, and keep its extremes as bounds.
    """
    left = {name: row[name] - known[name].sum() for name in (*_TOTALS, "count", "spoiled")}
    left |= {name: row[name] - known[name][known["spoiled"] == 0].sum() for name in _SOUND_SUMS}
    if not left["count"]:
        return None if left["period_us"] or left["energy_uj"] else []
    if left["period_us"] <= 0 or left["energy_uj"] < 0 or not 0 <= left["spoiled"] <= left["count"]:
        return None

    edges = np.concatenate([[row["number"] - row["count"]], known["number"], [row["number"] + 1]])
    parts = []
    for gap in np.flatnonzero(np.diff(edges) > 1):
        part = row | {"number": edges[gap + 1] - 1, "count": edges[gap + 1] - edges[gap] - 1}
        if gap < len(known["number"]):  # it ends where a known cycle starts
            part["time_ms"] = known["time_ms"][gap] - round(known["period_us"][gap] / 1e3)
            part["wear_nm"] = known["wear_nm"][gap]
        for name in (*_TOTALS, "spoiled"):
            part[name] = round(left[name] * part["count"] / left["count"])
        sound_left = max(left["count"] - left["spoiled"], 1)
        for name in _SOUND_SUMS:
            part[name] = left[name] * (part["count"] - part["spoiled"]) / sound_left
        left = {name: value - part[name] for name, value in left.items()}
        parts.append(part)
    return parts


def _as_means(row: _Row) -> _Row:
    sound = row["count"] - row["spoiled"]
    means = {name: row[name] / row["count"] for name in ("load_mn", "energy_uj")}
    if not sound:
        return row | means | dict.fromkeys((*_SOUND_SUMS, *_EXTREMES), np.nan)
    return row | means | {name: row[name] / sound for name in _SOUND_SUMS}
