"""Reads a board's pins, with a user's changes laid over them, and refuses what cannot work."""

from pathlib import Path
from typing import Any

from pydantic import create_model

from tribo_host._config.boards.catalogue import BoardKind
from tribo_host._config.model import Section, Whole, validate
from tribo_host._files.toml import TomlFile, read_toml, read_toml_file
from tribo_host._resources import shipped


def _standard_pins(kind: BoardKind) -> TomlFile:
    standard = read_toml_file(shipped("boards", f"{kind.name}.toml"))
    if kind.converter == "hx711":
        pins = standard.values["pins"]
        others = {role: gpio for role, gpio in pins.items() if not role.startswith("converter_")}
        standard.values["pins"] = read_toml(shipped("boards", f"{kind.name}-hx711.toml"))["pins"]
        standard.values["pins"] |= others
    return standard


def load_pins(kind: BoardKind, pins_file: Path | None = None) -> dict[str, int]:
    """GPIO numbers by role."""
    standard = _standard_pins(kind)
    source = read_toml_file(pins_file) if pins_file else standard
    roles: dict[str, Any] = dict.fromkeys(standard.values["pins"], (Whole, ...))
    section = create_model("Pins", __base__=Section, **roles)
    model = create_model("PinFile", __base__=Section, pins=(section, ...))
    pins: dict[str, int] = validate(model, source, standard.values).model_dump()["pins"]

    # The user's own lines come first: a clash is laid at the line that caused it.
    for role in (*source.values.get("pins", ()), *pins):
        rivals = [other for other in pins if other != role and pins[other] == pins[role]]
        objection = kind.objection(role, pins)
        if rivals and not objection:
            objection = f"is used twice, by {rivals[0]} too; move one of them"
        if objection:
            raise source.error(("pins", role), f"{role}: GPIO {pins[role]} {objection}")
    return pins
