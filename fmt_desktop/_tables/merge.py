"""Puts the rows of a table into a scenario, and says what else had to change for that."""

from collections.abc import Collection, Sequence
from operator import attrgetter
from statistics import median
from typing import Any, Literal

from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.model import Scenario, Vehicle
from fmt_desktop._scenario.requests import TIME_FIELDS, Request, dropoff_place, pickup_place
from fmt_desktop._scenario.stations import MAIN, Train
from fmt_desktop._scenario.values import ItemKind, Point, Ref
from fmt_desktop._tables.reading import Item, StationTrain
from fmt_desktop._tables.service_days import not_replaced, on_their_day
from fmt_desktop._tables.vocabulary.fields import Kind
from fmt_desktop._units import clock, counted

_MOST_NAMED = 8
_TO_GET_THERE_S = 30 * 60
_SIDES: tuple[Literal[0, 1], ...] = (0, 1)


def merged(
    before: Scenario, kind: Kind, items: Sequence[Item], given: Collection[str], *, replace: bool
) -> tuple[Scenario, list[str]]:
    """`given` are the attributes that the table has columns for. Raises ValidationError past a scenario's limits."""
    notes: list[str] = []
    if kind == "train":
        trains = [item for item in items if isinstance(item, StationTrain)]
        return _with_trains(before, trains, notes, replace=replace, has_ids="id" in given), notes
    new: dict[str, Any] = {item.id: item for item in items}
    if requests := [item for item in items if isinstance(item, Request)]:
        before = on_their_day(before, requests, notes)
    if replace:
        if requests:
            new = {request.id: request for request in not_replaced(before, requests, notes)} | new
        if kind == "station":  # the main one stays, and trains have a table of their own
            new |= {s.id: new[s.id].changed(trains=s.trains) for s in before.stations if s.id in new}
            new = {s.id: s for s in before.stations if s.id == MAIN} | new
        scenario = _without(before, kind, {item.id for item in before.items(kind)} - new.keys(), notes)
    else:
        scenario, old = before, {item.id: item for item in before.items(kind)}
        updated = {
            i: edits.with_fields(old[i], {name: getattr(new[i], name) for name in given}) for i in new if i in old
        }
        if updated:
            notes.append(f"Updates {counted(len(updated), kind)} with the same id: {_named(updated)}.")
        new = old | new | updated
    fields: dict[str, Any] = {"vehicles": scenario.vehicles, "requests": scenario.requests, f"{kind}s": [*new.values()]}
    if kind == "station":
        fields |= {"station": new.get(MAIN), "other_stations": [s for s in fields.pop("stations") if s.id != MAIN]}
    fields["vehicles"], fields["requests"] = _with_sound_pins(fields["vehicles"], fields["requests"], notes)
    if kind == "request":
        fields |= _start_for(before, [r for r in fields["requests"] if r.is_due(before.service_date)], notes)
    places = [item for item in items if getattr(item, "lat", None) is not None]
    if places and before.road_map is None and not before.places():  # an empty canvas goes where its first things are
        fields["canvas_centre"] = Point(**{a: median(getattr(item, a) for item in places) for a in ("lat", "lon")})
    return scenario.changed(**fields), notes


def _named(ids: Collection[str]) -> str:
    return ", ".join([*list(ids)[:_MOST_NAMED], *"…" * (len(ids) > _MOST_NAMED)])


def _with_trains(
    before: Scenario, rows: Sequence[StationTrain], notes: list[str], *, replace: bool, has_ids: bool
) -> Scenario:
    """Only the stations that the rows are at change."""
    trains: dict[str, dict[str, Train]] = {s.id: {} if replace else dict(s.train) for s in before.stations}
    calls = {(s.id, t.name, t.arrival_s, t.departure_s) for s in before.stations for t in trains[s.id].values()}
    for row in rows:
        if has_ids or (row.station, row.name, row.arrival_s, row.departure_s) not in calls:
            trains[row.station][row.id] = Train(**row.model_dump(exclude={"station"}))
    named = {row.station for row in rows}
    in_order = {Ref("station", i): {"trains": sorted(trains[i].values(), key=attrgetter("time_s"))} for i in named}
    scenario = edits.update(before, in_order)
    if replace and (others := [s.label for s in before.stations if s.trains and s.id not in named]):
        notes.append(f"Keeps the trains of {_named(others)}, for which the table has none.")
    pairs = zip(before.requests, scenario.requests, strict=True)
    if lost := [old.id for old, new in pairs if before.train_of(old) and not scenario.train_of(new)]:
        notes.append(f"Requests whose train is gone keep its time: {_named(lost)}.")
    return scenario


