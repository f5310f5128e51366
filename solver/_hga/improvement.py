"""Simulated annealing over ruin-and-recreate moves: how `hga` improves a child."""

import math

import numpy as np
from numba import float64, int64
from numpy.typing import NDArray

from solver._hga.chance import below, shuffle_pool, uniform
from solver._hga.draft import (
    add_to_pool,
    commit,
    current_score,
    has_blank,
    load_genes,
    position_of,
    put_in,
    redrive,
    refresh,
    roll_back,
    store_genes,
    swap_strings,
    take_out,
)
from solver._hga.insertion import insert_pool, repair
from solver._hga.layout import DRAFT, GENES, INSTANCE, NOBODY, SCORE, Draft, Genes, Instance
from solver._jit import helper, kernel

_MOST_ROUTES = 4
_MOST_UNSERVED = 6
_LONGEST_STRING = 12
_BLINK = 0.03


@helper
def _ruin(instance: Instance, draft: Draft, centre: int) -> None:
    """Pool a string of pickups from each of a few routes that stop near `centre`, and the unserved there."""
    routes_left = 1 + below(draft, _MOST_ROUTES)
    unserved_left = _MOST_UNSERVED
    for stop in instance.near_stops[centre]:
        first = instance.first_request[stop]
        waiting = instance.first_request[stop + 1] - first
        turn = below(draft, waiting)
        for _ in range(waiting):
            turn = turn + 1 if turn + 1 < waiting else 0
            request = first + turn
            vehicle = draft.owner[request]
            if vehicle == NOBODY and unserved_left > 0:
                unserved_left -= 1
                add_to_pool(draft, request)
            elif vehicle >= 0 and draft.routes[vehicle].saved < 0 and uniform(draft) < 0.7:
                size, position = draft.routes[vehicle].size, position_of(draft, request)
                count = 1 + below(draft, min(size, _LONGEST_STRING))
                lowest = max(0, position - count + 1)
                take_out(draft, vehicle, lowest + below(draft, min(position, size - count) - lowest + 1), count)
                refresh(instance, draft, vehicle)
                routes_left -= 1
                if routes_left == 0:
                    return


@helper
def _any_vehicle(instance: Instance, draft: Draft, centre: int) -> int:
    """A vehicle that this move has changed, or one that starts near `centre`."""
    touched = draft.state[0].touched
    if touched > 0 and uniform(draft) < 0.5:
        return draft.touched[below(draft, touched)]
    near = instance.near_vehicles[centre]
    return near[int(uniform(draft) ** 2 * len(near))]


@helper
def _trade(instance: Instance, draft: Draft, centre: int) -> None:
    """Let two vehicles trade their routes, or the ends of them."""
    one, other = _any_vehicle(instance, draft, centre), _any_vehicle(instance, draft, centre)
    if one != other:
        size, other_size = draft.routes[one].size, draft.routes[other].size
        at = other_at = 0
        if uniform(draft) < 0.5:
            at, other_at = below(draft, size + 1), below(draft, other_size + 1)
        swap_strings(instance, draft, one, at, size - at, other, other_at, other_size - other_at)


@helper
def _force(instance: Instance, draft: Draft, centre: int) -> None:
    """Put some of the pool on one vehicle whatever it costs.

    This reaches plans that no chain of best insertions does, as when a stop has a road only by way of another.
    """
    state = draft.state[0]
    vehicle = _any_vehicle(instance, draft, centre)
    while state.pooled > 0 and has_blank(draft, vehicle):
        index = below(draft, state.pooled)
        request = draft.pool[index]
        pin = instance.requests[request].pin
        if pin >= 0 and pin != vehicle:
            break
        state.pooled -= 1
        draft.pool[index] = draft.pool[state.pooled]
        put_in(draft, vehicle, below(draft, draft.routes[vehicle].size + 1), request)
        if uniform(draft) < 0.5:
            break
    redrive(instance, draft, vehicle)


@helper
def _order_pool(instance: Instance, draft: Draft) -> None:
    """Stop by stop: at random, farthest from the station first, or nearest first. Now and then, no order."""
    pick = uniform(draft)
    if pick < 0.1:
        shuffle_pool(draft)
        return
    station = instance.legs.shape[1] - 1
    by_distance = 0 if pick < 0.6 else -1 if pick < 0.9 else 1
    salt = 2 * below(draft, 1 << 20) + 1

    def key(request: int) -> int:
        node = instance.requests[request].node
        return by_distance * instance.legs[node, station].seconds * 4096 + (((node + 1) * salt >> 8) & 4095)

    pool = draft.pool
    for end in range(1, draft.state[0].pooled):
        request, index = pool[end], end
        own_key = key(request)
        while index > 0 and key(pool[index - 1]) > own_key:
            pool[index] = pool[index - 1]
            index -= 1
        pool[index] = request


@kernel(INSTANCE, DRAFT, GENES, GENES, SCORE, int64, float64, float64, float64, float64)
def anneal(
    instance: Instance,
    draft: Draft,
    genes: Genes,
    best_genes: Genes,
    best_score: NDArray[np.int64],
    moves: int,
    temperature: float,
    cooling: float,
    trade: float,
    force: float,
) -> None:
    """Walk on from `genes`, cooling after each move. The best seen is kept in `best_genes` and `best_score`."""
    load_genes(instance, draft, genes)
    for _ in range(moves):
        broken, unserved, travel = current_score(draft)
        centre = instance.requests[below(draft, len(instance.requests))].node
        _ruin(instance, draft, centre)
        if uniform(draft) < trade:
            _trade(instance, draft, centre)
        if uniform(draft) < force:
            _force(instance, draft, centre)
        repair(instance, draft)
        _order_pool(instance, draft)
        insert_pool(instance, draft, 0.8, _BLINK)

        score = current_score(draft)
        if score <= (broken, unserved, travel - int(temperature * math.log(1.0 - uniform(draft)))):
            commit(draft)
            if score < (best_score[0], best_score[1], best_score[2]):
                best_score[0], best_score[1], best_score[2] = score
                store_genes(draft, best_genes)
        else:
            roll_back(instance, draft)
        temperature *= cooling
    store_genes(draft, genes)
