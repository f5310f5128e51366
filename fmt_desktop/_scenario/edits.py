"""Edits that keep a scenario consistent. Each returns a new one, or raises ValidationError."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from itertools import count
from typing import Any

from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._scenario.model import LISTED_KINDS, STATION, Charger, Depot, Item, Routes, Scenario, Stop
from fmt_desktop._scenario.requests import NO_PROMISE, Request, dropoff_place, pickup_place
from fmt_desktop._scenario.rides import asks_the_same, without_its_train
from fmt_desktop._scenario.stations import MAIN, Station, Train
from fmt_desktop._scenario.values import ItemKind, Point, Ref

_SAME_STATION_M = 400
_NAMED_BY_REQUESTS: dict[str, ItemKind] = {
    "stop": "stop",
    "to_stop": "stop",
    "from_station": "station",
    "to_station": "station",
    "vehicle": "vehicle",
}
_Items = dict[str, list[Any]]
"""By kind."""


def fresh_ids(scenario: Scenario, kind: str, prefix: str = "") -> Iterator[str]:
    """S1, S2, … for stops, and so on, from after the highest in use."""
    prefix = prefix or ("ST" if kind == "station" else kind[0].upper())
    numbers = (item.id.removeprefix(prefix) for item in scenario.items(kind) if item.id.startswith(prefix))
    highest = max((int(number) for number in numbers if number.isdecimal()), default=0)
    return (f"{prefix}{number}" for number in count(highest + 1))


def add(scenario: Scenario, kind: ItemKind, *items: Item) -> Scenario:
    return _with_items(scenario, {kind: [*scenario.items(kind), *items]})


def remove(scenario: Scenario, refs: Collection[Ref]) -> Scenario:
    """A place takes its requests and its charger with it, and a vehicle its pins.

    The main station is only lifted from the map, to be placed again: all that is lost is its trains.
    """
    gone = set(refs) - {STATION}
    gone |= {Ref("request", r.id) for r in scenario.requests if pickup_place(r) in gone or dropoff_place(r) in gone}
    gone |= {Ref("charger", charger.id) for charger in scenario.chargers if charger.place in gone}
    dropped = {*gone, *refs}
    items: _Items = {kind: [i for i in scenario.items(kind) if Ref(kind, i.id) not in dropped] for kind in LISTED_KINDS}
    return _followed(scenario, items, dict.fromkeys(gone))


def update(scenario: Scenario, changes: Mapping[Ref, Mapping[str, Any]]) -> Scenario:
    """Change fields of things. What refers to one follows it to a new id."""
    items: _Items = {kind: list(scenario.items(kind)) for kind in LISTED_KINDS}
    new_ids = {}
    for kind in LISTED_KINDS:
        for index, item in enumerate(scenario.items(kind)):
            if (ref := Ref(kind, item.id)) in changes:
                items[kind][index] = item = with_fields(item, changes[ref])
                if item.id != ref.id:
                    new_ids[ref] = item.id
    if STATION in new_ids:
        return scenario.changed(station=items["station"][0])  # which the model refuses, with its reason
    if new_ids or any(ref.kind == "station" for ref in changes):
        return _followed(scenario, items, new_ids)
    return _with_items(scenario, items)


def with_fields(item: Item, fields: Mapping[str, Any]) -> Item:
    """A promise was for one ride at one time, and lapses with them. So does a pinned time, also with its pin."""
    new = item.changed(**fields)
    if isinstance(item, Request) and isinstance(new, Request) and new.pinned_s is not None:
        is_other_ride = not asks_the_same(item, new)
        if is_other_ride or (new.vehicle != item.vehicle and "pinned_s" not in fields):
            new = new.changed(pinned_s=None)
    if (
        isinstance(item, Request)
        and isinstance(new, Request)
        and item.promise_s
        and fields.keys().isdisjoint(NO_PROMISE)
    ):
        return new if asks_the_same(item, new) else new.changed(**NO_PROMISE)
    return new


def put(scenario: Scenario, request: Request) -> Scenario:
    """In place of the request with its id, or else at the end."""
    if scenario.find(ref := Ref("request", request.id)) is None:
        return add(scenario, "request", request)
    return update(scenario, {ref: dict(request)})


def on_date(scenario: Scenario, day: date | None, *, with_bookings: bool = False) -> Scenario:
    """One-off requests stay on the date that it leaves, unless they are to come along."""
    before = scenario.service_date
    if before is None or before == day:
        return scenario.changed(service_date=day)
    own_day = None if with_bookings else before
    requests = [
        r.model_copy(update={"day": own_day}) if not r.weekdays and r.is_due(before) and r.day != own_day else r
        for r in scenario.requests
    ]
    return scenario.changed(service_date=day, requests=requests)


def _with_items(scenario: Scenario, items: _Items, **others: Any) -> Scenario:
    fields: dict[str, Any] = {f"{kind}s": listed for kind, listed in items.items()}
    if (stations := fields.pop("stations", None)) is not None:
        fields["station"] = main = next((station for station in stations if station.id == MAIN), None)
        fields["other_stations"] = [station for station in stations if station is not main]
    return scenario.changed(**fields, **others)


def _followed(before: Scenario, items: _Items, new_ids: Mapping[Ref, str | None]) -> Scenario:
    """Point references at new ids; None stands for a thing that is gone."""
    stations = {station.id: station for station in items["station"]}
    retimed = {old.id for old in before.stations if old.id not in stations or stations[old.id].trains != old.trains}
    renamed = {
        field: new
        for field, kind in _NAMED_BY_REQUESTS.items()
        if (new := {ref.id: new_id for ref, new_id in new_ids.items() if ref.kind == kind})
    }
    for index, request in enumerate(items["request"]):
        changes = {field: new[old] for field, new in renamed.items() if (old := getattr(request, field)) in new}
        if retimed and (call := before.train_of(request)) and call[0].id in retimed:
            station = stations.get(new_ids.get(Ref("station", call[0].id)) or call[0].id)
            changes |= _following_its_train(before, request, call[1], station)
        if changes:
            items["request"][index] = request.changed(**changes)
    for index, vehicle in enumerate(items["vehicle"]):
        if vehicle.held_route:
            route = (new_ids.get(Ref("request", request), request) for request in vehicle.held_route)
            items["vehicle"][index] = vehicle = vehicle.changed(held_route=tuple(filter(None, route)) or None)
        if vehicle.held_trips:
            trips = (filter(None, (new_ids.get(Ref("request", r), r) for r in trip)) for trip in vehicle.held_trips)
            items["vehicle"][index] = vehicle = vehicle.changed(held_trips=tuple(filter(None, map(tuple, trips))))
        if vehicle.depot is not None and vehicle.depot.ref in new_ids:
            new_id = new_ids[vehicle.depot.ref]
            items["vehicle"][index] = vehicle.changed(depot=new_id and Depot(kind=vehicle.depot.kind, id=new_id))
    for index, charger in enumerate(items["charger"]):
        if charger.station is not None and charger.place in new_ids:
            items["charger"][index] = charger.changed(station=new_ids[charger.place])
    calls = (tuple(filter(None, (new_ids.get(Ref("stop", s), s) for s in line.stops))) for line in before.lines)
    lines = [line.changed(stops=stops) for line, stops in zip(before.lines, calls, strict=True) if stops]
    return _with_items(before, items, lines=lines)


def _following_its_train(before: Scenario, request: Request, train: Train, station: Station | None) -> dict[str, Any]:
    """If its train is gone, it takes the one that now runs at that time, or else keeps the time as its own."""
    field, time = ("from_train", "arrival_s") if request.from_train else ("to_train", "departure_s")
    if station is None:
        return without_its_train(before, request)
    if getattr(station.train.get(train.id), time, None) is not None:
        return {}
    at_that_time = [other for other in station.trains if getattr(other, time) == getattr(train, time)]
    if at_that_time:
        return {field: min(at_that_time, key=lambda other: other.name != train.name).id}
    return without_its_train(before, request)


def with_station_plugs(scenario: Scenario, plugs: int) -> Scenario:
    """At the main station, which gets a charger if it has none."""
    for charger in scenario.chargers:
        if charger.place == STATION:
            return update(scenario, {Ref("charger", charger.id): {"plugs": plugs}})
    return add(scenario, "charger", Charger(id=next(fresh_ids(scenario, "charger")), station=MAIN, plugs=plugs))


def shift(scenario: Scenario, refs: Collection[Ref], metres: Points) -> Scenario:
    """Move those of `refs` that have a place of their own."""

    def shifted(lon_lat: list[tuple[float, float]]) -> list[Point]:
        return [point_at(scenario, *point) for point in scenario.projection.to_metres(lon_lat) + metres]

    places = {ref: place for ref, place in scenario.places().items() if ref in refs}
    changes: dict[Ref, dict[str, Any]] = defaultdict(dict)
    for ref, point in zip(places, shifted(list(places.values())), strict=True):
        if ref.kind == "dropoff":
            changes[Ref("request", ref.id)] |= {"to_lat": point.lat, "to_lon": point.lon}
        else:
            changes[ref] |= dict(point)
    for disruption in scenario.disruptions:
        if (ref := Ref("disruption", disruption.id)) in refs:
            changes[ref] = {"points": shifted([(point.lon, point.lat) for point in disruption.points])}
    return update(scenario, changes)


def pin(scenario: Scenario, vehicle_of: Mapping[str, str | None]) -> Scenario:
    """Pin requests to vehicles, or release them with None. They leave or join held routes as need be."""
    changes: dict[Ref, dict[str, Any]] = {
        Ref("request", request): {"vehicle": vehicle, "pinned_s": None} for request, vehicle in vehicle_of.items()
    }
    for vehicle in scenario.vehicles:
        if vehicle.held_trips:
            trips = (tuple(r for r in t if vehicle_of.get(r, vehicle.id) == vehicle.id) for t in vehicle.held_trips)
            changes[Ref("vehicle", vehicle.id)] = {"held_trips": tuple(filter(None, trips))}
        if vehicle.held_route is not None:
            route = [request for request in vehicle.held_route if vehicle_of.get(request, vehicle.id) == vehicle.id]
            route += [request for request, own in vehicle_of.items() if own == vehicle.id and request not in route]
            changes[Ref("vehicle", vehicle.id)] = {"held_route": tuple(route) or None}
    return update(scenario, changes)


def hold_routes(scenario: Scenario, routes: Mapping[str, tuple[str, ...] | None]) -> Scenario:
    """Hold vehicles to routes, or release them with None. Either way their held trips go."""
    return update(scenario, {Ref("vehicle", v): {"held_route": route, "held_trips": ()} for v, route in routes.items()})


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
        if vehicle.held_trips and not set(moved).isdisjoint(vehicle.held):
            trips = (tuple(request for request in trip if request not in moved) for trip in vehicle.held_trips)
            changes[Ref("vehicle", vehicle.id)] = {"held_trips": tuple(filter(None, trips))}
        if vehicle.held_route is not None and not set(moved).isdisjoint([*route, *vehicle.held_route]):
            # Those who wait at a closed stop are in no plan, and stay held.
            absent = [request for request in vehicle.held_route if request not in route and request not in moved]
            changes[Ref("vehicle", vehicle.id)] = {"held_route": (*route, *absent) or None}
    return update(scenario, changes) if changes else scenario


def split_party(scenario: Scenario, request_id: str, most: int) -> Scenario:
    """Into as few parties of at most `most` as will do, of nearly equal size. The first keeps the id."""
    request = scenario.find(Ref("request", request_id))
    parts, counts = -(-request.party // most), {"party": request.party, "wheelchairs": request.wheelchairs}
    first, *others = (
        {field: count // parts + (part < count % parts) for field, count in counts.items()} for part in range(parts)
    )
    ids = fresh_ids(scenario, "request")
    scenario = update(scenario, {Ref("request", request_id): first})
    return add(
        scenario, "request", *(request.changed(id=next(ids), vehicle=None, pinned_s=None, **share) for share in others)
    )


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
