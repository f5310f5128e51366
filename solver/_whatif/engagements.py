"""What one vehicle is doing when a request wants it, and whether the ride would fit between its other work."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver._model.drive import VisitTimes
from solver._model.problem import (
    FOREVER_S,
    NO_ROAD,
    Problem,
    Request,
    Span,
    destination_of,
    duty_of,
    dwell_at,
    traffic_of,
)
from solver._whatif.reason import Cause, Reason


class Wish(NamedTuple):
    """A request as a ride of its own."""

    request: Request
    first_s: int
    last_s: int
    """For the pickup."""
    busy_s: int
    """From the pickup until the vehicle can drive on."""
    heard_s: int


class _Work(NamedTuple):
    """A trip or a charge, or else the start or the end of the duty."""

    cause: Cause
    start_s: int
    end_s: int
    visits: range = range(0)


def duty_with_breaks(problem: Problem, number: int) -> tuple[Span, list[Span]]:
    """A duty that begins with a break really begins after it."""
    (start_s, end_s), breaks = duty_of(problem, problem.vehicles[number])
    if breaks and breaks[0][0] <= start_s:
        start_s = breaks.pop(0)[1]
    return (start_s, end_s), breaks


class Engagements:
    def __init__(self, problem: Problem, number: int, visits: Sequence[VisitTimes]) -> None:
        self._problem, self._number, self._visits = problem, number, visits
        self._vehicle = problem.vehicles[number]
        (start_s, end_s), self._breaks = duty_with_breaks(problem, number)
        self._duty_s = start_s, end_s
        self._work = [_Work(Cause.OFF_DUTY, -FOREVER_S, start_s), *self._trips_and_charges()]
        self._work.append(_Work(Cause.OFF_DUTY, end_s, FOREVER_S))
        self._starts_s = [work.start_s for work in self._work]
        self._spare_m = self._spare_range()

    def _trips_and_charges(self) -> Iterator[_Work]:
        first, start_s = None, self._duty_s[0]
        for at, visit in enumerate(self._visits):
            if not at and visit.load + self._count(visit.dropoffs) > self._count(visit.pickups):
                first = 0  # some are aboard from the start
            if first is not None and visit.dropoffs and visit.load == self._count(visit.pickups):
                end_s = visit.time_s if visit.pickups else visit.free_s + dwell_at(self._problem, visit.location)
                yield _Work(Cause.BUSY, start_s, end_s, range(first, at + 1))
                first = None
            if first is None and visit.load:
                first, start_s = at, visit.time_s
            if visit.charge_until_s is not None and not visit.load:
                yield _Work(Cause.CHARGING, visit.time_s, visit.charge_until_s, range(at, at + 1))

    def _spare_range(self) -> list[float]:
        """How much less it could arrive with at each visit. A charge that ends full makes up for some."""
        rates, spare_m = {one.location: one.m_per_s for one in self._problem.chargers}, [float("inf")]
        for visit in reversed(self._visits):
            plugged_s = 0 if visit.charge_until_s is None else visit.charge_until_s - visit.free_s
            unused_m = max(0, plugged_s * rates.get(visit.location, 0) - visit.charged_m - 1)
            spare_m.append(min(visit.range_m - self._problem.reserve_m, spare_m[-1] + unused_m))
        return spare_m[::-1]

    def reason(self, wish: Wish) -> Reason:
        """LEFT_OUT if it is free for the ride."""
        until_s = wish.last_s + wish.busy_s
        first = min(max(0, bisect_left(self._starts_s, wish.first_s) - 1), len(self._work) - 2)
        last = min(bisect_right(self._starts_s, until_s), len(self._work) - 1)
        tries = [self._between(self._work[at], self._work[at + 1], wish) for at in range(first, max(last, first + 1))]
        for cause in (Cause.LEFT_OUT, Cause.LOW_CHARGE):
            if fitting := [one for one in tries if one.cause == cause]:
                return min(fitting, key=lambda one: one.shortfall)
        pauses = (_Work(Cause.ON_BREAK, *pause) for pause in self._breaks)
        in_the_way = [
            w for w in (*pauses, *self._work[first : last + 1]) if w.start_s < until_s and wish.first_s < w.end_s
        ]
        if not in_the_way:
            return min(tries, key=lambda one: one.shortfall)
        taken_s: Counter[Cause] = Counter()
        for work in in_the_way:
            taken_s[work.cause] += min(work.end_s, until_s) - max(work.start_s, wish.first_s)
        cause = max(taken_s, key=taken_s.__getitem__)
        return self._because_of([work for work in in_the_way if work.cause == cause], wish)

    def _between(self, before: _Work, after: _Work, wish: Wish) -> Reason:
        """The ride is tried between two pieces of work, which both keep their times."""
        problem, traffic, vehicle = self._problem, traffic_of(self._problem), self._vehicle
        here, there = wish.request.location, destination_of(problem, wish.request)
        place, range_m, free_s = self._outset(before, after, wish.heard_s)
        goal = self._visits[after.visits[0]].location if after.visits else vehicle.end_location
        legs = (place, here), (here, there), (there, there if goal is None else goal)
        approach_s, _, onward_s = (problem.duration_s.item(leg) for leg in legs)
        if NO_ROAD in (approach_s, onward_s):
            return Reason(Cause.NO_ROAD_FROM_VEHICLES, self._number, FOREVER_S)
        leave_s = max(free_s, traffic.departure_s(wish.first_s, approach_s))
        pause = None
        for start_s, end_s in self._breaks:
            if start_s < traffic.arrival_s(leave_s, approach_s) + wish.busy_s and leave_s < end_s:
                leave_s, pause = end_s, _Work(Cause.ON_BREAK, start_s, end_s)
        pickup_s = traffic.arrival_s(leave_s, approach_s)
        if (late_s := pickup_s - wish.last_s) > 0:
            culprit = pause or (before if before.visits and before.end_s >= free_s else None)
            reason = self._because_of([culprit], wish) if culprit else Reason(Cause.TOO_FAR, self._number)
            return replace(reason, shortfall=late_s)
        on_s = pickup_s + wish.busy_s
        for start_s, end_s in self._breaks if onward_s else ():
            if start_s < traffic.arrival_s(on_s, onward_s) and on_s < end_s:
                on_s = end_s
        if (late_s := traffic.arrival_s(on_s, onward_s) - after.start_s) > 0:
            return replace(self._because_of([after], wish), shortfall=late_s)
        least_m = problem.reserve_m
        if after.visits:
            least_m = self._visits[after.visits[0]].range_m - int(self._spare_m[after.visits[0]])
        short_m = least_m + sum(problem.distance_m.item(leg) for leg in legs) - range_m
        cause = Cause.LOW_CHARGE if short_m > 0 else Cause.LEFT_OUT
        return Reason(cause, self._number, max(0, short_m), (before.end_s, after.start_s))

    def _outset(self, before: _Work, after: _Work, heard_s: int) -> tuple[int, int, int]:
        """Where it is, with what range, and from when. By the time of a booking it may have gone to wait elsewhere."""
        at, end = before.visits[-1] if before.visits else -1, after.visits[0] if after.visits else len(self._visits)
        while at + 1 < end and self._visits[at + 1].leave_s < heard_s:
            at += 1
        free_s = max(before.end_s, heard_s, self._duty_s[0])
        if at < 0:
            return self._vehicle.location, self._vehicle.range_m, free_s
        visit = self._visits[at]
        gain_m = visit.charged_m * (before.cause == Cause.CHARGING)
        return visit.location, visit.range_m + gain_m, max(free_s, visit.time_s)

    def _because_of(self, work: Sequence[_Work], wish: Wish) -> Reason:
        cause, span_s = work[0].cause, (work[0].start_s, work[-1].end_s)
        if cause != Cause.BUSY:
            return Reason(cause, self._number, span_s=span_s)
        request, requests, riders = wish.request, self._problem.requests, list[int]()
        most_seated = most_chairs = 0
        for trip in work:
            chairs = 0
            for at in trip.visits[:-1]:
                visit = self._visits[at]
                chairs += sum(requests[index].wheelchairs for index in visit.pickups)
                chairs -= sum(requests[index].wheelchairs for index in visit.dropoffs if at > trip.visits[0])
                riders += visit.pickups
                if self._problem.one_trip or self._visits[at + 1].time_s >= wish.first_s:
                    most_seated, most_chairs = max(most_seated, visit.load - chairs), max(most_chairs, chairs)
        short = most_seated + request.party - request.wheelchairs - self._vehicle.seats
        if request.wheelchairs and most_chairs + request.wheelchairs > self._vehicle.wheelchair_places:
            cause = Cause.WHEELCHAIR_PLACES_TAKEN
        elif short > 0:
            cause = Cause.FULL if most_seated >= self._vehicle.seats else Cause.FEW_SEATS_FREE
        return Reason(cause, self._number, 0, span_s, tuple(riders))

    def _count(self, riders: Sequence[int]) -> int:
        return sum(self._problem.requests[index].party for index in riders)
