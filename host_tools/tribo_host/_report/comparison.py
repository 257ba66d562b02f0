"""The report that compares several runs."""

from openpyxl.utils.cell import get_column_letter

from tribo_host._report.conditions import NOT_RECORDED, all_facts
from tribo_host._report.figures import COLOURS, inline_svg, styled_figure
from tribo_host._report.page import Block, Facts, Grid, Notes, Page, Plot, Section, Tone
from tribo_host._report.quality import method_blocks, quality_notes
from tribo_host._report.repeats import repeated_results
from tribo_host._report.series import thinned
from tribo_host._report.trend_plots import cycle_axis, draw_series, legend_above, margins, widen
from tribo_host._report.wear_rows import plus_minus
from tribo_host._report.wording import MISSING, counted, figure, reliability, rounded
from tribo_host._results import Run, steady_state, summarize
from tribo_host._results.wear import wear_of

_RUNS_ACROSS = 4
_REPEATS_METHOD = (
    "Repeats",
    "Runs repeat a test when they reached their planned end with the same steps, stroke, materials,"
    " finish, lubricant and atmosphere, within 5 °C. Where no materials are recorded, their names"
    " must also agree but for a final number. A second copy of the same data counts once. The"
    " interval of the mean is Student's.",
)


def letters(places: list[int]) -> str:
    """Runs are A, B, ... in the order given."""
    return ", ".join(get_column_letter(place + 1) for place in places)


def comparison_page(runs: list[Run]) -> Page:
    names = list(dict.fromkeys(run.name for run in runs))
    simulated = [place for place, run in enumerate(runs) if run.source == "simulated"]
    banners: list[tuple[Tone, str]] = []
    if simulated:
        banners.append(("warn", f"Simulated, not physically measured: {letters(simulated)}."))
    wear = _wear_blocks(runs)
    return Page(
        kicker="Simulated friction tests" if len(simulated) == len(runs) else "Friction tests",
        title=f"Comparison of {counted(len(runs), 'run')}",
        subtitle=" · ".join(names[:4]) + (" …" if len(names) > 4 else ""),
        badge=None,
        stamp="",
        banners=banners,
        tiles=[],
        sections=[
            Section("Results", [*_result_blocks(runs), *_plots(runs)]),
            Section("Repeats", _repeat_blocks(runs)),
            Section("Wear of each body", wear),
            Section("Conditions", _condition_blocks(runs)),
            Section("Data quality", _quality_blocks(runs)),
            Section("Methods", method_blocks(runs, bool(wear), _REPEATS_METHOD)),
        ],
    )


def _colour(place: int) -> str:
    return COLOURS[place % len(COLOURS)]


def _result_blocks(runs: list[Run]) -> list[Block]:
    rows = [
        [
            "Run",
            "End",
            "Cycles",
            "Load, N",
            "Speed, rpm",
            "Steady µ",
            "SD",
            "Power, W",
            "Wear, µm",
        ]
    ]
    notes = ["Load, speed and power are medians; wear is the depth estimated from the spring."]
    for place, run in enumerate(runs):
        summary, state = summarize(run), steady_state(run)
        if state and len(summary["steady_states"]) > 1:
            summary |= {"load_n": state.load_n, "rpm": state.rpm, "power_w": state.power_w}
            notes.append(f"{letters([place])} has several steps: its row shows step {state.step}.")
        if state and not state.settled:
            notes.append(f"* {letters([place])} reached no steady state: this is its last third.")
        rows.append(
            [
                f"{letters([place])}: {run.name}",
                run.stop_reason,
                f"{run.totals.cycles:,}",
                figure(summary["load_n"]),
                figure(summary["rpm"]),
                f"{'' if state.settled else '* '}{figure(state.mean)}" if state else MISSING,
                figure(state.spread, 2) if state else MISSING,
                figure(summary["power_w"], 3),
                MISSING if summary["wear_um"] is None else f"{summary['wear_um']:z.1f}",
            ]
        )
    colours = [_colour(place) for place in range(len(runs))]
    return [Grid(rows, tuple(range(2, 9)), colours), Notes(notes)]


