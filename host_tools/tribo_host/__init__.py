"""Opens tribo's runs, simulates tests and works rigs. docs/python.md is the manual.

Nothing here prints. Bad input raises InputError; a rig that is out of reach or refuses, RigError.
Modules whose names start with `_` are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

import tribo_sim  # noqa: F401  (supplies the viper names that firmware modules need)
from tribo import VERSION as __version__
from tribo_host._errors import InputError, RigError

if TYPE_CHECKING:
    from tribo_host._api.rigs import Rig, connect
    from tribo_host._api.runs import Run, open_run
    from tribo_host._api.simulation import simulate
    from tribo_host._api.traces import analyze
    from tribo_host._api.virtual import virtual_rig

__all__ = [
    "InputError",
    "Rig",
    "RigError",
    "Run",
    "__version__",
    "analyze",
    "connect",
    "open_run",
    "simulate",
    "virtual_rig",
]

# Each is imported at its first use: numpy and pydantic take a good part of a second.
_HOMES = {
    "Rig": "rigs",
    "Run": "runs",
    "analyze": "traces",
    "connect": "rigs",
    "open_run": "runs",
    "simulate": "simulation",
    "virtual_rig": "virtual",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}._api.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
