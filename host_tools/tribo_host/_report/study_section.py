"""The report's section on a series: its results against load and against speed."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes

from tribo_host._digits import listed
from tribo_host._languages import msg, tr
from tribo_host._report.figures import COLOURS
from tribo_host._report.naming import letters
from tribo_host._report.page import Block, Grid, Notes, Plot
from tribo_host._report.plotting import Sheet, plot, widen
from tribo_host._report.study import DEPTH_RATE, QUANTITIES, Condition, Outcome, study_of
from tribo_host._report.wording import MISSING, figure
from tribo_host._results import Evaluation
from tribo_host._results.terms import with_term

_AGAINST = (("load_n", msg("Load"), "N"), ("rpm", msg("Speed"), "rpm"))
_DESCRIPTIONS = (msg("{what}, against load"), msg("{what}, against speed"))
_MARKERS = "os^Dv"
_MOST_ROWS = 80


def study_blocks(evaluations: list[Evaluation]) -> list[Block]:
    if not (study := study_of(evaluations)):
        return []
    shown = [name for name in QUANTITIES if any(name in each.outcomes for each in study)]
    plots = [_plot(study, shown, axis) for axis in (0, 1) if _varies(study, axis)]
    has_pairs, has_runs = any(each.pair for each in study), len(evaluations) > 1
    labels = [tr("Pair")] * has_pairs + [tr("Runs")] * has_runs
    rows = [[*labels, tr("Load, N"), tr("Speed, rpm"), tr("Repeats"), *map(tr, shown)]]
    for each in study[:_MOST_ROWS]:
        cells = [_cell(each.outcomes.get(name)) for name in shown]
        cells[0] = cells[0] if each.settled else f"* {cells[0]}"
        about = [each.pair or MISSING] * has_pairs + [letters(each.runs)] * has_runs
        repeats = str(each.outcomes[shown[0]].repeats)
        rows.append([*about, figure(each.load_n, 3), figure(each.rpm, 3), repeats, *cells])
    notes = [tr("± and the bars are one standard deviation between repeats.")]
    if not all(each.settled for each in study):
        notes.append(tr("* and an open mark: a step had not settled, and gave its last third."))
    if DEPTH_RATE in shown:
        notes.append(tr("The depth rate is that of both specimens together, in the steady state."))
    if len(study) > _MOST_ROWS:
        notes.append(tr("The workbook has the rest of the table."))
    return [*plots, Grid(rows, tuple(range(len(labels), len(rows[0])))), Notes(notes)]


def _varies(study: list[Condition], axis: int) -> bool:
    return max(each.levels[axis] for each in study) > 0


def _cell(outcome: Outcome | None) -> str:
    if outcome is None:
        return MISSING
    spread = f" ± {figure(outcome.spread, 2)}" if outcome.repeats > 1 else ""
    return figure(outcome.mean, 3) + spread


def _plot(study: list[Condition], quantities: list[str], axis: int) -> Plot:
    """A curve for each pair and each level of the other variable."""
    (name, title, unit), (other, _, other_unit) = _AGAINST[axis], _AGAINST[1 - axis]
    curves: dict[tuple[str, int], list[Condition]] = defaultdict(list)
    for each in sorted(study, key=lambda each: (each.pair, each.levels[1 - axis], each.levels)):
        if each.levels[axis] >= 0:
            curves[each.pair, each.levels[1 - axis]].append(each)

    def draw(sheet: Sheet) -> None:
        for axes, quantity in zip(sheet.panels(len(quantities), 2.5), quantities, strict=True):
            for place, ((pair, level), conditions) in enumerate(curves.items()):
                at = figure(getattr(conditions[0], other), 3, other_unit) if level >= 0 else ""
                known = [each for each in conditions if quantity in each.outcomes]
                _draw_curve(axes, known, name, quantity, place, listed(filter(None, [pair, at])))
            axes.set(title=tr(quantity), xlabel=with_term(tr(title), unit))
            widen(axes)

    return plot(draw, tr(_DESCRIPTIONS[axis], what="; ".join(map(tr, quantities))))


def _draw_curve(
    axes: Axes, conditions: list[Condition], name: str, quantity: str, place: int, label: str
) -> None:
    if not conditions:
        return
    along = np.array([getattr(each, name) for each in conditions])
    outcomes = [each.outcomes[quantity] for each in conditions]
    means, spreads = np.array([(each.mean, each.spread) for each in outcomes]).T
    colour, marker = COLOURS[place % len(COLOURS)], _MARKERS[place // len(COLOURS) % len(_MARKERS)]
    axes.errorbar(along, means, spreads, color=colour, marker=marker, ms=5, capsize=3, label=label)
    unsettled = [not each.settled for each in conditions]
    axes.plot(along[unsettled], means[unsettled], marker, color=colour, mfc="white", ms=5, zorder=4)
