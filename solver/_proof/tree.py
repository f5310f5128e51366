"""Branch, cut and price: raise the lower bound on one field of the score until it meets the best plan's."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Generator, Iterator
from itertools import count

import numpy as np

from solver._hga.chromosome import Chromosome
from solver._hga.trip.layout import Genes
from solver._proof.branching import Rule, Share, allowed_under, limits_under, splits
from solver._proof.cuts import find_cuts
from solver._proof.generation import USED, RouteGenerator
from solver._proof.layout import Checkpoint, Floats
from solver._proof.master import TRAVEL, Goal, Master, Solution, Tally
from solver._proof.model import Model, Routes
from solver._proof.pricer import Pricer

# As shares of a node's gap: what more routes may still change, and what the last rounds of cuts must have gained.
_LEFT_TO_GAIN = 0.1
_WORTH_CUTTING = 0.05
_CUTS_AT_ONCE = 30


class EasedTooFarError(Exception):
    """The model's best plan breaks a limit that the model eased."""


class Tree:
    def __init__(
        self,
        model: Model,
        pricer: Pricer,
        goal: Goal,
        incumbent: Callable[[], Chromosome],
        on_plan: Callable[[Genes], None],
        on_shares: Callable[[Model, Routes, Floats], None],
        checkpoint: Checkpoint,
    ) -> None:
        """`incumbent` gives the best plan known, which `on_plan` may improve. `on_shares` sees each fractional one."""
        self._model, self._pricer, self._on_plan, self._checkpoint = model, pricer, on_plan, checkpoint
        self._incumbent, self._on_shares, self._field = incumbent, on_shares, goal.field
        self._constant = model.constant if goal.field == TRAVEL else 0
        self._master = Master(model, goal, 2.0 * abs(self._cutoff() - self._constant) + 10, checkpoint)
        self._master.add_routes(model.routes_of(incumbent().genes))
        self._generator = RouteGenerator(model, self._master, pricer)
        self._node_bound = -math.inf

    def bounds(self) -> Iterator[float]:
        """Ever higher bounds, the last of them the cutoff."""
        order = count()
        nodes: list[tuple[float, int, tuple[Rule, ...]]] = [(-math.inf, 0, ())]
        while nodes and self._whole(nodes[0][0]) < self._cutoff():
            self._node_bound, _, rules = heapq.heappop(nodes)
            self._enter(rules)
            children: list[Rule] = []
            for _ in self._explore(children, is_root=not rules):
                yield min(self._whole(min(self._node_bound, nodes[0][0] if nodes else math.inf)), self._cutoff())
            for rule in children:
                heapq.heappush(nodes, (self._node_bound, -next(order), (*rules, rule)))
        yield self._cutoff()

    def exhaust(self) -> None:
        deque(self.bounds(), 0)

    def _cutoff(self) -> int:
        return self._incumbent().score[self._field]

    def _whole(self, bound: float) -> float:
        return math.ceil(bound - 1e-4) + self._constant if math.isfinite(bound) else bound

    def _is_beaten(self) -> bool:
        return self._whole(self._node_bound) >= self._cutoff()

    def _enter(self, rules: tuple[Rule, ...]) -> None:
        master, shares = self._master, [rule for rule in rules if isinstance(rule, Share)]
        tallies = [rule for rule in rules if isinstance(rule, Tally)]
        master.keep_tallies(np.array([tally.is_cut or tally in tallies for tally in master.tallies], bool))
        master.add_tallies([tally for tally in tallies if tally not in master.tallies])
        master.allow(allowed_under(self._model, master.routes, shares))
        self._pricer.restrict(*limits_under(self._model, shares))

    def _explore(self, children: list[Rule], is_root: bool) -> Iterator[None]:
        """Solve the node, adding cuts while they pay. Unless that settles it, say how to split it."""
        model, master = self._model, self._master
        values: list[float] = []
        exactly = False
        while True:
            solution = yield from self._generate_routes(exactly)
            if solution is None:
                return
            if solution.escape > USED:
                master.raise_escape_cost()
                continue
            used = solution.usage > USED
            routes, usage = master.routes.take(used), solution.usage[used]
            choices = splits(model, routes, usage)
            if not choices:
                self._settle(routes)
                if exactly and not self._is_beaten():
                    raise EasedTooFarError
                exactly = True
                continue
            self._on_shares(model, routes, usage)
            values.append(solution.value)
            exactly = False
            gap = self._cutoff() - self._constant - solution.value
            master.forget_routes(max(1000, 10 * master.first_tally))
            slack = solution.duals[master.first_tally :] == 0
            master.keep_tallies(~(slack & np.array([tally.is_cut for tally in master.tallies], bool)))
            patience = 3 if is_root else 1
            pays = len(values) <= patience or values[-1] - values[-1 - patience] > _WORTH_CUTTING * gap
            cuts = (
                find_cuts(model, routes, usage, max(_CUTS_AT_ONCE, model.stops // 2), self._checkpoint) if pays else []
            )
            if not cuts:
                children += choices[0]
                return
            master.add_tallies(cuts)

    def _generate_routes(self, exactly: bool) -> Generator[None, None, Solution | None]:
        """None if the node cannot beat the best plan."""

        def tolerance(value: float) -> float:
            return max(1e-3, 0 if exactly else _LEFT_TO_GAIN * (self._cutoff() - self._constant - value))

        bounds = self._generator.bounds(tolerance)
        while not self._is_beaten():
            try:
                self._node_bound = max(self._node_bound, next(bounds))
            except StopIteration as end:
                return end.value
            yield
        return None

    def _settle(self, routes: Routes) -> None:
        """The node's best is a plan."""
        model = self._model
        offers = model.offers[routes.offers]
        order = np.lexsort((model.costs(routes), offers["broken"], offers["vehicle"]))
        _, first = np.unique(offers["vehicle"][order], return_index=True)
        self._on_plan(model.genes_of(routes.take(order[first])))
