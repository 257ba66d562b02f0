"""The last error that ended a board's firmware, whether or not that has been started again."""

import re
import time
from contextlib import closing, suppress
from datetime import datetime

from tribo.crash import CRASH_PATH
from tribo_host._link import Client, connect
from tribo_host._link.client import PATIENCE_S, AtPrompt, Refusal
from tribo_host._link.serial_port import SerialPort
from tribo_host._link.service.finding import Finding

_CHECK = "last crash"
_ADVICE = f"report it; `mpremote rm :{CRASH_PATH}` and a reset then clear it"
_READ_AT_PROMPT = f"print(__import__('binascii').hexlify(open({CRASH_PATH!r}, 'rb').read()))\r\n"


def _in_words(record: bytes) -> str:
    lines = [
        "".join(filter(str.isprintable, line))
        for line in record.decode(errors="replace").split("\n")
    ]
    with suppress(ValueError, OverflowError, OSError):  # a power cut may have left any part
        version, date = lines[0].split()
        when = (
            f"{datetime.fromtimestamp(int(date)):%Y-%m-%d %H:%M}" if int(date) else "date unknown"
        )
        lines[0] = f"{when}, firmware {version}"
    return "\n".join(lines).rstrip()


def last_crash(client: Client) -> Finding:
    try:
        record = client.call("crash")["data"]
    except Refusal as refusal:
        return Finding(_CHECK, "not checked", refusal.reason)
    if not record:
        return Finding(_CHECK, "ok", "none")
    return Finding(_CHECK, "warning", _in_words(record), _ADVICE)


def _read_at_prompt(port: str) -> bytes:
    heard, deadline_s = b"", time.monotonic() + PATIENCE_S
    with suppress(OSError), closing(SerialPort(port, PATIENCE_S)) as console, console.turn():
        console.send(_READ_AT_PROMPT.encode())
        while b"OSError" not in heard and time.monotonic() < deadline_s:
            heard += console.receive()
            if printed := re.search(rb"\nb'((?:[0-9a-f]{2})*)'", heard):
                return bytes.fromhex(printed[1].decode())
    return b""


def connect_or_tell_crash(port: str | None) -> Client:
    """A crash leaves the board at its prompt, where the link cannot be asked."""
    try:
        return connect(port)
    except AtPrompt as stopped:
        if record := _read_at_prompt(stopped.port):
            stopped.args = (f"{stopped}\nIts last crash: {_in_words(record)}",)
        raise
