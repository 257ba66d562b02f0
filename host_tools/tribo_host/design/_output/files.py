"""Writes drawings and tables over earlier ones, but not over anything else."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from tribo_host._report.output import prepare
from tribo_host._results.documents import replacing


def write_own(path: Path, text: str, mark: str | None, encoding: str = "utf-8") -> None:
    """A file that is there is replaced only if it has `mark` near its start."""
    start = b""
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(2048)
    prepare(path, mark is not None and mark.encode() in start)
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, errors="replace", newline="")


def write_table(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["reading", *rows[0]])
    header = text.getvalue()
    for index, row in enumerate(rows, 1):
        writer.writerow([index, *map(_cell, row.values())])
    write_own(path, text.getvalue(), header, "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return f"'{value}"  # a spreadsheet would run it as a formula
    return f"{value:.6g}" if isinstance(value, float) else value
