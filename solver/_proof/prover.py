"""The thread that works out the lower bound beside the search."""

import math
from collections import deque
from collections.abc import Callable
from threading import Event, Thread
from time import perf_counter

import numpy as np

from solver._hga.chromosome import Chromosome, Score
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.layout import Genes
from solver._hga.trip.operators import Operators
from solver._hga.trip.start import complete
from solver._proof.driving import has_roads
from solver._proof.layout import GRID, Floats
from solver._proof.master import BROKEN, TRAVEL, UNSERVED, Goal, SolverFailedError
from solver._proof.model import Model, Routes
from solver._proof.pricer import Pricer, can_price
from solver._proof.reach import Reach, least_travel, least_unserved, reach_of
from solver._proof.rounding import rounded
from solver._proof.tree import EasedTooFarError, Tree

_Counts = tuple[int, int]  # routes over a limit, and unserved passengers

_GRACE_S = 0.05  # even the shortest solve waits this long for the simple bound
_WAIT_S = 0.02


class _ClosedError(Exception):
    pass


class _OutdatedError(Exception):
    """The best plan now carries more passengers or breaks fewer limits, so its total compares with no earlier one."""


class Prover:
    def __init__(self, encoding: Encoding, searched: Callable[[], Chromosome]) -> None:
        self._instance, self._searched = encoding.instance, searched
        self._operators = Operators(encoding.instance, encoding.route_length, 0)
        self.best: Chromosome | None = None
        """The best plan that the proof itself came upon."""
        self._reach: Reach | None = None
        self._bounds: dict[_Counts, int] = {}  # replaced, never changed, as another thread reads it
        self._optimum: Score | None = None
        self._counts = (0, 0)
        self._shares: deque[tuple[Model, Routes, Floats]] = deque(maxlen=1)
        self._grid = np.zeros(1, GRID)
        self._closed, self._waiting = Event(), False
        self._error: BaseException | None = None
        self._thread = Thread(target=self._run, name="bound")

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._grid["halt"] = 1
        if self._thread.ident is not None:
            self._thread.join()
        if self._error is not None:
            raise self._error

    def is_working(self) -> bool:
        return self._thread.is_alive() and not self._waiting

    def is_optimal(self, score: Score) -> bool:
        return score == self._optimum

    def take_hint(self) -> Genes | None:
        """Part of a plan, rounded from the latest linear programme unless that was taken before."""
        return rounded(*self._shares.pop()) if self._shares else None

    def gap_s(self, chromosome: Chromosome) -> int | None:
        """The most by which a plan that carries as many, with no more routes over a limit, can be better."""
        broken, unserved, travel_s = chromosome.score
        if self._reach is None or (broken and not has_roads(self._instance, chromosome.genes)):
            return None
        proved = [bound for (b, u), bound in self._bounds.items() if b >= broken and u >= unserved]
        return travel_s - max([least_travel(self._instance, self._reach, unserved), *proved])

    def _run(self) -> None:
        began = perf_counter()

        def after_grace() -> None:
            if self._closed.is_set() and perf_counter() > began + _GRACE_S:
                raise _ClosedError

        try:
            self._reach = reach = reach_of(self._instance, after_grace)
            strict = False
            while self._optimum is None:
                try:
                    self._prove(reach, strict)
                except _OutdatedError:
                    continue
                except EasedTooFarError:
                    if strict:
                        return
                    strict = True
        except (_ClosedError, SolverFailedError):
            pass
        except BaseException as error:  # `close` raises it in the calling thread
            self._error = error

    def _prove(self, reach: Reach, strict: bool) -> None:
        """Bound the total first, as that is what the dispatcher sees. Then show that the counts are the least."""
        best = self._incumbent()
        self._counts = broken, unserved = best.score[:2]
        self._checkpoint()
        while broken and not has_roads(self._instance, best.genes):
            self._wait()
            best = self._incumbent()
        model = Model(self._instance, reach, best.genes, broken > 0, strict)
        if not can_price(model):
            raise _ClosedError
        pricer = Pricer(model, self._grid, self._checkpoint)

        def tree(field: int, most_unserved: int) -> Tree:
            goal = Goal(field, broken, most_unserved)
            return Tree(model, pricer, goal, self._current, self._consider, self._keep_shares, self._checkpoint)

        for bound in tree(TRAVEL, unserved).bounds():
            if math.isfinite(bound) and bound > self._bounds.get(self._counts, -math.inf):
                self._bounds = self._bounds | {self._counts: int(bound)}
        if broken:
            tree(BROKEN, int(self._instance.requests["party"].sum())).exhaust()
        if unserved > least_unserved(self._instance, reach, within_seats=not broken):
            tree(UNSERVED, unserved).exhaust()
        self._optimum = self._current().score

    def _wait(self) -> None:
        self._waiting = True
        self._closed.wait(_WAIT_S)
        self._waiting = False
        self._checkpoint()

    def _incumbent(self) -> Chromosome:
        searched = self._searched()
        return self.best if self.best is not None and self.best.score < searched.score else searched

    def _current(self) -> Chromosome:
        best = self._incumbent()
        if best.score[:2] != self._counts:
            raise _OutdatedError
        return best

    def _checkpoint(self) -> None:
        if self._closed.is_set():
            raise _ClosedError
        self._current()

    def _keep_shares(self, model: Model, routes: Routes, usage: Floats) -> None:
        self._shares.append((model, routes, usage))

    def _consider(self, genes: Genes) -> None:
        found = self._operators.apply(complete, genes)  # mends whatever breaks a limit that the model eased
        if found.score < self._incumbent().score:
            self.best = found
