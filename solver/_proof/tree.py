"""Branch, cut and price: raise the lower bound on one field of the score until it meets the best plan's."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Generator, Iterator
from itertools import count

import numpy as np

from solver._hga.encoding import Chromosome
from solver._hga.layout import Genes
from solver._proof.branching import Rule, Share, allowed_under, limits_under, splits
from solver._proof.cuts import find_cuts
from solver._proof.layout import Checkpoint
from solver._proof.master import TRAVEL, Goal, Master, Solution, Tally
from solver._proof.model import Model, Routes
from solver._proof.pricer import Pricer

_USED = 1e-7
_FIRST_BUDGET = 100
_SMOOTHING = 0.7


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
        checkpoint: Checkpoint,
    ) -> None:
        """`incumbent` gives the best plan known, which `on_plan` may improve."""
        self._model, self._pricer, self._on_plan, self._checkpoint = model, pricer, on_plan, checkpoint
        self._incumbent, self._field = incumbent, goal.field
        self._constant = model.constant if goal.field == TRAVEL else 0
        self._master = Master(model, goal, 2.0 * abs(self._cutoff() - self._constant) + 10, checkpoint)
        self._master.add_routes(model.routes_of(incumbent().genes))
        self._centre = np.zeros(self._master.first_tally)
        self._centre[self._master.kind_rows] = goal.weight(TRAVEL) * pricer.solo_prizes
        self._tally_centre: dict[Tally, float] = {}
        self._node_bound = -math.inf
        self._budget = _FIRST_BUDGET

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
        while True:
            solution = yield from self._generate_routes(smooth=is_root and not values)
            if self._is_beaten():
                return
            if solution.escape > _USED:
                master.raise_escape_cost()
                continue
            used = solution.usage > _USED
            routes, usage = master.routes.take(used), solution.usage[used]
            choices = splits(model, routes, usage)
            if not choices:
                self._settle(routes)
                return
            values.append(solution.value)
            gap = self._cutoff() - self._constant - solution.value
            master.forget_routes(max(1000, 10 * master.first_tally))
            slack = solution.duals[master.first_tally :] == 0
            master.keep_tallies(~(slack & np.array([tally.is_cut for tally in master.tallies], bool)))
            patience = 3 if is_root else 1
            pays = len(values) <= patience or values[-1] - values[-1 - patience] > 0.03 * gap
            cuts = find_cuts(model, routes, usage, max(30, model.stops // 2), self._checkpoint) if pays else []
            if not cuts:
                children += choices[0]
                return
            master.add_tallies(cuts)

    def _generate_routes(self, smooth: bool) -> Generator[None, None, Solution]:
        """Column generation. It prices between the master's duals and the best so far, which steadies them."""
        master = self._master
        centre = np.concatenate([self._centre, [self._tally_centre.get(tally, 0.0) for tally in master.tallies]])
        centre_bound = -math.inf
        solution, pull = master.solve(), 1.0 if smooth else _SMOOTHING
        while True:
            priced = self._pricer.price(master, pull * centre + (1 - pull) * solution.duals, self._budget)
            if priced.bound > centre_bound:
                centre, centre_bound = priced.duals, priced.bound
                self._node_bound = max(self._node_bound, priced.bound)
                yield
            if self._is_beaten() or solution.value - centre_bound < 1e-3:
                break
            if master.add_routes(priced.routes):
                before, solution = solution.value, master.solve()
                pull = _SMOOTHING if solution.value < before - 1e-6 or pull == 1 else pull
            elif not priced.complete:
                self._budget *= 2
            elif pull:
                pull = max(0.0, pull - 0.35)
            else:
                break
        self._centre = centre[: master.first_tally]
        self._tally_centre = dict(zip(master.tallies, centre[master.first_tally :].tolist(), strict=True))
        return solution

    def _settle(self, routes: Routes) -> None:
        """The node's best is a plan."""
        model = self._model
        offers = model.offers[routes.offers]
        order = np.lexsort((model.costs(routes), offers["broken"], offers["vehicle"]))
        _, first = np.unique(offers["vehicle"][order], return_index=True)
        self._on_plan(model.genes_of(routes.take(order[first])))
        if not self._is_beaten():
            raise EasedTooFarError
