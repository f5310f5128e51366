"""The paper's two mutations. Like every operator, each loads its parent into the draft, and `finish` ends it."""

from solver._compiling.jit import helper, kernel
from solver._hga.chance import below
from solver._hga.trip.draft import current_score, load_genes, position_of, redrive, roll_back, swap_strings, take_out
from solver._hga.trip.layout import DRAFT, GENES, INSTANCE, NEIGHBOURS, NOBODY, Draft, Genes, Instance


@helper
def _random_rider(draft: Draft) -> int:
    first = below(draft, len(draft.owner))
    for offset in range(len(draft.owner)):
        request = (first + offset) % len(draft.owner)
        if draft.owner[request] != NOBODY:
            return request
    return NOBODY


@kernel(INSTANCE, DRAFT, GENES)
def exchange_mutation(instance: Instance, draft: Draft, genes: Genes) -> None:
    """Swap a random sub-tour with as many genes, blank or not, at the best point of a nearby vehicle's row."""
    load_genes(instance, draft, genes)
    rider = _random_rider(draft)
    if rider != NOBODY:
        vehicle = draft.owner[rider]
        size = draft.routes[vehicle].size
        count = 1 + below(draft, size)
        at = below(draft, size - count + 1)
        best_other, best_at, best_count = NOBODY, 0, 0
        best_score = (draft.state[0].broken + 1, 0, 0)
        for rank in range(min(len(genes), NEIGHBOURS)):
            other = instance.approaches[instance.requests[rider].node, rank].vehicle
            if other == vehicle:
                continue
            for other_at in range(draft.routes[other].size + 1):
                other_count = min(count, draft.routes[other].size - other_at)
                swapped = swap_strings(instance, draft, vehicle, at, count, other, other_at, other_count)
                if swapped and current_score(draft) < best_score:
                    best_other, best_at, best_count, best_score = other, other_at, other_count, current_score(draft)
                roll_back(instance, draft)
        if best_other != NOBODY:
            swap_strings(instance, draft, vehicle, at, count, best_other, best_at, best_count)


@kernel(INSTANCE, DRAFT, GENES)
def insertion_mutation(instance: Instance, draft: Draft, genes: Genes) -> None:
    """Take a random gene out, and insert it by savings in another route, or else anew in its own."""
    load_genes(instance, draft, genes)
    rider = _random_rider(draft)
    if rider != NOBODY:
        vehicle = draft.owner[rider]
        take_out(draft, vehicle, position_of(draft, rider), 1)
        redrive(instance, draft, vehicle)
        draft.state[0].shunned = vehicle
