"""Trying a change: in a plan by mending it, and in a simulation by dispatching the day again."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import solver
from fmt_desktop._planning.booking import reply_to
from fmt_desktop._planning.earlier_plan import plan_from
from fmt_desktop._planning.ground import Ground, prepare
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.run import check_by_solving, run_of_plan
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.why.answers import Question
from fmt_desktop._planning.why.change import PLAN_ON, Change, another_time
from fmt_desktop._results import Report, Run
from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.model import Ref
from solver._booking import room_in

if TYPE_CHECKING:
    from solver._dispatch import Dispatcher

_FAR_REACHING = ("none", "trips", "plug", "charge", "break")  # kinds that may take a search of the whole day
_OTHER_TIMES, _OTHER_TIMES_AHEAD = 12, 3  # either way; one who booked ahead costs a whole first plan for each


class Success(NamedTuple):
    change: Change
    run: Run
    ground: Ground | None
    """None if the scenario cannot take the change."""


class PlanTrials:
    """A change works if they are carried, along with all who were, and no further limit is broken."""

    def __init__(self, question: Question, checkpoint: Callable[[], None]) -> None:
        self._question, self._checkpoint, self._before = question, checkpoint, question.outcome
        self._needs_no_change = False

    def attempt(self, change: Change) -> Success | None:
        old = self._question.ground
        scenario = change.edit(old.scenario)
        ground = old if scenario is old.scenario else prepare(scenario, self._checkpoint)
        run = next((run for run in self._runs(change, ground) if self._works(run.report)), None)
        if run is None:
            return None
        # A search can be lucky. The change gets the credit only if the plan needs it.
        if ground is not old and change.kind in _FAR_REACHING and run.report.routes.keys() <= {*old.named.vehicle_ids}:
            unchanged = run_of_plan(old.named, plan_from(old.named, run.report), by_hand=False)
            if self._works(unchanged.report):
                change, run, ground = PLAN_ON, unchanged, old
        self._needs_no_change |= change is PLAN_ON
        return Success(change, run, ground)

    def other_times(self) -> Iterator[Success]:
        question, scenario = self._question, self._question.ground.scenario
        reply = reply_to(question.request, question.ground, self._before, self._checkpoint)
        offers = [offer for offer in (reply.later, reply.earlier) if offer is not None]
        offers.sort(key=lambda offer: abs(scenario.times_of(offer.request).wanted_s - question.row.requested_s))
        for offer in offers:
            if offer.booked is not None and (booked := offer.booked()).outcome.run is not None:
                yield Success(another_time(scenario, offer.request), booked.outcome.run, booked.ground)

    def _runs(self, change: Change, ground: Ground) -> Iterator[Run]:
        """The one that disturbs least comes first."""
        named, report = ground.named, self._before.report
        if self._question.request_id in named.stranded:
            return
        if change.kind not in ("trips", "none") and (plan := self._fitted(named)) is not None:
            yield run_of_plan(named, plan, by_hand=self._before.by_hand)
        if change.kind not in _FAR_REACHING or self._needs_no_change:
            return
        rivals = {Ref("request", r.request) for r in report.passengers if not r.vehicle and r is not self._question.row}
        if change.kind == "trips" or not rivals:
            yield check_by_solving(named, report, self._checkpoint)
        if rivals:
            alone = prepare(edits.remove(ground.scenario, rivals), self._checkpoint).named
            run = check_by_solving(alone, report, self._checkpoint)
            yield replace(run, report=report_on(named, plan_from(named, run.report)), samples=())

    def _fitted(self, named: NamedProblem) -> solver.Plan | None:
        plan: solver.Plan | None = plan_from(named, self._before.report)
        for index, name in enumerate(named.request_ids):
            if plan is not None and self._is_theirs(name):
                room = room_in(named.problem, plan, by_hand=self._before.by_hand, checkpoint=self._checkpoint)
                plan = room.fit(index, may_move_others=True)
        return plan

    def _is_theirs(self, request: str) -> bool:
        """A party that is split gets further requests."""
        return request == self._question.request_id or request not in self._before.passengers

    def _works(self, report: Report) -> bool:
        before = self._before
        wanted = (r for r in report.passengers if self._is_theirs(r.request) or before.passengers[r.request].vehicle)
        return all(row.vehicle for row in wanted) and Outcome(before.given, report).in_breach <= before.in_breach


class SimulationTrials:
    """Dispatch is repeatable, so what works here is just what Simulate gives after the change."""

    def __init__(self, question: Question, checkpoint: Callable[[], None]) -> None:
        assert question.outcome.run is not None and question.ground.setup is not None
        self._question, self._checkpoint = question, checkpoint
        self._run, self._setup = question.outcome.run, question.ground.setup
        problem = question.ground.named.problem
        self._booked_s = problem.requests[question.index].booked_s
        is_held = not question.is_drawn and question.request_id in question.ground.scenario.pins()
        self._is_ahead = self._booked_s <= problem.start_s or is_held

    def attempt(self, change: Change) -> Success | None:
        """It must not carry fewer in all."""
        success = self._dispatched(change)
        return success if success and success.run.report.totals.carried >= self._run.report.totals.carried else None

    def other_times(self) -> Iterator[Success]:
        """The nearest either way. The call comes when it did."""
        scenario, wanted_s = self._question.ground.scenario, self._question.row.requested_s
        sides = rides.other_times(scenario, self._question.request.changed(booked_s=self._booked_s))
        most = _OTHER_TIMES_AHEAD if self._is_ahead else _OTHER_TIMES
        times = [(scenario.times_of(one).wanted_s, one) for side in sides for one in side[:most]]
        found = set()
        for time_s, request in sorted(times, key=lambda pair: (abs(pair[0] - wanted_s), -pair[0])):
            is_open = time_s >= self._booked_s and (time_s > wanted_s) not in found
            if is_open and (success := self._dispatched(another_time(scenario, request))):
                found.add(time_s > wanted_s)
                yield success

    def _dispatched(self, change: Change) -> Success | None:
        question, ground = self._question, None
        if change.request is not None and question.is_drawn:
            requests = list(demand_of(self._setup.scenario))
            requests[question.index] = change.request
            named, policy = self._setup.named(requests, today=()), self._setup.policy
        else:
            ground = prepare(change.edit(question.ground.scenario), self._checkpoint, mode="simulate")
            named, policy = ground.named, (ground.setup or self._setup).policy
        if change.request is None or self._is_ahead:
            dispatcher = self._begun(named.problem, policy)
        else:
            dispatcher = deepcopy(self._before_the_call)
            dispatcher.book(named.problem)
        index = named.request_index[question.request_id]
        self._go_on(dispatcher, lambda: dispatcher.now_s < self._booked_s)
        if any(one.request == index and one.pickup_window_s is None for one in dispatcher.shift().answers):
            return None
        self._go_on(dispatcher, lambda: True)
        day = dispatcher.shift()
        report = report_on(named, day.plan, day.evaluation, day.answers)
        is_new = (row.request not in question.outcome.passengers for row in report.passengers if not row.vehicle)
        if not report.passengers[index].vehicle or any(is_new):
            return None
        return Success(change, replace(self._run, started=datetime.now(UTC), report=report), ground)

    @cached_property
    def _before_the_call(self) -> "Dispatcher":
        """Nothing until then depends on what is asked for."""
        dispatcher = self._begun(self._question.ground.named.problem, self._setup.policy)
        self._go_on(dispatcher, lambda: dispatcher.next_s < self._booked_s)
        return dispatcher

    def _begun(self, problem: solver.Problem, policy: solver.Policy) -> "Dispatcher":
        from solver._dispatch import Dispatcher  # compiles the kernels, or loads them

        dispatcher = Dispatcher(problem, policy, self._run.settings.seed)
        dispatcher.plan_ahead(on_progress=lambda _: self._checkpoint())
        return dispatcher

    def _go_on(self, dispatcher: "Dispatcher", goes_on: Callable[[], bool]) -> None:
        while dispatcher.has_work and goes_on():
            self._checkpoint()
            dispatcher.step()
