"""Shifts to test with."""

from dataclasses import replace
from random import Random

import numpy as np

from solver import NO_ROAD, Charger, Policy, Problem, Request, Vehicle
from tests.solver.problems import line_problem


def broken_limits(problem, evaluation):
    """A pin or held trip that cannot be kept is refused, and one who is aboard at the start may be late already."""
    aboard = {index for index, request in enumerate(problem.requests) if request.boarded_s is not None}

    def is_excused(one):
        if one.kind == "pin":
            return one.request is None or one.request in set(evaluation.unserved) - aboard
        return one.request in aboard

    charges = [visit for visits in evaluation.itineraries for visit in visits if visit.charge_until_s is not None]
    too_short = [visit for visit in charges if visit.charge_until_s - visit.free_s < problem.shortest_charge_s]
    return [*(one for one in evaluation.violations if not is_excused(one)), *too_short]


def rides(evaluation):
    """Each request's pickup and drop-off."""
    return {trip.request: (trip.pickup_s, trip.dropoff_s) for trip in evaluation.trips}


def line_shift(requests, vehicles=None, **rules):
    """On the five places in a line, by default with one van at the station."""
    vehicles = [van()] if vehicles is None else vehicles
    return line_problem(one_trip=False, vehicles=vehicles, requests=requests, **rules)


def van(**changes):
    return Vehicle(**{"location": 0, "seats": 4, "range_m": 100_000} | changes)


def random_shift(seed, most_requests=25, most_vehicles=4, *, plain=False):
    """Each field of the model is in play in some. Some have tables that break the triangle inequality, or lack roads.

    `plain` leaves out those, and chargers, traffic, breaks, boarding times, held trips and riders aboard.
    """
    random = Random(seed)
    size, length_s = random.randint(3, 9), 1200 + 200 * most_requests

    def sometimes(value, chance=0.3, otherwise=None):
        return value if random.random() < chance else otherwise

    def place():
        return random.randrange(size)

    def span(from_s, longest_s):
        return from_s, from_s + random.randint(0, longest_s)

    points = np.array([[random.randint(0, 3000) for _ in range(2)] for _ in range(size)])
    metres = np.abs(points[:, None] - points).sum(axis=2)
    seconds = -(-metres // 10)
    if not plain and random.random() < 0.2:
        seconds = np.array(
            [[sometimes(NO_ROAD, 0.05, round(s * random.uniform(0.5, 1.5))) for s in r] for r in seconds]
        )
    is_electric = random.random() < 0.5

    def vehicle():
        range_m = random.randint(2_000, 15_000) if is_electric else 500_000
        return Vehicle(
            location=place(),
            seats=random.randint(2, 5),
            wheelchair_places=random.randint(0, 1),
            range_m=range_m,
            battery_m=sometimes(range_m + random.randint(0, 15_000), 0.7),
            available_s=sometimes(random.randint(0, 1000), otherwise=0),
            done_by_s=sometimes(random.randint(length_s // 2, length_s + 2000), 0.4),
            breaks_s=tuple(
                span(random.randint(0, length_s), 900) for _ in range(0 if plain else random.choice([0, 0, 1, 2]))
            ),
            end_location=sometimes(place(), 0.4),
        )

    def request(fleet):
        time_s = random.randint(0, length_s)
        return Request(
            location=place(),
            destination=sometimes(place(), 0.6),
            party=sometimes(random.randint(2, 3), otherwise=1),
            wheelchairs=sometimes(1, 0.1, 0),
            **sometimes({"arrive_by_s": time_s + 900}, 0.4, {"requested_s": time_s}),
            pickup_window_s=sometimes(span(time_s + random.randint(-200, 200), 900), 0.15),
            dropoff_window_s=sometimes(span(time_s + random.randint(200, 800), 900), 0.15),
            max_travel_s=sometimes(random.randint(400, 2000), 0.15),
            max_ride_s=sometimes(random.randint(300, 900), 0.1),
            vehicle=sometimes(random.randrange(fleet), 0.08) if fleet else None,
            booked_s=sometimes(0, 0.3, time_s - random.choice([0, 0, 300, 1800])),
        )

    vehicles = [vehicle() for _ in range(random.randint(1, most_vehicles))]
    requests = [request(len(vehicles)) for _ in range(random.randint(1, most_requests))]
    extras = {}
    if not plain:
        free = [index for index, one in enumerate(requests) if one.vehicle is None]
        if len(free) > 2 and random.random() < 0.2:
            first, second = sorted(free[:2], key=lambda i: requests[i].arrive_by_s or requests[i].requested_s)
            vehicles[0] = replace(vehicles[0], held_trips=random.choice([((first,), (second,)), ((first, second),)]))
        if random.random() < 0.15:
            vehicles[-1] = replace(vehicles[-1], range_m=20_000, battery_m=None, breaks_s=(), available_s=0)
            here = vehicles[-1].location
            requests.append(Request(location=here, destination=place(), vehicle=len(vehicles) - 1, boarded_s=0))
            seconds = np.where(seconds == NO_ROAD, 300, seconds)
        steps = sorted(random.sample(range(length_s), 3))
        extras = {
            "chargers": [
                Charger(location=at, plugs=random.randint(1, 2), m_per_s=random.uniform(5, 40))
                for at in random.sample(range(size), is_electric * random.randint(0, 2))
            ],
            "shortest_charge_s": random.choice([0, 120, 300]),
            "traffic": sometimes([(s, random.choice([0.5, 0.8, 1, 1.2])) for s in steps], 0.25, ()),
        }
    problem = Problem(
        one_trip=False,
        duration_s=seconds,
        distance_m=metres,
        station=0,
        vehicles=vehicles,
        requests=requests,
        start_s=sometimes(random.randint(0, 300), otherwise=0),
        max_travel_s=sometimes(random.randint(900, 2400), 0.85),
        max_ride_s=sometimes(random.randint(500, 1200)),
        dwell_s=sometimes(random.randint(1, 60), 0.6, 0),
        dwells_s=sometimes([(0, random.randint(0, 120))], otherwise=()),
        board_s=0 if plain else sometimes(random.randint(1, 20), 0.6, 0),
        travel_price=sometimes(0, 0.1, 1),
        km_price=sometimes(random.randint(1, 100), 0.8, 0),
        reserve_m=sometimes(1000, otherwise=0),
        **extras,
    )
    policy = Policy(
        period_s=random.choice([60, 120, 300]),
        promise_s=sometimes(random.choice([0, 300, 600]), 0.9),
        earlier_days=tuple(tuple(request(0) for _ in requests) for _ in range(random.choice([0, 2]))),
        idle=random.choice(["demand", "demand", "stay", "standby"]),
        effort=0.2,
    )
    return problem, policy
