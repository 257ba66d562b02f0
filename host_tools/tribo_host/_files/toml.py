"""TOML as people type it. Each line is tidied in place, so line numbers stay true."""

import re
import sys
import tomllib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tribo_host._errors import InputError
from tribo_host._files.text import decode, read_bytes
from tribo_host._files.toml_values import OpenValue, parse_float, tidy_value, uses_decimal_comma

MAX_TOML_BYTES = 100_000
MAX_KEY_PARTS = 16  # tomllib's memory grows with the square of their number

KeyPath = tuple[str | int, ...]

_HEADER = re.compile(r"(\[\[?)([\w\s.\-]++)(\]\]?)[\s;,]*+(#.*)?")
_ASSIGNMENT = re.compile(r"""([\w.\-\s]++|"[^"]*"|'[^']*')\s*=(.*)""")
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]|\\.)*+"?'
    r"|'''(?:[^']|'(?!''))*+(?:'{3,5})?|'[^'\n]*+'?|#[^\n]*",
    re.DOTALL,
)
_POSITION = re.compile(r"\(at line (\d+), column \d+\)$")
_MENDS = (
    ("overwrite", "this key is given twice; remove one, or start a new [[...]] block above it"),
    ("twice", "this section is given twice; join them, or use [[double brackets]] for a list"),
    ("Expected '='", "write it as key = value, or start the line with # to make it a comment"),
    ("nescaped", "in double quotes a backslash is special; put this text in 'single quotes'"),
    ("hex value", "in double quotes a backslash is special; put this text in 'single quotes'"),
    ("Illegal character", "close the quotes on this line"),
    ("Unterminated", "close the quotes"),
    ("declaration", "write a section as [name], or one of a list as [[name]]"),
    ("", 'write key = value, with text in "quotes" and a number alone, without its unit'),
)


@dataclass
class TomlFile:
    """A parsed file that remembers where each key stood."""

    path: Path
    values: dict[str, Any] = field(default_factory=dict)
    lines: dict[KeyPath, int] = field(default_factory=dict)
    preamble: list[tuple[int, str]] = field(default_factory=list)
    code_page: str = ""  # if it was inferred

    def print_notes(self) -> None:
        """Says what was skipped or inferred, once the file has proved valid."""
        notes = [f"read as {self.code_page}"] if self.code_page else []
        notes += [f"line {number} was taken as a title and skipped" for number, _ in self.preamble]
        for note in notes:
            print(f"note: {self.path}: {note}", file=sys.stderr)

    def error(self, key: KeyPath, problem: str) -> InputError:
        """Names the line of the key, or else of the nearest section around it."""
        for length in range(len(key), 0, -1):
            if key[:length] in self.lines:
                return InputError(f"{self.path}, line {self.lines[key[:length]]}: {problem}")
        return InputError(f"{self.path}: {problem}")


def read_toml(path: Path | str) -> dict[str, Any]:
    """The file's values, with keys in lower case."""
    return read_toml_file(Path(path)).values


def read_toml_file(path: Path) -> TomlFile:
    text, code_page = decode(read_bytes(path, MAX_TOML_BYTES), path)
    source, typed = TomlFile(path, code_page=code_page), text.split("\n")
    try:
        tidied = "\n".join(_tidy(typed, source))
        _refuse_deep_keys(tidied, path)
        source.values = _lower_keys(tomllib.loads(tidied, parse_float=parse_float), source)
    except tomllib.TOMLDecodeError as error:
        position = _POSITION.search(str(error))
        number = int(position[1]) if position else len(text.rstrip().split("\n"))
        mend = next(mend for sign, mend in _MENDS if sign in str(error))
        line = typed[number - 1].strip()[:60]
        raise InputError(f"{path}, line {number}: cannot read {line!r}: {mend}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is too long or too deeply nested; shorten it") from None
    if source.preamble and not source.values:
        number, line = source.preamble[0]
        raise InputError(f"{path}, line {number}: expected key = value, not {line[:60]!r}")
    return source


def _tidy(typed: list[str], source: TomlFile) -> list[str]:
    tidied = []
    section: KeyPath = ()
    blocks: Counter[KeyPath] = Counter()
    value = OpenValue()
    decimal_comma = uses_decimal_comma(typed)
    for number, raw in enumerate(typed, 1):
        line = raw.strip()
        if value.is_open:
            line = raw
            value.follow(line)
        elif header := _HEADER.fullmatch(line):
            section = _key_path(header[2])
            line = header[1] + _dotted(section) + header[3]
            source.lines.setdefault(section, number)
            if header[1] == "[[":
                blocks[section] += 1
                section = (*section, blocks[section] - 1)
                source.lines[section] = number
        elif assignment := _ASSIGNMENT.fullmatch(raw.lstrip()):
            key = _key_path(assignment[1])
            source.lines[section + key] = number
            try:
                line = f"{_dotted(key)} = {tidy_value(assignment[2], decimal_comma)}"
            except ValueError as error:
                raise source.error(section + key, f"{key[-1]}: {error}") from None
            value.follow(line)
        elif not line.strip(";,\t ") or line.startswith(("#", "```")):
            line = ""
        elif not source.lines and not line.startswith("[") and "=" not in line.strip("= "):
            source.preamble.append((number, line))
            line = ""
        tidied.append(line)
    return tidied


def _refuse_deep_keys(text: str, path: Path) -> None:
    """Wherever one stands: before =, as a section, or inside braces."""
    bare = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    for number, line in enumerate(bare.split("\n"), 1):
        parts = 1 + max(piece.count(".") for piece in re.split(r"[=,\[\]{}]", line))
        if parts > MAX_KEY_PARTS:
            raise InputError(
                f"{path}, line {number}: a key of {parts} dotted parts is over the limit of "
                f"{MAX_KEY_PARTS}; check that it is the right file"
            )


def _key_path(typed: str) -> KeyPath:
    parts = [typed.strip()[1:-1]] if typed[0] in "\"'" else typed.split(".")
    return tuple("_".join(part.lower().split()) for part in parts)


def _dotted(key: KeyPath) -> str:
    # Quoted, so that a key in another alphabet is reported as unknown and not as bad syntax.
    return ".".join(f"'{part}'" for part in key)


def _lower_keys(value: Any, source: TomlFile) -> Any:
    """Reaches the keys of inline tables, which the line-by-line pass leaves alone."""
    if isinstance(value, list):
        return [_lower_keys(item, source) for item in value]
    if not isinstance(value, dict):
        return value
    for key, count in Counter(key.lower() for key in value).items():
        if count > 1:
            raise source.error(
                (key,), f"{key} is given twice, in different letter case; remove one"
            )
    return {key.lower(): _lower_keys(item, source) for key, item in value.items()}
