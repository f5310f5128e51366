"""A scenario and its plan, drawn over the ground."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.markers import MarkerPainter
from fmt_desktop._drawing.names import NamePainter
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.placement import Placement
from fmt_desktop._drawing.routes import paint_lines, paint_routes
from fmt_desktop._planning.road_access import disrupted_roads
from fmt_desktop._roads.routing.finder import finder_for
from fmt_desktop._scenario.model import Scenario

_MOST_ARROWS = 200


def paint_overlay(
    painter: QPainter,
    camera: Camera,
    picture: Picture,
    colours: Colours,
    checkpoint: Callable[[], None] = lambda: None,
    *,
    margin: int = 0,
    covered: Sequence[QRectF] = (),
) -> Placement:
    """`margin` pixels at each edge lie outside the view. Names keep off what is `covered` of the view."""
    _paint_areas(painter, camera, picture.layout.scenario, colours)
    paint_lines(painter, camera, picture, colours)
    paint_routes(painter, camera, picture, colours, checkpoint)
    checkpoint()
    placement = Placement(camera, picture, margin, covered)
    _paint_connectors(painter, placement, colours)
    _paint_rides(painter, placement, colours)
    names, markers = NamePainter(painter, placement, colours), MarkerPainter(painter, placement, colours)
    names.paint_stations()
    in_the_way = placement.park()
    checkpoint()
    names.paint_others()
    names.park(in_the_way, checkpoint)
    names.paint_place_names()
    markers.paint_all(checkpoint)
    return placement


def _paint_areas(painter: QPainter, camera: Camera, scenario: Scenario, colours: Colours) -> None:
    if scenario.zone:
        outline = ink.ring_of(camera.to_screen(scenario.in_metres(scenario.zone)))
        painter.strokePath(outline, ink.pen(faded(colours.accent, 0.55), 1.4, (7, 5)))
    for disruption in scenario.disruptions:
        assert scenario.road_map is not None
        colour = colours.warning if disruption.speed_percent else colours.bad
        if disruption.is_area:
            outline = ink.ring_of(camera.to_screen(scenario.in_metres(disruption.points)))
            painter.fillPath(outline, faded(colour, 0.12))
            painter.strokePath(outline, ink.pen(colour, 1.4, (4, 3)))
        if not (disruption.is_area and disruption.speed_percent):
            for road in disrupted_roads(scenario.road_map, disruption)[0]:
                path = ink.path_of(camera.to_screen(finder_for(scenario.road_map).line(road)))
                painter.strokePath(path, ink.pen(colour, 2.5 if disruption.is_area else 5, (5, 3)))


def _paint_connectors(painter: QPainter, placement: Placement, colours: Colours) -> None:
    """From each point to where a vehicle stops for it."""
    access, camera = placement.picture.access, placement.camera
    if access is None:
        return
    pixels = camera.to_screen(access.snaps.points)
    for ref, (x, y) in placement.at.items():
        if ref in access.index and access.snaps.gaps_m[access.index[ref]] > 9 * camera.metres_per_px:
            colour = colours.bad if ref in access.off_road else colours.quiet
            road_x, road_y = pixels[access.index[ref]]
            ink.line(painter, x, y, road_x, road_y, ink.pen(colour, 1.3, (3, 3)))
            ink.disc(painter, road_x, road_y, 2, colour, None)


def _paint_rides(painter: QPainter, placement: Placement, colours: Colours) -> None:
    layout = placement.picture.layout
    for origin, destination in sorted(placement.picture.rides)[:_MOST_ARROWS]:
        start, end = placement.camera.to_screen(layout.points[[layout.index[origin], layout.index[destination]]])
        gap = placement.spots[destination].radius if destination in placement.spots else 0
        symbols.arrow(painter, start, end, gap + 3, colours)
