"""What a caller can be promised: a pickup window and the plan that keeps it, or else the nearest times that work."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import solver
from fmt_desktop._planning.earlier_plan import plan_from
from fmt_desktop._planning.ground import Ground, prepare, with_one_trip
from fmt_desktop._planning.named_problem import one_trip_problem
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.run import run_of_plan, solve_named
from fmt_desktop._planning.yardstick import yardsticks
from fmt_desktop._results import Settings, Start
from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.requests import NO_PROMISE, Request, dropoff_place, pickup_place
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import why_it_needs_a_shift
from fmt_desktop._units import LATEST_CLOCK_S
from solver._booking import room_in
from solver._model import windows

_EARLY_SHARE = 0.2  # of a window, the part on the side to which the pickup is less likely to be pushed
_ONE_TRIP = "Each vehicle may make only one trip, and none has room for it. With many trips it can be carried."
_BY_HAND = " The plan's edits by hand were kept; Solve may find room by undoing them."

Checkpoint = Callable[[], None]


class Footing(NamedTuple):
    """A plan, and the ground that it is for."""

    ground: Ground
    outcome: Outcome


@dataclass(frozen=True)
class Offer:
    request: Request
    """As it is to be kept: with its time, and the window that is promised."""
    vehicle: str
    pickup_s: int
    dropoff_s: int
    moved: int = 0
    """How many others change vehicle for it."""
    booked: Callable[[], Footing] | None = None
    """Gives the mended plan, whose scenario has the request. Too slow for the GUI thread. A live shift has none."""
    takes_a_vehicle: bool = False
    """It rides alone, though another vehicle is done by then: the rule “One trip for each vehicle” bars that one."""


@dataclass(frozen=True)
class Reply:
    """An offer for the time that was asked; or why there is none, with the nearest times that can be promised."""

    offer: Offer | None = None
    reason: str = ""
    earlier: Offer | None = None
    later: Offer | None = None
    needs_many_trips: bool = False
    """The rule “One trip for each vehicle” is the cause."""
    second_try: Callable[[], Offer | None] | None = field(default=None, compare=False)
    """For the time that was asked, where a search as long as Solve's may yet find room."""


def footing_for(
    scenario: Scenario, earlier: Outcome | None = None, checkpoint: Checkpoint = lambda: None, seconds: float = 0.4
) -> Footing:
    """Where there is no current plan: a quick one, from what still applies of the `earlier`."""
    ground, by_hand = prepare(scenario, checkpoint), earlier is not None and earlier.by_hand

    def never() -> bool:
        checkpoint()
        return False

    start: Start = "kept" if by_hand else "plan" if earlier else "fresh"
    settings = Settings(start=start, seconds=0 if by_hand or not scenario.due else seconds)
    run = solve_named(ground.named, settings, never, earlier=earlier.report if earlier else None, prove=False)
    return Footing(ground, Outcome(scenario, run.report, run=run, by_hand=by_hand))


def reply_to(request: Request, ground: Ground, outcome: Outcome, checkpoint: Checkpoint = lambda: None) -> Reply:
    """For a new request, or one of the scenario's in the same or a changed form. It must be due on the service date.

    Nobody who is carried is dropped, and no promise or limit is broken.
    """
    known = ground.scenario.find(Ref("request", request.id))
    if known is not None and not rides.asks_the_same(known, request):
        request = request.changed(pinned_s=None)
    asked = request.changed(**NO_PROMISE)
    if ground.setup is None and (reason := why_it_needs_a_shift(ground.scenario, asked)):
        return Reply(reason=reason, needs_many_trips=True)
    if (offer := _as_it_stands(request, ground, outcome)) is not None:
        return Reply(offer)
    if holder := next((v.id for v in ground.scenario.vehicles if asked.id in v.held), None):
        return Reply(reason=f"It is in a trip of {holder} that is held. Release that first.")
    if request.promise_s:  # what the caller was told stands, if it can
        trial = _Trial(request, _with(request, ground, checkpoint), outcome, checkpoint)
        if (offer := trial.first([request], may_move_others=True)) is not None:
            return Reply(offer)
    trial = _Trial(asked, _with(asked, ground, checkpoint), outcome, checkpoint)
    if (offer := trial.first([asked], may_move_others=True)) is not None:
        return Reply(offer)
    if asked.id in trial.named.stranded:
        return Reply(reason=trial.named.stranded[asked.id])
    earlier, later = map(trial.first, trial.other_times)
    is_crowded_out = bool(earlier or later)
    second_try = partial(trial.first, [asked], may_move_others=True, at_length=True)
    reply = Reply(None, "", earlier, later, second_try=second_try if is_crowded_out and not outcome.by_hand else None)
    if ground.setup is None:
        many_trips, plan = footing_for(with_one_trip(ground.scenario, False), outcome, checkpoint, seconds=0)
        if reply_to(asked, many_trips, plan, checkpoint).offer is not None:
            return replace(reply, reason=_ONE_TRIP, needs_many_trips=True)
    return replace(reply, reason=trial.reason() + _BY_HAND * (outcome.by_hand and is_crowded_out))


