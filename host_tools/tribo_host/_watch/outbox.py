"""Keeps each alert, on disk too, until every service has taken it."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from tribo_host._errors import InputError, file_problem
from tribo_host._results.documents import read_document, write_document
from tribo_host._results.summary import FORMAT
from tribo_host._watch.alert_words import Alert
from tribo_host._watch.alerts import Judge, Told
from tribo_host._watch.lab import MOST_RIGS
from tribo_host._watch.messages import Message, Status
from tribo_host._watch.notifier import Notifier

_MOST_WAITING = 100  # of one rig; the oldest go
_RETRY_S = 1.0
_LONGEST_RETRY_S = 30.0
_TRIES_IN_ORDER = 8
_LATE_S = 120  # an alert that comes later says when it was raised


@dataclass
class _Waiting:
    alert: Alert
    raised_at: float  # Unix seconds
    services: list[str]  # that have not taken it, by their keys


@dataclass
class _Book:
    """A rig's file."""

    told: Told = field(default_factory=Told)
    waiting: list[_Waiting] = field(default_factory=list)


_BOOK = TypeAdapter(_Book)


class Outbox:
    """`take` never waits: each service has a thread, and `step` writes the files."""

    def __init__(
        self,
        folder: Path,
        notifiers: Sequence[Notifier],
        silent_after_s: float,
        trouble: Callable[[str, str], None],
    ) -> None:
        """`trouble` is told of a part's problem, and an empty text once that has passed."""
        self._folder, self._notifiers, self._trouble = folder, notifiers, trouble
        self._silent_after_s = silent_after_s
        self._changed = threading.Condition()
        self._writing = threading.Lock()
        self._leaving = False
        self._books: dict[str, tuple[_Book, Judge]] = {}
        self._unsaved: set[str] = set()
        self._load()
        for notifier in notifiers:
            threading.Thread(target=self._deliver, args=(notifier,), daemon=True).start()

    def last_seen(self) -> list[Status]:
        with self._changed:
            return [book.told.status for book, _ in self._books.values() if book.told.status]

    def take(self, unique_id: str, message: Message) -> None:
        with self._changed:
            if unique_id not in self._books:
                if not isinstance(message, Status) or len(self._books) >= 2 * MOST_RIGS:
                    return
                self._open(unique_id, _Book())
            self._judge(unique_id, lambda judge: judge.take(message))

    def step(self) -> None:
        with self._changed:
            for unique_id in self._books:
                self._judge(unique_id, Judge.due)
        self._save()

    def close(self) -> None:
        with self._changed:
            self._leaving = True
            self._changed.notify_all()
        self._save()

    def _open(self, unique_id: str, book: _Book) -> None:
        self._books[unique_id] = book, Judge(book.told, self._silent_after_s)

    def _judge(self, unique_id: str, ask: Callable[[Judge], list[Alert]]) -> None:
        book, judge = self._books[unique_id]
        before = _gist(book.told)
        for alert in ask(judge):
            book.waiting.append(_Waiting(alert, time.time(), [n.key for n in self._notifiers]))
            del book.waiting[:-_MOST_WAITING]
            self._changed.notify_all()
        if _gist(book.told) != before:
            self._unsaved.add(unique_id)

    def _load(self) -> None:
        keys = {notifier.key for notifier in self._notifiers}
        for path in self._folder.glob("*.json"):
            with suppress(OSError, InputError, ValidationError):  # then an alert may come twice
                book = _BOOK.validate_python(read_document(path))
                for each in book.waiting:  # an address may have been corrected meanwhile
                    each.services = [key for key in each.services if key in keys] or list(keys)
                self._open(path.stem, book)

    def _save(self) -> None:
        with self._writing:
            with self._changed:
                unsaved = {key: _BOOK.dump_python(self._books[key][0]) for key in self._unsaved}
                self._unsaved.clear()
            try:
                for unique_id, book in unsaved.items():
                    self._folder.mkdir(parents=True, exist_ok=True)
                    write_document(self._folder / f"{unique_id}.json", {"format": FORMAT} | book)
            except OSError as error:
                self._trouble("alerts", f"not kept for a restart: {file_problem(error)}")
                with self._changed:
                    self._unsaved.update(unsaved)
            else:
                self._trouble("alerts", "")

    def _deliver(self, notifier: Notifier) -> None:
        """One that a service refuses for good must not hold up those behind it."""
        retry_s, failures = _RETRY_S, 0
        while waiting := self._next_for(notifier.key):
            unique_id, each = waiting[max(failures - _TRIES_IN_ORDER, 0) % len(waiting)]
            if not notifier.send(_dated(each)):
                self._trouble(notifier.name, "does not take alerts; they are kept, and tried again")
                time.sleep(retry_s)
                retry_s, failures = min(2 * retry_s, _LONGEST_RETRY_S), failures + 1
                continue
            retry_s, failures = _RETRY_S, 0
            self._trouble(notifier.name, "")
            with self._changed:
                each.services.remove(notifier.key)
                book = self._books[unique_id][0]
                book.waiting[:] = [other for other in book.waiting if other.services]
                self._unsaved.add(unique_id)
            self._save()

    def _next_for(self, key: str) -> list[tuple[str, _Waiting]]:
        """Oldest first, once there are any. Empty when it is time to leave."""
        with self._changed:
            while not self._leaving:
                books = self._books.items()
                found = [(rig, w) for rig, (b, _) in books for w in b.waiting if key in w.services]
                if found:
                    return sorted(found, key=lambda pair: pair[1].raised_at)
                self._changed.wait()
        return []


def _gist(told: Told) -> object:
    """What is worth a write; the figures of a status change with every cycle."""
    status = told.status and (told.status.state, told.status.run, told.status.rig_name)
    return status, told.old_runs, (*told.ended[-1:],), told.scuffed_run, (*told.standing,)


def _dated(waiting: _Waiting) -> Alert:
    alert = waiting.alert
    if time.time() - waiting.raised_at < _LATE_S:
        return alert
    when = time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime(waiting.raised_at))
    return Alert(alert.tone, alert.title, f"{alert.body}\nThis is from {when}.")
