"""Room in a plan of one trip for each vehicle."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from solver._model.evaluation import evaluate, evaluate_route
from solver._model.plan import Plan, riders_aboard
from solver._model.problem import Problem
from solver._solve import solve

_ITERATIONS = (10, 200)


class TripRoom:
    def __init__(self, problem: Problem, plan: Plan, by_hand: bool, checkpoint: Callable[[], None]) -> None:
        self._problem, self._plan, self._by_hand, self._checkpoint = problem, plan, by_hand, checkpoint
        self._aboard = riders_aboard(problem)
        self._costs_s = [self._cost_s(number, route) for number, route in enumerate(plan.routes)]

    def fit(self, index: int, *, may_move_others: bool = False, at_length: bool = False) -> Plan | None:
        if options := list(self._insertions(index)):
            _, number, route = min(options)
            return Plan((*self._plan.routes[:number], route, *self._plan.routes[number + 1 :]))
        return self._rearranged(index, _ITERATIONS[at_length]) if may_move_others and not self._by_hand else None

    def _insertions(self, index: int) -> Iterator[tuple[int, int, tuple[int, ...]]]:
        requests = self._problem.requests
        for number, (vehicle, route) in enumerate(zip(self._problem.vehicles, self._plan.routes, strict=True)):
            is_free = vehicle.held_route is None and requests[index].vehicle in (None, number)
            has_seats = sum(requests[rider].party for rider in (*route, index)) <= vehicle.seats
            if is_free and has_seats and (before_s := self._costs_s[number]) is not None:
                self._checkpoint()
                for longer in ((*route[:position], index, *route[position:]) for position in range(len(route) + 1)):
                    if (cost_s := self._cost_s(number, longer)) is not None:
                        yield cost_s - before_s, number, longer

    def _cost_s(self, number: int, route: tuple[int, ...]) -> int | None:
        """None if it breaks a limit."""
        driven = evaluate_route(self._problem, number, route, self._aboard[number])
        requests = self._problem.requests
        return None if driven.violations else sum(requests[t.request].party * t.travel_s for t in driven.trips)

    def _rearranged(self, index: int, iterations: int) -> Plan | None:
        problem, wanted = self._problem, {index}.union(*self._plan.routes, *self._aboard)
        # Nobody else is to compete for the seats.
        requests = (
            r if n in wanted else replace(r, max_travel_s=0, vehicle=None) for n, r in enumerate(problem.requests)
        )

        def never() -> bool:
            self._checkpoint()
            return False

        narrowed = replace(problem, requests=tuple(requests))
        found = solve(narrowed, iterations=iterations, start=self._plan, stop=never, prove=False, threads=1)
        carried = {trip.request for trip in found.evaluation.trips}
        is_sound = set(evaluate(problem, found.plan).violations) <= set(evaluate(problem, self._plan).violations)
        return found.plan if carried == wanted and is_sound else None
