"""The best plan of a small, plain shift: every order of visits for each vehicle, at times from a linear program."""

from itertools import product

import numpy as np
from scipy.optimize import linprog

from solver import Plan, Visit, evaluate
from solver._model.drive import drive
from solver._model.problem import FOREVER_S, destination_of, dwell_at, ride_limit, windows


def rank(problem, evaluation):
    """What the search minimises, in order."""
    pins = sum(problem.requests[index].vehicle is not None for index in evaluation.unserved)
    return pins, evaluation.unserved_passengers, evaluation.cost


def _orders(problem, number, visits=(), aboard=frozenset()):
    """All that break no limit at their earliest times, but perhaps on rides, which later pickups can shorten."""
    if not aboard:
        yield visits
    for index, request in enumerate(problem.requests):
        if index in aboard:
            visit = Visit(destination_of(problem, request), dropoffs=(index,))
        elif request.vehicle in (None, number) and all(index not in earlier.pickups for earlier in visits):
            visit = Visit(request.location, pickups=(index,))
        else:
            continue
        faults = drive(problem, number, (*visits, visit), ()).violations
        if {fault.kind for fault in faults} <= {"ride_time", "depot"}:
            yield from _orders(problem, number, (*visits, visit), aboard ^ {index})


def _at_best_times(problem, number, visits):
    vehicle, count = problem.vehicles[number], len(visits)
    prices, unit, rows, limits, bounds = np.zeros(count), np.eye(count), [], [], []
    on = {index: position for position, visit in enumerate(visits) for index in visit.pickups}
    for position, visit in enumerate(visits):
        here = visits[position - 1].location if position else vehicle.location
        gap_s = problem.duration_s.item(here, visit.location)
        if position:
            rows.append(unit[position - 1] - unit[position])
            limits.append(-gap_s - (here != visit.location) * dwell_at(problem, here))
        first_s, last_s = max(problem.start_s, vehicle.available_s) + gap_s * (not position), FOREVER_S
        for index in (*visit.pickups, *visit.dropoffs):
            request, is_off = problem.requests[index], bool(visit.dropoffs)
            opens_s, last_s = windows(problem, request)[is_off]
            first_s = max(first_s, opens_s)
            prices[position] = request.party * (is_off if request.arrive_by_s is None else is_off - 1)
            if is_off and (longest_s := ride_limit(problem, request)) is not None:
                rows.append(unit[position] - unit[on[index]])
                limits.append(longest_s)
        bounds.append((first_s, min(last_s, vehicle.done_by_s or FOREVER_S)))
    best = linprog(prices, rows, limits, bounds=bounds)
    if best.success:
        return [Visit(v.location, round(t), v.pickups, v.dropoffs) for v, t in zip(visits, best.x, strict=True)]
    return None


def _best_itineraries(problem, number):
    """By whom they carry."""
    depot, best = problem.vehicles[number].end_location, {frozenset(): (0, ())}
    for order in filter(None, _orders(problem, number)):
        if visits := _at_best_times(problem, number, order if depot is None else (*order, Visit(depot))):
            route, trips, violations, _ = drive(problem, number, visits, ())
            travel_s = sum(problem.requests[trip.request].party * trip.travel_s for trip in trips)
            cost = problem.travel_price * travel_s + problem.km_price * route.distance_m / 1000
            riders = frozenset(trip.request for trip in trips)
            if not violations and cost < best.get(riders, (np.inf,))[0]:
                best[riders] = cost, visits
    return best


def brute_force(problem):
    """The evaluation of the best plan."""
    fleet = [_best_itineraries(problem, number) for number in range(len(problem.vehicles))]
    plans = (
        Plan.of(own[riders][1] for own, riders in zip(fleet, shares, strict=True))
        for shares in product(*fleet)
        if sum(map(len, shares)) == len(frozenset().union(*shares))
    )
    return min((evaluate(problem, plan) for plan in plans), key=lambda evaluation: rank(problem, evaluation))
