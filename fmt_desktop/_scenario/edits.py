"""Edits that keep a scenario consistent. Each returns a new one, or raises ValidationError."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import Any

from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._scenario.model import STATION, Item, ItemKind, Point, Ref, Scenario, Stop, pickup_place

_KINDS: tuple[ItemKind, ...] = ("stop", "vehicle", "request")


def fresh_ids(scenario: Scenario, kind: ItemKind) -> Iterator[str]:
    """S1, S2, … for stops, and so on, from after the highest in use."""
    letter = kind[0].upper()
    numbers = (item.id[1:] for item in scenario.items(kind) if item.id.startswith(letter))
    highest = max((int(number) for number in numbers if number.isdecimal()), default=0)
    return (f"{letter}{number}" for number in count(highest + 1))


def add(scenario: Scenario, kind: ItemKind, *items: Item) -> Scenario:
    return scenario.changed(**{f"{kind}s": (*scenario.items(kind), *items)})


def remove(scenario: Scenario, refs: Collection[Ref]) -> Scenario:
    """A stop takes its requests with it."""
    kept = {f"{kind}s": [i for i in scenario.items(kind) if Ref(kind, i.id) not in refs] for kind in _KINDS[:2]}
    requests = [r for r in scenario.requests if Ref("request", r.id) not in refs and pickup_place(r) not in refs]
    return scenario.changed(station=None if STATION in refs else scenario.station, requests=requests, **kept)


def update(scenario: Scenario, changes: Mapping[Ref, Mapping[str, Any]]) -> Scenario:
    """Change fields of things. Requests follow their stop to a new id."""
    fields: dict[str, Any] = {
        f"{kind}s": [
            item.changed(**changes[ref]) if (ref := Ref(kind, item.id)) in changes else item
            for item in scenario.items(kind)
        ]
        for kind in _KINDS
    }
    new_ids = {old.id: new.id for old, new in zip(scenario.stops, fields["stops"], strict=True) if old.id != new.id}
    fields["requests"] = [r.changed(stop=new_ids[r.stop]) if r.stop in new_ids else r for r in fields["requests"]]
    if scenario.station is not None and STATION in changes:
        fields["station"] = scenario.station.changed(**changes[STATION])
    return scenario.changed(**fields)


def point_at(scenario: Scenario, east: float, north: float) -> Point:
    lon, lat = scenario.projection.to_degrees([east, north])[0].tolist()
    return Point(lat=round(lat, 6), lon=round(lon, 6))


def stops_of(road_map: RoadMap) -> tuple[Stop, ...]:
    places = (place for place in road_map.about.places if place.kind == "stop")
    return tuple(Stop(id=f"S{n}", name=p.name[:300], lat=p.lat, lon=p.lon) for n, p in enumerate(places, 1))
