"""Put the evaluator's numbers into rows and sentences."""

from dataclasses import replace

import solver
from fmt_desktop._planning.case import Case
from fmt_desktop._results import PassengerRow, Report, VehicleRow, ViolationRow
from fmt_desktop._scenario.model import STATION
from fmt_desktop._units import counted, distance, duration
from solver._explain import Cause, Reason, explain_unserved
from solver._problem import travel_limit

_NO_ROAD = (Cause.NO_ROAD_TO_STATION, Cause.NO_ROAD_FROM_VEHICLES)


def report_on(case: Case, plan: solver.Plan, evaluation: solver.Evaluation | None = None) -> Report:
    evaluation = evaluation or solver.evaluate(case.problem, plan)
    passengers = [_waiting(case, index) for index in range(len(case.request_ids))]
    for trip in evaluation.trips:
        passengers[trip.request] = replace(
            passengers[trip.request],
            vehicle=case.vehicle_ids[trip.vehicle],
            pickup_s=trip.pickup_s,
            wait_s=trip.wait_s,
            ride_s=trip.ride_s,
            travel_s=trip.travel_s,
        )
    vehicles = [
        VehicleRow(vehicle=name, requests=tuple(case.request_ids[r] for r in route), seats=v.seats, range_m=v.range_m)
        for name, v, route in zip(case.vehicle_ids, case.problem.vehicles, plan.routes, strict=True)
    ]
    for route in evaluation.routes:
        vehicles[route.vehicle] = replace(
            vehicles[route.vehicle],
            stops=route.stops,
            load=route.load,
            distance_m=route.distance_m,
            arrival_s=route.arrival_s,
        )

    violations = [_broken_limit(case, plan, violation) for violation in evaluation.violations]
    for index, reason in explain_unserved(case.problem, plan, evaluation).items():
        row = passengers[index] = replace(passengers[index], reason=_reason_text(case, index, reason))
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


def _waiting(case: Case, index: int) -> PassengerRow:
    problem, request = case.problem, case.problem.requests[index]
    direct_s = int(problem.duration_s[request.location, problem.station])
    return PassengerRow(
        request=case.request_ids[index],
        place=case.pickup_names[index],
        stop=case.pickup_stops[index] if case.pickup_stops else None,
        party=request.party,
        requested_s=request.requested_s,
        limit_s=travel_limit(problem, request),
        direct_s=None if direct_s == solver.NO_ROAD else direct_s,
        **(case.today[index]._asdict() if case.today else {}),
    )


def _broken_limit(case: Case, plan: solver.Plan, violation: solver.Violation) -> ViolationRow:
    vehicle, excess = case.vehicle_ids[violation.vehicle], violation.excess
    request = None if violation.request is None else case.request_ids[violation.request]
    message = {
        "seats": f"{vehicle} carries {counted(excess, 'passenger')} more than it has seats.",
        "range": f"{vehicle} drives {distance(excess)} beyond its range.",
        "done_by": f"{vehicle} arrives {duration(excess)} after it must be done.",
        "travel_time": f"{request} on {vehicle} travels {duration(excess)} longer than the limit.",
        "pin": f"{request} is pinned to {vehicle}, but not on it." if request else f"{vehicle} is off its held route.",
        "unreachable": f"{vehicle} has no road {f'by way of {request}' if request else 'to the station'}.",
    }[violation.kind]
    route = plan.routes[violation.vehicle]
    if violation.kind != "pin" and case.problem.vehicles[violation.vehicle].held_route is not None:
        message += " Its route is held; release it to let the solver mend this."
    elif violation.kind != "pin" and route and all(case.problem.requests[r].vehicle is not None for r in route):
        pinned = ", ".join(case.request_ids[r] for r in route)
        message += f" It carries only those pinned to it ({pinned}); release a pin to let the solver mend this."
    kind = "no_road" if violation.kind == "unreachable" else violation.kind
    return ViolationRow(kind=kind, message=message, vehicle=vehicle, request=request, excess=excess or None)


def _reason_text(case: Case, index: int, reason: Reason) -> str:
    request = case.problem.requests[index]
    if case.request_ids[index] in case.stranded:
        return case.stranded[case.request_ids[index]]
    closest = "" if reason.vehicle is None else case.vehicle_ids[reason.vehicle]
    short = reason.shortfall
    return {
        Cause.NO_VEHICLE: "There is no vehicle in service.",
        Cause.NO_ROAD_TO_STATION: f"No road leads from {case.pickup_names[index]} to the station.",
        Cause.PARTY_TOO_LARGE: (
            f"A party of {request.party} is not split, and fits no vehicle:"
            f" the largest has {counted(request.party - short, 'seat')}."
        ),
        Cause.NO_ROAD_FROM_VEHICLES: f"No vehicle with enough seats has a road to {case.pickup_names[index]}.",
        Cause.OUT_OF_RANGE: f"No vehicle has the range: at best, {closest} is {distance(short)} short.",
        Cause.OVER_TRAVEL_LIMIT: f"No vehicle is quick enough: at best, {closest} is {duration(short)} over the limit.",
        Cause.AFTER_DONE_BY: f"No vehicle would be done in time: at best, {closest} is {duration(short)} late.",
        Cause.CROWDED_OUT: "Crowded out: the vehicles that could come have no seats, range or time to spare.",
        Cause.LEFT_OUT: f"It is not in this plan, though {closest} could take it.",
    }[reason.cause]
