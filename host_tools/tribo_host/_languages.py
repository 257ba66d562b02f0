"""The languages that tribo speaks, from the gettext catalogues in languages/."""

import functools
import gettext
import io
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from tribo_host._errors import InputError
from tribo_host._resources import shipped

if TYPE_CHECKING:  # Babel is slow to load, and English needs none of it
    from babel.messages import Catalog

ENGLISH = "en"  # the source's own, which needs no catalogue
GROUP = "\N{NARROW NO-BREAK SPACE}"  # "8,878" reads as 8.878 to half the world

_SPOKEN = ContextVar("language", default=ENGLISH)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def languages() -> list[str]:
    return [ENGLISH, *sorted(path.parent.name for path in shipped("languages").glob("*/panel.po"))]


def known_language(language: str) -> str:
    code = language.strip().lower()
    if code not in languages():
        raise InputError(f"no language {language!r}; choose from {', '.join(languages())}")
    return code


def read_catalogue(language: str, domain: str) -> "Catalog":
    from babel.messages import pofile

    path = shipped("languages", language, f"{domain}.po")
    try:
        with path.open("rb") as file:
            return pofile.read_po(file, locale=language, abort_invalid=True)
    except (pofile.PoFileError, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from None


@functools.cache
def translations(language: str, domain: str) -> gettext.NullTranslations:
    """Compiled in memory, so that an edit of the .po file is all that a correction needs."""
    if language == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages import mofile

    compiled = io.BytesIO()
    mofile.write_mo(compiled, read_catalogue(language, domain))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Words and numbers are in this language within the block, and in this thread alone."""
    token = _SPOKEN.set(known_language(language))
    try:
        yield
    finally:
        _SPOKEN.reset(token)


def spoken() -> str:
    return _SPOKEN.get()


def msg(text: str) -> str:
    """Marks a constant for the catalogue. `tr` translates it where it is used."""
    return text


def tr(text: str, context: str = "", /, **values: object) -> str:
    """In the spoken language, with its named placeholders filled."""
    if not text:
        return ""  # which gettext would answer with the catalogue's header
    catalogue = translations(spoken(), "report")
    words = catalogue.pgettext(context, text) if context else catalogue.gettext(text)
    return _filled(text, words, values) if values else words


def tr_count(singular: str, plural: str, number: int, /, **values: object) -> str:
    """`{count}` is the number."""
    words = translations(spoken(), "report").ngettext(singular, plural, number)
    return _filled(plural, words, values | {"count": f"{number:,}".replace(",", GROUP)})


def decimal_mark() -> str:
    return tr(".", "decimal mark")


def localised(number: str) -> str:
    """Where the decimal mark is a comma, 1.5e-07 is written 1,5·10⁻⁷."""
    if (mark := decimal_mark()) == ".":
        return number
    figures, _, exponent = number.replace(".", mark).partition("e")
    return f"{figures}·10{str(int(exponent)).translate(_RAISED)}" if exponent else figures


def capitalised(text: str) -> str:
    """The rest stays as it is, and so does a µ."""
    return text if text.startswith("µ") else text[:1].upper() + text[1:]


def uncapitalised(text: str) -> str:
    """An abbreviation stays as it is."""
    return text if text[:2].isupper() and text[1:2].isalpha() else text[:1].lower() + text[1:]


class _Filler(string.Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return localised(text) if isinstance(value, int | float) else text


def _filled(english: str, words: str, values: dict[str, object]) -> str:
    """A translation may put a placeholder where the English has its capital."""
    text = _Filler().vformat(words, (), values)
    return capitalised(text) if english[0].isupper() and words[0] == "{" else text
