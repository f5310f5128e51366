"""A scenario that is ready to be planned on, and the outcomes of its plans."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import solver
from fmt_desktop._planning.earlier_plan import plan_from
from fmt_desktop._planning.named_problem import NamedProblem, one_trip_problem
from fmt_desktop._planning.outcome import Leg, Outcome
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.road_access import RoadAccess, access_of
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.setup import Setup, set_up
from fmt_desktop._results import BY_HAND, EventRow, Mode, PassengerRow, Report, Run
from fmt_desktop._roads.routing.travel import ServiceError
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.saved_plan import SavedPlan

_EARLIER = "Travel times as they were when the plan was made, which differ from those in use now."
_DRIVES = ("empty", "carrying")


@dataclass(frozen=True, eq=False)
class Ground:
    access: RoadAccess
    named: NamedProblem
    setup: Setup | None = None
    """Of a shift."""
    mode: Mode = "plan"

    @property
    def scenario(self) -> Scenario:
        return self.access.scenario

    def is_for(self, scenario: Scenario) -> bool:
        return (self.scenario.plans_like if self.mode == "plan" else self.scenario.simulates_like)(scenario)

    def renamed(self, scenario: Scenario) -> "Ground":
        """For a scenario that it `is_for`."""
        setup = self.setup and self.setup.for_rules_of(scenario)
        return Ground(
            replace(self.access, scenario=scenario), replace(self.named, name=scenario.name), setup, self.mode
        )

    def with_pins_of(self, scenario: Scenario) -> "Ground":
        """For a scenario with the same places, without the work of new tables."""
        ground = self.renamed(scenario)
        if ground.setup is None:
            return replace(ground, named=one_trip_problem(ground.access, tables_from=self.named))
        today = self.named.today if self.named.request_ids == tuple(r.id for r in scenario.due) else None
        return replace(ground, named=ground.setup.named(scenario.due, today=today))

    def until(self, gives_up: Callable[[], bool]) -> "Ground":
        """Its outcomes wait for the routing service's lines until `gives_up`, and are rough after that."""
        return replace(self, access=replace(self.access, gives_up=gives_up)) if self.access.served else self

    def outcome_of(self, plan: solver.Plan, *, by_hand: bool = False) -> Outcome:
        return self.outcome(report_on(self.named, plan), by_hand=by_hand)

    def outcome_of_run(self, run: Run) -> Outcome:
        return self.outcome(run.report, run, by_hand=run.settings.method == BY_HAND)

    def outcome_of_saved(self, saved: SavedPlan) -> Outcome:
        outcome = self.outcome_of(plan_from(self.named, saved), by_hand=saved.by_hand)
        return replace(outcome, is_stale=saved.is_out_of_date)

    def outcome(self, report: Report, run: Run | None = None, *, by_hand: bool = False) -> Outcome:
        access, is_retimed = self.access, False
        if run is not None and self.named.problem.one_trip:
            report, is_retimed = self._with_events(report)
        return Outcome(
            self.scenario,
            report,
            self._legs(report),
            run,
            by_hand,
            timed_by="log" if is_retimed else "service" if access.served else "roads",
            source=_EARLIER if is_retimed else access.source,
            warnings=tuple(self.setup.warnings if self.setup else ()),
            place_names=access.place_names(end for event in report.events for end in (event.origin, event.destination)),
        )

    def _with_events(self, report: Report) -> tuple[Report, bool]:
        """A logged plan may lack them. Also returns whether it was made on other travel times."""
        again = solver.evaluate(self.named.problem, plan := self.named.plan_of(report.routes))
        rows, ids = {row.request: row for row in report.passengers}, self.named.request_ids
        times_s = (
            ((rows[ids[t.request]].pickup_s, rows[ids[t.request]].ride_s), (t.pickup_s, t.ride_s)) for t in again.trips
        )
        is_retimed = any(then != now for then, now in times_s)
        if report.events:
            return report, is_retimed
        events = report_on(self.named, plan, again).events
        return replace(report, events=tuple(_retimed(events, rows)) if is_retimed else events), is_retimed

    def _legs(self, report: Report) -> dict[str, tuple[Leg, ...]]:
        access, rows = self.access, {row.request: row for row in report.passengers}
        ends = list(dict.fromkeys((one.origin, one.destination) for one in report.events if one.kind in _DRIVES))
        lines = dict(zip(ends, access.lines(ends), strict=True))
        legs: dict[str, list[Leg]] = {}
        for event in report.events:
            own = legs.setdefault(event.vehicle, [])
            if event.kind in _DRIVES:
                line = lines[event.origin, event.destination]
                # It is empty where a logged plan drove a road that is not there now.
                drawn = access.straight_line(event.origin, event.destination) if line is None or not len(line) else line
                ride = event.start_s, event.end_s, event.origin, event.destination, event.load
                own.append(Leg(drawn, *ride, is_rough=line is None))
            elif event.requests:
                if not own:  # it starts where they wait
                    here = event.destination
                    own.append(Leg(access.straight_line(here, here), event.start_s, event.start_s, here, here, 0))
                riders, last = tuple(rows[request] for request in event.requests), own[-1]
                is_boarding = event.kind == "boarding"
                own[-1] = (
                    replace(last, boarding=last.boarding + riders)
                    if is_boarding
                    else replace(last, alighting=last.alighting + riders)
                )
        return {vehicle: tuple(own) for vehicle, own in legs.items() if own}


