"""The card that tells about the marker under the pointer."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui.map.details import details
from fmt_desktop._ui.map.view import MapView

_WIDEST_PX = 300


def paint_details(painter: QPainter, view: MapView, ref: Ref) -> None:
    heading, *lines = map(ink.one_line, details(view.picture, ref, view.moment))
    at, colours = view.pixel_of(ref), view.colours
    painter.setFont(ink.font(12))
    flags = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
    body = painter.boundingRect(QRectF(0, 0, _WIDEST_PX, 1000), flags, "\n".join(lines))
    painter.setFont(ink.font(12, bold=True))
    width = min(_WIDEST_PX, max(body.width(), painter.fontMetrics().horizontalAdvance(heading) + 2))
    card = beside(at, width + 18, (body.height() if lines else 0) + 30, view)
    ink.box(painter, card, colours.paper, ink.pen(colours.rule), 6)
    ink.write(painter, QRectF(card.left() + 9, card.top() + 5, width, 18), heading, colours.text, ink.LEFT)
    painter.setFont(ink.font(12))
    painter.setPen(QColor(colours.text))
    painter.drawText(QRectF(card.left() + 9, card.top() + 23, width + 1, body.height()), flags, "\n".join(lines))


def beside(at: QPointF, width: float, height: float, view: MapView) -> QRectF:
    """A place for a card next to a marker, inside the view."""
    left = at.x() + 16 if at.x() + 20 + width < view.width() else at.x() - 16 - width
    return QRectF(max(4, left), max(4, min(at.y() - 14, view.height() - height - 24)), width, height)
