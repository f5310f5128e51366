"""The genetic loop (the paper's Algorithm 1).

Its steps are generators that pause after each iteration, a fixed amount of work of a few milliseconds at most.
The caller can so stop at any time, and nothing in here depends on the clock or on the number of threads.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from random import Random

from solver._hga.crew import Crew
from solver._hga.crossover import heuristic_crossover, reinsertion_crossover
from solver._hga.encoding import Chromosome, Encoding
from solver._hga.layout import Genes
from solver._hga.mutation import exchange_mutation, insertion_mutation
from solver._hga.recipe import Recipe
from solver._hga.selection import next_generation, select_parents
from solver._hga.start import complete, scatter
from solver._hga.workshop import Steps, Workshop
from solver._problem import Plan

_Making = Generator[None, None, list[Chromosome]]
_Task = Callable[[Workshop], Steps]

_FEWEST_TO_SHARE = 20  # requests; with fewer, a thread takes longer to wake than to help


class Search:
    def __init__(self, encoding: Encoding, recipe: Recipe, seed: int, start: Plan | None, crew: Crew) -> None:
        self._encoding, self._recipe, self._crew = encoding, recipe, crew
        self._requests = len(encoding.instance.requests)
        self._random = Random(seed)
        self._workshop = self._new_workshop(self._random.getrandbits(64))
        self.best = self._workshop.apply(complete, encoding.blank_genes() if start is None else encoding.encode(start))
        self.population: list[Chromosome] = []
        self.iterations = 0

    def pauses(self) -> Iterator[None]:
        """Search for as long as this is iterated. At least one pause follows each iteration."""
        if not self._encoding.has_choices:
            return
        yield
        self.population = yield from self._first_generation()
        size = len(self.population)
        while True:
            children = yield from self._improve(self._breed(), self._recipe.moves_per_request)
            self.population = next_generation(self.population, children, size)
            self._note(min(children, key=lambda child: child.score))
            self.iterations += 1
            yield

    def _breed(self) -> list[Chromosome]:
        recipe, children = self._recipe, []
        for operator, count in ((exchange_mutation, recipe.exchanges), (insertion_mutation, recipe.insertions)):
            children += [self._apply(operator, one.genes) for one in self._parents(count)]
        for _ in range(recipe.heuristic_crossovers):
            one, other = self._parents(2)
            children.append(self._apply(heuristic_crossover, one.genes, other.genes))
            children.append(self._apply(heuristic_crossover, other.genes, one.genes))
        for one in self._parents(recipe.reinsertion_crossovers):
            children.append(self._apply(reinsertion_crossover, one.genes, self._random.choice(self.population).genes))
        return children

    def _parents(self, count: int) -> list[Chromosome]:
        return select_parents(self.population, count, self._random)

    def _first_generation(self) -> _Making:
        recipe, blank = self._recipe, self._encoding.blank_genes()

        def greedy(workshop: Workshop) -> Steps:
            return workshop.search_locally(workshop.apply(complete, blank))

        def at_random(workshop: Workshop) -> Steps:
            yield workshop.apply(scatter, blank)

        # Short rounds first, so that a run that is stopped early has cooled at least once.
        first = yield from self._do([partial(Workshop.search_locally, chromosome=self.best)])
        for share in (32, 8):
            first = yield from self._improve(first, recipe.moves_per_request // share)
        others = yield from self._do([greedy] * (recipe.searched - 1) + [at_random] * recipe.random)
        return (yield from self._improve(first + others, recipe.moves_per_request))

    def _improve(self, chromosomes: list[Chromosome], moves_per_request: int) -> _Making:
        if not moves_per_request:
            return chromosomes
        anneal = partial(
            Workshop.anneal, recipe=self._recipe, moves=moves_per_request * self._requests, hot=self._recipe.hot
        )
        return (yield from self._do([partial(anneal, chromosome=chromosome) for chromosome in chromosomes]))

    def _do(self, tasks: Sequence[_Task]) -> _Making:
        def job(task: _Task, seed: int) -> Steps:
            return task(self._new_workshop(seed))

        results = {}
        jobs = [partial(job, task, self._random.getrandbits(64)) for task in tasks]
        for step in self._crew.run(jobs, alone=self._requests < _FEWEST_TO_SHARE):
            if step is not None:
                results[step[0]] = self._note(step[1])
                self.iterations += 1
            yield
        return list(results.values())

    def _new_workshop(self, seed: int) -> Workshop:
        return Workshop(self._encoding.instance, self._encoding.route_length, seed)

    def _apply(self, operator: Callable[..., None], genes: Genes, *mates: Genes) -> Chromosome:
        return self._workshop.apply(operator, genes, *mates)

    def _note(self, chromosome: Chromosome) -> Chromosome:
        if chromosome.score < self.best.score:
            self.best = chromosome
        return chromosome
