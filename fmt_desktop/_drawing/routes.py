"""Route lines, with their direction."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.road_use import paint_road_use
from fmt_desktop._planning.outcome import Leg
from fmt_desktop._planning.yardstick import line_calls
from fmt_desktop._roads.projection import Points

FEW_ROUTES = 12
EMPTY_DASHES = (5, 4)
_FEW_TRIPS = 6
_ARROW_EVERY_PX = 70
_LANES = 3
_THIN_PX = 2.6


def route_colour(picture: Picture, vehicle: str, colours: Colours) -> QColor:
    if picture.rival is not None:
        return colours.route(0)
    number = picture.layout.vehicle_number.get(vehicle)
    return QColor(colours.quiet) if number is None else colours.route(number)


def paint_routes(
    painter: QPainter, camera: Camera, picture: Picture, colours: Colours, checkpoint: Callable[[], None]
) -> None:
    """Solid with passengers aboard, and dashed when empty."""
    if (excerpt := picture.excerpt) is None:
        return
    if excerpt.is_summary:
        paint_road_use(painter, camera, excerpt, colours)
        return
    outcome, drives = excerpt.outcome, excerpt.drives
    is_few = len(excerpt.trips if outcome.is_shift else drives) <= (_FEW_TRIPS if outcome.is_shift else FEW_ROUTES)
    width = 4.0 if is_few or camera.metres_per_px < 3 else _THIN_PX
    if picture.rival is not None and not outcome.is_shift:
        _paint_rival(painter, camera, picture, colours, width)
    in_breach = set() if outcome.is_shift else {ref.id for ref in outcome.in_breach if ref.kind == "vehicle"}
    # Routes that share a street run side by side, as far as there is room.
    for vehicle in sorted(drives, key=lambda v: (v in picture.focus, v in in_breach)):
        checkpoint()
        lane = 1 if picture.rival else picture.layout.vehicle_number.get(vehicle, 0) % _LANES - 1
        offset = lane * width * (0.6 if picture.rival else len(drives) > 1 or excerpt.subject == "moment")
        own_width = 5.5 if vehicle in picture.focus and (is_few or not outcome.is_shift) else width
        for is_loaded, line in _stretches(drives[vehicle]):
            pixels = _beside(_pixels(camera, line), offset)
            path, colour = ink.path_of(pixels), route_colour(picture, vehicle, colours)
            if picture.out_of_date:
                painter.strokePath(path, ink.pen(faded(colour, 0.5), 2.4, (5, 4)))
                continue
            if picture.focus and vehicle not in picture.focus:
                if not picture.only_focus:
                    painter.strokePath(path, ink.pen(faded(colour, 0.2), width if is_loaded else 2))
                continue
            if vehicle in in_breach:
                painter.strokePath(path, ink.pen(faded(colours.bad, 0.3), own_width + 8))
                colour = QColor(colours.bad)
            stroke = ink.pen(colour, own_width) if is_loaded else ink.pen(colour, 0.6 * own_width, EMPTY_DASHES)
            if own_width > _THIN_PX:  # among many thin routes, edges would only hide their neighbours
                painter.strokePath(path, ink.pen(colours.paper, stroke.widthF() + 1.6))
            painter.strokePath(path, stroke)
            if is_loaded and (own_width > _THIN_PX or len(drives) <= FEW_ROUTES):
                _paint_arrows(painter, camera, pixels, colour, own_width)


def _stretches(legs: Sequence[Leg]) -> list[tuple[bool, Points]]:
    """Drives that follow one another alike, joined; each only once, and the empty ones first."""
    runs: list[list[Leg]] = []
    for leg in {(leg.origin, leg.place, not leg.load): leg for leg in legs}.values():
        if runs and runs[-1][-1].place == leg.origin and bool(runs[-1][-1].load) == bool(leg.load):
            runs[-1].append(leg)
        else:
            runs.append([leg])
    return [(bool(run[0].load), _joined(run)) for run in sorted(runs, key=lambda run: bool(run[0].load))]


def paint_lines(painter: QPainter, camera: Camera, picture: Picture, colours: Colours) -> None:
    """Today's bus lines: along the roads, or straight until those are known."""
    for number, line in enumerate(picture.lines):
        calls = [ref for ref in line_calls(line) if ref in picture.layout.index]
        points = np.array([picture.layout.point(ref) for ref in calls])
        if picture.access is not None and len(calls) > 1:
            points = np.concatenate(
                [points[:1], *(one for one in picture.access.lines(list(pairwise(calls))) if one is not None)]
            )
        pixels = _beside(_pixels(camera, points), 4 * (number % _LANES - 1))
        painter.strokePath(ink.path_of(pixels), ink.pen(colours.route(number), 4))
        _paint_arrows(painter, camera, pixels, colours.route(number), 4)


def _paint_rival(painter: QPainter, camera: Camera, picture: Picture, colours: Colours, width: float) -> None:
    assert picture.rival is not None
    own, theirs = picture.layout.scenario.projection, picture.rival.scenario.projection
    for legs in picture.rival.legs.values():
        line = own.to_metres(theirs.to_degrees(_joined(legs)))
        path = ink.path_of(_beside(_pixels(camera, line), -0.6 * width))
        painter.strokePath(path, ink.pen(colours.route(1), width, (7, 3)))


def _joined(legs: Sequence[Leg]) -> Points:
    return np.concatenate([leg.line for leg in legs])


def _pixels(camera: Camera, line: Points) -> Points:
    if len(line) < 2:
        return np.empty((0, 2))
    simple = shapely.simplify(shapely.linestrings(camera.to_screen(line)), 0.6, preserve_topology=False)
    pixels = shapely.get_coordinates(simple)
    return pixels[np.diff(pixels, axis=0, prepend=np.inf).any(axis=1)]


def _beside(pixels: Points, offset: float) -> Points:
    if len(pixels) < 2 or not offset:
        return pixels
    steps = np.diff(pixels, axis=0)
    normals = steps[:, ::-1] * (-1, 1) / np.hypot(*steps.T)[:, None]
    return pixels + offset * (np.concatenate([normals[:1], normals]) + np.concatenate([normals, normals[-1:]])) / 2


def _paint_arrows(painter: QPainter, camera: Camera, pixels: Points, colour: QColor, width: float) -> None:
    if len(pixels) < 2:
        return
    steps = np.diff(pixels, axis=0)
    lengths = np.hypot(*steps.T)
    along = np.concatenate([[0], np.cumsum(lengths)])
    at = np.arange(_ARROW_EVERY_PX / 2, along[-1] - 12, _ARROW_EVERY_PX * (1 if width > _THIN_PX else 2.5))
    segments = np.searchsorted(along, at) - 1
    ahead = steps[segments] / lengths[segments, None]
    centres = pixels[segments] + ahead * (at - along[segments])[:, None]
    seen = camera.sees(centres, 10)
    centres, ahead = centres[seen], ahead[seen] * (width + 2)
    across = ahead[:, ::-1] * (-0.85, 0.85)
    tips, backs = centres + ahead, centres - 0.7 * ahead
    corners = np.stack([tips, backs + across, centres - 0.2 * ahead, backs - across, tips], axis=1).reshape(-1, 2)
    if len(corners):
        painter.setPen(ink.pen(colour.darker(150), 0.9))
        painter.setBrush(colour)
        painter.drawPath(ink.path_of(corners, np.arange(0, len(corners), 5)))
