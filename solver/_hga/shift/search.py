"""The genetic loop over whole shifts.

What happens at eight hardly bears on noon. So each child is changed and improved in one stretch of the day, those of a
generation in different stretches, and what each has gained is then spliced into the best.
"""

from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from time import perf_counter
from typing import NamedTuple

import numpy as np

from solver._hga.chromosome import Steps
from solver._hga.loop import Making, Search
from solver._hga.shift.crossover import splice, without_stretch
from solver._hga.shift.encoding import Encoding
from solver._hga.shift.kernels.layout import CHARGE, ENDLESS, Genes
from solver._hga.shift.operators import MOVES_AT_ONCE, Operators
from solver._hga.shift.recipe import Recipe
from solver._hga.thread_pool import ThreadPool
from solver._model.plan import Plan

_QUICK_MOVES = 4  # for each request
_FEWEST_MOVES = 50


class Child(NamedTuple):
    genes: Genes
    start: float
    end: float
    moves: int
    hot: float
    is_squeezed: bool = False


class ShiftSearch(Search[Operators, Child]):
    def __init__(
        self,
        encoding: Encoding,
        recipe: Recipe,
        seed: int,
        start: Plan | None,
        thread_pool: ThreadPool,
        seconds: float | None,
        iterations: int | None,
    ) -> None:
        """It ends at the first of the two budgets, and paces itself by them."""
        self._began, self._seconds, self._most = perf_counter(), seconds, iterations
        super().__init__(len(encoding.requests), seed, thread_pool)
        self._encoding, self._recipe, self._instance = encoding, recipe, encoding.instance
        self._moments = self._instance.requests["moment"][self._instance.open_requests]
        self._typical_trip = float(self._instance.rules["typical_trip"][0])
        self._operators = self._new_operators(self._random.getrandbits(64))
        self._width = 2 if seconds is None else thread_pool.helpers + 1
        self._turn = self._random.random()
        self._is_warm = start is not None
        genes = encoding.blank_genes if start is None else encoding.encode(start)
        self.best = self._operators.complete(genes)
        # A start's charge may be out of reach, which no move mends.
        for simpler in (genes[genes["item"] != CHARGE], encoding.blank_genes) if self._is_warm else ():
            if self.best.score.broken:
                self._note(self._operators.complete(simpler))

    @property
    def spent(self) -> float:
        """The share of the budget."""
        used = (perf_counter() - self._began, self._seconds), (self.iterations, self._most)
        return max(part / whole if whole else 1 for part, whole in used if whole is not None)

    def pauses(self) -> Iterator[None]:
        for _ in self._evolve() if self._requests and len(self._instance.vehicles) else ():
            if self.spent >= 1:
                return
            yield

    def best_genes(self) -> Genes:
        """Without needless charges. Operators of its own keep a look at it from changing the search."""
        return self._new_operators(0).complete(self.best.genes).genes

    def best_plan(self) -> Plan:
        genes = self.best_genes()
        return self._encoding.decode(genes, self._operators.times(genes)[0])

    def _moves_left(self) -> float:
        return MOVES_AT_ONCE * max(1, self.iterations) * (1 / max(self.spent, 1e-9) - 1)

    def _first_generation(self) -> Making:
        """A short round comes first, to learn the pace and to have a fair plan at once."""
        recipe, day = self._recipe, (-ENDLESS, ENDLESS)
        hot = recipe.hot / 10 if self._is_warm else recipe.hot
        quick = Child(self.best.genes, *day, _FEWEST_MOVES + _QUICK_MOVES * self._requests, hot)
        members = yield from self._do([partial(self._anneal, quick)] * self._width)
        self._planned_moves = self._moves_left()
        moves = int(min(recipe.first_moves * self._requests, recipe.first_share * self._planned_moves / self._width))
        if moves > 2 * quick.moves:
            members += yield from self._do(
                [partial(self._anneal, Child(one.genes, *day, moves, recipe.hot)) for one in members]
            )
        return list(islice(cycle(members), max(recipe.members, len(members))))

    def _breed(self) -> list[Child]:
        recipe, random, moments = self._recipe, self._random, self._moments
        for_enough = (moments[-1] - moments[0]) * recipe.fewest / len(moments)
        length = max(recipe.stretch * self._typical_trip, for_enough) * random.uniform(0.5, 1.5)
        self._turn += 0.618034 / self._width  # the golden ratio spreads the stretches evenly
        middles = (moments[int((self._turn + n / self._width) % 1 * len(moments))] for n in range(self._width))
        stretches = [(middle - length / 2, middle + length / 2) for middle in middles]
        # All get as many moves, so that no thread waits for another.
        requests = np.diff(np.searchsorted(moments, stretches)).mean()
        each = min(recipe.moves, self._planned_moves / recipe.sweeps / self._requests)
        moves = _FEWEST_MOVES + int(min(each * requests, 0.8 * self._moves_left() / self._width))
        children, refused = [], moments[~np.isin(2 * self._instance.open_requests, self.best.genes["item"])]
        for (start, end), mate in zip(stretches, self._parents(self._width), strict=True):
            genes, hot, chance = self.best.genes, recipe.hot * random.uniform(recipe.mild, 1), random.random()
            if chance < recipe.crossover:
                genes, hot = splice(self._instance, genes, mate.genes, start, end), hot * recipe.mild
            elif chance < recipe.crossover + recipe.mutation:
                genes = without_stretch(self._instance, genes, start, end)
            is_squeezed = ((start < refused) & (refused < end)).any() and random.random() < recipe.squeeze
            children.append(Child(genes, start, end, moves, hot, is_squeezed))
        return children

    def _improve(self, children: list[Child]) -> Making:
        before = self.best
        improved = yield from self._do([partial(self._anneal, child) for child in children])
        margin = 2 * self._recipe.reach * self._typical_trip
        winner = self.best
        for child, one in zip(children, improved, strict=True):
            if one.score < before.score and one is not winner:
                genes = splice(self._instance, self.best.genes, one.genes, child.start - margin, child.end + margin)
                improved = [*improved, self._note(self._operators.complete(genes))]
        return improved

    @staticmethod
    def _anneal(child: Child, operators: Operators) -> Steps:
        chromosome, span, moves = operators.complete(child.genes), (child.start, child.end), child.moves
        if child.is_squeezed:
            moves = 1 + moves // 2
            chromosome = yield from operators.squeeze(chromosome, moves, span)
        yield from operators.anneal(chromosome, moves, child.hot, span)

    def _new_operators(self, seed: int) -> Operators:
        return Operators(self._instance, self._recipe, seed)
