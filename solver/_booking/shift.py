"""Room in a shift's plan: first where it fits as it is, then by moving one other, and last by a short search."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from solver._hga.chromosome import Chromosome
from solver._hga.shift.encoding import Encoding, routes_in
from solver._hga.shift.kernels.layout import ANYWHERE, BREAK, HELD, OWN, Genes
from solver._hga.shift.operators import Operators
from solver._hga.shift.recipe import Recipe
from solver._hga.shift.tables import PINNED
from solver._model.drive import drive
from solver._model.evaluation import evaluate
from solver._model.plan import Plan, Visit, itineraries_of, riders_aboard
from solver._model.problem import Problem

_NEIGHBOURS = 24  # in time; each is tried as the one to make way
_WORTH_A_MOVE_S = 600  # of one passenger's time
# How many may change vehicle, how far either way in seconds the search reaches, and its moves.
_ROUNDS = ((6, 1800, 300), (16, 2700, 500))
_LONG_ROUNDS = ((30, 2700, 2000), (60, 2700, 4000), (150, 5400, 6000), (1000, 10_800, 8000))


class ShiftRoom:
    def __init__(self, problem: Problem, plan: Plan, by_hand: bool, checkpoint: Callable[[], None]) -> None:
        self._problem, self._by_hand, self._checkpoint = problem, by_hand, checkpoint
        self._visits, self._aboard = itineraries_of(problem, plan), riders_aboard(problem)
        before = evaluate(problem, plan)
        self._broken = {(one.kind, one.vehicle, one.request) for one in before.violations}
        self._carried = {trip.request for trip in before.trips}
        self._encoding = Encoding(problem, self._carried)
        self._operators = Operators(self._encoding.instance, Recipe(), 1)
        # The search cannot hold a route that breaks a limit. Such a vehicle goes on as it is, and takes nobody more.
        self._left_alone = {one.vehicle for one in before.violations if one.kind != "pin"}
        self._genes = self._encoded()
        riders = [set(self._genes["item"][own] >> 1) for own in routes_in(self._genes)]
        if shed := {n for n, route in enumerate(plan.routes) if not riders[n].issuperset(route)} - self._left_alone:
            self._left_alone |= shed
            self._genes = self._encoded()
        self._open = np.intersect1d(self._encoding.requests, self._genes["item"] >> 1)

    def _encoded(self) -> Genes:
        for number in self._left_alone:
            self._encoding.tables.vehicles["seats"][number] = self._encoding.tables.vehicles["chairs"][number] = 0
        kept = Plan.of(() if number in self._left_alone else visits for number, visits in enumerate(self._visits))
        genes = self._operators.mend(self._encoding.encode(kept)).genes
        if self._by_hand:
            genes["bond"][(genes["item"] <= BREAK) & (genes["place"] != ANYWHERE)] = HELD
        return genes

    def fit(self, index: int, *, may_move_others: bool = False, at_length: bool = False) -> Plan | None:
        self._checkpoint()
        tables = self._encoding.tables
        tables.write(index)
        if not tables.is_possible(np.array([index]))[0]:
            return None
        self._operators.instance = tables.instance(np.append(self._open, index), has_breaks=self._encoding.has_breaks)
        found = self._operators.complete(self._genes)
        if may_move_others and not self._by_hand:
            found = self._with_one_moved(index, found)
            found = (
                self._searched(index, found, _LONG_ROUNDS if at_length else _ROUNDS) if found.score.unserved else found
            )
        return None if found.score.unserved else self._decoded(index, found.genes)

    def _with_one_moved(self, index: int, found: Chromosome) -> Chromosome:
        requests, ranks = self._encoding.tables.requests, self._encoding.tables.requests["rank"]
        tries = []
        for other in self._nearest(index)[:_NEIGHBOURS]:
            if not requests["aboard"][other]:
                self._checkpoint()
                before, ranks[[index, other]] = ranks[[index, other]], (PINNED, 0)  # so the new one chooses first
                tries.append(self._operators.complete(self._genes[self._genes["item"] >> 1 != other]))
                ranks[[index, other]] = before
        best = min((one for one in tries if not one.score.unserved), key=lambda one: one.score, default=found)
        gain = found.score[2] - best.score[2]
        return best if found.score.unserved or gain > _WORTH_A_MOVE_S * self._problem.travel_price else found

    def _searched(self, index: int, found: Chromosome, rounds: Sequence[tuple[int, int, int]]) -> Chromosome:
        """At first only the few who are nearest in time may change vehicle, and then more."""
        tables, operators, vehicles = self._encoding.tables, self._operators, _vehicles(self._genes)
        moment, pins, bonds = (
            tables.requests["moment"][index],
            tables.requests["pin"].copy(),
            tables.nodes["bond"].copy(),
        )
        for free, near_s, moves in rounds:
            span = moment - near_s * tables.ticks.per_road_second, moment + near_s * tables.ticks.per_road_second
            kept = self._nearest(index)[free:]
            tables.requests["pin"][kept] = [vehicles[other] for other in kept.tolist()]
            genes, items = self._genes.copy(), np.concatenate([2 * kept, 2 * kept + 1])
            tables.nodes["bond"][items] = np.maximum(OWN, bonds[items])
            genes["bond"] = np.maximum(genes["bond"], OWN * np.isin(genes["item"], items))
            *_, found = self._paced(operators.squeeze(operators.mend(genes), moves, span))
            if not found.score.unserved:  # squeezing is blind to the passengers' time
                *_, found = self._paced(operators.anneal(found, moves // 3, Recipe.cold, span))
            tables.requests["pin"], tables.nodes["bond"] = pins, bonds
            if not found.score.unserved:
                break
        return found

    def _nearest(self, index: int) -> np.ndarray:
        moments = self._encoding.tables.requests["moment"]
        return self._open[np.argsort(abs(moments[self._open] - moments[index]), kind="stable")]

    def _paced(self, steps: Iterator[Chromosome]) -> Iterator[Chromosome]:
        for step in steps:
            self._checkpoint()
            yield step

    def _decoded(self, index: int, genes: Genes) -> Plan | None:
        """With the old visits wherever they still fit. The evaluator has the last word."""
        new = itineraries_of(self._problem, self._encoding.decode(genes, self._operators.times(genes)[0]))
        for keeps_visits in (True, False):
            plan = Plan.of(
                old if number in self._left_alone else self._spliced(number, old, own) if keeps_visits else own
                for number, (old, own) in enumerate(zip(self._visits, new, strict=True))
            )
            after = evaluate(self._problem, plan)
            is_sound = all((one.kind, one.vehicle, one.request) in self._broken for one in after.violations)
            if is_sound and {trip.request for trip in after.trips} == self._carried | {index}:
                return plan
        return None

    def _spliced(self, number: int, old: Sequence[Visit], new: Sequence[Visit]) -> Sequence[Visit]:
        """The old day, with the shortest stretch of the new one that holds all that differs."""
        (old_at, old_calls), (new_at, new_calls) = _calls(old), _calls(new)
        if old_calls == new_calls:
            return old
        head = _shared(old_calls, new_calls)
        tail = _shared(old_calls[head:][::-1], new_calls[head:][::-1])
        for margin in (0, 1, 2, 4, 8, 16, 32):
            first, last = max(0, head - margin), max(0, tail - margin)
            visits = [
                *old[: old_at[first - 1] + 1 if first else 0],
                *new[new_at[first - 1] + 1 if first else 0 : new_at[-last] if last else None],
                *(old[old_at[-last] :] if last else ()),
            ]
            if not drive(self._problem, number, visits, self._aboard[number]).violations:
                return visits
        return new


def _vehicles(genes: Genes) -> dict[int, int]:
    """Of each request that is carried."""
    items = (genes["item"][own].tolist() for own in routes_in(genes))
    return {item >> 1: number for number, own in enumerate(items) for item in own if item >= 0}


def _calls(visits: Sequence[Visit]) -> tuple[list[int], list[object]]:
    """The positions of those at which anyone gets on or off, and who does."""
    positions = [position for position, visit in enumerate(visits) if visit.pickups or visit.dropoffs]
    return positions, [({*visits[position].pickups}, {*visits[position].dropoffs}) for position in positions]


def _shared(one: Sequence[object], other: Sequence[object]) -> int:
    """How many are the same from the start."""
    return next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other)))
