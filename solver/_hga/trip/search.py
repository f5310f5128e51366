"""The paper's operators in the genetic loop, with hints from the proof."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from solver._hga.chromosome import Chromosome, Steps
from solver._hga.loop import Making, Search
from solver._hga.thread_pool import ThreadPool
from solver._hga.trip.crossover import heuristic_crossover, reinsertion_crossover
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.layout import Genes
from solver._hga.trip.mutation import exchange_mutation, insertion_mutation
from solver._hga.trip.operators import Operators
from solver._hga.trip.recipe import Recipe
from solver._hga.trip.start import complete, scatter
from solver._model.plan import Plan


class TripSearch(Search[Operators, Chromosome]):
    def __init__(
        self, encoding: Encoding, recipe: Recipe, seed: int, start: Plan | None, thread_pool: ThreadPool
    ) -> None:
        super().__init__(len(encoding.instance.requests), seed, thread_pool)
        self._encoding, self._recipe = encoding, recipe
        self._operators = self._new_operators(self._random.getrandbits(64))
        self.best = self._operators.apply(complete, encoding.blank_genes() if start is None else encoding.encode(start))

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

    def _adopt(self, hint: Genes) -> Iterator[None]:
        """Anneal briefly and from a low temperature, which keeps its shape; for longer while it is the best."""
        recipe, child = self._recipe, self._apply(complete, hint)
        for share in (20, 5, 1):
            [child] = yield from self._anneal([child], recipe.moves_per_request // share, recipe.warm)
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

    def _first_generation(self) -> Making:
        recipe, blank = self._recipe, self._encoding.blank_genes()

        def annealed(operators: Operators, steps: Iterable[Chromosome]) -> Steps:
            for chromosome in steps:
                yield chromosome
            if moves := recipe.moves_per_request * self._requests:
                yield from operators.anneal(chromosome, recipe, moves, recipe.hot)

        def greedy(operators: Operators) -> Steps:
            return annealed(operators, operators.search_locally(operators.apply(complete, blank)))

        def at_random(operators: Operators) -> Steps:
            return annealed(operators, [operators.apply(scatter, blank)])

        # Short rounds first, so that a run that is stopped early has cooled at least once.
        first = yield from self._do([partial(Operators.search_locally, chromosome=self.best)])
        for share in (32, 8):
            first = yield from self._anneal(first, recipe.moves_per_request // share, recipe.hot)
        others = [greedy] * (recipe.searched - 1) + [at_random] * recipe.random
        return (yield from self._do([partial(annealed, steps=first), *others]))

    def _improve(self, children: list[Chromosome]) -> Making:
        return self._anneal(children, self._recipe.moves_per_request, self._recipe.hot)

    def _anneal(self, chromosomes: list[Chromosome], moves_per_request: int, hot: float) -> Making:
        if not moves_per_request:
            return chromosomes
        anneal = partial(Operators.anneal, recipe=self._recipe, moves=moves_per_request * self._requests, hot=hot)
        return (yield from self._do([partial(anneal, chromosome=chromosome) for chromosome in chromosomes]))

    def _new_operators(self, seed: int) -> Operators:
        return Operators(self._encoding.instance, self._encoding.route_length, seed)

    def _apply(self, operator: Callable[..., None], genes: Genes, *mates: Genes) -> Chromosome:
        return self._operators.apply(operator, genes, *mates)