def _without(scenario: Scenario, kind: ItemKind, gone: set[str], notes: list[str]) -> Scenario:
    listed: Sequence[Any] = {"stop": scenario.stops, "station": scenario.stations}.get(kind, ())
    places = {Ref(kind, item.id): Point(lat=item.lat, lon=item.lon) for item in listed if item.id in gone}
    for side in _SIDES if places else ():
        place_of, doing = (dropoff_place, "going to") if side else (pickup_place, "waiting at")
        ends = {r: places[place_of(r)] for r in scenario.requests if place_of(r) in places}
        if points := {Ref("request", r.id): rides.with_end(scenario, r, side, end) for r, end in ends.items()}:
            scenario = edits.update(scenario, points)
            notes.append(f"Keeps {counted(len(points), 'request')} {doing} the place of a {kind} that is gone.")
    if chargers := {c.id: dict(places[c.place], station=None) for c in scenario.chargers if c.place in places}:
        scenario = edits.update(scenario, {Ref("charger", i): point for i, point in chargers.items()})
        notes.append(f"Keeps the chargers at the place of a station that is gone: {_named(chargers)}.")
    if freed := [v.id for v in scenario.vehicles if v.depot and v.depot.kind == kind and v.depot.id in gone]:
        notes.append(f"Lets the vehicles whose depot is gone end anywhere: {_named(freed)}.")
    if kind == "stop" and (lines := [line.id for line in scenario.lines if gone.intersection(line.stops)]):
        notes.append(f"Takes the stops that are gone out of the lines {_named(lines)}.")
    if kind == "vehicle" and (pinned := [r for r, vehicle in scenario.pins().items() if vehicle in gone]):
        notes.append(f"Releases the requests that were pinned to a vehicle that is gone: {_named(pinned)}.")
    return edits.remove(scenario, {Ref(kind, item_id) for item_id in gone}) if gone else scenario


def _with_sound_pins(
    vehicles: Sequence[Vehicle], requests: Sequence[Request], notes: list[str]
) -> tuple[list[Vehicle], list[Request]]:
    free = {request.id for request in requests}
    fleet, shortened = {}, []
    holder: dict[str, str] = {}
    for vehicle in vehicles:
        route = tuple(request for request in dict.fromkeys(vehicle.held_route or ()) if request in free)
        free.difference_update(route)
        holder |= dict.fromkeys(route, vehicle.id)
        if route != (vehicle.held_route or ()):
            shortened.append(vehicle.id)
        fleet[vehicle.id] = vehicle.changed(held_route=route or None) if vehicle.id in shortened[-1:] else vehicle
    for vehicle in [vehicle for vehicle in fleet.values() if vehicle.held_trips]:
        kept = free.intersection(vehicle.held) if vehicle.held_route is None else set()
        trips = (tuple(request for request in trip if request in kept) for trip in vehicle.held_trips)
        fleet[vehicle.id] = vehicle.changed(held_trips=tuple(filter(None, trips)))
        holder |= dict.fromkeys(kept, vehicle.id)

    def can_stay(request: Request) -> bool:
        if request.vehicle not in fleet:
            return request.vehicle is None
        is_open = fleet[request.vehicle].held_route is None
        return holder.get(request.id, request.vehicle if is_open else None) == request.vehicle

    released = {request.id: request.changed(vehicle=None) for request in requests if not can_stay(request)}
    if shortened:
        notes.append(f"Drops requests that are unknown, or held twice, from the held routes of {_named(shortened)}.")
    if released:
        notes.append(f"Drops pins to vehicles that are unknown, or held to another route, from {_named(released)}.")
    return list(fleet.values()), [released.get(request.id, request) for request in requests]


def _start_for(before: Scenario, requests: Sequence[Request], notes: list[str]) -> dict[str, Any]:
    """The plan starts in time for the first request, unless the dispatcher has a start that suits the requests."""
    rules, starts_s = before.rules, _starts_for(before, requests)
    first_s = min(starts_s.values(), default=rules.start_s)
    first = min(starts_s, key=starts_s.__getitem__, default=None)
    if first is None or first_s == rules.start_s:
        return {}
    is_at_once = first_s == first.time_s
    if before.requests:
        is_far = abs(first_s - rules.start_s) > 60 * rules.max_travel_min
        is_known = first_s in _starts_for(before, before.due).values()
        is_too_late = first_s < rules.start_s and not is_at_once
        if is_known or not (is_too_late or (is_far and len(starts_s) == len(requests))):
            return {}
    notes.append(f"The plan starts at {clock(first_s)}, {'with' if is_at_once else 'in time for'} the first request.")
    return {"rules": rules.changed(start_s=first_s)}


def _starts_for(scenario: Scenario, requests: Sequence[Request]) -> dict[Request, int]:
    """When a vehicle may have to set out for each request that has a time. None does before it is booked."""
    starts_s = {}
    for request in requests:
        if any(getattr(request, name) is not None for name in TIME_FIELDS):
            times = scenario.times_of(request)
            limit_s = round(60 * (request.max_travel_min or scenario.rules.max_travel_min))
            pickup_s = times.wanted_s - limit_s * (times.ready_s is None)
            booked_s = next(time_s for time_s in (request.booked_s, request.time_s, 0) if time_s is not None)
            starts_s[request] = min(max((pickup_s - _TO_GET_THERE_S) // 60 * 60, booked_s), times.wanted_s)
    return starts_s
