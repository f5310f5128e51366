"""Changes to a draft, which can be taken back, and its tally."""

from solver._compiling.jit import helper, inlined
from solver._hga.shift.kernels.layout import END, HELD, NOBODY, POOLED, RANK_PRICE, Draft, Genes, Instance, Records
from solver._hga.shift.kernels.route import refresh


@inlined
def is_empty(slot: Records) -> bool:
    return slot.seats == 0 and slot.chairs == 0


@inlined
def is_used(instance: Instance, route: Records, vehicle: int) -> bool:
    return route.riders > 0 or route.charges > 0 or instance.vehicles[vehicle].is_out > 0


@inlined
def copy_route(draft: Draft, source: int, target: int) -> None:
    nodes, slots = draft.nodes, draft.slots
    draft.routes[target] = draft.routes[source]
    for position in range(draft.routes[source].size):
        nodes[target, position] = nodes[source, position]
        slots[target, position] = slots[source, position]


@helper
def touch(draft: Draft, vehicle: int) -> None:
    """Before any change to a route."""
    if not draft.routes[vehicle].is_saved:
        state = draft.state[0]
        copy_route(draft, vehicle, vehicle + len(draft.touched))
        draft.routes[vehicle].is_saved = True
        draft.touched[state.touched] = vehicle
        state.touched += 1


@helper
def make_room(draft: Draft, vehicle: int, first: int, count: int) -> None:
    """Move the nodes from `first` on by `count` positions, which may be negative."""
    nodes, slots, route = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle]
    for step in range(route.size - first if count else 0):
        position = route.size - 1 - step if count > 0 else first + step
        nodes[position + count] = nodes[position]
        slots[position + count] = slots[position]
    route.size += count


@helper
def recount(instance: Instance, draft: Draft, vehicle: int) -> None:
    """Note whom a route carries, and when it is at a plug."""
    nodes, route = draft.nodes[vehicle], draft.routes[vehicle]
    riders = aboard = charges = 0
    for position in range(route.size):
        node = nodes[position]
        if node.item >= 0:
            if not node.item & 1:
                draft.owner[node.item >> 1] = vehicle
                riders, aboard = riders + 1, aboard + instance.requests[node.item >> 1].aboard
        elif node.unplugged > node.plugged:
            booking, charges = draft.bookings[vehicle, charges], charges + 1
            booking.place, booking.plugged, booking.unplugged = node.place, node.plugged, node.unplugged
    route.riders, route.aboard, route.charges = riders, aboard, charges


@helper
def settle(instance: Instance, draft: Draft, vehicle: int, first: int, last: int) -> int:
    """As `refresh`; but a vehicle that is not used costs nothing and breaks nothing, wherever its depot is."""
    fault, route = refresh(instance, draft, vehicle, first, last), draft.routes[vehicle]
    if is_used(instance, route, vehicle):
        return fault
    route.cost = route.lack = 0.0
    return 0


@inlined
def count_unserved(instance: Instance, draft: Draft, request: int, sign: int) -> None:
    draft.tally[0].unserved += sign * instance.requests[request].party
    draft.tally[0].refusals += sign * draft.refusal_prices[request]
    draft.tally[0].broken += sign * instance.requests[request].rank


@helper
def lift(instance: Instance, draft: Draft, request: int) -> None:
    """Into the pool. If it is in a route, `drop_lifted` must follow."""
    state = draft.state[0]
    if draft.owner[request] != POOLED:
        if draft.owner[request] != NOBODY:
            count_unserved(instance, draft, request, 1)
        draft.owner[request], draft.pool[state.pooled] = POOLED, request
        state.pooled += 1


@helper
def drop_lifted(instance: Instance, draft: Draft, vehicle: int) -> int:
    """Close the gaps that pooled requests leave. Returns as `settle` does."""
    nodes, slots, route = draft.nodes[vehicle], draft.slots[vehicle], draft.routes[vehicle]
    kept = first = last = 0
    for position in range(route.size):
        item = nodes[position].item
        if item >= 0 and draft.owner[item >> 1] == POOLED:
            first, last = first or kept, kept
            if not item & 1:
                route.riders, route.aboard = route.riders - 1, route.aboard - instance.requests[item >> 1].aboard
            continue
        if first:
            nodes[kept] = nodes[position]
            slots[kept] = slots[position]
        kept += 1
    route.size = kept
    return settle(instance, draft, vehicle, first, last) if first else 0


@helper
def add_up(draft: Draft) -> None:
    tally, before, routes = draft.tally[0], draft.tally[1], draft.routes
    tally.cost, tally.lack = before.cost, before.lack
    for number in range(draft.state[0].touched):
        vehicle = draft.touched[number]
        tally.cost += routes[vehicle].cost - routes[vehicle + len(draft.touched)].cost
        tally.lack += routes[vehicle].lack - routes[vehicle + len(draft.touched)].lack


@helper
def worsening(draft: Draft) -> float:
    """By the move so far, missing range aside."""
    add_up(draft)
    now, before = draft.tally[0], draft.tally[1]
    return RANK_PRICE * (now.broken - before.broken) + now.refusals - before.refusals + now.cost - before.cost


@helper
def commit(draft: Draft) -> None:
    state = draft.state[0]
    add_up(draft)
    draft.tally[1] = draft.tally[0]
    for number in range(state.touched):
        draft.routes[draft.touched[number]].is_saved = False
    for number in range(state.pooled):
        if draft.owner[draft.pool[number]] == POOLED:
            draft.owner[draft.pool[number]] = NOBODY
    state.touched = state.pooled = 0


@helper
def roll_back(instance: Instance, draft: Draft) -> None:
    state = draft.state[0]
    draft.tally[0] = draft.tally[1]
    for number in range(state.pooled):
        draft.owner[draft.pool[number]] = NOBODY
    for number in range(state.touched):
        vehicle = draft.touched[number]
        copy_route(draft, vehicle + len(draft.touched), vehicle)
        recount(instance, draft, vehicle)
    state.touched = state.pooled = 0


@helper
def read_genes(instance: Instance, draft: Draft, genes: Genes) -> None:
    """Only the nodes; `mend` does the rest."""
    vehicle = size = 0
    for number in range(len(genes)):
        draft.nodes[vehicle, size] = genes[number]
        size += 1
        if genes[number].item == END:
            draft.routes[vehicle].size, vehicle, size = size, vehicle + 1, 0


@helper
def write_genes(draft: Draft, genes: Genes) -> int:
    count = 0
    for vehicle in range(len(draft.touched)):
        for position in range(draft.routes[vehicle].size):
            genes[count] = draft.nodes[vehicle, position]
            count += 1
    return count


@inlined
def can_lift(node: Records) -> bool:
    return node.item >= 0 and node.bond != HELD
