"""Puts labels beside markers where there is room, first come first served."""

from collections.abc import Iterator
from functools import lru_cache

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPainterPath

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import faded

_CELL_PX = 64
_WIDEST_PX = 170


class Labeller:
    def __init__(self, bounds: QRectF | None = None) -> None:
        self._bounds = bounds or QRectF(-1e9, -1e9, 2e9, 2e9)
        self.in_view = self._bounds
        """Places inside this are tried first."""
        self._taken: dict[tuple[int, int], list[QRectF]] = {}

    def reserve(self, rect: QRectF) -> None:
        for cell in _cells(rect):
            self._taken.setdefault(cell, []).append(rect)

    def room_for(self, width: float, height: float, x: float, y: float, gap: float) -> QRectF | None:
        """Reserve a free place that is `gap` away from a point."""
        across, up = gap + width / 2, gap + height / 2
        corners = [(sx * (across - gap / 4), sy * (up - gap / 4)) for sy in (-1, 1) for sx in (1, -1)]
        offsets = [(across, 0), (-across, 0), (0, -up), (0, up), *corners]
        rects = (QRectF(x + dx - width / 2, y + dy - height / 2, width, height) for dx, dy in offsets)
        for rect in sorted(rects, key=self.in_view.contains, reverse=True):
            neighbours = (other for cell in _cells(rect) for other in self._taken.get(cell, ()))
            if self._bounds.contains(rect) and not any(map(rect.intersects, neighbours)):
                self.reserve(rect)
                return rect
        return None

    def label(self, painter: QPainter, halo: str, text: str, x: float, y: float, gap: float, colour: str) -> None:
        """In the painter's font, with a halo."""
        metrics = painter.fontMetrics()
        text = metrics.elidedText(ink.one_line(text), Qt.TextElideMode.ElideRight, _WIDEST_PX)
        rect = self.room_for(metrics.horizontalAdvance(text) + 4, metrics.height() - 2, x, y, gap)
        if rect is not None:
            image = _lettering(text, painter.font().toString(), colour, halo, painter.device().devicePixelRatioF())
            painter.drawImage(rect.topLeft().toPoint() - QPoint(0, 3), image)


@lru_cache(maxsize=1024)
def _lettering(text: str, font_name: str, colour: str, halo: str, density: float) -> QImage:
    """Outlining letters is slow, and the same names come in every frame."""
    font, letters = QFont(), QPainterPath()
    font.fromString(font_name)
    metrics = QFontMetrics(font)
    letters.addText(QPointF(2, metrics.ascent() + 2), font, text)

    def paint(painter: QPainter) -> None:
        painter.strokePath(letters, ink.pen(faded(halo, 0.9), 3.2))
        painter.fillPath(letters, QColor(colour))

    return ink.image_of(metrics.horizontalAdvance(text) + 6, metrics.height() + 4, density, paint)


def _cells(rect: QRectF) -> Iterator[tuple[int, int]]:
    for column in range(int(rect.left() // _CELL_PX), int(rect.right() // _CELL_PX) + 1):
        for row in range(int(rect.top() // _CELL_PX), int(rect.bottom() // _CELL_PX) + 1):
            yield column, row
