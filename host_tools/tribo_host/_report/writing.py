"""Writes reports and workbooks. Their libraries are slow to load, so each is imported late."""

import os
from pathlib import Path

from tribo_host._errors import InputError
from tribo_host._languages import ENGLISH, speaking
from tribo_host._report.output import is_own_workbook, language_of, write_page
from tribo_host._results import Run, write_run_folder
from tribo_host._results.folder import REPORT_NAME


def write_report(runs: list[Run], path: Path, language: str = ENGLISH) -> None:
    """One HTML file that needs nothing else. Several runs give a comparison."""
    from tribo_host._report.comparison import comparison_page
    from tribo_host._report.page import render
    from tribo_host._report.single import single_page

    with speaking(language):
        html = render(single_page(runs[0]) if len(runs) == 1 else comparison_page(runs))
    write_page(path, html)


def write_by_suffix(runs: list[Run], path: Path, language: str = ENGLISH) -> None:
    if path.suffix.lower() in (".html", ".htm"):
        write_report(runs, path, language)
    elif path.suffix.lower() == ".xlsx":
        from tribo_host._report.workbook import write_workbook

        with speaking(language):
            write_workbook(runs, path)
    else:
        raise InputError(f"{path}: name a file that ends in .html or .xlsx")


def default_path(runs: list[Run]) -> Path:
    if len(runs) > 1:
        return Path("comparison.html")
    folder, path = runs[0].folder, runs[0].path
    if folder:
        return folder / REPORT_NAME
    return path.with_suffix(".html") if path else Path(REPORT_NAME)


def _writes_reports() -> bool:
    return not os.environ.get("TRIBO_NO_REPORT")


def lacks_report(folder: Path) -> bool:
    return _writes_reports() and not (folder / REPORT_NAME).exists()


def refresh_reports(run: Run, folder: Path) -> list[str]:
    """After the run has changed, each in its own language. Notes the workbooks left out of date."""
    if _writes_reports():
        write_report([run], folder / REPORT_NAME, language_of(folder / REPORT_NAME))
    workbook, stale = (folder / REPORT_NAME).with_suffix(".xlsx"), set(folder.glob("[!~.]*.xlsx"))
    if is_own_workbook(workbook):
        try:
            write_by_suffix([run], workbook, language_of(workbook))
            stale.remove(workbook)
        except OSError:
            pass  # a spreadsheet has it open
    mend = "if it is this run's workbook, write a new one with `tribo report --out FILE.xlsx`"
    return [f"{path} was left as it is, and lacks this change; {mend}" for path in sorted(stale)]


def save_run(run: Run, folder: Path) -> Run:
    """Writes its folder and its report. Gives the run as it now stands."""
    run = write_run_folder(run, folder)
    run.notes += refresh_reports(run, folder)
    return run
