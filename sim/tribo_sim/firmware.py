"""The firmware that a virtual rig runs: its source, or what the linker made of it."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def _import(name: str) -> "Any":
    return __import__(name, None, None, ("__name__",))


class Firmware:
    def __init__(self, load: "Callable[[str], Any]", modules: "dict[str, Any]") -> None:
        self.modules = modules  # those that are loaded
        self._load = load

    def find(self, module: str, name: str) -> "Any":
        """By its place in the source. The linker may have joined its module to the package."""
        package = self._load(module.rsplit(".", 1)[0])
        return getattr(package, name, None) or getattr(self._load(module), name)

    @property
    def refused(self) -> "type[Exception]":
        refused: type[Exception] = self.find("tribo.errors", "Refused")
        return refused


SOURCE = Firmware(_import, sys.modules)


def firmware_in(folder: str) -> Firmware:
    """`folder` holds another package `tribo`. The simulator's own imports stay the source's.

    Under MicroPython it takes the source's place for the rest of the process.
    """
    if sys.implementation.name != "micropython":
        from tribo_sim.own_imports import OwnImports

        imports = OwnImports(folder)
        return Firmware(imports.load, imports.modules)
    for name in list(sys.modules):
        if name.split(".")[0] == "tribo":
            del sys.modules[name]
    sys.path.insert(0, folder)
    return Firmware(_import, sys.modules)
