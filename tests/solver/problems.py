"""Problems to test with, and the best plan for a tiny one by trying them all."""

from dataclasses import replace
from itertools import combinations, permutations
from random import Random

import numpy as np

from solver import NO_ROAD, Plan, Problem, Request, Vehicle, evaluate


def line_problem(**changes):
    """Five places in a line, 100 s and 1 km apart: the station, three stops, and a depot."""
    steps = np.abs(np.subtract.outer(np.arange(5), np.arange(5)))
    fields = {
        "duration_s": steps * 100,
        "distance_m": steps * 1000,
        "station": 0,
        "vehicles": (Vehicle(location=4, seats=4, range_m=30_000), Vehicle(location=1, seats=4, range_m=30_000)),
        "requests": (Request(location=3), Request(location=3), Request(location=2), Request(location=1)),
    }
    return Problem(**fields | changes)


def random_problem(seed, most_requests=5, most_vehicles=3):
    """Uses every field of the model, on tables that break the triangle inequality and lack some roads."""
    random = Random(seed)
    size = random.randint(2, 6)

    def sometimes(value, chance=0.3, otherwise=None):
        return value if random.random() < chance else otherwise

    def table(high, missing):
        return np.array(
            [[sometimes(NO_ROAD, missing, random.randint(0, high)) for _ in range(size)] for _ in range(size)]
        )

    vehicles = [
        Vehicle(
            location=random.randrange(size),
            seats=random.randint(1, 5),
            range_m=sometimes(random.randint(1000, 6000), otherwise=50_000),
            available_s=sometimes(random.randint(0, 300), otherwise=0),
            done_by_s=sometimes(random.randint(300, 1200)),
        )
        for _ in range(random.randint(1, most_vehicles))
    ]
    requests = []
    for _ in range(random.randint(1, most_requests)):
        vehicle = sometimes(random.randrange(len(vehicles)), 0.2)
        requested_s = sometimes(random.randint(-200, 500), 0.5, 0)
        aboard = vehicle is not None and requested_s <= 0 and random.random() < 0.6
        requests.append(
            Request(
                location=random.randrange(size),
                party=sometimes(random.randint(2, 3), otherwise=1),
                requested_s=requested_s,
                max_travel_s=sometimes(random.randint(200, 1000)),
                vehicle=vehicle,
                boarded_s=0 if aboard else None,
            )
        )
    if random.random() < 0.15:
        free = [index for index, request in enumerate(requests) if request.vehicle is None]
        held = [index for index, request in enumerate(requests) if request.vehicle == 0 and request.boarded_s is None]
        vehicles[0] = replace(vehicles[0], held_route=tuple(held + random.sample(free, min(2, len(free)))))
    return Problem(
        duration_s=table(400, sometimes(0.2, otherwise=0)),
        distance_m=table(3000, 0),
        station=random.randrange(size),
        vehicles=vehicles,
        requests=requests,
        max_travel_s=sometimes(random.randint(500, 1500), 0.7),
        dwell_s=sometimes(random.randint(1, 60), 0.5, 0),
        board_s=sometimes(random.randint(1, 20), 0.5, 0),
    )


def town_problem(seed, vehicles=10, requests=60, stops=20):
    """Like the paper's: single riders, all waiting now, eight seats."""
    generator = np.random.default_rng(seed)
    points = generator.uniform(-3000, 3000, (1 + stops + vehicles, 2))
    metres = np.abs(points[:, None] - points).sum(axis=2).round().astype(int)
    return Problem(
        duration_s=-(-metres // 10),
        distance_m=metres,
        station=0,
        vehicles=[Vehicle(location=1 + stops + index, seats=8, range_m=30_000) for index in range(vehicles)],
        requests=[Request(location=int(stop)) for stop in generator.integers(1, 1 + stops, requests)],
        max_travel_s=3600,
    )


def rank(evaluation):
    """What the solver minimises, in order."""
    over_limits = {violation.vehicle for violation in evaluation.violations}
    return len(over_limits), evaluation.unserved_passengers, evaluation.total_travel_s


def allowed_routes(problem, vehicle):
    """Every route that keeps the vehicle's pins, and breaks no limit unless it carries pins alone."""
    held_route = problem.vehicles[vehicle].held_route
    if held_route is not None:
        yield held_route
        return
    held = {index for other in problem.vehicles for index in other.held_route or ()}
    waiting = [(i, r) for i, r in enumerate(problem.requests) if r.boarded_s is None and i not in held]
    pinned = [index for index, request in waiting if request.vehicle == vehicle]
    free = [index for index, request in waiting if request.vehicle is None]
    for count in range(len(free) + 1):
        for chosen in combinations(free, count):
            for route in permutations([*pinned, *chosen]):
                routes = tuple(route if v == vehicle else () for v in range(len(problem.vehicles)))
                if not chosen or all(v.vehicle != vehicle for v in evaluate(problem, Plan(routes)).violations):
                    yield route


def brute_force(problem):
    """The evaluation of the best plan."""
    plans = [()]
    for vehicle in range(len(problem.vehicles)):
        routes = list(allowed_routes(problem, vehicle))
        plans = [(*plan, route) for plan in plans for route in routes if set(route).isdisjoint(sum(plan, ()))]
    return min((evaluate(problem, Plan(routes)) for routes in plans), key=rank)


def is_drivable(evaluation):
    """False where pins or riders aboard force a leg without a road: such a route has no times to compare."""
    return all(violation.kind != "unreachable" for violation in evaluation.violations)
