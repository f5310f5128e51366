"""A plan with all that it takes to show it: its scenario, its report and its routes on the ground."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

import solver
from fmt_desktop._planning.case import Case, case_of
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.survey import Survey, survey
from fmt_desktop._results import BY_HAND, PassengerRow, Report, Run, proof
from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.travel import ServiceError
from fmt_desktop._scenario.file import SavedPlan
from fmt_desktop._scenario.model import STATION, Ref, Scenario

_EARLIER = "Travel times as they were when the plan was made, which differ from those in use now."


@dataclass(frozen=True, eq=False)
class Leg:
    line: Points
    leave_s: int
    arrive_s: int
    place: Ref
    """Where it ends."""
    boarding: tuple[PassengerRow, ...]
    is_rough: bool = False
    """Its line is straight, for want of the routing service's. Its times are right."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """Holds no travel tables, so that many can be kept for undo."""

    scenario: Scenario
    report: Report
    legs: dict[str, tuple[Leg, ...]]  # by vehicle
    run: Run | None = None
    """None for a plan from a file, or in the middle of a solve."""
    by_hand: bool = False
    timed_by: Literal["roads", "service", "log"] = "roads"
    source: str = ""
    """A sentence on where its travel times come from."""

    @property
    def is_rough(self) -> bool:
        return any(leg.is_rough for legs in self.legs.values() for leg in legs)

    @cached_property
    def passengers(self) -> dict[str, PassengerRow]:
        return {row.request: row for row in self.report.passengers}

    @cached_property
    def in_breach(self) -> frozenset[Ref]:
        """The vehicles and requests of the broken limits."""
        broken = [row for row in self.report.violations if row.is_broken_limit]
        vehicles = (Ref("vehicle", row.vehicle) for row in broken if row.vehicle)
        return frozenset([*vehicles, *(Ref("request", row.request) for row in broken if row.request)])

    @property
    def span_s(self) -> tuple[int, int]:
        """From when vehicles may set out until the last one arrives."""
        start_s = self.scenario.rules.start_s
        return start_s, max([start_s + 1, *(legs[-1].arrive_s for legs in self.legs.values())])

    @property
    def standing(self) -> str:
        """Where the plan comes from, and how good it is known to be."""
        if self.by_hand:
            return "Edited by hand"
        if self.run is None:
            return "Saved with the scenario"
        claim = proof(self.report.figures.total_travel_s, self.run.lower_bound_s, self.run.optimal)
        return claim + (", with assignments kept" if self.run.settings.start == "kept" else "")


class Ground(NamedTuple):
    """A scenario that is ready to be planned on."""

    survey: Survey
    case: Case

    def outcome(self, report: Report, run: Run | None = None, *, by_hand: bool = False) -> Outcome:
        rows = {row.request: row for row in report.passengers}
        driven = [
            row for row in report.vehicles if row.arrival_s is not None and row.vehicle in self.case.vehicle_index
        ]
        rough = {row.vehicle: list(self._legs(row.vehicle, [rows[r] for r in row.requests])) for row in driven}
        lines = iter(self.survey.lines([(start, leg.place) for legs in rough.values() for start, leg in legs]))
        legs = {vehicle: tuple(_along(leg, next(lines)) for _, leg in own) for vehicle, own in rough.items()}
        outcome = Outcome(self.survey.scenario, report, legs, run, by_hand)
        if all(_keeps_time(legs[row.vehicle], row.arrival_s or 0) for row in driven):
            return replace(outcome, timed_by="service" if self.survey.served else "roads", source=self.survey.source)
        legs = {row.vehicle: _retimed(legs[row.vehicle], row.arrival_s or 0) for row in driven}
        return replace(outcome, legs=legs, timed_by="log", source=_EARLIER)

    def until(self, gives_up: Callable[[], bool]) -> "Ground":
        """Its outcomes wait for the routing service's lines until `gives_up`, and are rough after that."""
        return Ground(replace(self.survey, gives_up=gives_up), self.case) if self.survey.served else self

    def outcome_of(self, plan: solver.Plan, *, by_hand: bool = False) -> Outcome:
        return self.outcome(report_on(self.case, plan), by_hand=by_hand)

    def outcome_of_run(self, run: Run) -> Outcome:
        return self.outcome(run.report, run, by_hand=run.settings.method == BY_HAND)

    def outcome_of_saved(self, saved: SavedPlan) -> Outcome:
        return self.outcome_of(self.case.plan_of(saved.routes), by_hand=saved.by_hand)

    def with_pins_of(self, scenario: Scenario) -> "Ground":
        """For a scenario that differs in its pins alone, without the work of new tables."""
        surveyed = replace(self.survey, scenario=scenario)
        return Ground(surveyed, case_of(surveyed, tables_from=self.case))

    def _legs(self, vehicle_id: str, riders: list[PassengerRow]) -> Iterator[tuple[Ref, Leg]]:
        """Rough ones, each after where it starts."""
        case, problem = self.case, self.case.problem
        vehicle = problem.vehicles[case.vehicle_index[vehicle_id]]
        here, leave_s = vehicle.location, vehicle.available_s
        visits = groupby(riders, key=lambda row: problem.requests[case.request_index[row.request]].location)
        for there, boarding in [*((stop, tuple(group)) for stop, group in visits), (problem.station, ())]:
            start, end = case.locations[here], case.locations[there] if boarding else STATION
            line = self.survey.snaps.points[[self.survey.index[start], self.survey.index[end]]]
            arrive_s = leave_s + int(problem.duration_s[here, there])
            yield start, Leg(line, leave_s, arrive_s, end, boarding, is_rough=True)
            if boarding:
                last = boarding[-1]
                here, leave_s = there, (last.pickup_s or 0) + last.party * problem.board_s + problem.dwell_s


def _along(leg: Leg, line: Points | None) -> Leg:
    """The line is empty where a logged plan drove a road that is not there now."""
    return (
        leg
        if line is None
        else Leg(line if len(line) else leg.line, leg.leave_s, leg.arrive_s, leg.place, leg.boarding)
    )


def _keeps_time(legs: tuple[Leg, ...], arrival_s: int) -> bool:
    """A logged plan may have been made on other travel times."""
    firsts = ((leg, leg.boarding[0]) for leg in legs[:-1])
    return legs[-1].arrive_s == arrival_s and all(
        row.pickup_s == max(leg.arrive_s, row.requested_s) for leg, row in firsts
    )


def _retimed(legs: tuple[Leg, ...], arrival_s: int) -> tuple[Leg, ...]:
    ends_s = [*(leg.boarding[0].pickup_s or 0 for leg in legs[:-1]), arrival_s]
    return tuple(replace(leg, arrive_s=end_s) for leg, end_s in zip(legs, ends_s, strict=True))


def prepare(scenario: Scenario, checkpoint: Callable[[], None] = lambda: None, *, offline: bool = False) -> Ground:
    surveyed = survey(scenario, checkpoint, offline=offline)
    return Ground(surveyed, case_of(surveyed, checkpoint))


def prepare_to_show(scenario: Scenario, checkpoint: Callable[[], None]) -> Ground:
    """For a plan that exists already, which must not be lost from view because the routing service is down."""
    try:
        ground = prepare(scenario, checkpoint)
    except ServiceError:
        return prepare(scenario, checkpoint, offline=True)

    def never() -> bool:
        checkpoint()
        return False

    return ground.until(never)
