"""The report of one run."""

from typing import Any

from tribo_host._crank import TRIAL_SLIDEWAY_MU
from tribo_host._digits import listed
from tribo_host._languages import capitalised, tr, tr_count
from tribo_host._report.cautions import cautions
from tribo_host._report.conditions import condition_blocks, date_text, in_brief
from tribo_host._report.events import event_blocks
from tribo_host._report.force_plots import loops_plot, trip_plot
from tribo_host._report.naming import badge, fault_in_words, places_of
from tribo_host._report.page import Block, Grid, Notes, Page, Section, Tone
from tribo_host._report.quality import method_blocks, quality_blocks
from tribo_host._report.sensor_notes import method_in_words
from tribo_host._report.study_section import study_blocks
from tribo_host._report.tiles import tiles_of
from tribo_host._report.trend_plots import friction_plot, operation_plot, sensor_plot, wear_plot
from tribo_host._report.uncertainty_notes import depth_check_note, mark, stated
from tribo_host._report.uncertainty_section import PAGE_SHARE_PCT, uncertainty_blocks
from tribo_host._report.wear_rows import budget_rows, interval_rows, result_rows, uncertainty_note
from tribo_host._report.wording import (
    figure,
    origin,
    other_coefficients,
    reliability,
    rounded,
    steady_span,
    unsettled,
)
from tribo_host._results import UNFINISHED, Evaluation, Run
from tribo_host._results.slideway import life_with_slideway_h
from tribo_host._results.summary import summary_of
from tribo_host._results.terms import span, term
from tribo_host._results.wear import Wear, wear_of

_MOST_STEPS = 40
_MARKS = {False: "*", True: "‡"}  # of a step that has not settled, by whether it is too short


def single_page(run: Run) -> Page:
    evaluation = Evaluation(run)
    summary, wear, corrected = summary_of(evaluation), wear_of(evaluation), evaluation.corrected
    friction = _present(friction_plot(corrected, evaluation.states))
    kind = {"simulated": tr("Simulated friction test"), "trace": tr("Recorded friction trace")}
    stamp = [
        str(run.header.get("rig_name") or ""),
        tr("Run {number}", number=run.header["id"]) if "id" in run.header else "",
        date_text(run) if run.date else "",
    ]
    return Page(
        kicker=kind.get(run.source, tr("Friction test report")),
        title=run.name,
        subtitle=in_brief(corrected),
        badge=badge(run),
        stamp="\n".join([" · ".join(filter(None, stamp)), *places_of([run])]).strip(),
        banners=_banners(run),
        tiles=tiles_of(evaluation, summary) if run.totals.cycles else [],
        sections=[
            Section(tr("Friction"), friction + _steady_blocks(evaluation, summary)),
            Section(tr("Against load and speed"), study_blocks([evaluation])),
            Section(tr("Uncertainty"), uncertainty_blocks(evaluation)),
            Section(tr("Friction along the stroke"), _present(loops_plot(run))),
            Section(tr("Around the trip"), _present(trip_plot(run))),
            Section(tr("Conditions"), condition_blocks(corrected)),
            Section(tr("Load, speed and power"), _present(operation_plot(corrected))),
            Section(tr("Sensors"), _present(sensor_plot(run))),
            Section(tr("Wear"), _wear_blocks(evaluation, wear, summary)),
            Section(tr("Life of the rig's crankshaft bearings"), _bearing_blocks(run, summary)),
            Section(tr("Events"), event_blocks(run)),
            Section(tr("Data quality"), quality_blocks(evaluation)),
            Section(tr("Methods"), method_blocks([run], bool(wear.specimens))),
        ],
    )


def _present(*blocks: Block | None) -> list[Block]:
    return [block for block in blocks if block]


def _banners(run: Run) -> list[tuple[Tone, str]]:
    banners: list[tuple[Tone, str]] = []
    if run.source == "simulated":
        banners.append(
            (
                "warn",
                tr("These figures come from a simulated rig. Nothing was physically measured."),
            )
        )
    elif run.source == "board" and "board" not in run.header:
        banners.append(("warn", f"{origin(run)}."))
    if run.faulted:
        banners.append(("bad", fault_in_words(run)))
    elif run.stop_reason == UNFINISHED:
        banners.append(
            ("warn", tr("The log has no end: these are the results up to its collection."))
        )
    if not run.totals.cycles:
        banners.append(("warn", tr("No cycle was completed, so there are no friction results.")))
    tone: Tone = "bad" if run.events_of("runaway") else "warn"
    if lines := cautions(run):
        banners.append((tone, "\n".join(lines)))
    return banners


