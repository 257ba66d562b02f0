"""Puts the parts of a watch together, and keeps them going."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from tribo.control import states
from tribo_host._errors import InputError, RigError
from tribo_host._report.wording import printable
from tribo_host._watch.alert_words import TEST_ALERT
from tribo_host._watch.broker import Broker
from tribo_host._watch.finished import FinishedRuns
from tribo_host._watch.lab import Lab
from tribo_host._watch.messages import End, Message
from tribo_host._watch.notifier import Notifier
from tribo_host._watch.outbox import Outbox
from tribo_host._watch.ports import Ports
from tribo_host._watch.publisher import Publisher
from tribo_host._watch.routes import routes
from tribo_host._watch.settings import Settings
from tribo_host._watch.subscriber import Subscriber
from tribo_host._web import Server, show_in_browser

_STEP_S = 0.25
_ALERTS_FOLDER = ".alerts"
_AT_REST = (states.IDLE, states.DONE, states.FAULT)


@dataclass(frozen=True)
class Watch:
    url: str
    steps: list[Callable[[], None]]  # to be called a few times a second


def say(about: str, text: str) -> None:
    with suppress(OSError):  # a full disk or a closed pipe must end nothing
        line = printable(f"{about}: {text.removeprefix(f'{about}: ')}")
        sys.stderr.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {line}\n")
        sys.stderr.flush()


def _notifiers(settings: Settings) -> list[Notifier]:
    return [Notifier(url, place) for place, url in enumerate(settings.notify, 1)]


@contextmanager
def watching(
    settings: Settings, ports: list[str], out: Path, http_port: int, greet: Callable[[str], None]
) -> Iterator[Watch]:
    """`greet` is given the page's address, before anything else is said."""
    if out.is_file():
        raise InputError(f"{out}: is a file; name a folder with --out")
    notifiers = _notifiers(settings)
    outward = Broker.at(settings.mqtt, "--mqtt") if settings.mqtt else None
    inward = Broker.at(settings.from_mqtt, "--from-mqtt") if settings.from_mqtt else None
    lab, finished = Lab(), FinishedRuns(out)

    def trouble(part: str, text: str) -> None:
        if text != lab.troubles.get(part, ""):
            say(part, text or "works again")
        if text:
            lab.troubles[part] = text
        else:
            lab.troubles.pop(part, None)

    def note_end(_: str, message: Message) -> None:
        if isinstance(message, End):
            finished.outdate()

    server = Server(routes(lab, finished), http_port, settings.listen, settings.token)
    with ExitStack() as parts:
        parts.enter_context(server.serving())
        greet(server.url)
        steps = [lab.age]
        lab.local_listeners.append(note_end)
        if notifiers:
            outbox = Outbox(out / _ALERTS_FOLDER, notifiers, settings.silent_after_s, trouble)
            lab.listeners.append(parts.enter_context(closing(outbox)).take)
            _expect_those_in_a_test(outbox, lab)
            steps.append(outbox.step)
        if outward:
            lab.local_listeners.append(
                parts.enter_context(closing(Publisher(outward, trouble))).take
            )
        if inward:
            parts.enter_context(closing(Subscriber(inward, lab, trouble)))
        search = not ports and (outward is not None or inward is None)
        steps.append(parts.enter_context(closing(Ports(ports, search, out, lab, say))).step)
        yield Watch(server.url, steps)


def _expect_those_in_a_test(outbox: Outbox, lab: Lab) -> None:
    """One that went away while this program was down has gone silent too."""
    missing = {"online": False, "problem": "not found since this watch began"}
    for status in outbox.last_seen():
        if status.state not in _AT_REST:
            lab.take(status.unique_id, status.model_copy(update=missing), is_local=False)


def watch(settings: Settings, ports: list[str], out: Path, http_port: int, browser: bool) -> None:
    """Until Ctrl-C, or the signal with which a service is stopped."""
    leaving = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: leaving.set())

    def greet(url: str) -> None:
        print(f"Watching: {url}")
        print(f"Runs are collected into {out}. Ctrl-C ends the watch, and no test.", flush=True)
        if browser:
            show_in_browser(url)

    with suppress(KeyboardInterrupt), watching(settings, ports, out, http_port, greet) as parts:
        while not leaving.is_set():
            for step in parts.steps:
                step()
            time.sleep(_STEP_S)


def send_test_alert(settings: Settings) -> None:
    if not (notifiers := _notifiers(settings)):
        raise InputError("--test-alert needs --notify URL, or `notify` in the --settings file")
    failed = []
    for notifier in notifiers:
        if notifier.send(TEST_ALERT):
            print(f"Sent to {notifier.name}.")
        else:
            failed.append(notifier.name)
    if failed:
        raise RigError(f"{' and '.join(failed)} did not take it; check the URL and the network")
