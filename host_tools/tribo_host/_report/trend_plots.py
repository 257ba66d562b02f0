"""Plots against cycles, or against time."""

import numpy as np
from matplotlib.axes import Axes

from tribo_host._config.input_keys import QUANTITIES
from tribo_host._languages import msg, tr
from tribo_host._report.figures import GREEN, MUTED, ORANGE, RED
from tribo_host._report.page import Plot
from tribo_host._report.plotting import Sheet, draw_series, plot, run_axis, widen
from tribo_host._report.series import Abscissa, Series, thinned, with_breaks
from tribo_host._results import Evaluation, Run, SteadyState
from tribo_host._results.terms import term, with_term
from tribo_host._results.wear import Wear

_MOST_MARKS = 24  # of one kind; more would hide the curve
_VISIBLE_UM = 0.5
_AS_LOGGED = msg("depth before the drift correction")
_MARKED_EVENTS = {
    "scuffing-onset": (msg("scuffing onset"), RED),
    "weighing-stop": (msg("weighing stop"), MUTED),
    "power-cut": (msg("power cut"), ORANGE),
}
_LOSSES = {"mass": msg("Mass lost, mg"), "length": msg("Length lost, µm")}
_OPERATION = {
    "load_n": msg("Load, N"),
    "rpm": msg("Speed, rpm"),
    "power_w": msg("Friction power, W"),
    "mu_peak": msg("Peak coefficient"),
}


def friction_plot(run: Run, states: list[SteadyState]) -> Plot | None:
    """The coefficient or, for a trace without a load, the energy per cycle."""
    name, label = ("mu", tr("Coefficient µ")) if states else ("energy_j", tr("Energy per cycle, J"))
    series, abscissa = thinned(run, name), Abscissa.of(run)
    if not len(series):
        return None

    def draw(sheet: Sheet) -> None:
        (axes,) = sheet.panels(1, 2.9)
        draw_series(axes, series, label="µ" if states else "")
        if states:
            _mark_states(axes, run, states)
            _mark_events(axes, run)
        run_axis(axes, abscissa, max(abscissa.end(run), series.along[-1]))
        widen(axes)
        axes.set_title(label)

    band = tr("The band spans the least and greatest single cycle behind each point.")
    if not run.has_strokes:
        band = tr("The band spans the least and greatest single reading behind each point.")
    return plot(draw, abscissa.against(label), band if series.has_band else "")


def _mark_states(axes: Axes, run: Run, states: list[SteadyState]) -> None:
    def at(cycle: float) -> float:
        return float(Abscissa.of(run).at(run, cycle))

    if len(states) > _MOST_MARKS:
        return
    if states[0].settled and states[0].running_in_peak is not None:
        axes.axvspan(0, at(states[0].start_cycle), fc=ORANGE, alpha=0.09, label=tr("running-in"))
    for state in states:
        if state is not states[-1]:
            axes.axvline(at(state.end_cycle + 0.5), color=MUTED, lw=0.6, label=tr("end of a step"))
        if state.settled:
            span = at(state.start_cycle), at(state.end_cycle)
            band = state.mean - 2 * state.spread, state.mean + 2 * state.spread
            axes.fill_between(
                span, *band, fc=GREEN, alpha=0.2, label=tr("steady state, mean ± 2 SD")
            )
            axes.plot(span, [state.mean] * 2, color=GREEN, lw=0.9, ls="--")


def _mark_events(axes: Axes, run: Run) -> None:
    for kind, (label, colour) in _MARKED_EVENTS.items():
        for event in run.events_of(kind)[-_MOST_MARKS:]:
            axes.axvline(event.cycle + 0.5, color=colour, lw=1.2, ls=":", label=tr(label))
    if run.faulted:
        axes.axvline(run.totals.cycles, color=RED, lw=1.2, label=tr("fault"))


def operation_plot(run: Run) -> Plot | None:
    return _panels_plot(run, {tr(title): thinned(run, name) for name, title in _OPERATION.items()})


def sensor_plot(run: Run) -> Plot | None:
    fitted = [each for each in QUANTITIES if each.column in run.cycles]
    return _panels_plot(
        run, {with_term(term(q.title), q.unit): with_breaks(run, q.column) for q in fitted}
    )


def _panels_plot(run: Run, by_title: dict[str, Series]) -> Plot | None:
    panels = {title: series for title, series in by_title.items() if len(series)}
    if not panels:
        return None
    abscissa = Abscissa.of(run)

    def draw(sheet: Sheet) -> None:
        for axes, title in zip(sheet.panels(len(panels), 1.9), panels, strict=True):
            axes.set_title(title)
            draw_series(axes, panels[title])
            run_axis(axes, abscissa, abscissa.end(run))
            widen(axes)

    return plot(draw, abscissa.against(f"{'; '.join(panels)},"))


def wear_plot(evaluation: Evaluation, wear: Wear) -> Plot | None:
    """The depth of the pair and, after weighing stops, each specimen's loss."""
    run, depth = evaluation.run, thinned(evaluation.corrected, "wear_um")
    logged = thinned(run, "wear_um") if abs(evaluation.wear_correction_um) > _VISIBLE_UM else None
    stopped = [specimen for specimen in wear.specimens if len(specimen.intervals) > 1]
    shown = [specimen for specimen in stopped if specimen.method == stopped[0].method]
    panels, abscissa = bool(len(depth)) + bool(shown), Abscissa.of(run)
    if not panels:
        return None

    def draw(sheet: Sheet) -> None:
        every = sheet.panels(panels, 2.2)
        if len(depth):
            every[0].set_title(tr("Depth of the pair (estimate), µm"))
            draw_series(every[0], depth)
            if logged:
                every[0].plot(
                    logged.along, logged.mean, ":", color=MUTED, lw=1, label=tr(_AS_LOGGED)
                )
            widen(every[0], least_span=2)
        for specimen in shown:
            every[-1].set_title(tr(_LOSSES[specimen.method]))
            cycles, values = np.array(specimen.readings).T
            lost, error = (values[0] - values) * 1e3, specimen.whole.loss.uncertainty
            every[-1].errorbar(
                abscissa.at(run, cycles),
                lost,
                error,
                fmt="o-",
                ms=4,
                label=tr("{specimen} specimen", specimen=term(specimen.specimen)),
            )
        for axes in every:
            run_axis(axes, abscissa, abscissa.end(run) * 1.01)

    return plot(draw, abscissa.against(tr("Wear")))
