"""From a plan by ids back to one for the solver, on a problem that may have changed since."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary, ref

import solver
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Report
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.saved_plan import SavedPlan, VisitRow
from solver._model import destination_of

_PLANS: WeakKeyDictionary[Outcome, tuple[ref[NamedProblem], solver.Plan]] = WeakKeyDictionary()


def plan_from(named: NamedProblem, earlier: Report | SavedPlan) -> solver.Plan:
    """As much of it as fits the problem's vehicles, requests and places."""
    if named.problem.one_trip or not earlier.itineraries:
        return named.plan_of(earlier.routes)
    problem, numbers = named.problem, {named.place_at(n): n for n in range(len(named.problem.duration_s))}
    visits = [visit for vehicle in named.vehicle_ids for visit in earlier.itineraries.get(vehicle, ())]
    on = {name: numbers.get(visit.place) for visit in visits for name in visit.pickups}
    off = {name: numbers.get(visit.place) for visit in visits for name in visit.dropoffs}
    kept = {
        name: index
        for index, (name, request) in enumerate(zip(named.request_ids, problem.requests, strict=True))
        if (on.get(name), off.get(name)) == (request.location, destination_of(problem, request))
        and name not in named.stranded
    }

    def itinerary(rows: Sequence[VisitRow]) -> Iterator[solver.Visit]:
        for row in rows:
            pickups, dropoffs = (tuple(kept[n] for n in names if n in kept) for names in (row.pickups, row.dropoffs))
            is_deserted = (row.pickups or row.dropoffs) and not (pickups or dropoffs or row.charge_until_s)
            if row.place in numbers and not is_deserted:
                yield solver.Visit(numbers[row.place], row.time_s, pickups, dropoffs, row.charge_until_s)

    return solver.Plan.of(itinerary(earlier.itineraries.get(vehicle, ())) for vehicle in named.vehicle_ids)


def keeping_charges(named: NamedProblem, plan: solver.Plan, charges: Collection[tuple[str, int]]) -> solver.Plan:
    """Those that these vehicles are at, at these times."""
    if not charges or plan.itineraries is None:
        return plan

    def kept(vehicle: str, visit: solver.Visit) -> solver.Visit:
        from_s, until_s = visit.time_s or 0, visit.charge_until_s or -1
        return replace(visit, keeps_charge=any(own == vehicle and from_s <= s <= until_s for own, s in charges))

    itineraries = zip(named.vehicle_ids, plan.itineraries, strict=True)
    return solver.Plan.of([kept(vehicle, visit) for visit in visits] for vehicle, visits in itineraries)


def plan_of_outcome(named: NamedProblem, outcome: Outcome) -> solver.Plan:
    """Remembered, since each drag begins with it."""
    known = _PLANS.get(outcome)
    if known is None or known[0]() is not named:
        known = _PLANS[outcome] = ref(named), plan_from(named, outcome.report)
    return known[1]


def to_save(outcome: Outcome, scenario: Scenario) -> SavedPlan:
    """What still applies of it, if the scenario has been edited since."""
    report, is_out_of_date = outcome.report, not outcome.is_for(scenario)
    return SavedPlan(
        routes=edits.routes_that_remain(scenario, report.routes),
        itineraries=report.itineraries if outcome.is_shift else {},
        by_hand=outcome.by_hand,
        is_out_of_date=is_out_of_date,
    )
