"""A scenario is an immutable value: an edit makes a new one, and undo goes back to the old."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, InstanceOf, StringConstraints, model_validator

from fmt_desktop._roads.projection import Points, Projection, projection_around
from fmt_desktop._roads.roadmap import Latitude, Longitude, RoadMap
from fmt_desktop._scenario.shift import MAX_LINES, Break, Line, ShiftRules, Walk
from fmt_desktop._scenario.timetable import Timetable
from fmt_desktop._scenario.values import Clock, Id, Minutes, Name, Point, Value

MAX_STOPS = 20_000
MAX_VEHICLES = 5_000
MAX_REQUESTS = 100_000
MAX_DISRUPTIONS = 1_000

Routes = Mapping[str, tuple[str, ...]]
"""A plan by ids: each vehicle's requests in pickup order."""

ItemKind = Literal["station", "stop", "vehicle", "request", "disruption"]
LISTED_KINDS: tuple[ItemKind, ...] = ("stop", "vehicle", "request", "disruption")


class Ref(NamedTuple):
    """Names one thing on the map or in a table."""

    kind: ItemKind
    id: str


STATION = Ref("station", "")


class Station(Point):
    name: Name = "Station"


class Stop(Point):
    id: Id
    name: Name = ""
    closed: bool = False
    weight: Annotated[float, Field(ge=0, le=1_000_000)] = 1
    """Its share of generated demand, against the other stops."""

    @property
    def label(self) -> str:
        return self.name or self.id


class Vehicle(Point):
    id: Id
    seats: Annotated[int, Field(ge=1, le=200)] = 8
    range_km: Annotated[float, Field(ge=0, le=10_000)] = 30
    available_s: Clock | None = None
    done_by_s: Clock | None = None
    battery_km: Annotated[float, Field(ge=1, le=10_000)] | None = None
    """Its range when fully charged, if that is more than it has now."""
    breaks: Annotated[tuple[Break, ...], Field(max_length=20)] = ()
    in_service: bool = True
    held_route: tuple[Id, ...] | None = None
    """Requests that it picks up in just this order, and no others."""


