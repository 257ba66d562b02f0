"""Every rig that is known, from this computer's ports or from a broker. Any thread may call it."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from tribo_host._results.summary import plain
from tribo_host._watch.history import History
from tribo_host._watch.messages import UNKNOWN, Cycles, Event, Loop, Message, Status

MOST_RIGS = 2000
STALE_S = 60.0  # a computer publishes each status every few seconds
_FORGOTTEN_S = 7 * 24 * 3600.0
_MOST_EVENTS = 100

Listener = Callable[[str, Message], None]  # is given a rig's id; it must not wait


@dataclass
class _Test:
    run: int = 0
    history: History | None = None
    loop: Loop | None = None
    events: dict[int, Event] = field(default_factory=dict)


@dataclass
class _Rig:
    status: Status | None = None
    is_local: bool = False
    heard_s: float = field(default_factory=time.monotonic)
    test: _Test = field(default_factory=_Test)
    revision: int = 0  # of its test


class Lab:
    def __init__(self) -> None:
        self.listeners: list[Listener] = []
        self.local_listeners: list[Listener] = []
        self.troubles: dict[str, str] = {}  # of this program's own parts, for the page
        self._rigs: dict[str, _Rig] = {}
        self._lock = threading.RLock()

    def take(self, unique_id: str, message: Message, is_local: bool) -> None:
        with self._lock:
            rig = self._rigs.get(unique_id) or self._admit(unique_id, is_local)
            if rig is None or (not is_local and not _yields_to(rig, message)):
                return
            if isinstance(message, Status):
                if message.state == UNKNOWN and rig.status:
                    gone = message.model_dump(include={"online", "problem"})
                    message = rig.status.model_copy(update=gone)
                rig.status, rig.is_local, rig.heard_s = message, is_local, time.monotonic()
                _follow_run(rig, message.run if message.test else rig.test.run)
            else:
                _add(rig, message)
            for listener in [*self.listeners, *(self.local_listeners if is_local else ())]:
                listener(unique_id, message)

    def remove(self, unique_id: str) -> None:
        """On the broker's word, so never one of this computer's."""
        with self._lock:
            if not self._rigs.get(unique_id, _Rig()).is_local:
                self._rigs.pop(unique_id, None)

    def age(self) -> None:
        """A computer that has died may leave no last will, as when its broker died with it."""
        now_s = time.monotonic()
        with self._lock:
            for unique_id, rig in list(self._rigs.items()):
                status, silent_s = rig.status, now_s - rig.heard_s
                if silent_s > _FORGOTTEN_S or (status is None and silent_s > STALE_S):
                    del self._rigs[unique_id]
                elif status and status.online and not rig.is_local and silent_s > STALE_S:
                    gone = {"online": False, "problem": "nothing comes from its computer"}
                    self.take(unique_id, status.model_copy(update=gone), is_local=False)

    def statuses(self) -> list[Status]:
        with self._lock:
            found = [rig.status for rig in self._rigs.values() if rig.status]
        return sorted(found, key=lambda status: (status.rig_name.casefold(), status.unique_id))

    def test_of(self, unique_id: str, seen_revision: str) -> dict[str, Any] | None:
        """Only its `revision`, for a caller that has that one."""
        with self._lock:
            if (rig := self._rigs.get(unique_id)) is None:
                return None
            test, revision = rig.test, f"{id(rig):x}-{rig.revision}"
            if revision == seen_revision:
                return {"revision": revision}
            columns = test.history.columns() if test.history else {}
            events = [test.events[number].model_dump() for number in sorted(test.events)]
        return {
            "revision": revision,
            "run": test.run or None,
            "cycles": plain({name: values.round(6) for name, values in columns.items()}),
            "loop": test.loop and test.loop.model_dump(),
            "events": events,
        }

    def _admit(self, unique_id: str, is_local: bool) -> _Rig | None:
        """A flood from the broker pushes out no rig that is online."""
        if len(self._rigs) >= MOST_RIGS and not is_local:
            spare = (
                key for key, rig in self._rigs.items() if not (rig.is_local or _is_online(rig))
            )
            if (key := next(spare, None)) is None:
                return None
            del self._rigs[key]
        return self._rigs.setdefault(unique_id, _Rig())


def _is_online(rig: _Rig) -> bool:
    return bool(rig.status and rig.status.online)


def _yields_to(rig: _Rig, from_broker: Message) -> bool:
    """One of this computer's does only once it is offline here and online elsewhere."""
    has_moved = isinstance(from_broker, Status) and from_broker.online and not _is_online(rig)
    return has_moved or not rig.is_local


def _follow_run(rig: _Rig, run: int | None) -> None:
    if (run or 0) != rig.test.run:
        rig.test = _Test(run or 0)
        rig.revision += 1


def _add(rig: _Rig, message: Message) -> None:
    if not isinstance(message, Cycles | Event | Loop):
        return
    if rig.status is None:  # retained messages come in any order
        _follow_run(rig, message.run)
    test = rig.test
    if message.run != test.run:
        return
    rig.revision += 1
    if isinstance(message, Cycles):
        test.history = test.history or History()
        test.history.add(message.cycles)
    elif isinstance(message, Loop):
        test.loop = message
    else:
        test.events[message.number] = message
        if len(test.events) > _MOST_EVENTS:
            del test.events[min(test.events)]
