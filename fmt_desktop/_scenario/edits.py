"""Edits that keep a scenario consistent. Each returns a new one, or raises ValidationError."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import Any

from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._scenario.model import (
    LISTED_KINDS,
    STATION,
    Item,
    ItemKind,
    Ref,
    Routes,
    Scenario,
    Station,
    Stop,
    pickup_place,
)
from fmt_desktop._scenario.values import Point

_SAME_STATION_M = 400


def fresh_ids(scenario: Scenario, kind: str, prefix: str = "") -> Iterator[str]:
    """S1, S2, … for stops, and so on, from after the highest in use."""
    prefix = prefix or kind[0].upper()
    numbers = (item.id.removeprefix(prefix) for item in scenario.items(kind) if item.id.startswith(prefix))
    highest = max((int(number) for number in numbers if number.isdecimal()), default=0)
    return (f"{prefix}{number}" for number in count(highest + 1))


def add(scenario: Scenario, kind: ItemKind, *items: Item) -> Scenario:
    return scenario.changed(**{f"{kind}s": (*scenario.items(kind), *items)})


def remove(scenario: Scenario, refs: Collection[Ref]) -> Scenario:
    """A stop takes its requests with it, and a vehicle its pins."""
    gone = {*refs, *(Ref("request", request.id) for request in scenario.requests if pickup_place(request) in refs)}
    fields = {f"{kind}s": [i for i in scenario.items(kind) if Ref(kind, i.id) not in gone] for kind in LISTED_KINDS}
    _follow(scenario, fields, dict.fromkeys(gone))
    return scenario.changed(station=None if STATION in refs else scenario.station, **fields)


def update(scenario: Scenario, changes: Mapping[Ref, Mapping[str, Any]]) -> Scenario:
    """Change fields of things. What refers to one follows it to a new id."""
    fields: dict[str, Any] = {f"{kind}s": list(scenario.items(kind)) for kind in LISTED_KINDS}
    new_ids = {}
    for kind in LISTED_KINDS:
        for index, item in enumerate(scenario.items(kind)):
            if (ref := Ref(kind, item.id)) in changes:
                fields[f"{kind}s"][index] = item = item.changed(**changes[ref])
                if item.id != ref.id:
                    new_ids[ref] = item.id
    if new_ids:
        _follow(scenario, fields, new_ids)
    if scenario.station is not None and STATION in changes:
        fields["station"] = scenario.station.changed(**changes[STATION])
    return scenario.changed(**fields)


def _follow(scenario: Scenario, fields: dict[str, Any], new_ids: Mapping[Ref, str | None]) -> None:
    """Point references at new ids; None stands for a thing that is gone."""
    for index, request in enumerate(fields["requests"]):
        refs = (Ref("stop", request.stop), Ref("vehicle", request.vehicle))
        if changes := {ref.kind: new_ids[ref] for ref in refs if ref in new_ids}:
            fields["requests"][index] = request.changed(**changes)
    for index, vehicle in enumerate(fields["vehicles"]):
        if vehicle.held_route:
            route = (new_ids.get(Ref("request", request), request) for request in vehicle.held_route)
            fields["vehicles"][index] = vehicle.changed(held_route=tuple(filter(None, route)) or None)
    calls = (tuple(filter(None, (new_ids.get(Ref("stop", s), s) for s in line.stops))) for line in scenario.lines)
    fields["lines"] = [line.changed(stops=stops) for line, stops in zip(scenario.lines, calls, strict=True) if stops]


def shift(scenario: Scenario, refs: Collection[Ref], metres: Points) -> Scenario:
    """Move those of `refs` that have a place of their own."""

    def shifted(lon_lat: list[tuple[float, float]]) -> list[Point]:
        return [point_at(scenario, *point) for point in scenario.projection.to_metres(lon_lat) + metres]

    places = {ref: place for ref, place in scenario.places().items() if ref in refs}
    changes = {ref: dict(point) for ref, point in zip(places, shifted(list(places.values())), strict=True)}
    for disruption in scenario.disruptions:
        if (ref := Ref("disruption", disruption.id)) in refs:
            changes[ref] = {"points": shifted([(point.lon, point.lat) for point in disruption.points])}
    return update(scenario, changes)


def pin(scenario: Scenario, vehicle_of: Mapping[str, str | None]) -> Scenario:
    """Pin requests to vehicles, or release them with None. They leave or join held routes as need be."""
    changes: dict[Ref, dict[str, Any]] = {Ref("request", r): {"vehicle": v} for r, v in vehicle_of.items()}
    for vehicle in scenario.vehicles:
        if vehicle.held_route is not None:
            route = [request for request in vehicle.held_route if vehicle_of.get(request, vehicle.id) == vehicle.id]
            route += [request for request, own in vehicle_of.items() if own == vehicle.id and request not in route]
            changes[Ref("vehicle", vehicle.id)] = {"held_route": tuple(route) or None}
    return update(scenario, changes)


def hold_routes(scenario: Scenario, routes: Mapping[str, tuple[str, ...] | None]) -> Scenario:
    """Hold vehicles to routes, or release them with None."""
    return update(scenario, {Ref("vehicle", vehicle): {"held_route": route} for vehicle, route in routes.items()})


def with_pins_following(scenario: Scenario, routes: Routes, moved: Collection[str]) -> Scenario:
    """After a move by hand: a moved request takes its pin along, and a held route is held as it now is."""
    vehicle_of = {request: vehicle for vehicle, route in routes.items() for request in route}
    changes: dict[Ref, dict[str, Any]] = {
        Ref("request", request.id): {"vehicle": vehicle_of.get(request.id)}
        for request in scenario.requests
        if request.id in moved and request.vehicle not in (None, vehicle_of.get(request.id))
    }
    for vehicle in scenario.vehicles:
        route = routes.get(vehicle.id, ())
        if vehicle.held_route is not None and not set(moved).isdisjoint([*route, *vehicle.held_route]):
            # Those who wait at a closed stop are in no plan, and stay held.
            absent = [request for request in vehicle.held_route if request not in route and request not in moved]
            changes[Ref("vehicle", vehicle.id)] = {"held_route": (*route, *absent) or None}
    return update(scenario, changes) if changes else scenario


def split_party(scenario: Scenario, request_id: str, most: int) -> Scenario:
    """Into as few parties of at most `most` as will do, of nearly equal size. The first keeps the id."""
    request = scenario.find(Ref("request", request_id))
    parts = -(-request.party // most)
    first, *others = (request.party // parts + (part < request.party % parts) for part in range(parts))
    ids = fresh_ids(scenario, "request")
    scenario = update(scenario, {Ref("request", request_id): {"party": first}})
    return add(scenario, "request", *(request.changed(id=next(ids), party=size, vehicle=None) for size in others))


def routes_that_remain(scenario: Scenario, routes: Routes) -> dict[str, tuple[str, ...]]:
    """What still applies of a plan that was made before some edits."""
    requests = {request.id for request in scenario.requests}
    kept = {v.id: tuple(r for r in routes.get(v.id, ()) if r in requests) for v in scenario.vehicles}
    return {vehicle: route for vehicle, route in kept.items() if route}


def point_at(scenario: Scenario, east: float, north: float) -> Point:
    lon, lat = scenario.projection.to_degrees([east, north])[0].tolist()
    return Point(lat=round(lat, 6), lon=round(lon, 6))


def station_at(road_map: RoadMap | None, point: Point) -> Station:
    """Named after the map's nearest rail station, if one is close."""
    name = "Station"
    if road_map is not None:
        to_metres = road_map.projection.to_metres
        here, nearest_m = to_metres([point.lon, point.lat]), float(_SAME_STATION_M)
        for place in road_map.about.places:
            if place.kind == "station":
                gap_m = float(((to_metres([place.lon, place.lat]) - here) ** 2).sum() ** 0.5)
                if gap_m < nearest_m:
                    name, nearest_m = place.name[:300], gap_m
    return Station(name=name, lat=point.lat, lon=point.lon)


def stops_of(road_map: RoadMap) -> tuple[Stop, ...]:
    places = (place for place in road_map.about.places if place.kind == "stop")
    return tuple(Stop(id=f"S{n}", name=p.name[:300], lat=p.lat, lon=p.lon) for n, p in enumerate(places, 1))
