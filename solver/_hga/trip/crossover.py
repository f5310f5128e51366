"""The paper's two crossovers. Each makes one child, from the parent `genes` with something of `mate`."""

from solver._compiling.jit import helper, kernel
from solver._hga.trip.draft import has_blank, load_genes, position_of, put_in, redrive, take_out
from solver._hga.trip.insertion import NOWHERE, best_position, extend_group
from solver._hga.trip.layout import BLANK, DRAFT, GENES, INSTANCE, NOBODY, Draft, Genes, Instance


@helper
def _costliest_route(draft: Draft) -> int:
    costliest = 0
    for vehicle in range(len(draft.routes)):
        if draft.routes[vehicle].travel > draft.routes[costliest].travel:
            costliest = vehicle
    return costliest


@helper
def _adopt_route(instance: Instance, draft: Draft, mate: Genes, vehicle: int) -> None:
    """Give `vehicle` the route that it has in `mate`. Whom that displaces is left unserved."""
    take_out(draft, vehicle, 0, draft.routes[vehicle].size)
    for request in mate[vehicle]:
        if request == BLANK:
            break
        owner = draft.owner[request]
        if owner >= 0:
            take_out(draft, owner, position_of(draft, request), 1)
            redrive(instance, draft, owner)
    state = draft.state[0]
    for index in range(state.pooled):
        draft.owner[draft.pool[index]] = NOBODY
    state.pooled = 0
    for request in mate[vehicle]:
        if request != BLANK:
            put_in(draft, vehicle, draft.routes[vehicle].size, request)
    redrive(instance, draft, vehicle)


@kernel(INSTANCE, DRAFT, GENES, GENES)
def heuristic_crossover(instance: Instance, draft: Draft, genes: Genes, mate: Genes) -> None:
    """Take the mate's routes for the two parents' costliest vehicles. Done both ways round, this swaps them."""
    load_genes(instance, draft, mate)
    costliest_in_mate = _costliest_route(draft)
    load_genes(instance, draft, genes)
    _adopt_route(instance, draft, mate, _costliest_route(draft))
    _adopt_route(instance, draft, mate, costliest_in_mate)


@helper
def _costliest_rider(instance: Instance, draft: Draft, vehicle: int) -> int:
    """The unpinned request without which the route's total falls most."""
    route, legs = draft.routes[vehicle], instance.legs
    costliest, highest = NOBODY, 0
    for position in range(route.size):
        slot, after = draft.slots[vehicle, position], draft.slots[vehicle, position + 1]
        request = instance.requests[slot.request]
        without = max(slot.leave + legs[slot.previous, after.node].seconds + after.tail, after.floor)
        cost = request.party * (without - request.ready) + route.load * (route.arrival - without)
        if request.pin == NOBODY and (costliest == NOBODY or cost > highest):
            costliest, highest = slot.request, cost
    return costliest


@kernel(INSTANCE, DRAFT, GENES, GENES)
def reinsertion_crossover(instance: Instance, draft: Draft, genes: Genes, mate: Genes) -> None:
    """Move the costliest route's costliest gene, by savings, to the vehicle that carries it in the mate.

    Where that is the same vehicle or it does not fit there, any other may take it.
    """
    load_genes(instance, draft, genes)
    vehicle = _costliest_route(draft)
    rider = _costliest_rider(instance, draft, vehicle)
    if rider != NOBODY:
        take_out(draft, vehicle, position_of(draft, rider), 1)
        redrive(instance, draft, vehicle)
        request = instance.requests[rider]
        extend_group(draft, 1, request)
        for other in range(len(mate)):
            for gene in mate[other]:
                if gene == rider and other != vehicle and has_blank(draft, other):
                    position, _ = best_position(instance, draft, other, request.node, draft.groups[1])
                    if position != NOWHERE and request.party <= draft.routes[other].free:
                        draft.state[0].pooled = 0
                        put_in(draft, other, position, rider)
                        redrive(instance, draft, other)
        draft.state[0].shunned = vehicle
