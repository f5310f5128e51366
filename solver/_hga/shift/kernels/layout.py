"""The arrays that the shift's kernels work on.

A route is a row of nodes: its start, a node for each pickup, drop-off, break and charge, and its end. Times are whole
ticks of road time (see `ticks`), held as floats because they are multiplied by prices all the time.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import typeof
from numpy.typing import NDArray

Records = Any
Genes = Any
"""A chromosome in path encoding: the nodes of each vehicle's route in turn."""

# Request r is picked up at item 2r and set down at 2r + 1. The other items are these.
START, END, BREAK, CHARGE = -1, -2, -3, -4
ANYWHERE = -1
"""The place of a break or an end: wherever the vehicle then is."""
NOBODY, POOLED = -1, -2
FREE, OWN, HELD = 0, 1, 2
"""A node's bond: it may go to any vehicle, must stay on its own, or may not be touched."""
FULL = 1_000_000
"""A held trip's first node takes this many places and its last frees them, so nobody can join."""
NO_ROAD_TICKS = 2_000_000_000
ENDLESS = 1e30
RANK_PRICE = 1e11
STRICT = 1e15
"""A price of missing range that nothing outweighs."""


def _record(wholes: str, reals: str = "") -> np.dtype:
    return np.dtype([*((n, np.int32) for n in wholes.split()), *((n, np.float64) for n in reals.split())], align=True)


LEG = _record("ticks metres")
# It happens from `opens` to `closes` and takes `service`; `dwell` follows if the vehicle then drives off. At time t
# it costs base + slope × t. `ride` limits the time since the pickup. `gain` is range: charged, or had at the start.
NODE = _record("item place seats chairs bond", "opens closes service dwell slope base ride plugged unplugged gain")
# `rank` puts promises and pins before any number of passengers. `moment` is when it would best be under way.
REQUEST = _record("party rank pin aboard", "moment direct")
# Ranges count from the reserve. One that `is_out` has moved already, so it must get to its end even without riders.
VEHICLE = _record("seats chairs is_out", "battery")
CHARGER = _record("place plugs", "rate")
TRAFFIC_STEP = _record("", "tick second speed")
RULES = _record(
    "has_rides has_stands", "metre_price tick_price shortest_charge least_dwell longest_dwell typical_trip typical_cost"
)

CURVE = _record("", "cost time1 weight1 time2 weight2 time3 weight3")
# What is known at a node from those before and after it. `at` is its place, `gap` the least time since the node
# before, and `mate` a drop-off's pickup. `tied` marks a drop-off that follows another on the spot.
# `have` is the range on leaving and `need` that wanted on arrival; `lack` is what is missing up to it, and from it on.
SLOT = np.dtype(
    [
        *_record("at seats chairs tied mate unused", "earliest latest gap metres toll ride").descr,
        ("before", CURVE),
        ("after", CURVE),
        *_record("", "have lack_before need lack_after").descr,
    ],
    align=True,
)
# `aboard` counts the nodes of riders who are aboard at the start, which come first.
ROUTE = _record("size riders aboard charges fits is_saved", "cost lack")
BOOKING = _record("place", "plugged unplugged")
# Of `refusals`, the prices of the unserved, only the change in a move has a meaning.
TALLY = _record("broken unserved", "cost lack refusals")
# `lack_price` is for each metre of missing range.
STATE = np.dtype([("random", np.uint64), *_record("pooled touched", "lack_price").descr], align=True)
# Of the moves: see `Recipe`.
MOVES = _record("", "reach routes string rivals recall trade short_trade unplug on_spec refit far move_charges")


class Instance(NamedTuple):
    """What never changes during a search."""

    legs: Records  # [from place, to place]
    nodes: Records  # [item]
    requests: Records
    open_requests: NDArray[np.int64]  # those that the search may move, in order of their moment
    vehicles: Records
    chargers: Records
    homeward_m: NDArray[np.float64]  # [place]: the range to keep when ending there
    traffic: Records
    rules: Records  # one record


class Draft(NamedTuple):
    """A chromosome while it is worked on. Each table has the routes, their copies from before the move, and a spare."""

    nodes: Records  # [route, position]
    slots: Records
    routes: Records
    bookings: Records  # [vehicle, number]: its times at a plug
    clashes: Records  # scratch: bookings
    stands: Records  # scratch: a charge that is tried, and the best so far
    tally: Records  # now, and before the move
    state: Records  # one record
    owner: NDArray[np.int32]  # [request]: its vehicle, NOBODY or POOLED
    refusal_prices: NDArray[np.float64]  # [request]
    position: NDArray[np.int32]  # [request]: scratch
    pool: NDArray[np.int32]  # requests that are lifted out for this move
    keys: NDArray[np.float64]  # by which they are sorted
    touched: NDArray[np.int32]  # vehicles that this move has changed


def new_draft(vehicles: int, requests: int, route_length: int, seed: int) -> Draft:
    state = np.zeros(1, STATE)
    state["random"] = seed % 2**64
    return Draft(
        nodes=np.zeros((2 * vehicles + 1, route_length), NODE),
        slots=np.zeros((2 * vehicles + 1, route_length), SLOT),
        routes=np.zeros(2 * vehicles, ROUTE),
        bookings=np.zeros((vehicles, route_length), BOOKING),
        clashes=np.zeros(vehicles * route_length, BOOKING),
        stands=np.zeros(2, NODE),
        tally=np.zeros(2, TALLY),
        state=state,
        owner=np.zeros(requests, np.int32),
        refusal_prices=np.zeros(requests),
        position=np.zeros(requests, np.int32),
        pool=np.zeros(requests, np.int32),
        keys=np.zeros(requests),
        touched=np.zeros(vehicles, np.int32),
    )


INSTANCE = typeof(
    Instance(
        np.zeros((1, 1), LEG),
        *(np.zeros(1, kind) for kind in (NODE, REQUEST, np.int64, VEHICLE, CHARGER, np.float64, TRAFFIC_STEP, RULES)),
    )
)
DRAFT = typeof(new_draft(1, 1, 1, 0))
GENES = typeof(np.zeros(1, NODE))
SETTINGS = typeof(np.zeros(1, MOVES))
TRAFFIC = typeof(np.zeros(1, TRAFFIC_STEP))
REALS = typeof(np.zeros(1))
