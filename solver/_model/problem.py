"""The problem, in whole seconds and metres. All that reaches a kernel is checked here."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from solver._model.traffic import Traffic

NO_ROAD = -1
"""Stands in both tables where one location cannot be reached from another."""

# These keep every sum in the kernels well inside 64 bits.
MAX_SECONDS = 10_000_000
MAX_METRES = 100_000_000
MAX_PEOPLE = 1_000
MAX_PRICE = 1_000_000
FOREVER_S = 4 * MAX_SECONDS
"""Stands for a limit in time that is not given."""

Span = tuple[int, int]


def check_whole(name: str, value: object, low: int, high: int) -> None:
    # `int` comes first because it is several times quicker to recognise.
    if not isinstance(value, (int, Integral)) or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")


def _check_optional(name: str, value: object, low: int, high: int) -> None:
    if value is not None:
        check_whole(name, value, low, high)


def _check_real(name: str, value: object, low: float, high: float) -> None:
    if not isinstance(value, Real) or not low <= float(value) <= high:
        raise ValueError(f"{name} must be a number from {low:,} to {high:,}, not {value!r}")


def _check_span(name: str, span: Span | None) -> None:
    if span is not None:
        if len(span) != 2:
            raise ValueError(f"{name} must be a pair of times, not {span!r}")
        for time_s in span:
            check_whole(name, time_s, -MAX_SECONDS, MAX_SECONDS)


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """Sets out from `location`. The fields from `battery_m` on are for shifts only."""

    location: int
    seats: int
    range_m: int
    available_s: int = 0
    done_by_s: int | None = None
    held_route: tuple[int, ...] | None = None
    """Requests that it picks up in just this order, and no others. In a shift it is one of the `held_trips`."""
    battery_m: int | None = None
    """Its range when full, if that is more than `range_m`."""
    breaks_s: tuple[Span, ...] = ()
    """From when to when it stands empty. It may charge then."""
    end_location: int | None = None
    """Where it must end, if it is used."""
    wheelchair_places: int = 0
    """Besides its seats."""
    held_trips: tuple[tuple[int, ...], ...] = ()
    """Trips that it makes in this order, and that nobody joins. A request is named for its pickup, and again for its
    drop-off; those named once are set down last."""

    def __post_init__(self) -> None:
        check_whole("seats", self.seats, 0, MAX_PEOPLE)
        check_whole("range_m", self.range_m, 0, MAX_METRES)
        check_whole("available_s", self.available_s, -MAX_SECONDS, MAX_SECONDS)
        _check_optional("done_by_s", self.done_by_s, -MAX_SECONDS, MAX_SECONDS)
        _check_optional("battery_m", self.battery_m, self.range_m, MAX_METRES)
        check_whole("wheelchair_places", self.wheelchair_places, 0, MAX_PEOPLE)
        for pause in self.breaks_s:
            _check_span("breaks_s", pause)
            if pause[1] < pause[0]:
                raise ValueError(f"breaks_s must not end before they begin, as {pause!r} does")

    @property
    def full_m(self) -> int:
        return self.range_m if self.battery_m is None else self.battery_m


@dataclass(frozen=True, kw_only=True)
class Request:
    """A party that rides together from `location`. The fields from `destination` on are for shifts only."""

    location: int
    party: int = 1
    requested_s: int = 0
    """Ready from then. Its travel time runs from then to the drop-off."""
    max_travel_s: int | None = None
    """Replaces the problem's common limit."""
    vehicle: int | None = None
    """The vehicle that it is held to. One trip takes it even if that breaks a limit; a shift then refuses it."""
    boarded_s: int | None = None
    """When it boarded `vehicle`, if it is aboard already. It is then in no route."""
    destination: int | None = None
    """None is the station."""
    arrive_by_s: int | None = None
    """In place of `requested_s`. Its travel time runs from the pickup to then, so arriving early gains nothing."""
    pickup_window_s: Span | None = None
    dropoff_window_s: Span | None = None
    max_ride_s: int | None = None
    """Replaces the problem's common limit."""
    wheelchairs: int = 0
    """How many of the party travel in one."""
    booked_s: int = 0
    """When `simulate` hears of it."""
    is_promised: bool = False
    """It is carried before any number of passengers who are not."""

    def __post_init__(self) -> None:
        check_whole("party", self.party, 1, MAX_PEOPLE)
        check_whole("requested_s", self.requested_s, -MAX_SECONDS, MAX_SECONDS)
        _check_optional("max_travel_s", self.max_travel_s, 0, MAX_SECONDS)
        _check_optional("boarded_s", self.boarded_s, -MAX_SECONDS, MAX_SECONDS)
        if self.boarded_s is not None and self.vehicle is None:
            raise ValueError("a request that has boarded must name its vehicle")
        _check_optional("arrive_by_s", self.arrive_by_s, -MAX_SECONDS, MAX_SECONDS)
        _check_span("pickup_window_s", self.pickup_window_s)
        _check_span("dropoff_window_s", self.dropoff_window_s)
        _check_optional("max_ride_s", self.max_ride_s, 0, MAX_SECONDS)
        check_whole("wheelchairs", self.wheelchairs, 0, self.party)
        check_whole("booked_s", self.booked_s, -MAX_SECONDS, MAX_SECONDS)


