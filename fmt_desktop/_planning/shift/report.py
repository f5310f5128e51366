"""Put what the dispatcher did into rows and sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import solver
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._planning.yardstick import Yardstick
from fmt_desktop._results import EventRow, PassengerRow, Report, VehicleRow, ViolationRow
from fmt_desktop._scenario.model import STATION, Request, Vehicle, pickup_place
from fmt_desktop._units import clock, counted, distance, duration
from solver._explain import Cause, Reason
from solver._shift.model import Event, Record
from solver._shift.traffic import Traffic

_KINDS = {"board": "boarding", "unload": "unloading", "charge": "charging", "queue": "queueing"}


def report_on_shift(setup: Setup, requests: Sequence[Request], record: Record, today: Sequence[Yardstick]) -> Report:
    """A request with neither a vehicle nor a reason has not been answered yet."""
    rows = list(_waiting(setup, requests, today))
    vehicles: list[VehicleRow] = []
    events: list[EventRow] = []
    for vehicle, own in zip(setup.fleet, record.events, strict=True):
        unloads = [event for event in own if event.kind == "unload"]
        for event in unloads:
            for index, boarded_s in event.riders:
                pickup_s, arrival_s, requested_s = round(boarded_s), round(event.start_s), rows[index].requested_s
                rows[index] = replace(
                    rows[index],
                    vehicle=vehicle.id,
                    pickup_s=pickup_s,
                    wait_s=pickup_s - requested_s,
                    ride_s=arrival_s - pickup_s,
                    travel_s=arrival_s - requested_s,
                )
        vehicles.append(
            VehicleRow(
                vehicle=vehicle.id,
                requests=tuple(requests[index].id for event in unloads for index, _ in event.riders),
                seats=vehicle.seats,
                range_m=round(vehicle.range_km * 1000),
                stops=sum(event.kind == "board" for event in own),
                load=sum(event.load for event in unloads),
                distance_m=sum(event.distance_m for event in own),
                arrival_s=round(unloads[-1].start_s) if unloads else None,
            )
        )
        events += (_event_row(setup, vehicle, event) for event in own)
    for index, (time_s, reason) in record.refusals.items():
        rows[index] = replace(
            rows[index], refused_s=time_s, reason=_reason_text(setup, requests[index], time_s, reason)
        )
    return Report(tuple(rows), tuple(vehicles), tuple(_violations(setup, rows, events)), tuple(events))


def _waiting(setup: Setup, requests: Sequence[Request], today: Sequence[Yardstick]) -> Iterator[PassengerRow]:
    traffic = Traffic(setup.policy.traffic)
    for index, request in enumerate(requests):
        booking = setup.booking(request)
        usual_s = int(setup.network.duration_s[booking.location, setup.network.station])
        direct_s = round(traffic.arrival(booking.requested_s, usual_s) - booking.requested_s)
        yield PassengerRow(
            request=request.id,
            place=setup.survey.pickup_name(request),
            stop=request.stop,
            party=request.party,
            requested_s=booking.requested_s,
            limit_s=booking.max_travel_s,
            direct_s=None if usual_s == solver.NO_ROAD else direct_s,
            **(today[index]._asdict() if today else {}),
        )


def _event_row(setup: Setup, vehicle: Vehicle, event: Event) -> EventRow:
    return EventRow(
        vehicle=vehicle.id,
        kind=_KINDS.get(event.kind, "carrying" if event.load else "empty"),
        start_s=round(event.start_s),
        end_s=round(event.end_s),
        origin=setup.locations[event.origin],
        destination=setup.locations[event.destination],
        load=event.load,
        distance_m=event.distance_m,
        range_m=round(event.range_m),
    )


def _violations(setup: Setup, rows: Sequence[PassengerRow], events: Sequence[EventRow]) -> Iterator[ViolationRow]:
    """The dispatcher breaks no limit; this reads the result afresh, so that a fault would show."""
    for row in rows:
        if (excess := (row.travel_s or 0) - (row.limit_s or 0)) > 0:
            message = f"{row.request} on {row.vehicle} travels {duration(excess)} longer than the limit."
            yield ViolationRow(
                kind="travel_time", message=message, vehicle=row.vehicle, request=row.request, excess=excess
            )
    seats = {vehicle.id: vehicle.seats for vehicle in setup.fleet}
    for event in events:
        if (excess := event.load - seats[event.vehicle]) > 0:
            message = f"{event.vehicle} carries {counted(excess, 'passenger')} more than it has seats."
            yield ViolationRow(kind="seats", message=message, vehicle=event.vehicle, excess=excess)
        if event.distance_m and (excess := setup.policy.reserve_m - event.range_m) > 0:
            message = f"{event.vehicle} drives {distance(excess)} into its reserve."
            yield ViolationRow(kind="range", message=message, vehicle=event.vehicle, excess=excess)


def warnings_of(setup: Setup) -> list[str]:
    """What the dispatcher should know before trusting a shift."""
    warnings = [sentence for ref, sentence in setup.survey.off_road.items() if ref.kind != "request"]
    for vehicle in setup.fleet:
        duty = setup.duty(vehicle)
        metres = int(setup.network.distance_m[duty.location, setup.network.station])
        if metres != solver.NO_ROAD and (short_m := metres + setup.policy.reserve_m - duty.range_m) > 0:
            warnings.append(f"{vehicle.id} is {distance(short_m)} short of reaching the station with its reserve.")
    if setup.scenario.pins():
        warnings.append("Pins and held routes apply to a single plan. A shift's dispatcher chooses freely.")
    return warnings


def _reason_text(setup: Setup, request: Request, time_s: int, reason: Reason) -> str:
    unusable = setup.survey.off_road | setup.survey.withdrawn
    if sentence := unusable.get(pickup_place(request)) or unusable.get(STATION):
        return sentence
    booking = setup.booking(request)
    if time_s > booking.requested_s + booking.max_travel_s:
        return f"Its time, {clock(booking.requested_s)}, was long past when the dispatcher heard of it."
    best, short = "" if reason.vehicle is None else setup.fleet[reason.vehicle].id, reason.shortfall
    return {
        Cause.NO_VEHICLE: "No vehicle is on duty with enough charge.",
        Cause.NO_ROAD_TO_STATION: "No road leads from there to the station.",
        Cause.PARTY_TOO_LARGE: (
            f"A party of {request.party} is not split, and fits no vehicle on duty:"
            f" the largest has {counted(request.party - short, 'seat')}."
        ),
        Cause.NO_ROAD_FROM_VEHICLES: "No vehicle with enough seats has a road there.",
        Cause.OUT_OF_RANGE: f"No vehicle has the range above its reserve: at best, {best} is {distance(short)} short.",
        Cause.OVER_TRAVEL_LIMIT: f"No vehicle is free in time: at best, {best} is {duration(short)} over the limit.",
        Cause.AFTER_DONE_BY: f"It would keep {best} {duration(short)} into a break, or past the end of its duty.",
    }.get(reason.cause, "Crowded out: the vehicles that could come have promised their seats or time to others.")
