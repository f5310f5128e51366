"""Pens, paths, type and images."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QImage, QPainter, QPainterPath, QPen

from fmt_desktop._roads.projection import Points

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ELIDE = Qt.TextElideMode.ElideRight
_ELEMENT = np.dtype([("is_line", ">i4"), ("x", ">f8"), ("y", ">f8")])


def pen(colour: str | QColor, width: float = 1, dashes: tuple[float, ...] = ()) -> QPen:
    result = QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
    if dashes:
        result.setCapStyle(Qt.PenCapStyle.FlatCap)
        result.setDashPattern([dash / width for dash in dashes])
    return result


def font(pixels: int, *, bold: bool = False) -> QFont:
    result = QFont(QGuiApplication.font())
    result.setPixelSize(pixels)
    result.setBold(bold)
    return result


def path_of(points: Points, starts: np.ndarray | int = 0) -> QPainterPath:
    """Lines through `points` that begin anew at `starts`. Qt reads its stream format far faster than calls."""
    path = QPainterPath()
    if len(points):
        elements = np.ones(len(points), _ELEMENT)
        elements["is_line"][starts] = 0
        elements["x"], elements["y"] = points.T
        last_start_and_winding = np.array([np.max(starts), 1], ">i4").tobytes()
        data = QByteArray(len(points).to_bytes(4, "big") + elements.tobytes() + last_start_and_winding)
        QDataStream(data) >> path
    return path


def ring_of(points: Points) -> QPainterPath:
    return path_of(np.concatenate([points, points[:1]]))


def square(x: float, y: float, half: float) -> QRectF:
    return QRectF(x - half, y - half, 2 * half, 2 * half)


def box(
    painter: QPainter, rect: QRectF, fill: str | QColor | None, edge: QPen | None = None, radius: float = 0
) -> None:
    painter.setPen(edge or Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    painter.drawRoundedRect(rect, radius, radius)


def disc(painter: QPainter, x: float, y: float, radius: float, fill: str | QColor | None, edge: QPen | None) -> None:
    painter.setPen(edge or Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    painter.drawEllipse(QPointF(x, y), radius, radius)


def line(painter: QPainter, x1: float, y1: float, x2: float, y2: float, stroke: QPen) -> None:
    painter.setPen(stroke)
    painter.drawLine(QPointF(x1, y1), QPointF(x2, y2))


def write(painter: QPainter, rect: QRectF, text: str, colour: str | QColor, align: Qt.AlignmentFlag = CENTRE) -> None:
    """One line in the painter's font, cut short if it does not fit."""
    painter.setPen(QColor(colour))
    shown = painter.fontMetrics().elidedText(one_line(text), _ELIDE, round(rect.width()) + 1)
    painter.drawText(rect, _unclipped(align), shown)


@cache
def _unclipped(align: Qt.AlignmentFlag) -> int:
    """Joining Qt's flags takes as long as drawing the text."""
    return int(align | Qt.TextFlag.TextDontClip)


def one_line(text: str) -> str:
    return " ".join(text.splitlines())


@contextmanager
def saved(painter: QPainter) -> Iterator[None]:
    painter.save()
    try:
        yield
    finally:
        painter.restore()


def image_of(width: int, height: int, density: float, paint: Callable[[QPainter], object]) -> QImage:
    image = QImage(round(width * density), round(height * density), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(density)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint(painter)
    return image
