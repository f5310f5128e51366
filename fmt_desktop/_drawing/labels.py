"""Puts labels beside markers where there is room, first come first served."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import cast

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPainterPath

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import faded

_CELL_PX = 64
_WIDEST_PX = 170
_STEPS = 15
_FIRST_STEPS = (120,)  # most searches end within these
_Box = tuple[float, float, float, float]  # left, top, right, bottom: far quicker to compare than a QRectF


class Labeller:
    def __init__(self, bounds: QRectF | None = None, over: "Labeller | None" = None) -> None:
        """What is taken in `over` is taken here too, and `over` stays as it is."""
        self._bounds = bounds or QRectF(-1e9, -1e9, 2e9, 2e9)
        self.in_view = self._bounds
        """What belongs to a point inside this stays inside it."""
        self._taken: dict[tuple[int, int], tuple[_Box, ...]] = dict(over._taken) if over else {}
        self.written: list[tuple[str, QRectF]] = []

    def reserve(self, rect: QRectF) -> None:
        for cell in _cells(box := _box(rect)):
            self._taken[cell] = (*self._taken.get(cell, ()), box)

    def _overlapping(self, box: _Box) -> Iterator[_Box]:
        left, top, right, bottom = box
        near = (other for cell in _cells(box) for other in self._taken.get(cell, ()))
        return (one for one in near if one[0] < right and one[2] > left and one[1] < bottom and one[3] > top)

    def is_free(self, rect: QRectF) -> bool:
        return not any(self._overlapping(_box(rect)))

    def _limits(self, x: float, y: float) -> QRectF:
        return self.in_view if self.in_view.contains(x, y) else self._bounds

    def room_for(self, width: float, height: float, x: float, y: float, gap: float) -> QRectF | None:
        """Reserve a free place that is `gap` away from a point."""
        across, up, limits = gap + width / 2, gap + height / 2, self._limits(x, y)
        corners = [(sx * across, sy * height / 2) for sy in (-1, 1) for sx in (1, -1)]
        corners += [(sx * max(0, width / 2 - gap), sy * up) for sy in (-1, 1) for sx in (1, -1)]
        for dx, dy in [(across, 0), (-across, 0), (0, -up), (0, up), *corners]:
            rect = QRectF(x + dx - width / 2, y + dy - height / 2, width, height)
            if limits.contains(rect) and self.is_free(rect):
                self.reserve(rect)
                return rect
        return None

    def nearest_room(self, width: float, height: float, x: float, y: float, reach: int) -> QRectF | None:
        """Reserve the free place whose centre is nearest to a point, and at most `reach` from it."""
        rect = QRectF(x - width / 2, y - height / 2, width, height)
        if not self.is_free(rect):
            box, steps = np.array(_box(rect)), _steps_within(reach)
            taken = np.array(list(set(self._overlapping(_box(rect.adjusted(-reach, -reach, reach, reach))))))
            # Seen as steps, each box that is taken bars a range, and the limits allow one.
            barred, allowed = (taken - box[[2, 3, 0, 1]]).T[:, :, None], _box(self._limits(x, y)) - box
            for dx, dy in (part.T for part in np.split(steps, _FIRST_STEPS)):
                is_free = (dx >= allowed[0]) & (dy >= allowed[1]) & (dx <= allowed[2]) & (dy <= allowed[3])
                is_free &= ~((dx > barred[0]) & (dy > barred[1]) & (dx < barred[2]) & (dy < barred[3])).any(axis=0)
                if is_free[best := is_free.argmax()]:
                    rect.translate(dx[best], dy[best])
                    break
            else:
                return None
        self.reserve(rect)
        return rect

    def label(self, painter: QPainter, halo: str, text: str, x: float, y: float, gap: float, colour: str) -> bool:
        """In the painter's font, with a halo. Returns whether there was room."""
        rect = self.room_for(*label_size(painter.fontMetrics(), text), x, y, gap)
        if rect is not None:
            self.write(painter, halo, text, rect, colour)
        return rect is not None

    def write(self, painter: QPainter, halo: str, text: str, rect: QRectF, colour: str) -> None:
        """In a place of its `label_size` that is reserved already."""
        text, density = _shortened(painter.fontMetrics(), text), painter.device().devicePixelRatioF()
        image = _lettering(text, painter.font().toString(), colour, halo, density)
        painter.drawImage(rect.topLeft().toPoint() - QPoint(0, 3), image)
        self.written.append((text, rect))


def label_size(metrics: QFontMetrics, text: str) -> tuple[int, int]:
    return metrics.horizontalAdvance(_shortened(metrics, text)) + 4, metrics.height() - 2


def _shortened(metrics: QFontMetrics, text: str) -> str:
    return metrics.elidedText(ink.one_line(text), Qt.TextElideMode.ElideRight, _WIDEST_PX)


@cache
def _steps_within(reach: int) -> np.ndarray:
    """Offsets, the shortest first."""
    along = np.arange(-_STEPS, _STEPS + 1) * reach / _STEPS
    steps = np.stack(np.meshgrid(along, along), axis=-1).reshape(-1, 2)
    lengths = np.hypot(*steps.T)
    return steps[np.argsort(lengths, kind="stable")[: (lengths <= reach).sum()]]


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


def _box(rect: QRectF) -> _Box:
    return cast(_Box, rect.getCoords())


def _cells(box: _Box) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (int(edge // _CELL_PX) for edge in box)
    return product(range(left, right + 1), range(top, bottom + 1))
