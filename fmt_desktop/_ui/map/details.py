"""What there is to say about a marker."""

from collections import Counter

from fmt_desktop._drawing.picture import Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.playback import Moment
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import STATION, Charger, Vehicle
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.rides import time_text
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock, counted, distance, minutes

_MOST_LINES = 9


def details(picture: Picture, ref: Ref, moment: Moment | None = None) -> list[str]:
    """A heading, and lines under it."""
    item = picture.layout.scenario.find(ref)
    if ref.kind == "charger":
        lines = [item.name or f"Charger {item.id}", _plugs(item)]
    elif ref.kind == "vehicle":
        lines = _vehicle(picture, item, moment)
    elif ref.kind in ("request", "dropoff"):
        lines = _request(picture, item)
    elif ref.kind == "disruption":
        state = f"{item.speed_percent}% of the usual speed" if item.speed_percent else "Closed"
        lines = [item.name or item.id, state]
    else:
        if ref.kind == "station":
            lines = _station(picture, ref)
        else:
            lines = [f"{item.name} ({item.id})" if item.name else item.id, *["Closed"] * item.closed]
        if moment is not None:
            lines.append(f"{counted(moment.waiting[ref], 'passenger')} waiting at {_minute(moment.time_s)}")
        lines += _in_a_shift(picture, ref) if picture.is_shift else _waiting(picture, ref, is_counted=moment is None)
    if picture.access is not None and ref in picture.access.off_road:
        lines.insert(1, picture.access.off_road[ref])
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]


