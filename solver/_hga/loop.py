"""The genetic loop (the paper's Algorithm 1).

Its steps are generators that pause after each iteration, a fixed amount of work of a few milliseconds at most.
The caller can so stop at any time, and only hints can depend on the clock or on the number of threads.
"""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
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
from solver._plan import Plan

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
        self._adopted: list[Chromosome] = []

    def pauses(self, take_hint: Callable[[], Genes | None] = lambda: None) -> Iterator[None]:
        """Search for as long as this is iterated. At least one pause follows each iteration.

        A hint is part of a plan. Up to half of all iterations go to making children of them.
        """
        if not self._encoding.has_choices:
            return
        next_hint = 0
        for _ in self._evolve():
            yield
            if self.iterations >= next_hint and (hint := take_hint()) is not None:
                before = self.iterations
                yield from self._adopt(hint)
                next_hint = 2 * self.iterations - before

    def _evolve(self) -> Iterator[None]:
        yield
        self.population = yield from self._first_generation()
        size = len(self.population)
        while True:
            children = yield from self._improve(self._breed(), self._recipe.moves_per_request, self._recipe.hot)
            self.population = next_generation(self.population, children + self._adopted, size)
            self._adopted = []
            self._note(min(children, key=lambda child: child.score))
            self.iterations += 1
            yield

    def _adopt(self, hint: Genes) -> Iterator[None]:
        """Anneal briefly and from a low temperature, which keeps its shape; for longer while it is the best."""
        recipe, child = self._recipe, self._apply(complete, hint)
        for share in (20, 5, 1):
            [child] = yield from self._improve([child], recipe.moves_per_request // share, recipe.warm)
            if child.score > self.best.score:
                break
        self._adopted = [min([child, *self._adopted], key=lambda member: member.score)]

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

        def annealed(workshop: Workshop, steps: Iterable[Chromosome]) -> Steps:
            for chromosome in steps:
                yield chromosome
            if moves := recipe.moves_per_request * self._requests:
                yield from workshop.anneal(chromosome, recipe, moves, recipe.hot)

        def greedy(workshop: Workshop) -> Steps:
            return annealed(workshop, workshop.search_locally(workshop.apply(complete, blank)))

        def at_random(workshop: Workshop) -> Steps:
            return annealed(workshop, [workshop.apply(scatter, blank)])

        # Short rounds first, so that a run that is stopped early has cooled at least once.
        first = yield from self._do([partial(Workshop.search_locally, chromosome=self.best)])
        for share in (32, 8):
            first = yield from self._improve(first, recipe.moves_per_request // share, recipe.hot)
        others = [greedy] * (recipe.searched - 1) + [at_random] * recipe.random
        return (yield from self._do([partial(annealed, steps=first), *others]))

    def _improve(self, chromosomes: list[Chromosome], moves_per_request: int, hot: float) -> _Making:
        if not moves_per_request:
            return chromosomes
        anneal = partial(Workshop.anneal, recipe=self._recipe, moves=moves_per_request * self._requests, hot=hot)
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