@dataclass(frozen=True, kw_only=True)
class Charger:
    location: int
    plugs: int
    m_per_s: float
    """The range that each plug gives in a second."""

    def __post_init__(self) -> None:
        check_whole("plugs", self.plugs, 0, 100_000)
        _check_real("m_per_s", self.m_per_s, 0, MAX_METRES)


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """Locations index the two square tables, whose diagonals count as zero."""

    duration_s: NDArray[np.integer]
    distance_m: NDArray[np.integer]
    station: int
    vehicles: tuple[Vehicle, ...]
    requests: tuple[Request, ...]
    max_travel_s: int | None = None
    dwell_s: int = 0
    """Spent once before leaving a place where anyone got on or off."""
    board_s: int = 0
    """Spent for each passenger who gets on; in a shift also for each who gets off."""
    one_trip: bool = True
    """Each vehicle makes one trip, to the station, and driving is free. False makes it a shift, which has the rest."""
    start_s: int = 0
    """Nothing moves before this."""
    max_ride_s: int | None = None
    """From pickup to drop-off, without the party's own boarding."""
    travel_price: float = 1
    km_price: float = 0
    """A plan costs `travel_price` for each second of each passenger's travel time, and this for each vehicle-km."""
    reserve_m: int = 0
    chargers: tuple[Charger, ...] = ()
    """At most one at a location."""
    shortest_charge_s: int = 0
    """No shorter one is planned."""
    traffic: tuple[tuple[int, float], ...] = ()
    """From each time on, the share of the tables' speed. Before the first it is 1."""
    dwells_s: tuple[tuple[int, int], ...] = ()
    """Locations with a time of their own in place of `dwell_s`."""

    def __post_init__(self) -> None:
        duration = _table("duration_s", self.duration_s, MAX_SECONDS)
        distance = _table("distance_m", self.distance_m, MAX_METRES)
        if duration.shape != distance.shape:
            raise ValueError("duration_s and distance_m must be of the same size")
        no_road = (duration == NO_ROAD) | (distance == NO_ROAD)
        for name, table in (("duration_s", duration), ("distance_m", distance)):
            table[no_road] = NO_ROAD
            np.fill_diagonal(table, 0)
            table.flags.writeable = False
            object.__setattr__(self, name, table)
        for name in ("vehicles", "requests", "chargers", "traffic", "dwells_s"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

        _check_locations(self)
        _check_rules(self)
        if self.one_trip:
            _check_one_trip(self)
        _check_held_trips(self)

    @cached_property
    def _traffic(self) -> Traffic:
        return Traffic(self.traffic)

    @cached_property
    def _dwells_s(self) -> dict[int, int]:
        return dict(self.dwells_s)


def traffic_of(problem: Problem) -> Traffic:
    return problem._traffic


def dwell_at(problem: Problem, location: int) -> int:
    return problem._dwells_s.get(location, problem.dwell_s)


def destination_of(problem: Problem, request: Request) -> int:
    return problem.station if request.destination is None else request.destination


def travel_limit(problem: Problem, request: Request) -> int | None:
    return problem.max_travel_s if request.max_travel_s is None else request.max_travel_s


def ride_limit(problem: Problem, request: Request) -> int | None:
    return problem.max_ride_s if request.max_ride_s is None else request.max_ride_s


def duty_start(problem: Problem, vehicle: Vehicle) -> int:
    return vehicle.available_s if problem.one_trip else max(problem.start_s, vehicle.available_s)


def duty_of(problem: Problem, vehicle: Vehicle) -> tuple[Span, list[Span]]:
    """From when to when, and the breaks within that, none of which overlap."""
    start_s, end_s = duty_start(problem, vehicle), FOREVER_S if vehicle.done_by_s is None else vehicle.done_by_s
    breaks: list[Span] = []
    for pause_s, resume_s in sorted(vehicle.breaks_s):
        if breaks and pause_s < breaks[-1][1]:
            pause_s, resume_s = breaks[-1][0], max(resume_s, breaks.pop()[1])
        if resume_s > start_s and pause_s < end_s:
            breaks.append((max(pause_s, start_s), min(resume_s, end_s)))
    return (start_s, end_s), breaks


def windows(problem: Problem, request: Request) -> tuple[Span, Span]:
    """The earliest and latest pickup, and drop-off, that its own times and the travel limit allow."""
    limit = travel_limit(problem, request)
    if request.arrive_by_s is None:
        begin, end = request.requested_s, FOREVER_S if limit is None else request.requested_s + limit
    else:
        begin, end = -FOREVER_S if limit is None else request.arrive_by_s - limit, request.arrive_by_s
    on, off = request.pickup_window_s or (begin, end), request.dropoff_window_s or (begin, end)
    return (max(begin, on[0]), min(end, on[1])), (max(begin, off[0]), min(end, off[1]))


def held_trips(vehicle: Vehicle) -> list[tuple[int, ...]]:
    """Each names every request twice."""
    trips = [*([] if vehicle.held_route is None else [vehicle.held_route]), *vehicle.held_trips]
    return [(*trip, *(index for index in trip if trip.count(index) == 1)) for trip in trips if trip]


def check_pickups(problem: Problem, routes: Iterable[Iterable[int]]) -> None:
    seen = set()
    for route in routes:
        for index in route:
            check_whole("a request in a route", index, 0, len(problem.requests) - 1)
            if index in seen or problem.requests[index].boarded_s is not None:
                raise ValueError(f"request {index} would board twice")
            seen.add(index)


def _check_locations(problem: Problem) -> None:
    last = len(problem.duration_s) - 1
    check_whole("station", problem.station, 0, last)
    for index, vehicle in enumerate(problem.vehicles):
        check_whole(f"vehicles[{index}].location", vehicle.location, 0, last)
        _check_optional(f"vehicles[{index}].end_location", vehicle.end_location, 0, last)
    for index, request in enumerate(problem.requests):
        check_whole(f"requests[{index}].location", request.location, 0, last)
        _check_optional(f"requests[{index}].destination", request.destination, 0, last)
        _check_optional(f"requests[{index}].vehicle", request.vehicle, 0, len(problem.vehicles) - 1)
    for index, charger in enumerate(problem.chargers):
        check_whole(f"chargers[{index}].location", charger.location, 0, last)
    if len({charger.location for charger in problem.chargers}) < len(problem.chargers):
        raise ValueError("chargers must each have a location of their own")
    for location, _ in problem.dwells_s:
        check_whole("a location in dwells_s", location, 0, last)


def _check_rules(problem: Problem) -> None:
    for name in ("max_travel_s", "max_ride_s"):
        _check_optional(name, getattr(problem, name), 0, MAX_SECONDS)
    for dwell_s in (problem.dwell_s, *(own_s for _, own_s in problem.dwells_s)):
        check_whole("dwell_s", dwell_s, 0, 86_400)
    check_whole("board_s", problem.board_s, 0, 3_600)
    check_whole("start_s", problem.start_s, -MAX_SECONDS, MAX_SECONDS)
    check_whole("reserve_m", problem.reserve_m, 0, MAX_METRES)
    check_whole("shortest_charge_s", problem.shortest_charge_s, 0, 86_400)
    for name in ("travel_price", "km_price"):
        _check_real(name, getattr(problem, name), 0, MAX_PRICE)
    for from_s, speed in problem.traffic:
        check_whole("a time in traffic", from_s, 0, MAX_SECONDS)
        _check_real("a speed in traffic", speed, 0.05, 2)
    if any(later[0] <= step[0] for step, later in pairwise(problem.traffic)):
        raise ValueError("traffic must be in order of time")


def _check_one_trip(problem: Problem) -> None:
    """Passing over a shift's field would give a plan for another problem."""
    firsts = ((Problem, [problem], "start_s"), (Vehicle, problem.vehicles, "battery_m"))
    for kind, items, first in (*firsts, (Request, problem.requests, "destination")):
        own = fields(kind)
        for field in own[[field.name for field in own].index(first) :]:
            if any(getattr(item, field.name) != field.default for item in items):
                raise ValueError(f"{field.name} belongs to a shift, which needs one_trip=False")


def _check_held_trips(problem: Problem) -> None:
    holder: dict[int, int] = {}
    pickups: list[Iterable[int]] = []
    for number, vehicle in enumerate(problem.vehicles):
        if any(trip.count(index) > 2 for trip in vehicle.held_trips for index in trip):
            raise ValueError(f"a held trip of vehicle {number} names a request more than twice")
        pickups += [vehicle.held_route or (), *map(set, vehicle.held_trips)]
        holder |= {index: number for trip in held_trips(vehicle) for index in trip}
    check_pickups(problem, pickups)
    for index, request in enumerate(problem.requests):
        if request.vehicle is None or request.boarded_s is not None:
            continue
        is_closed = problem.one_trip and problem.vehicles[request.vehicle].held_route is not None
        if (index in holder or is_closed) and holder.get(index) != request.vehicle:
            raise ValueError(f"request {index} is held to vehicle {request.vehicle}, against a held route")


def _table(name: str, values: NDArray[np.integer], high: int) -> NDArray[np.int32]:
    table = np.asarray(values)
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size or table.dtype.kind not in "iu":
        raise ValueError(f"{name} must be a square table of whole numbers")
    if table.min() < NO_ROAD or table.max() > high:
        raise ValueError(f"{name} must hold numbers from 0 to {high:,}, or NO_ROAD")
    return table.astype(np.int32)
