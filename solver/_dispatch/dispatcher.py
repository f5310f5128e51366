"""Dispatch with firm promises (after the paper's §3.1). It knows of no booking before its time, so it runs live too."""

import heapq
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import closing
from copy import deepcopy

import numpy as np

from solver._compiling.loading import cores
from solver._dispatch.errands import Errands
from solver._dispatch.fleet import Fleet
from solver._dispatch.forecast import Forecast
from solver._dispatch.promises import promise
from solver._dispatch.scarcity import Scarcity, scarcity
from solver._dispatch.settings import Settings
from solver._hga.chromosome import Chromosome, Steps
from solver._hga.shift.encoding import Encoding
from solver._hga.shift.operators import MOVES_AT_ONCE, Operators
from solver._hga.shift.recipe import Recipe
from solver._hga.shift.search import ShiftSearch
from solver._hga.thread_pool import ThreadPool
from solver._model.evaluation import evaluate
from solver._model.plan import Plan
from solver._model.policy import Answer, Policy, Shift, check_policy
from solver._model.problem import FOREVER_S, Problem, held_trips

_MOST_FIRST_MOVES = 400_000


class Dispatcher:
    def __init__(self, problem: Problem, policy: Policy, seed: int = 1, settings: Settings | None = None) -> None:
        check_policy(problem, policy)
        self._policy, self._seed, self._settings, self._recipe = policy, seed, settings or Settings(), Recipe()
        self.now_s = problem.start_s - 1
        """When it last decided."""
        held = {index for vehicle in problem.vehicles for trip in held_trips(vehicle) for index in trip}
        self._coming = sorted(
            (request.booked_s, index)
            for index, request in enumerate(problem.requests)
            if policy.period_s
            and request.booked_s > problem.start_s
            and index not in held
            and request.boarded_s is None
        )
        self._first = sorted(set(range(len(problem.requests))) - {index for _, index in self._coming})
        self._encoding = Encoding(problem, self._first)
        self._tables, self._forecast = self._encoding.tables, Forecast(problem, policy.earlier_days)
        self._operators = Operators(self._encoding.instance, self._recipe, seed)
        self._open = set(self._encoding.requests.tolist())
        self._scarcity = Scarcity()
        self._answers: dict[int, Answer] = {}
        self._fleet = Fleet(self._tables, self._operators, policy.waypoints)
        self._tables.keep_a_way_to_chargers(bool(policy.period_s))

    @property
    def next_s(self) -> int:
        """At the next booking, idle vehicle or period. With many vehicles, these are gathered for a moment."""
        start_s, period_s = self._tables.problem.start_s, self._policy.period_s or FOREVER_S
        next_s = start_s + ((self.now_s - start_s) // period_s + 1) * period_s
        pause_s = 1 + len(self._fleet.vehicles) ** 2 // 60
        calls_s = [*(booked_s for booked_s, _ in self._coming[:1]), *self._fleet.idle_from_s]
        return min([next_s, *(max(call_s, self.now_s + pause_s) for call_s in calls_s)])

    @property
    def has_work(self) -> bool:
        is_expecting = self._forecast.last_s is not None and self.now_s < self._forecast.last_s
        is_new = self.now_s < self._tables.problem.start_s
        return is_new or is_expecting or bool(self._coming) or any(vehicle.has_work for vehicle in self._fleet.vehicles)

    def book(self, problem: Problem) -> None:
        """The same problem with further requests, and maybe locations, after the present ones."""
        for index in range(len(self._tables.requests), len(problem.requests)):
            heapq.heappush(self._coming, (problem.requests[index].booked_s, index))
        self._tables.widen(problem)

    def trial(self, problem: Problem) -> "Dispatcher":
        """A copy, as `book` would leave it once every booking is answered."""
        twin = self._twin()
        twin.book(problem)
        while twin._coming:
            twin.step()
        return twin

    def first_to_fit(self, problem: Problem, series: Iterable[Iterable[int]]) -> list[int | None]:
        """In each series of further requests, the first for which there is room as things are. Nothing changes."""
        twin = self._twin()
        twin._tables.widen(problem)
        twin.now_s = max(self.now_s, problem.requests[-1].booked_s)
        plan = twin._standing_plan([])

        def fits(index: int) -> bool:
            twin._tables.write(index)
            if plan is None or not twin._tables.is_possible(np.array([index]))[0]:
                return False
            twin._open.add(index)
            twin._prepare()
            twin._open.discard(index)
            return not twin._operators.complete(plan.genes).score.unserved

        return [next(filter(fits, indices), None) for indices in series]

    def _twin(self) -> "Dispatcher":
        never_changed = (self._tables.problem, self._tables.legs, self._policy, self._encoding, *self._answers.values())
        return deepcopy(self, {id(part): part for part in never_changed})

    def shift(self) -> Shift:
        """What has happened, and what is planned."""
        problem = self._tables.problem
        plan = Plan.of([vehicle.visits() for vehicle in self._fleet.vehicles] or [()] * len(problem.vehicles))
        answers = tuple(self._answers[index] for index in sorted(self._answers))
        return Shift(plan=plan, evaluation=evaluate(problem, plan), answers=answers)

    def plan_ahead(
        self,
        seconds: float | None = None,
        start: Plan | None = None,
        threads: int | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> None:
        """The first step: plan and answer all that is known at the start."""
        encoding, self.now_s = self._encoding, self._tables.problem.start_s
        moves = self._policy.effort * min(_MOST_FIRST_MOVES, self._settings.first_moves * len(encoding.requests))
        iterations = None if seconds is not None else 1 + int(moves) // MOVES_AT_ONCE
        with closing(ThreadPool(threads or cores())) as thread_pool:
            search = ShiftSearch(encoding, self._recipe, self._seed, start, thread_pool, seconds, iterations)
            for _ in search.pauses():
                on_progress(min(1, search.spent))
        self._fleet.begin(search.best_genes())
        self._answer(self._first)
        if self._policy.period_s:
            self._decide([])

    def step(self) -> None:
        if self.now_s < self._tables.problem.start_s:
            self.plan_ahead()
            return
        self.now_s, new = self.next_s, []
        while self._coming and self._coming[0][0] <= self.now_s:
            new.append(heapq.heappop(self._coming)[1])
        self._decide(new)

    def _decide(self, new: list[int]) -> None:
        tables, fleet, plan = self._tables, self._fleet, self._standing_plan(new)
        if plan is not None:
            self._open.update(new)
            fleet.follow(self._improved(plan, new).genes)
        self._answer(new)
        if plan is not None:
            self._prepare()
            Errands(tables, self._policy, self._settings, self._forecast, self._scarcity, fleet, self.now_s).run()

    def _standing_plan(self, new: list[int]) -> Chromosome | None:
        """What is left of the plan now, without the new bookings."""
        tables, fleet, now = self._tables, self._fleet, self._tables.ticks.first_from(self.now_s)
        self._forecast.note(tables.problem, (tables.problem.requests[index] for index in new))
        for vehicle in self._fleet.vehicles:
            self._open.difference_update(vehicle.advance(now))
        known = np.array(sorted(self._open), int)
        self._scarcity = scarcity(tables, self._forecast, self._settings, fleet.vehicles, known, self.now_s)
        for index in new:
            tables.write(index)
            tables.requests["rank"][index] = 0  # not even a pin outweighs a promise
        if (last_s := self._forecast.last_s) is not None:
            fleet.stay_out_until(tables.ticks.first_from(last_s + self._settings.near_s))
        return fleet.standing_plan(now, self._prepare)

    def _prepare(self) -> None:
        indices, prices = np.array(sorted(self._open), int), (self._scarcity.second_price, self._scarcity.metre_price)
        self._operators.instance = self._tables.instance(indices, *prices, has_breaks=self._encoding.has_breaks)

    def _improved(self, plan: Chromosome, new: list[int]) -> Chromosome:
        """Around the times of the new bookings, or else those next to come. It tries much harder before it refuses."""
        settings, operators, ticks = self._settings, self._operators, self._tables.ticks
        if new:
            self._prepare()
            plan = operators.complete(plan.genes)
        moments, near = self._tables.requests["moment"], settings.near_s * ticks.per_road_second
        wanted = moments[new] if new else [ticks.first_from(self.now_s) + near]
        span = min(wanted) - near, max(wanted) + near
        work = np.diff(np.searchsorted(moments[operators.instance.open_requests], span))[0]

        def moves(each: int) -> int:
            return 1 + int(self._policy.effort * min(each * work, settings.most_moves))

        if work:
            each = settings.booking_moves if new else settings.period_moves
            plan = _last(operators.anneal(plan, moves(each), settings.hot, span))
        if work and plan.score.unserved:
            squeezed = _last(operators.squeeze(plan, moves(settings.refusal_moves), span))
            if squeezed.score[:2] < plan.score[:2]:
                plan = _last(operators.anneal(squeezed, moves(settings.booking_moves), settings.hot, span))
        return plan

    def _answer(self, indices: list[int]) -> None:
        tables, terms = self._tables, (self.now_s, self._policy.promise_s, self._settings.early_share)
        fleet = self._fleet.vehicles if indices else []
        carrier = {item >> 1: vehicle for vehicle in fleet for item in vehicle.nodes["item"].tolist()}
        for index in indices:
            if index not in carrier:
                window_s = None
                self._open.discard(index)
            elif (boarded_s := tables.problem.requests[index].boarded_s) is not None:
                window_s = boarded_s, boarded_s
            else:
                window_s = promise(tables, carrier[index], index, *terms)
            self._answers[index] = Answer(request=index, answered_s=self.now_s, pickup_window_s=window_s)


def _last(steps: Steps) -> Chromosome:
    return deque(steps, 1)[0]
