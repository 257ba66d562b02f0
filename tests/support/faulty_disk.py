"""A computer's disk that refuses: a locked file, a read-only folder, no room, or a kill."""

import errno
import io
import os
from contextlib import contextmanager
from pathlib import Path

import pytest

READS = ("read", "list")


class Killed(BaseException):
    """Stands for SIGKILL: after it, nothing that the program does reaches the disk."""


def denied(path):
    return PermissionError(errno.EACCES, "Permission denied", str(path))


def full(operation, path):
    named = () if operation == "write" else (str(path),)
    return OSError(errno.ENOSPC, "No space left on device", *named)


class _File:
    """A write that fails has stored half of its data."""

    def __init__(self, file, before_write):
        self._file, self._before_write = file, before_write

    def __getattr__(self, name):
        return getattr(self._file, name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._file.close()

    def write(self, data):
        try:
            self._before_write()
        except BaseException:
            self._file.write(data[: len(data) // 2])
            raise
        return self._file.write(data)


@contextmanager
def faulty_disk(judge, top="."):
    """`judge(operation, path)` sees each operation below `top` first, and may raise."""
    top, real_open = Path(top).absolute(), io.open

    def ask(operation, path):
        if not isinstance(path, int) and Path(os.fsdecode(path)).absolute().is_relative_to(top):
            judge(operation, Path(os.fsdecode(path)))

    def opened(path, mode="r", *more, **options):
        writes = bool(set(mode) & set("wax+"))
        ask("open" if writes else "read", path)
        file = real_open(path, mode, *more, **options)
        return _File(file, lambda: ask("write", path)) if writes else file

    def guarded(operation, function, place):
        def call(*arguments, **options):
            ask(operation, arguments[place])
            return function(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(io, "open", opened)
        patch.setattr("builtins.open", opened)
        for name, operation, place in [
            ("open", "open", 0),
            ("mkdir", "mkdir", 0),
            ("unlink", "remove", 0),
            ("replace", "replace", 1),
            ("rename", "replace", 1),
            ("listdir", "list", 0),
        ]:
            patch.setattr(os, name, guarded(operation, getattr(os, name), place))
        yield


def locked(name):
    """As a spreadsheet on Windows holds a file: it can be read, but not replaced."""

    def judge(operation, path):
        if path.name == name and operation not in READS:
            raise denied(path)

    return faulty_disk(judge)


def read_only(folder, while_=lambda: True):
    def judge(operation, path):
        if operation not in READS and while_() and not (operation == "mkdir" and path.is_dir()):
            raise denied(path)

    return faulty_disk(judge, folder)


def without_room(top=".", while_=lambda: True):
    def judge(operation, path):
        if operation == "write" and while_():
            raise full(operation, path)

    return faulty_disk(judge, top)
