"""Why a request was left behind: the first test that no vehicle passes when it serves that request alone."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from solver._model.evaluation import Evaluation, evaluate_route
from solver._model.plan import Plan, riders_aboard
from solver._model.problem import (
    FOREVER_S,
    NO_ROAD,
    Problem,
    Request,
    destination_of,
    duty_of,
    dwell_at,
    held_trips,
    ride_limit,
    traffic_of,
    travel_limit,
    windows,
)

_MOST_TRIED = 6  # vehicles with free seats, soonest first; thousands may be unserved


class Cause(Enum):
    NO_VEHICLE = auto()
    NO_ROAD_TO_STATION = auto()  # or to any other destination
    PARTY_TOO_LARGE = auto()
    NO_ROAD_FROM_VEHICLES = auto()
    OUT_OF_RANGE = auto()
    OVER_TRAVEL_LIMIT = auto()
    AFTER_DONE_BY = auto()
    CROWDED_OUT = auto()
    LEFT_OUT = auto()  # a vehicle has room for it as the plan stands
    NO_WHEELCHAIR_PLACE = auto()
    IMPOSSIBLE_TIMES = auto()  # for any vehicle, from when it was heard of
    OFF_DUTY = auto()
    HELD_TRIP = auto()


@dataclass(frozen=True)
class Reason:
    cause: Cause
    vehicle: int | None = None
    """The vehicle that comes closest."""
    shortfall: int = 0
    """By how much it fails, in seats, metres or seconds."""


def explain_unserved(
    problem: Problem, plan: Plan, evaluation: Evaluation, heard_s: Mapping[int, int] | None = None
) -> dict[int, Reason]:
    """`heard_s` says when a shift's requests were answered, if later than its start."""
    unserved = evaluation.unserved
    if not problem.vehicles:
        return dict.fromkeys(unserved, Reason(Cause.NO_VEHICLE))
    if not problem.one_trip:
        return _refusals(problem, unserved, heard_s or {})
    never = np.iinfo(np.int32).max
    start, seats, range_m, available_s, done_by_s = np.array(
        [
            (v.location, v.seats, v.range_m, v.available_s, never if v.done_by_s is None else v.done_by_s)
            for v in problem.vehicles
        ],
        dtype=np.int64,
    ).T

    free_seats, aboard = seats.copy(), riders_aboard(problem)
    for route in evaluation.routes:
        free_seats[route.vehicle] -= route.load
    free_seats[[vehicle.held_route is not None for vehicle in problem.vehicles]] = 0

    def has_room(vehicle: int, index: int) -> bool:
        route = plan.routes[vehicle]
        tries = ((*route[:position], index, *route[position:]) for position in range(len(route) + 1))
        return any(not evaluate_route(problem, vehicle, pickups, aboard[vehicle])[2] for pickups in tries)

    def reason_for(index: int) -> Reason:
        request = problem.requests[index]
        stop = request.location
        direct_s = int(problem.duration_s[stop, problem.station])
        if direct_s == NO_ROAD:
            return Reason(Cause.NO_ROAD_TO_STATION)
        approach_s = problem.duration_s[start, stop]
        pickup_s = np.maximum(available_s + approach_s, request.requested_s)
        arrival_s = pickup_s + problem.board_s * request.party + problem.dwell_s + direct_s
        metres = problem.distance_m[start, stop] + problem.distance_m[stop, problem.station]
        limit = travel_limit(problem, request)
        tests = (
            (Cause.PARTY_TOO_LARGE, request.party - seats),
            (Cause.NO_ROAD_FROM_VEHICLES, approach_s == NO_ROAD),
            (Cause.OUT_OF_RANGE, metres - range_m),
            (Cause.OVER_TRAVEL_LIMIT, arrival_s - request.requested_s - (never if limit is None else limit)),
            (Cause.AFTER_DONE_BY, arrival_s - done_by_s),
        )
        if isinstance(able := _narrowed(problem, request, tests), Reason):
            return able
        able = able[free_seats[able] >= request.party]
        for vehicle in able[np.argsort(arrival_s[able], kind="stable")[:_MOST_TRIED]].tolist():
            if index not in plan.routes[vehicle] and has_room(vehicle, index):
                return Reason(Cause.LEFT_OUT, vehicle)
        return Reason(Cause.CROWDED_OUT)

    return {index: reason_for(index) for index in unserved}


def _narrowed(problem: Problem, request: Request, tests: Iterable[tuple[Cause, np.ndarray]]) -> Reason | np.ndarray:
    """The vehicles that pass all tests, each of which gives by how much every vehicle fails it."""
    able = np.arange(len(problem.vehicles)) if request.vehicle is None else np.array([request.vehicle])
    for cause, shortfall in tests:
        closest = int(able[shortfall[able].argmin()])
        if shortfall[closest] > 0:
            return Reason(cause, closest, int(shortfall[closest]))
        able = able[shortfall[able] <= 0]
    return able


