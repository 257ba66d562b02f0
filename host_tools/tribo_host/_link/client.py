"""Sends commands to one board, and repeats frames until each is answered."""

import base64
import re
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from tribo.link import frames
from tribo.store.document import from_json, to_json
from tribo_host._errors import InputError, RigError
from tribo_host._link.chatter import Chatter
from tribo_host._link.console_text import readable_text
from tribo_host._link.serial_port import LinkDown, SerialPort

__all__ = ["Client", "LinkDown", "Refusal"]

PATIENCE_S = 5.0  # without any progress; the board keeps a reply for longer than this
REPEAT_S = 0.5  # longer than a flash erase
_GREETING_PATIENCES = 3
_QUESTIONS = ("hello", "status", "live", "runs", "describe", "read", "checksum")  # change nothing
_OUT_OF_MEMORY = "the board is out of memory"
_FRAME_START = re.compile(re.escape(frames.MARK) + rb"([A-Za-z0-9+/]{4})")

# The board's refusals are worded for its panel. These have a mend at the host.
_DISARM = "a test is armed, and `tribo stop` ends it"
_MENDS = {
    "The rig is not calibrated": "use the panel or `tribo calibrate`",
    "Not while the rig is zeroing": _DISARM,
    "Not while the rig is loading": _DISARM,
}


class Refusal(RigError):
    """The board understood a command and will not carry it out."""

    def __init__(self, reason: str) -> None:
        mend = f"; {_MENDS[reason]}" if reason in _MENDS else ""
        super().__init__(f"the rig refuses: {reason}{mend}")
        self.reason = reason


class AtPrompt(LinkDown):
    def __init__(self, port: str) -> None:
        super().__init__(
            f"{port}: the board is at the MicroPython prompt and the firmware is not "
            "running; reset the board, or install the firmware with `tribo flash`"
        )
        self.port = port


class Unanswered(LinkDown):
    """The firmware's frames came, so it runs; but the reply did not."""


@contextmanager
def unless_stopped() -> Iterator[None]:
    """Around what a stop needs: whatever fails there, the user must hear what to do."""
    try:
        yield
    except (InputError, RigError) as error:
        error.args = (
            f"{error}. Nothing was stopped. If a test is under way, the motor still runs: "
            "press STOP on the rig",
        )
        raise


def _is_firmwares(line: bytes) -> bool:
    """Whether it holds a frame, even a damaged one, of a kind that no prompt could have echoed."""
    kinds = {base64.b64decode(start)[0] for start in _FRAME_START.findall(line)}
    return bool(kinds & {frames.HELD, frames.REPLY})


def show_board_text(text: str) -> None:
    print(f"board: {text}", file=sys.stderr)


class _Exchange:
    """One request and its reply, as far as they have got."""

    def __init__(self, sequence: int, request: bytes) -> None:
        self._sequence = sequence
        self._request = request
        self._held = 0
        self._pieces: dict[int, bytes] = {}
        self._reply = b""  # the part without gaps
        self._total: int | None = None
        self.send_now = True

    @property
    def reply(self) -> bytes | None:
        return self._reply if len(self._reply) == self._total else None

    def next_frame(self) -> bytes:
        self.send_now = False
        if self._total is not None:
            return frames.encode(frames.MORE, self._sequence, len(self._reply), self._total)
        piece = self._request[self._held : self._held + frames.REQUEST_PIECE_BYTES]
        return frames.encode(frames.REQUEST, self._sequence, self._held, len(self._request), piece)

    def take(self, kind: int, sequence: int, offset: int, total: int, piece: bytes) -> bool:
        """True if the frame shows that the board is getting on with this exchange."""
        if sequence != self._sequence or kind not in (frames.HELD, frames.REPLY):
            return False
        if kind == frames.REPLY:
            is_new = offset not in self._pieces
            self._total = total
            self._pieces[offset] = piece
            while len(self._reply) < total and self._pieces.get(len(self._reply)):
                self._reply += self._pieces[len(self._reply)]
            self.send_now = offset + len(piece) == total
            return is_new
        if offset == len(self._request):  # it has everything, and is at work
            self._held = offset
            return True
        # After a restart the board holds nothing, and a second reply may differ from the first.
        moved = offset != self._held or self._total is not None
        self._held, self._total, self._reply = offset, None, b""
        self._pieces.clear()
        self.send_now = moved
        return moved


