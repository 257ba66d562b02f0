"""A plot's key, as part of the page: there it wraps to any width and covers nothing."""

from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_hex
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from tribo_host._report.page import KeyEntry

_STROKES = {"-": "solid", "--": "dashed", ":": "dotted", "None": "cross"}


def _entry(handle: object, label: str) -> KeyEntry:
    line = handle[0] if isinstance(handle, Container) else handle
    if isinstance(line, Line2D):
        return KeyEntry(label, to_hex(line.get_color()), _STROKES[str(line.get_linestyle())])
    if isinstance(line, Patch | Collection):
        return KeyEntry(label, to_hex(line.get_facecolor(), keep_alpha=True), "area")  # type: ignore[arg-type]
    raise TypeError(f"no key for a {type(handle).__name__}")


def _entries(axes: Axes) -> list[KeyEntry]:
    return [_entry(*each) for each in zip(*axes.get_legend_handles_labels(), strict=True)]


def key_of(figure: Figure) -> list[KeyEntry]:
    """Of all that was drawn with a label, each label once."""
    return list({entry.label: entry for axes in figure.axes for entry in _entries(axes)}.values())
