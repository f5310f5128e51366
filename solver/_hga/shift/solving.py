"""A shift's search as `solve` runs it."""

from collections.abc import Iterator

from solver._compiling.loading import cores
from solver._hga.chromosome import Chromosome
from solver._hga.shift.encoding import Encoding
from solver._hga.shift.recipe import Recipe
from solver._hga.shift.search import ShiftSearch
from solver._hga.thread_pool import ThreadPool
from solver._model.evaluation import Evaluation, evaluate
from solver._model.plan import Plan
from solver._model.problem import Problem


class ShiftSolving:
    def __init__(
        self,
        problem: Problem,
        seed: int,
        start: Plan | None,
        threads: int | None,
        seconds: float | None,
        iterations: int | None,
    ) -> None:
        self._problem, self._thread_pool = problem, ThreadPool(threads or cores())
        self._search = ShiftSearch(Encoding(problem), Recipe(), seed, start, self._thread_pool, seconds, iterations)
        self._evaluated: tuple[Chromosome, Plan, Evaluation] | None = None

    @property
    def iterations(self) -> int:
        return self._search.iterations

    def pauses(self) -> Iterator[None]:
        return self._search.pauses()

    def close(self) -> None:
        self._thread_pool.close()

    def standing(self) -> tuple[Plan, Evaluation, None, bool]:
        """The best plan and its evaluation. Nothing is proved."""
        if self._evaluated is None or self._evaluated[0] is not self._search.best:
            plan = self._search.best_plan()
            self._evaluated = self._search.best, plan, evaluate(self._problem, plan)
        return self._evaluated[1], self._evaluated[2], None, False
