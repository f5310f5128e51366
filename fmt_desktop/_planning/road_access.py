"""Where a scenario's points meet the roads, and which of them cannot be used."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._roads.routing.travel import Snaps, StraightLines, Travel
from fmt_desktop._scenario.model import STATION, Disruption, Scenario
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.values import Point, Ref
from fmt_desktop._units import distance

# scipy and shapely are slow to import, and a matrix instance needs neither: hence the imports inside functions.
if TYPE_CHECKING:
    from fmt_desktop._roads.routing.router import Router
    from fmt_desktop._roads.server.service import RoutingService
    from fmt_desktop._roads.server.travel import ServiceTravel

_router_lock = Lock()
_service: "RoutingService | None" = None


def use_routing_service(address: str | None) -> None:
    """From now on, for every scenario; None for the built-in roads. Sends nothing yet. Raises UserError."""
    global _service
    before = _service
    if address is None:
        _service = None
    else:
        from fmt_desktop._roads.server.service import RoutingService

        _service = RoutingService(address)
    if before is not None:
        before.hang_up()


def routing_service() -> "RoutingService | None":
    return _service


@dataclass(frozen=True, eq=False)
class RoadAccess:
    scenario: Scenario
    travel: Travel
    snaps: Snaps
    index: dict[Ref, int]  # into `snaps`
    off_road: dict[Ref, str]
    """A sentence for each point that is too far from the roads, or is cut off by closed ones."""
    withdrawn: dict[Ref, str]
    """A sentence for each closed stop and each vehicle out of service."""
    service: "RoutingService | None" = None
    """The one that was switched on at the time, whether or not it could be used."""
    served: "ServiceTravel | None" = None
    """`travel`, if that is the routing service."""
    gives_up: Callable[[], bool] = lambda: False
    """Whether to stop waiting for the routing service's lines."""

    @property
    def source(self) -> str:
        """A sentence on where the travel times come from."""
        scenario, percent = self.scenario, self.scenario.rules.speed_percent
        origin = "straight lines" if scenario.road_map is None else "the built-in roads"
        if self.served is not None:
            origin = f"the routing service, as of {self.served.asked_at:%H:%M}"
        sentence = f"Travel times from {origin}" + (f", at {percent}% of the speed." if percent != 100 else ".")
        if self.service is None or self.served is not None:
            return sentence
        excuse = "cannot close or slow roads" if scenario.disruptions else "could not be used"
        return f"{sentence} The routing service {excuse}."

    @property
    def is_fresh(self) -> bool:
        """Whether a new plan should be made on these travel times, rather than on newer ones."""
        if self.served is not None:
            return self.service is _service and self.served.is_fresh
        return _service is None or bool(self.scenario.disruptions)

    @cached_property
    def _labels(self) -> dict[Ref, str]:
        scenario = self.scenario
        labels = {Ref("stop", stop.id): stop.label for stop in scenario.stops}
        labels |= {Ref("station", station.id): station.label for station in scenario.stations}
        labels |= {Ref("charger", c.id): c.name or f"Charger {c.id}" for c in scenario.chargers}
        return labels | {Ref("vehicle", vehicle.id): f"Start of {vehicle.id}" for vehicle in scenario.vehicles}

    @cached_property
    def _places(self) -> dict[Ref, tuple[float, float]]:
        return self.scenario.places()

    def place_name(self, ref: Ref) -> str:
        """Of any of the scenario's places."""
        return self._labels[ref] if ref in self._labels else self.address(ref)

    def address(self, ref: Ref) -> str:
        """Its street, where that is known, and its coordinates."""
        (lon, lat), road_map = self._places[ref], self.scenario.road_map
        point = f"{lat:.5f}, {lon:.5f}"
        if road_map is None or self.served is not None or ref in self.off_road:
            return point
        street = road_map.road_name(self.snaps.roads[self.index[ref]])[:100]
        return f"{street} ({point})" if street else point

    def place_names(self, refs: Iterable[Ref]) -> dict[Ref, str]:
        return {ref: self.place_name(ref) for ref in set(refs) if ref in self.index}

    def pickup_name(self, request: Request) -> str:
        return self.place_name(pickup_place(request))

    def dropoff_name(self, request: Request) -> str:
        return self.place_name(dropoff_place(request))

    def obstacle(self, request: Request) -> str | None:
        """A sentence, if either end of its ride is closed or cannot be reached."""
        ends = (pickup_place(request), dropoff_place(request))
        return next(filter(None, (self.off_road.get(ref) or self.withdrawn.get(ref) for ref in ends)), None)

    def line(self, origin: Ref, destination: Ref) -> Points:
        """Straight, if the routing service has not given it."""
        line = self.lines([(origin, destination)])[0]
        return self.straight_line(origin, destination) if line is None else line

    def straight_line(self, origin: Ref, destination: Ref) -> Points:
        return self.snaps.points[[self.index[origin], self.index[destination]]]

    def lines(self, legs: Sequence[tuple[Ref, Ref]]) -> list[Points | None]:
        """Far fewer requests to a routing service than one by one. None for a line that it has not given."""
        ends = [(self.index[origin], self.index[destination]) for origin, destination in legs]
        if self.served is None:
            return [self.travel.shape(self.snaps, *pair) for pair in ends]
        return self.served.shapes(self.snaps, ends, self.gives_up)


