"""Puts the rows of a table into a scenario, and says what else had to change for that."""

from collections.abc import Collection, Sequence
from statistics import median
from typing import Any

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request, Scenario, Vehicle
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.fields import Kind
from fmt_desktop._tables.reading import Item
from fmt_desktop._units import clock, counted

_MOST_NAMED = 8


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
        stops = {stop.id: {"stop": None, "lat": stop.lat, "lon": stop.lon} for stop in scenario.stops}
        stranded = {Ref("request", r.id): stops[r.stop] for r in scenario.requests if r.stop and r.stop in gone}
        if stranded:
            scenario = edits.update(scenario, stranded)
            notes.append(f"Keeps {counted(len(stranded), 'request')} waiting at the place of a stop that is gone.")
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
    """The plan starts with the first request, unless the dispatcher has a start that suits the requests."""
    rules, times = before.rules, [request.time_s for request in requests if request.time_s is not None]
    if not times or min(times) == rules.start_s:
        return {}
    if before.requests:
        is_far = abs(min(times) - rules.start_s) > 60 * rules.max_travel_min
        is_known = min(times) in {request.time_s for request in before.requests}
        if not is_far or is_known or len(times) < len(requests):
            return {}
    notes.append(f"The plan starts at {clock(min(times))}, with the first request.")
    return {"rules": rules.changed(start_s=min(times))}
