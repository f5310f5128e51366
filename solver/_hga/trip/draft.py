"""Changing a draft's routes, keeping its score current, and taking changes back."""

from solver._compiling.jit import helper, inlined
from solver._hga.trip.layout import BLANK, NEVER, NOBODY, POOLED, Draft, Genes, Instance


@inlined
def refresh(instance: Instance, draft: Draft, vehicle: int) -> None:
    """Drive one route after its requests have changed."""
    own, route, slots, state = instance.vehicles[vehicle], draft.routes[vehicle], draft.slots[vehicle], draft.state[0]
    station = instance.legs.shape[1] - 1
    here, now, metres = own.node, own.ready, 0
    load, requested, deadline = own.aboard, own.aboard_requested, own.deadline
    for position in range(route.size):
        slot = slots[position]
        request = instance.requests[slot.request]
        leg = instance.legs[here, request.node]
        slot.node, slot.previous, slot.leave = request.node, here, now
        now = max(now + leg.seconds, request.ready) + request.boarding
        metres += leg.metres
        load += request.party
        requested += request.party * request.ready
        deadline = min(deadline, request.deadline)
        here = request.node
    end = slots[route.size]
    end.node, end.previous, end.leave, end.tail, end.floor = station, here, now, 0, -NEVER
    now += instance.legs[here, station].seconds
    metres += instance.legs[here, station].metres
    for position in range(route.size - 1, -1, -1):
        slot, after = slots[position], slots[position + 1]
        request = instance.requests[slot.request]
        slot.tail = request.boarding + instance.legs[slot.node, after.node].seconds + after.tail
        slot.floor = max(request.ready + slot.tail, after.floor)

    travel = load * min(now, NEVER) - requested
    broken = 1 if load > 0 and (load > own.seats or metres > own.range or now > deadline) else 0
    state.travel += travel - route.travel
    state.broken += broken - route.broken
    state.unserved -= load - route.load
    route.load, route.free, route.arrival, route.metres = load, own.seats - load, now, metres
    route.deadline, route.travel, route.broken = deadline, travel, broken


@helper
def redrive(instance: Instance, draft: Draft, vehicle: int) -> None:
    """`refresh` for code that is not hot, where inlining it would only lengthen compilation."""
    refresh(instance, draft, vehicle)


@inlined
def touch(draft: Draft, vehicle: int) -> None:
    """Call before changing a route, so that `roll_back` can restore it."""
    route, state = draft.routes[vehicle], draft.state[0]
    if route.saved < 0:
        route.saved = route.size
        for position in range(route.size):
            draft.saved[vehicle, position] = draft.slots[vehicle, position].request
        draft.touched[state.touched] = vehicle
        state.touched += 1


@inlined
def add_to_pool(draft: Draft, request: int) -> None:
    state = draft.state[0]
    draft.owner[request] = POOLED
    draft.pool[state.pooled] = request
    state.pooled += 1


@inlined
def take_out(draft: Draft, vehicle: int, first: int, count: int) -> None:
    """Move a string of pickups to the pool. The route then needs a refresh."""
    touch(draft, vehicle)
    route, slots = draft.routes[vehicle], draft.slots[vehicle]
    for position in range(first, first + count):
        add_to_pool(draft, slots[position].request)
    route.size -= count
    for position in range(first, route.size):
        slots[position].request = slots[position + count].request


@inlined
def put_in(draft: Draft, vehicle: int, position: int, request: int) -> None:
    """The route must have a blank gene, and then needs a refresh."""
    touch(draft, vehicle)
    route, slots = draft.routes[vehicle], draft.slots[vehicle]
    for later in range(route.size, position, -1):
        slots[later].request = slots[later - 1].request
    slots[position].request = request
    route.size += 1
    draft.owner[request] = vehicle


@inlined
def has_blank(draft: Draft, vehicle: int) -> bool:
    return draft.routes[vehicle].size < draft.saved.shape[1]


@inlined
def position_of(draft: Draft, request: int) -> int:
    slots = draft.slots[draft.owner[request]]
    position = 0
    while slots[position].request != request:
        position += 1
    return position


@helper
def swap_strings(
    instance: Instance, draft: Draft, one: int, at: int, count: int, other: int, other_at: int, other_count: int
) -> bool:
    """Trade two routes' strings of pickups, unless that would move a pin or overflow a row."""
    route, other_route, state = draft.routes[one], draft.routes[other], draft.state[0]
    if max(route.size - count + other_count, other_route.size - other_count + count) > draft.saved.shape[1]:
        return False
    for offset in range(count):
        if instance.requests[draft.slots[one, at + offset].request].pin != NOBODY:
            return False
    for offset in range(other_count):
        if instance.requests[draft.slots[other, other_at + offset].request].pin != NOBODY:
            return False
    mark = state.pooled
    take_out(draft, one, at, count)
    take_out(draft, other, other_at, other_count)
    for offset in range(count):
        put_in(draft, other, other_at + offset, draft.pool[mark + offset])
    for offset in range(other_count):
        put_in(draft, one, at + offset, draft.pool[mark + count + offset])
    state.pooled = mark
    redrive(instance, draft, one)
    redrive(instance, draft, other)
    return True


@inlined
def commit(draft: Draft) -> None:
    state = draft.state[0]
    for index in range(state.touched):
        draft.routes[draft.touched[index]].saved = -1
    state.touched = 0


@helper
def roll_back(instance: Instance, draft: Draft) -> None:
    """Return to the last commit. The pool must be empty."""
    touched = draft.state[0].touched
    for index in range(touched):
        vehicle = draft.touched[index]
        for position in range(draft.routes[vehicle].size):
            draft.owner[draft.slots[vehicle, position].request] = NOBODY
    for index in range(touched):
        vehicle = draft.touched[index]
        route = draft.routes[vehicle]
        route.size = route.saved
        for position in range(route.size):
            request = draft.saved[vehicle, position]
            draft.slots[vehicle, position].request = request
            draft.owner[request] = vehicle
        refresh(instance, draft, vehicle)
    commit(draft)


@inlined
def current_score(draft: Draft) -> tuple[int, int, int]:
    state = draft.state[0]
    return state.broken, state.unserved, state.travel


@helper
def load_genes(instance: Instance, draft: Draft, genes: Genes) -> None:
    state = draft.state[0]
    state.broken = state.unserved = state.travel = state.pooled = state.touched = 0
    state.shunned = NOBODY
    for request in range(len(instance.requests)):
        draft.owner[request] = NOBODY
        state.unserved += instance.requests[request].party
    for vehicle in range(len(genes)):
        route = draft.routes[vehicle]
        route.size = route.travel = route.broken = 0
        route.load, route.saved = instance.vehicles[vehicle].aboard, -1
        while route.size < genes.shape[1] and genes[vehicle, route.size] != BLANK:
            draft.slots[vehicle, route.size].request = genes[vehicle, route.size]
            draft.owner[genes[vehicle, route.size]] = vehicle
            route.size += 1
        redrive(instance, draft, vehicle)


@helper
def store_genes(draft: Draft, genes: Genes) -> None:
    for vehicle in range(len(genes)):
        size = draft.routes[vehicle].size
        for position in range(genes.shape[1]):
            genes[vehicle, position] = draft.slots[vehicle, position].request if position < size else BLANK
