"""Random demand and vehicles for the service zone. The same seed gives the same ones."""

import numpy as np
import shapely

from fmt_desktop._errors import UserError
from fmt_desktop._planning.road_access import travel_in
from fmt_desktop._roads.routing.finder import area_within
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Request, Scenario, Vehicle
from fmt_desktop._scenario.values import Point

_BATCH = 2_000
_MOST_BATCHES = 200
_NEAR_ROAD_M = 40


def with_random_requests(scenario: Scenario, count: int, seed: int, *, at_stops: bool) -> Scenario:
    generator = np.random.default_rng([seed, 0])
    ids = edits.fresh_ids(scenario, "request")
    if not at_stops:
        points = _random_points(scenario, count, generator)
        return edits.add(scenario, "request", *(Request(id=next(ids), lat=p.lat, lon=p.lon) for p in points))
    stops = [stop for stop in scenario.stops if not stop.closed]
    places = scenario.in_metres(stops)
    inside = np.flatnonzero(shapely.contains_xy(_zone(scenario), places))
    if not len(inside):
        raise UserError("There is no open stop inside the service zone. Add some, or let passengers wait at any point.")
    chosen = (stops[index] for index in generator.choice(inside, count))
    return edits.add(scenario, "request", *(Request(id=next(ids), stop=stop.id) for stop in chosen))


def with_random_vehicles(scenario: Scenario, count: int, seed: int, *, seats: int, range_km: float) -> Scenario:
    ids = edits.fresh_ids(scenario, "vehicle")
    points = _random_points(scenario, count, np.random.default_rng([seed, 1]))
    vehicles = (Vehicle(id=next(ids), lat=p.lat, lon=p.lon, seats=seats, range_km=range_km) for p in points)
    return edits.add(scenario, "vehicle", *vehicles)


def _zone(scenario: Scenario) -> shapely.Geometry:
    zone = area_within(scenario.in_metres(scenario.zone))
    if zone.area < 1:
        raise UserError("Draw a service zone on the map first.")
    return zone


def _random_points(scenario: Scenario, count: int, generator: np.random.Generator) -> list[Point]:
    """On the zone's usable roads, or anywhere in it without a map."""
    zone, travel = _zone(scenario), travel_in(scenario)
    west, south, east, north = zone.bounds
    found = np.empty((0, 2))
    for _ in range(_MOST_BATCHES):
        snaps = travel.snap(generator.uniform((west, south), (east, north), (_BATCH, 2)))
        good = (snaps.gaps_m <= _NEAR_ROAD_M) & shapely.contains_xy(zone, snaps.points)
        found = np.concatenate([found, snaps.points[good]])
        if len(found) >= count:
            return [edits.point_at(scenario, *point) for point in found[:count]]
    raise UserError("The service zone has too few roads that connect with the station. Draw it around some streets.")
