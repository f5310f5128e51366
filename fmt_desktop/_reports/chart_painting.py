"""A chart on paper. pyqtgraph draws only on the GUI thread, and a report is made in a worker or without a display."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.chart import Chart, Series, number_ticks
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._roads.projection import Points

_LINE_PX = 16


class ChartPainting:
    """A chart laid out in a rectangle."""

    def __init__(self, painter: QPainter, rect: QRectF, chart: Chart, colours: Colours) -> None:
        self._painter, self._rect, self._chart, self._colours = painter, rect, chart, colours
        painter.setFont(ink.font(11))
        self._advance: Callable[[str], int] = painter.fontMetrics().horizontalAdvance
        self._legend = self._lay_out_legend()
        top = self._legend[-1][1].bottom() + 6 if self._legend else rect.top() + _LINE_PX + 6
        bottom = rect.bottom() - 2 * _LINE_PX - 2
        self._y_ticks = number_ticks(chart.y_range, (bottom - top) / 22)
        left = rect.left() + max((self._advance(text) for text in self._y_ticks.values()), default=0) + 8
        self.plot = QRectF(left, top, max(1, rect.right() - 12 - left), max(1, bottom - top))

    def _lay_out_legend(self) -> list[tuple[Series, QRectF]]:
        """After the title of the y axis, in as many lines as it takes."""
        rect, places = self._rect, []
        x, y = rect.left() + self._advance(self._chart.y_title) + 18, rect.top()
        named = [series for series in self._chart.series if series.name]
        if x + sum(self._advance(series.name) + 30 for series in named) > rect.right() + 10:
            x, y = rect.left(), y + _LINE_PX
        for series in named:
            width = self._advance(series.name) + 30
            if x + width > rect.right() + 10 and x > rect.left():
                x, y = rect.left(), y + _LINE_PX
            places.append((series, QRectF(x, y, width, _LINE_PX)))
            x += width
        return places

    def _to_screen(self, points: Points) -> Points:
        (left, right), (bottom, top), plot = self._chart.x_range, self._chart.y_range, self.plot
        shares = (points - (left, bottom)) / (right - left, top - bottom)
        return shares * (plot.width(), -plot.height()) + (plot.left(), plot.bottom())

    def paint(self) -> None:
        self._paint_axes()
        with ink.saved(self._painter):
            self._painter.setClipRect(self.plot.adjusted(-2, -2, 2, 1))
            for series in self._chart.series:
                self._paint_series(series)
        for series, rect in self._legend:
            x, y, colour = rect.left(), rect.center().y(), faded(series.colour, series.opacity)
            if series.style == "bars":
                ink.box(self._painter, QRectF(x + 3, y - 5, 10, 10), colour, radius=2)
            elif series.style == "dots":
                ink.disc(self._painter, x + 8, y, 4, colour, None)
            else:
                ink.line(self._painter, x, y, x + 14, y, ink.pen(colour, 2, (5, 3) * (series.style == "dashed")))
            ink.write(self._painter, rect.adjusted(18, 0, 0, 0), series.name, self._colours.text, ink.LEFT)

    def _paint_axes(self) -> None:
        painter, plot, rect, chart, quiet = self._painter, self.plot, self._rect, self._chart, self._colours.quiet
        ink.write(painter, QRectF(rect.left(), rect.top(), rect.width(), _LINE_PX), chart.y_title, quiet, ink.LEFT)
        ink.write(painter, QRectF(plot.left(), rect.bottom() - _LINE_PX, plot.width(), _LINE_PX), chart.x_title, quiet)
        for value, text in self._y_ticks.items():
            y = self._to_screen(np.array([0, value]))[1]
            ink.line(painter, plot.left(), y, plot.right(), y, ink.pen(self._colours.rule, 0.7))
            ink.write(painter, QRectF(rect.left(), y - 8, plot.left() - rect.left() - 6, 16), text, quiet, ink.RIGHT)
        ink.line(painter, plot.left(), plot.bottom(), plot.right(), plot.bottom(), ink.pen(quiet))
        for value, text in chart.x_ticks(chart.x_range, plot.width() / 55).items():
            x = self._to_screen(np.array([value, 0]))[0]
            ink.line(painter, x, plot.bottom(), x, plot.bottom() + 3, ink.pen(quiet))
            ink.write(painter, QRectF(x - 30, plot.bottom() + 3, 60, _LINE_PX), text, quiet)

    def _paint_series(self, series: Series) -> None:
        if not len(series.points):
            return
        colour = faded(series.colour, series.opacity)
        if series.style == "dots":
            for x, y in np.unique(self._to_screen(series.points).round(), axis=0).tolist():
                ink.disc(self._painter, x, y, 3.5, colour, None)
            return
        if series.style != "bars":
            stroke = ink.pen(colour, 2, (5, 3) * (series.style == "dashed"))
            self._painter.strokePath(ink.path_of(self._to_screen(series.points)), stroke)
            return
        corners = self._to_screen(series.points[:, [0, 2, 0, 3, 1, 3, 1, 2]].reshape(-1, 2))
        self._painter.fillPath(ink.path_of(corners, np.arange(0, len(corners), 4)), colour)
