"""A plan with all that it takes to show it: its scenario, its report and its routes on the ground."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import solver
from fmt_desktop._planning.case import Case, case_of
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.survey import Survey, survey
from fmt_desktop._results import BY_HAND, PassengerRow, Report, Run, proof
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.file import SavedPlan
from fmt_desktop._scenario.model import STATION, Ref, Scenario


@dataclass(frozen=True, eq=False)
class Leg:
    line: Points
    leave_s: int
    arrive_s: int
    place: Ref
    """Where it ends."""
    boarding: tuple[PassengerRow, ...]


@dataclass(frozen=True, eq=False)
class Outcome:
    """Holds no travel tables, so that many can be kept for undo."""

    scenario: Scenario
    report: Report
    legs: dict[str, tuple[Leg, ...]]  # by vehicle
    run: Run | None = None
    """None for a plan from a file, or in the middle of a solve."""
    by_hand: bool = False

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
        legs = {
            row.vehicle: tuple(self._legs(row.vehicle, [rows[request] for request in row.requests]))
            for row in report.vehicles
            if row.arrival_s is not None and row.vehicle in self.case.vehicle_index
        }
        return Outcome(self.survey.scenario, report, legs, run, by_hand)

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

    def _legs(self, vehicle_id: str, riders: list[PassengerRow]) -> Iterator[Leg]:
        case, problem = self.case, self.case.problem
        vehicle = problem.vehicles[case.vehicle_index[vehicle_id]]
        here, leave_s = vehicle.location, vehicle.available_s
        visits = groupby(riders, key=lambda row: problem.requests[case.request_index[row.request]].location)
        for there, boarding in [*((stop, tuple(group)) for stop, group in visits), (problem.station, ())]:
            line = self.survey.line(case.locations[here], case.locations[there])
            arrive_s = leave_s + int(problem.duration_s[here, there])
            yield Leg(line, leave_s, arrive_s, case.locations[there] if boarding else STATION, boarding)
            if boarding:
                last = boarding[-1]
                here, leave_s = there, (last.pickup_s or 0) + last.party * problem.board_s + problem.dwell_s


def prepare(scenario: Scenario, checkpoint: Callable[[], None] = lambda: None) -> Ground:
    surveyed = survey(scenario)
    return Ground(surveyed, case_of(surveyed, checkpoint))
