"""Validates a TOML file against a model, and words the first fault for the person who typed it."""

import difflib
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from tribo_host._files.toml import KeyPath, TomlFile, read_toml_file
from tribo_host._files.toml_values import MaybeThousands

FORMAT = 1

Model = TypeVar("Model", bound=BaseModel)

_WANTED = {
    "greater_than": "must be more than {gt:.10g}",
    "greater_than_equal": "must be at least {ge:.10g}",
    "less_than": "must be less than {lt:.10g}",
    "less_than_equal": "must be at most {le:.10g}",
    "float_type": "must be a number, without quotes or a unit",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number, without quotes",
    "bool_type": "must be true or false, without quotes",
    "string_type": 'must be text in "quotes"',
    "literal_error": "must be {expected}",
    "too_short": "must not be empty",
    "too_long": "is too long: {actual_length}, where the limit is {max_length}",
    "model_type": "must be a section: write [{key}] on a line above its keys",
    "list_type": "must be a list: write [[{key}]], in double brackets, above each one",
}


class Section(BaseModel):
    """A part of a settings file. Unknown keys, NaN and values of another type are errors."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class BadKey(ValueError):
    """Raised by a validator to lay the fault at one key below the section it checks."""

    def __init__(self, key: KeyPath, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def _whole(value: Any) -> Any:
    if isinstance(value, MaybeThousands):
        raise ValueError(
            f"{value:.3f} could be {value * 1000:.0f} or {value:g}; write digits alone"
        )
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _text(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)  # a specimen called 12, steel 45
    if not isinstance(value, str):
        return value
    if any(unicodedata.category(letter) == "Cc" for letter in set(value) - {"\n", "\t"}):
        raise ValueError("has a control character; to keep a backslash, use 'single quotes'")
    return unicodedata.normalize("NFC", value).strip()


Whole = Annotated[int, BeforeValidator(_whole)]
Text = Annotated[str, BeforeValidator(_text)]


def load_model(model: type[Model], path: Path, defaults: dict[str, Any] | None = None) -> Model:
    """The file's values laid over the defaults, or an InputError for the first fault."""
    return validate(model, read_toml_file(path), defaults)


def validate(model: type[Model], source: TomlFile, defaults: dict[str, Any] | None = None) -> Model:
    check_preamble(source, list(all_keys(model)))
    values = overlay(defaults or {}, source.values)
    version = values.get("format", FORMAT)
    if version != FORMAT:
        problem = f"this version of tribo reads format {FORMAT}, not {version!r}; update tribo"
        raise source.error(("format",), problem)
    if "format" not in model.model_fields:
        values.pop("format", None)
    try:
        checked = model.model_validate(values)
    except ValidationError as error:
        # A mistyped key also leaves the right one missing: the typing is the cause.
        first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
        raise source.error(*_describe(model, first)) from None
    source.print_notes()
    return checked


def key_name(key: KeyPath) -> str:
    """("step", 0, "rpm") as "step 1: rpm", and ("belt", "length_mm") as "belt.length_mm"."""
    parts = (f" {part + 1}: " if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).replace(" .", " ").strip(".: ")


def overlay(defaults: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    merged = defaults | given
    for key in defaults.keys() & given.keys():
        if isinstance(defaults[key], dict) and isinstance(given[key], dict):
            merged[key] = overlay(defaults[key], given[key])
    return merged


def check_preamble(source: TomlFile, known: list[tuple[str, ...]]) -> None:
    """A title is skipped, but "repeat: 3" is a setting that must not vanish with it."""
    names = {key[-1] for key in known}
    for number, line in source.preamble:
        words = re.findall(r"\w+(?:[.,]\d+)?", line.lower())
        if words and words[0] in names and (len(words) <= 2 or re.match(r"\w+\s*[:\"]", line)):
            source.lines[(line,)] = number
            problem = f"cannot read {line[:60]!r}: write key = value, or start a title with #"
            raise source.error((line,), problem)


def all_keys(model: type[BaseModel]) -> Iterator[tuple[str, ...]]:
    """Every key and section of a model, each as its path from the top."""
    for name, field in model.model_fields.items():
        key = field.alias or name
        yield (key,)
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from ((key, *below) for below in all_keys(kind))


def _describe(model: type[BaseModel], error: ErrorDetails) -> tuple[KeyPath, str]:
    key, kind, context = error["loc"], error["type"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return key, f"unknown key {key_name(key)!r}; {nearest_keys(key, list(all_keys(model)))}"
    if kind == "missing":
        return key, f"{key_name(key)} is missing; add it"
    if kind == "value_error":
        key += getattr(context["error"], "key", ())
        return key, f"{key_name(key)}: {context['error']}".removeprefix(": ")
    kind = kind.replace("string_too", "too")
    context = {"actual_length": len(str(error["input"]))} | context
    wanted = _WANTED[kind].format(key=key[0], **context) if kind in _WANTED else error["msg"]
    given = (
        ""
        if isinstance(error["input"], dict | list) or "too" in kind
        else f" (it is {error['input']!r:.40})"
    )
    return key, f"{key_name(key)} {wanted}{given}{context.get('mend', '')}"


def nearest_keys(key: KeyPath, known: list[tuple[str, ...]]) -> str:
    """What to tell someone who typed an unknown key."""
    *section, typed = (part for part in key if isinstance(part, str))
    beside = [path[-1] for path in known if list(path[:-1]) == section]
    homes = [f"under [{'.'.join(path[:-1])}]" if path[:-1] else "above the first section"
             for path in known if path[-1] == typed]  # fmt: skip
    if homes:
        return f"it belongs {' or '.join(homes)}"
    stem = typed.split("_")[0]
    alike = difflib.get_close_matches(typed, beside, 1, 0.7)
    alike = alike or [name for name in beside if name.split("_")[0] == stem]
    alike = alike or difflib.get_close_matches(typed, beside, 1, 0.5)
    if alike:
        return f"did you mean {' or '.join(map(repr, alike))}?"
    return f"the keys here are {', '.join(beside)}"
