"""Puts the rows of a table into a scenario, and says what else had to change for that."""

from collections.abc import Collection, Sequence
from statistics import median
from typing import Any

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario, Vehicle
from fmt_desktop._scenario.requests import TIME_FIELDS, Request
from fmt_desktop._scenario.values import Point, Ref
from fmt_desktop._tables.fields import Kind
from fmt_desktop._tables.reading import Item
from fmt_desktop._units import clock, counted

_MOST_NAMED = 8
_TO_GET_THERE_S = 30 * 60


def merged(
    before: Scenario, kind: Kind, items: Sequence[Item], given: Collection[str], *, replace: bool
) -> tuple[Scenario, list[str]]:
    """`given` are the attributes that the table has columns for. Raises ValidationError past a scenario's limits."""
    notes: list[str] = []
    new: dict[str, Any] = {item.id: item for item in items}
    if replace:
        scenario = _without(before, kind, {item.id for item in before.items(kind)} - new.keys(), notes)
    else:
        scenario, old = before, {item.id: item for item in before.items(kind)}
        updated = {i: old[i].changed(**{name: getattr(new[i], name) for name in given}) for i in new if i in old}
        if updated:
            notes.append(f"Updates {counted(len(updated), kind)} with the same id: {_named(updated)}.")
        new = old | new | updated
    fields: dict[str, Any] = {"vehicles": scenario.vehicles, "requests": scenario.requests, f"{kind}s": [*new.values()]}
    fields["vehicles"], fields["requests"] = _with_sound_pins(fields["vehicles"], fields["requests"], notes)
    if kind == "request":
        fields |= _start_for(before, fields["requests"], notes)
    places = [item for item in items if item.lat is not None]
    if places and before.road_map is None and not before.places():  # an empty canvas goes where its first things are
        fields["canvas_centre"] = Point(**{a: median(getattr(item, a) for item in places) for a in ("lat", "lon")})
    return scenario.changed(**fields), notes


def _named(ids: Collection[str]) -> str:
    return ", ".join([*list(ids)[:_MOST_NAMED], *"…" * (len(ids) > _MOST_NAMED)])


def _without(scenario: Scenario, kind: Kind, gone: set[str], notes: list[str]) -> Scenario:
    if kind == "stop":
        stops = {stop.id: stop for stop in scenario.stops if stop.id in gone}
        for prefix, doing in (("", "waiting at"), ("to_", "going to")):
            ends = {r.id: stops[own] for r in scenario.requests if (own := getattr(r, f"{prefix}stop")) in stops}
            points = {i: {f"{prefix}stop": None, f"{prefix}lat": s.lat, f"{prefix}lon": s.lon} for i, s in ends.items()}
            if points:
                scenario = edits.update(scenario, {Ref("request", i): point for i, point in points.items()})
                notes.append(f"Keeps {counted(len(points), 'request')} {doing} the place of a stop that is gone.")
        if freed := [v.id for v in scenario.vehicles if v.depot and v.depot.kind == "stop" and v.depot.id in gone]:
            notes.append(f"Lets the vehicles whose depot is gone end anywhere: {_named(freed)}.")
        if lines := [line.id for line in scenario.lines if gone.intersection(line.stops)]:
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

    def can_stay(request: Request) -> bool:
        if request.vehicle not in fleet:
            return request.vehicle is None
        return holder.get(request.id) == (None if fleet[request.vehicle].held_route is None else request.vehicle)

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
        is_known = first_s in _starts_for(before, before.requests).values()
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
