"""Loads a chromosome that may break limits, and makes of it one that breaks none and carries all that fit."""

import math

from numba import int64

from solver._compiling.jit import helper, kernel
from solver._compiling.reference import by_reference
from solver._hga.shift.kernels.charging import free_plug, take_out, top_up, unplug
from solver._hga.shift.kernels.curves import liked
from solver._hga.shift.kernels.draft import (
    can_lift,
    commit,
    count_unserved,
    drop_lifted,
    is_used,
    lift,
    read_genes,
    recount,
    roll_back,
    settle,
    write_genes,
)
from solver._hga.shift.kernels.insertion import insert
from solver._hga.shift.kernels.layout import (
    BREAK,
    DRAFT,
    ENDLESS,
    GENES,
    HELD,
    INSTANCE,
    NOBODY,
    POOLED,
    REALS,
    STRICT,
    Draft,
    Genes,
    Instance,
    Records,
)
from solver._hga.shift.kernels.route import delay_pickups


@helper
def _shed(instance: Instance, draft: Draft, vehicle: int, fault: int) -> int:
    """Take out what is nearest before a fault, or else after it, the lowest rank first. Returns the next fault."""
    nodes, size = draft.nodes[vehicle], draft.routes[vehicle].size
    chosen, least = 0, ENDLESS
    for position in range(1, size - 1):
        node = nodes[position]
        if can_lift(node) or (
            node.item <= BREAK and node.place >= 0 and node.bond != HELD and not draft.routes[vehicle].fits
        ):
            rank = instance.requests[node.item >> 1].rank if node.item >= 0 else 0
            key = 2.0 * size * rank + (fault - position if position <= fault else position)
            if key < least:
                chosen, least = position, key
    if not chosen:
        return -1
    if nodes[chosen].item < 0:
        return unplug(instance, draft, vehicle, chosen)
    lift(instance, draft, nodes[chosen].item >> 1)
    return drop_lifted(instance, draft, vehicle)


@helper
def _mend(instance: Instance, draft: Draft, vehicle: int) -> None:
    route, slots = draft.routes[vehicle], draft.slots[vehicle]
    route.fits = False
    fault = settle(instance, draft, vehicle, 1, route.size - 1)
    while fault > 0 or (fault == 0 and route.lack > 0):
        if not fault:
            lack = route.lack
            top_up(instance, draft, vehicle, -ENDLESS, ENDLESS)
            if route.lack < lack:
                continue
            while fault < route.size - 1 and slots[fault].lack_before == 0:
                fault += 1
        fault = _shed(instance, draft, vehicle, fault)
    if fault:  # nothing more can go, so the vehicle is beyond the search's help
        route.fits, route.cost, route.lack = False, 0.0, 0.0
        draft.tally[0].broken += is_used(instance, route, vehicle)


@helper
def _give_up_taken_plugs(instance: Instance, draft: Draft, vehicle: int) -> None:
    for position in range(draft.routes[vehicle].size - 2, 0, -1):
        node = draft.nodes[vehicle, position]
        for charger in range(len(instance.chargers) if node.unplugged > node.plugged else 0):
            if instance.chargers[charger].place == node.place:
                if free_plug(instance, draft, charger, node.plugged, node.unplugged, 1.0) != (
                    node.plugged,
                    node.unplugged,
                ):
                    take_out(draft, vehicle, position)
                break


@helper
def _load(instance: Instance, draft: Draft, genes: Genes) -> None:
    tally, state, fleet = draft.tally[0], draft.state[0], len(instance.vehicles)
    read_genes(instance, draft, genes)
    tally.broken = tally.unserved = state.pooled = state.touched = 0
    for request in instance.open_requests:
        draft.owner[request] = NOBODY
    for vehicle in range(fleet):
        draft.routes[vehicle].charges = 0
    for vehicle in range(fleet):
        _give_up_taken_plugs(instance, draft, vehicle)
        recount(instance, draft, vehicle)
    for request in instance.open_requests:
        if draft.owner[request] == NOBODY:
            count_unserved(instance, draft, request, 1)
    for vehicle in range(fleet):
        _mend(instance, draft, vehicle)
    commit(draft)
    tally.cost = tally.lack = 0.0
    for vehicle in range(fleet):
        tally.cost, tally.lack = tally.cost + draft.routes[vehicle].cost, tally.lack + draft.routes[vehicle].lack
    draft.tally[1] = tally


@helper
def _fit_in(instance: Instance, draft: Draft, request: int) -> None:
    """At any cost; and with a new charge, if need be."""
    state = draft.state[0]
    for attempt in range(2 if len(instance.chargers) else 1):
        lift(instance, draft, request)
        state.lack_price = 1e-2 * instance.rules[0].typical_cost if attempt else STRICT
        insert(instance, draft, request, STRICT / 2, 0.0)
        state.lack_price, vehicle = STRICT, draft.owner[request]
        if vehicle != POOLED:
            top_up(instance, draft, vehicle, -ENDLESS, ENDLESS)
            if draft.routes[vehicle].lack <= 0 and draft.routes[vehicle].fits:
                commit(draft)
                return
        roll_back(instance, draft)


@helper
def _spare_errands(instance: Instance, draft: Draft, vehicle: int) -> None:
    """Take out each charge, and each drive before a break, that the route does as well without."""
    route = draft.routes[vehicle]
    for position in range(route.size - 2 if route.fits else 0, 0, -1):
        node, cost, lack = draft.nodes[vehicle, position], route.cost, route.lack
        if node.item <= BREAK and node.place >= 0 and node.bond != HELD:
            if unplug(instance, draft, vehicle, position) or route.lack > lack or route.cost > cost + 1e-3:
                roll_back(instance, draft)
            else:
                commit(draft)


@kernel(INSTANCE, DRAFT, GENES, int64)
def load(instance: Instance, draft: Draft, genes: Genes, completely: int) -> None:
    """What breaks a limit is taken out. `completely` fits in the unserved, by rank, and drops needless charges."""
    instance, draft = by_reference(instance), by_reference(draft)
    lack_price, draft.state[0].lack_price = draft.state[0].lack_price, STRICT
    _load(instance, draft, genes)
    for least_rank in range(2 * completely - 1, -1, -1):
        for request in instance.open_requests:
            if draft.owner[request] == NOBODY and min(1, instance.requests[request].rank) == least_rank:
                _fit_in(instance, draft, request)
    for vehicle in range(completely * len(instance.vehicles)):
        _spare_errands(instance, draft, vehicle)
    draft.state[0].lack_price = lack_price


@kernel(DRAFT, GENES)
def store(draft: Draft, genes: Genes) -> int:
    return write_genes(by_reference(draft), genes)


@kernel(INSTANCE, DRAFT, REALS, REALS)
def schedule(instance: Instance, draft: Draft, times: Records, ranges: Records) -> None:
    """For each node as `store` gives them: the earliest of its cheapest times, and the range on leaving it."""
    count, trial = 0, draft.slots[-1]
    for vehicle in range(len(instance.vehicles)):
        slots, route = draft.slots[vehicle], draft.routes[vehicle]
        latest = ENDLESS
        for position in range(route.size - 1, -1, -1):
            slot = slots[position]
            trial[position] = slot
            trial[position].earliest = min(latest, math.floor(liked(slot.earliest, slot.before)))
            latest = trial[position].earliest - slot.gap
        if instance.rules[0].has_rides and route.fits:
            delay_pickups(trial, 0, route.size - 1)
        for position in range(route.size):
            times[count], ranges[count] = trial[position].earliest, slots[position].have
            count += 1
