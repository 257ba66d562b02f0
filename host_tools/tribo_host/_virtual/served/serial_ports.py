"""The virtual board's console, where the host commands can open it."""

import os
import re
import socket
from contextlib import suppress
from typing import Protocol

from tribo_host._web import LOOPBACK
from tribo_sim.rig import VirtualRig

# Any site can make a browser open a loopback port, and speak HTTP, TLS or STUN to it.
_FROM_A_BROWSER = re.compile(rb"[A-Z]+ [/*]|[\x00\x16]")


class ConsolePort(Protocol):
    port: str

    def pump(self) -> None: ...
    def close(self) -> None: ...


class SocketConsole:
    """A socket:// URL. Like a serial port on Windows, it serves one program at a time."""

    def __init__(self, rig: VirtualRig) -> None:
        self._console = rig.console
        self._listener = socket.create_server((LOOPBACK, 0))
        self._listener.setblocking(False)
        self.port = f"socket://{LOOPBACK}:{self._listener.getsockname()[1]}"
        self._client: socket.socket | None = None
        self._heard = False
        self._unsent = b""

    def pump(self) -> None:
        self._unsent = self._unsent or self._console.receive()
        if self._client:
            try:
                self._exchange(self._client)
            except OSError:
                self._hang_up()
        else:
            self._unsent = b""
            with suppress(OSError):
                self._client = self._listener.accept()[0]
                self._heard = False
                self._client.setblocking(False)
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _exchange(self, client: socket.socket) -> None:
        with suppress(BlockingIOError):
            data = client.recv(4096)
            if not data or (not self._heard and _FROM_A_BROWSER.match(data)):
                raise ConnectionAbortedError
            self._heard = True
            self._console.send(data)
        if self._unsent:
            with suppress(BlockingIOError):
                self._unsent = self._unsent[client.send(self._unsent) :]

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def close(self) -> None:
        self._hang_up()
        self._listener.close()


def open_console(rig: VirtualRig) -> ConsolePort:
    if hasattr(os, "openpty"):
        from tribo_sim.pty_console import PtyConsole

        with suppress(OSError):  # a container may have no /dev/pts
            return PtyConsole(rig)
    return SocketConsole(rig)
