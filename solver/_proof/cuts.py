"""Rounding cuts. If a set of stops has 11 passengers, at most one route takes 6 or more of them, and so on."""

import numpy as np

from solver._proof.layout import Checkpoint, Floats, Ints
from solver._proof.master import Tally
from solver._proof.model import Model, Routes
from solver._proof.separation import best_subset

_NEIGHBOURS = 9
_LARGEST_SET = 24
_LEAST_EXCESS = 0.03


def boardings(model: Model, routes: Routes) -> Ints:
    """[route, stop]: how many passengers board."""
    table = np.zeros((len(routes.offers), model.stops + 1), np.int64)
    np.add.at(table, (np.arange(len(table))[:, None], model.stop_of[routes.picks]), model.party_of[routes.picks])
    return table[:, :-1]


def rounding_cut(model: Model, stops: np.ndarray, divisor: int) -> Tally:
    """The mixed-integer rounding of "routes take no more from these stops than wait there", divided by `divisor`."""
    limit, spare = divmod(int(model.demand[stops].sum()), divisor)
    whole, part = np.divmod(np.arange(model.most_load + 1), divisor)
    return Tally(np.append(stops, False), whole + np.maximum(0, part - spare) / (divisor - spare), limit)


def find_cuts(model: Model, routes: Routes, usage: Floats, most: int, checkpoint: Checkpoint) -> list[Tally]:
    """Around each stop, try every set of those that share most routes with it, and ever larger sets."""
    table = boardings(model, routes)
    stops, members = np.nonzero(table.T)
    rank = np.arange(len(stops)) - np.searchsorted(stops, stops)
    routes_at = np.full((model.stops, rank.max(initial=0) + 2), -1, np.int64)
    boarding = np.zeros_like(routes_at)
    routes_at[stops, rank], boarding[stops, rank] = members, table[members, stops]
    shared = np.zeros((model.stops + 1, model.stops + 1))
    calls, party = model.stop_of[routes.picks], model.party_of[routes.picks]
    weights = usage[:, None, None] * party[:, :, None] * party[:, None, :]
    np.add.at(shared, (calls[:, :, None], calls[:, None, :]), weights)
    orders = _growth_orders(shared[:-1, :-1] / np.maximum(model.demand, 1))

    neighbours = min(_NEIGHBOURS, orders.shape[1] - 1)
    turns = np.arange(1, 2**neighbours)
    gray_code = np.append(0, 1 + np.log2(turns & -turns).astype(np.int64))
    found = {}
    for order in orders:
        checkpoint()
        for toggles in (order[:1], order, order[gray_code]):
            inside = np.zeros(model.stops, bool)
            scratch = np.zeros(len(usage), np.int64), np.zeros(model.most_load + 1), inside
            excess, divisor = best_subset(routes_at, boarding, usage, model.demand, toggles, *scratch)
            if excess > _LEAST_EXCESS:
                found[inside.tobytes()] = excess, inside, divisor
    best = sorted(found.values(), key=lambda cut: -cut[0])[:most]
    return [rounding_cut(model, inside, divisor) for _, inside, divisor in best]


def _growth_orders(shared: Floats) -> Ints:
    """From each stop, the others in the order that always adds the one most tied to those before."""
    every = np.arange(len(shared))
    orders, ties = [every], np.zeros_like(shared)
    for _ in range(min(_LARGEST_SET, len(shared)) - 1):
        ties += shared[orders[-1]]
        ties[every, orders[-1]] = -np.inf
        orders.append(ties.argmax(1))
    return np.ascontiguousarray(np.column_stack(orders), np.int64)
