"""Boxes of longitude and latitude."""

import math

Bounds = tuple[float, float, float, float]  # west, south, east, north

WORLD: Bounds = (-180, -90, 180, 90)
_METRES_PER_DEGREE = 110_500  # the least that a degree of latitude has


def widened(bounds: Bounds, metres: float) -> Bounds:
    west, south, east, north = bounds
    up = metres / _METRES_PER_DEGREE
    across = up / max(0.01, math.cos(math.radians(max(abs(south), abs(north)))))
    return max(-180, west - across), max(-90, south - up), min(180, east + across), min(90, north + up)


def covers(outer: Bounds, inner: Bounds) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and outer[2] >= inner[2] and outer[3] >= inner[3]