def _minute(time_s: float) -> str:
    return clock(int(time_s) // 60 * 60)


def _waiting(picture: Picture, place: Ref, *, is_counted: bool) -> list[str]:
    waiting, outcome, lines = picture.waiting.get(place, []), picture.current, []
    if is_counted and picture.shows_table and (waiting or place.kind == "stop"):
        lines.append(f"{counted(picture.party(waiting), 'passenger')} waiting")
    rows = [outcome.passengers[request] for request in waiting if request in outcome.passengers] if outcome else []
    for vehicle, count in Counter(row.vehicle for row in rows for _ in range(row.party)).items():
        first_s = min(row.pickup_s or 0 for row in rows if row.vehicle == vehicle)
        lines.append(f"{vehicle} takes {count} at {clock(first_s, exact=True)}" if vehicle else f"{count} refused")
    return lines


def _in_a_shift(picture: Picture, place: Ref) -> list[str]:
    """Of the part that is shown."""
    excerpt, waits, lines = picture.excerpt, picture.waits, []
    assert excerpt is not None
    if waits is not None and place in waits.mean_s:
        lines += [
            f"{counted(waits.carried[place], 'passenger')} picked up",
            f"Mean wait {minutes(waits.mean_s[place])}",
        ]
    elif waits is not None:
        lines.append("Nobody is picked up here")
    rows = [excerpt.outcome.passengers[request] for request in picture.waiting.get(place, ())]
    happenings = [(row.pickup_s or row.requested_s, _pickup(picture, row)) for row in rows]
    for call in picture.timed_calls.get(place, ()):
        leaving = (excerpt.outcome.passengers[request] for request in call.requests)
        leaving = (row for row in leaving if row not in rows)
        happenings += ((call.time_s, f"{call.vehicle} sets down {_who(picture, row)}") for row in leaving)
    return lines + [f"{_minute(time_s)}  {words}" for time_s, words in sorted(happenings)]


def _pickup(picture: Picture, row: PassengerRow) -> str:
    who = _who(picture, row)
    return f"{row.vehicle} picks up {who}" if row.vehicle else f"{'Refused' if row.reason else 'Not answered'}: {who}"


def _who(picture: Picture, row: PassengerRow) -> str:
    request = picture.layout.requests.get(row.request) if picture.shows_table else None
    return (request.name if request and request.name else row.request) + f" and {row.party - 1} more" * (row.party > 1)


def _plugs(charger: Charger) -> str:
    return f"{counted(charger.plugs, 'plug')} of {charger.kw:g} kW"


def _station(picture: Picture, ref: Ref) -> list[str]:
    scenario, outcome = picture.layout.scenario, picture.current
    station = scenario.find(ref)
    lines = [station.label + " (main)" * (ref == STATION and bool(scenario.other_stations))]
    lines += [counted(len(station.trains), "train")] * bool(station.trains)
    lines += (_plugs(charger) for charger in scenario.chargers if charger.place == ref)
    if outcome is not None and ref == STATION and not outcome.is_shift:
        lines.append(f"{counted(outcome.report.totals.carried, 'passenger')} brought here")
    return lines


def _vehicle(picture: Picture, vehicle: Vehicle, moment: Moment | None) -> list[str]:
    seats = counted(vehicle.seats, "seat")
    lines = [f"Vehicle {vehicle.id}", seats if moment else f"{seats}, {vehicle.range_km:g} km of range"]
    lines += [counted(vehicle.wheelchair_places, "wheelchair place")] * bool(vehicle.wheelchair_places)
    lines += ["Out of service"] * (not vehicle.in_service) + ["Its route is held"] * (vehicle.held_route is not None)
    lines += [f"{counted(len(vehicle.held_trips), 'trip')} held"] * bool(vehicle.held_trips)
    if (outcome := picture.current) is not None and vehicle.id in outcome.events:
        lines += _doing(outcome, vehicle, moment) if moment else _work(outcome, vehicle.id)
        lines += (row.message for row in outcome.report.violations if row.vehicle == vehicle.id and row.is_broken_limit)
    return lines


def _work(outcome: Outcome, vehicle: str) -> list[str]:
    row = next(row for row in outcome.report.vehicles if row.vehicle == vehicle)
    if not (trips := outcome.report.trips.get(vehicle)):
        return ["Not used in this plan"]
    if outcome.is_shift:
        riders = sum(outcome.passengers[request].party for request in row.requests)
        hours = f"{_minute(trips[0].start_s)} to {_minute(trips[-1].end_s)}"
        return [
            f"{counted(riders, 'passenger')} on {counted(len(trips), 'trip')}",
            f"{distance(row.distance_m)}, {hours}",
        ]
    return [
        f"{counted(row.load, 'passenger')} from {counted(row.stops, 'stop')}",
        f"{distance(row.distance_m)}, at the station {clock(row.arrival_s or 0, exact=True)}",
    ]


def _doing(outcome: Outcome, vehicle: Vehicle, moment: Moment) -> list[str]:
    event, aboard = moment.last_events.get(vehicle.id), moment.aboard[vehicle.id]
    coming = next((one for one in outcome.events[vehicle.id] if one.start_s > moment.time_s), None)
    place = outcome.place_names.get(event.destination, event.destination.id) if event else ""
    if event is None or event.end_s <= moment.time_s:
        until = f" until {_minute(coming.start_s)}" if coming else ""
        doing = f"Stands at {place}{until}" if event else f"Stands at its start{until}"
    elif event.kind in ("empty", "carrying"):
        doing = f"Drives to {place}, due {_minute(event.end_s)}"
    else:
        doing = f"Charges at {place} until {_minute(event.end_s)}" if event.kind == "charging" else f"Stops at {place}"
    range_m = event.range_m if event else 1000 * vehicle.range_km
    then = " by then" * bool(event and event.end_s > moment.time_s and not event.requests)
    return [
        doing,
        f"{distance(range_m)} of range{then}",
        f"{counted(aboard, 'passenger')} aboard" if aboard else "Empty",
    ]


def _request(picture: Picture, request: Request) -> list[str]:
    scenario = picture.layout.scenario
    wheelchairs = f", {counted(request.wheelchairs, 'wheelchair')}" * bool(request.wheelchairs)
    heading = f"{request.name} ({request.id})" if request.name else f"Request {request.id}"
    lines = [heading, counted(request.party, "passenger") + wheelchairs]
    for word, place in (("From", pickup_place(request)), ("To", dropoff_place(request))):
        if place.kind in ("stop", "station") and (end := scenario.find(place)) is not None:
            lines.append(f"{word} {end.label}")
    lines += filter(None, [time_text(scenario, request)])
    if picture.current is not None and (row := picture.current.passengers.get(request.id)) is not None:
        if row.pickup_s is None:
            return [*lines, row.reason or "Not answered yet"]
        lines.append(f"{row.vehicle} picks up at {clock(row.pickup_s, exact=True)}")
        lines.append(f"Waits {minutes(row.wait_s or 0)}, rides {minutes(row.ride_s or 0)}")
    return lines
