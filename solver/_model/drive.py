"""One vehicle's part of the evaluator: its visits in, their times and its broken limits out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver._model.plan import Visit
from solver._model.problem import (
    NO_ROAD,
    Problem,
    destination_of,
    duty_start,
    dwell_at,
    ride_limit,
    traffic_of,
    travel_limit,
    windows,
)


@dataclass(frozen=True, kw_only=True)
class Trip:
    """One carried request. Its times are those of each passenger in the party."""

    request: int
    vehicle: int
    pickup_s: int
    wait_s: int
    """For the pickup; or, with a time to arrive by, at the destination."""
    ride_s: int
    direct_s: int | None
    """The drive straight to the destination, if there is a road."""

    @property
    def travel_s(self) -> int:
        return self.wait_s + self.ride_s

    @property
    def dropoff_s(self) -> int:
        return self.pickup_s + self.ride_s


@dataclass(frozen=True, kw_only=True)
class RouteTimes:
    """One vehicle that is used."""

    vehicle: int
    stops: int
    """At which it picks up."""
    load: int
    """All the passengers that it carries."""
    distance_m: int
    arrival_s: int
    """At its last visit."""


class VisitTimes(NamedTuple):
    """A visit as it is driven. Read the fields by name: more may follow."""

    location: int
    leave_s: int
    """From the place before."""
    time_s: int
    free_s: int
    """When all are on or off. A charge runs from then."""
    pickups: tuple[int, ...]
    dropoffs: tuple[int, ...]
    charge_until_s: int | None
    distance_m: int
    """Of the drive there."""
    load: int
    """Passengers aboard afterwards."""
    range_m: int
    """On arrival."""
    charged_m: int


@dataclass(frozen=True, kw_only=True)
class Violation:
    kind: str
    """One of seats, range, travel_time, done_by, pin and unreachable; in a shift also wheelchairs, ride_time, window,
    break, depot, charge (no charger there, or riders aboard), plugs and too_soon (it cannot be there by then)."""
    vehicle: int
    request: int | None = None
    excess: int = 0
    """How far over the limit, in passengers, plugs, metres or seconds."""


class Driven(NamedTuple):
    """Without a route if the vehicle stays put, or lacks a road."""

    route: RouteTimes | None
    trips: list[Trip]
    violations: list[Violation]
    visits: tuple[VisitTimes, ...] = ()


def drive(problem: Problem, number: int, visits: Sequence[Visit], aboard: Sequence[int]) -> Driven:
    if not visits:
        return Driven(None, [], [])
    vehicle, requests, is_shift = problem.vehicles[number], problem.requests, not problem.one_trip
    place, left_m = vehicle.location, float(vehicle.range_m)
    free_s = doors_s = duty_start(problem, vehicle)
    on_s, off_s = {index: requests[index].boarded_s or 0 for index in aboard}, {}
    load, chairs = sum(requests[i].party for i in aboard), sum(requests[i].wheelchairs for i in aboard)
    most_seated, most_chairs, least_m = load - chairs, chairs, math.inf
    times: list[VisitTimes] = []
    faults: list[tuple[str, int]] = []
    metres = stops = 0
    for visit in visits:
        there, pickups, dropoffs = visit.location, visit.pickups, visit.dropoffs
        usual_s, leg_m = problem.duration_s.item(place, there), problem.distance_m.item(place, there)
        if usual_s == NO_ROAD:
            rider = next(iter(pickups), next((own.pickups[-1] for own in reversed(times) if own.pickups), None))
            return Driven(None, [], [Violation(kind="unreachable", vehicle=number, request=rider)])
        # One trip ends with the drive to the station, however short.
        ready_s = max(free_s, doors_s) if there != place or (dropoffs and not is_shift) else free_s
        busy_s = problem.board_s * sum(requests[i].party for i in (pickups + dropoffs if is_shift else pickups))
        if is_shift:
            leave_s, time_s = _timed(problem, number, visit, ready_s, usual_s, busy_s, is_empty=not load)
            faults.append(("too_soon", 0 if visit.time_s is None else time_s - visit.time_s))
            if (from_s := free_s if load else leave_s) < time_s or pickups or dropoffs:
                faults += (("break", max(1, s)) for s in _overlaps(vehicle.breaks_s, from_s, time_s + busy_s))
        else:
            time_s = max(ready_s + usual_s, requests[pickups[0]].requested_s) if pickups else ready_s + usual_s
            leave_s = time_s - usual_s
        left_m, metres, free_s = left_m - leg_m, metres + leg_m, time_s + busy_s
        if leg_m or pickups or dropoffs:  # one that stands at a charger may begin below its reserve
            least_m = min(least_m, left_m)
        for index in dropoffs:
            off_s[index], load, chairs = time_s, load - requests[index].party, chairs - requests[index].wheelchairs
        for index in pickups:
            on_s[index], load, chairs = time_s, load + requests[index].party, chairs + requests[index].wheelchairs
        if pickups:
            most_seated, most_chairs = max(most_seated, load - chairs), max(most_chairs, chairs)
            stops += there != place or not times or not times[-1].pickups
        if pickups or dropoffs:
            doors_s = free_s + dwell_at(problem, there)
        gain_m, until_s = 0.0, visit.charge_until_s
        if until_s is not None:
            rates = [
                one.m_per_s for one in problem.chargers if one.location == there and not load and until_s >= free_s
            ]
            gain_m = min(vehicle.full_m - left_m, (until_s - free_s) * sum(rates))
            faults.append(("charge", not rates))
        times.append(
            VisitTimes(
                there, leave_s, time_s, free_s, pickups, dropoffs, until_s, leg_m, load, int(left_m), int(gain_m)
            )
        )
        place, left_m, free_s = there, left_m + gain_m, free_s if until_s is None else max(free_s, until_s)

    limits = [
        ("seats", most_seated - vehicle.seats),
        ("wheelchairs", most_chairs - vehicle.wheelchair_places),
        ("range", math.ceil(max(0, problem.reserve_m - least_m))),
        ("done_by", 0 if vehicle.done_by_s is None else free_s - vehicle.done_by_s),
        ("depot", vehicle.end_location not in (None, place)),
        *faults,
    ]
    violations = [Violation(kind=kind, vehicle=number, excess=int(excess)) for kind, excess in limits if excess > 0]
    trips = [_trip(problem, number, index, on_s[index], off_s[index]) for index in on_s if index in off_s]
    violations += (violation for trip in trips for violation in _broken_times(problem, trip))
    carried = sum(requests[index].party for index in off_s)
    route = RouteTimes(vehicle=number, stops=stops, load=carried, distance_m=metres, arrival_s=times[-1].time_s)
    return Driven(route, trips, violations, tuple(times))


def _timed(
    problem: Problem, number: int, visit: Visit, ready_s: int, usual_s: int, busy_s: int, *, is_empty: bool
) -> tuple[int, int]:
    """When the vehicle leaves for a visit in a shift, and when it is made."""
    traffic, requests = traffic_of(problem), problem.requests
    time_s = traffic.arrival_s(ready_s, usual_s)
    if visit.time_s is not None:
        time_s = max(time_s, visit.time_s)
    else:
        opens_s = [windows(problem, requests[index])[0][0] for index in visit.pickups]
        time_s = max([time_s, *opens_s, *(windows(problem, requests[index])[1][0] for index in visit.dropoffs)])
        for pause_s, resume_s in sorted(problem.vehicles[number].breaks_s) if is_empty else ():
            if pause_s < time_s + busy_s and traffic.departure_s(time_s, usual_s) < resume_s:
                time_s = traffic.arrival_s(resume_s, usual_s)
    return max(ready_s, traffic.departure_s(time_s, usual_s)), time_s


def _overlaps(spans: Sequence[tuple[int, int]], from_s: int, to_s: int) -> Iterator[int]:
    return (min(end_s, to_s) - max(begin_s, from_s) for begin_s, end_s in spans if begin_s < to_s and from_s < end_s)


def _trip(problem: Problem, vehicle: int, index: int, on_s: int, off_s: int) -> Trip:
    request = problem.requests[index]
    direct_s = problem.duration_s.item(request.location, destination_of(problem, request))
    return Trip(
        request=index,
        vehicle=vehicle,
        pickup_s=on_s,
        wait_s=on_s - request.requested_s if request.arrive_by_s is None else request.arrive_by_s - off_s,
        ride_s=off_s - on_s,
        direct_s=None if direct_s == NO_ROAD else traffic_of(problem).arrival_s(on_s, direct_s) - on_s,
    )


def _broken_times(problem: Problem, trip: Trip) -> Iterator[Violation]:
    request = problem.requests[trip.request]
    longest_s, longest_ride_s = travel_limit(problem, request), ride_limit(problem, request)
    excesses = {} if longest_s is None else {"travel_time": trip.travel_s - longest_s}
    if not problem.one_trip:
        spans = (request.pickup_window_s, trip.pickup_s), (request.dropoff_window_s, trip.dropoff_s)
        excesses["window"] = max([-trip.wait_s, *(max(span[0] - s, s - span[1]) for span, s in spans if span)])
    if longest_ride_s is not None:
        excesses["ride_time"] = trip.ride_s - request.party * problem.board_s - longest_ride_s
    for kind, excess in excesses.items():
        if excess > 0:
            yield Violation(kind=kind, vehicle=trip.vehicle, request=trip.request, excess=excess)
