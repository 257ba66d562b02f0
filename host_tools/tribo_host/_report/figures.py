"""The look of every plot, and a figure as SVG to place inside an HTML page."""

import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from tribo_host._languages import decimal_mark, localised

INK, MUTED, RULE = "#1c2733", "#5d6b7a", "#e2e7ec"
# Told apart with any colour vision.
COLOURS = ("#0b62a4", "#d9730d", "#0a8f6a", "#b4468c", "#56b4e9", "#8a6d1d", "#6a51a3", "#444444")
BLUE, ORANGE, GREEN = COLOURS[:3]
RED = "#c0352b"
WIDTH_IN = 9.0  # the page's text width

# Mended in the SVG, since matplotlib takes its decimal mark only from the process's locale.
_TICK = re.compile(r"(?<=>)[-\N{MINUS SIGN}]?[\d.]+(e[-+\N{MINUS SIGN}]?\d+)?(?=</text>)")
_STYLE: Any = {
    "svg.fonttype": "none",  # real text: small, searchable, in any alphabet
    "svg.hashsalt": "tribo",
    "text.parse_math": False,
    "font.size": 9,
    "text.color": INK,
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "axes.edgecolor": "#aab4be",
    "axes.labelcolor": MUTED,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.7,
    "xtick.color": "#aab4be",
    "ytick.color": "#aab4be",
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "lines.linewidth": 1.5,
    "legend.frameon": False,
}


@contextmanager
def styled_figure(height_in: float, width_in: float = WIDTH_IN) -> Iterator[Figure]:
    """Draw, and call `inline_svg`, inside the block."""
    with matplotlib.rc_context(_STYLE):
        yield Figure(figsize=(width_in, height_in))


def inline_svg(figure: Figure, description: str) -> Markup:
    """Scales to its container and takes the page's font."""
    buffer = io.StringIO()
    unset = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(buffer, format="svg", transparent=True, metadata=unset)
    svg = buffer.getvalue()
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r' (width|height)="[\d.]+pt"| xmlns(:xlink)?="[^"]*"', "", svg, count=4)
    svg = re.sub(r"font-family: [^;\"]*;?|<style.*?</style>", "", svg, flags=re.DOTALL)
    if decimal_mark() != ".":
        svg = _TICK.sub(lambda tick: localised(tick[0].replace("e\N{MINUS SIGN}", "e-")), svg)
    # Ids must be unique on a page that holds several figures.
    svg = re.sub(r'<g id="\w+"', "<g", svg)
    mark = hashlib.sha256(svg.encode()).hexdigest()[:6]
    svg = re.sub(r'( id="|url\(#|href="#)(?=\w+["\)])', rf"\g<1>f{mark}", svg)
    opening = Markup('<svg role="img" aria-label="{}"').format(description)
    return opening + Markup(re.sub(r"\n\s*", " ", svg.removeprefix("<svg")))
