"""The parts that a page is made of, and their rendering. All text is escaped."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from tribo import VERSION
from tribo_host._languages import spoken, tr
from tribo_host._report.wording import printable, translation_note

_TEMPLATES = Path(__file__).with_name("templates")
_SLASH = re.compile(r"(?<=[\u0400-\u04ff])/")  # in a Cyrillic unit, where a browser would break it

Tone = Literal["good", "warn", "bad"]


@dataclass
class Tile:
    label: str
    value: str
    unit: str = ""
    remark: str = ""
    uncertainty: str = ""  # under the value


@dataclass
class Facts:
    rows: list[tuple[str, str]]
    title: str = ""


@dataclass
class Columns:
    """Lists of facts, side by side."""

    parts: list[Facts]


@dataclass
class Grid:
    rows: list[list[str]]  # the first is the heading
    numbers: tuple[int, ...] = ()  # the columns that align to the right
    colours: list[str] = field(default_factory=list)  # a key to the plots, one for each row
    tones: dict[tuple[int, int], Tone] = field(default_factory=dict)  # by row and column


@dataclass
class KeyEntry:
    label: str
    colour: str
    mark: str  # solid, dashed, dotted, cross or area


@dataclass
class Plot:
    svg: Markup
    narrow_svg: Markup  # the same, laid out for a phone
    key: list[KeyEntry]
    caption: str = ""


@dataclass
class Notes:
    lines: list[str]


Block = Facts | Columns | Grid | Plot | Notes


@dataclass
class Section:
    title: str
    blocks: list[Block]  # a section without any is left out


@dataclass
class Page:
    kicker: str
    title: str
    subtitle: str
    badge: tuple[Tone, str] | None
    stamp: str
    banners: list[tuple[Tone, str]]
    tiles: list[Tile]
    sections: list[Section]


def stylesheet() -> Markup:
    return Markup((_TEMPLATES / "page.css").read_text(encoding="utf-8"))


def render(page: Page) -> str:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["unbroken"] = lambda text: _SLASH.sub("/\N{WORD JOINER}", text)
    template = environment.get_template("report.html")
    footer = f"{tr('Written by tribo {version}.', version=VERSION)} {translation_note()}".rstrip()
    return printable(
        template.render(
            page=page, css=stylesheet(), version=VERSION, language=spoken(), footer=footer
        )
    )
