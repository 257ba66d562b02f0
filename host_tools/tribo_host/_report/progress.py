"""Progress, as a line for each rig or a bar of cycles, on standard error."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Column
from rich.text import Text

from tribo_host._report.wording import counted, printable


class Cancelled(Exception):
    """Ends a rig's thread once the main one has met Ctrl-C."""


class Unseen:
    """Progress that nobody watches."""

    def show(self, text: str, fraction: float) -> None:
        pass

    def say(self, text: str) -> None:
        pass

    def wait(self, duration_s: float) -> None:
        time.sleep(duration_s)


class RigProgress(Unseen):
    def __init__(self, display: Progress, rig_name: str, cancelled: threading.Event) -> None:
        self._display = display
        self._name = printable(rig_name)
        self._cancelled = cancelled
        self._task = display.add_task("", total=1, rig=self._name)

    def show(self, text: str, fraction: float) -> None:
        self.wait(0)
        self._display.update(self._task, description=printable(text), completed=fraction)

    def say(self, text: str) -> None:
        """A line that stays. Its stream may go to a disk that is full, which must end nothing."""
        with suppress(OSError):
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


@contextmanager
def cycle_bar(doing: str, lasting: bool) -> Iterator[Callable[[int, float], None]]:
    """One that is not `lasting` shows only on a terminal, and goes when it is done."""
    console = Console(stderr=True)
    progress = Progress(
        TextColumn(doing),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.description}"),
        TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        transient=not lasting,
        disable=not (lasting or console.is_terminal),
    )
    task = progress.add_task("", total=1)

    def advance(cycles: int, done: float) -> None:
        progress.start()  # only now, so that bad input gets its one line and no bar
        progress.update(task, completed=done, description=counted(cycles, "cycle"))

    try:
        yield advance
    finally:
        if progress.live.is_started:
            progress.stop()
