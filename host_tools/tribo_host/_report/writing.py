"""Writes reports and workbooks. Their libraries are slow to load, so each is imported late."""

import os
from pathlib import Path

from tribo_host._report.output import write_page
from tribo_host._results import Run, write_run_folder
from tribo_host._results.folder import REPORT_NAME


def write_report(runs: list[Run], path: Path) -> None:
    """One HTML file that needs nothing else. Several runs give a comparison."""
    from tribo_host._report.comparison import comparison_page
    from tribo_host._report.page import render
    from tribo_host._report.single import single_page

    write_page(path, render(single_page(runs[0]) if len(runs) == 1 else comparison_page(runs)))


def refresh_report(run: Run, folder: Path) -> None:
    if not os.environ.get("TRIBO_NO_REPORT"):
        write_report([run], folder / REPORT_NAME)


def save_run(run: Run, folder: Path) -> None:
    refresh_report(write_run_folder(run, folder), folder)
