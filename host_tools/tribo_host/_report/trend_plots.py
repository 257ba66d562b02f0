"""Plots against cycles."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tribo_host._report.figures import BLUE, GREEN, MUTED, ORANGE, RED, inline_svg, styled_figure
from tribo_host._report.page import Plot
from tribo_host._report.series import Series, thinned
from tribo_host._results import Run, SteadyState
from tribo_host._results.wear import Wear

TICK_FORMAT = "{x:z.5g}"  # no common factor above the axis, where the title is
_MOST_MARKS = 24  # of one kind; more would hide the curve
_MARKED_EVENTS = {
    "scuffing-onset": ("scuffing onset", RED),
    "weighing-stop": ("weighing stop", MUTED),
    "power-cut": ("power cut", ORANGE),
}
_OPERATION = {
    "load_n": "Load, N",
    "rpm": "Speed, rpm",
    "power_w": "Friction power, W",
    "mu_peak": "Peak coefficient",
}


def margins(figure: Figure, top_in: float = 0.3, **others: float) -> None:
    """Fixed margins: an automatic layout draws everything twice."""
    height = figure.get_figheight()
    sides = {"left": 0.065, "right": 0.965} | others
    figure.subplots_adjust(bottom=0.48 / height, top=1 - top_in / height, **sides)


def cycle_axis(axes: Axes, last_cycle: float, ticks: int = 8) -> None:
    axes.set_xlim(0, max(last_cycle, 1) * 1.005)
    axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:,.0f}")


def widen(axes: Axes, least_span: float = 0) -> None:
    """Keeps the scale from magnifying noise into a trend: it spans a tenth of the value or more."""
    low, high = axes.get_ylim()
    spare = max(max(least_span, abs(low + high) / 20) - (high - low), 0) / 2
    axes.set_ylim(low - spare, high + spare)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    if high < 0.01:
        axes.yaxis.set_major_formatter(TICK_FORMAT)


def draw_series(axes: Axes, series: Series, colour: str = BLUE, label: str = "") -> None:
    marker = "o" if len(series) <= 30 else ""
    axes.plot(series.cycle, series.mean, color=colour, marker=marker, ms=3, label=label, zorder=3)
    if series.has_band:
        axes.fill_between(series.cycle, series.least, series.greatest, fc=colour, alpha=0.2)


def legend_above(axes: Axes, **spacing: Any) -> None:
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    axes.legend(
        unique.values(),
        unique.keys(),
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=8,
        borderaxespad=0,
        **{"handlelength": 1.4, "columnspacing": 1.4} | spacing,
    )


def friction_plot(run: Run, states: list[SteadyState]) -> Plot | None:
    """The coefficient or, for a trace without a load, the energy per cycle."""
    name, label = ("mu", "Coefficient µ") if states else ("energy_j", "Energy per cycle, J")
    series = thinned(run, name)
    if not len(series):
        return None
    with styled_figure(2.9) as figure:
        axes = figure.subplots()
        margins(figure)
        draw_series(axes, series, label="µ" if states else "")
        if states:
            _mark_states(axes, states)
            _mark_events(axes, run)
            legend_above(axes)
        cycle_axis(axes, max(run.totals.cycles, series.cycle[-1]))
        widen(axes)
        axes.set(xlabel="Cycle", title=label)
        band = "The band spans the least and greatest single cycle behind each point."
        return Plot(inline_svg(figure, f"{label} against cycles"), band if series.has_band else "")


def _mark_states(axes: Axes, states: list[SteadyState]) -> None:
    if len(states) > _MOST_MARKS:
        return
    if states[0].settled and states[0].running_in_peak is not None:
        axes.axvspan(0, states[0].start_cycle, fc=ORANGE, alpha=0.09, label="running-in")
    for state in states:
        if state is not states[-1]:
            axes.axvline(state.end_cycle + 0.5, color=MUTED, lw=0.6, label="end of a step")
        if state.settled:
            span = state.start_cycle, state.end_cycle
            band = state.mean - 2 * state.spread, state.mean + 2 * state.spread
            axes.fill_between(span, *band, fc=GREEN, alpha=0.2, label="steady state, mean ± 2 SD")
            axes.plot(span, [state.mean] * 2, color=GREEN, lw=0.9, ls="--")


def _mark_events(axes: Axes, run: Run) -> None:
    for kind, (label, colour) in _MARKED_EVENTS.items():
        for event in run.events_of(kind)[-_MOST_MARKS:]:
            axes.axvline(event.cycle + 0.5, color=colour, lw=1.2, ls=":", label=label)
    if run.faulted:
        axes.axvline(run.totals.cycles, color=RED, lw=1.2, label="fault")


def operation_plot(run: Run) -> Plot | None:
    panels = {title: s for name, title in _OPERATION.items() if len(s := thinned(run, name))}
    if not panels:
        return None
    rows = (len(panels) + 1) // 2
    with styled_figure(0.35 + 1.65 * rows) as figure:
        margins(figure, hspace=0.5, wspace=0.19)
        for index, (title, series) in enumerate(panels.items()):
            axes = figure.add_subplot(rows, 2, index + 1, title=title)
            draw_series(axes, series)
            cycle_axis(axes, run.totals.cycles, 5)
            widen(axes)
            if index >= len(panels) - 2:
                axes.set_xlabel("Cycle")
        return Plot(inline_svg(figure, f"{'; '.join(panels)}, against cycles"))


def wear_plot(run: Run, wear: Wear) -> Plot | None:
    """The depth that the spring shows and, after weighing stops, each specimen's loss."""
    depth = thinned(run, "wear_um")
    stopped = [specimen for specimen in wear.specimens if len(specimen.intervals) > 1]
    shown = [specimen for specimen in stopped if specimen.method == stopped[0].method]
    panels = bool(len(depth)) + bool(shown)
    if not panels:
        return None
    with styled_figure(2.2) as figure:
        margins(figure, wspace=0.19)
        if len(depth):
            axes = figure.add_subplot(1, panels, 1, title="Depth of the pair (estimate), µm")
            draw_series(axes, depth)
            widen(axes, least_span=2)
        if shown:
            title = f"{shown[0].method.capitalize()} lost, {shown[0].loss_unit}"
            axes = figure.add_subplot(1, panels, panels, title=title)
            for specimen in shown:
                cycles, values = np.array(specimen.readings).T
                error = specimen.whole.loss.uncertainty
                lost = (values[0] - values) * 1e3
                axes.errorbar(cycles, lost, error, fmt="o-", ms=4, label=specimen.specimen)
            legend_above(axes)
        for axes in figure.axes:
            cycle_axis(axes, run.totals.cycles * 1.01, 8 if panels == 1 else 5)
            axes.set_xlabel("Cycle")
        return Plot(inline_svg(figure, "Wear against cycles"))
