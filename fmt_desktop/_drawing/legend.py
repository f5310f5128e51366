"""One line at the foot of a map that says what its signs mean."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.placement import Placement
from fmt_desktop._drawing.road_use import road_use_colour
from fmt_desktop._drawing.routes import EMPTY_DASHES, route_colour
from fmt_desktop._drawing.waits import WAIT_COLOURS, WAIT_NAMES, WAIT_RADII

_HEIGHT_PX, _SIGN_PX, _GAP_PX, _FOOT_PX = 20, 19, 8, 20


def legend_entries(picture: Picture, *, is_crowded: bool = False) -> list[tuple[str | int | None, str]]:
    """Signs and their words. A number is a class of wait, and a heading has no sign."""
    excerpt, waits = picture.excerpt, picture.waits
    entries: list[tuple[str | int | None, str]] = []
    small = [("vehicle", "Vehicle"), ("stop", "Passengers waiting")] * is_crowded
    if excerpt is None or picture.out_of_date:
        return [*small]
    if waits is not None:
        entries += [(None, "Mean wait"), *enumerate(WAIT_NAMES)] * bool(waits.mean_s)
        return (
            entries + [("ring", "Refusals")] * bool(waits.refused) + [("road", "Roads by use")] * bool(excerpt.drives)
        )
    if picture.timed_calls:
        entries += [("on", "Pickup"), ("off", "Drop-off")]
    if picture.rival is None and not excerpt.is_summary and (picture.timed_calls or picture.is_shift):
        entries += [("loaded", "With passengers"), ("empty", "Empty")]
    return [*entries, *small]


def legend_rect(camera: Camera, picture: Picture, *, is_crowded: bool) -> QRectF:
    widths = [width for _, _, width in _fitting(camera, picture, is_crowded)]
    width = sum(widths) + _GAP_PX if widths else 0
    return QRectF(camera.width - width, camera.height - _FOOT_PX - _HEIGHT_PX, width, _HEIGHT_PX)


def _fitting(camera: Camera, picture: Picture, is_crowded: bool) -> list[tuple[str | int | None, str, int]]:
    advance = QFontMetrics(ink.font(11)).horizontalAdvance
    entries = [
        (s, text, _SIGN_PX * (s is not None) + advance(text) + _GAP_PX)
        for s, text in legend_entries(picture, is_crowded=is_crowded)
    ]
    while entries and sum(width for _, _, width in entries) > camera.width - 60:
        entries.pop()
    return entries


def paint_legend(painter: QPainter, camera: Camera, placement: Placement, colours: Colours) -> None:
    picture, is_crowded = placement.picture, placement.is_crowded
    rect = legend_rect(camera, picture, is_crowded=is_crowded)
    ink.box(painter, rect, faded(colours.paper, 0.85))
    left, y = rect.left() + _GAP_PX, rect.center().y()
    vehicles = list(picture.excerpt.drives if picture.excerpt and picture.is_shift else picture.focus)
    colour = route_colour(picture, vehicles[0], colours) if len(vehicles) == 1 else QColor(colours.quiet)
    for sign, text, width in _fitting(camera, picture, is_crowded):
        x = left + 7
        if isinstance(sign, int):
            ink.disc(painter, x, y, 0.7 * WAIT_RADII[sign], WAIT_COLOURS[sign], ink.pen(colours.quiet))
        elif sign == "vehicle":
            symbols.vehicle(painter, x, y, colours.route(0), colours, 5)
        elif sign == "stop":
            symbols.stop(painter, x, y, 1, colours, 4.5)
        elif sign == "ring":
            ink.disc(painter, x, y, 6, None, ink.pen(colours.bad, 2))
        elif sign in ("on", "off"):
            with ink.saved(painter):
                painter.translate(x, y)
                painter.scale(0.8, 0.8)
                symbols.call(painter, 0, 0, "", colour, colours, is_pickup=sign == "on")
        elif sign is not None:
            stroke = ink.pen(road_use_colour(colours) if sign == "road" else colour, 4)
            ink.line(painter, x - 7, y, x + 7, y, ink.pen(colour, 2.6, EMPTY_DASHES) if sign == "empty" else stroke)
        painter.setFont(ink.font(11))
        words = QRectF(left + _SIGN_PX * (sign is not None), rect.top(), width, _HEIGHT_PX)
        ink.write(painter, words, text, colours.text, ink.LEFT)
        left += width
