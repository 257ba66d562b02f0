"""The versioned JSON files of a run folder, and writing a file so that it is whole or absent."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError
from tribo_host._results.summary import FORMAT, plain


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` if the block succeeds."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def json_text(document: dict[str, Any] | list[Any]) -> str:
    return json.dumps(plain(document), indent=2, ensure_ascii=False) + "\n"


def write_document(path: Path, document: dict[str, Any]) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json_text(document), encoding="utf-8", errors="backslashreplace")


def read_document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error}); restore the file") from None
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: has no `format` number, so tribo did not write it")
    if version > FORMAT:
        raise InputError(
            f"{path}: format {version} is newer than this tribo reads ({FORMAT}); upgrade tribo-rig"
        )
    return dict(document)
