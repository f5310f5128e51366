"""The arrays that the pricing kernels work on. Nodes and legs are those of the search."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import typeof
from numpy.typing import NDArray

from solver._hga.trip.layout import LEG, Records

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Checkpoint = Callable[[], None]
"""Raises when the work should end."""

INFINITE = 1e30
NO_KIND = -1


def _record(whole: str, real: str = "") -> np.dtype:
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


# Requests that can stand in for each other. `key` is random, so that sums of keys tell sets of requests apart.
KIND = _record("stop party ready deadline count key taken", "prize")
# A vehicle on offer. Pricing lowers `best` to the value of its best route, and leaves none unseen under `floor`.
OFFER = _record("vehicle broken node seats range ready deadline aboard owed owed_stop found", "best floor")
# The least that the rest of a route is worth, its next stop, and the least with any other next stop.
OUTLOOK = _record("next", "best second")
# A step of a route: reach `stop` (with `count` zero), or board `count` requests of `kind` there.
STEP = _record("depth stop previous kind count time metres deadline left owed layer visits key", "value bound")
SEEN = _record("key time metres visits")
GRID = _record("first shift board halt salt")


class Market(NamedTuple):
    """A route is worth `rate` × its arrival, less its requests' prizes, plus its tallies' penalties."""

    legs: Records
    home: Records  # [stop]: the least seconds and metres to the station, by way of any stops
    by_detour: Ints  # [node, rank]: the stops, by how soon the station can be reached by way of them
    may_return: NDArray[np.bool_]  # [stop, next stop]: whether coming straight back can be of use
    kinds: Records  # sorted by stop, then by when they are ready
    first_kind: Ints  # [stop], and one more entry to end the last
    offers: Records
    least: NDArray[np.int16]  # [offer, kind]: how many such requests a route must carry
    most: NDArray[np.int16]
    penalties: Floats  # [tally, passengers from its stops]
    tallies_at: Ints  # [stop]: the tallies that count it, ended by -1
    visit_penalty: Floats  # [stop, passengers]: the least that boarding them adds to the penalties
    grid: (
        Records  # one record: ticks are 2**shift seconds apart from `first` on. Also the flag that ends a kernel early
    )


class Scratch(NamedTuple):
    up_to: Floats  # [kind, passengers]: the best prize among this kind and earlier ones at its stop
    after: Floats  # the same among later ones
    # [passengers to come, stop, tick]. A second layer of rows is for routes that must yet call at one given stop.
    arriving: Records
    leaving: Records
    brightest: Floats  # [row]: the least of `arriving`, less what driving from there to the station costs
    stack: Records
    path: Records
    seen: Records
    counted: Ints  # [tally]
    routes: NDArray[np.int64]  # [offer, latest few found, position]


_FLOATS, _INTS, _LIMITS = np.zeros((1, 1)), np.zeros((1, 1), np.int64), np.zeros((1, 1), np.int16)
_OUTLOOKS, _STEPS = np.zeros((1, 1, 1), OUTLOOK), np.zeros(1, STEP)
MARKET = typeof(
    Market(
        legs=np.zeros((1, 1), LEG),
        home=np.zeros(1, LEG),
        by_detour=_INTS,
        may_return=np.zeros((1, 1), np.bool_),
        kinds=np.zeros(1, KIND),
        first_kind=_INTS[0],
        offers=np.zeros(1, OFFER),
        least=_LIMITS,
        most=_LIMITS,
        penalties=_FLOATS,
        tallies_at=_INTS,
        visit_penalty=_FLOATS,
        grid=np.zeros(1, GRID),
    )
)
SCRATCH = typeof(
    Scratch(
        _FLOATS, _FLOATS, _OUTLOOKS, _OUTLOOKS, _FLOATS[0], _STEPS, _STEPS, np.zeros(1, SEEN), _INTS[0], _INTS[None]
    )
)
