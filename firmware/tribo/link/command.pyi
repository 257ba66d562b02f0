"""What a command is given and gives back. Types only: never on the board."""

from collections.abc import Generator
from typing import Any, Protocol, TypeAlias

from tribo.link.live import LiveCycles

Message: TypeAlias = dict[str, Any]
Job: TypeAlias = Generator[bool, None, Message]

class Link(Protocol):
    app: Any
    live: LiveCycles
    data_bytes: int
