"""The one place that turns a plan into times and violations. It shares no code with the search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver._model.drive import Driven, RouteTimes, Trip, Violation, VisitTimes, drive
from solver._model.plan import Plan, check_plan, itineraries_of, one_trip, riders_aboard
from solver._model.problem import Problem, held_trips


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    routes: tuple[RouteTimes, ...]
    trips: tuple[Trip, ...]
    unserved: tuple[int, ...]
    """Requests in no route, or in one that has a leg without a road."""
    violations: tuple[Violation, ...]
    unserved_passengers: int
    total_travel_s: int
    cost: int = 0
    """The travel time and the driving, at the problem's prices."""
    itineraries: tuple[tuple[VisitTimes, ...], ...] = ()
    """For each vehicle."""


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    """Drive `plan`, whatever limits it breaks."""
    check_plan(problem, plan)
    work = zip(itineraries_of(problem, plan), riders_aboard(problem), strict=True)
    fleet = [drive(problem, vehicle, visits, aboard) for vehicle, (visits, aboard) in enumerate(work)]
    routes = tuple(driven.route for driven in fleet if driven.route)
    trips = tuple(trip for driven in fleet for trip in driven.trips)
    itineraries = tuple(driven.visits for driven in fleet)
    carried = {trip.request for trip in trips}
    unserved = tuple(index for index in range(len(problem.requests)) if index not in carried)
    travel_s = sum(problem.requests[trip.request].party * trip.travel_s for trip in trips)
    return Evaluation(
        routes=routes,
        trips=trips,
        unserved=unserved,
        violations=(
            *_broken_pins(problem, plan, itineraries),
            *(violation for driven in fleet for violation in driven.violations),
            *shared_plugs(problem, itineraries),
        ),
        unserved_passengers=sum(problem.requests[index].party for index in unserved),
        total_travel_s=travel_s,
        cost=round(problem.travel_price * travel_s + problem.km_price * sum(r.distance_m for r in routes) / 1000),
        itineraries=itineraries,
    )


def evaluate_route(problem: Problem, vehicle: int, pickups: Sequence[int], aboard: Sequence[int]) -> Driven:
    """One vehicle's one trip, without the pins."""
    return drive(problem, vehicle, one_trip(problem, pickups, aboard), aboard)


def _broken_pins(problem: Problem, plan: Plan, itineraries: Sequence[Sequence[VisitTimes]]) -> Iterator[Violation]:
    for index, request in enumerate(problem.requests):
        if request.vehicle is None:
            continue
        if request.boarded_s is None:
            is_kept = index in plan.routes[request.vehicle]
        else:
            is_kept = problem.one_trip or any(index in visit.dropoffs for visit in itineraries[request.vehicle])
        if not is_kept:
            yield Violation(kind="pin", vehicle=request.vehicle, request=index)
    for index, vehicle in enumerate(problem.vehicles):
        if problem.one_trip:
            is_kept = vehicle.held_route is None or tuple(vehicle.held_route) == tuple(plan.routes[index])
        else:
            made = _pickups_by_trip(itineraries[index])
            is_kept = all(tuple(dict.fromkeys(trip)) in made for trip in held_trips(vehicle))
        if not is_kept:
            yield Violation(kind="pin", vehicle=index)


def _pickups_by_trip(visits: Sequence[VisitTimes]) -> Iterator[tuple[int, ...]]:
    aboard: set[int] = set()
    pickups: tuple[int, ...] = ()
    for visit in visits:
        aboard -= set(visit.dropoffs)
        if pickups and not aboard:
            yield pickups
            pickups = ()
        aboard |= set(visit.pickups)
        pickups += visit.pickups


def shared_plugs(problem: Problem, itineraries: Sequence[Sequence[VisitTimes]]) -> Iterator[Violation]:
    for charger in problem.chargers:
        changes = [
            change
            for vehicle, visits in enumerate(itineraries)
            for visit in visits
            if visit.location == charger.location and visit.charge_until_s is not None
            for change in ((visit.free_s, 1, vehicle), (visit.charge_until_s, -1, vehicle))
        ]
        busy = 0
        for _, change, vehicle in sorted(changes):
            busy += change
            if change > 0 and busy > charger.plugs:
                yield Violation(kind="plugs", vehicle=vehicle, excess=busy - charger.plugs)
