"""How `tribo watch` and a program that needs a port to itself agree: by two lock files a port."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import filelock
import platformdirs

NEW_PORTS = "*"  # as a claim: any port that is not open yet, since a flashed board may change its

_LET_GO_S = 20.0  # a watcher may be writing a report
_PROBE_S = 0.2  # asking whether a lock is held takes it for a moment


def _lock(port: str, kind: str) -> filelock.BaseFileLock:
    name = os.path.realpath(port) if os.path.isabs(port) else port.upper()
    digest = hashlib.sha256(os.fsencode(name)).hexdigest()[:16]
    folder = platformdirs.user_state_path("tribo", appauthor=False) / "ports"
    return filelock.FileLock(folder / f"{digest}.{kind}", thread_local=False)


def _is_held(lock: filelock.BaseFileLock, patience_s: float) -> bool:
    if not os.path.exists(lock.lock_file):
        return False
    try:
        with lock.acquire(timeout=patience_s):
            return False
    except OSError as error:
        return isinstance(error, filelock.Timeout)


@contextmanager
def claimed(port: str) -> Iterator[None]:
    """A watcher has closed the port inside the block, and takes it up again after it."""
    with ExitStack() as held:
        with suppress(OSError):  # another has claimed it, or there is no place for the file
            held.enter_context(_lock(port, "claim").acquire(timeout=_PROBE_S))
        _is_held(_lock(port, "watch"), _LET_GO_S)
        yield


def is_claimed(port: str) -> bool:
    return _is_held(_lock(port, "claim"), _PROBE_S / 2)


@contextmanager
def watching(port: str) -> Iterator[bool]:
    """For as long as a watcher has the port open. Gives False if another watcher has."""
    with ExitStack() as held:
        try:
            held.enter_context(_lock(port, "watch").acquire(timeout=_PROBE_S))
        except OSError as error:
            is_own = not isinstance(error, filelock.Timeout)
        else:
            is_own = True
        yield is_own
