"""Put the evaluator's numbers into rows and sentences."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import solver
from fmt_desktop._planning.events import events_of
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._planning.reasons import reason_text
from fmt_desktop._results import PassengerRow, Report, VehicleRow, ViolationRow
from fmt_desktop._scenario.model import STATION
from fmt_desktop._units import clock, counted, distance, duration
from solver._model import destination_of, traffic_of, travel_limit
from solver._whatif import Cause, Reason, explain_unserved

_NO_ROAD = (Cause.NO_ROAD_TO_STATION, Cause.NO_ROAD_FROM_VEHICLES)


def report_on(
    named: NamedProblem,
    plan: solver.Plan,
    evaluation: solver.Evaluation | None = None,
    answers: Sequence[solver.Answer] | None = None,
) -> Report:
    """Only dispatch has `answers`. There, a request with neither a vehicle nor a reason has not been answered yet."""
    evaluation, is_one_trip = evaluation or solver.evaluate(named.problem, plan), named.problem.one_trip
    rows, heard_s = _passenger_rows(named, evaluation), {one.request: one.answered_s for one in answers or ()}
    for answer in answers or ():
        row = rows[answer.request] = replace(rows[answer.request], answered_s=answer.answered_s)
        if row.promised_until_s is None and (window_s := answer.pickup_window_s):  # an earlier promise stands
            rows[answer.request] = replace(row, promised_from_s=window_s[0], promised_until_s=window_s[1])
    refused = replace(evaluation, unserved=tuple(i for i in evaluation.unserved if answers is None or i in heard_s))
    reasons = explain_unserved(named.problem, plan, refused, heard_s) if refused.unserved else {}
    for index, reason in reasons.items():
        row = rows[index]
        broken_promise = "Its promise is broken. " * (answers is not None and row.breaks_promise)
        text = broken_promise + reason_text(named, index, row, reason, heard_s)
        rows[index] = replace(row, refused_s=row.answered_s, reason=text)
    # In a shift, a pinned request that is refused breaks no limit: its reason names the pin.
    broken = (
        v for v in evaluation.violations if is_one_trip or v.kind != "pin" or v.request not in evaluation.unserved
    )
    violations = [broken_limit(named, plan, violation) for violation in broken]
    violations += (*_broken_promises(rows), *(_left_behind(named, rows, reasons) if is_one_trip else ()))
    vehicles, cost = _vehicle_rows(named, plan, evaluation), None if is_one_trip else evaluation.cost
    return Report(tuple(rows), tuple(vehicles), tuple(violations), events_of(named, evaluation), cost)


def _broken_promises(rows: Sequence[PassengerRow]) -> Iterator[ViolationRow]:
    for row in rows:
        if row.breaks_promise:
            window = f"{clock(row.promised_from_s or 0)} to {clock(row.promised_until_s or 0)}"
            message = f"{row.request} is not picked up from {window}, as was promised."
            yield ViolationRow(kind="promise", message=message, vehicle=row.vehicle, request=row.request)


def _left_behind(
    named: NamedProblem, rows: Sequence[PassengerRow], reasons: Mapping[int, Reason]
) -> list[ViolationRow]:
    violations = []
    for index, reason in reasons.items():
        row = rows[index]
        location = named.problem.requests[index].location
        is_withdrawn = row.request in named.need_a_shift or (
            row.request in named.stranded and named.off_road.keys().isdisjoint([named.locations[location], STATION])
        )
        violations.append(
            ViolationRow(
                kind="unreachable" if reason.cause in _NO_ROAD and not is_withdrawn else "unserved",
                message=f"{row.request} at {row.place} is left behind. {row.reason}",
                request=row.request,
                excess=row.party,
            )
        )
    violations += (
        ViolationRow(
            kind="unreachable",
            message=message,
            vehicle=ref.id if ref.kind == "vehicle" else None,
            stop=ref.id if ref.kind == "stop" else None,
        )
        for ref, message in named.off_road.items()
        if ref.kind not in ("request", "dropoff")
    )
    return violations


def _passenger_rows(named: NamedProblem, evaluation: solver.Evaluation) -> list[PassengerRow]:
    rows = [_waiting(named, index) for index in range(len(named.request_ids))]
    for trip in evaluation.trips:
        rows[trip.request] = replace(
            rows[trip.request],
            vehicle=named.vehicle_ids[trip.vehicle],
            direct_s=trip.direct_s,
            pickup_s=trip.pickup_s,
            wait_s=trip.wait_s,
            ride_s=trip.ride_s,
            travel_s=trip.travel_s,
        )
    return rows


def _vehicle_rows(named: NamedProblem, plan: solver.Plan, evaluation: solver.Evaluation) -> list[VehicleRow]:
    rows = [
        VehicleRow(vehicle=name, requests=tuple(named.request_ids[r] for r in route), seats=v.seats, range_m=v.range_m)
        for name, v, route in zip(named.vehicle_ids, named.problem.vehicles, plan.routes, strict=True)
    ]
    for route in evaluation.routes:
        rows[route.vehicle] = replace(
            rows[route.vehicle],
            stops=route.stops,
            load=route.load,
            distance_m=route.distance_m,
            arrival_s=route.arrival_s,
        )
    return rows


def _waiting(named: NamedProblem, index: int) -> PassengerRow:
    problem, request = named.problem, named.problem.requests[index]
    wanted_s = request.requested_s if request.arrive_by_s is None else request.arrive_by_s
    usual_s = problem.duration_s.item(request.location, destination_of(problem, request))
    return PassengerRow(
        request=named.request_ids[index],
        party=request.party,
        wheelchairs=request.wheelchairs,
        requested_s=wanted_s,
        arrive_by_s=request.arrive_by_s,
        booked_s=None if problem.one_trip else request.booked_s,
        limit_s=travel_limit(problem, request),
        direct_s=None if usual_s == solver.NO_ROAD else traffic_of(problem).arrival_s(wanted_s, usual_s) - wanted_s,
        **named.rides[index]._asdict(),
        **(named.today[index]._asdict() if named.today else {}),
    )


def broken_limit(named: NamedProblem, plan: solver.Plan, violation: solver.Violation) -> ViolationRow:
    vehicle, excess, is_one_trip = named.vehicle_ids[violation.vehicle], violation.excess, named.problem.one_trip
    request = None if violation.request is None else named.request_ids[violation.request]
    goal = f"by way of {request}" if request else "to the station" if is_one_trip else "to its next visit"
    message = {
        "seats": f"{vehicle} carries {counted(excess, 'passenger')} more than it has seats.",
        "range": f"{vehicle} drives {distance(excess)} {'beyond its range' if is_one_trip else 'into its reserve'}.",
        "done_by": f"{vehicle} arrives {duration(excess)} after it must be done.",
        "travel_time": f"{request} on {vehicle} travels {duration(excess)} longer than the limit.",
        "pin": f"{request} is pinned to {vehicle}, but not on it." if request else f"{vehicle} is off its held route.",
        "unreachable": f"{vehicle} has no road {goal}.",
        "wheelchairs": f"{vehicle} carries {counted(excess, 'wheelchair')} more than it has places for.",
        "ride_time": f"{request} rides on {vehicle} {duration(excess)} longer than the longest ride.",
        "window": f"{request} on {vehicle} is picked up or set down {duration(excess)} outside its times.",
        "break": f"{vehicle} works {duration(excess)} into a break.",
        "depot": f"{vehicle} does not end at its depot.",
        "charge": f"{vehicle} charges where there is no charger, or with passengers aboard.",
        "plugs": f"{vehicle} charges while every plug is taken.",
        "too_soon": f"{vehicle} is {duration(excess)} late for a visit.",
    }[violation.kind]
    route, can_be_mended = plan.routes[violation.vehicle], is_one_trip and violation.kind != "pin"
    if can_be_mended and named.problem.vehicles[violation.vehicle].held_route is not None:
        message += " Its route is held; release it to let the solver mend this."
    elif can_be_mended and route and all(named.problem.requests[r].vehicle is not None for r in route):
        pinned = ", ".join(named.request_ids[r] for r in route)
        message += f" It carries only those pinned to it ({pinned}); release a pin to let the solver mend this."
    kind = "no_road" if violation.kind == "unreachable" else violation.kind
    return ViolationRow(kind=kind, message=message, vehicle=vehicle, request=request, excess=excess or None)
