"""The changes that only a shift calls for: to limits, plugs, breaks and duties, as each vehicle's reason suggests."""

from collections.abc import Iterator
from functools import partial

from fmt_desktop._planning.why.answers import Question
from fmt_desktop._planning.why.change import Change, of_request, update
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION, Ref, Scenario, Vehicle
from fmt_desktop._scenario.requests import NO_PROMISE
from fmt_desktop._scenario.shift import Break
from fmt_desktop._units import LATEST_CLOCK_S, clock, counted
from solver._whatif import Cause, Reason

_PLUG, _EQUIP = 0.4, 1  # sizes
_LONGER_MIN = (5, 15, 45)
_MARGINS_S = (600, 1500)  # for the drive to the pickup, or on from the drop-off
_FARTHEST_S = 2 * 3600  # that a break or the end of a duty is moved
_FOR_WANT_OF_CHARGE = (Cause.CHARGING, Cause.LOW_CHARGE, Cause.OUT_OF_RANGE)


def shift_changes(question: Question) -> Iterator[Change]:
    yield from _longer_limits(question)
    if any(reason.cause in _FOR_WANT_OF_CHARGE for reason in question.reasons):
        yield from _plugs(question)
    fleet = (vehicle for vehicle in question.ground.scenario.vehicles if vehicle.in_service)
    for vehicle, reason in zip(fleet, question.reasons, strict=True):
        yield from _equipment(vehicle, reason)
        if reason.cause in (Cause.ON_BREAK, Cause.OFF_DUTY, Cause.AFTER_DONE_BY, Cause.CHARGING):
            for margin_s in _MARGINS_S:
                yield from _other_hours(vehicle, *_wanted_s(question, margin_s))


def _longer_limits(question: Question) -> Iterator[Change]:
    scenario, request = question.ground.scenario, question.request
    travel_min = request.max_travel_min or scenario.rules.max_travel_min
    for limit_min in (travel_min + more for more in _LONGER_MIN if travel_min + more <= 1440):
        size, words = limit_min / travel_min - 1, f"up to {limit_min:g} min of travel"
        if question.is_drawn:
            yield Change(size, "limit", f"Allow everyone {words}", partial(_with_limit, limit_min))
        else:
            yield of_request(size, "limit", f"Allow {request.id} {words}", request.changed(max_travel_min=limit_min))
    if question.is_drawn:
        return
    ride_min = request.max_ride_min or scenario.shift.max_ride_min
    if ride_min is not None and 60 * ride_min < 2 * (question.row.direct_s or 0):  # it leaves little room for a detour
        for limit_min in (ride_min + more for more in _LONGER_MIN if ride_min + more <= 1440):
            text = f"Allow {request.id} a ride of up to {limit_min:g} min"
            yield of_request(limit_min / ride_min - 1, "ride", text, request.changed(max_ride_min=limit_min))
    if scenario.times_of(request).pickup_window_s is not None:
        free = request.changed(earliest_pickup_s=None, latest_pickup_s=None, **NO_PROMISE)
        text = "Take back the window that was promised" if request.promise_s else "Drop its pickup window"
        yield of_request(0.5, "window", text, free)


def _with_limit(limit_min: float, scenario: Scenario) -> Scenario:
    return scenario.changed(rules=scenario.rules.changed(max_travel_min=limit_min))


def _plugs(question: Question) -> Iterator[Change]:
    """Where all are ever taken at once."""
    scenario = question.ground.scenario
    charges = [event for event in question.outcome.report.events if event.kind == "charging"]
    for charger in scenario.chargers:
        here = [event for event in charges if event.destination == charger.place]
        most = max((sum(other.start_s <= one.start_s < other.end_s for other in here) for one in here), default=0)
        if most >= charger.plugs:
            place = scenario.find(charger.place).label
            more = update(Ref("charger", charger.id), plugs=charger.plugs + 1)
            yield Change(_PLUG + 1 / (10 + len(here)), "plug", f"Add a plug at {place}", more)
    if scenario.station is not None and all(charger.place != STATION for charger in scenario.chargers):
        first = partial(edits.with_station_plugs, plugs=1)
        yield Change(_EQUIP, "plug", f"Add a charger at {scenario.station.label}", first)


def _equipment(vehicle: Vehicle, reason: Reason) -> Iterator[Change]:
    ref = Ref("vehicle", vehicle.id)
    if reason.cause in (Cause.NO_WHEELCHAIR_PLACE, Cause.WHEELCHAIR_PLACES_TAKEN):
        more = max(1, reason.shortfall)
        text = f"Give {vehicle.id} {counted(more, 'more ' * bool(vehicle.wheelchair_places) + 'wheelchair place')}"
        yield Change(_EQUIP, "chair", text, update(ref, wheelchair_places=vehicle.wheelchair_places + more))
    if reason.cause in _FOR_WANT_OF_CHARGE:
        full_km = max(vehicle.range_km, vehicle.battery_km or 0)
        if vehicle.range_km < full_km:
            text = f"Start {vehicle.id} fully charged, with {full_km:g} km of range"
            yield Change(1 - vehicle.range_km / full_km, "charge", text, update(ref, range_km=full_km))
        if reason.shortfall:
            range_km = full_km + -(-reason.shortfall // 1000)
            text = f"Give {vehicle.id} a battery for {range_km:g} km"
            yield Change(2 * _EQUIP, "charge", text, update(ref, range_km=range_km, battery_km=None))


def _wanted_s(question: Question, margin_s: int) -> tuple[int, int]:
    """From when to when the ride would take a vehicle, on the five minutes."""
    row = question.row
    pickup_s = max(row.requested_s - (row.direct_s or 0) * (row.arrive_by_s is not None), row.answered_s or 0)
    return (pickup_s - margin_s) // 300 * 300, -(-(pickup_s + (row.direct_s or 0) + margin_s) // 300) * 300


def _other_hours(vehicle: Vehicle, from_s: int, until_s: int) -> Iterator[Change]:
    ref = Ref("vehicle", vehicle.id)
    for pause in (pause for pause in vehicle.breaks if pause.start_s < until_s and from_s < pause.end_s):
        for step_s in (until_s - pause.start_s, from_s - pause.end_s):
            start_s, end_s = pause.start_s + step_s, pause.end_s + step_s
            others = [other for other in vehicle.breaks if other is not pause]
            # A break that left the duty, or ran into another, would be no break.
            is_within = (vehicle.available_s or 0) < start_s and end_s < (vehicle.done_by_s or LATEST_CLOCK_S)
            is_apart = all(end_s < other.start_s or other.end_s < start_s for other in others)
            if is_within and is_apart and abs(step_s) <= _FARTHEST_S:
                breaks = sorted([*others, Break(start_s=start_s, end_s=end_s)], key=lambda one: one.start_s)
                text = f"Move the break of {vehicle.id} from {clock(pause.start_s)} to {clock(start_s)}"
                yield Change(abs(step_s) / _FARTHEST_S, "break", text, update(ref, breaks=breaks))
    if vehicle.done_by_s is not None and 0 < (step_s := until_s - vehicle.done_by_s) <= _FARTHEST_S:
        text = f"Keep {vehicle.id} on duty until {clock(until_s)}"
        yield Change(step_s / 3600, "duty", text, update(ref, done_by_s=until_s))
    if vehicle.available_s is not None and 0 < (step_s := vehicle.available_s - from_s) <= _FARTHEST_S:
        text = f"Put {vehicle.id} on duty from {clock(from_s)}"
        yield Change(step_s / 3600, "duty", text, update(ref, available_s=from_s))
