"""Names each value in `--help` by what it is, where typer would show its Python type."""

import inspect
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

_BY_FLAG = {"--port": "PORT", "--http-port": "PORT", "--wait": "SECONDS", "--seconds": "SECONDS"}
_BY_TYPE = {Path: "PATH", float: "NUMBER", int: "N", str: "TEXT"}


def _words(annotation: Any) -> Iterator[str]:
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    elif parts := get_args(annotation):
        for part in parts[:1] if get_origin(annotation) is Annotated else parts:
            yield from _words(part)
    elif isinstance(annotation, type) and issubclass(annotation, Enum):
        yield from (member.value for member in annotation)
    elif annotation in _BY_TYPE:
        yield _BY_TYPE[annotation]


def name_values(command: Any) -> None:
    """Of this command and all below it."""
    for below in getattr(command, "commands", {}).values():
        name_values(below)
    declared = inspect.signature(command.callback).parameters if command.callback else {}
    for parameter in (each for each in command.params if each.name in declared):
        words = list(_words(declared[parameter.name].annotation))
        if parameter.opts[0].startswith("-"):
            known = parameter.metavar or _BY_FLAG.get(parameter.opts[0])
            parameter.metavar = known or "|".join(words) or None
        else:
            choices = "|".join(words) if len(words) > 1 else None
            parameter.metavar = parameter.metavar or choices or parameter.name.upper()
            parameter.display_type_rich = lambda ctx: None  # newer typers add it to an argument
