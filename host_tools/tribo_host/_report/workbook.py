"""The report as an xlsx workbook: numbers as numbers, and text that is never a formula."""

import io
import math
import zipfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from textwrap import wrap
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils.cell import get_column_letter

from tribo_host._languages import ENGLISH, spoken, tr
from tribo_host._report.conditions import facts_by_label
from tribo_host._report.events import event_detail, event_title, timed_events
from tribo_host._report.naming import letters, places_of
from tribo_host._report.output import OWN_MARK, is_own_workbook, prepare
from tribo_host._report.quality import quality_notes
from tribo_host._report.repeats import repeated_results
from tribo_host._report.study import study_of
from tribo_host._report.titles import title_of
from tribo_host._report.uncertainty_notes import (
    depth_check_note,
    drift_note,
    marked,
    uncertainty_notes,
)
from tribo_host._report.uncertainty_rows import advice, input_label
from tribo_host._report.wording import plus_minus, printable, stop_detail, translation_note
from tribo_host._report.workbook_charts import add_charts
from tribo_host._results import Evaluation, Run
from tribo_host._results.cycles import select
from tribo_host._results.documents import replacing
from tribo_host._results.summary import state_record, summary_of
from tribo_host._results.tables import Columns, capture_columns, loop_columns, row_chunks
from tribo_host._results.terms import term
from tribo_host._results.wear import RESULTS, wear_of

SHEET_ROWS = 1_000_000  # Excel stops at 1,048,576
_LONGEST_TEXT = 32_767  # Excel's limit for a cell
_WIDEST_COLUMN = 60  # characters
_LINE_PT, _TALLEST_ROW_PT = 15, 409  # the second is Excel's limit
_INTERVAL_KEYS = ("from_cycle", "to_cycle", "distance_m", "duty_n_m")
_OF_A_READING = ("time_s", "step", "mu", "mu_min", "mu_max", "load_n", "power_w", "distance_m")
_NESTED_OR_NONE = ("zero_drift", "one_sided_friction")  # given in words instead

Record = dict[str, Any]


def write_workbook(runs: list[Run], path: Path) -> None:
    prepare(path, is_own_workbook(path))
    book = Workbook(write_only=True)
    book.properties.creator = "tribo"
    book.properties.language = None if spoken() == ENGLISH else spoken()
    names = [letters([place]) for place in range(len(runs))]
    named = list(zip(names, runs, strict=True))
    evaluations = [Evaluation(run) for run in runs]
    corrected = [each.corrected for each in evaluations]
    summaries = list(map(_summary, evaluations, places_of(runs)))
    keys = dict.fromkeys(key for summary in summaries for key in summary)
    _add_side_by_side(
        book, tr("Summary"), names, {key: [each.get(key) for each in summaries] for key in keys}
    )
    add_charts(book, list(zip(names, corrected, strict=True)))
    _add_side_by_side(book, tr("Conditions"), names, facts_by_label(corrected))
    repeats = [
        asdict(result) | {"runs": letters(result.runs)} for result in repeated_results(evaluations)
    ]
    _add_records(book, tr("Repeats"), repeats)
    _add_records(book, tr("Series"), list(_series(evaluations)))
    sheets = {
        tr("Steady states", "sheet"): _states,
        tr("Uncertainty"): _budgets,
        tr("Wear"): _wear,
        tr("Events"): _events,
    }
    for title, records in sheets.items():
        of_each = zip(names, map(records, evaluations), strict=True)
        _add_records(book, title, [{"run": name} | row for name, rows in of_each for row in rows])
    bulk = {}
    for name, run in named:
        for title, columns in _numeric_sheets(run, f" {name}" if len(runs) > 1 else ""):
            _add_sheet(book, title, list(map(title_of, columns)), [])
            bulk[f"xl/worksheets/sheet{len(book.sheetnames)}.xml"] = columns
    _save(book, bulk, path)


def _summary(evaluation: Evaluation, folder: str) -> Record:
    run, wear = evaluation.run, wear_of(evaluation)
    flat = {
        key: value
        for key, value in summary_of(evaluation).items()
        if not isinstance(value, dict | list) and key not in _NESTED_OR_NONE
    }
    where = {"name": run.name, "rig": run.header.get("rig_name"), "folder": folder}
    remarks = {
        "uncertainty": uncertainty_notes([evaluation]),
        "drift": [drift_note(evaluation)],
        "data_quality": [*quality_notes(run), *wear.notes, depth_check_note(wear.depth_check)],
    }
    flat = where | flat | {"source": term(run.source), "stop_detail": stop_detail(run)}
    flat["wear_method"] = flat["wear_method"] and term(flat["wear_method"])
    flat |= {key: " ".join(dict.fromkeys(notes)).strip() for key, notes in remarks.items()}
    if note := translation_note():
        flat["translation"] = note
    return {title_of(key): value for key, value in flat.items()}


def _series(evaluations: list[Evaluation]) -> Iterator[Record]:
    for each in study_of(evaluations):
        where = {"pair": each.pair, "runs": letters(each.runs), "load_n": each.load_n}
        where |= {"rpm": each.rpm, "settled": each.settled}
        for quantity, outcome in each.outcomes.items():
            yield where | {"quantity": tr(quantity)} | asdict(outcome)


