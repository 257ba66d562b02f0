"""A rig's settings: boards/rig.toml, with a user's file laid over it."""

from os import PathLike
from pathlib import Path
from typing import Any, Self

from pydantic import PrivateAttr, model_validator

from tribo_host._config import board_settings
from tribo_host._config.model import validate
from tribo_host._config.rig_keys import RigKeys
from tribo_host._files.toml import TomlFile, read_toml, read_toml_file
from tribo_host._resources import shipped

_REFERENCE = shipped("boards", "rig.toml")


class Rig(RigKeys):
    _file: TomlFile | None = PrivateAttr(None)

    @property
    def file(self) -> TomlFile:
        """Where the settings came from, for messages."""
        return self._file or TomlFile(_REFERENCE)

    @property
    def source(self) -> Path | None:
        """The user's file; None for the reference rig."""
        return self._file.path if self._file else None

    def to_settings(self) -> dict[str, int]:
        """The integers of tribo.settings."""
        return board_settings.to_settings(self)

    @model_validator(mode="after")
    def _fits_the_board(self) -> Self:
        board_settings.check(self)
        return self


def load_rig(path: PathLike[str] | str | None = None) -> Rig:
    """The reference rig, changed by the keys in the file if one is given."""
    if path is None:
        return validate(Rig, read_toml_file(_REFERENCE))
    return rig_from(read_toml_file(Path(path)))


def rig_from(source: TomlFile) -> Rig:
    # A changed rig must not be reported as the reference rig.
    defaults: dict[str, Any] = read_toml(_REFERENCE) | {
        "name": source.path.stem.strip()[:60] or "rig"
    }
    rig = validate(Rig, source, defaults)
    rig._file = source
    return rig
