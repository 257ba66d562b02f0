"""An MQTT broker's address, and a connection to it that comes back by itself."""

import secrets
import ssl
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tribo_host._errors import InputError

TOPIC_ROOT = "tribo"
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEP_ALIVE_S = 15
_LONGEST_RETRY_S = 8

Trouble = Callable[[str, str], None]  # a part's name, and its problem; empty once that has passed


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    tls: ssl.SSLContext | None
    user: str | None = field(repr=False)
    password: str | None = field(repr=False)

    @classmethod
    def at(cls, url: str, option: str) -> "Broker":
        """No message quotes the URL, which may hold a password."""
        form = "mqtt://HOST or mqtts://USER:PASSWORD@HOST:PORT?ca=FILE"
        try:
            parts = urlsplit(url.strip())
            port, query = parts.port or _PORTS[parts.scheme], dict(parse_qsl(parts.query))
            is_sound = parts.scheme in _PORTS and (parts.hostname or "").encode("idna")
        except (ValueError, KeyError):
            is_sound = False
        if not is_sound or parts.path.strip("/") or parts.fragment or query.keys() - {"ca"}:
            raise InputError(
                f"{option}: write it as {form}, with / ? # @ in a password as %2F etc."
            )
        if query and parts.scheme != "mqtts":
            raise InputError(f"{option}: ca= is for TLS, so begin it with mqtts://")
        try:
            tls = (
                ssl.create_default_context(cafile=query.get("ca"))
                if parts.scheme == "mqtts"
                else None
            )
        except OSError as error:
            raise InputError(f"{option}: ca={query['ca']}: {error.strerror or error}") from None
        user, password = (text and unquote(text) for text in (parts.username, parts.password))
        return cls(parts.hostname or "", port, tls, user, password)

    def client(self, on_connected: Callable[[], None], trouble: Trouble) -> Client:
        """Not yet connected: see `begin`."""
        client = Client(CallbackAPIVersion.VERSION2, f"tribo-{secrets.token_hex(8)}")
        client.username_pw_set(self.user, self.password)
        if self.tls:
            client.tls_set_context(self.tls)
        client.reconnect_delay_set(1, _LONGEST_RETRY_S)
        client.suppress_exceptions = True  # or one would end the connection's thread
        name, refusal = f"the broker at {self.host}:{self.port}", list[str]()

        def connected(_: Client, __: Any, ___: Any, reason: Any, ____: Any) -> None:
            refusal[:] = [f"refuses: {str(reason).lower()}"] if reason.is_failure else []
            trouble(name, "".join(refusal))
            if not refusal:
                on_connected()

        def failed(*_: Any) -> None:
            error = sys.exception()  # paho calls this while it handles it
            cause = getattr(error, "verify_message", None) or getattr(error, "strerror", None)
            trouble(name, f"cannot be reached ({cause or 'no answer'}); trying again")

        def lost(_: Client, __: Any, ___: Any, reason: Any, ____: Any) -> None:
            if reason.is_failure and not refusal:
                trouble(name, "has dropped the connection; trying again")

        client.on_connect, client.on_connect_fail, client.on_disconnect = connected, failed, lost
        return client

    def begin(self, client: Client) -> None:
        client.connect_async(self.host, self.port, _KEEP_ALIVE_S)
        client.loop_start()
