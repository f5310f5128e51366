"""The arrays that kernels work on.

Nodes number the distinct pickup locations ("stops") first, then the station, then each vehicle's start.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import typeof
from numpy.typing import NDArray

Genes = NDArray[np.int64]
"""A chromosome in path encoding: a row for each vehicle, with its requests in pickup order and then blanks."""
Records = Any

BLANK = -1
NOBODY = -1
NEIGHBOURS = 48
"""How many of the nearest stops or vehicles a move chooses from."""
NEVER = 1_000_000_000
"""A deadline that never comes. A leg without a road takes longer than this, so it breaks every limit."""


def _record(*names: str, kind: type = np.int64) -> np.dtype:
    return np.dtype([(name, kind) for name in names], align=True)


LEG = _record("seconds", "metres", kind=np.int32)
APPROACH = _record("vehicle", "time")  # when it can be at a stop, by driving straight there
REQUEST = _record("node", "party", "ready", "deadline", "boarding", "pin")
VEHICLE = _record("node", "seats", "range", "ready", "deadline", "aboard", "aboard_requested")
ROUTE = _record("size", "load", "free", "arrival", "metres", "deadline", "travel", "broken", "saved")
# Slot p is pickup p, or the station after the last one. The vehicle leaves `previous` for it at `leave`;
# reaching it at time t, it is at the station at max(t + tail, floor).
SLOT = _record("request", "node", "previous", "leave", "tail", "floor")
# Requests at one stop that board together: reaching them at time t, it is done at max(t + boarding, floor).
GROUP = _record("party", "boarding", "floor", "deadline")
# Vehicle `shunned`, if any, takes nobody from the pool the next time that it is inserted.
STATE = np.dtype(
    [("random", np.uint64), *_record("broken", "unserved", "travel", "pooled", "touched", "shunned").descr]
)


class Instance(NamedTuple):
    """What never changes during a search."""

    legs: Records  # [from node, to node]; a stop's dwell time is part of each leg that leaves it
    requests: Records  # sorted by node
    vehicles: Records
    first_request: NDArray[np.int64]  # [stop], and one more entry to end the last
    near_stops: NDArray[np.int64]  # [stop, rank], starting with the stop itself
    approaches: Records  # [stop, rank]: every vehicle, the soonest first


class Draft(NamedTuple):
    """A chromosome while it is worked on, with what makes a move quick to price and to take back."""

    slots: Records  # [vehicle, position]
    routes: Records
    state: Records  # one record
    owner: NDArray[np.int64]  # [request]: its vehicle, NOBODY, or POOLED
    pool: NDArray[np.int64]  # requests waiting to be inserted
    touched: NDArray[np.int64]  # vehicles changed since the last commit
    saved: Genes  # their routes at that commit
    groups: Records  # scratch: [n] sums up the first n requests of a group


POOLED = -2


def new_draft(instance: Instance, route_length: int, seed: int) -> Draft:
    vehicles, requests = len(instance.vehicles), len(instance.requests)
    state = np.zeros(1, STATE)
    state["random"] = seed % 2**64
    return Draft(
        slots=np.zeros((vehicles, route_length + 1), SLOT),
        routes=np.zeros(vehicles, ROUTE),
        state=state,
        owner=np.zeros(requests, np.int64),
        pool=np.zeros(requests, np.int64),
        touched=np.zeros(vehicles, np.int64),
        saved=np.zeros((vehicles, route_length), np.int64),
        groups=np.zeros(route_length + 1, GROUP),
    )


_TABLE = np.zeros((1, 1), np.int64)
_EXAMPLE = Instance(
    np.zeros((1, 1), LEG), np.zeros(1, REQUEST), np.zeros(1, VEHICLE), _TABLE[0], _TABLE, np.zeros((1, 1), APPROACH)
)
INSTANCE = typeof(_EXAMPLE)
DRAFT = typeof(new_draft(_EXAMPLE, 1, 0))
GENES = typeof(_TABLE)
SCORE = typeof(np.zeros(3, np.int64))
