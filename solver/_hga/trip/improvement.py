"""Simulated annealing over ruin-and-recreate moves: how `hga` improves a child."""

import math

import numpy as np
from numba import float64, int64
from numpy.typing import NDArray

from solver._compiling.jit import kernel
from solver._hga.chance import below, uniform
from solver._hga.trip.draft import commit, current_score, load_genes, roll_back, store_genes
from solver._hga.trip.insertion import insert_pool, repair
from solver._hga.trip.layout import DRAFT, GENES, INSTANCE, SCORE, Draft, Genes, Instance
from solver._hga.trip.ruin import force_riders, order_pool, recall_unserved, ruin_around, trade_routes

_TOGETHER = 0.8
_BLINK = 0.03


@kernel(INSTANCE, DRAFT, GENES, GENES, SCORE, int64, float64, float64, float64, float64, float64)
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
    recall: float,
) -> None:
    """Walk on from `genes`, cooling after each move. The best seen is kept in `best_genes` and `best_score`."""
    load_genes(instance, draft, genes)
    for _ in range(moves):
        broken, unserved, travel = current_score(draft)
        chosen = below(draft, len(instance.requests))
        centre = instance.requests[chosen].node
        ruin_around(instance, draft, chosen)
        if unserved > 0 and uniform(draft) < recall:
            recall_unserved(draft)
        if uniform(draft) < trade:
            trade_routes(instance, draft, centre)
        if uniform(draft) < force:
            force_riders(instance, draft, centre)
        repair(instance, draft)
        order_pool(instance, draft, centre)
        insert_pool(instance, draft, _TOGETHER, _BLINK)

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