class Request(Value):
    id: Id
    stop: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    time_s: Clock | None = None
    booked_s: Clock | None = None
    """When the dispatcher of a shift hears of it, if that is not at `time_s`."""
    party: Annotated[int, Field(ge=1, le=200)] = 1
    max_travel_min: Minutes | None = None
    vehicle: Id | None = None
    """The vehicle that it is pinned to."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if not (self.stop is None) == (self.lat is not None) == (self.lon is not None):
            raise ValueError("needs either a stop, or a latitude and a longitude")
        return self


class Disruption(Value):
    """Closes or slows the road nearest to one point, or the roads in an area with these corners."""

    id: Id
    name: Name = ""
    points: Annotated[tuple[Point, ...], Field(min_length=1, max_length=10_000)]
    speed_percent: Annotated[int, Field(ge=0, le=100)] = 0

    @model_validator(mode="after")
    def _is_road_or_area(self) -> Self:
        if len(self.points) == 2:
            raise ValueError("needs one point for a road, or at least three for an area")
        return self

    @property
    def is_area(self) -> bool:
        return len(self.points) > 1


class Rules(Value):
    start_s: Clock = 7 * 3600
    """No vehicle sets out earlier, and requests without a time of their own are made then."""
    max_travel_min: Minutes = 60
    dwell_s: Annotated[int, Field(ge=0, le=1800)] = 0
    board_s: Annotated[int, Field(ge=0, le=600)] = 0
    speed_percent: Annotated[int, Field(ge=5, le=200)] = 100
    snap_limit_m: Annotated[int, Field(ge=1, le=5000)] = 200
    speed_kmh: Annotated[float, Field(ge=1, le=150)] = 30
    detour_factor: Annotated[float, Field(ge=1, le=5)] = 1.3


Item = Stop | Vehicle | Request | Disruption


class Scenario(Value):
    name: Name = "Untitled"
    note: Annotated[str, StringConstraints(max_length=10_000)] = ""
    road_map: Annotated[InstanceOf[RoadMap] | None, Field(exclude=True)] = None
    canvas_centre: Point = Point(lat=47.2, lon=9.54)
    """Where on Earth a scenario without a map is taken to lie."""
    station: Station | None = None
    stops: Annotated[tuple[Stop, ...], Field(max_length=MAX_STOPS)] = ()
    vehicles: Annotated[tuple[Vehicle, ...], Field(max_length=MAX_VEHICLES)] = ()
    requests: Annotated[tuple[Request, ...], Field(max_length=MAX_REQUESTS)] = ()
    disruptions: Annotated[tuple[Disruption, ...], Field(max_length=MAX_DISRUPTIONS)] = ()
    zone: Annotated[tuple[Point, ...], Field(max_length=100_000)] = ()
    rules: Rules = Rules()
    shift: ShiftRules = ShiftRules()
    lines: Annotated[tuple[Line, ...], Field(max_length=MAX_LINES)] = ()
    timetable: Annotated[Timetable | None, Field(exclude=True)] = None
    walk: Walk = Walk()

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        for kind in LISTED_KINDS:
            require_unique(kind, (item.id for item in self.items(kind)))
        stops = {stop.id for stop in self.stops}
        for request in self.requests:
            if request.stop is not None and request.stop not in stops:
                raise ValueError(f"request {request.id} waits at “{request.stop}”, but no stop has that id")
        require_unique("line", (line.id for line in self.lines))
        for line in self.lines:
            if unknown := set(line.stops) - stops:
                raise ValueError(f"line {line.id} calls at “{min(unknown)}”, but no stop has that id")
        if 0 < len(self.zone) < 3:
            raise ValueError("the zone needs at least three corners")
        if self.disruptions and self.road_map is None:
            raise ValueError("roads can be closed or slowed only in a scenario with a map")
        self._check_pins()
        return self

    def _check_pins(self) -> None:
        held = {vehicle.id: vehicle.held_route for vehicle in self.vehicles}
        holder = {request: vehicle for vehicle, route in held.items() for request in route or ()}
        if len(holder) < sum(len(route or ()) for route in held.values()):
            raise ValueError("a request is twice in the held routes")
        if unknown := holder.keys() - {request.id for request in self.requests}:
            raise ValueError(f"the held route of {holder[min(unknown)]} names “{min(unknown)}”, which is no request")
        for request in self.requests:
            if request.vehicle is None:
                continue
            if request.vehicle not in held:
                raise ValueError(f"request {request.id} is pinned to “{request.vehicle}”, but no vehicle has that id")
            if holder.get(request.id) != (None if held[request.vehicle] is None else request.vehicle):
                raise ValueError(f"request {request.id} is pinned to {request.vehicle}, against a held route")

    def pins(self) -> dict[str, str]:
        """The vehicle of each request that is pinned, or is in a held route."""
        held = {request: vehicle.id for vehicle in self.vehicles for request in vehicle.held_route or ()}
        return held | {request.id: request.vehicle for request in self.requests if request.vehicle is not None}

    def plans_like(self, other: "Scenario") -> bool:
        """Whether a plan for one is a plan for the other, with the same results."""
        return self is other or all(
            value == getattr(other, name) for name, value in self if name not in ("name", "note", "zone", "shift")
        )

    @property
    def projection(self) -> Projection:
        if self.road_map is not None:
            return self.road_map.projection
        return projection_around(self.canvas_centre.lat, self.canvas_centre.lon)

    def items(self, kind: str) -> tuple[Item, ...]:
        return getattr(self, f"{kind}s")

    def find(self, ref: Ref) -> Any:
        """The thing that `ref` names, or None."""
        return self.station if ref == STATION else next((i for i in self.items(ref.kind) if i.id == ref.id), None)

    def in_metres(self, points: Iterable[Point]) -> Points:
        return self.projection.to_metres([(point.lon, point.lat) for point in points])

    def places(self) -> dict[Ref, tuple[float, float]]:
        """Longitude and latitude of all that has a place of its own, which a request at a stop has not."""
        places = {} if self.station is None else {STATION: (self.station.lon, self.station.lat)}
        places |= {Ref("stop", stop.id): (stop.lon, stop.lat) for stop in self.stops}
        places |= {
            Ref("request", r.id): (r.lon, r.lat) for r in self.requests if r.lon is not None and r.lat is not None
        }
        return places | {Ref("vehicle", vehicle.id): (vehicle.lon, vehicle.lat) for vehicle in self.vehicles}


def pickup_place(request: Request) -> Ref:
    return Ref("request", request.id) if request.stop is None else Ref("stop", request.stop)


def require_unique(kind: str, ids: Iterable[str]) -> None:
    for item_id, count in Counter(ids).items():
        if count > 1:
            raise ValueError(f"{count} {kind}s have the id “{item_id}”")
