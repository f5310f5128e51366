"""Where a scenario's points meet the roads, and which of them cannot be used."""

from dataclasses import dataclass
from functools import lru_cache
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._roads.travel import Snaps, StraightLines, Travel
from fmt_desktop._scenario.model import STATION, Disruption, Ref, Scenario, Station
from fmt_desktop._units import distance

# scipy and shapely are slow to import, and a matrix instance needs neither: hence the imports inside functions.
if TYPE_CHECKING:
    from fmt_desktop._roads.router import Router

_router_lock = Lock()


@dataclass(frozen=True, eq=False)
class Survey:
    scenario: Scenario
    travel: Travel
    snaps: Snaps
    index: dict[Ref, int]  # into `snaps`
    off_road: dict[Ref, str]
    """A sentence for each point that is too far from the roads, or is cut off by closed ones."""
    withdrawn: dict[Ref, str]
    """A sentence for each closed stop and each vehicle out of service."""

    def line(self, origin: Ref, destination: Ref) -> Points:
        return self.travel.shape(self.snaps, self.index[origin], self.index[destination])


def survey(scenario: Scenario) -> Survey:
    travel = travel_in(scenario)
    places = scenario.places()
    snaps = travel.snap(scenario.projection.to_metres(list(places.values())))
    refs = list(places)
    stop_names = {stop.id: stop.name for stop in scenario.stops}

    def name(ref: Ref) -> str:
        own_name = f" “{stop_names[ref.id]}”" if ref.kind == "stop" and stop_names[ref.id] else ""
        return "The station" if ref == STATION else f"{ref.kind.capitalize()} {ref.id}{own_name}"

    off_road = {}
    cut_off = travel.cut_off(snaps, refs.index(STATION))
    if cut_off[refs.index(STATION)]:
        off_road[STATION] = "The station's own road is closed."
    else:
        off_road |= {refs[i]: f"{name(refs[i])} is cut off by a closed road." for i in np.flatnonzero(cut_off)}
    for index in np.flatnonzero(snaps.gaps_m > scenario.rules.snap_limit_m):
        road = "usable road" if refs[index] == STATION else "road that connects with the station"
        off_road[refs[index]] = f"{name(refs[index])} is {distance(snaps.gaps_m[index])} from the nearest {road}."

    closed = (Ref("stop", stop.id) for stop in scenario.stops if stop.closed)
    parked = (Ref("vehicle", vehicle.id) for vehicle in scenario.vehicles if not vehicle.in_service)
    withdrawn = {ref: f"{name(ref)} is closed." for ref in closed}
    withdrawn |= {ref: f"{name(ref)} is out of service." for ref in parked}
    off_road = {ref: sentence for ref, sentence in off_road.items() if ref not in withdrawn}
    return Survey(scenario, travel, snaps, {ref: index for index, ref in enumerate(refs)}, off_road, withdrawn)


def travel_in(scenario: Scenario) -> Travel:
    rules = scenario.rules
    if scenario.station is None:
        raise UserError("The scenario has no station yet. Place one on the map first.")
    if scenario.road_map is None:
        return StraightLines(rules.speed_kmh * rules.speed_percent / 100, rules.detour_factor)
    with _router_lock:
        if not scenario.disruptions and rules.speed_percent == 100:
            return _usual_router(scenario.road_map, scenario.station)
        return _disrupted_router(scenario.road_map, scenario.station, scenario.disruptions, rules.speed_percent)


@lru_cache(maxsize=2)
def _usual_router(road_map: RoadMap, station: Station) -> "Router":
    from fmt_desktop._roads.router import Router

    east, north = road_map.projection.to_metres([station.lon, station.lat])[0]
    return Router(road_map, (east, north))


@lru_cache(maxsize=2)
def _disrupted_router(
    road_map: RoadMap, station: Station, disruptions: tuple[Disruption, ...], speed_percent: int
) -> "Router":
    """Where disruptions overlap, the slowest counts. The speed everywhere comes on top."""
    speeds = np.ones(len(road_map.roads))
    for disruption in disruptions:
        roads, shares = disrupted_roads(road_map, disruption)
        speed = disruption.speed_percent / 100
        speeds[roads] = np.minimum(speeds[roads], 1 / (1 - shares + shares / speed) if speed else 0)
    return _usual_router(road_map, station).at_speeds(speeds * speed_percent / 100)


@lru_cache(maxsize=256)
def disrupted_roads(road_map: RoadMap, disruption: Disruption) -> tuple[np.ndarray, np.ndarray]:
    """Roads, and the share of each that is affected."""
    from fmt_desktop._roads.finder import finder_for

    return finder_for(road_map).covered(road_map.projection.to_metres([(p.lon, p.lat) for p in disruption.points]))