def _retimed(events: Sequence[EventRow], rows: dict[str, PassengerRow]) -> Iterator[EventRow]:
    """Each stop at the time that its first rider's row gives, with the drives between."""
    free_s: dict[str, int] = {}
    for event, after in zip(events, (*events[1:], events[-1]), strict=True):
        stop = event if event.requests else after
        row = rows[stop.requests[0]]
        time_s = (row.pickup_s if stop.kind == "boarding" else row.dropoff_s) or 0
        start_s = time_s if event.requests else min(time_s, free_s.get(event.vehicle, event.start_s))
        free_s[event.vehicle] = time_s
        yield replace(event, start_s=start_s, end_s=time_s)


def prepare(
    scenario: Scenario, checkpoint: Callable[[], None] = lambda: None, *, offline: bool = False, mode: Mode = "plan"
) -> Ground:
    """Only a simulation may draw its requests; the other modes take those of the table."""
    if mode == "plan" and scenario.rules.one_trip:
        access = access_of(scenario, checkpoint, offline=offline)
        return Ground(access, one_trip_problem(access, checkpoint))
    setup = set_up(scenario, checkpoint, offline=offline or mode == "live")
    requests = demand_of(scenario) if mode == "simulate" else scenario.due
    return Ground(setup.access, setup.named(requests, checkpoint), setup, mode)


def with_one_trip(scenario: Scenario, one_trip: bool = True) -> Scenario:
    return (
        scenario
        if scenario.rules.one_trip == one_trip
        else scenario.changed(rules=scenario.rules.changed(one_trip=one_trip))
    )


def as_run_saw_it(scenario: Scenario, run: Run) -> Scenario:
    """A command plans one trip or a shift, and generated requests too, whatever the scenario's rule says."""
    if run.mode != "plan":
        return scenario
    if run.is_shift and scenario.shift.demand == "generator":
        asked = [(row.request, row.requested_s) for row in run.report.passengers]
        if asked != [(r.id, scenario.times_of(r).wanted_s) for r in scenario.due]:
            free = edits.hold_routes(scenario, {vehicle.id: None for vehicle in scenario.vehicles})
            scenario = free.changed(requests=demand_of(scenario))
    return with_one_trip(scenario, not run.is_shift)


def prepare_to_show(scenario: Scenario, checkpoint: Callable[[], None], mode: Mode = "plan") -> Ground:
    """For a plan that exists already, which must not be lost from view because the routing service is down."""
    try:
        ground = prepare(scenario, checkpoint, mode=mode)
    except ServiceError:
        return prepare(scenario, checkpoint, offline=True, mode=mode)

    def never() -> bool:
        checkpoint()
        return False

    return ground.until(never)


def reopen(scenario: Scenario, run: Run, checkpoint: Callable[[], None] = lambda: None) -> tuple[Ground, Outcome]:
    """A logged run of any mode."""
    ground = prepare_to_show(as_run_saw_it(scenario, run), checkpoint, run.mode)
    return ground, ground.outcome_of_run(run)
