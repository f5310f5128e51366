"""A problem for the solver, with the names to report it by."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.road_access import RoadAccess
from fmt_desktop._planning.yardstick import Yardstick, yardsticks
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import STATION, Routes, Scenario
from fmt_desktop._scenario.requests import Request, pickup_place
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import why_it_needs_a_shift
from solver._model import MAX_METRES, MAX_SECONDS, destination_of

MAX_LOCATIONS = 6_000
_NOWHERE = Ref("location", "")
"""Where those who need a shift wait: one more location, the last, which no road reaches."""


class Ride(NamedTuple):
    """A request in words, as the fields of its `PassengerRow`."""

    place: str
    stop: str | None = None
    from_station: str | None = None
    destination: str | None = None
    train: str | None = None
    promised_from_s: int | None = None
    promised_until_s: int | None = None


@dataclass(frozen=True, eq=False)
class NamedProblem:
    name: str
    problem: solver.Problem
    vehicle_ids: tuple[str, ...]
    """Those in service."""
    request_ids: tuple[str, ...]
    rides: tuple[Ride, ...]
    locations: tuple[Ref, ...] = ()
    """What stands at each index of the tables; empty for a matrix instance."""
    off_road: dict[Ref, str] = field(default_factory=dict)
    stranded: dict[str, str] = field(default_factory=dict)
    """Why a request is in no plan, where its place, the station or the vehicle it is pinned to cannot be used,
    or where it needs a shift."""
    need_a_shift: frozenset[str] = frozenset()
    """Those of the stranded that ask for more than one trip to the main station can give."""
    today: tuple[Yardstick, ...] = ()
    """By request, if the scenario knows of any transit."""

    @cached_property
    def request_index(self) -> dict[str, int]:
        return {request: index for index, request in enumerate(self.request_ids)}

    @cached_property
    def vehicle_index(self) -> dict[str, int]:
        return {vehicle: index for index, vehicle in enumerate(self.vehicle_ids)}

    def place_at(self, location: int) -> Ref:
        return self.locations[location] if self.locations else Ref("location", str(location))

    def plan_of(self, routes: Routes) -> solver.Plan:
        """What the problem no longer has, or cannot use, is left out."""
        index = {request: n for request, n in self.request_index.items() if request not in self.stranded}
        usable = {vehicle: route for vehicle, route in routes.items() if Ref("vehicle", vehicle) not in self.off_road}
        return solver.Plan(tuple(tuple(index[r] for r in usable.get(v, ()) if r in index) for v in self.vehicle_ids))

    def routes_of(self, plan: solver.Plan) -> Routes:
        routes = zip(self.vehicle_ids, plan.routes, strict=True)
        return {vehicle: tuple(self.request_ids[index] for index in route) for vehicle, route in routes if route}


def instance_problem(instance: MatrixInstance, name: str) -> NamedProblem:
    problem = instance.problem
    rides = tuple(
        Ride(
            f"location {r.location}", destination=None if problem.one_trip else f"location {destination_of(problem, r)}"
        )
        for r in problem.requests
    )
    vehicle_ids, request_ids = (tuple(map(str, ids)) for ids in (instance.vehicle_ids, instance.request_ids))
    return NamedProblem(name, problem, vehicle_ids, request_ids, rides)


def one_trip_problem(
    access: RoadAccess,
    checkpoint: Callable[[], None] = lambda: None,
    *,
    every_stop: bool = False,
    tables_from: NamedProblem | None = None,
) -> NamedProblem:
    """`tables_from` is a problem on the same roads, places and requests, whose tables are used if they fit."""
    scenario, rules, due = access.scenario, access.scenario.rules, access.scenario.due
    for_a_shift = {r.id: reason for r in due if (reason := why_it_needs_a_shift(scenario, r))}
    pins, places = scenario.pins(), scenario.places()
    pickups, stranded = pickups_of(access, due, pins)
    pickups = [_NOWHERE if r.id in for_a_shift else place for r, place in zip(due, pickups, strict=True)]
    stranded |= for_a_shift
    wanted = {STATION, *pickups, *(Ref("stop", stop.id) for stop in scenario.stops if every_stop)}
    location, reached = numbered(places, (ref for ref in places if ref in wanted or ref.kind == "vehicle"))
    locations, location[_NOWHERE] = (*reached, *[STATION] * bool(for_a_shift)), len(reached)
    if tables_from is not None and tables_from.locations == locations:
        seconds, metres = tables_from.problem.duration_s, tables_from.problem.distance_m
    else:
        seconds, metres = tables_between(access, reached, checkpoint)
        if for_a_shift:
            seconds, metres = (np.pad(table, (0, 1), constant_values=solver.NO_ROAD) for table in (seconds, metres))

    vehicles, requests = one_trip_parts(scenario, due, pickups, location, pins.keys() - stranded)
    limit_s, to_station_s = round(rules.max_travel_min * 60), seconds[:, location[STATION]]
    requests = tuple(_by(r.promised_until_s, own, limit_s, to_station_s) for r, own in zip(due, requests, strict=True))
    problem = solver.Problem(
        duration_s=seconds,
        distance_m=metres,
        station=location[STATION],
        vehicles=vehicles,
        requests=requests,
        max_travel_s=limit_s,
        dwell_s=rules.dwell_s,
        board_s=rules.board_s,
    )
    return NamedProblem(
        scenario.name,
        problem,
        tuple(vehicle.id for vehicle in scenario.vehicles if vehicle.in_service),
        tuple(request.id for request in due),
        tuple(
            Ride(access.pickup_name(r), r.stop, None, None, None, r.promised_from_s, r.promised_until_s) for r in due
        ),
        locations,
        access.off_road,
        stranded,
        frozenset(for_a_shift),
        tables_from.today if tables_from else yardsticks(access, due, checkpoint),
    )


def _by(until_s: int | None, own: solver.Request, limit_s: int, to_station_s: np.ndarray) -> solver.Request:
    """One trip knows no pickup windows. But whoever is at the station a direct drive after `until_s` was on by then."""
    if until_s is None:
        return own
    promised_s = max(0, until_s + to_station_s.item(own.location) - own.requested_s)
    return replace(own, max_travel_s=min(promised_s, own.max_travel_s or limit_s))


def one_trip_parts(
    scenario: Scenario,
    requests: Sequence[Request],
    pickups: Sequence[Ref],
    location: Mapping[Ref, int],
    pinned: Collection[str],
) -> tuple[tuple[solver.Vehicle, ...], tuple[solver.Request, ...]]:
    """The fleet and the requests with the fields that one trip and a shift share. Only the pins of `pinned` count."""
    fleet, start_s = [vehicle for vehicle in scenario.vehicles if vehicle.in_service], scenario.rules.start_s
    vehicle_index: dict[str | None, int] = {vehicle.id: index for index, vehicle in enumerate(fleet)}
    index = {request.id: number for number, request in enumerate(requests) if request.id in pinned}
    holder = {request: vehicle.id for vehicle in fleet if vehicle.held_trips for request in vehicle.held}
    vehicles = tuple(
        solver.Vehicle(
            location=location[Ref("vehicle", v.id)],
            seats=v.seats,
            range_m=round(v.range_km * 1000),
            available_s=max(v.available_s or 0, start_s),
            done_by_s=v.done_by_s,
            held_route=None if v.held_route is None else tuple(index[r] for r in v.held_route if r in index),
        )
        for v in fleet
    )
    return vehicles, tuple(
        solver.Request(
            location=location[place],
            party=request.party,
            requested_s=scenario.times_of(request).wanted_s,
            max_travel_s=None if request.max_travel_min is None else round(request.max_travel_min * 60),
            vehicle=vehicle_index.get(holder.get(request.id, request.vehicle)) if request.id in pinned else None,
        )
        for request, place in zip(requests, pickups, strict=True)
    )


def tables_between(
    access: RoadAccess, locations: tuple[Ref, ...], checkpoint: Callable[[], None]
) -> tuple[np.ndarray, np.ndarray]:
    if len(locations) > MAX_LOCATIONS:
        raise UserError(
            f"The scenario has {len(locations):,} different places to drive between; the limit is"
            f" {MAX_LOCATIONS:,}. Let requests wait at stops, or plan a smaller area."
        )
    seconds, metres = access.travel.tables(access.snaps.take([access.index[ref] for ref in locations]), checkpoint)
    no_road = np.array([ref in access.off_road or ref in access.withdrawn for ref in locations])
    seconds[no_road[:, None] | no_road | (seconds > MAX_SECONDS) | (metres > MAX_METRES)] = solver.NO_ROAD
    metres[seconds == solver.NO_ROAD] = solver.NO_ROAD
    return seconds, metres


def pickups_of(
    access: RoadAccess, requests: Iterable[Request], pins: Mapping[str, str]
) -> tuple[list[Ref], dict[str, str]]:
    """Each request's place, and the reasons of the stranded."""
    places, stranded, unusable = [], {}, access.off_road | access.withdrawn
    for request in requests:
        place = pickup_place(request)
        if (vehicle := Ref("vehicle", pins.get(request.id, ""))) in unusable:
            # The pin holds: the request goes where its vehicle is, which no road reaches.
            place, stranded[request.id] = vehicle, f"It is pinned to {vehicle.id}. {unusable[vehicle]}"
        elif reason := access.obstacle(request):
            stranded[request.id] = reason + (f" The pin to {vehicle.id} is kept for later." if vehicle.id else "")
        places.append(place)
    return places, stranded


def numbered(places: Mapping[Ref, object], refs: Iterable[Ref]) -> tuple[dict[Ref, int], tuple[Ref, ...]]:
    """Each one's location, and what stands at each. Requests at the very same point share one, and its dwell time."""
    numbers: dict[object, int] = {}
    location: dict[Ref, int] = {}
    locations: list[Ref] = []
    for ref in refs:
        location[ref] = numbers.setdefault(places[ref] if ref.kind in ("request", "dropoff") else ref, len(numbers))
        if location[ref] == len(locations):
            locations.append(ref)
    return location, tuple(locations)
