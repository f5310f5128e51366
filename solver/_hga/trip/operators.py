"""Where one thread makes and improves chromosomes."""

from collections.abc import Callable

import numpy as np

from solver._hga.chromosome import Chromosome, Score, Steps
from solver._hga.trip.encoding import score_of
from solver._hga.trip.improvement import anneal
from solver._hga.trip.insertion import finish
from solver._hga.trip.layout import NEVER, Genes, Instance, new_draft
from solver._hga.trip.recipe import Recipe
from solver._hga.trip.start import complete, local_search_pass

# The work of one iteration. Longer routes make each step slower, so they get fewer, and Stop stays prompt.
_MOVES, _REQUESTS_SEARCHED, _USUAL_ROUTE_LENGTH = 1_000, 400, 16


class Operators:
    def __init__(self, instance: Instance, route_length: int, seed: int) -> None:
        self._instance = instance
        self._draft = new_draft(instance, route_length, seed)
        self._slowness = -(-route_length // _USUAL_ROUTE_LENGTH)

    def apply(self, operator: Callable[..., None], genes: Genes, *others: Genes | int) -> Chromosome:
        child = np.empty_like(genes)
        operator(self._instance, self._draft, genes, *others)
        finish(self._instance, self._draft, child)
        return Chromosome(child, score_of(self._draft))

    def search_locally(self, chromosome: Chromosome) -> Steps:
        count, before = max(1, _REQUESTS_SEARCHED // self._slowness), None
        while chromosome is not before:
            before = chromosome
            for first in range(0, len(self._instance.requests), count):
                searched = self.apply(local_search_pass, chromosome.genes, first, count)
                chromosome = searched if searched.score < chromosome.score else chromosome
                yield chromosome

    def anneal(self, chromosome: Chromosome, recipe: Recipe, moves: int, hot: float) -> Steps:
        at_once = max(1, _MOVES // self._slowness)
        rounds = -(-moves // at_once)
        walker, best, best_score = chromosome.genes.copy(), chromosome.genes.copy(), np.array(chromosome.score)
        temperature = hot * _typical_trip_s(self._instance)
        cooling = (recipe.cold / hot) ** (1 / (rounds * at_once))
        for done in range(1, rounds + 1):
            settings = at_once, temperature, cooling, recipe.trade, recipe.force, recipe.recall
            anneal(self._instance, self._draft, walker, best, best_score, *settings)
            temperature *= cooling**at_once
            if (score := Score(*best_score.tolist())) < chromosome.score:
                chromosome = Chromosome(best.copy(), score)
            yield self.apply(complete, chromosome.genes) if done == rounds else chromosome


def _typical_trip_s(instance: Instance) -> float:
    direct_s = instance.legs["seconds"][instance.requests["node"], -1]
    direct_s = direct_s[direct_s < NEVER]
    return max(1.0, float(direct_s.mean())) if len(direct_s) else 1.0
