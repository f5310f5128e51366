"""The genetic loop (the paper's Algorithm 1).

Its steps are generators that pause after each iteration, a fixed amount of work of a few milliseconds at most.
The caller can so stop at any time, and nothing in here depends on the clock.
"""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from solver._hga.crossover import heuristic_crossover, reinsertion_crossover
from solver._hga.encoding import Chromosome, Encoding, Score, score_of
from solver._hga.improvement import anneal
from solver._hga.insertion import finish
from solver._hga.layout import NEVER, Genes, Instance, new_draft
from solver._hga.mutation import exchange_mutation, insertion_mutation
from solver._hga.selection import next_generation, select_parents
from solver._hga.start import complete, local_search_pass, scatter
from solver._problem import Plan, Problem

_Making = Generator[None, None, Chromosome]

_MOVES_PER_ITERATION = 1_000
_HOT, _COLD = 0.3, 0.01  # temperatures, as shares of a typical direct trip


@dataclass(frozen=True)
class _Recipe:
    searched: int  # first chromosomes from local search
    random: int
    broods: int  # how often each operator is used in a generation
    moves_per_request: int  # annealing for each chromosome


_RECIPES = {
    "paper": _Recipe(searched=20, random=10, broods=4, moves_per_request=0),
    "hga": _Recipe(searched=3, random=1, broods=1, moves_per_request=200),
}


class Search:
    def __init__(self, problem: Problem, method: str, seed: int, start: Plan | None) -> None:
        self._encoding = encoding = Encoding(problem)
        self._instance = encoding.instance
        self._recipe = _RECIPES[method]
        self._random = Random(seed)
        self._draft = new_draft(self._instance, encoding.route_length, self._random.getrandbits(64))
        self._typical_trip_s = _typical_trip_s(self._instance)
        self.best = self._child(complete, encoding.blank_genes() if start is None else encoding.encode(start))

    def best_plan(self) -> Plan:
        return self._encoding.decode(self.best.genes)

    def iterations(self) -> Iterator[None]:
        if not len(self._instance.requests) or not len(self._instance.vehicles):
            return
        yield
        population = yield from self._first_generation()
        size = len(population)
        while True:
            children = []
            for _ in range(self._recipe.broods):
                one, other = select_parents(population, 2, self._random)
                children.append(self._apply(exchange_mutation, one.genes))
                children.append(self._apply(insertion_mutation, other.genes))

                one, other = select_parents(population, 2, self._random)
                children.append(self._apply(heuristic_crossover, one.genes, other.genes))
                children.append(self._apply(heuristic_crossover, other.genes, one.genes))
                children.append(self._apply(reinsertion_crossover, one.genes, self._random.choice(population).genes))
            for index, child in enumerate(children):
                children[index] = yield from self._improve(child, self._recipe.moves_per_request)
            population = next_generation(population, children, size)
            yield

    def _first_generation(self) -> Generator[None, None, list[Chromosome]]:
        # Short rounds first, so that a run that is stopped early has cooled at least once.
        founder = yield from self._local_search(self.best)
        for share in (32, 8):
            founder = yield from self._improve(founder, self._recipe.moves_per_request // share)
        population = []
        for index in range(self._recipe.searched + self._recipe.random):
            if index >= self._recipe.searched:
                founder = self._apply(scatter, self._encoding.blank_genes())
            elif index > 0:
                founder = yield from self._local_search(self._apply(complete, self._encoding.blank_genes()))
            population.append((yield from self._improve(founder, self._recipe.moves_per_request)))
        return population

    def _apply(self, operator: Callable[..., None], genes: Genes, *mates: Genes) -> Chromosome:
        return self._note(self._child(operator, genes, *mates))

    def _child(self, operator: Callable[..., None], genes: Genes, *mates: Genes) -> Chromosome:
        child = np.empty_like(genes)
        operator(self._instance, self._draft, genes, *mates)
        finish(self._instance, self._draft, child)
        return Chromosome(child, score_of(self._draft))

    def _note(self, chromosome: Chromosome) -> Chromosome:
        if chromosome.score < self.best.score:
            self.best = chromosome
        return chromosome

    def _local_search(self, chromosome: Chromosome) -> _Making:
        while True:
            searched = self._apply(local_search_pass, chromosome.genes)
            yield
            if searched.score >= chromosome.score:
                return chromosome
            chromosome = searched

    def _improve(self, chromosome: Chromosome, moves_per_request: int) -> _Making:
        if not moves_per_request:
            return chromosome
        rounds = -(-moves_per_request * len(self._instance.requests) // _MOVES_PER_ITERATION)
        walker, best, best_score = chromosome.genes.copy(), chromosome.genes.copy(), np.array(chromosome.score)
        cooling = (_COLD / _HOT) ** (1 / (rounds * _MOVES_PER_ITERATION))
        for done in range(rounds):
            temperature = self._typical_trip_s * _HOT * (_COLD / _HOT) ** (done / rounds)
            anneal(self._instance, self._draft, walker, best, best_score, _MOVES_PER_ITERATION, temperature, cooling)
            if (score := Score(*best_score.tolist())) < chromosome.score:
                chromosome = self._note(Chromosome(best.copy(), score))
            yield
        return self._apply(complete, chromosome.genes)


def _typical_trip_s(instance: Instance) -> float:
    direct_s = instance.legs["seconds"][instance.requests["node"], -1]
    direct_s = direct_s[direct_s < NEVER]
    return max(1.0, float(direct_s.mean())) if len(direct_s) else 1.0
