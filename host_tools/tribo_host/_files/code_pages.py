"""Which code page a text that is not Unicode was saved in. What does not show is refused."""
# ruff: noqa: RUF001

import re
from pathlib import Path

from tribo_host._errors import InputError

_WESTERN, _CYRILLIC = "windows-1252", "windows-1251"
_OTHERS = "cp1250 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 cp866 koi8-r cp932 cp949 gb18030 big5"
_PAGES = (_WESTERN, _CYRILLIC, *_OTHERS.split())
_SAMPLE_LINES = 1000
# A header is too short for statistics, but hardly spells one of these by chance.
_BENCH_WORDS = re.compile(
    "время|трени|нагруз|시간|마찰|하중|时间|時間|摩擦|χρόνος|τριβή|זמן|חיכוך|زمن|احتكاك|เวลา"
    "|siła|obciąż|položení|třecí|zatížení|aşınma",
    re.IGNORECASE,
)

_LETTER = rb"[\xc0-\xd6\xd8-\xf6\xf8-\xff]"  # a letter in both Windows code pages
# A Cyrillic word is all high bytes; a Western one has them among plain letters.
_CYRILLIC_WORD = re.compile(rb"(?<![A-Za-z\xc0-\xff])[\xc0-\xff]{2,}(?![A-Za-z\xc0-\xff])")
_WESTERN_WORD = re.compile(rb"[A-Za-z]{2}%s|%s[a-z]{2}|[a-z]%s[a-z]|m[\xb2\xb3]" % ((_LETTER,) * 3))
_CAPITAL, _SMALL = "[А-ЯЁІЇЄҐЎ]", "[а-яёіїєґў]"
_WORD = f"{_CAPITAL}?{_SMALL}+|{_CAPITAL}+|[кмМ]{_CAPITAL}{_SMALL}?"  # the last for units
_WELL_SPELLED = {
    _CYRILLIC: re.compile(rf"[«№°]?(?:{_WORD})(?:[·’](?:{_WORD}))?[»…]?|[№°±µ–—“”„]"),
    _WESTERN: re.compile(r"[À-ÿŒœ]{1,2}|[°±µ²³×·«»–—‘’“”„…€£§©®™º½‰´\xa0]{1,3}"),
}
_BETWEEN_LETTERS = re.compile("[a-z][±³¹][a-z]")  # letters of Central Europe
_VOWEL = re.compile("[аеёиоуыэюяіїє]", re.IGNORECASE)

_AS_GOOD = 0.04  # of charset-normalizer's measure of mess, which runs from 0 to about 1
_CLEAN = 0.1
_ENOUGH_BYTES = 16  # outside ASCII, for that measure to mean something


def code_page_of(data: bytes, path: Path, mend: str) -> str:
    lines = [row for row in enumerate(data.splitlines(), 1) if not row[1].isascii()]
    words = b"\n".join(line[:1000] for _, line in lines[:_SAMPLE_LINES])
    for page in _PAGES:
        if (text := _read(words, page)) and _BENCH_WORDS.search(text):
            return page
    usual = _windows_page(words)
    if usual and _is_well_spelled(words, usual):
        return usual
    shown = [row for row in lines if not row[1].lstrip().startswith(b"#")]
    differing = [row for row in shown if _read(row[1], _WESTERN) != _read(row[1], _CYRILLIC)]
    if not (usual or differing) and _read(words, _WESTERN):
        return _WESTERN
    likely = _likeliest(words)
    if usual in likely:
        return usual
    if len(likely) == 1 and sum(byte > 127 for byte in words) >= _ENOUGH_BYTES:
        return likely[0]
    number, line = (differing or lines)[0]
    pages = list(dict.fromkeys([_CYRILLIC, _WESTERN, *likely]))[:5]
    readings = (f"{line.decode(page, 'replace').strip()[:60]!r} in {page}" for page in pages)
    raise InputError(
        f"{path}, line {number}: the code page does not show: this is {', '.join(readings)}; {mend}"
    )


def _read(data: bytes, page: str) -> str:
    """Empty if that page has no such text."""
    try:
        return data.decode(page)
    except UnicodeDecodeError:
        return ""


def _windows_page(words: bytes) -> str:
    """The one of the two in which they look more like words; empty if neither."""
    cyrillic, western = len(_CYRILLIC_WORD.findall(words)), len(_WESTERN_WORD.findall(words))
    if cyrillic > 2 * western:
        return _CYRILLIC
    return _WESTERN if western > 2 * cyrillic else ""


def _is_well_spelled(words: bytes, page: str) -> bool:
    text = _read(words, page)
    runs = re.findall(r"[^\x00-\x7f]{1,40}", text)
    letters = sum(map(len, runs))
    sound = sum(len(run) for run in runs if _WELL_SPELLED[page].fullmatch(run))
    if sound <= 0.9 * letters:
        return False
    if page == _WESTERN:
        return not _BETWEEN_LETTERS.search(text)
    return len(_VOWEL.findall(text)) >= letters / 4


def _likeliest(words: bytes) -> list[str]:
    """The pages that make about equally little mess of them, if any makes little."""
    from charset_normalizer import from_bytes

    mess = {}
    for page in _PAGES:
        found = from_bytes(words, cp_isolation=[page], threshold=1.0, enable_fallback=False)
        if best := found.best():
            mess[page] = best.chaos
    least = min(mess.values(), default=1.0)
    alike = [page for page in sorted(mess, key=mess.__getitem__) if mess[page] <= least + _AS_GOOD]
    return alike if least <= _CLEAN else []
