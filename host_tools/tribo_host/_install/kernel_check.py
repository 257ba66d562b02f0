"""Has a board prove the installed measuring code, so that no compiler's fault reaches a result."""

from importlib.metadata import version
from itertools import zip_longest

from mpremote.transport import TransportError, TransportExecError  # type: ignore[import-untyped]

from tribo.measure.self_check import results
from tribo_host._errors import RigError
from tribo_host._install.build import MANIFEST, BoardFiles
from tribo_host._install.prompt import Prompt

_ON_THE_BOARD = "from tribo.measure.self_check import results\nprint(*results())"
_NEVER_THERE = b"00000000 /a-passed-kernel-check\n"


def unproven(files: BoardFiles) -> BoardFiles:
    """The same files, under a manifest that main.py refuses, whenever the power returns."""
    listed = files[MANIFEST].splitlines(keepends=True)[:-1]  # without its end
    return files | {MANIFEST: b"".join(listed) + _NEVER_THERE}


def check_kernel(prompt: Prompt) -> None:
    """Raises unless the board gives the integers that the same source gives under CPython."""
    expected = [str(value) for value in results()]
    try:
        found = prompt.printed_by(_ON_THE_BOARD).split()
    except TransportExecError as error:
        raise _failure(f"stopped on {error.error_output.strip().splitlines()[-1]!r}") from None
    except (TransportError, OSError):
        raise _failure("hung or reset the board; unplug it and plug it in again") from None
    wrong = sum(one != other for one, other in zip_longest(found, expected))
    if wrong:
        raise _failure(f"gave {wrong} wrong integers of {len(expected)}")


def _failure(what: str) -> RigError:
    return RigError(
        f"the installed measuring code failed its check: it {what}. The firmware will not start, "
        f"and the motor stays off. The likely cause is the compiler, mpy-cross "
        f"{version('mpy-cross')}: install another release of it, and run `tribo flash` again"
    )
