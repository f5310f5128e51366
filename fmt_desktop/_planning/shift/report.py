"""A shift's report: that of any plan, with the answers, the events and the cost. And back to a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import solver
from fmt_desktop._planning.case import Case
from fmt_desktop._planning.reasons import reason_text
from fmt_desktop._planning.report import broken_limit, passenger_rows, vehicle_rows
from fmt_desktop._planning.shift.events import events_of
from fmt_desktop._results import PassengerRow, Report, ViolationRow, VisitRow
from fmt_desktop._units import clock
from solver._explain import explain_unserved
from solver._problem import destination_of, duty_start


def report_on_shift(
    case: Case, plan: solver.Plan, evaluation: solver.Evaluation, answers: Sequence[solver.Answer] | None = None
) -> Report:
    """A planned shift has no `answers`. A request with neither a vehicle nor a reason has not been answered yet."""
    rows, heard_s = passenger_rows(case, evaluation), {answer.request: answer.answered_s for answer in answers or ()}
    for answer in answers or ():
        from_s, until_s = answer.pickup_window_s or (None, None)
        row = rows[answer.request]
        rows[answer.request] = replace(
            row, answered_s=answer.answered_s, promised_from_s=from_s, promised_until_s=until_s
        )
    refused = tuple(index for index in evaluation.unserved if answers is None or index in heard_s)
    reasons = (
        explain_unserved(_on_duty(case.problem), plan, replace(evaluation, unserved=refused), heard_s)
        if refused
        else {}
    )
    for index, reason in reasons.items():
        row = rows[index]
        rows[index] = replace(row, refused_s=row.answered_s, reason=reason_text(case, index, row, reason))
    # A pinned request that is refused breaks no limit: its reason names the pin.
    broken = (one for one in evaluation.violations if not (one.kind == "pin" and one.request in evaluation.unserved))
    violations = (*(broken_limit(case, plan, violation) for violation in broken), *_broken_promises(rows))
    vehicles = vehicle_rows(case, plan, evaluation)
    return Report(tuple(rows), tuple(vehicles), violations, events_of(case, evaluation), evaluation.cost)


def _on_duty(problem: solver.Problem) -> solver.Problem:
    """A duty that begins with a break really begins after it."""
    vehicles = tuple(
        replace(
            v,
            available_s=max(
                [v.available_s, *(to_s for from_s, to_s in v.breaks_s if from_s <= duty_start(problem, v))]
            ),
        )
        for v in problem.vehicles
    )
    return problem if vehicles == problem.vehicles else replace(problem, vehicles=vehicles)


def _broken_promises(rows: Sequence[PassengerRow]) -> Iterator[ViolationRow]:
    for row in rows:
        if row.breaks_promise:
            window = f"{clock(row.promised_from_s or 0)} to {clock(row.promised_until_s or 0)}"
            message = f"{row.request} is not picked up from {window}, as was promised."
            yield ViolationRow(kind="promise", message=message, vehicle=row.vehicle, request=row.request)


def plan_from(case: Case, report: Report) -> solver.Plan:
    """As much of an earlier shift as fits the case's vehicles, requests and places."""
    problem, numbers = case.problem, {case.place_at(n): n for n in range(len(case.problem.duration_s))}
    visits = [visit for vehicle in case.vehicle_ids for visit in report.itineraries.get(vehicle, ())]
    on = {name: numbers.get(visit.place) for visit in visits for name in visit.pickups}
    off = {name: numbers.get(visit.place) for visit in visits for name in visit.dropoffs}
    kept = {
        name: index
        for index, (name, request) in enumerate(zip(case.request_ids, problem.requests, strict=True))
        if (on.get(name), off.get(name)) == (request.location, destination_of(problem, request))
        and name not in case.stranded
    }

    def itinerary(rows: Sequence[VisitRow]) -> Iterator[solver.Visit]:
        for row in rows:
            pickups, dropoffs = (tuple(kept[n] for n in names if n in kept) for names in (row.pickups, row.dropoffs))
            is_deserted = (row.pickups or row.dropoffs) and not (pickups or dropoffs or row.charge_until_s)
            if row.place in numbers and not is_deserted:
                yield solver.Visit(numbers[row.place], row.time_s, pickups, dropoffs, row.charge_until_s)

    return solver.Plan.of(itinerary(report.itineraries.get(vehicle, ())) for vehicle in case.vehicle_ids)