class Client:
    """An open link. `identity` has the board's firmware, board, unique_id and rig_name.

    Raises LinkDown when the board cannot be reached, and Refusal when it says no.
    """

    def __init__(
        self,
        port: str,
        *,
        patience_s: float | None = None,
        show: Callable[[str], None] = show_board_text,
        yields: bool = False,
    ) -> None:
        self.port = port
        self._patience_s = patience_s or PATIENCE_S
        self.show = show
        self._lines = frames.LineSplitter()
        self._sequence = secrets.randbits(30)  # unlike the last one that any other program used
        self._echoed = False
        self._firmware_heard = False
        self._greeted = False
        self.closed_by: LinkDown | None = None  # what any later call is told
        self._serial = SerialPort(port, self._patience_s, yields)
        try:
            self.identity = self.call("hello", date=int(time.time()))
        except BaseException:
            self.close()
            raise
        self._greeted = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._serial.close()

    def call(self, command: str, /, **arguments: Any) -> dict[str, Any]:
        """The command's reply. Bytes that come with it are under `data`.

        An ESP32's heap can be too full for a reply while a menu is open, so a question is repeated.
        """
        deadline_s = time.monotonic() + self._patience_s
        while True:
            try:
                return self._call_once(command, arguments)
            except Refusal as refusal:
                if command not in _QUESTIONS or not refusal.reason.endswith(_OUT_OF_MEMORY):
                    raise
            if time.monotonic() > deadline_s:
                raise Unanswered(f"{self.port}: {_OUT_OF_MEMORY}; leave its menus, and try again")
            time.sleep(REPEAT_S)

    def _call_once(self, command: str, arguments: dict[str, Any]) -> dict[str, Any]:
        if self.closed_by:
            raise self.closed_by
        request = to_json({"command": command, **arguments})
        if len(request) > frames.MAX_REQUEST_BYTES:
            raise InputError(f"{command}: over the link's {frames.MAX_REQUEST_BYTES} bytes")
        self._sequence = (self._sequence + 1) & frames.SEQUENCE_MASK
        try:
            with self._serial.turn():
                text, newline, data = self._exchange(request).partition(b"\n")
            reply = from_json(text)
        except OSError as error:
            failure = Unanswered if self._firmware_heard else LinkDown
            raise failure(f"{self.port}: the connection broke ({error})") from None
        except ValueError:
            raise RigError(f"{self.port}: the reply to {command} cannot be read") from None
        if "refused" in reply:
            raise Refusal(reply["refused"])
        return {**reply, "data": data} if newline else reply

    def _exchange(self, request: bytes) -> bytes:
        exchange = _Exchange(self._sequence, request)
        chatter = Chatter()
        began_s = progress_s = sent_s = time.monotonic()
        while (reply := exchange.reply) is None:
            now_s = time.monotonic()
            # A command may work for minutes, but a greeting that is only acknowledged never ends.
            stuck = not self._greeted and now_s - began_s > _GREETING_PATIENCES * self._patience_s
            if stuck or now_s - progress_s > self._patience_s:
                raise self._silence(chatter)
            if exchange.send_now or now_s - max(sent_s, progress_s) > REPEAT_S:
                self._serial.send(exchange.next_frame())
                sent_s = now_s
            received = self._serial.receive()
            chatter.hear(received)
            for line in self._lines.feed(received):
                self._firmware_heard |= _is_firmwares(line)
                if frame := frames.decode(line):
                    chatter = Chatter()
                    self._echoed = frame[0] == frames.REQUEST
                    if exchange.take(*frame):
                        progress_s = time.monotonic()
                elif text := readable_text(line):
                    self.show(text)
        return reply

    def _silence(self, chatter: Chatter) -> LinkDown:
        if self._echoed:
            return AtPrompt(self.port)
        if self._firmware_heard and not chatter.restarting:
            return Unanswered(
                f"{self.port}: no answer, though the firmware was heard; check the cable, "
                "and that no other program reads the port"
            )
        cause = chatter.cause() or "no answer; check the cable and that the firmware is installed"
        return LinkDown(f"{self.port}: {cause}")
