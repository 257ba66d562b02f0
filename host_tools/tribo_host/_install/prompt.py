"""A board at the MicroPython prompt, through mpremote. Opening it stops the firmware."""

import base64
import contextlib
import hashlib
import io
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mpremote.transport import TransportError, TransportExecError  # type: ignore[import-untyped]
from mpremote.transport_serial import SerialTransport  # type: ignore[import-untyped]

from tribo_host._errors import RigError
from tribo_host._link.chatter import Chatter

_CHUNK_BYTES = 3072
_SILENCES_A_STEP = 3  # a whole step may take this many times the longest silence

_HELPERS = """
import binascii, hashlib, os, sys
def walk(folder):
    for entry in os.ilistdir(folder):
        path = folder + '/' + entry[0]
        yield from (walk(path) if entry[1] == 0x4000 else [path[1:]])
def listing(folder):
    try:
        return list(walk(folder))
    except OSError:
        return []
def digest(path):
    try:
        with open(path, 'rb') as file:
            hashed = hashlib.sha256()
            while block := file.read(1024):
                hashed.update(block)
            return hashed.digest()
    except OSError:
        return None
def add(text, mode):
    with open('/install.tmp', mode) as file:
        file.write(binascii.a2b_base64(text))
def place(path, expected):
    if digest('/install.tmp') != expected:
        return False
    try:
        os.rename('/install.tmp', path)
    except OSError:
        parts = path.split('/')
        for depth in range(2, len(parts)):
            try:
                os.mkdir('/'.join(parts[:depth]))
            except OSError:
                pass
        os.rename('/install.tmp', path)
    return True
"""


@dataclass(frozen=True)
class Runtime:
    platform: str
    version: tuple[int, int]
    machine: str
    mpy: int  # sys.implementation._mpy: the .mpy version and native architecture that it loads
    free_bytes: int


class _BoundedTransport(SerialTransport):  # type: ignore[misc]
    """mpremote's own time-outs end only a silence. Here each step also has a time limit."""

    def __init__(self, port: str, patience_s: float) -> None:
        super().__init__(port)
        self.chatter = Chatter()
        self._step_s = _SILENCES_A_STEP * patience_s
        self.serial.timeout = self.serial.write_timeout = patience_s
        self._read, self.serial.read = self.serial.read, self._read_in_time

    def _read_in_time(self, count: int = 1) -> bytes:
        if time.monotonic() - self.chatter.began_s > self._step_s:
            raise TransportError(f"no answer in {self._step_s:.0f} s")
        data: bytes = self._read(count)
        self.chatter.hear(data)
        return data

    # Every exchange begins with one of these three.

    def enter_raw_repl(self, soft_reset: bool = True) -> None:
        self.chatter = Chatter()
        super().enter_raw_repl(soft_reset)

    def exit_raw_repl(self) -> None:
        self.chatter = Chatter()
        super().exit_raw_repl()

    def exec_raw_no_follow(self, command: str) -> None:
        self.chatter = Chatter()
        super().exec_raw_no_follow(command)


class Prompt:
    """Paths are as in a build: without the leading slash."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport

    def runtime(self) -> Runtime:
        platform, version, machine, mpy, disk = self._transport.eval(
            "(sys.platform, sys.implementation.version[:2], "
            "getattr(sys.implementation, '_machine', ''), "
            "getattr(sys.implementation, '_mpy', 0), os.statvfs('/'))"
        )
        return Runtime(platform, version, machine, mpy, disk[1] * disk[3])

    def listing(self, folder: str) -> list[str]:
        return list(self._transport.eval(f"listing({'/' + folder!r})"))

    def digest(self, path: str) -> bytes | None:
        """SHA-256, or None if there is no such file."""
        digest: bytes | None = self._transport.eval(f"digest({'/' + path!r})")
        return digest

    def holds(self, path: str, data: bytes) -> bool:
        return self.digest(path) == hashlib.sha256(data).digest()

    def read(self, path: str) -> bytes | None:
        try:
            return bytes(self._transport.fs_readfile(f"/{path}"))
        except FileNotFoundError:
            return None

    def write(self, path: str, data: bytes) -> None:
        """The old file stays until the new one is whole and its hash is right."""
        # Base64 is half the size of what mpremote's own copy sends, which tells at 115200 baud.
        for start in range(0, len(data) or 1, _CHUNK_BYTES):
            text = base64.b64encode(data[start : start + _CHUNK_BYTES])
            self._transport.exec(f"add({text!r}, {'ab' if start else 'wb'!r})")
        if not self._transport.eval(f"place({'/' + path!r}, {hashlib.sha256(data).digest()!r})"):
            raise RigError(f"{path} arrived damaged; check the cable and run `tribo flash` again")

    def rename(self, old: str, new: str) -> None:
        self._transport.exec(f"os.rename({'/' + old!r}, {'/' + new!r})")

    def remove(self, path: str) -> None:
        self._transport.fs_rmfile(f"/{path}")

    def printed_by(self, source: str) -> str:
        """Runs it on the board."""
        return str(self._transport.exec(source).decode(errors="replace"))

    def start_firmware(self) -> None:
        """A soft reset from the ordinary prompt runs main.py, and keeps the port's name."""
        self._transport.exit_raw_repl()
        self._transport.read_until(1, b">>> ")
        self._transport.serial.write(b"\x04")
        self._transport.read_until(1, b"soft reboot")

    def enter_bootloader(self) -> None:
        with contextlib.suppress(OSError):  # the port can vanish before it answers
            self._transport.exec_raw_no_follow("import machine; machine.bootloader()")


@contextlib.contextmanager
def open_prompt(port: str, patience_s: float = 10) -> Iterator[Prompt]:
    try:
        transport = _BoundedTransport(port, patience_s)
    except (TransportError, ValueError):
        raise RigError(
            f"{port}: cannot be opened; check its name, your access to it, "
            "and that no other program has it"
        ) from None
    try:
        _enter(transport, port)
        yield Prompt(transport)
    except TransportExecError as error:
        cause = error.error_output.strip().splitlines()[-1]
        raise RigError(f"{port}: the board answered {cause!r}; run `tribo flash` again") from None
    except (TransportError, OSError, SyntaxError) as error:
        cause = transport.chatter.cause() if isinstance(error, TransportError) else ""
        raise RigError(
            f"{port}: the install was cut short ({cause or error}). The motor stays off; "
            "run `tribo flash` again"
        ) from None
    finally:
        with contextlib.suppress(OSError):
            transport.close()
        transport.serial.close()


def _enter(transport: _BoundedTransport, port: str) -> None:
    # Opening the port reboots some ESP32 boards, which then miss the first Ctrl-C.
    for _ in range(2):
        with contextlib.suppress(TransportError), contextlib.redirect_stdout(io.StringIO()):
            transport.enter_raw_repl(soft_reset=True)
            transport.exec(_HELPERS)
            return
        if cause := transport.chatter.cause():
            raise RigError(f"{port}: {cause}")
    raise RigError(f"{port}: no MicroPython answers; give an image to install with --image")
