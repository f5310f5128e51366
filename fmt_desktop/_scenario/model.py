"""A scenario is an immutable value: an edit makes a new one, and undo goes back to the old."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, InstanceOf, StringConstraints, model_validator

from fmt_desktop._roads.projection import Points, Projection, projection_around
from fmt_desktop._roads.roadmap import Latitude, Longitude, RoadMap
from fmt_desktop._scenario.requests import Request, Times, dropoff_place, pickup_place
from fmt_desktop._scenario.shift import MAX_LINES, Break, Line, ShiftRules, Walk
from fmt_desktop._scenario.stations import MAIN, MAX_STATIONS, Station, Train
from fmt_desktop._scenario.timetable import Timetable
from fmt_desktop._scenario.values import Clock, Id, ItemKind, Minutes, Name, Point, Ref, Value, require_unique
from fmt_desktop._units import LATEST_CLOCK_S

MAX_STOPS = 20_000
MAX_VEHICLES = 5_000
MAX_REQUESTS = 100_000
MAX_CHARGERS = 1_000
MAX_DISRUPTIONS = 1_000

Routes = Mapping[str, tuple[str, ...]]
"""A plan by ids: each vehicle's requests in pickup order."""

LISTED_KINDS: tuple[ItemKind, ...] = ("stop", "vehicle", "request", "station", "charger", "disruption")
STATION = Ref("station", MAIN)


class Stop(Point):
    id: Id
    name: Name = ""
    closed: bool = False
    weight: Annotated[float, Field(ge=0, le=1_000_000)] = 1
    """Its share of generated demand, against the other stops."""

    @property
    def label(self) -> str:
        return self.name or self.id


class Charger(Value):
    """At a station, or at a point of its own."""

    id: Id
    name: Name = ""
    station: Id | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    plugs: Annotated[int, Field(ge=0, le=1000)] = 2
    kw: Annotated[float, Field(ge=1, le=1000)] = 50
    """Of each plug."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if not (self.station is None) == (self.lat is not None) == (self.lon is not None):
            raise ValueError("needs either a station, or a latitude and a longitude")
        return self

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def place(self) -> Ref:
        return Ref("charger", self.id) if self.station is None else Ref("station", self.station)


class Depot(Value):
    kind: Literal["start", "station", "stop", "charger"]
    """The start is where the vehicle is placed."""
    id: Id | None = None

    @model_validator(mode="after")
    def _names_its_place(self) -> Self:
        if (self.kind == "start") != (self.id is None):
            raise ValueError("takes no id" if self.id else f"needs the id of a {self.kind}")
        return self

    @property
    def ref(self) -> Ref | None:
        return None if self.kind == "start" or self.id is None else Ref(self.kind, self.id)


class Vehicle(Point):
    id: Id
    seats: Annotated[int, Field(ge=1, le=200)] = 8
    wheelchair_places: Annotated[int, Field(ge=0, le=200)] = 0
    """Besides its seats."""
    range_km: Annotated[float, Field(ge=0, le=10_000)] = 30
    available_s: Clock | None = None
    done_by_s: Clock | None = None
    battery_km: Annotated[float, Field(ge=1, le=10_000)] | None = None
    """Its range when fully charged, if that is more than it has now."""
    breaks: Annotated[tuple[Break, ...], Field(max_length=20)] = ()
    depot: Depot | None = None
    """Where it ends a shift in which it is used."""
    in_service: bool = True
    held_route: tuple[Id, ...] | None = None
    """Requests that it picks up in just this order, and no others."""
    held_trips: tuple[Annotated[tuple[Id, ...], Field(min_length=1)], ...] = ()
    """Trips of a shift that it makes in this order, and that nobody joins. Each names a request for its pickup, and
    again for its drop-off."""

    @property
    def held(self) -> list[str]:
        """The requests in its held route or trips."""
        return [*(self.held_route or ()), *(request for trip in self.held_trips for request in dict.fromkeys(trip))]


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


_Price = Annotated[float, Field(ge=0, le=10_000_000)]


class Prices(Value):
    """For the accounts. They do not steer the search."""

    currency: Annotated[str, StringConstraints(max_length=8)] = ""
    per_vehicle_hour: _Price = 0
    per_km: _Price = 0
    per_kwh: _Price = 0
    fare: _Price = 0
    """For each passenger who is carried."""


class Rules(Value):
    one_trip: bool = False
    """A plan gives each vehicle one trip, to the main station: the paper's problem, which has a proof."""
    start_s: Clock = 7 * 3600
    """No vehicle sets out earlier, and requests without a time of their own are made then."""
    max_travel_min: Minutes = 60
    dwell_s: Annotated[int, Field(ge=0, le=1800)] = 0
    board_s: Annotated[int, Field(ge=0, le=600)] = 0
    speed_percent: Annotated[int, Field(ge=5, le=200)] = 100
    snap_limit_m: Annotated[int, Field(ge=1, le=5000)] = 200
    speed_kmh: Annotated[float, Field(ge=1, le=150)] = 30
    detour_factor: Annotated[float, Field(ge=1, le=5)] = 1.3


