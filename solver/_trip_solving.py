"""The search and the proof side by side, and what they have achieved together."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from solver._compiling.loading import cores
from solver._hga.chromosome import Chromosome
from solver._hga.thread_pool import ThreadPool
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.layout import Genes
from solver._hga.trip.recipe import HGA, PAPER
from solver._hga.trip.search import TripSearch
from solver._model.evaluation import Evaluation, evaluate
from solver._model.plan import Plan
from solver._model.problem import Problem

if TYPE_CHECKING:
    from solver._proof.prover import Prover

_MOST_THREADS = 4


class TripSolving:
    def __init__(
        self,
        problem: Problem,
        method: str,
        seed: int,
        start: Plan | None,
        threads: int | None,
        *,
        prove: bool,
        repeatable: bool,
    ) -> None:
        threads = threads or min(_MOST_THREADS, cores())
        self._problem, self._threads, self._prove = problem, threads, prove
        self._takes_any_plan = method == "exact"
        self._learns_from_proof = method == "exact" or (method == "hga" and not repeatable)
        self._encoding = Encoding(problem)
        self._thread_pool = ThreadPool(threads)
        self._search = TripSearch(self._encoding, PAPER if method == "paper" else HGA, seed, start, self._thread_pool)
        self._prover: Prover | None = None
        self._evaluated: tuple[Chromosome, Plan, Evaluation] | None = None

    @property
    def iterations(self) -> int:
        return self._search.iterations

    def pauses(self) -> Iterator[None]:
        """Work for as long as this is iterated, or until the plan is optimal. Call `close` afterwards."""
        if self._prove and self._encoding.has_choices:
            from solver._proof.prover import Prover

            self._prover = Prover(self._encoding, lambda: self._search.best)
            self._prover.start()
        for _ in self._search.pauses(self._take_hint):
            if self._prover is not None:
                if self._prover.is_optimal(self._best().score):
                    return
                self._thread_pool.helpers = max(0, self._threads - 1 - self._prover.is_working())
            yield

    def close(self) -> None:
        try:
            self._thread_pool.close()
        finally:
            if self._prover is not None:
                self._prover.close()

    def standing(self) -> tuple[Plan, Evaluation, int | None, bool]:
        """The best plan, its evaluation, the lower bound, and whether the plan is optimal."""
        best = self._best()
        if self._evaluated is None or self._evaluated[0] is not best:
            plan = self._encoding.decode(best.genes)
            self._evaluated = best, plan, evaluate(self._problem, plan)
        _, plan, evaluation = self._evaluated
        if self._prover is None:
            return plan, evaluation, evaluation.total_travel_s if self._prove else None, self._prove
        optimal, gap_s = self._prover.is_optimal(best.score), self._prover.gap_s(best)
        return plan, evaluation, None if gap_s is None else evaluation.total_travel_s - gap_s, optimal

    def _take_hint(self) -> Genes | None:
        return self._prover.take_hint() if self._prover is not None and self._learns_from_proof else None

    def _best(self) -> Chromosome:
        searched, prover = self._search.best, self._prover
        if prover is None or (found := prover.best) is None or found.score >= searched.score:
            return searched
        taken = self._takes_any_plan or (self._learns_from_proof and prover.is_optimal(found.score))
        return found if taken else searched
