"""Writes a report over an earlier report, but not over anything else."""

import re
import zipfile
from pathlib import Path

from tribo_host._errors import InputError
from tribo_host._languages import ENGLISH, languages
from tribo_host._results.documents import replacing

_OWN_PAGE = re.compile(rb'<meta name="generator" content="tribo\b')
_PAGE_LANGUAGE = re.compile(rb'<html lang="([\w-]+)"')
_BOOK_LANGUAGE = re.compile(rb"<dc:language[^>]*>([\w-]+)<")
OWN_MARK = b"written by tribo"  # the archive's comment, which no program keeps on saving


def prepare(path: Path, is_own: bool) -> None:
    """Makes the folder for `path`, after refusing to lose what is there."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    if path.exists() and path.stat().st_size and not is_own:
        raise InputError(f"{path}: exists and is not as tribo wrote it; name another, or remove it")
    path.parent.mkdir(parents=True, exist_ok=True)


def _start_of(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(2048)


def write_page(path: Path, html: str) -> None:
    prepare(path, bool(_OWN_PAGE.search(_start_of(path))))
    with replacing(path) as scratch:
        scratch.write_text(html, encoding="utf-8", errors="replace")


def is_own_workbook(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return archive.comment == OWN_MARK


def language_of(path: Path) -> str:
    """Of a page or workbook that tribo wrote. English if it is missing or names no known one."""
    if is_own_workbook(path):
        with zipfile.ZipFile(path) as archive:
            found = _BOOK_LANGUAGE.search(archive.read("docProps/core.xml"))
    else:
        found = _PAGE_LANGUAGE.search(_start_of(path))
    language = found[1].decode() if found else ENGLISH
    return language if language in languages() else ENGLISH