def _as_it_stands(request: Request, ground: Ground, outcome: Outcome) -> Offer | None:
    """If the plan carries it already, and only such things as its name are new."""
    known, row = ground.scenario.find(Ref("request", request.id)), outcome.passengers.get(request.id)
    if known is None or row is None or row.vehicle is None or row.breaks_promise:
        return None
    kept = request.changed(**{name: getattr(known, name) for name in NO_PROMISE})
    if not kept.rides_like(known):
        return None

    def booked() -> Footing:
        renamed = ground.renamed(edits.put(ground.scenario, kept))
        return Footing(renamed, renamed.outcome(outcome.report, outcome.run, by_hand=outcome.by_hand))

    return Offer(kept, row.vehicle, row.pickup_s or 0, row.dropoff_s or 0, booked=booked)


def _with(request: Request, ground: Ground, checkpoint: Checkpoint = lambda: None) -> Ground:
    """On the same tables, if they have its places."""
    scenario, old = edits.put(ground.scenario, request), ground.named
    reached = ground.setup.location if ground.setup else ground.access.index
    has_ends = pickup_place(request) in reached and dropoff_place(request) in reached
    if not has_ends or scenario.places() != ground.scenario.places():
        return prepare(scenario, checkpoint, offline=ground.access.served is None).until(ground.access.gives_up)
    ground, due = ground.renamed(scenario), scenario.due
    today = dict(zip(old.request_ids, old.today, strict=False))
    today |= zip([request.id], yardsticks(ground.access, [request], checkpoint), strict=False)
    known = tuple(today[one.id] for one in due) if today else ()
    if ground.setup is None:
        return replace(ground, named=one_trip_problem(ground.access, checkpoint, tables_from=replace(old, today=known)))
    return replace(ground, named=ground.setup.named(due, today=known))


