"""Keeps code that is needed only at a standstill out of the heap while a test runs."""

import sys

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    _Function = TypeVar("_Function")

PAGE_NAME = "tribo._%d"
BODIES_A_PAGE = const(64)

_page: "list[Any]" = [-1, ()]  # the one that is loaded: its number and its functions


def forget(prefix: str) -> None:
    """Unloads a module, or a package with all in it. What is still in use lives on."""
    for name in list(sys.modules):
        if name.startswith(prefix):
            del sys.modules[name]
    package, module = prefix.rsplit(".", 1)
    if hasattr(sys.modules.get(package), module):
        delattr(sys.modules[package], module)


def at_rest(function: "_Function") -> "_Function":
    """Marks a function that never runs while the motor is enabled.

    The build moves its body to a page: a file that is read when it is called, in about 20 ms.
    """
    return function


def paged(number: int) -> "Any":
    """The body of an `at_rest` function, for the stand-in that the build leaves in its place."""
    page, index = divmod(number, BODIES_A_PAGE)
    if _page[0] != page:
        drop_page()
        _page[:] = [page, __import__(PAGE_NAME % page, None, None, ("BODIES",)).BODIES]
        forget(PAGE_NAME % page)
    return _page[1][index]


def drop_page() -> None:
    _page[0], _page[1] = -1, ()
