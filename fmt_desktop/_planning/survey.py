"""Where a scenario's points meet the roads."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from threading import Lock

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._roads.travel import Snaps, StraightLines, Travel
from fmt_desktop._scenario.model import STATION, Ref, Routes, Scenario, Station, pickup_place
from fmt_desktop._units import distance

_router_lock = Lock()


@dataclass(frozen=True, eq=False)
class Survey:
    scenario: Scenario
    travel: Travel
    snaps: Snaps
    index: dict[Ref, int]  # into `snaps`
    off_road: dict[Ref, str]
    """A sentence for each point that is too far from the roads to be used."""

    def route_shapes(self, routes: Routes) -> dict[str, list[Points]]:
        """For each vehicle, the line of each leg: to every place where it picks up, and then to the station."""
        requests = {request.id: request for request in self.scenario.requests}
        shapes = {}
        for vehicle, riders in routes.items():
            pickups = (place for place, _ in groupby(pickup_place(requests[rider]) for rider in riders))
            path = [self.index[place] for place in (Ref("vehicle", vehicle), *pickups, STATION)]
            shapes[vehicle] = [self.travel.shape(self.snaps, *leg) for leg in pairwise(path)]
        return shapes


def survey(scenario: Scenario) -> Survey:
    travel = travel_in(scenario)
    places = scenario.places()
    snaps = travel.snap(scenario.projection.to_metres(list(places.values())))
    refs = list(places)
    stops = {stop.id: stop for stop in scenario.stops}
    off_road = {}
    for index in np.flatnonzero(snaps.gaps_m > scenario.rules.snap_limit_m):
        ref = refs[index]
        name = "The station" if ref == STATION else f"{ref.kind.capitalize()} {ref.id}"
        if ref.kind == "stop" and stops[ref.id].name:
            name += f" “{stops[ref.id].name}”"
        road = "usable road" if ref == STATION else "road that connects with the station"
        off_road[ref] = f"{name} is {distance(snaps.gaps_m[index])} from the nearest {road}."
    return Survey(scenario, travel, snaps, {ref: index for index, ref in enumerate(refs)}, off_road)


def travel_in(scenario: Scenario) -> Travel:
    if scenario.station is None:
        raise UserError("The scenario has no station yet. Place one on the map first.")
    if scenario.road_map is None:
        return StraightLines(scenario.rules.speed_kmh, scenario.rules.detour_factor)
    with _router_lock:
        return _router(scenario.road_map, scenario.station)


@lru_cache(maxsize=2)
def _router(road_map: RoadMap, station: Station) -> Travel:
    from fmt_desktop._roads.router import Router  # scipy is slow to import, and a matrix instance needs none of it

    east, north = road_map.projection.to_metres([station.lon, station.lat])[0]
    return Router(road_map, (east, north))
