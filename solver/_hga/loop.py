"""The genetic loop (the paper's Algorithm 1). `trip` and `shift` supply its operators.

Its steps are generators that pause after each iteration, a fixed amount of work of a few milliseconds at most.
The caller can so stop at any time, and a search that is not told the time does not depend on the number of threads.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from random import Random
from typing import Generic, TypeVar

from solver._hga.chromosome import Chromosome, Steps
from solver._hga.selection import next_generation, select_parents
from solver._hga.thread_pool import ThreadPool

Making = Generator[None, None, list[Chromosome]]
Operators = TypeVar("Operators")
Child = TypeVar("Child")

_FEWEST_TO_SHARE = 20  # requests; with fewer, a thread takes longer to wake than to help


class Search(ABC, Generic[Operators, Child]):
    best: Chromosome

    def __init__(self, requests: int, seed: int, thread_pool: ThreadPool) -> None:
        self._requests, self._random, self._thread_pool = requests, Random(seed), thread_pool
        self.population: list[Chromosome] = []
        self.iterations = 0
        self._adopted: list[Chromosome] = []

    @abstractmethod
    def _first_generation(self) -> Making: ...

    @abstractmethod
    def _breed(self) -> list[Child]:
        """By selection, mutation and crossover."""

    @abstractmethod
    def _improve(self, children: list[Child]) -> Making: ...

    @abstractmethod
    def _new_operators(self, seed: int) -> Operators: ...

    def _evolve(self) -> Iterator[None]:
        yield
        self.population = yield from self._first_generation()
        size = len(self.population)
        while True:
            children = yield from self._improve(self._breed())
            self.population = next_generation(self.population, children + self._adopted, size)
            self._adopted = []
            self._note(min(children, key=lambda child: child.score))
            self.iterations += 1
            yield

    def _parents(self, count: int) -> list[Chromosome]:
        return select_parents(self.population, count, self._random)

    def _do(self, tasks: Sequence[Callable[[Operators], Steps]]) -> Making:
        def job(task: Callable[[Operators], Steps], seed: int) -> Steps:
            return task(self._new_operators(seed))

        results = {}
        jobs = [partial(job, task, self._random.getrandbits(64)) for task in tasks]
        for step in self._thread_pool.run(jobs, alone=self._requests < _FEWEST_TO_SHARE):
            if step is not None:
                results[step[0]] = self._note(step[1])
                self.iterations += 1
            yield
        return list(results.values())

    def _note(self, chromosome: Chromosome) -> Chromosome:
        if chromosome.score < self.best.score:
            self.best = chromosome
        return chromosome