def _plots(runs: list[Run]) -> list[Block]:
    plots: list[Block] = []
    for name, title, height_in in (
        ("mu", "Coefficient µ", 3.2),
        ("wear_um", "Wear depth (estimate), µm", 2.3),
    ):
        curves = {p: series for p, run in enumerate(runs) if len(series := thinned(run, name))}
        if not curves:
            continue
        with styled_figure(height_in) as drawing:
            axes = drawing.subplots()
            margins(drawing)
            for place, series in curves.items():
                draw_series(axes, series, _colour(place), letters([place]))
            if len(runs) <= len(COLOURS):
                legend_above(axes)
            else:  # the colours come round again
                for place, series in curves.items():
                    end = series.cycle[-1], series.mean[-1]
                    axes.text(*end, f" {letters([place])}", color=_colour(place), va="center")
            cycle_axis(axes, max(runs[place].totals.cycles for place in curves))
            widen(axes, 2 if name == "wear_um" else 0)
            axes.set(xlabel="Cycle", title=title)
            plots.append(Plot(inline_svg(drawing, f"{title} of each run against cycles")))
    return plots


def _repeat_blocks(runs: list[Run]) -> list[Block]:
    rows = [
        [
            letters(result.runs),
            result.quantity,
            str(len(result.runs)),
            figure(result.mean),
            figure(result.spread, 2),
            f"{100 * result.spread / abs(result.mean):.2f} %" if result.mean else MISSING,
            f"± {figure(result.confidence, 2)}",
        ]
        for result in repeated_results(runs)
    ]
    if not rows:
        return [Notes(["No two of these runs repeat the same test, so none are averaged."])]
    heading = ["Runs", "Quantity", "n", "Mean", "SD", "SD / mean", "Mean, at 95 %"]
    return [Grid([heading, *rows], tuple(range(2, 7)))]


def _wear_blocks(runs: list[Run]) -> list[Block]:
    rows = [
        [
            letters([place]),
            f"{wear.specimen.capitalize()}, by {wear.method}",
            f"{plus_minus(wear.whole.loss)} {wear.loss_unit}",
            *(
                plus_minus(wear.whole.results.get(k))
                for k in ("volume_mm3", "specific_rate_mm3_n_m")
            ),
            wear.whole.finding,
        ]
        for place, run in enumerate(runs)
        for wear in wear_of(run).specimens
    ]
    heading = ["Run", "Specimen", "Lost", "Volume, mm³", "k, mm³/(N·m)", "Finding"]
    note = (
        "± is the expanded uncertainty (coverage factor 2) from the instrument's resolution alone."
    )
    return [Grid([heading, *rows], (2, 3, 4)), Notes([note])] if rows else []


def _condition_blocks(runs: list[Run]) -> list[Block]:
    """What the runs share, once; then what differs, side by side."""
    by_run = [dict(all_facts(run)) for run in runs]
    facts = {label: [one[label] for one in by_run] for label in by_run[0]}
    differing = {label: texts for label, texts in facts.items() if len(set(texts)) > 1}
    shared = [(label, texts[0]) for label, texts in facts.items() if label not in differing]
    absent = [label.split(",")[0].lower() for label, text in shared if text == NOT_RECORDED]
    shared = [fact for fact in shared if fact[1] != NOT_RECORDED]
    shared += [("Not recorded", ", ".join(absent))] if absent else []
    blocks: list[Block] = [Facts(shared)]
    for start in range(0, len(runs) if differing else 0, _RUNS_ACROSS):
        places = range(len(runs))[start : start + _RUNS_ACROSS]
        rows = [[label, *(texts[p] for p in places)] for label, texts in differing.items()]
        blocks.append(Grid([["Run", *(letters([place]) for place in places)], *rows]))
    return blocks


def _quality_blocks(runs: list[Run]) -> list[Block]:
    rows, notes = [["Run", "Samples lost", "Cycles spoiled", "Rig's bearing life left"]], []
    for place, run in enumerate(runs):
        summary, life = summarize(run), MISSING
        if summary["bearing_life_h"] is not None:
            hours = rounded(summary["bearing_life_h"], 3, "h")
            life = f"{hours} {reliability(summary['bearing_reliability_pct'])}"
        lost = f"{run.totals.samples_lost:,}", f"{run.totals.cycles_spoiled:,}"
        rows.append([letters([place]), *lost, life])
        notes += [f"{letters([place])}: {note}" for note in quality_notes(run)]
    return [Grid(rows, (1, 2, 3)), Notes(notes)]
