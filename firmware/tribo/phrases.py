"""Notices, refusals and details travel as phrases: a key, then its numbers. () is none.

    say(("trip.jam-current", 2400))     "The motor draws 2400 mA."

The key's first word names its module in `tribo.words`. In the words there, {} is a value as it
stands or another phrase, and {3.1} is thousandths shown with one decimal. A (s) after a
value is a plural's ending.
"""

from tribo.lazy import forget
from tribo.numerals import fixed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Phrase: TypeAlias = tuple[Any, ...]

# All that is said while the motor runs, when loading a module would take too long.
_LIVE_WORDS = """
live.as-given|{}
live.no-test-ready|No test is ready
live.test-running|a test is running
live.scuffing|Scuffing has begun
live.scuffing-advice|Friction is rising. Watch it, or press STOP.
live.load-out-of-band|Load out of band
live.load-out-of-band-advice|Press OK, then set the spring against the bar.
live.speed-off|Speed is off target
live.speed-off-advice|Check the drive's frequency limits and its profile.
live.dead-centre-off|Dead centre is off
live.dead-centre-off-advice|Calibrate the encoder after this test.
live.sensor-failed|A sensor has failed
live.sensor-failed-advice|The Sensors page says which. Check its wires.
store.log-shorter|the log is shorter than that
store.log-unreadable|the log cannot be read
store.no-such-run|no run {} on the board
store.run-unreadable|run {} is missing or unreadable
"""

_last = ["", ""]  # a key and its words, since a screen says the same again and again


def _group_words(group: str) -> str:
    if group == "calibrate":
        from tribo.words.calibrate import WORDS
    elif group == "cause":
        from tribo.words.cause import WORDS
    elif group == "crank":
        from tribo.words.crank import WORDS
    elif group == "doubt":
        from tribo.words.doubt import WORDS
    elif group == "drive":
        from tribo.words.drive import WORDS
    elif group == "mend":
        from tribo.words.mend import WORDS
    elif group == "request":
        from tribo.words.request import WORDS
    elif group == "sensor":
        from tribo.words.sensor import WORDS
    elif group == "start":
        from tribo.words.start import WORDS
    elif group == "store":
        from tribo.words.store import WORDS
    elif group == "trip":
        from tribo.words.trip import WORDS
    else:
        return ""
    forget("tribo.words")
    return WORDS


def _words(key: str) -> str:
    if key != _last[0]:
        head = "\n" + key + "|"
        table = _LIVE_WORDS if head in _LIVE_WORDS else _group_words(key.split(".")[0])
        start = table.find(head)
        words = table[start + len(head) : table.find("\n", start + 1)] if start >= 0 else key
        _last[0], _last[1] = key, words
    return _last[1]


def say(phrase: "Phrase") -> str:
    """In English. A key that has no words here, from a later release, is given as it is."""
    if not phrase:
        return ""
    pieces = _words(phrase[0]).split("{")
    text = pieces[0]
    for place in range(1, len(pieces)):
        form, rest = pieces[place].split("}")
        value = phrase[place]
        rest = rest.replace("(s)", "" if value == 1 else "s")
        if form:
            value = fixed(value, int(form[0]), int(form[2]))
        text += (say(value) if isinstance(value, tuple) else str(value)) + rest
    return text


def explain(reason: str) -> "tuple[str, str]":
    """The cause of a stop reason, and the next step."""
    cause = say(("cause." + reason,))
    return (reason, "") if cause.endswith(reason) else (cause, say(("mend." + reason,)))
