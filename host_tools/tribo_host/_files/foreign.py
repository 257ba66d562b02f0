"""Names the content of a file that holds no table and no settings."""

import io
import re
import zipfile

_END_BYTES = 4096
_STARTS_AS_JSON = re.compile(r'[\s\[]*\{\s*"[^"\n]*"\s*:|\s*\[\s*\[|\s*\[[^\]]*,[^\]]*(\]\s*)?$')
_STARTS_AS_MARKUP = re.compile(r"\s*<(?:\?xml|(!doctype html|html)|\w+[\s>])", re.IGNORECASE)
_UNKNOWN_TO_PUREMAGIC = {
    b"\x89HDF": "HDF5 data",
    b"MATLAB": "MATLAB data",
    b"\x93NUMPY": "a NumPy array",
}


def binary_kind(data: bytes) -> str:
    """Such as "a PNG image", for data that is known not to be text."""
    import puremagic

    for signature, kind in _UNKNOWN_TO_PUREMAGIC.items():
        if data.startswith(signature):
            return kind
    try:
        match = puremagic.magic_string(data)[0]
    except (puremagic.PureError, IndexError):
        return "binary data"
    family, _, member = match.mime_type.partition("/")
    if family == "image":
        return f"a {re.split('[-.]', member)[-1].upper()} image"
    return f"binary data ({match.name})"


def zip_kind(data: bytes) -> str:
    """Empty for a workbook, and for a zip that is too damaged to say."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:  # damage shows in many ways
        return ""
    if "content.xml" in names or any(name.startswith("xl/") for name in names):
        return ""
    if "word/document.xml" in names:
        return "a Word document"
    return f"a zip archive of {len(names)} file(s), which must be unpacked"


def text_kind(text: str) -> str:
    """Empty if it may be a table. One line of JSON or markup may stand above a table."""
    head, tail = text[:_END_BYTES], text[-_END_BYTES:].rstrip()
    last_line = tail.rpartition("\n")[2]
    if _STARTS_AS_JSON.match(head) and (tail.endswith(("]", "}")) or '":' in last_line):
        return "JSON"
    if (markup := _STARTS_AS_MARKUP.match(head)) and tail.endswith(">"):
        return "HTML" if markup[1] else "XML"
    return "formatted text (RTF)" if head.startswith("{\\rtf") else ""
