"""Publishes this computer's rigs. Each has a connection of its own, since each needs a will."""

import threading
import time
from contextlib import suppress

from tribo_host._watch.broker import TOPIC_ROOT, Broker, Trouble
from tribo_host._watch.messages import UNKNOWN, Cycles, Message, Status

_MOST_QUEUED = 500  # of events and ends, while the broker is away
_HEARTBEAT_S = 5.0  # for a status that has not changed
_FAREWELL_S = 2.0
_GONE = {"online": False, "problem": "its computer no longer watches it"}


class _Line:
    def __init__(self, broker: Broker, first: Status, trouble: Trouble) -> None:
        self._root = f"{TOPIC_ROOT}/{first.unique_id}"
        self._retained: dict[str, Message] = {}
        self._status, self._status_s = first, -_HEARTBEAT_S
        self._order = threading.RLock()  # or a reconnection could publish an older status last
        self._client = broker.client(self._publish_retained, trouble)
        self._client.max_queued_messages_set(_MOST_QUEUED)
        names = first.model_dump(include={"unique_id", "rig_name", "simulated"})
        will = Status.model_validate(names | _GONE | {"state": UNKNOWN})
        self._client.will_set(f"{self._root}/{will.topic}", will.model_dump_json(), 1, retain=True)
        broker.begin(self._client)

    def publish(self, message: Message) -> None:
        with self._order:
            if isinstance(message, Status):
                is_same = (
                    message.model_copy(update={"heard_at": self._status.heard_at}) == self._status
                )
                if is_same and time.monotonic() - self._status_s < _HEARTBEAT_S:
                    return
                self._status, self._status_s = message, time.monotonic()
            if message.is_retained:
                self._retained[message.topic] = message
            self._send(message)

    def say_farewell(self) -> None:
        with self._order:
            farewell = self._status.model_copy(update=_GONE if self._status.online else {})
            self._farewell = self._client.publish(
                f"{self._root}/{farewell.topic}", farewell.model_dump_json(), 1, retain=True
            )

    def close(self, end_s: float) -> None:
        with suppress(RuntimeError, ValueError):  # it is not connected
            self._farewell.wait_for_publish(max(end_s - time.monotonic(), 0.01))
        self._client.disconnect()

    def _publish_retained(self) -> None:
        with self._order:
            for message in self._retained.values():
                self._send(message)

    def _send(self, message: Message) -> None:
        """Only events and ends wait for a broker that is away; the rest would be stale."""
        must_arrive = not (message.is_retained or isinstance(message, Cycles))
        if must_arrive or self._client.is_connected():
            topic, payload = f"{self._root}/{message.topic}", message.model_dump_json()
            self._client.publish(topic, payload, int(must_arrive), message.is_retained)


class Publisher:
    def __init__(self, broker: Broker, trouble: Trouble) -> None:
        self._broker, self._trouble = broker, trouble
        self._lines: dict[str, _Line] = {}

    def take(self, unique_id: str, message: Message) -> None:
        if unique_id not in self._lines and isinstance(message, Status) and message.online:
            self._lines[unique_id] = _Line(self._broker, message, self._trouble)
        if line := self._lines.get(unique_id):
            line.publish(message)

    def close(self) -> None:
        lines, end_s = list(self._lines.values()), time.monotonic() + _FAREWELL_S
        for line in lines:
            line.say_farewell()
        for line in lines:
            line.close(end_s)
