"""The workbook's charts, beside the thinned points that they are drawn from."""

from itertools import zip_longest

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.utils.cell import get_column_letter

from tribo_host._languages import tr
from tribo_host._report.figures import COLOURS
from tribo_host._report.series import Abscissa, thinned
from tribo_host._report.titles import title_of
from tribo_host._results import Run

_FIRST_COLUMN = 12  # clear of the charts
_ROWS_A_CHART = 20
_LINE_EMU = 19_050  # 1.5 points


def _chart(title: str, abscissa: Abscissa) -> ScatterChart:
    chart = ScatterChart(scatterStyle="lineMarker")
    chart.title, chart.x_axis.title = title, tr(abscissa.title)
    chart.width, chart.height = 18, 9
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.tickLblPos = "low"
    for heading in (chart.title, chart.x_axis.title):
        heading.overlay = False  # type: ignore[union-attr]
    return chart


def add_charts(book: Workbook, named: list[tuple[str, Run]]) -> None:
    """The coefficient, or without a load the energy, and the wear depth, of each run."""
    sheet, charts = book.create_sheet(tr("Charts")), 0
    columns: list[list[object]] = [[] for _ in range(1, _FIRST_COLUMN)]
    friction = "mu" if any(len(thinned(run, "mu")) for _, run in named) else "energy_j"
    abscissa = Abscissa.of(*(run for _, run in named))
    for key in (friction, "wear_um"):
        chart = _chart(title_of(key), abscissa)
        for place, (name, run) in enumerate(named):
            if not len(points := thinned(run, key, abscissa)):
                continue
            label = f"{name}, {tr('fault')}" if run.faulted else name
            columns.append([f"{tr(abscissa.title)}, {name}", *points.along.tolist()])
            columns.append([f"{title_of(key)}, {name}", *points.mean.tolist()])
            cycles, values = (
                Reference(sheet, len(columns) - back, 2, max_row=len(points) + 1) for back in (1, 0)
            )
            curve = SeriesFactory(values, cycles, title=label)
            curve.marker.symbol, curve.smooth = "none", False
            curve.graphicalProperties.line.solidFill = COLOURS[place % len(COLOURS)].lstrip("#")
            curve.graphicalProperties.line.width = _LINE_EMU
            chart.series.append(curve)
        if chart.series:
            sheet.add_chart(chart, f"A{1 + charts * _ROWS_A_CHART}")
            charts += 1
    for number in range(_FIRST_COLUMN, len(columns) + 1):
        sheet.column_dimensions[get_column_letter(number)].width = 26
    for row in zip_longest(*columns):
        sheet.append(row)
