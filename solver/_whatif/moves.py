"""What it would cost to move some requests to another place in a plan. The evaluator gives every number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver._model.drive import Violation
from solver._model.evaluation import evaluate_route
from solver._model.plan import Plan, riders_aboard
from solver._model.problem import Problem


@dataclass(frozen=True)
class Option:
    vehicle: int
    position: int
    """Among the vehicle's other pickups."""
    change_s: int
    """In the plan's total travel time."""
    violations: tuple[Violation, ...]
    """All that the vehicle's route would then break."""

    @property
    def has_road(self) -> bool:
        return all(violation.kind != "unreachable" for violation in self.violations)


class Move:
    """Some requests, lifted out of a plan, that are put down together."""

    def __init__(self, problem: Problem, plan: Plan, requests: Sequence[int]) -> None:
        self._problem, self._plan = problem, plan
        self._aboard = riders_aboard(problem)
        self.requests = tuple(requests)
        lifted = set(requests)
        self.rest = tuple(tuple(index for index in route if index not in lifted) for route in plan.routes)
        self._rest_s: dict[int, int] = {}

    @cached_property
    def lifting_s(self) -> int:
        """The change in total travel time if they were left unserved."""
        return sum(
            self._rest_total_s(vehicle) - self._drive(vehicle, route)[0]
            for vehicle, route in enumerate(self._plan.routes)
            if len(route) != len(self.rest[vehicle])
        )

    def option(self, vehicle: int, position: int) -> Option:
        total_s, violations = self._drive(vehicle, self._route(vehicle, position))
        return Option(vehicle, position, self.lifting_s + total_s - self._rest_total_s(vehicle), violations)

    def best_option(self, vehicle: int) -> Option:
        """The place in its route that breaks least, and then costs least. No stop's group is parted."""
        stops = [self._problem.requests[index].location for index in self.rest[vehicle]]
        positions = (p for p in range(len(stops) + 1) if p in (0, len(stops)) or stops[p - 1] != stops[p])
        # From the back, so that of equal places they board after those who were there first.
        return min((self.option(vehicle, position) for position in reversed(list(positions))), key=badness)

    def alone(self, vehicle: int) -> tuple[Violation, ...]:
        """What the vehicle would break if it picked up nobody else."""
        return self._drive(vehicle, self.requests)[1]

    def plan_with(self, option: Option | None) -> Plan:
        """None leaves them unserved."""
        routes = list(self.rest)
        if option is not None:
            routes[option.vehicle] = self._route(option.vehicle, option.position)
        return Plan(tuple(routes))

    def _route(self, vehicle: int, position: int) -> tuple[int, ...]:
        return (*self.rest[vehicle][:position], *self.requests, *self.rest[vehicle][position:])

    def _rest_total_s(self, vehicle: int) -> int:
        if vehicle not in self._rest_s:
            self._rest_s[vehicle] = self._drive(vehicle, self.rest[vehicle])[0]
        return self._rest_s[vehicle]

    def _drive(self, vehicle: int, route: tuple[int, ...]) -> tuple[int, tuple[Violation, ...]]:
        _, trips, violations, _ = evaluate_route(self._problem, vehicle, route, self._aboard[vehicle])
        return sum(self._problem.requests[trip.request].party * trip.travel_s for trip in trips), tuple(violations)


def badness(option: Option) -> tuple[bool, int, int]:
    return not option.has_road, len({violation.kind for violation in option.violations}), option.change_s


def with_pins(problem: Problem, plan: Plan) -> Problem:
    """Pin each request in `plan` to its vehicle, unless the problem already says where it or that vehicle goes."""
    held = {index for vehicle in problem.vehicles for index in vehicle.held_route or ()}
    requests = list(problem.requests)
    for vehicle, route in enumerate(plan.routes):
        for index in route:
            if requests[index].vehicle is None and index not in held and problem.vehicles[vehicle].held_route is None:
                requests[index] = replace(requests[index], vehicle=vehicle)
    return replace(problem, requests=tuple(requests))
