"""Each result's drawing: inside a page, or as an SVG file of its own."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from markupsafe import Markup
from matplotlib.figure import Figure

from tribo import VERSION
from tribo_host import design
from tribo_host._report.figures import inline_svg, styled_figure
from tribo_host.design._output import benches
from tribo_host.design._output.cone import draw_cone
from tribo_host.design._output.files import write_own
from tribo_host.design._output.shaft import draw_shaft

# How to draw it, the height in inches, and what it shows.
_DRAWINGS: dict[type, tuple[Callable[[Figure, Any], None], float, str]] = {
    design.ConicalDrive: (draw_cone, 4.2, "The driving cone with its dimensions"),
    design.RigCheck: (draw_shaft, 6.2, "The crankshaft's loads, bending moments and torque"),
    design.BeltTest: (benches.draw_belt, 3.6, "Slip and efficiency against traction"),
    design.VariatorTest: (benches.draw_variator, 3.6, "Slip and efficiency against torque"),
    design.BearingTest: (benches.draw_bearing, 3.6, "Torque and coefficient against load"),
    design.BoltTest: (benches.draw_bolt, 3.6, "Measured against computed slip force"),
    design.ShaftTest: (benches.draw_shaft_bench, 3.4, "Critical speed against disc position"),
}


def inline_drawing(result: design.Result) -> Markup | None:
    if type(result) not in _DRAWINGS:
        return None
    draw, height_in, description = _DRAWINGS[type(result)]
    with styled_figure(height_in) as figure:
        draw(figure, result)
        return inline_svg(figure, description)


def write_drawing(path: Path, result: design.Result) -> None:
    draw, height_in, description = _DRAWINGS[type(result)]
    text = io.StringIO()
    with styled_figure(height_in) as figure:
        draw(figure, result)
        facts = {"Creator": f"tribo {VERSION}", "Title": description, "Date": None}
        figure.savefig(text, format="svg", metadata=facts)
    write_own(path, text.getvalue(), mark="<dc:title>tribo ")
