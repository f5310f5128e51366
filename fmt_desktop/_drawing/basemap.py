"""The ground under a plan: scenery and roads, or a grid where there is no map."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPainterPath

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import Kind, RoadMap, Shapes

# Qt fills a path in more than linear time, and Python's other threads may have to wait for it.
_POINTS_PER_PATH = 400
# Each kind in drawing order, with the metres to a pixel beyond which it is left out.
_AREAS = {Kind.BUILT_UP: 400, Kind.GREEN: 400, Kind.WOOD: 400, Kind.WATER: 400, Kind.BUILDING: 12}
# The same, after its width on the ground in metres and its least width in pixels.
_LINES = {
    Kind.STREAM: (2, 0.8, 15),
    Kind.RIVER: (8, 1.6, 400),
    Kind.PATH: (1, 0.8, 5),
    Kind.CLOSED_ROAD: (2.5, 0.8, 14),
}
_ROADS = {
    Kind.SERVICE: (3.5, 1, 9),
    Kind.STREET: (6, 1, 45),
    Kind.TERTIARY: (7.5, 2, 400),
    Kind.SECONDARY: (9, 2.6, 400),
    Kind.PRIMARY: (10, 3, 400),
    Kind.MOTORWAY: (12, 3.2, 400),
}
# From how far inside the map's edge to how far outside it, as shares of the map's shorter side.
_SCENERY_FADE, _ROADS_FADE = (0.16, 0), (0.05, 0.04)
_LONGEST_FADING_SIDE_M = 8000
_NAMES_FROM = 2.2
_SAME_NAME_APART_PX = 260


class _Layer:
    """Shapes in metres, with the box around each."""

    def __init__(self, shapes: Shapes, points: Points) -> None:
        self.kinds, self.offsets, self.points = shapes.index["kind"], shapes.offsets, points
        starts = self.offsets[:-1]
        self.low, self.high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        turning = points[:, 0] * np.roll(points[:, 1], -1) - points[:, 1] * np.roll(points[:, 0], -1)
        turning[self.offsets[1:] - 1] = 0
        self.is_hole = (np.add.reduceat(turning, starts) < 0) & np.isin(self.kinds, list(_AREAS))

    def in_view(self, camera: Camera) -> np.ndarray:
        low, high = camera.to_ground(-20, camera.height + 20), camera.to_ground(camera.width + 20, -20)
        return np.asarray(((self.high >= low) & (self.low <= high)).all(axis=1))

    def paths(self, chosen: np.ndarray, camera: Camera) -> Iterator[QPainterPath]:
        shapes = np.flatnonzero(chosen)
        if not len(shapes):
            return
        counts = np.diff(self.offsets)[shapes]
        starts = np.cumsum(counts) - counts
        pixels = camera.to_screen(
            self.points[np.arange(counts.sum()) + np.repeat(self.offsets[shapes] - starts, counts)]
        )
        keep = np.abs(np.diff(pixels.round(), axis=0, prepend=0)).sum(axis=1) > 0  # one point to a pixel is enough
        keep[starts] = keep[starts + counts - 1] = True
        pixels, starts = pixels[keep], (np.cumsum(keep) - 1)[starts]
        outlines = np.flatnonzero(~self.is_hole[shapes])  # a hole stays in the path of its outline
        firsts = outlines[np.unique(starts[outlines] // _POINTS_PER_PATH, return_index=True)[1]].tolist()
        ends = np.append(starts, len(pixels))
        for first, last in zip(firsts, [*firsts[1:], len(shapes)], strict=False):
            yield ink.path_of(pixels[ends[first] : ends[last]], starts[first:last] - ends[first])


@lru_cache(maxsize=2)
def _layers(road_map: RoadMap) -> tuple[_Layer, _Layer]:
    scenery = _Layer(road_map.scenery, road_map.scenery.in_metres(road_map.projection))
    return scenery, _Layer(road_map.road_shapes, road_map.road_points)


def paint_basemap(
    painter: QPainter,
    camera: Camera,
    road_map: RoadMap | None,
    colours: Colours,
    checkpoint: Callable[[], None] = lambda: None,
) -> None:
    painter.fillRect(QRectF(0, 0, camera.width, camera.height), QColor(colours.land))
    if road_map is None:
        _paint_grid(painter, camera, colours)
        return
    scale = camera.metres_per_px
    scenery, roads = _layers(road_map)
    seen, roads_seen = scenery.in_view(camera), roads.in_view(camera)
    is_visible = (scenery.high - scenery.low).max(axis=1, initial=0) > 1.2 * scale

    def stroke(paths: list[QPainterPath], colour: str, width: float, dashes: tuple[float, ...] = ()) -> None:
        for path in paths:
            checkpoint()
            painter.strokePath(path, ink.pen(colour, width, dashes))

    for kind, farthest in _AREAS.items():
        for path in scenery.paths(seen & is_visible & (scenery.kinds == kind) & (scale <= farthest), camera):
            checkpoint()
            painter.fillPath(path, QColor(colours.ground[kind]))
    for kind, (metres, least, farthest) in _LINES.items():
        paths = list(scenery.paths(seen & (scenery.kinds == kind) & (scale <= farthest), camera))
        stroke(paths, colours.ground[kind], max(least, metres / scale))
    _fade_out(painter, camera, road_map, colours, *_SCENERY_FADE)
    streets = [
        (kind, list(roads.paths(roads_seen & (roads.kinds == kind), camera)), max(least, metres / scale))
        for kind, (metres, least, farthest) in _ROADS.items()
        if scale <= farthest
    ]
    for _, paths, width in streets:
        stroke(paths, colours.road_edge, width + 1.3)
    for kind, paths, width in streets:
        stroke(paths, colours.ground[kind], width)
    rails = list(scenery.paths(seen & (scenery.kinds == Kind.RAIL), camera))
    stroke(rails, colours.ground[Kind.RAIL], 2.8)
    stroke(rails, colours.land, 1.3, (7, 7))
    _fade_out(painter, camera, road_map, colours, *_ROADS_FADE)
    if scale <= _NAMES_FROM:
        _paint_street_names(painter, camera, road_map, np.flatnonzero(roads_seen), colours)


def _fade_out(
    painter: QPainter, camera: Camera, road_map: RoadMap, colours: Colours, inside: float, outside: float
) -> None:
    """Towards the edge of the extract, so that it shows neither as a strip nor as the end of the roads."""
    west, south, east, north = road_map.about.bounds
    corners = road_map.projection.to_metres([(west, south), (west, north), (east, south), (east, north)])
    pixels = camera.to_screen(corners)
    (_, left, right, _), (_, top, bottom, _) = np.sort(pixels, axis=0).T.tolist()
    size = min(right - left, bottom - top, _LONGEST_FADING_SIDE_M / camera.metres_per_px)
    for x, y, dx, dy in ((left, 0, -1, 0), (right, 0, 1, 0), (0, top, 0, -1), (0, bottom, 0, 1)):
        edge, outwards = QPointF(x, y), QPointF(dx, dy) * max(size, 1)
        fade = QLinearGradient(edge - outwards * inside, edge + outwards * outside)
        for share in np.linspace(0, 1, 9).tolist():
            fade.setColorAt(share, faded(colours.land, share**2 * (3 - 2 * share)))
        start = fade.start().toTuple()
        low = [at if step > 0 else 0 for at, step in zip(start, (dx, dy), strict=True)]
        high = [at if step < 0 else 1e9 for at, step in zip(start, (dx, dy), strict=True)]
        if low[0] < high[0] and low[1] < high[1]:
            painter.fillRect(QRectF(QPointF(*low), QPointF(*high)) & QRectF(0, 0, camera.width, camera.height), fade)


def _paint_street_names(
    painter: QPainter, camera: Camera, road_map: RoadMap, roads: np.ndarray, colours: Colours
) -> None:
    """On roads that are long and straight enough to hold them."""
    painter.setFont(ink.font(11))
    offsets = road_map.road_shapes.offsets
    placed: dict[str, list[Points]] = {}
    for road in roads.tolist():
        name = ink.one_line(road_map.road_name(road))
        pixels = camera.to_screen(road_map.road_points[offsets[road] : offsets[road + 1]])
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(pixels, axis=0).T))])
        width = painter.fontMetrics().horizontalAdvance(name)
        if not name or along[-1] < width + 24:
            continue
        at = along[-1] / 2 + np.array([-width / 2, 0, width / 2])
        start, middle, end = np.column_stack([np.interp(at, along, axis) for axis in pixels.T])
        is_repeat = any(np.hypot(*(middle - other)) < _SAME_NAME_APART_PX for other in placed.get(name, ()))
        if is_repeat or np.hypot(*(end - start)) < 0.985 * width:
            continue
        placed.setdefault(name, []).append(middle)
        with ink.saved(painter):
            painter.translate(QPointF(*middle))
            painter.rotate((math.degrees(math.atan2(*(end - start)[::-1])) + 90) % 180 - 90)
            ink.write(painter, QRectF(-width / 2 - 2, -8, width + 4, 16), name, colours.quiet)


def round_length(at_most: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return max(step * power for step in (1, 2, 5) if step * power <= at_most * (1 + 1e-9))


def _paint_grid(painter: QPainter, camera: Camera, colours: Colours) -> None:
    step = round_length(120 * camera.metres_per_px) / camera.metres_per_px
    origin_x, origin_y = camera.to_screen(np.zeros(2))
    stroke = ink.pen(faded(colours.quiet, 0.16))
    for x in np.arange(origin_x % step, camera.width, step):
        ink.line(painter, x, 0, x, camera.height, stroke)
    for y in np.arange(origin_y % step, camera.height, step):
        ink.line(painter, 0, y, camera.width, y, stroke)
