"""What an edit of one vehicle's work would cost and break. The evaluator gives every number."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver._model.drive import Driven, Violation, VisitTimes, drive
from solver._model.plan import Plan, Visit, itineraries_of, one_trip, riders_aboard
from solver._model.problem import Problem


@dataclass(frozen=True)
class Option:
    vehicle: int
    change_s: int
    """In the plan's total travel time."""
    change_m: int
    change_cost: float
    """The two at the problem's prices."""
    violations: tuple[Violation, ...]
    """All that the vehicle would then break."""
    visits: tuple[Visit, ...]
    times: tuple[VisitTimes, ...]
    """The visits as they would be driven."""

    @property
    def has_road(self) -> bool:
        return all(violation.kind != "unreachable" for violation in self.violations)


def badness(option: Option) -> tuple[bool, int, int, float]:
    """Lateness comes before cost, in which one who misses their time to arrive by seems to gain."""
    late_s = sum(violation.excess for violation in option.violations if violation.kind == "window")
    return not option.has_road, len({violation.kind for violation in option.violations}), late_s, option.change_cost


class Totals(NamedTuple):
    travel_s: int = 0
    metres: int = 0


class Pricing:
    """A plan whose vehicles are driven only when they are asked about."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.aboard = problem, plan, riders_aboard(problem)
        self._itineraries = None if problem.one_trip else itineraries_of(problem, plan)
        self._driven: dict[int, Driven] = {}

    def visits(self, vehicle: int) -> Sequence[Visit]:
        if self._itineraries is None:
            return one_trip(self.problem, self.plan.routes[vehicle], self.aboard[vehicle])
        return self._itineraries[vehicle]

    def driven(self, vehicle: int) -> Driven:
        if vehicle not in self._driven:
            self._driven[vehicle] = drive(self.problem, vehicle, self.visits(vehicle), self.aboard[vehicle])
        return self._driven[vehicle]

    @cached_property
    def charges(self) -> dict[int, list[tuple[int, int, int]]]:
        """At each charger: which vehicle, from when and until when."""
        charges = defaultdict(list)
        for vehicle, visits in enumerate(self._itineraries or ()):
            for visit in visits:
                if visit.charge_until_s is not None:
                    charges[visit.location].append((vehicle, visit.time_s or 0, visit.charge_until_s))
        return charges

    def option(self, vehicle: int, visits: Sequence[Visit], others: Sequence[Option] = ()) -> Option:
        """`others` are the changes to other vehicles that go with it."""
        problem, driven = self.problem, drive(self.problem, vehicle, visits, self.aboard[vehicle])
        before, after = self._totals(self.driven(vehicle)), self._totals(driven)
        change_s = after.travel_s - before.travel_s + sum(other.change_s for other in others)
        change_m = after.metres - before.metres + sum(other.change_m for other in others)
        cost = problem.travel_price * change_s + problem.km_price * change_m / 1000
        return Option(vehicle, change_s, change_m, cost, tuple(driven.violations), tuple(visits), driven.visits)

    def plan_with(self, *options: Option) -> Plan:
        changed = {option.vehicle: option.visits for option in options}
        plan = Plan.of(changed[v] if v in changed else self.visits(v) for v in range(len(self.plan.routes)))
        return Plan(plan.routes) if self.problem.one_trip else plan

    def _totals(self, driven: Driven) -> Totals:
        travel_s = sum(self.problem.requests[trip.request].party * trip.travel_s for trip in driven.trips)
        return Totals(travel_s, driven.route.distance_m if driven.route else 0)
