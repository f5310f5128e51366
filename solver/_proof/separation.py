"""Finding sets of stops whose demand the linear programme shares out in a way that whole routes cannot."""

import numpy as np
from numba import boolean, float64, int64
from numpy.typing import NDArray

from solver._compiling.jit import helper, kernel
from solver._proof.layout import Floats, Ints


@helper
def _most_broken(shares: Floats, demand: int) -> tuple[float, int]:
    """`shares[n]` routes take n passengers from a set. By how much its worst rounding cut fails, and the divisor."""
    worst, worst_divisor = 0.0, 0
    for divisor in range(2, len(shares)):
        spare = demand % divisor
        if spare:
            excess, whole, part = -float(demand // divisor), 0, 0
            for passengers in range(1, len(shares)):
                part += 1
                if part == divisor:
                    whole, part = whole + 1, 0
                excess += shares[passengers] * (whole + max(0, part - spare) / (divisor - spare))
            if excess > worst - 1e-9:
                worst, worst_divisor = excess, divisor
    return worst, worst_divisor


@kernel(int64[:, ::1], int64[:, ::1], float64[::1], int64[::1], int64[::1], int64[::1], float64[::1], boolean[::1])
def best_subset(
    routes_at: Ints,
    boarding: Ints,
    usage: Floats,
    demand: Ints,
    toggles: Ints,
    counted: Ints,
    shares: Floats,
    inside: NDArray[np.bool_],
) -> tuple[float, int]:
    """Put each stop of `toggles` in or out of a set in turn, and leave in `inside` the set with the best cut.

    Route `routes_at[stop, i]`, up to a -1, takes `boarding[stop, i]` passengers there. The last three start zeroed.
    """
    best, best_divisor, best_end, total, size = 0.0, 0, 0, 0, 0
    for index in range(len(toggles)):
        stop = toggles[index]
        sign = -1 if inside[stop] else 1
        inside[stop] = sign > 0
        total += sign * demand[stop]
        size += sign
        at = 0
        while routes_at[stop, at] >= 0:
            route = routes_at[stop, at]
            shares[counted[route]] -= usage[route]
            counted[route] += sign * boarding[stop, at]
            shares[counted[route]] += usage[route]
            at += 1
        excess, divisor = _most_broken(shares, total)
        excess -= 0.01 * size  # small sets keep pricing quick
        if excess > best:
            best, best_divisor, best_end = excess, divisor, index + 1
    for index in range(best_end, len(toggles)):
        inside[toggles[index]] = not inside[toggles[index]]
    return best, best_divisor
