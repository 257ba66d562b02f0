"""The versioned JSON files of a run folder, and writing a file so that it is whole or absent."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError, naming
from tribo_host._results.summary import FORMAT, plain


class NewerFormat(InputError):
    """Not damage, so the file must stay as it is."""


class Scratch(AbstractContextManager["Scratch"]):
    """A hidden file at `path`, which takes the place of `target` or else is removed."""

    def __init__(self, target: Path) -> None:
        self._target = target
        self.path = target.with_name(f".{target.name}.{os.getpid()}.part")

    def __exit__(self, *_: object) -> None:
        with naming(self._target):
            self.path.unlink(missing_ok=True)

    def take_place(self) -> None:
        with naming(self._target):
            with self.path.open("rb+") as file:
                os.fsync(file.fileno())
            self.path.replace(self._target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` if the block succeeds."""
    with Scratch(path) as scratch:
        with naming(path):
            yield scratch.path
        scratch.take_place()


def remove_scratch_files(folder: Path) -> None:
    """Those that a program left when it was killed."""
    with naming(folder):
        for path in folder.glob(".*.*[0-9].part"):
            path.unlink(missing_ok=True)


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
        raise NewerFormat(
            f"{path}: format {version} is newer than this tribo reads ({FORMAT}); upgrade tribo-rig"
        )
    return dict(document)