class _Trial:
    """One problem holds the request at all of its times, so that the plan is read only once."""

    def __init__(self, asked: Request, ground: Ground, outcome: Outcome, checkpoint: Checkpoint) -> None:
        self._ground, self.named, self._by_hand = ground, ground.named, outcome.by_hand
        scenario, problem = ground.scenario, ground.named.problem
        self._index = self.named.request_index[asked.id]
        self._plan = plan_from(replace(self.named, stranded=self.named.stranded | {asked.id: ""}), outcome.report)
        self.other_times = rides.other_times(scenario, asked)
        others = [other for side in self.other_times for other in side]
        self._numbers = {asked: self._index} | {other: n for n, other in enumerate(others, len(problem.requests))}
        retimed = (at_time_of(scenario, other, problem.requests[self._index]) for other in others)
        self._problem = replace(problem, requests=(*problem.requests, *retimed))
        self._room = room_in(self._problem, self._plan, by_hand=outcome.by_hand, checkpoint=checkpoint)

    def first(
        self, requests: Iterable[Request], *, may_move_others: bool = False, at_length: bool = False
    ) -> Offer | None:
        for request in requests:
            number = self._numbers[request]
            if (plan := self._room.fit(number, may_move_others=may_move_others, at_length=at_length)) is not None:
                return self._offer(request, number, plan)
        return None

    def reason(self) -> str:
        evaluation = replace(solver.evaluate(self.named.problem, self._plan), unserved=(self._index,))
        return report_on(self.named, self._plan, evaluation).passengers[self._index].reason or ""

    def _offer(self, request: Request, number: int, plan: solver.Plan) -> Offer:
        problem, own = self._problem, self._problem.requests[number]
        evaluation = solver.evaluate(problem, plan)
        trip = next(trip for trip in evaluation.trips if trip.request == number)
        if number != self._index:
            request = at_its_pickup(request, trip.pickup_s, trip.dropoff_s)
            own = at_time_of(self._ground.scenario, request, own)
        width_s = round(60 * self._ground.scenario.shift.promise_min)
        from_s, until_s = request.promise_s or _window(problem, own, trip, width_s)
        request = request.changed(promised_from_s=from_s, promised_until_s=until_s)
        moved = sum(len({*before} - {*after}) for before, after in zip(self._plan.routes, plan.routes, strict=True))
        booked = partial(self._booked, request, _renumbered(plan, number, self._index))
        is_alone = problem.one_trip and len(plan.routes[trip.vehicle]) == 1
        takes_a_vehicle = is_alone and any(one.load and one.arrival_s < trip.pickup_s for one in evaluation.routes)
        vehicle = self.named.vehicle_ids[trip.vehicle]
        return Offer(request, vehicle, trip.pickup_s, trip.dropoff_s, moved, booked, takes_a_vehicle)

    def _booked(self, request: Request, plan: solver.Plan) -> Footing:
        ground = _with(request, self._ground)
        return Footing(ground, ground.outcome_of_run(run_of_plan(ground.named, plan, by_hand=self._by_hand)))


def at_time_of(scenario: Scenario, request: Request, own: solver.Request) -> solver.Request:
    times = scenario.times_of(request)
    return replace(own, requested_s=times.wanted_s, arrive_by_s=times.arrive_by_s)


def at_its_pickup(request: Request, pickup_s: int, dropoff_s: int) -> Request:
    """Another time is offered as the one that the vehicle makes, not as one with a long wait before it."""
    if request.time_s is not None:
        return request.changed(time_s=max(request.time_s, min(pickup_s - pickup_s % 60, LATEST_CLOCK_S)))
    if request.arrive_by_s is not None:
        return request.changed(arrive_by_s=min(request.arrive_by_s, dropoff_s + -dropoff_s % 60))
    return request


def _window(problem: solver.Problem, own: solver.Request, trip: solver.Trip, width_s: int) -> tuple[int, int]:
    """In whole minutes around the planned pickup, within what the request's own times allow."""
    (first_s, last_s), (_, due_s) = windows(problem, own)
    direct_s, planned_s = trip.direct_s or 0, trip.pickup_s
    if problem.one_trip:  # the vehicle comes as soon as it can, and only the arrival can be limited
        from_s = max(first_s, min(vehicle.available_s for vehicle in problem.vehicles))
        until_s = max(from_s + width_s, planned_s, trip.dropoff_s - direct_s)
    else:
        first_s, last_s = max(first_s, problem.start_s), max(planned_s, min(last_s, due_s - direct_s))
        before_s = round(width_s * (_EARLY_SHARE if own.arrive_by_s is None else 1 - _EARLY_SHARE))
        from_s = max(first_s, min(planned_s - before_s, last_s - width_s))
        until_s = max(planned_s, min(from_s - from_s % 60 + width_s, last_s))
        from_s = max(from_s, min(planned_s, until_s + -until_s % 60 - width_s))
    return min(max(0, from_s - from_s % 60), LATEST_CLOCK_S), min(until_s + -until_s % 60, LATEST_CLOCK_S)


def _renumbered(plan: solver.Plan, old: int, new: int) -> solver.Plan:
    def riders(indices: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(new if index == old else index for index in indices)

    if plan.itineraries is None:
        return solver.Plan(tuple(map(riders, plan.routes)))
    return solver.Plan.of(
        (
            replace(v, pickups=riders(v.pickups), dropoffs=riders(v.dropoffs)) if old in v.pickups + v.dropoffs else v
            for v in visits
        )
        for visits in plan.itineraries
    )
