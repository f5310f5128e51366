"""The one place that turns routes into times and violations. It shares no code with the search."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from solver._problem import NO_ROAD, Plan, Problem, check_plan, travel_limit


@dataclass(frozen=True, kw_only=True)
class Trip:
    """One carried request. Its times are those of each passenger in the party."""

    request: int
    vehicle: int
    pickup_s: int
    wait_s: int
    ride_s: int
    direct_s: int | None
    """The drive straight to the station, if there is a road."""

    @property
    def travel_s(self) -> int:
        return self.wait_s + self.ride_s


@dataclass(frozen=True, kw_only=True)
class RouteTimes:
    """One vehicle that drives to the station."""

    vehicle: int
    stops: int
    load: int
    distance_m: int
    arrival_s: int


@dataclass(frozen=True, kw_only=True)
class Violation:
    kind: str
    """One of seats, range, travel_time, done_by, pin and unreachable."""
    vehicle: int
    request: int | None = None
    excess: int = 0
    """How far over the limit, in passengers, metres or seconds."""


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    routes: tuple[RouteTimes, ...]
    trips: tuple[Trip, ...]
    unserved: tuple[int, ...]
    """Requests in no route, or in one that has a leg without a road."""
    violations: tuple[Violation, ...]
    unserved_passengers: int
    total_travel_s: int


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Drive `plan`, whatever limits it breaks."""
    check_plan(problem, plan)
    aboard = riders_aboard(problem)
    routes: list[RouteTimes] = []
    trips: list[Trip] = []
    violations = list(_broken_pins(problem, plan))
    for vehicle, pickups in enumerate(plan.routes):
        route, its_trips, its_violations = evaluate_route(problem, vehicle, pickups, aboard[vehicle])
        routes += [route] if route else []
        trips += its_trips
        violations += its_violations

    carried = {trip.request for trip in trips}
    unserved = tuple(index for index in range(len(problem.requests)) if index not in carried)
    return Evaluation(
        routes=tuple(routes),
        trips=tuple(trips),
        unserved=unserved,
        violations=tuple(violations),
        unserved_passengers=sum(problem.requests[index].party for index in unserved),
        total_travel_s=sum(problem.requests[trip.request].party * trip.travel_s for trip in trips),
    )


def riders_aboard(problem: Problem) -> list[list[int]]:
    aboard: list[list[int]] = [[] for _ in problem.vehicles]
    for index, request in enumerate(problem.requests):
        if request.vehicle is not None and request.boarded_s is not None:
            aboard[request.vehicle].append(index)
    return aboard


def evaluate_route(
    problem: Problem, vehicle: int, pickups: tuple[int, ...], aboard: list[int]
) -> tuple[RouteTimes | None, list[Trip], list[Violation]]:
    """One vehicle's part of `evaluate`, without the pins. It has no times if it stays put or lacks a road."""
    if not pickups and not aboard:
        return None, [], []
    if missing_road := _missing_road(problem, vehicle, pickups):
        return None, [], [missing_road]
    route, trips = _drive(problem, vehicle, pickups, aboard)
    return route, trips, list(_broken_limits(problem, route, trips))


def _missing_road(problem: Problem, vehicle: int, pickups: tuple[int, ...]) -> Violation | None:
    path = [problem.vehicles[vehicle].location, *(problem.requests[r].location for r in pickups), problem.station]
    for leg, (here, there) in enumerate(pairwise(path)):
        if problem.duration_s[here, there] == NO_ROAD:
            request = pickups[min(leg, len(pickups) - 1)] if pickups else None
            return Violation(kind="unreachable", vehicle=vehicle, request=request)
    return None


def _drive(
    problem: Problem, vehicle: int, pickups: tuple[int, ...], aboard: list[int]
) -> tuple[RouteTimes, list[Trip]]:
    requests = problem.requests
    here, now = problem.vehicles[vehicle].location, problem.vehicles[vehicle].available_s
    boarded = {index: requests[index].boarded_s or 0 for index in aboard}
    metres = stops = 0
    for stop, boarding in groupby(pickups, key=lambda index: requests[index].location):
        now += int(problem.duration_s[here, stop])
        metres += int(problem.distance_m[here, stop])
        for index in boarding:
            boarded[index] = now = max(now, requests[index].requested_s)
            now += problem.board_s * requests[index].party
        now += problem.dwell_s
        here = stop
        stops += 1
    now += int(problem.duration_s[here, problem.station])
    metres += int(problem.distance_m[here, problem.station])

    trips = []
    for index, pickup_s in boarded.items():
        direct_s = int(problem.duration_s[requests[index].location, problem.station])
        trips.append(
            Trip(
                request=index,
                vehicle=vehicle,
                pickup_s=pickup_s,
                wait_s=pickup_s - requests[index].requested_s,
                ride_s=now - pickup_s,
                direct_s=None if direct_s == NO_ROAD else direct_s,
            )
        )
    load = sum(requests[index].party for index in boarded)
    return RouteTimes(vehicle=vehicle, stops=stops, load=load, distance_m=metres, arrival_s=now), trips


def _broken_limits(problem: Problem, route: RouteTimes, trips: list[Trip]) -> Iterator[Violation]:
    vehicle = problem.vehicles[route.vehicle]
    for kind, value, limit in (
        ("seats", route.load, vehicle.seats),
        ("range", route.distance_m, vehicle.range_m),
        ("done_by", route.arrival_s, vehicle.done_by_s),
    ):
        if limit is not None and value > limit:
            yield Violation(kind=kind, vehicle=route.vehicle, excess=value - limit)
    for trip in trips:
        limit = travel_limit(problem, problem.requests[trip.request])
        if limit is not None and trip.travel_s > limit:
            yield Violation(
                kind="travel_time", vehicle=trip.vehicle, request=trip.request, excess=trip.travel_s - limit
            )


def _broken_pins(problem: Problem, plan: Plan) -> Iterator[Violation]:
    for index, request in enumerate(problem.requests):
        if request.vehicle is not None and request.boarded_s is None and index not in plan.routes[request.vehicle]:
            yield Violation(kind="pin", vehicle=request.vehicle, request=index)
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.held_route is not None and tuple(vehicle.held_route) != tuple(plan.routes[index]):
            yield Violation(kind="pin", vehicle=index)