def access_of(
    scenario: Scenario, checkpoint: Callable[[], None] = lambda: None, *, offline: bool = False
) -> RoadAccess:
    """Asks the routing service if one is on, unless `offline`, or unless the scenario closes or slows roads.

    The service knows nothing of those, and its routes would run straight through them.
    """
    service, served = _service, None
    places = scenario.places()
    points = scenario.projection.to_metres(list(places.values()))
    if service is None or offline or scenario.disruptions or scenario.station is None:
        travel = travel_in(scenario)
        snaps = travel.snap(points)
    else:
        from fmt_desktop._roads.server.travel import ServiceTravel

        travel = served = ServiceTravel.by(service, scenario.projection, places[STATION], scenario.rules.speed_percent)
        snaps = served.snap(points, checkpoint)
    refs = list(places)
    names = {(kind, i.id): i.name for kind in ("stop", "station", "charger") for i in getattr(scenario, f"{kind}s")}

    def name(ref: Ref) -> str:
        if ref == STATION:
            return "The main station" if scenario.other_stations else "The station"
        if ref.kind == "dropoff":
            return f"The destination of {ref.id}"
        return f"{ref.kind.capitalize()} {ref.id}" + (f" “{names[ref]}”" if names.get(ref) else "")

    off_road = {}
    cut_off = travel.cut_off(snaps, refs.index(STATION))
    if cut_off[refs.index(STATION)]:
        off_road[STATION] = f"{name(STATION)}'s own road is closed."
    else:
        off_road |= {refs[i]: f"{name(refs[i])} is cut off by a closed road." for i in np.flatnonzero(cut_off)}
    for index in np.flatnonzero(snaps.gaps_m > scenario.rules.snap_limit_m):
        road = "usable road" if refs[index] == STATION else f"road that connects with {name(STATION).lower()}"
        road = road if served is None else "road of the routing service"
        gap = distance(snaps.gaps_m[index]) if np.isfinite(snaps.gaps_m[index]) else "too far"
        off_road[refs[index]] = f"{name(refs[index])} is {gap} from the nearest {road}."

    closed = (Ref("stop", stop.id) for stop in scenario.stops if stop.closed)
    parked = (Ref("vehicle", vehicle.id) for vehicle in scenario.vehicles if not vehicle.in_service)
    withdrawn = {ref: f"{name(ref)} is closed." for ref in closed}
    withdrawn |= {ref: f"{name(ref)} is out of service." for ref in parked}
    off_road = {ref: sentence for ref, sentence in off_road.items() if ref not in withdrawn}
    numbers = {ref: number for number, ref in enumerate(refs)}
    return RoadAccess(scenario, travel, snaps, numbers, off_road, withdrawn, service, served)


def travel_in(scenario: Scenario) -> Travel:
    """By the scenario's own roads, never by the routing service."""
    rules = scenario.rules
    if scenario.station is None:
        raise UserError("The scenario has no station yet. Place one on the map first.")
    if scenario.road_map is None:
        return StraightLines(rules.speed_kmh * rules.speed_percent / 100, rules.detour_factor)
    with _router_lock:
        station = Point(lat=scenario.station.lat, lon=scenario.station.lon)  # its name and trains change no road
        if not scenario.disruptions and rules.speed_percent == 100:
            return _usual_router(scenario.road_map, station)
        return _disrupted_router(scenario.road_map, station, scenario.disruptions, rules.speed_percent)


@lru_cache(maxsize=2)
def _usual_router(road_map: RoadMap, station: Point) -> "Router":
    from fmt_desktop._roads.routing.router import Router

    east, north = road_map.projection.to_metres([station.lon, station.lat])[0]
    return Router(road_map, (east, north))


@lru_cache(maxsize=2)
def _disrupted_router(
    road_map: RoadMap, station: Point, disruptions: tuple[Disruption, ...], speed_percent: int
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
    from fmt_desktop._roads.routing.finder import finder_for

    return finder_for(road_map).covered(road_map.projection.to_metres([(p.lon, p.lat) for p in disruption.points]))
