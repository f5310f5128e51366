"""Problems to test with."""

from dataclasses import replace
from random import Random

import numpy as np

from solver import NO_ROAD, Problem, Request, Vehicle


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


def crowded_problem(seed, requests=8):
    """Few seats to spare and stops that are shared, so that a proof needs cuts and branches.

    Each field of the model is in play in some of them, on tables that are now and then far from straight lines.
    """
    random = Random(seed)
    stops, fleet = random.randint(3, 7), random.randint(2, 4)
    town = town_problem(seed, fleet, requests, stops)

    def varied(items, **draws):
        chosen = {name: draw for name, draw in draws.items() if random.random() < 0.3}
        return [replace(item, **{n: draw() for n, draw in chosen.items() if random.random() < 0.5}) for item in items]

    def distorted(table, missing):
        spread = random.choice([0, 0.1, 0.8])
        return np.array(
            [
                [
                    NO_ROAD if random.random() < missing else round(n * random.uniform(1 - spread, 1 + spread))
                    for n in row
                ]
                for row in table.tolist()
            ]
        )

    vehicles = varied(
        [replace(vehicle, seats=random.randint(2, 4)) for vehicle in town.vehicles],
        range_m=lambda: random.randint(6_000, 14_000),
        available_s=lambda: random.randint(-200, 400),
        done_by_s=lambda: random.randint(700, 1800),
    )
    riders = varied(
        town.requests,
        party=lambda: random.randint(1, 2),
        requested_s=lambda: random.randint(-300, 1200),
        max_travel_s=lambda: random.randint(500, 1500),
    )
    if random.random() < 0.3:
        riders[0] = replace(riders[0], vehicle=random.randrange(fleet))
    if random.random() < 0.3:
        riders[1] = replace(riders[1], vehicle=random.randrange(fleet), requested_s=-300, boarded_s=-200)
    return replace(
        town,
        duration_s=distorted(town.duration_s, random.choice([0, 0, 0.1])),
        distance_m=distorted(town.distance_m, 0),
        vehicles=vehicles,
        requests=riders,
        dwell_s=random.choice([0, 30]),
        board_s=random.choice([0, 0, 5, 60]),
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
