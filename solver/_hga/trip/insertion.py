"""The savings heuristic: a request goes where it saves most against a trip of its own.

That trip costs the same wherever the request goes, so this is where it adds the least travel time.
"""

from solver._compiling.jit import helper, inlined, kernel
from solver._hga.chance import below, shuffle_pool, uniform
from solver._hga.trip.draft import add_to_pool, has_blank, put_in, redrive, refresh, store_genes, take_out
from solver._hga.trip.layout import DRAFT, GENES, INSTANCE, NEVER, NOBODY, Draft, Genes, Instance, Records

NOWHERE = -1


@inlined
def extend_group(draft: Draft, count: int, request: Records) -> None:
    """Make `groups[count]` from the group one smaller and `request`."""
    group, smaller = draft.groups[count], draft.groups[count - 1]
    if count == 1:
        smaller.party, smaller.boarding, smaller.floor, smaller.deadline = 0, 0, -NEVER, NEVER
    group.party = smaller.party + request.party
    group.boarding = smaller.boarding + request.boarding
    group.floor = max(smaller.floor, request.ready) + request.boarding
    group.deadline = min(smaller.deadline, request.deadline)


@inlined
def _arrival_with(instance: Instance, slot: Records, node: int, group: Records) -> int:
    boarded = max(slot.leave + instance.legs[slot.previous, node].seconds + group.boarding, group.floor)
    return max(boarded + instance.legs[node, slot.node].seconds + slot.tail, slot.floor)


@inlined
def best_position(instance: Instance, draft: Draft, vehicle: int, node: int, group: Records) -> tuple[int, int]:
    """Where in one route a group arrives soonest within time and range, and when; or NOWHERE."""
    route, legs = draft.routes[vehicle], instance.legs
    spare_metres = instance.vehicles[vehicle].range - route.metres
    best, soonest = NOWHERE, min(route.deadline, group.deadline) + 1
    for position in range(route.size + 1):
        slot = draft.slots[vehicle, position]
        if slot.previous == slot.node and slot.node != node:
            continue
        arrival = _arrival_with(instance, slot, node, group)
        if arrival < soonest:
            detour = legs[slot.previous, node].metres + legs[node, slot.node].metres
            if detour - legs[slot.previous, slot.node].metres <= spare_metres:
                best, soonest = position, arrival
    return best, soonest


@inlined
def _best_vehicle(instance: Instance, draft: Draft, node: int, size: int, blink: float) -> tuple[int, int, int]:
    """The vehicle, position and number of requests with which a group adds least for each passenger."""
    best_vehicle, best_at, best_count, least = NOBODY, NOWHERE, 1, 1e30
    home_s = instance.legs[node, instance.legs.shape[1] - 1].seconds
    home_s = home_s if home_s < NEVER else 0
    for rank in range(len(draft.routes)):
        approach = instance.approaches[node, rank]
        # A detour is seldom quicker, so this vehicle and all further ones would be too slow even when empty.
        if approach.time + home_s >= least:
            break
        vehicle = approach.vehicle
        route = draft.routes[vehicle]
        if route.free < draft.groups[1].party or vehicle == draft.state[0].shunned:
            continue
        # A pickup seldom makes a route quicker, so this one's riders would be slower than with the best so far.
        if route.arrival >= least and route.size > 0:
            continue
        count = min(size, route.free)
        while draft.groups[count].party > route.free:
            count -= 1
        group = draft.groups[count]
        position, arrival = best_position(instance, draft, vehicle, node, group)
        if position == NOWHERE:
            continue
        added = arrival + route.load * (arrival - route.arrival) / group.party
        if added < least and (blink == 0 or uniform(draft) >= blink):
            best_vehicle, best_at, best_count, least = vehicle, position, count, added
    return best_vehicle, best_at, best_count


@helper
def _insert_pinned(instance: Instance, draft: Draft, index: int) -> None:
    request = instance.requests[index]
    vehicle = request.pin
    if not has_blank(draft, vehicle):
        _eject_one(instance, draft, vehicle)
    extend_group(draft, 1, request)
    position, _ = best_position(instance, draft, vehicle, request.node, draft.groups[1])
    if position == NOWHERE:
        position = below(draft, draft.routes[vehicle].size + 1)
    put_in(draft, vehicle, position, index)
    redrive(instance, draft, vehicle)


@helper
def _eject_one(instance: Instance, draft: Draft, vehicle: int) -> bool:
    """Move a random unpinned request of a route to the pool, if it has one."""
    size = draft.routes[vehicle].size
    first = below(draft, size)
    for offset in range(size):
        position = (first + offset) % size
        if instance.requests[draft.slots[vehicle, position].request].pin == NOBODY:
            take_out(draft, vehicle, position, 1)
            redrive(instance, draft, vehicle)
            return True
    return False


@helper
def repair(instance: Instance, draft: Draft) -> None:
    """Put pooled pins back, then pool unpinned requests until each touched route is within limits or has none."""
    state = draft.state[0]
    index = 0
    while index < state.pooled:
        request = draft.pool[index]
        if instance.requests[request].pin == NOBODY:
            index += 1
        else:
            state.pooled -= 1
            draft.pool[index] = draft.pool[state.pooled]
            _insert_pinned(instance, draft, request)
    for index in range(state.touched):
        vehicle = draft.touched[index]
        while draft.routes[vehicle].broken and _eject_one(instance, draft, vehicle):
            pass


@helper
def insert_pool(instance: Instance, draft: Draft, together: float, blink: float) -> None:
    """Insert a repaired draft's pool in order, leaving unserved what fits nowhere.

    With chance `together`, neighbours in the pool who wait at one stop are priced as a group, which shares the
    detour. With chance `blink` a better vehicle is overlooked.
    """
    state = draft.state[0]
    index = 0
    while index < state.pooled:
        first = instance.requests[draft.pool[index]]
        most = min(state.pooled - index, len(draft.groups) - 1) if uniform(draft) < together else 1
        size = 0
        while size < most and instance.requests[draft.pool[index + size]].node == first.node:
            extend_group(draft, size + 1, instance.requests[draft.pool[index + size]])
            size += 1
        vehicle, position, count = _best_vehicle(instance, draft, first.node, size, blink)
        if vehicle == NOBODY:
            draft.owner[draft.pool[index]] = NOBODY
        else:
            for offset in range(count):
                put_in(draft, vehicle, position + offset, draft.pool[index + offset])
            refresh(instance, draft, vehicle)
        index += count
    state.pooled, state.shunned = 0, NOBODY


@kernel(INSTANCE, DRAFT, GENES)
def finish(instance: Instance, draft: Draft, genes: Genes) -> None:
    """End an operator: repair the draft, insert its pool and then whoever else fits, and write its genes."""
    for _ in range(2):
        repair(instance, draft)
        shuffle_pool(draft)
        insert_pool(instance, draft, 0.0, 0.0)
        for request in range(len(draft.owner)):
            if draft.owner[request] == NOBODY:
                add_to_pool(draft, request)
    store_genes(draft, genes)