def _refusals(problem: Problem, refused: Sequence[int], heard_s: Mapping[int, int]) -> dict[int, Reason]:
    vehicles, traffic = problem.vehicles, traffic_of(problem)
    holder = {index: v for v, vehicle in enumerate(vehicles) for trip in held_trips(vehicle) for index in trip}
    start, seats, chairs, range_m, full_m = np.array(
        [(v.location, v.seats, v.wheelchair_places, v.range_m, v.full_m) for v in vehicles]
    ).T
    depots = np.array([-1 if v.end_location is None else v.end_location for v in vehicles])
    chargers = [charger.location for charger in problem.chargers if charger.plugs and charger.m_per_s]
    metres = np.where(problem.distance_m == NO_ROAD, 10**9, problem.distance_m) if refused else problem.distance_m
    can_charge = metres[np.ix_(start, chargers)].min(axis=1, initial=10**9) <= np.maximum(
        0, range_m - problem.reserve_m
    )
    stints = []
    for number, ((from_s, to_s), breaks) in enumerate(duty_of(problem, vehicle) for vehicle in vehicles):
        edges_s = [from_s, *(time_s for pause in breaks for time_s in pause), to_s]
        stints += [(number, *stint) for stint in zip(edges_s[::2], edges_s[1::2], strict=True)]
    whose, opens_s, closes_s = np.array(stints).T

    def least(by_stint: np.ndarray) -> np.ndarray:
        return np.minimum.reduceat(by_stint, np.searchsorted(whose, np.arange(len(vehicles))))

    def reason_for(index: int) -> Reason:
        request = problem.requests[index]
        here, there = request.location, destination_of(problem, request)
        if (usual_s := problem.duration_s.item(here, there)) == NO_ROAD:
            return Reason(Cause.NO_ROAD_TO_STATION)
        (first_s, last_s), (off_from_s, off_to_s) = windows(problem, request)
        first_s, board_s = max(first_s, problem.start_s, heard_s.get(index, first_s)), request.party * problem.board_s
        drive_s = traffic.arrival_s(first_s, usual_s) - first_s + (here != there) * dwell_at(problem, here)
        longest_s = FOREVER_S if (limit_s := ride_limit(problem, request)) is None else limit_s
        first_s, last_s = max(first_s, off_from_s - longest_s - board_s), min(last_s, off_to_s - drive_s - board_s)
        approach_s = problem.duration_s[start, here]
        needed_m = metres[start, here] + metres[here, there] + np.where(depots < 0, 0, metres[there, depots])
        if chargers:
            onward_m = np.minimum(np.where(depots < 0, 0, metres[there, depots]), metres[there, chargers].min())
            charged_m = metres[chargers, here].min() + metres[here, there] + onward_m - (full_m - range_m)
            needed_m = np.where(can_charge, np.minimum(needed_m, charged_m), needed_m)
        soonest_s = np.array(
            [traffic.arrival_s(*pair) for pair in zip(least(opens_s).tolist(), approach_s.tolist(), strict=True)]
        )
        pickup_s = np.maximum(np.maximum(opens_s, first_s), soonest_s[whose])
        overrun_s = np.maximum(pickup_s + board_s + drive_s, off_from_s) + board_s - closes_s
        tests = (
            (Cause.PARTY_TOO_LARGE, request.party - request.wheelchairs - seats),
            (Cause.NO_WHEELCHAIR_PLACE, request.wheelchairs - chairs),
            (
                Cause.IMPOSSIBLE_TIMES,
                np.full(len(start), max(first_s - last_s, off_from_s - off_to_s, drive_s - longest_s)),
            ),
            (
                Cause.NO_ROAD_FROM_VEHICLES,
                (approach_s == NO_ROAD) | ((depots >= 0) & (problem.duration_s[there, depots] == NO_ROAD)),
            ),
            (Cause.OFF_DUTY, least(np.maximum(opens_s - last_s, first_s - closes_s + 1))),
            (Cause.OUT_OF_RANGE, needed_m + problem.reserve_m - range_m),
            (Cause.OVER_TRAVEL_LIMIT, soonest_s - last_s),
            (Cause.AFTER_DONE_BY, least(np.where(pickup_s <= last_s, overrun_s, FOREVER_S))),
        )
        if isinstance(able := _narrowed(problem, request, tests), Reason):
            return able
        return Reason(Cause.HELD_TRIP, holder[index]) if index in holder else Reason(Cause.CROWDED_OUT)

    return {index: reason_for(index) for index in refused}
