"""One line of progress for each rig, on standard error."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column
from rich.text import Text

from tribo_host._report.wording import printable


class Cancelled(Exception):
    """Ends a rig's thread once the main one has met Ctrl-C."""


class RigProgress:
    def __init__(self, display: Progress, rig_name: str, cancelled: threading.Event) -> None:
        self._display = display
        self._name = printable(rig_name)
        self._cancelled = cancelled
        self._task = display.add_task("", total=1, rig=self._name)

    def show(self, text: str, fraction: float) -> None:
        self.wait(0)
        self._display.update(self._task, description=printable(text), completed=fraction)

    def say(self, text: str) -> None:
        """A line that stays."""
        self._display.console.print(Text(f"{self._name}: {printable(text)}"), soft_wrap=True)

    def wait(self, duration_s: float) -> None:
        if self._cancelled.wait(duration_s):
            raise Cancelled


@contextmanager
def progress_display() -> Iterator[Progress]:
    console = Console(stderr=True, highlight=False)
    with Progress(
        TextColumn(
            "{task.fields[rig]}", markup=False, table_column=Column(max_width=16, no_wrap=True)
        ),
        BarColumn(bar_width=12),
        TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold")),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as display:
        yield display
