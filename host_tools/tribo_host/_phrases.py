"""The firmware's words, for one thread at a time: it unloads each table after a look-up."""

import threading

from tribo import phrases

_TURN = threading.Lock()


def say(phrase: "phrases.Phrase") -> str:
    with _TURN:
        return phrases.say(phrase)


def explain(reason: str) -> tuple[str, str]:
    """The cause of a stop reason, and the next step."""
    with _TURN:
        return phrases.explain(reason)
