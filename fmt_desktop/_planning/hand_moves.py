"""Overruling a plan by hand: who rides on which vehicle, and when."""

from collections.abc import Collection
from dataclasses import replace
from time import perf_counter

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning import holds
from fmt_desktop._planning.earlier_plan import plan_from, plan_of_outcome
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.offers import Offer
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import run_by_hand
from fmt_desktop._results import Report
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Routes
from fmt_desktop._units import counted
from solver._whatif import Move, Option, retimed

STEP_S = 300
"""How much earlier or later one press of a key makes a pickup in a shift."""
MOST_MOVED_IN_A_SHIFT = 60


class HandMove:
    """Passengers lifted out of a plan, on their way to another place in it."""

    def __init__(self, ground: Ground, outcome: Outcome, requests: Collection[str]) -> None:
        self._ground, self._named, self.outcome = ground, ground.named, outcome
        for request in requests:
            if request in self._named.stranded:
                where = " in this plan" * (request in self._named.need_a_shift)
                raise UserError(f"No vehicle can take {request}{where}. {self._named.stranded[request]}")
        if outcome.is_shift and len(requests) > MOST_MOVED_IN_A_SHIFT:
            most = MOST_MOVED_IN_A_SHIFT
            raise UserError(f"That is {len(requests):,} requests. In a shift, move at most {most} at a time.")
        self._plan, chosen = plan_of_outcome(self._named, outcome), set(requests)
        carried = [request for route in outcome.report.routes.values() for request in route if request in chosen]
        self.requests = (*carried, *(request for request in requests if request not in carried))
        self.indices = [self._named.request_index[request] for request in self.requests]
        self._move = Move(self._without_their_pinned_times(), self._plan, self.indices)
        self.priced: dict[str, Offer] = {}
        """Those of `offers` that have been worked out so far."""

    def _without_their_pinned_times(self) -> solver.Problem:
        """Those follow the move."""
        problem, scenario = self._named.problem, self._ground.scenario
        due = scenario.due if self.outcome.is_shift else ()
        timed = [index for index in self.indices if due and due[index].pinned_s is not None]
        requests = list(problem.requests)
        for index in timed:
            window_s = scenario.times_of(due[index]).pickup_window_s
            requests[index] = replace(requests[index], pickup_window_s=window_s)
        return replace(problem, requests=tuple(requests)) if timed else problem

    @property
    def label(self) -> str:
        return self.requests[0] if len(self.requests) == 1 else counted(len(self.requests), "request")

    @property
    def vehicles(self) -> tuple[str, ...]:
        """Those in service."""
        return self._named.vehicle_ids

    @property
    def first_pickup_s(self) -> int:
        return self._move.first_pickup_s

    @property
    def offers(self) -> dict[str, Offer]:
        """The best place on each vehicle in service."""
        return {vehicle: self.offer(vehicle) for vehicle in self.vehicles}

    def price_for(self, seconds: float) -> bool:
        """Work out more of the offers, and say whether all are known. A large fleet takes too long for one go."""
        until_s = perf_counter() + seconds
        for vehicle in self.vehicles:
            if vehicle not in self.priced:
                if perf_counter() > until_s:
                    return False
                self.offer(vehicle)
        return True

    def offer(self, vehicle: str, at_s: int | None = None) -> Offer:
        """Its best place. In a shift, `at_s` asks for a time for the first pickup."""
        if at_s is None and vehicle in self.priced:
            return self.priced[vehicle]
        offer = self._offer(self._move.best_option(self._named.vehicle_index[vehicle], at_s), at_s is not None)
        return self.priced.setdefault(vehicle, offer) if at_s is None else offer

    def offer_before(self, vehicle: str, later: Collection[str]) -> Offer:
        """Ahead of the first of `later` that stays on the vehicle, or else last. In a shift, time decides the order."""
        if self.outcome.is_shift:
            return self.offer(vehicle)
        index = self._named.vehicle_index[vehicle]
        rest = [self._named.request_ids[request] for request in self._move.rest[index]]
        position = next((at for at, request in enumerate(rest) if request in later), len(rest))
        return self._offer(self._move.option(index, position))

    def offer_one_stop_on(self, step: int) -> Offer | None:
        """A stop earlier (-1) or later (1) on the one vehicle that they are on, or in a shift `STEP_S`, if they can."""
        lifted, requests = set(self.indices), self._named.problem.requests
        vehicles = [vehicle for vehicle, route in enumerate(self._plan.routes) if not lifted.isdisjoint(route)]
        if len(vehicles) != 1:
            return None
        vehicle, own_stops = vehicles[0], {requests[index].location for index in lifted}
        if self.outcome.is_shift:
            offer = self.offer(self.vehicles[vehicle], self.first_pickup_s + step * STEP_S)
            span_s = self.ride_of(offer)
            return offer if span_s and step * (span_s[0] - self.first_pickup_s) > 0 else None
        stops = [requests[index].location for index in self._move.rest[vehicle]]
        now = next(at for at, index in enumerate(self._plan.routes[vehicle]) if index in lifted)
        for position in range(now + step, -1 if step < 0 else len(stops) + 1, step):
            passed = stops[min(now, position) : max(now, position)]
            is_between_stops = position in (0, len(stops)) or stops[position - 1] != stops[position]
            if is_between_stops and not own_stops.issuperset(passed):
                return self._offer(self._move.option(vehicle, position))
        return None

    def ride_of(self, offer: Offer) -> tuple[int, int] | None:
        """Their first pickup and last drop-off."""
        lifted = set(self.indices)
        times_s = [
            visit.time_s for visit in offer.option.times if not lifted.isdisjoint(visit.pickups + visit.dropoffs)
        ]
        return (times_s[0], times_s[-1]) if times_s else None

    def _offer(self, option: Option, is_timed: bool = False) -> Offer:
        is_shift = self.outcome.is_shift
        return Offer(
            self.vehicles[option.vehicle], option, is_shift, is_timed, self._named.request_ids if is_shift else ()
        )

    def put_down(self, offer: Offer | None) -> tuple[Ground, Outcome] | None:
        """None for `offer` leaves them unserved. Returns None if the plan stays as it was."""
        if offer is not None and not offer.option.has_road:
            raise UserError(f"{offer.vehicle} has no road by way of {self.label}.")
        plan, ground = self._move.plan_with(offer.option if offer else None), self._ground
        if plan == self._plan:
            return None
        outcome = by_hand(ground, plan)
        if outcome.report.events == self.outcome.report.events:
            return None
        if outcome.is_shift:
            scenario = holds.following(ground.scenario, self.outcome, outcome, self.requests)
        else:
            scenario = edits.with_pins_following(ground.scenario, outcome.report.routes, self.requests)
        if scenario is not ground.scenario:
            ground = ground.with_pins_of(scenario)
            outcome = by_hand(ground, plan)
        placed = self.outcome.placed | dict.fromkeys(self.requests, offer is not None and offer.is_timed)
        placed = {request: is_timed for request, is_timed in placed.items() if outcome.passengers[request].vehicle}
        return ground, replace(outcome, placed=placed, charged_by_hand=self.outcome.charged_by_hand)


def by_hand(ground: Ground, plan: solver.Plan | Routes) -> Outcome:
    """A plan that is the dispatcher's decision, with a run to log it by."""
    outcome = ground.outcome_of(plan if isinstance(plan, solver.Plan) else ground.named.plan_of(plan), by_hand=True)
    return replace(outcome, run=run_by_hand(ground.scenario.name, outcome.report))


def kept(ground: Ground, earlier: Report) -> Outcome:
    """An earlier plan's routes on the scenario as it is now. A shift keeps its times, as far as it can."""
    plan = plan_from(ground.named, earlier)
    return by_hand(ground, plan if ground.named.problem.one_trip else retimed(ground.named.problem, plan))
