"""Writes a language into the firmware's source, in place of the marks of `tribo.language`."""

import ast
import re
from gettext import NullTranslations

from tribo_host._errors import InputError
from tribo_host._languages import ENGLISH, translations

_MARKS_PATH = "tribo/language.py"
_MARKS = ("tr", "tr_count", "phrase_table")
_ENGLISH_PLURALS = "nplurals=2; plural=n != 1;"
_PREFIX = ">"
_LOADED_LATE = "tribo/words/"
_PIECE_BYTES = 255  # a used heap may have no larger holes when a fault is to be told
_COUNTS_TRIED = 200  # each form of any language occurs below this


def translated(sources: dict[str, str], language: str) -> dict[str, str]:
    """Every line keeps its number, for tracebacks."""
    words = _Words(language)
    marks = (
        f"TRANSLATED = {'' if language == ENGLISH else _PREFIX!r}\n"
        f"def plural_form(n): return {words.plural_rule()}\n"
    )
    return {
        path: marks if path == _MARKS_PATH else _without_marks(path, text, words)
        for path, text in sources.items()
    }


class _Words:
    """Each mark's method gives the expression that takes its place."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._catalogue: NullTranslations = translations(language, "panel")

    def plural_rule(self) -> str:
        """gettext's `a ? 0 : b ? 1 : 2` as Python."""
        header = self._catalogue.info().get("plural-forms", _ENGLISH_PLURALS)
        rule = header.partition("plural=")[2].strip("; ").replace("&&", "and").replace("||", "or")
        rule = rule[1:-1] if re.fullmatch(r"\(.*\d\)", rule) and "?" in rule else rule
        return re.sub(r"([^?:]+)\?([^?:]+):", r"\2 if \1 else ", rule)

    def tr(self, text: str, context: str = "") -> str:
        catalogue = self._catalogue
        return repr(catalogue.pgettext(context, text) if context else catalogue.gettext(text))

    def tr_count(self, one: str, many: str, count: str) -> str:
        form_of = getattr(self._catalogue, "plural", lambda n: int(n != 1))
        forms = {form_of(n): self._catalogue.ngettext(one, many, n) for n in range(_COUNTS_TRIED)}
        return f"{tuple(forms[form] for form in sorted(forms))!r}[plural_form({count})]"

    def phrase_table(self, path: str, lines: str, panel_only: str = "") -> str:
        shown = list(filter(None, (lines + panel_only).splitlines()))
        if self._language != ENGLISH:
            shown = [*filter(None, lines.splitlines()), *map(self._phrase, shown)]
        pieces = ["\n"]
        for line in shown:
            is_full = len(f"{pieces[-1]}{line}\n".encode()) > _PIECE_BYTES
            if is_full and path.startswith(_LOADED_LATE):
                pieces.append("\n")
            pieces[-1] += line + "\n"
        return repr(tuple(pieces))

    def _phrase(self, line: str) -> str:
        key, english = line.split("|")
        return f"{_PREFIX}{key}|{self._catalogue.pgettext(key, english)}"


def _without_marks(path: str, source: str, words: _Words) -> str:
    if "tribo.language" not in source:
        return source
    lines = source.encode().split(b"\n")  # as `ast` counts columns
    nodes = (n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Call | ast.ImportFrom))
    changes = {node: text for node in nodes if (text := _for(node, path, words))}
    for node in sorted(changes, key=lambda node: (node.lineno, node.col_offset), reverse=True):
        first, last = node.lineno - 1, (node.end_lineno or node.lineno) - 1
        text = f"({changes[node]}{chr(10) * (last - first)})" if last > first else changes[node]
        joined = (
            lines[first][: node.col_offset] + text.encode() + lines[last][node.end_col_offset :]
        )
        lines[first : last + 1] = joined.split(b"\n")
    return b"\n".join(lines).decode()


def _for(node: ast.AST, path: str, words: _Words) -> str:
    """What takes its place, if anything."""
    match node:
        case ast.ImportFrom("tribo.language", aliases):
            names = [alias.name.replace("tr_count", "plural_form") for alias in aliases]
            kept = ", ".join(name for name in names if name not in _MARKS)
            return f"from tribo.language import {kept}" if kept else "pass"
        case ast.Call(ast.Name("tr"), [ast.Constant(str(text))]):
            return words.tr(text)
        case ast.Call(ast.Name("tr"), [ast.Constant(str(text)), ast.Constant(str(context))]):
            return words.tr(text, context)
        case ast.Call(ast.Name("tr_count"), [ast.Constant(str(one)), ast.Constant(str(many)), n]):
            return words.tr_count(one, many, ast.unparse(n))
        case ast.Call(ast.Name("phrase_table"), [ast.Constant(str(lines))]):
            return words.phrase_table(path, lines)
        case ast.Call(ast.Name("phrase_table"), [ast.Constant(str(one)), ast.Constant(str(other))]):
            return words.phrase_table(path, one, other)
        case ast.Call(ast.Name(mark)) if mark in _MARKS:
            raise InputError(f"{path}:{node.lineno}: cannot translate this; give `{mark}` literals")
    return ""