Item = Stop | Vehicle | Request | Station | Charger | Disruption


class Scenario(Value):
    name: Name = "Untitled"
    note: Annotated[str, StringConstraints(max_length=10_000)] = ""
    service_date: date | None = None
    road_map: Annotated[InstanceOf[RoadMap] | None, Field(exclude=True)] = None
    canvas_centre: Point = Point(lat=47.2, lon=9.54)
    """Where on Earth a scenario without a map is taken to lie."""
    station: Station | None = None
    """The main one."""
    other_stations: Annotated[tuple[Station, ...], Field(max_length=MAX_STATIONS)] = ()
    stops: Annotated[tuple[Stop, ...], Field(max_length=MAX_STOPS)] = ()
    vehicles: Annotated[tuple[Vehicle, ...], Field(max_length=MAX_VEHICLES)] = ()
    requests: Annotated[tuple[Request, ...], Field(max_length=MAX_REQUESTS)] = ()
    chargers: Annotated[tuple[Charger, ...], Field(max_length=MAX_CHARGERS)] = (Charger(id="C1", station=MAIN),)
    disruptions: Annotated[tuple[Disruption, ...], Field(max_length=MAX_DISRUPTIONS)] = ()
    zone: Annotated[tuple[Point, ...], Field(max_length=100_000)] = ()
    rules: Rules = Rules()
    shift: ShiftRules = ShiftRules()
    prices: Prices = Prices()
    lines: Annotated[tuple[Line, ...], Field(max_length=MAX_LINES)] = ()
    timetable: Annotated[Timetable | None, Field(exclude=True)] = None
    walk: Walk = Walk()

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.station is not None and self.station.id != MAIN:
            raise ValueError(f"the main station keeps the id “{MAIN}”")
        if any(station.id == MAIN for station in self.other_stations):
            raise ValueError(f"only the main station can have the id “{MAIN}”")
        for kind in LISTED_KINDS:
            require_unique(kind, (item.id for item in self.items(kind)))
        stops = {stop.id for stop in self.stops}
        require_unique("line", (line.id for line in self.lines))
        for line in self.lines:
            if unknown := set(line.stops) - stops:
                raise ValueError(f"line {line.id} calls at “{min(unknown)}”, but no stop has that id")
        if 0 < len(self.zone) < 3:
            raise ValueError("the zone needs at least three corners")
        if self.disruptions and self.road_map is None:
            raise ValueError("roads can be closed or slowed only in a scenario with a map")
        self._check_places()
        self._check_trains()
        self._check_pins()
        return self

    def _check_places(self) -> None:
        """The main station may be named while it is not placed."""
        stops, stations = {None, *(s.id for s in self.stops)}, {None, MAIN, *(s.id for s in self.other_stations)}
        known: dict[str, set[str | None]] = {"stop": stops, "station": stations}
        known["charger"] = {charger.id for charger in self.chargers}

        def require(subject: str, kind: str, item_id: str | None) -> None:
            if item_id not in known[kind]:
                raise ValueError(f"{subject} “{item_id}”, but no {kind} has that id")

        for r in self.requests:
            if not (r.stop in stops and r.to_stop in stops and r.from_station in stations and r.to_station in stations):
                for verb, place in (("waits at", pickup_place(r)), ("goes to", dropoff_place(r))):
                    if place.kind in known:
                        require(f"request {r.id} {verb}", *place)
        for vehicle in self.vehicles:
            if vehicle.depot is not None and vehicle.depot.ref is not None:
                require(f"vehicle {vehicle.id} ends at", *vehicle.depot.ref)
        first_at: dict[Ref, Charger] = {}
        for charger in self.chargers:
            require(f"charger {charger.id} stands at", "station", charger.station)
            if (first := first_at.setdefault(charger.place, charger)) is not charger:
                raise ValueError(
                    f"chargers {first.id} and {charger.id} are at one station: give one of them more plugs"
                )

    def _check_trains(self) -> None:
        for request in self.requests:
            if (train_id := request.from_train or request.to_train) is None:
                continue
            if (call := self.train_of(request)) is None:
                raise ValueError(f"request {request.id} names the train “{train_id}”, which its station does not have")
            station, train = call
            if (train.arrival_s if request.from_train else train.departure_s) is None:
                does = "comes from {}, which starts" if request.from_train else "is for {}, which ends"
                raise ValueError(f"request {request.id} {does.format(f'the {train.label()}')} at {station.label}")

    def _check_pins(self) -> None:
        held = {vehicle.id: vehicle.held_route for vehicle in self.vehicles}
        holder = {request: vehicle.id for vehicle in self.vehicles for request in vehicle.held}
        trips = [trip for vehicle in self.vehicles for trip in vehicle.held_trips]
        if len(holder) < sum(len(v.held) for v in self.vehicles) or any(t.count(r) > 2 for t in trips for r in t):
            raise ValueError("a request is twice in the held routes")
        if both := [vehicle.id for vehicle in self.vehicles if vehicle.held_trips and vehicle.held_route is not None]:
            raise ValueError(f"{both[0]} has both a held route and held trips")
        if unknown := holder.keys() - {request.id for request in self.requests}:
            raise ValueError(f"the held route of {holder[min(unknown)]} names “{min(unknown)}”, which is no request")
        for request in self.requests:
            if request.vehicle is None:
                continue
            if request.vehicle not in held:
                raise ValueError(f"request {request.id} is pinned to “{request.vehicle}”, but no vehicle has that id")
            if holder.get(request.id, request.vehicle if held[request.vehicle] is None else None) != request.vehicle:
                raise ValueError(f"request {request.id} is pinned to {request.vehicle}, against a held route")

    def pins(self) -> dict[str, str]:
        """The vehicle of each request that is pinned, or is in a held route or trip."""
        held = {request: vehicle.id for vehicle in self.vehicles for request in vehicle.held}
        return held | {request.id: request.vehicle for request in self.requests if request.vehicle is not None}

    @property
    def due(self) -> tuple[Request, ...]:
        """The requests of the service date. Only these are planned, simulated and on the map."""
        day = self.service_date
        return self.requests if day is None else tuple(request for request in self.requests if request.is_due(day))

    @property
    def stations(self) -> tuple[Station, ...]:
        """The main one first."""
        return self.other_stations if self.station is None else (self.station, *self.other_stations)

    def train_of(self, request: Request) -> tuple[Station, Train] | None:
        """The train that it catches or comes from, and where."""
        if (train_id := request.from_train or request.to_train) is None:
            return None
        station_id = request.from_station if request.from_train else request.to_station or MAIN
        for station in self.stations:
            if station.id == station_id and (train := station.train.get(train_id)) is not None:
                return station, train
        return None

    def times_of(self, request: Request) -> Times:
        """They follow its train, with the walk between vehicle and platform."""
        ready_s, arrive_by_s, start_s = request.time_s, request.arrive_by_s, self.rules.start_s
        booked_s = next(time_s for time_s in (request.booked_s, ready_s, start_s) if time_s is not None)
        if call := self.train_of(request):
            station, train = call
            if request.from_train:
                ready_s = min((train.arrival_s or 0) + station.platform_walk_s, LATEST_CLOCK_S)
            else:
                arrive_by_s = max(train.time_s - station.platform_walk_s, 0)
        elif ready_s is None and arrive_by_s is None:
            ready_s = start_s
        earliest_s, latest_s = request.earliest_pickup_s, request.latest_pickup_s
        if promise_s := request.promise_s:
            earliest_s = max(earliest_s or 0, promise_s[0])
            latest_s = promise_s[1] if latest_s is None else min(latest_s, promise_s[1])
        window_s = (earliest_s or 0, LATEST_CLOCK_S if latest_s is None else latest_s)
        return Times(ready_s, arrive_by_s, booked_s, None if earliest_s is None and latest_s is None else window_s)

    def depot_place(self, vehicle: Vehicle) -> Ref | None:
        """One of `places`."""
        if vehicle.depot is None:
            return None
        ref = vehicle.depot.ref or Ref("vehicle", vehicle.id)
        return self.find(ref).place if ref.kind == "charger" else ref

    def plans_like(self, other: "Scenario") -> bool:
        """Whether a plan for one is a plan for the other, with the same places and results."""
        if self is other:
            return True
        if not self.rules.one_trip and (self.chargers != other.chargers or not self.shift.plans_like(other.shift)):
            return False
        free = ("name", "note", "zone", "prices", "shift", "chargers", "service_date", "requests")
        own, others = ([(c.id, c.lat, c.lon) for c in s.chargers if c.station is None] for s in (self, other))
        if own != others or any(value != getattr(other, name) for name, value in self if name not in free):
            return False
        if (self.service_date, self.requests) == (other.service_date, other.requests):
            return True
        due, others_due = self.due, other.due
        return len(due) == len(others_due) and all(map(Request.rides_like, due, others_due))

    def simulates_like(self, other: "Scenario") -> bool:
        """A simulation always has many trips."""
        alike = other.model_copy(update={"rules": other.rules.changed(one_trip=self.rules.one_trip)})
        return (self.shift, self.chargers) == (other.shift, other.chargers) and self.plans_like(alike)

    @property
    def projection(self) -> Projection:
        if self.road_map is not None:
            return self.road_map.projection
        return projection_around(self.canvas_centre.lat, self.canvas_centre.lon)

    def items(self, kind: str) -> tuple[Item, ...]:
        return getattr(self, f"{kind}s")

    def find(self, ref: Ref) -> Any:
        """The thing that `ref` names, or None."""
        kind = "request" if ref.kind == "dropoff" else ref.kind
        return next((item for item in self.items(kind) if item.id == ref.id), None)

    def in_metres(self, points: Iterable[Point]) -> Points:
        return self.projection.to_metres([(point.lon, point.lat) for point in points])

    def places(self) -> dict[Ref, tuple[float, float]]:
        """Longitude and latitude of all that has a place of its own: not a request at a stop, or of another day."""
        due = self.due
        places: dict[Ref, tuple[float | None, float | None]] = {}
        places |= {Ref("station", station.id): (station.lon, station.lat) for station in self.stations}
        places |= {Ref("stop", stop.id): (stop.lon, stop.lat) for stop in self.stops}
        places |= {Ref("charger", charger.id): (charger.lon, charger.lat) for charger in self.chargers}
        places |= {Ref("request", r.id): (r.lon, r.lat) for r in due if r.lat is not None}
        places |= {Ref("dropoff", r.id): (r.to_lon, r.to_lat) for r in due if r.to_lat is not None}
        places |= {Ref("vehicle", vehicle.id): (vehicle.lon, vehicle.lat) for vehicle in self.vehicles}
        return {ref: (lon, lat) for ref, (lon, lat) in places.items() if lon is not None and lat is not None}
