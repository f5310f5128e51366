"""A chart in a widget."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fmt_desktop._drawing.chart import Chart, ChartPainting
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._ui.theme import Theme


class ChartView(QWidget):
    pointed = Signal(float)
    clicked = Signal(float)
    """With the value on the x axis."""

    def __init__(self, name: str, theme: Theme, chart: Callable[[Colours], Chart | None], empty_text: str) -> None:
        """`chart` is asked whenever the view is painted."""
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumHeight(110)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMouseTracking(True)
        self._theme, self.chart, self._empty_text = theme, chart, empty_text
        self.painting: ChartPainting | None = None
        self._mark: float | None = None

    def mark(self, x: float) -> None:
        self._mark = x
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self._theme.colours
        chart = self.chart(colours)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor(colours.paper))
            area = QRectF(self.rect()).adjusted(8, 5, -4, -3)
            self.painting = ChartPainting(painter, area, chart, colours) if chart else None
            if self.painting is not None:
                self.painting.paint()
                if self._mark is not None:
                    self.painting.mark(self._mark)
            else:
                painter.setPen(QColor(colours.quiet))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, self._empty_text)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.painting is not None:
            self.pointed.emit(self.painting.x_at(event.position().x()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.painting is not None:
            self.clicked.emit(self.painting.x_at(event.position().x()))
