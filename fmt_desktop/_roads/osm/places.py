"""Collects named places. A large station is often mapped as a building, and named only where the trains stop."""

from collections import defaultdict

import osmium

from fmt_desktop._roads.osm import tags as osm_tags
from fmt_desktop._roads.roadmap import Place

_NEAR, _NEAR_IF_SAME_NAME = 0.003, 0.01  # degrees


class Places:
    def __init__(self) -> None:
        self._places: list[Place] = []
        self._train_stops: list[Place] = []

    def add(self, node: osmium.osm.Node, tags: osm_tags.Tags) -> None:
        kind = osm_tags.place_kind(tags)
        if (kind or (tags.get("railway") == "stop" and "name" in tags)) and node.location.valid():
            place = {"kind": kind or "station", "name": tags.get("name", ""), "lat": node.lat, "lon": node.lon}
            (self._places if kind else self._train_stops).append(Place.model_validate(place))

    def all(self) -> tuple[Place, ...]:
        """With one train stop for each station that has no point of its own."""
        stations: dict[tuple[int, int], list[Place]] = defaultdict(list)
        for place in self._places:
            if place.kind == "station":
                stations[_cell(place)].append(place)
        added = []
        for stop in self._train_stops:
            across, up = _cell(stop)
            near = (other for dx in (-1, 0, 1) for dy in (-1, 0, 1) for other in stations[across + dx, up + dy])
            if not any(_is_same(stop, other) for other in near):
                stations[across, up].append(stop)
                added.append(stop)
        return (*self._places, *added)


def _cell(place: Place) -> tuple[int, int]:
    return int(place.lon // _NEAR_IF_SAME_NAME), int(place.lat // _NEAR_IF_SAME_NAME)


def _is_same(one: Place, other: Place) -> bool:
    reach = _NEAR_IF_SAME_NAME if one.name == other.name else _NEAR
    return abs(one.lat - other.lat) < reach and abs(one.lon - other.lon) < reach
