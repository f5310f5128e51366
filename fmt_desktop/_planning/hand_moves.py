"""Overruling a plan by hand."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import run_by_hand
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Routes
from fmt_desktop._units import counted, distance, duration, signed, signed_minutes
from solver._whatif import Move, Option


@dataclass(frozen=True)
class Offer:
    """One place where the lifted passengers could be put down."""

    vehicle: str
    option: Option

    @property
    def breaks(self) -> str:
        return ", ".join(shortfalls(self.option.violations))

    @cached_property
    def text(self) -> str:
        if not self.option.has_road:
            return "no road"
        return " · ".join(filter(None, [signed_minutes(self.option.change_s), self.breaks]))

    @property
    def brief(self) -> str:
        """Minutes, and one word for the first limit that would break."""
        words = {"seats": "full", "travel_time": "late", "done_by": "off duty"}
        kinds = [words.get(violation.kind, violation.kind) for violation in self.option.violations[:1]]
        change = f"{signed(self.option.change_s / 60, 0 if kinds else 1)} min"
        return " · ".join([change, *kinds]) if self.option.has_road else "no road"


def shortfalls(violations: Collection[solver.Violation]) -> list[str]:
    """A few words for the worst of each kind."""
    worst = {violation.kind: violation.excess for violation in sorted(violations, key=lambda v: v.excess)}
    words = {
        "unreachable": lambda _: "no road",
        "seats": lambda excess: f"{counted(excess, 'seat')} short",
        "range": lambda excess: f"{distance(excess)} short of range",
        "travel_time": lambda excess: f"{duration(excess)} over the limit",
        "done_by": lambda excess: f"done {duration(excess)} late",
    }
    return [say(worst[kind]) for kind, say in words.items() if kind in worst]


class HandMove:
    """Passengers lifted out of a plan, on their way to another place in it."""

    def __init__(self, ground: Ground, outcome: Outcome, requests: Collection[str]) -> None:
        self._ground, self._named, self.outcome = ground, ground.named, outcome
        for request in requests:
            if request in self._named.stranded:
                where = " in this plan" * (request in self._named.need_a_shift)
                raise UserError(f"No vehicle can take {request}{where}. {self._named.stranded[request]}")
        self._plan = self._named.plan_of(outcome.report.routes)
        carried = [request for route in outcome.report.routes.values() for request in route if request in requests]
        self.requests = (*carried, *(request for request in requests if request not in carried))
        self._move = Move(self._named.problem, self._plan, [self._named.request_index[r] for r in self.requests])

    @property
    def label(self) -> str:
        return self.requests[0] if len(self.requests) == 1 else counted(len(self.requests), "request")

    @cached_property
    def offers(self) -> dict[str, Offer]:
        """The best place on each vehicle in service."""
        return {v: Offer(v, self._move.best_option(index)) for index, v in enumerate(self._named.vehicle_ids)}

    def offer_before(self, vehicle: str, later: Collection[str]) -> Offer:
        """Ahead of the first of `later` that stays on the vehicle, or else last."""
        index = self._named.vehicle_index[vehicle]
        rest = [self._named.request_ids[request] for request in self._move.rest[index]]
        position = next((at for at, request in enumerate(rest) if request in later), len(rest))
        return Offer(vehicle, self._move.option(index, position))

    def offer_one_stop_on(self, step: int) -> Offer | None:
        """A stop earlier (-1) or later (1) in the one route that they are on, if there is such a place."""
        lifted, requests = set(self._move.requests), self._named.problem.requests
        vehicles = [vehicle for vehicle, route in enumerate(self._plan.routes) if not lifted.isdisjoint(route)]
        if len(vehicles) != 1:
            return None
        vehicle, own_stops = vehicles[0], {requests[index].location for index in lifted}
        stops = [requests[index].location for index in self._move.rest[vehicle]]
        now = next(at for at, index in enumerate(self._plan.routes[vehicle]) if index in lifted)
        for position in range(now + step, -1 if step < 0 else len(stops) + 1, step):
            passed = stops[min(now, position) : max(now, position)]
            is_between_stops = position in (0, len(stops)) or stops[position - 1] != stops[position]
            if is_between_stops and not own_stops.issuperset(passed):
                return Offer(self._named.vehicle_ids[vehicle], self._move.option(vehicle, position))
        return None

    def put_down(self, offer: Offer | None) -> tuple[Ground, Outcome] | None:
        """None for `offer` leaves them unserved. Returns None if the plan stays as it was."""
        if offer is not None and not offer.option.has_road:
            raise UserError(f"{offer.vehicle} has no road by way of {self.label}.")
        plan = self._move.plan_with(offer.option if offer else None)
        if plan == self._plan:
            return None
        routes, ground = self._named.routes_of(plan), self._ground
        scenario = edits.with_pins_following(ground.scenario, routes, self.requests)
        if scenario is not ground.scenario:
            ground = ground.with_pins_of(scenario)
        return ground, by_hand(ground, routes)


def by_hand(ground: Ground, routes: Routes) -> Outcome:
    """Routes that are the dispatcher's decision, with a run to log them by."""
    outcome = ground.outcome_of(ground.named.plan_of(routes), by_hand=True)
    return replace(outcome, run=run_by_hand(ground.scenario.name, outcome.report))
