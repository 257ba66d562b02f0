"""What went otherwise than planned, in the words of the terminal, the report and the workbook."""

from tribo_host._languages import msg, tr, tr_count
from tribo_host._report.wording import estimate_note, figure
from tribo_host._results import Run
from tribo_host._results.as_run import (
    OffRecipe,
    load_band_n,
    measured_by_step,
    off_recipe,
    planned_by_step,
)
from tribo_host._results.cuts import cut_notes, cuts_of
from tribo_host._results.directions import one_sided_friction
from tribo_host._results.drift import start_confirmed, start_shift_n
from tribo_host._results.light_weights import light_weights
from tribo_host._results.logged_warnings import logged_warnings
from tribo_host._results.retold import retold
from tribo_host._results.smearing import smearing
from tribo_host._results.wear import wear_doubts

_LIGHT_WEIGHTS = {
    "friction": msg(
        "The friction gauge was calibrated with only {weight}, and read {force}: that widens the"
        " ±. Calibrate with heavier weights."
    ),
    "load": msg(
        "The load gauge was calibrated with only {weight}, and read {force}: that widens the ±."
        " Calibrate with heavier weights."
    ),
}


def cautions(run: Run) -> list[str]:
    lines = [warning.text for warning in logged_warnings(run)]
    lines += [note for note in cut_notes(cuts_of(run)).values() if note not in lines]
    lines += map(_off_recipe, off_recipe(run))
    lines += [
        tr(
            _LIGHT_WEIGHTS[light.gauge],
            weight=figure(light.heaviest_n, 2, "N"),
            force=figure(light.force_n, 3, "N"),
        )
        for light in light_weights(run)
    ]
    if sided := one_sided_friction(run):
        lines.append(
            tr(
                "Friction was higher one way: in step {step} the directions differed by"
                " {difference}, of which crosstalk, tilt and drift could cause {explained}. µ is"
                " the mean of both.",
                step=sided.step,
                difference=figure(2 * abs(sided.offset_n), 2, "N"),
                explained=figure(2 * sided.explained_n, 2, "N"),
            )
        )
    lines += _doubtful_zero(run)
    return [*lines, *_too_fast(run), *map(retold, run.header.get("doubts", ())), *wear_doubts(run)]


def data_notes(run: Run) -> list[str]:
    """What else is said of its data, more quietly."""
    stored = (note for note in run.warnings if note not in run.header.get("doubts", ()))
    return list(filter(None, [estimate_note(run), *map(retold, stored)]))


def _off_recipe(off: OffRecipe) -> str:
    if off.quantity == "rpm":
        unit, what = (
            "rpm",
            tr_count(
                "The speed was not the recipe's in {count} step.",
                "The speed was not the recipe's in {count} steps.",
                off.steps,
            ),
        )
    else:
        unit, what = (
            "N",
            tr_count(
                "The load was not the recipe's in {count} step.",
                "The load was not the recipe's in {count} steps.",
                off.steps,
            ),
        )
    worst = tr(
        "In step {step} it was {measured}, not {planned:.4g}.",
        step=off.worst_step,
        measured=figure(off.measured, 3, unit),
        planned=off.planned,
    )
    return f"{what} {worst}"


def _doubtful_zero(run: Run) -> list[str]:
    shift_n, loads_n = start_shift_n(run), planned_by_step(run, "load_n")
    if start_confirmed(run) or not len(loads_n) or shift_n <= load_band_n(run, loads_n.min()):
        return []
    return [
        tr(
            "The load's zero was taken {shift} above that of its calibration, and a free spring"
            " was not confirmed. If the spring held that, the load was higher than it read, and µ"
            " reads up to {percent:.0f} % too high.",
            shift=figure(shift_n, 2, "N"),
            percent=100 * shift_n / loads_n.min(),
        )
    ]


def _too_fast(run: Run) -> list[str]:
    rpm = max(measured_by_step(run, "rpm")[1], default=0) if run.has_hx711s else 0
    words = rpm and smearing(rpm, run.rig).in_words()
    return (
        [
            tr(
                "{speed} is too fast for an HX711 at 80 SPS: {effects}.",
                speed=figure(rpm, 3, "rpm"),
                effects=words,
            )
        ]
        if words
        else []
    )
