"""The best plans of a small problem, by driving every route with the evaluator and trying every way to combine them."""

from itertools import combinations, permutations

from solver import Plan, evaluate
from solver._model.evaluation import evaluate_route
from solver._model.plan import riders_aboard


def rank(evaluation):
    """What the solver minimises, in order."""
    over_limits = {violation.vehicle for violation in evaluation.violations}
    return len(over_limits), evaluation.unserved_passengers, evaluation.total_travel_s


def is_drivable(evaluation):
    """False where pins or riders aboard force a leg without a road: such a route has no times to compare."""
    return all(violation.kind != "unreachable" for violation in evaluation.violations)


def _routes(problem, vehicle):
    """Every route that keeps the vehicle's pins and, unless it carries pins alone, its seats. True if it is such."""
    own = problem.vehicles[vehicle]
    if own.held_route is not None:
        yield own.held_route, True
        return
    held = {index for other in problem.vehicles for index in other.held_route or ()}
    waiting = [(i, r) for i, r in enumerate(problem.requests) if r.boarded_s is None and i not in held]
    pinned = [index for index, request in waiting if request.vehicle == vehicle]
    free = [index for index, request in waiting if request.vehicle is None]
    for count in range(max(0, own.seats - len(pinned)) + 1):
        for chosen in combinations(free, count):
            for route in permutations([*pinned, *chosen]):
                yield route, not chosen


def _best_routes(problem, vehicle):
    """By who is picked up, whether a limit is broken, and how many arrive: the least total and its route."""
    aboard, best = riders_aboard(problem)[vehicle], {}
    for route, is_forced in _routes(problem, vehicle):
        times, trips, violations, _ = evaluate_route(problem, vehicle, route, aboard)
        if is_forced or not violations:
            key = frozenset(route), int(bool(violations)), times.load if times else 0
            total_s = sum(problem.requests[trip.request].party * trip.travel_s for trip in trips)
            best[key] = min(best.get(key, (total_s, route)), (total_s, route))
    return best


def best_plans(problem):
    """The evaluation of the best plan for each number of routes over a limit and of passengers left behind."""
    partial = {(frozenset(), 0, 0): (0, ())}
    for vehicle in range(len(problem.vehicles)):
        routes, longer = _best_routes(problem, vehicle), {}
        for (taken, broken, carried), (total_s, plan) in partial.items():
            for (takes, breaks, carries), (costs_s, route) in routes.items():
                if taken.isdisjoint(takes):
                    key, value = (
                        (taken | takes, broken + breaks, carried + carries),
                        (total_s + costs_s, (*plan, route)),
                    )
                    longer[key] = min(longer.get(key, value), value)
        partial = longer
    best = {}
    for (_, *counts), (_, routes) in sorted(partial.items(), key=lambda item: item[1]):
        best.setdefault(tuple(counts), routes)
    return [evaluate(problem, Plan(routes)) for routes in best.values()]


def brute_force(problem):
    """The evaluation of the best plan."""
    return min(best_plans(problem), key=rank)
