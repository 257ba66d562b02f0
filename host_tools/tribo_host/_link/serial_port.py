"""A board's console, opened and closed without resetting the board.

An ESP32 DevKit resets while RTS is on and DTR is off, and a Pico sends nothing without DTR. Both
lines on suits both boards. Linux and macOS switch the two together at open and close, so they are
left alone there: asking pyserial for "both off" would clear DTR first, and reset the DevKit.
Windows drivers may switch them one at a time, so there they go on and off in the safe order.
"""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import serial

from tribo_host._errors import InputError, RigError
from tribo_host._link.port_claims import claimed

if sys.platform != "win32":
    import fcntl
    import termios

_TERMINAL_ERRORS = () if sys.platform == "win32" else (termios.error,)

BAUD = 115_200  # never 1200, which sends a Pico to its boot loader
_READ_S = 0.02
_KNOCK_S = 0.001
_ONE_PROGRAM_A_PORT = _ONE_LINE_AT_A_TIME = sys.platform == "win32"


class LinkDown(RigError):
    """The port cannot be opened, or nothing sound comes back through it."""


class PortInUse(LinkDown):
    def __init__(self, name: str) -> None:
        users = "; ".join(other_users(name))
        super().__init__(
            f"{name}: in use by another program{users and f' ({users})'}; close that first"
        )


@contextmanager
def _as_os_error() -> Iterator[None]:
    """pyserial lets termios's own error through when a device goes away."""
    try:
        yield
    except _TERMINAL_ERRORS as error:
        raise OSError(*error.args) from error


class SerialPort:
    """`name` is a device, or a pyserial URL such as socket://localhost:7777."""

    def __init__(self, name: str, patience_s: float, yields: bool = False) -> None:
        """One that `yields` is a watcher's, from which others take a port that cannot be shared."""
        self._name = name
        self._patience_s = patience_s
        try:
            self._port = serial.serial_for_url(
                name, BAUD, do_not_open=True, timeout=_READ_S, write_timeout=2, exclusive=True
            )
        except (ValueError, serial.SerialException) as error:
            raise InputError(f"--port {name}: {error}") from None
        with ExitStack() as claim:
            if not yields and (_ONE_PROGRAM_A_PORT or "://" in name):
                claim.enter_context(claimed(name))
            self._when_free(self._open)
            self._lock(False)
            self._claim = claim.pop_all()

    def close(self) -> None:
        with suppress(OSError), _as_os_error():  # the cable may be out
            if _ONE_LINE_AT_A_TIME:
                self._port.rts = False
                self._port.dtr = False
        with suppress(OSError), _as_os_error():
            self._port.close()
        self._claim.close()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Holds the port for one command, so that `tribo stop` works beside `collect --follow`.

        It is the lock that mpremote takes too. Windows gives a port to one program only.
        """
        time.sleep(2 * _KNOCK_S)  # lets in a program that is waiting
        self._when_free(lambda: self._lock(True))
        try:
            yield
        finally:
            self._lock(False)

    @_as_os_error()
    def send(self, data: bytes) -> None:
        self._port.write(data)

    @_as_os_error()
    def receive(self) -> bytes:
        """What has come, after a short wait if that is nothing."""
        data = self._port.read(1)
        # A socket:// port only tells whether anything is waiting, not how much.
        while data and len(data) < 4096 and (waiting := self._port.in_waiting):
            data += self._port.read(waiting)
        return data

    @_as_os_error()
    def _open(self) -> None:
        if _ONE_LINE_AT_A_TIME:
            self._port.rts = self._port.dtr = False
        self._port.open()
        if _ONE_LINE_AT_A_TIME:
            self._port.dtr = True
            self._port.rts = True

    def _lock(self, held: bool) -> None:
        descriptor = getattr(self._port, "fd", None)  # a URL has none
        if sys.platform != "win32" and descriptor is not None:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)

    def _when_free(self, action: Callable[[], None]) -> None:
        deadline_s = time.monotonic() + self._patience_s
        while True:
            try:
                return action()
            except (OSError, ValueError) as error:
                number = getattr(error, "errno", None)
                if number != errno.EAGAIN or time.monotonic() > deadline_s:
                    raise _failure(self._name, number, error) from None
            time.sleep(_KNOCK_S)


def _failure(name: str, number: int | None, error: Exception) -> LinkDown:
    # Windows denies access to a port that is open, and pyserial passes that on only as text.
    if number in (errno.EAGAIN, errno.EBUSY) or "PermissionError(" in str(error):
        return PortInUse(name)
    if number == errno.EACCES:
        return LinkDown(f"{name}: permission denied; on Linux, join the group dialout")
    if number == errno.ENOENT:
        return LinkDown(f"{name}: no such port; check the cable, or leave out --port to search")
    return LinkDown(f"{name}: cannot be opened as a serial port ({error})")


def other_users(name: str) -> list[str]:
    """The programs that have the port open, locked or not. Only Linux tells, of the user's own."""
    device, users = os.path.realpath(name), []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it has ended, or is another user's
            opened = _opened_by(process)
            # A bridge or a simulator keeps open the terminal that it provides.
            provides = device.startswith("/dev/pts/") and opened & {"/dev/ptmx", "/dev/pts/ptmx"}
            if device in opened and not provides and int(process.name) != os.getpid():
                program = (process / "comm").read_text(errors="replace").strip()
                is_suspended = (process / "stat").read_text().rpartition(") ")[2].startswith("T")
                users.append(f"{program}, process {process.name}{', suspended' * is_suspended}")
    return users


def _opened_by(process: Path) -> set[str]:
    opened = set()
    for descriptor in (process / "fd").iterdir():
        with suppress(FileNotFoundError):  # closed meanwhile
            opened.add(os.readlink(descriptor))
    return opened
