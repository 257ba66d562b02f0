import contextlib
import os
import subprocess
import sys
import threading
import tty
import types
from pathlib import Path

import pytest
from mpremote import transport_serial

from tests.support.prompt_port import BOARD_SCRIPT, MODULES, PICO, Answering, relay
from tribo_host._install import build, flash


@pytest.fixture
def attach(monkeypatch):
    """Returns the port of a new board."""
    monkeypatch.setattr(flash, "Client", Answering)
    monkeypatch.setattr(build, "compile_modules", lambda _: MODULES)
    monkeypatch.setattr(flash, "check_kernel", lambda _: None)  # see `install_kernel`
    quick = types.SimpleNamespace(monotonic=transport_serial.time.monotonic, sleep=lambda _: None)
    monkeypatch.setattr(transport_serial, "time", quick)
    with contextlib.ExitStack() as stack:

        def attach(*facts):
            (host_end, port), (board_end, console) = os.openpty(), os.openpty()
            for end in (host_end, port, board_end, console):
                tty.setraw(end)
                stack.callback(os.close, end)
            command = [Path(sys.executable).with_name("micropython"), "-X", "heapsize=8M"]
            command += [BOARD_SCRIPT, os.ttyname(console), *map(str, facts or PICO)]
            stack.callback(stack.enter_context(subprocess.Popen(command)).kill)
            done = threading.Event()
            thread = threading.Thread(target=relay, args=(host_end, board_end, done))
            thread.start()
            stack.callback(thread.join)
            stack.callback(done.set)
            return os.ttyname(port)

        yield attach
