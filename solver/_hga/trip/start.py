"""The first chromosomes: greedy insertion with local search, and random ones."""

from numba import int64

from solver._compiling.jit import helper, kernel
from solver._hga.chance import below, shuffle_pool
from solver._hga.trip.draft import (
    add_to_pool,
    commit,
    current_score,
    has_blank,
    load_genes,
    position_of,
    put_in,
    redrive,
    roll_back,
    swap_strings,
    take_out,
    touch,
)
from solver._hga.trip.insertion import insert_pool, repair
from solver._hga.trip.layout import DRAFT, GENES, INSTANCE, NOBODY, Draft, Genes, Instance

_SWAP_STOPS = 8
_SWAP_PARTNERS = 24


@kernel(INSTANCE, DRAFT, GENES)
def complete(instance: Instance, draft: Draft, genes: Genes) -> None:
    """Have `finish` bring any genes within the limits, and insert the missing requests greedily in random order."""
    load_genes(instance, draft, genes)
    for vehicle in range(len(genes)):
        touch(draft, vehicle)


@kernel(INSTANCE, DRAFT, GENES)
def scatter(instance: Instance, draft: Draft, genes: Genes) -> None:
    """Deal the requests out at random over blank genes."""
    load_genes(instance, draft, genes)
    for request in range(len(instance.requests)):
        add_to_pool(draft, request)
    shuffle_pool(draft)
    for request in draft.pool:
        pin = instance.requests[request].pin
        vehicle = below(draft, len(genes)) if pin == NOBODY else pin
        if has_blank(draft, vehicle):
            put_in(draft, vehicle, draft.routes[vehicle].size, request)
        else:
            draft.owner[request] = NOBODY
    draft.state[0].pooled = 0
    for vehicle in range(len(genes)):
        redrive(instance, draft, vehicle)


@helper
def keep_if_better(instance: Instance, draft: Draft, before: tuple[int, int, int]) -> bool:
    """Commit a move if it lowers the score and leaves no route that it changed over a limit."""
    better = current_score(draft) < before
    for index in range(draft.state[0].touched):
        if draft.routes[draft.touched[index]].broken:
            better = False
    if better:
        commit(draft)
    else:
        roll_back(instance, draft)
    return better


@helper
def _swap_with_neighbour(instance: Instance, draft: Draft, request: int) -> None:
    near = instance.near_stops[instance.requests[request].node]
    tried = 0
    for rank in range(1, min(len(near), _SWAP_STOPS)):
        for partner in range(instance.first_request[near[rank]], instance.first_request[near[rank] + 1]):
            one, other = draft.owner[request], draft.owner[partner]
            if other < 0 or other == one:
                continue
            before = current_score(draft)
            swap_strings(instance, draft, one, position_of(draft, request), 1, other, position_of(draft, partner), 1)
            tried += 1
            if keep_if_better(instance, draft, before) or tried == _SWAP_PARTNERS:
                return


@kernel(INSTANCE, DRAFT, GENES, int64, int64)
def local_search_pass(instance: Instance, draft: Draft, genes: Genes, first: int, count: int) -> None:
    """Try once to move each of some requests to its best place, and to swap it with one nearby."""
    load_genes(instance, draft, genes)
    for request in range(first, min(first + count, len(instance.requests))):
        vehicle = draft.owner[request]
        if vehicle == NOBODY:
            continue
        before = current_score(draft)
        take_out(draft, vehicle, position_of(draft, request), 1)
        redrive(instance, draft, vehicle)
        repair(instance, draft)
        insert_pool(instance, draft, 0.0, 0.0)
        if not keep_if_better(instance, draft, before):
            _swap_with_neighbour(instance, draft, request)
