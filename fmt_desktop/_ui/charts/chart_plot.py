"""A `Chart` as pyqtgraph items, with what is selected and pointed at."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsItem

from fmt_desktop._drawing.chart import Chart, Mark, Series, number_ticks
from fmt_desktop._drawing.colours import faded
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui.charts.plotting import Plot, pg
from fmt_desktop._ui.theme import Theme

_MOST_SMOOTH_POINTS = 500  # Qt is slow to smooth a long, wide line
_LEAST_CLOCK_SPAN_S = 180


class ChartPlot(Plot):
    def __init__(self, name: str, theme: Theme, chart: Chart) -> None:
        super().__init__(name, theme)
        self.chart = chart
        self._items: list[QGraphicsItem] = []
        self.marked: list[Mark] = []
        """Those that stand for something selected."""
        self.now, self._pointer = pg.InfiniteLine(), pg.InfiniteLine()
        self._band = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        for item, height in ((self._band, -10), (self._pointer, 10), (self.now, 11)):
            item.setZValue(height)
            item.hide()
            self.box.addItem(item, ignoreBounds=True)
        self.grid.setContentsMargins(2, 7, 10, 0)
        self.y_axis.set_ticks(number_ticks)
        self.y_axis.setGrid(255)
        self.y_axis.setZValue(-1000)  # its grid lies under the marks
        self.pointed.connect(self._point)
        self.left.connect(self._pointer.hide)

    def show_chart(self, chart: Chart, chosen: Collection[Ref]) -> None:
        self.chart, colours = chart, self.theme.colours
        self.marked = [mark for series in chart.series for mark in _marks_of(series, chosen)] if chosen else []
        for item in self._items:
            self.box.removeItem(item)
        self._items = list(self._drawn())
        for item in self._items:
            self.box.addItem(item, ignoreBounds=True)
        self.now.setPen(QColor(colours.text))
        self._pointer.setPen(faded(colours.quiet, 0.6))
        self._band.setBrush(faded(colours.accent, 0.16))
        self.x_axis.set_ticks(chart.x_ticks)
        self.box.setMouseEnabled(x=True, y=not chart.clock_x and not any(s.style == "bars" for s in chart.series))
        self.set_whole(chart.x_range, chart.y_range, _LEAST_CLOCK_SPAN_S if chart.clock_x else 3 * chart.whole_x)

    def show_time(self, time_s: float | None) -> None:
        self.now.setVisible(time_s is not None and self.chart.clock_x)
        self.now.setValue(time_s or 0)

    def show_span(self, span_s: tuple[float, float] | None) -> None:
        self._band.setVisible(span_s is not None and self.chart.clock_x)
        self._band.setRegion(span_s or (0, 0))

    def mark_at(self, at: QPointF) -> Mark | None:
        seen, size = self.box.viewRect(), self.box.size()
        if not seen.contains(at):
            return None
        return self.chart.mark_at(at.x(), at.y(), (seen.width() / size.width(), seen.height() / size.height()))

    def _drawn(self) -> Iterator[QGraphicsItem]:
        """What is selected stands out, and the rest of its kind fades."""
        for series in self.chart.series:
            rows = [mark.row for mark in self.marked if mark.series is series]
            is_faded = self.marked and (series.owner or (series.refs and series.style != "line"))
            if len(series.points):
                yield _item(replace(series, opacity=0.3 * series.opacity) if is_faded else series)
            if rows:
                points = series.points if series.owner else series.points[rows]
                item = _item(replace(series, points=points, opacity=1), self.theme.colours.text)
                item.setZValue(len(self.chart.series) + 1)
                yield item

    def _point(self, at: QPointF) -> None:
        mark, reading = self.mark_at(at), self.chart.reading if self.box.viewRect().contains(at) else None
        lines = mark.series.words(mark.row) if mark and mark.series.words else reading(at.x()) if reading else ()
        self._pointer.setVisible(reading is not None)
        self._pointer.setValue(at.x())
        self.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if mark and mark.refs else Qt.CursorShape.ArrowCursor
        )
        self.show_tip(lines, at)


def _marks_of(series: Series, chosen: Collection[Ref]) -> Iterator[Mark]:
    if series.owner in chosen:
        yield Mark(series, 0)
    elif series.refs is not None and series.style in ("bars", "dots"):
        refs = series.refs
        yield from (Mark(series, row) for row in range(len(series.points)) if any(ref in chosen for ref in refs(row)))


def _item(series: Series, outline: str | None = None) -> QGraphicsItem:
    """With an `outline`, it stands out."""
    colour, columns = faded(series.colour, series.opacity), np.asarray(series.points, float).T
    edge = pg.mkPen(outline if len(series.points) < 50 else None)
    if series.style == "bars":
        left, right, bottom, top = columns
        return pg.BarGraphItem(x0=left, x1=right, y0=bottom, y1=top, brush=colour, pen=edge)
    if series.style == "dots":
        return pg.ScatterPlotItem(*columns, size=11 if outline else 8, brush=colour, pen=edge, antialias=True)
    pen = pg.mkPen(colour, width=3 if outline else 2, dash=[4, 3] if series.style == "dashed" else None)
    curve = pg.PlotCurveItem(*columns, pen=pen, antialias=len(series.points) <= _MOST_SMOOTH_POINTS)
    curve.setSegmentedLineMode("on" if len(series.points) > _MOST_SMOOTH_POINTS else "off")
    return curve