def _states(evaluation: Evaluation) -> Iterator[Record]:
    for state in evaluation.states:
        yield state_record(state, evaluation.state_budgets[state.step])


def _budgets(evaluation: Evaluation) -> Iterator[Record]:
    for key, budget in evaluation.budgets.items():
        result = marked(plus_minus(budget), budget)
        for part in budget.contributions:
            whole = {"quantity": title_of(key), "result": result}
            yield (
                whole
                | asdict(part)
                | {"basis": term(part.basis)}
                | {"input": input_label(part.input), "to_shrink_it": advice(part.input)}
            )


def _events(evaluation: Evaluation) -> Iterator[Record]:
    for event, time in timed_events(evaluation.run):
        when = {"cycle": event.cycle, "time_s": event.time_s, "time_of_day": time}
        yield when | {"kind": event_title(event), "detail": event_detail(event)}


def _wear(evaluation: Evaluation) -> Iterator[Record]:
    for wear in wear_of(evaluation).specimens:
        for part in [wear.whole, *(wear.intervals if len(wear.intervals) > 1 else [])]:
            record: Record = {"specimen": term(wear.specimen), "method": term(wear.method)}
            record |= {key: getattr(part, key) for key in _INTERVAL_KEYS}
            record |= {"finding": term(part.finding), "loss_unit": term(wear.loss_unit)}
            amounts = {"loss": part.loss} | {key: part.results.get(key) for key, _, _ in RESULTS}
            for key, amount in amounts.items():
                record[key] = amount and amount.value
                record[f"{key} ±"] = amount and amount.uncertainty
            yield record | {"partly_assumed": any(p.basis == "assumed" for p in part.budget)}


def _numeric_sheets(run: Run, suffix: str) -> Iterator[tuple[str, Columns]]:
    tables = {tr("Cycles"): run.cycles, tr("Loops"): loop_columns(run.loops)}
    if not run.has_strokes:
        tables = {tr("Readings"): {name: run.cycles[name] for name in _OF_A_READING}}
    if run.capture:
        tables[tr("Trip")] = capture_columns(run.capture)
    for title, columns in tables.items():
        starts = range(0, len(next(iter(columns.values()))), SHEET_ROWS)
        for number, start in enumerate(starts, 1):
            part = f" ({number})" if number > 1 else ""
            yield title + suffix + part, select(columns, slice(start, start + SHEET_ROWS))


def _add_side_by_side(
    book: Workbook, title: str, names: list[str], cells: dict[str, list[Any]]
) -> None:
    rows = [[label, *of_each] for label, of_each in cells.items()]
    _add_sheet(book, title, [tr("Run"), *names], rows)


def _add_records(book: Workbook, title: str, records: list[Record]) -> None:
    if records:
        _add_sheet(
            book,
            title,
            list(map(title_of, records[0])),
            [list(record.values()) for record in records],
        )


def _add_sheet(book: Workbook, title: str, heading: list[str], rows: list[list[Any]]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(heading, *rows, strict=True), 1):
        longest = max(len(value) for value in column if isinstance(value, str))
        width = min(max(longest + 2, 12), _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width
    for number, row in enumerate((heading, *rows), 1):
        texts = (value for value in row if isinstance(value, str) and len(value) > _WIDEST_COLUMN)
        if lines := max((len(wrap(text, _WIDEST_COLUMN)) for text in texts), default=0):
            # Not every program fits a row to its text.
            sheet.row_dimensions[number].height = min(_LINE_PT * lines, _TALLEST_ROW_PT)
        cells = [_cell(sheet, value) for value in row]
        for cell in cells if row is heading else ():
            cell.font = Font(name="Calibri", size=11, bold=True)
        sheet.append(cells)


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return None if isinstance(value, float) and not math.isfinite(value) else value
    cell = WriteOnlyCell(sheet, printable(value)[:_LONGEST_TEXT])
    cell.data_type = "s"  # openpyxl would take a leading = for a formula
    cell.quotePrefix = True  # and so would Excel, once the cell is edited
    cell.alignment = Alignment(vertical="top", wrap_text=len(value) > _WIDEST_COLUMN)
    return cell


def _save(book: Workbook, bulk: dict[str, Columns], path: Path) -> None:
    """Adds the plain numbers as XML: through openpyxl, a million cycles take several minutes."""
    frame = io.BytesIO()
    book.save(frame)
    with (
        replacing(path) as scratch,
        zipfile.ZipFile(frame) as source,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        target.comment = OWN_MARK
        for name in source.namelist():
            head, end, tail = source.read(name).partition(b"</sheetData>")
            with target.open(name, "w") as member:
                member.write(head)
                for chunk in row_chunks(bulk[name]) if name in bulk else ():
                    row = f"<row>{'<c><v>%.10g</v></c>' * chunk.shape[1]}</row>"
                    text = row * len(chunk) % tuple(chunk.ravel().tolist())
                    member.write(text.replace("<v>nan</v>", "").encode())
                member.write(end + tail)
