"""The steps from a station on a map to a service area, which the window and the command line share."""

import math
from collections.abc import Callable, Sequence
from datetime import date
from typing import TYPE_CHECKING

import shapely

from fmt_desktop._roads.bounds import Bounds, widened
from fmt_desktop._roads.projection import projection_around
from fmt_desktop._roads.routing.finder import area_within
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario, Stop, Vehicle
from fmt_desktop._scenario.values import Point
from fmt_desktop._units import counted

if TYPE_CHECKING:
    from fmt_desktop._transit.gtfs import Feed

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


def stops_on_map(scenario: Scenario) -> tuple[Stop, ...]:
    return () if scenario.road_map is None else in_zone(scenario, edits.stops_of(scenario.road_map))


def stops_in_feed(scenario: Scenario, feed: "Feed") -> tuple[Stop, ...]:
    assert scenario.road_map is not None
    return in_zone(scenario, feed.stops(scenario.road_map.about.bounds))


def with_timetable(
    scenario: Scenario, feed: "Feed", wanted: date, checkpoint: Callable[[], None] = lambda: None
) -> tuple[Scenario, str]:
    """Of that day, or of the nearest like it if the feed has no service then. Also gives a sentence that says which."""
    assert scenario.road_map is not None
    day = feed.suggest_date(wanted)
    timetable = feed.timetable(day, scenario.road_map.about.bounds, checkpoint)
    if not timetable.patterns:
        return scenario, f"Nothing in the feed runs on this map on {day}, so no timetable is kept."
    why = f", since the feed has no service on {wanted}" * (day != wanted)
    sentence = f"The timetable of {day:%A} {day} is kept{why}: {counted(len(timetable.lines), 'line')}."
    return scenario.changed(timetable=timetable), sentence


def with_fleet_at_station(scenario: Scenario, count: int, seats: int, range_km: float) -> Scenario:
    assert scenario.station is not None
    ids, lat, lon = edits.fresh_ids(scenario, "vehicle"), scenario.station.lat, scenario.station.lon
    fleet = (Vehicle(id=next(ids), lat=lat, lon=lon, seats=seats, range_km=range_km) for _ in range(count))
    return edits.add(scenario, "vehicle", *fleet)
