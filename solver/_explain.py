"""Why a request was left behind: the first test that no vehicle passes when it serves that request alone."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from solver._evaluate import Evaluation, evaluate_route
from solver._plan import Plan, riders_aboard
from solver._problem import NO_ROAD, Problem, travel_limit

_MOST_TRIED = 6  # vehicles with free seats, soonest first; thousands may be unserved


class Cause(Enum):
    NO_VEHICLE = auto()
    NO_ROAD_TO_STATION = auto()
    PARTY_TOO_LARGE = auto()
    NO_ROAD_FROM_VEHICLES = auto()
    OUT_OF_RANGE = auto()
    OVER_TRAVEL_LIMIT = auto()
    AFTER_DONE_BY = auto()
    CROWDED_OUT = auto()
    LEFT_OUT = auto()  # a vehicle has room for it as the plan stands


@dataclass(frozen=True)
class Reason:
    cause: Cause
    vehicle: int | None = None
    """The vehicle that comes closest."""
    shortfall: int = 0
    """By how much it fails, in seats, metres or seconds."""


def explain_unserved(problem: Problem, plan: Plan, evaluation: Evaluation) -> dict[int, Reason]:
    unserved = evaluation.unserved
    if not problem.vehicles:
        return dict.fromkeys(unserved, Reason(Cause.NO_VEHICLE))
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
        able = np.arange(len(start)) if request.vehicle is None else np.array([request.vehicle])
        for cause, shortfall in (
            (Cause.PARTY_TOO_LARGE, request.party - seats),
            (Cause.NO_ROAD_FROM_VEHICLES, approach_s == NO_ROAD),
            (Cause.OUT_OF_RANGE, metres - range_m),
            (Cause.OVER_TRAVEL_LIMIT, arrival_s - request.requested_s - (never if limit is None else limit)),
            (Cause.AFTER_DONE_BY, arrival_s - done_by_s),
        ):
            closest = int(able[shortfall[able].argmin()])
            if shortfall[closest] > 0:
                return Reason(cause, closest, int(shortfall[closest]))
            able = able[shortfall[able] <= 0]
        able = able[free_seats[able] >= request.party]
        for vehicle in able[np.argsort(arrival_s[able], kind="stable")[:_MOST_TRIED]].tolist():
            if index not in plan.routes[vehicle] and has_room(vehicle, index):
                return Reason(Cause.LEFT_OUT, vehicle)
        return Reason(Cause.CROWDED_OUT)

    return {index: reason_for(index) for index in unserved}
