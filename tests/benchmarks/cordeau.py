"""Cordeau's dial-a-ride files, series a and b, as shifts that cost 30 times their published distance."""

import numpy as np

from solver import Problem, Request, Vehicle

UNIT_S, UNIT_M, KM_PRICE = 100, 1000, 30
AMPLE_RANGE_M = 10_000_000


def problem_from(text):
    """A line for the fleet, then one each for the depot, the pickups, their drop-offs and, in most files, the depot."""
    first, *lines = text.strip().splitlines()
    fleet, _, duty, seats, longest_ride = map(int, first.split())
    nodes = np.loadtxt(lines)
    count = (len(nodes) - 1) // 2
    _, x, y, service, load, opens, closes = nodes[: 2 * count + 1].T
    vehicle = Vehicle(location=0, end_location=0, seats=seats, range_m=AMPLE_RANGE_M, done_by_s=UNIT_S * duty)
    lengths = np.hypot(x - x[:, None], y - y[:, None])

    def window(node):
        return round(UNIT_S * opens[node]), round(UNIT_S * closes[node])

    def request(node):
        windows = {"pickup_window_s": window(node), "dropoff_window_s": window(count + node)}
        return Request(location=node, destination=count + node, party=int(load[node]), **windows)

    return Problem(
        one_trip=False,
        duration_s=(UNIT_S * lengths).astype(int),  # rounded down, so that the published optimum still fits
        distance_m=np.rint(UNIT_M * lengths).astype(int),
        station=0,
        vehicles=[vehicle] * fleet,
        requests=[request(node) for node in range(1, count + 1)],
        board_s=round(UNIT_S * service[1] / load[1]),  # in both series, each passenger takes equally long
        max_ride_s=UNIT_S * longest_ride,
        travel_price=0,
        km_price=KM_PRICE,
    )
