"""The firmware that tests put on a virtual rig: each board's linked build.

With TRIBO_TEST_SOURCE=1 it is the source, for a debugger or for coverage.
"""

import atexit
import functools
import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from tribo_host._config.boards import BOARDS
from tribo_host._install.build import linked_sources, write_sources
from tribo_sim.firmware import SOURCE, firmware_in


@functools.cache
def linked_folder(board, **fitted):
    folder = tempfile.mkdtemp(prefix=f"tribo-{board}-")
    atexit.register(shutil.rmtree, folder)
    write_sources(linked_sources(replace(BOARDS[board], **fitted)), Path(folder))
    return folder


@functools.cache
def firmware_for(board, **fitted):
    if os.environ.get("TRIBO_TEST_SOURCE"):
        return SOURCE
    return firmware_in(linked_folder(board, **fitted))
