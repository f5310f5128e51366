"""The steps from a station on a map to a service area, which the window and the command line share."""

import math
from collections.abc import Sequence

import shapely

from fmt_desktop._roads.bounds import Bounds, widened
from fmt_desktop._roads.finder import area_within
from fmt_desktop._roads.projection import projection_around
from fmt_desktop._scenario.model import Scenario, Stop
from fmt_desktop._scenario.values import Point

MARGIN_M = 1_500
"""Of map around a zone: the quickest way between two points in it may leave it."""
_CORNERS = 48


def circle(centre: Point, radius_km: float) -> tuple[Point, ...]:
    angles = (2 * math.pi * corner / _CORNERS for corner in range(_CORNERS))
    metres = [(1000 * radius_km * math.cos(angle), 1000 * radius_km * math.sin(angle)) for angle in angles]
    corners = projection_around(centre.lat, centre.lon).to_degrees(metres).round(6).tolist()
    return tuple(Point(lat=lat, lon=lon) for lon, lat in corners)


def clip_around(points: Sequence[Point], margin_m: float = MARGIN_M) -> Bounds:
    lons, lats = [point.lon for point in points], [point.lat for point in points]
    return widened((min(lons), min(lats), max(lons), max(lats)), margin_m)


def in_zone(scenario: Scenario, stops: Sequence[Stop]) -> tuple[Stop, ...]:
    """All of them, if there is no zone."""
    if not scenario.zone:
        return tuple(stops)
    inside = shapely.contains_xy(area_within(scenario.in_metres(scenario.zone)), scenario.in_metres(stops))
    return tuple(stop for stop, is_inside in zip(stops, inside, strict=True) if is_inside)