def _steady_blocks(evaluation: Evaluation, summary: dict[str, Any]) -> list[Block]:
    run, states = evaluation.run, evaluation.states
    if not states:
        lacking = summary["energy_j"] is not None and summary["mu"] is None
        return [Notes([tr("No load was recorded, so there is no coefficient.")])] if lacking else []
    rows = [
        [
            tr("Step"),
            tr("Load, N"),
            tr("Speed, rpm"),
            tr("Highest µ before"),
            tr("Steady cycles") if run.has_strokes else tr("Steady time"),
            tr("Mean µ"),
            tr("SD"),
            tr("5th to 95th percentile"),
        ]
    ]
    for state in states[:_MOST_STEPS]:
        cycles = steady_span(run, state)
        rows.append(
            [
                str(state.step),
                figure(state.load_n),
                figure(state.rpm),
                figure(state.running_in_peak),
                f"{cycles} {_MARKS[state.too_short]}" if unsettled(state) else cycles,
                stated(state.mean, evaluation.state_budgets[state.step]),
                figure(state.spread, 2),
                span(figure(state.low), figure(state.high)),
            ]
        )
    reasons = {_MARKS[s.too_short]: unsettled(s) for s in states[:_MOST_STEPS] if not s.settled}
    notes = [
        tr(
            "{sign} {why}: the figures are those of the last third.",
            sign=sign,
            why=capitalised(reason),
        )
        for sign, reason in reasons.items()
    ]
    if any(map(mark, evaluation.state_budgets.values())):
        notes.append(
            tr("± is the measurement's uncertainty, partly assumed; SD is between cycles.")
        )
    mu = f"µ {stated(summary['mu'], evaluation.budgets.get('mu'))}"
    others = other_coefficients(summary, tr("at its peak"))
    notes.append(tr("Medians over the whole run: {medians}.", medians=listed([mu, *others])))
    if len(states) > _MOST_STEPS:
        notes.append(
            tr_count(
                "run.json has {count} more step.",
                "run.json has {count} more steps.",
                len(states) - _MOST_STEPS,
            )
        )
    return [Grid(rows, tuple(range(1, 8))), Notes(notes)]


def _wear_blocks(evaluation: Evaluation, wear: Wear, summary: dict[str, Any]) -> list[Block]:
    run, blocks = evaluation.run, _present(wear_plot(evaluation, wear))
    notes = list(filter(None, [depth_check_note(wear.depth_check), *wear.notes]))
    if wear.specimens:
        blocks.append(Grid(result_rows(wear), tuple(range(1, len(wear.specimens) + 1))))
        if intervals := interval_rows(wear):
            blocks.append(Grid(intervals, (1, 2, 3)))
        shares = tuple(range(2, 2 + len(wear.specimens)))
        blocks.append(Grid(budget_rows(wear, PAGE_SHARE_PCT), shares))
        notes.insert(0, uncertainty_note(run, wear))
    else:
        notes.insert(0, tr("The wear of each body was not measured by mass or length."))
    if summary["wear_um"] is not None:
        notes.append(
            tr(
                "The depth of the pair is {method}.",
                method=method_in_words(evaluation.depth_method),
            )
        )
    limit_nm = run.recipe.get("stop", {}).get("wear_nm")
    if limit_nm and run.stop_reason != "wear-limit":
        left = summary["wear_cycles_left"]
        text = tr("unknown, as the rate is lost in the noise") if left is None else rounded(left)
        notes.append(
            tr(
                "Cycles left to the limit of {limit:g} µm: {cycles}.",
                limit=limit_nm / 1000.0,
                cycles=text,
            )
        )
    return [*blocks, Notes(notes)]


def _bearing_blocks(run: Run, summary: dict[str, Any]) -> list[Block]:
    if summary["bearing_life_h"] is None:
        return []
    percent = summary["bearing_reliability_pct"]
    rows = [
        [
            tr("Bearing"),
            tr("Life left {reliability}", reliability=reliability(percent)),
            tr("Used by this run"),
            tr("Used in all"),
        ]
    ]
    for bearing in summary["bearings"]:
        used = (figure(bearing[key], 2, "%") for key in ("used_by_run_pct", "used_in_all_pct"))
        rows.append(
            [capitalised(term(bearing["name"])), rounded(bearing["hours_left"], "h"), *used]
        )
    note = tr(
        "{percent} % of such bearings reach this life at the run's last steady duty.",
        percent=percent,
    )
    notes = [note] if percent else []
    if (life_h := life_with_slideway_h(run)) is not None and summary["bearing_life_h"]:
        less_pct = 100 * (1 - life_h / summary["bearing_life_h"])
        notes.append(
            tr(
                "The slideway is taken to have no friction, and no gauge feels it. At"
                " crank.slideway_mu = {mu:g} the life left would be {life}, {percent} % less.",
                mu=TRIAL_SLIDEWAY_MU,
                life=rounded(life_h, "h"),
                percent=figure(less_pct, 2),
            )
        )
    return [Grid(rows, (1, 2, 3)), Notes(notes)]
