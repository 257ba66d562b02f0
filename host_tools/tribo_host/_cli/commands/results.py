"""`tribo summary` and `tribo report`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from tribo_host import InputError
from tribo_host._cli.options import JsonOption


def summary(
    run: Annotated[Path, typer.Argument(help="A run folder, or a log copied off a board.")],
    as_json: JsonOption = False,
) -> None:
    """Print the result of a run."""
    from tribo_host._report.summary_text import print_summary
    from tribo_host._results import load_run, summarize
    from tribo_host._results.documents import json_text
    from tribo_host._results.folder import stored_sums

    loaded = load_run(run)
    if as_json:
        sys.stdout.write(json_text(summarize(loaded) | stored_sums(run)))
    else:
        print_summary(loaded)


def report(
    runs: Annotated[list[Path], typer.Argument(help="Run folders or logs; several are compared.")],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            help="An .html or .xlsx file. Default: the run's report.html, or comparison.html.",
        ),
    ] = None,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write a workbook beside it.")] = False,
) -> None:
    """Write the report of a run, or a comparison of several."""
    from tribo_host._report.writing import write_report
    from tribo_host._results import load_run
    from tribo_host._results.folder import REPORT_NAME, folder_of

    if out and out.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"--out {out}: name a file that ends in .html or .xlsx")
    loaded = [load_run(path) for path in runs]
    if out is None and len(runs) > 1:
        out = Path("comparison.html")
    elif out is None:
        folder = folder_of(runs[0])
        out = folder / REPORT_NAME if folder else runs[0].with_suffix(".html")
    if out.suffix.lower() != ".xlsx":
        write_report(loaded, out)
        print(f"wrote {out}")
        out = out.with_suffix(".xlsx") if xlsx else None
    if out:
        from tribo_host._report.workbook import write_workbook

        write_workbook(loaded, out)
        print(f"wrote {out}")


def register(app: typer.Typer) -> None:
    app.command()(summary)
    app.command()(report)
