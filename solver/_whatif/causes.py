"""Why a request is not carried: the first test that no vehicle passes even when empty, or else what each is doing."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from solver._model.evaluation import Evaluation, evaluate_route
from solver._model.plan import Plan, riders_aboard
from solver._model.problem import (
    FOREVER_S,
    NO_ROAD,
    Problem,
    Request,
    destination_of,
    dwell_at,
    held_trips,
    ride_limit,
    traffic_of,
    windows,
)
from solver._whatif.engagements import Engagements, Wish, duty_with_breaks
from solver._whatif.reason import Cause, Reason

_MOST_TOLD = 6  # vehicles, nearest first; thousands of requests may be refused
_FAR_M = 10**9
_BY_THE_CLOCK = (Cause.OFF_DUTY, Cause.OVER_TRAVEL_LIMIT, Cause.AFTER_DONE_BY)
_Tests = list[tuple[Cause, np.ndarray]]
"""Each gives by how much every vehicle fails it."""


def explain_unserved(
    problem: Problem, plan: Plan, evaluation: Evaluation, heard_s: Mapping[int, int] | None = None
) -> dict[int, Reason]:
    """`heard_s` says when a shift's requests were answered, if later than its start."""
    if not problem.vehicles:
        return dict.fromkeys(evaluation.unserved, Reason(Cause.NO_VEHICLE))
    causes = _Causes(problem, plan, evaluation)
    return {index: causes.of_fleet(index, (heard_s or {}).get(index)) for index in evaluation.unserved}


def explain_vehicles(
    problem: Problem, plan: Plan, evaluation: Evaluation, index: int, heard_s: int | None = None
) -> list[Reason]:
    """What keeps each vehicle from one request, whether another carries it or none."""
    if not problem.vehicles:
        return []
    causes = _Causes(problem, plan, evaluation)
    wish, tests = causes.tested(index, heard_s)
    return [causes.of_vehicle(number, index, wish, tests) for number in range(len(problem.vehicles))]


