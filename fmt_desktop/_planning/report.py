"""Put the evaluator's numbers into rows and sentences."""

from dataclasses import replace

import solver
from fmt_desktop._planning.case import Case
from fmt_desktop._planning.reasons import reason_text
from fmt_desktop._results import PassengerRow, Report, VehicleRow, ViolationRow
from fmt_desktop._scenario.model import STATION
from fmt_desktop._units import counted, distance, duration
from solver._explain import Cause, explain_unserved
from solver._problem import destination_of, traffic_of, travel_limit

_NO_ROAD = (Cause.NO_ROAD_TO_STATION, Cause.NO_ROAD_FROM_VEHICLES)


def report_on(case: Case, plan: solver.Plan, evaluation: solver.Evaluation | None = None) -> Report:
    """Of one trip for each vehicle."""
    evaluation = evaluation or solver.evaluate(case.problem, plan)
    passengers, vehicles = passenger_rows(case, evaluation), vehicle_rows(case, plan, evaluation)
    violations = [broken_limit(case, plan, violation) for violation in evaluation.violations]
    for index, reason in explain_unserved(case.problem, plan, evaluation).items():
        row = passengers[index] = replace(passengers[index], reason=reason_text(case, index, passengers[index], reason))
        location = case.problem.requests[index].location
        is_withdrawn = row.request in case.need_a_shift or (
            row.request in case.stranded and case.off_road.keys().isdisjoint([case.locations[location], STATION])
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
        for ref, message in case.off_road.items()
        if ref.kind not in ("request", "dropoff")
    )
    return Report(tuple(passengers), tuple(vehicles), tuple(violations))


def passenger_rows(case: Case, evaluation: solver.Evaluation) -> list[PassengerRow]:
    rows = [_waiting(case, index) for index in range(len(case.request_ids))]
    for trip in evaluation.trips:
        rows[trip.request] = replace(
            rows[trip.request],
            vehicle=case.vehicle_ids[trip.vehicle],
            direct_s=trip.direct_s,
            pickup_s=trip.pickup_s,
            wait_s=trip.wait_s,
            ride_s=trip.ride_s,
            travel_s=trip.travel_s,
        )
    return rows


def vehicle_rows(case: Case, plan: solver.Plan, evaluation: solver.Evaluation) -> list[VehicleRow]:
    rows = [
        VehicleRow(vehicle=name, requests=tuple(case.request_ids[r] for r in route), seats=v.seats, range_m=v.range_m)
        for name, v, route in zip(case.vehicle_ids, case.problem.vehicles, plan.routes, strict=True)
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


def _waiting(case: Case, index: int) -> PassengerRow:
    problem, request = case.problem, case.problem.requests[index]
    wanted_s = request.requested_s if request.arrive_by_s is None else request.arrive_by_s
    usual_s = problem.duration_s.item(request.location, destination_of(problem, request))
    return PassengerRow(
        request=case.request_ids[index],
        party=request.party,
        wheelchairs=request.wheelchairs,
        requested_s=wanted_s,
        arrive_by_s=request.arrive_by_s,
        booked_s=None if problem.one_trip else request.booked_s,
        limit_s=travel_limit(problem, request),
        direct_s=None if usual_s == solver.NO_ROAD else traffic_of(problem).arrival_s(wanted_s, usual_s) - wanted_s,
        **case.rides[index]._asdict(),
        **(case.today[index]._asdict() if case.today else {}),
    )


def broken_limit(case: Case, plan: solver.Plan, violation: solver.Violation) -> ViolationRow:
    vehicle, excess, is_one_trip = case.vehicle_ids[violation.vehicle], violation.excess, case.problem.one_trip
    request = None if violation.request is None else case.request_ids[violation.request]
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
    if can_be_mended and case.problem.vehicles[violation.vehicle].held_route is not None:
        message += " Its route is held; release it to let the solver mend this."
    elif can_be_mended and route and all(case.problem.requests[r].vehicle is not None for r in route):
        pinned = ", ".join(case.request_ids[r] for r in route)
        message += f" It carries only those pinned to it ({pinned}); release a pin to let the solver mend this."
    kind = "no_road" if violation.kind == "unreachable" else violation.kind
    return ViolationRow(kind=kind, message=message, vehicle=vehicle, request=request, excess=excess or None)
