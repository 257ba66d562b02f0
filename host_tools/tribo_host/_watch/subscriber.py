"""Takes other computers' rigs from a broker. Nothing that arrives is trusted, or is a command."""

import re
from typing import Any

from paho.mqtt.client import MQTTMessage
from pydantic import ValidationError

from tribo_host._watch.broker import TOPIC_ROOT, Broker, Trouble
from tribo_host._watch.lab import Lab
from tribo_host._watch.messages import BY_TOPIC, ID_PATTERN, Status

_MOST_BYTES = 100_000
_TOPIC = re.compile(f"{TOPIC_ROOT}/({ID_PATTERN})/({'|'.join(BY_TOPIC)})")


class Subscriber:
    def __init__(self, broker: Broker, lab: Lab, trouble: Trouble) -> None:
        self._lab, self._trouble = lab, trouble
        self._client = broker.client(self._subscribe, trouble)
        self._client.on_message = self._take
        broker.begin(self._client)

    def close(self) -> None:
        self._client.disconnect()

    def _subscribe(self) -> None:
        self._client.subscribe([(f"{TOPIC_ROOT}/+/{topic}", 1) for topic in BY_TOPIC])

    def _take(self, _: Any, __: Any, packet: MQTTMessage) -> None:
        if not (found := _TOPIC.fullmatch(packet.topic)):
            return
        unique_id, kind = found[1], BY_TOPIC[found[2]]
        if not packet.payload:  # which is how a retained message is cleared
            if kind is Status:
                self._lab.remove(unique_id)
            return
        try:
            message = kind.model_validate_json(packet.payload[:_MOST_BYTES])
        except ValidationError:
            message = None
        if message is None or getattr(message, "unique_id", unique_id) != unique_id:
            self._trouble("the broker", "has sent messages that are not tribo's; they are ignored")
        else:
            self._lab.take(unique_id, message, is_local=False)