class _Causes:
    def __init__(self, problem: Problem, plan: Plan, evaluation: Evaluation) -> None:
        self._problem, self._plan, self._itineraries = problem, plan, evaluation.itineraries
        vehicles = problem.vehicles
        self._engagements = cache(lambda number: Engagements(problem, number, evaluation.itineraries[number]))
        self._aboard = riders_aboard(problem)
        self._holder = {index: v for v, one in enumerate(vehicles) for trip in held_trips(one) for index in trip}
        self._start, self._seats, self._chairs, self._range_m, self._full_m = np.array(
            [(v.location, v.seats, v.wheelchair_places, v.range_m, v.full_m) for v in vehicles]
        ).T
        self._free_seats = self._seats.copy()
        for route in evaluation.routes:
            self._free_seats[route.vehicle] -= route.load
        self._depots = np.array([-1 if v.end_location is None else v.end_location for v in vehicles])
        self._chargers = [charger.location for charger in problem.chargers if charger.plugs and charger.m_per_s]
        to_charger_m = self._metres(*np.ix_(self._start, self._chargers)).min(axis=1, initial=_FAR_M)
        self._can_charge = to_charger_m <= np.maximum(0, self._range_m - problem.reserve_m)
        stints = []
        for number in range(len(vehicles)):
            (from_s, to_s), breaks = duty_with_breaks(problem, number)
            edges_s = [from_s, *(time_s for pause in breaks for time_s in pause), to_s]
            stints += [(number, *stint) for stint in zip(edges_s[::2], edges_s[1::2], strict=True)]
        self._whose, self._opens_s, self._closes_s = np.array(stints).T
        self._first_stints = np.searchsorted(self._whose, np.arange(len(vehicles)))

    def of_fleet(self, index: int, heard_s: int | None) -> Reason:
        request = self._problem.requests[index]
        wish, tests = self.tested(index, heard_s)
        able = np.arange(len(self._start)) if request.vehicle is None else np.array([request.vehicle])
        allowed = able
        for cause, shortfall in tests:
            closest = int(able[shortfall[able].argmin()])
            if shortfall[closest] > 0:
                if cause in _BY_THE_CLOCK and self.of_vehicle(closest, index, wish, tests).cause == Cause.ON_BREAK:
                    break
                return (
                    Reason(cause)
                    if cause == Cause.NO_ROAD_TO_STATION
                    else Reason(cause, closest, int(shortfall[closest]))
                )
            able = able[shortfall[able] <= 0]
        if index in self._holder and not self._problem.one_trip:
            return Reason(Cause.HELD_TRIP, self._holder[index])
        told = self._nearest(allowed if len(allowed) <= _MOST_TOLD else able, wish)
        if self._problem.one_trip:
            with_seats = self._nearest(able[self._free_seats[able] >= request.party], wish)
            told = [*with_seats[: _MOST_TOLD // 2], *told] if len(self._start) > _MOST_TOLD else told
        own = tuple(self.of_vehicle(number, index, wish, tests) for number in list(dict.fromkeys(told))[:_MOST_TOLD])
        span_s = wish.first_s, wish.last_s
        for cause in (Cause.LEFT_OUT, Cause.ONE_TRIP):
            if first := next((one for one in own if one.cause == cause), None):
                return Reason(cause, first.vehicle, span_s=span_s, vehicles=own)
        return Reason(Cause.CROWDED_OUT, span_s=span_s, vehicles=own)

    def of_vehicle(self, number: int, index: int, wish: Wish, tests: _Tests) -> Reason:
        problem = self._problem
        failed = next((Reason(cause, number, int(short[number])) for cause, short in tests if short[number] > 0), None)
        if failed is not None and (problem.one_trip or failed.cause not in _BY_THE_CLOCK):
            return failed
        if self._holder.get(index, wish.request.vehicle) not in (None, number):
            return Reason(Cause.PINNED_ELSEWHERE, number)
        reason = self._engagements(number).reason(wish)
        if problem.one_trip:
            return self._on_one_trip(number, index, reason)
        return reason if failed is None or reason.cause in (Cause.ON_BREAK, Cause.OFF_DUTY) else failed

    def _on_one_trip(self, number: int, index: int, between_trips: Reason) -> Reason:
        problem, route = self._problem, self._plan.routes[number]
        is_held, has_seats = problem.vehicles[number].held_route is not None, self._has_seats(number, index)
        broken = []
        if has_seats and not is_held and index not in route:
            tries = ((*route[:position], index, *route[position:]) for position in range(len(route) + 1))
            every = (evaluate_route(problem, number, pickups, self._aboard[number]).violations for pickups in tries)
            if not (broken := min(every, key=len)):
                return Reason(Cause.LEFT_OUT, number)
        if between_trips.cause == Cause.LEFT_OUT and route:
            return replace(between_trips, cause=Cause.ONE_TRIP)
        if len(broken) == 1 and broken[0].kind == "range":
            return Reason(Cause.LOW_CHARGE, number, broken[0].excess)
        crowding = Cause.FEW_SEATS_FREE if self._free_seats[number] > 0 else Cause.FULL
        cause = Cause.HELD_TRIP if is_held else Cause.BUSY if has_seats else crowding
        visits = self._itineraries[number]
        return Reason(cause, number, 0, (visits[0].time_s, visits[-1].time_s) if visits else None, route)

    def _has_seats(self, number: int, index: int) -> bool:
        return bool(self._free_seats[number] >= self._problem.requests[index].party)

    def tested(self, index: int, heard_s: int | None) -> tuple[Wish, _Tests]:
        """Each vehicle is tried as if it had nothing else to do."""
        problem, request, traffic = self._problem, self._problem.requests[index], traffic_of(self._problem)
        here, there, is_shift = request.location, destination_of(problem, request), not problem.one_trip
        heard_s = max(problem.start_s if is_shift else -FOREVER_S, -FOREVER_S if heard_s is None else heard_s)
        (first_s, last_s), (off_from_s, off_to_s) = windows(problem, request)
        first_s, board_s, usual_s = max(first_s, heard_s), request.party * problem.board_s, self._direct_s(request)
        if usual_s == NO_ROAD:
            return Wish(request, first_s, last_s, 0, heard_s), [(Cause.NO_ROAD_TO_STATION, np.ones_like(self._start))]
        dwell_s = (here != there or not is_shift) * dwell_at(problem, here)
        drive_s = traffic.arrival_s(first_s, usual_s) - first_s + dwell_s
        longest_s = FOREVER_S if (limit_s := ride_limit(problem, request)) is None else limit_s
        first_s, last_s = max(first_s, off_from_s - longest_s - board_s), min(last_s, off_to_s - drive_s - board_s)
        approach_s, depots = problem.duration_s[self._start, here], self._depots
        soonest_s = self._least(self._opens_s) + approach_s
        if not traffic.is_even:
            soonest_s = np.vectorize(traffic.arrival_s)(soonest_s - approach_s, approach_s)
        pickup_s = np.maximum(np.maximum(self._opens_s, first_s), soonest_s[self._whose])
        overrun_s = np.maximum(pickup_s + board_s + drive_s, off_from_s) + is_shift * board_s - self._closes_s
        no_road = (approach_s == NO_ROAD) | ((depots >= 0) & (problem.duration_s[there, depots] == NO_ROAD))
        impossible_s = max(first_s - last_s, off_from_s - off_to_s, drive_s - longest_s)
        tests = [
            (Cause.PARTY_TOO_LARGE, request.party - request.wheelchairs - self._seats),
            (Cause.NO_WHEELCHAIR_PLACE, request.wheelchairs - self._chairs),
            (Cause.IMPOSSIBLE_TIMES, np.full(len(depots), is_shift * impossible_s)),
            (Cause.NO_ROAD_FROM_VEHICLES, no_road),
            (Cause.OFF_DUTY, is_shift * self._least(np.maximum(self._opens_s - last_s, first_s - self._closes_s + 1))),
            (Cause.OUT_OF_RANGE, self._needed_m(here, there) + problem.reserve_m - self._range_m),
            (Cause.OVER_TRAVEL_LIMIT, np.maximum(soonest_s, first_s) - last_s),
            (Cause.AFTER_DONE_BY, self._least(np.where(pickup_s <= last_s, overrun_s, FOREVER_S))),
        ]
        busy_s = 2 * board_s + max(drive_s, off_from_s - first_s) + dwell_at(problem, there)
        return Wish(request, first_s, last_s, busy_s, heard_s), tests

    def _direct_s(self, request: Request) -> int:
        return self._problem.duration_s.item(request.location, destination_of(self._problem, request))

    def _needed_m(self, here: int, there: int) -> np.ndarray:
        """Of the range that each starts with. One that can reach a charger may set out from there, full."""
        ride_m, home_m = self._metres(here, there), np.where(self._depots < 0, 0, self._metres(there, self._depots))
        needed_m = self._metres(self._start, here) + ride_m + home_m
        if not self._chargers:
            return needed_m
        onward_m = np.minimum(home_m, self._metres(there, self._chargers).min())
        charged_m = self._metres(self._chargers, here).min() + ride_m + onward_m - (self._full_m - self._range_m)
        return np.where(self._can_charge, np.minimum(needed_m, charged_m), needed_m)

    def _metres(self, origins: Iterable[int] | int, destinations: Iterable[int] | int) -> np.ndarray:
        metres = self._problem.distance_m[np.asarray(origins, int), np.asarray(destinations, int)].astype(np.int64)
        return np.where(metres == NO_ROAD, _FAR_M, metres)

    def _least(self, by_stint: np.ndarray) -> np.ndarray:
        return np.minimum.reduceat(by_stint, self._first_stints)

    def _nearest(self, vehicles: np.ndarray, wish: Wish) -> list[int]:
        """By where each has last been when the pickup could first be."""
        keys, places = self._whereabouts
        last = np.searchsorted(keys, vehicles * 4 * FOREVER_S + wish.first_s, "right") - 1
        return vehicles[self._metres(places[last], wish.request.location).argsort(kind="stable")[:_MOST_TOLD]].tolist()

    @cached_property
    def _whereabouts(self) -> np.ndarray:
        """A key that sorts by vehicle and then by time, and the location from then on."""
        rows = [
            (number * 4 * FOREVER_S + time_s, location)
            for number, visits in enumerate(self._itineraries)
            for time_s, location in ((-FOREVER_S, self._start[number]), *((v.time_s, v.location) for v in visits))
        ]
        return np.array(rows, np.int64).T
