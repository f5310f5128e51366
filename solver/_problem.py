"""The problem and a plan for it, in whole seconds and metres. All that reaches a kernel is checked here."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

NO_ROAD = -1
"""Stands in both tables where one location cannot be reached from another."""

# These keep every sum in the kernels well inside 64 bits.
MAX_SECONDS = 10_000_000
MAX_METRES = 100_000_000
MAX_PEOPLE = 1_000


def _check(name: str, value: object, low: int, high: int) -> None:
    # `int` comes first because it is several times quicker to recognise.
    if not isinstance(value, (int, Integral)) or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")


def _check_optional(name: str, value: object, low: int, high: int) -> None:
    if value is not None:
        _check(name, value, low, high)


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """Makes at most one trip: from `location`, through some pickups, to the station."""

    location: int
    seats: int
    range_m: int
    available_s: int = 0
    done_by_s: int | None = None
    held_route: tuple[int, ...] | None = None
    """Requests that it picks up in just this order, and no others."""

    def __post_init__(self) -> None:
        _check("seats", self.seats, 0, MAX_PEOPLE)
        _check("range_m", self.range_m, 0, MAX_METRES)
        _check("available_s", self.available_s, -MAX_SECONDS, MAX_SECONDS)
        _check_optional("done_by_s", self.done_by_s, -MAX_SECONDS, MAX_SECONDS)


@dataclass(frozen=True, kw_only=True)
class Request:
    """A party that rides together from `location` to the station."""

    location: int
    party: int = 1
    requested_s: int = 0
    max_travel_s: int | None = None
    """Replaces the problem's common limit."""
    vehicle: int | None = None
    """The vehicle that it is held to, even if that breaks a limit."""
    boarded_s: int | None = None
    """When it boarded `vehicle`, if it is aboard already. It is then in no route."""

    def __post_init__(self) -> None:
        _check("party", self.party, 1, MAX_PEOPLE)
        _check("requested_s", self.requested_s, -MAX_SECONDS, MAX_SECONDS)
        _check_optional("max_travel_s", self.max_travel_s, 0, MAX_SECONDS)
        _check_optional("boarded_s", self.boarded_s, -MAX_SECONDS, MAX_SECONDS)
        if self.boarded_s is not None and self.vehicle is None:
            raise ValueError("a request that has boarded must name its vehicle")


@dataclass(frozen=True)
class Plan:
    """For each vehicle, the indices of its requests in pickup order."""

    routes: tuple[tuple[int, ...], ...]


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
    """Spent once at each stop visited."""
    board_s: int = 0
    """Spent for each passenger who boards."""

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
        object.__setattr__(self, "vehicles", tuple(self.vehicles))
        object.__setattr__(self, "requests", tuple(self.requests))

        last = len(duration) - 1
        _check("station", self.station, 0, last)
        _check_optional("max_travel_s", self.max_travel_s, 0, MAX_SECONDS)
        _check("dwell_s", self.dwell_s, 0, 86_400)
        _check("board_s", self.board_s, 0, 3_600)
        for index, vehicle in enumerate(self.vehicles):
            _check(f"vehicles[{index}].location", vehicle.location, 0, last)
        for index, request in enumerate(self.requests):
            _check(f"requests[{index}].location", request.location, 0, last)
            _check_optional(f"requests[{index}].vehicle", request.vehicle, 0, len(self.vehicles) - 1)
        _check_held_routes(self)


def travel_limit(problem: Problem, request: Request) -> int | None:
    return problem.max_travel_s if request.max_travel_s is None else request.max_travel_s


def check_plan(problem: Problem, plan: Plan) -> None:
    if len(plan.routes) != len(problem.vehicles):
        raise ValueError(f"the plan has {len(plan.routes)} routes for {len(problem.vehicles)} vehicles")
    _check_pickups(problem, plan.routes)


def _check_pickups(problem: Problem, routes: Iterable[tuple[int, ...]]) -> None:
    seen = set()
    for route in routes:
        for index in route:
            _check("a request in a route", index, 0, len(problem.requests) - 1)
            if index in seen or problem.requests[index].boarded_s is not None:
                raise ValueError(f"request {index} would board twice")
            seen.add(index)


def _check_held_routes(problem: Problem) -> None:
    held = {v: vehicle.held_route for v, vehicle in enumerate(problem.vehicles) if vehicle.held_route is not None}
    _check_pickups(problem, held.values())
    holder = {index: v for v, route in held.items() for index in route}
    for index, request in enumerate(problem.requests):
        if request.vehicle is None or request.boarded_s is not None:
            continue
        if (index in holder or request.vehicle in held) and holder.get(index) != request.vehicle:
            raise ValueError(f"request {index} is held to vehicle {request.vehicle}, against a held route")


def _table(name: str, values: NDArray[np.integer], high: int) -> NDArray[np.int32]:
    table = np.asarray(values)
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size or table.dtype.kind not in "iu":
        raise ValueError(f"{name} must be a square table of whole numbers")
    if table.min() < NO_ROAD or table.max() > high:
        raise ValueError(f"{name} must hold numbers from 0 to {high:,}, or NO_ROAD")
    return table.astype(np.int32)
