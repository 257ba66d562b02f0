"""The errors that reach a user as a message instead of a traceback."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """Bad input. The message names the file, the place and the mend. Exit status 2."""


class RigError(RuntimeError):
    """The rig could not be reached, or refused. Exit status 1."""


_FILE_PROBLEMS: dict[type[OSError], str] = {
    FileNotFoundError: "no such file; check the name and the folder",
    IsADirectoryError: "this is a folder; name a file",
    NotADirectoryError: "a file stands where this path needs a folder; name another",
    FileExistsError: "a file stands where this path needs a folder; name another",
}
_MAY_BE_OPEN = "close the program that has it open, or allow writing there"
_MENDS = {
    errno.EACCES: _MAY_BE_OPEN,
    errno.EPERM: _MAY_BE_OPEN,
    errno.EBUSY: _MAY_BE_OPEN,
    errno.EROFS: "name a folder that can be written to",
    errno.ENOSPC: "free some space on that disk",
    errno.EDQUOT: "free some space on that disk",
}


def file_problem(error: OSError) -> str:
    """The file, the cause and the mend."""
    place = f"{error.filename}: " if error.filename else ""
    problem = _FILE_PROBLEMS.get(type(error)) if error.filename else None
    mend = f"; {_MENDS[error.errno]}" if error.errno in _MENDS else ""
    return f"{place}{problem or error.strerror or error}{mend}"


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts a file error down to `path`: it may name a hidden file, or none."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


@contextmanager
def file_errors() -> Iterator[None]:
    """Turns a file that cannot be read or written into an InputError. Also a decorator."""
    try:
        yield
    except OSError as error:
        raise InputError(file_problem(error)) from error
