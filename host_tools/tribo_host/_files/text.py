"""Bytes to text: size limits, byte-order marks, code pages and line ends."""

import codecs
import re
from pathlib import Path

from tribo_host._errors import InputError
from tribo_host._files.code_pages import code_page_of
from tribo_host._files.foreign import binary_kind

MAX_BYTES = 100_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PROBE_BYTES = 4096
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")  # not ESC, which colours a log
_UTF8_WORD = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]){3}|[a-z]\xc3[\x9f-\xbc][a-z]")


def read_bytes(path: Path, max_bytes: int = MAX_BYTES) -> bytes:
    """The file's content, refused unread if it is over the limit."""
    try:
        size = path.stat().st_size
        if size <= max_bytes:
            with path.open("rb") as file:
                data = file.read(max_bytes + 1)  # a pipe reports no size
            size = len(data)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder; name a file in it") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if size > max_bytes:
        raise InputError(
            f"{path}: larger than the limit of {max_bytes / 1e6:g} MB for this kind of file; "
            "check that it is the right file, or split it"
        )
    if not size:
        raise InputError(f"{path}: the file is empty; save or export it again")
    return data


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """The file's text, with every line end as a line feed."""
    return decode(read_bytes(Path(path)), Path(path), encoding)[0]


def decode(
    data: bytes, path: Path, encoding: str | None = None, mend: str = "save the file as UTF-8"
) -> tuple[str, str]:
    """The text, and the name of the code page if that had to be inferred from the words."""
    inferred = ""
    encoding = _marked_encoding(data) or encoding
    if not _is_text(data, encoding):
        raise InputError(f"{path}: not a text file, but {binary_kind(data)}; save it as plain text")
    if encoding is None:
        encoding = "utf-8"
        if not _is_utf8(data) and not _UTF8_WORD.search(data):
            encoding = inferred = code_page_of(data, path, mend)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: not valid {encoding} text: damaged, or in mixed encodings; "
            "retype that line and save the file as UTF-8"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{path}: unknown encoding {encoding!r}; try utf-8, cp1251 or cp1252"
        ) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Joined files have marks in the middle; loggers pad with NUL or end with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\0\x1a"), inferred


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_PROBE_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_text(data: bytes, encoding: str | None) -> bool:
    wide = encoding if encoding and encoding.lower().startswith(("utf-16", "utf-32")) else None
    try:
        head = data[:_PROBE_BYTES].decode(wide or "latin-1", "replace").rstrip("\0")
    except LookupError:
        return True  # decoding the whole says what is wrong
    return len(_CONTROL.findall(head)) <= len(head) / 20 and not head.startswith("%PDF-")


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
