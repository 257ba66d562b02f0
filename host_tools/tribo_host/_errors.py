"""The errors that reach a user as a message instead of a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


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


@contextmanager
def file_errors() -> Iterator[None]:
    """Turns a file that cannot be read or written into an InputError. Also a decorator."""
    try:
        yield
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        problem = _FILE_PROBLEMS.get(type(error)) if error.filename else None
        raise InputError(f"{place}{problem or error.strerror or error}") from error
