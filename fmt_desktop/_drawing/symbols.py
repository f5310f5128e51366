"""The markers, each centred on a pixel."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.colours import Colours, ink_on

STATION_RADIUS = 14
VEHICLE_RADIUS = 10
STOP_RADIUS = 9
CALL_RADIUS = 8.5
POINT_RADIUS = 5
CHARGER_RADIUS = 9


def station(painter: QPainter, x: float, y: float, colours: Colours) -> None:
    ink.box(painter, ink.square(x, y, STATION_RADIUS), colours.text, ink.pen(colours.paper, 2), 7)
    ink.box(painter, QRectF(x - 6.5, y - 9, 13, 14), colours.paper, radius=3.5)
    ink.box(painter, QRectF(x - 4.5, y - 6, 9, 4.5), colours.text, radius=1)
    for side in (-1, 1):
        ink.disc(painter, x + 3.2 * side, y + 1.8, 1.2, colours.text, None)
        ink.line(painter, x + 3 * side, y + 6, x + 6 * side, y + 9.5, ink.pen(colours.paper, 1.6))


def vehicle(
    painter: QPainter,
    x: float,
    y: float,
    colour: QColor,
    colours: Colours,
    radius: float = VEHICLE_RADIUS,
    *,
    hollow: bool = False,
) -> None:
    """Below its full size, a plain square."""
    ground, figure = (QColor(colours.paper), colour) if hollow else (colour, ink_on(colour))
    edge = ink.pen(colour if hollow else colours.paper, 1.5 if radius > 4 else 1)
    ink.box(painter, ink.square(x, y, radius), ground, edge, radius / 2 if radius == VEHICLE_RADIUS else 1.5)
    if radius < VEHICLE_RADIUS:
        return
    ink.box(painter, QRectF(x - 7, y - 4.5, 14, 8), figure, radius=2)
    for left in (-5.6, -1.7, 2.2):
        ink.box(painter, QRectF(x + left, y - 3.2, 3.1, 2.8), ground)
    for side in (-1, 1):
        ink.disc(painter, x + 3.8 * side, y + 3.8, 2, figure, ink.pen(ground, 0.8))


def stop(
    painter: QPainter,
    x: float,
    y: float,
    waiting: int,
    colours: Colours,
    radius: float = STOP_RADIUS,
    *,
    alarm: bool = False,
) -> None:
    """Where there is no room for the count, a filled dot."""
    if not waiting:
        ink.disc(painter, x, y, min(radius - 0.5, 4), colours.paper, ink.pen(colours.quiet, 1.8 if radius > 4 else 1.2))
        return
    if radius < STOP_RADIUS:
        ink.disc(painter, x, y, min(radius, 5), colours.bad if alarm else colours.text, ink.pen(colours.paper, 1))
        return
    painter.setFont(ink.font(11 if waiting < 100 else 9, bold=True))
    half = max(STOP_RADIUS, painter.fontMetrics().horizontalAdvance(str(waiting)) / 2 + 3)
    rect = QRectF(x - half, y - STOP_RADIUS, 2 * half, 2 * STOP_RADIUS)
    colour = colours.bad if alarm else colours.text
    ink.box(painter, rect, colours.bad_ground if alarm else colours.paper, ink.pen(colour, 1.6), STOP_RADIUS)
    ink.write(painter, rect, str(waiting), colour)


def call(
    painter: QPainter, x: float, y: float, text: str, colour: QColor, colours: Colours, *, is_pickup: bool
) -> None:
    """A numbered stop of a trip: filled where someone gets on, and hollow where they only get off."""
    fill, edge = (colour, ink.pen(colours.paper, 1.2)) if is_pickup else (QColor(colours.paper), ink.pen(colour, 2))
    ink.disc(painter, x, y, CALL_RADIUS - (not is_pickup), fill, edge)
    painter.setFont(ink.font(10 if len(text) < 2 else 9, bold=True))
    ink.write(painter, ink.square(x, y, CALL_RADIUS), text, ink_on(colour) if is_pickup else colours.text)


def tether(painter: QPainter, x: float, y: float, rect: QRectF, colour: str | QColor) -> None:
    """From where something really is to the place that was free for it."""
    if not rect.contains(x, y):
        near = min(max(x, rect.left() + 2), rect.right() - 2), min(max(y, rect.top() + 2), rect.bottom() - 2)
        ink.line(painter, x, y, *near, ink.pen(colour, 1.3))
        ink.disc(painter, x, y, 2.2, colour, None)


def passenger(
    painter: QPainter, x: float, y: float, colour: str | QColor, colours: Colours, radius: float = POINT_RADIUS
) -> None:
    """Someone who waits at a point of their own."""
    corners = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]) * 1.3 * radius + (x, y)
    painter.setPen(ink.pen(colours.paper, 0.28 * radius))
    painter.setBrush(QColor(colour))
    painter.drawPath(ink.ring_of(corners))


def dropoff(painter: QPainter, x: float, y: float, colours: Colours, radius: float = POINT_RADIUS) -> None:
    """A point that someone rides to."""
    corners = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]) * 1.1 * radius + (x, y)
    painter.setPen(ink.pen(colours.text, 0.32 * radius))
    painter.setBrush(QColor(colours.paper))
    painter.drawPath(ink.ring_of(corners))


def charger(
    painter: QPainter, x: float, y: float, colours: Colours, radius: float = CHARGER_RADIUS, *, is_dead: bool = False
) -> None:
    ink.disc(painter, x, y, radius, colours.quiet if is_dead else colours.good, ink.pen(colours.paper, radius / 6))
    bolt = np.array([(1.6, -6.2), (-3.8, 1), (-0.6, 1), (-1.6, 6.2), (3.8, -1.2), (0.6, -1.2)])
    painter.fillPath(ink.ring_of(bolt * radius / CHARGER_RADIUS + (x, y)), QColor(colours.paper))


def arrow(painter: QPainter, start: np.ndarray, end: np.ndarray, gap: float, colours: Colours) -> None:
    """A straight ride that stops `gap` short of its end."""
    if (length := float(np.hypot(*(end - start)))) > gap + 12:
        along = (end - start) / length
        tip, across = end - gap * along, np.array([-along[1], along[0]])
        shaft = ink.path_of(np.array([start, tip - 10 * along]))
        painter.strokePath(shaft, ink.pen(colours.paper, 5))
        painter.strokePath(shaft, ink.pen(colours.accent, 2.4, (7, 4)))
        painter.setPen(ink.pen(colours.paper, 1))
        painter.setBrush(QColor(colours.accent))
        painter.drawPath(ink.ring_of(np.array([tip, tip - 13 * along + 6 * across, tip - 13 * along - 6 * across])))


def train_call(painter: QPainter, x: float, y: float, has_riders: bool, is_missed: bool, colours: Colours) -> None:
    """On a timeline. A missed connection is a ring, so that it reads without colour."""
    if is_missed:
        ink.disc(painter, x, y, 4, colours.paper, ink.pen(colours.bad, 2))
    elif has_riders:
        ink.disc(painter, x, y, 3.5, colours.text, ink.pen(colours.paper, 0.7))
    else:
        ink.line(painter, x, y - 3, x, y + 3, ink.pen(colours.quiet))


def no_entry(painter: QPainter, x: float, y: float, colours: Colours, radius: float = 9) -> None:
    ink.disc(painter, x, y, radius, colours.bad, ink.pen(colours.paper, 1.5))
    ink.line(painter, x - radius / 2, y, x + radius / 2, y, ink.pen(colours.paper, radius / 3.2))


def alarm(painter: QPainter, x: float, y: float, colours: Colours) -> None:
    ink.disc(painter, x, y, 6, colours.bad, ink.pen(colours.paper, 1.2))
    ink.line(painter, x, y - 3, x, y + 0.4, ink.pen(colours.paper, 1.7))
    ink.disc(painter, x, y + 3, 1, colours.paper, None)


def pin(painter: QPainter, x: float, y: float, colours: Colours) -> None:
    """A padlock."""
    ink.disc(painter, x, y, 6, colours.text, ink.pen(colours.paper, 1))
    ink.box(painter, QRectF(x - 1.7, y - 3.6, 3.4, 5), None, ink.pen(colours.paper, 1), 1.7)
    ink.box(painter, QRectF(x - 2.9, y - 1, 5.8, 4.4), colours.paper, radius=0.8)


def tag(painter: QPainter, rect: QRectF, text: str, colour: str | QColor, colours: Colours) -> None:
    """Text on a coloured ground, in the painter's font."""
    ink.box(painter, rect, colour, ink.pen(colours.paper, 1), 4)
    ink.write(painter, rect, text, ink_on(QColor(colour)))


def tag_rect(painter: QPainter, text: str) -> QRectF:
    metrics = painter.fontMetrics()
    return QRectF(0, 0, max(metrics.height(), metrics.horizontalAdvance(text) + 8), metrics.height())
