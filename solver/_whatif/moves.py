"""What it would cost to move some requests to another place in a plan, of one trip or of a shift."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from solver._model.drive import Violation
from solver._model.plan import Plan, one_trip
from solver._model.problem import Problem, held_trips, windows
from solver._whatif.insertion import Insertion
from solver._whatif.options import Option, Pricing, badness
from solver._whatif.timing import Call, Timing
from solver._whatif.topping_up import topped_up

_PLACES_DRIVEN, _PLACES_DRIVEN_FOR_RANGE = 3, 10
"""Places are ranked without a look at the battery."""
_Load = int | list[Call]
"""What is put down in one go: a request, or a whole trip."""


class Move:
    """Some requests, lifted out of a plan, that are put down on one vehicle."""

    def __init__(self, problem: Problem, plan: Plan, requests: Sequence[int]) -> None:
        self._problem, self._pricing = problem, Pricing(problem, plan)
        self.requests, self._lifted = tuple(requests), set(requests)
        self._sources = [vehicle for vehicle, route in enumerate(plan.routes) if not self._lifted.isdisjoint(route)]
        self.rest = tuple(
            tuple(index for index in route if index not in self._lifted) if vehicle in self._sources else tuple(route)
            for vehicle, route in enumerate(plan.routes)
        )
        self._days: dict[int, tuple[Timing, list[Call], Insertion]] = {}

    @property
    def lifting_s(self) -> int:
        """The change in total travel time if they were left unserved."""
        return sum(option.change_s for option in self._liftings)

    def option(self, vehicle: int, position: int) -> Option:
        """For one trip: at this position among the vehicle's other pickups."""
        route = (*self.rest[vehicle][:position], *self.requests, *self.rest[vehicle][position:])
        visits = one_trip(self._problem, route, self._pricing.aboard[vehicle])
        return self._pricing.option(vehicle, visits, self._others(vehicle))

    def best_option(self, vehicle: int, at_s: int | None = None) -> Option:
        """The place that breaks least, and then costs least. In a shift, `at_s` is a time for the first pickup."""
        if not self._problem.one_trip:
            return min(self._in_a_shift(vehicle, at_s), key=badness)
        stops = [self._problem.requests[index].location for index in self.rest[vehicle]]
        positions = (p for p in range(len(stops) + 1) if p in (0, len(stops)) or stops[p - 1] != stops[p])
        # No stop's group is parted. From the back, so that of equal places they board after those who were there first.
        return min((self.option(vehicle, position) for position in reversed(list(positions))), key=badness)

    def alone(self, vehicle: int) -> tuple[Violation, ...]:
        """What the vehicle would break if it picked up nobody else. In a shift it keeps its charges."""
        problem, aboard = self._problem, self._pricing.aboard[vehicle]
        if problem.one_trip:
            return self._pricing.option(vehicle, one_trip(problem, self.requests, aboard)).violations
        timing, others = Timing(problem, vehicle), set(self._pricing.plan.routes[vehicle])
        calls = timing.calls_of(self._pricing.driven(vehicle).visits, others)
        tried = (
            self._put_down(vehicle, timing, Insertion(timing, own, aboard), self._loads, None)
            for own in (calls, [call for call in calls if call.has_riders])
        )
        return min(tried, key=badness).violations

    def plan_with(self, option: Option | None) -> Plan:
        """None leaves them unserved."""
        return self._pricing.plan_with(*self._liftings, *filter(None, [option]))

    @cached_property
    def first_pickup_s(self) -> int:
        """As planned; or else as it is wanted."""
        return self._start_s(self._loads[0])

    @cached_property
    def _liftings(self) -> list[Option]:
        options = []
        for vehicle in self._sources:
            if self._problem.one_trip:
                visits = one_trip(self._problem, self.rest[vehicle], self._pricing.aboard[vehicle])
            else:
                timing, calls, _ = self._day(vehicle)
                visits = list(timing.visits(calls)) if any(call.has_riders for call in calls) else []
            options.append(self._pricing.option(vehicle, visits))
        return options

    def _others(self, vehicle: int) -> list[Option]:
        return [option for option in self._liftings if option.vehicle != vehicle]

    def _day(self, vehicle: int) -> tuple[Timing, list[Call], Insertion]:
        """Without the lifted."""
        if vehicle not in self._days:
            timing = Timing(self._problem, vehicle)
            calls = timing.calls_of(self._pricing.driven(vehicle).visits, self._lifted)
            self._days[vehicle] = timing, calls, Insertion(timing, calls, self._pricing.aboard[vehicle])
        return self._days[vehicle]

    @cached_property
    def _pickups_s(self) -> dict[int, int]:
        return {trip.request: trip.pickup_s for v in self._sources for trip in self._pricing.driven(v).trips}

    def _start_s(self, load: _Load) -> int:
        if not isinstance(load, int):
            return load[0].time_s
        request = self._problem.requests[load]
        wanted_s = windows(self._problem, request)[0][0] if request.arrive_by_s is None else request.arrive_by_s
        return self._pickups_s.get(load, wanted_s)

    @cached_property
    def _loads(self) -> list[_Load]:
        """In the order of time."""
        trips: list[list[Call]] = []
        for vehicle in self._sources:
            trip, aboard = list[Call](), set(self._pricing.aboard[vehicle])
            for call in Timing(self._problem, vehicle).calls_of(self._pricing.driven(vehicle).visits):
                aboard = aboard.difference(call.dropoffs).union(call.pickups)
                trip += [call] * call.has_riders
                if trip and not aboard:
                    riders = {index for own in trip for index in own.dropoffs}
                    trips += [trip] * (
                        riders <= self._lifted and (len(riders) > 1 or not riders.isdisjoint(self._held))
                    )
                    trip = []
        together = {index for trip in trips for call in trip for index in call.pickups}
        loads: list[_Load] = [*trips, *(index for index in self.requests if index not in together)]
        return sorted(loads, key=self._start_s)

    @cached_property
    def _held(self) -> set[int]:
        return {index for v in self._sources for trip in held_trips(self._problem.vehicles[v]) for index in trip}

    def _in_a_shift(self, vehicle: int, at_s: int | None) -> Iterator[Option]:
        timing, _, insertion = self._day(vehicle)
        if at_s is None and self._lifted.issubset(self._pricing.plan.routes[vehicle]):
            yield self._pricing.option(vehicle, self._pricing.visits(vehicle))
        yield (whole := self._put_down(vehicle, timing, insertion, self._loads, at_s))
        may_part = at_s is None and len(self._loads) < len(self.requests) and self._held.isdisjoint(self._lifted)
        if whole.violations and may_part:  # a trip that fits nowhere in one piece may fit into the others
            yield self._put_down(vehicle, timing, insertion, sorted(self.requests, key=self._start_s), None)

    def _put_down(
        self, vehicle: int, timing: Timing, insertion: Insertion, loads: Sequence[_Load], at_s: int | None
    ) -> Option:
        def places(load: _Load) -> Iterator[list[Call]]:
            own_s = None if at_s is None else at_s + self._start_s(load) - self.first_pickup_s
            return insertion.of_request(load, own_s) if isinstance(load, int) else insertion.of_trip(load, own_s)

        for load in loads[:-1]:
            calls = timing.calls_of(self._pricing.option(vehicle, timing.visits(next(places(load)))).times)
            if not calls:  # for want of a road
                return self._pricing.option(
                    vehicle, one_trip(self._problem, self.requests, self._pricing.aboard[vehicle])
                )
            insertion = Insertion(timing, calls, self._pricing.aboard[vehicle])
        options, broken = [], len(self._pricing.driven(vehicle).violations)
        for calls in islice(places(loads[-1]), _PLACES_DRIVEN_FOR_RANGE if at_s is None else 1):
            option = self._pricing.option(vehicle, timing.visits(calls), self._others(vehicle))
            options.append(topped_up(self._pricing, timing, calls, option))
            violations = options[-1].violations
            lacks_range = any(violation.kind == "range" for violation in violations)
            if len(violations) <= broken or (len(options) >= _PLACES_DRIVEN and not lacks_range):
                break
        return min(options, key=badness)


def with_pins(problem: Problem, plan: Plan) -> Problem:
    """Pin each request in `plan` to its vehicle, unless the problem already says where it or that vehicle goes."""
    held = {index for vehicle in problem.vehicles for trip in held_trips(vehicle) for index in trip}
    requests = list(problem.requests)
    for vehicle, route in enumerate(plan.routes):
        is_closed = problem.one_trip and problem.vehicles[vehicle].held_route is not None
        for index in route:
            if requests[index].vehicle is None and index not in held and not is_closed:
                requests[index] = replace(requests[index], vehicle=vehicle)
    return replace(problem, requests=tuple(requests))
