"""Loads a second package `tribo`, unchanged, beside the one that CPython already has."""

import builtins
import sys
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any


@cache
def _compiled(text: str, path: Path) -> CodeType:
    return compile(text, path, "exec")


class OwnImports:
    """Its modules see an `import` and a `sys.modules` of their own."""

    def __init__(self, folder: str) -> None:
        self.modules: dict[str, ModuleType] = {}
        self._folder = Path(folder)
        self._sys = ModuleType("sys")
        vars(self._sys).update(modules=self.modules, __getattr__=partial(getattr, sys))
        self._builtins = vars(builtins) | {"__import__": self._import}

    def load(self, name: str) -> ModuleType:
        package, _, child = name.rpartition(".")
        parent = self.load(package) if package and name not in self.modules else None
        if name in self.modules:
            return self.modules[name]
        path = self._path(name)
        if not path:
            raise ImportError(f"no module named {name}")
        self.modules[name] = module = ModuleType(name)
        vars(module)["__builtins__"] = self._builtins
        try:
            exec(_compiled(path.read_text(encoding="utf-8"), path), vars(module))  # noqa: S102
        except BaseException:
            del self.modules[name]
            raise
        if parent:
            setattr(parent, child, module)
        return module

    def _path(self, name: str) -> Path | None:
        stem = self._folder.joinpath(*name.split("."))
        return next(filter(Path.is_file, (stem / "__init__.py", stem.with_suffix(".py"))), None)

    def _import(
        self,
        name: str,
        global_names: Any = None,
        local_names: Any = None,
        wanted: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        if name == "sys":
            return self._sys
        if name.partition(".")[0] != "tribo":
            return __import__(name, global_names, local_names, wanted or (), level)
        module = self.load(name)
        for child in wanted or ():
            if not hasattr(module, child) and self._path(f"{name}.{child}"):
                self.load(f"{name}.{child}")
        return module
