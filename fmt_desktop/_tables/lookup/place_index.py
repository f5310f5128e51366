"""Finds the stop, station or depot that a cell names, or that a point lies at."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import cast

import numpy as np

from fmt_desktop._scenario.model import STATION, Depot, Scenario, Stop
from fmt_desktop._scenario.values import ItemKind, Ref
from fmt_desktop._tables.vocabulary.fields import folded
from fmt_desktop._tables.vocabulary.values import quoted, tidy

KERBS_APART_M = 150
AT_A_STATION_M = 150
AT_A_POINT = "(at a point)"  # in rows copied from the window
_METRES_PER_DEGREE = 111_195
_STATION_WORDS = re.compile(r"\b(?:the|main|train|rail(?:way)?|station|stn|(?:haupt)?bahnhof|h?bf|bhf|gare)\b", re.I)
_KIND_AND_ID = re.compile(r"(stop|station|charger) (.+)|.* \((stop|station|charger) (.+)\)", re.I | re.S)
_WHERE_IT_STARTS = {"start", "whereitstarts", "itsstart", "home", "return", "same", "yes"}
_ANYWHERE = {"anywhere", "any", "no"}


def _loosely(stop_id: str) -> str:
    """A spreadsheet makes 7 of 007, and a database 7.0."""
    return stop_id.casefold().removesuffix(".0").lstrip("0")


def metres_between(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Of two latitudes and longitudes that are not far apart."""
    east = (other[1] - one[1]) * math.cos(math.radians(one[0]))
    return math.hypot(other[0] - one[0], east) * _METRES_PER_DEGREE


class PlaceIndex:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._stops = {stop.id: stop for stop in scenario.stops}
        self._by_id: dict[str, list[Stop]] = defaultdict(list)
        self._by_name: dict[str, list[Stop]] = defaultdict(list)
        for stop in scenario.stops:
            self._by_id[_loosely(tidy(stop.id))].append(stop)
            if name := folded(stop.name):
                self._by_name[name].append(stop)
                self._by_name[folded(stop.id + stop.name)].append(stop)
        self.stop_words = {*self._stops, *(stop.name for stop in scenario.stops)}
        self.find = cache(self._find)

    def _find(self, text: str, likelier: str = "stop") -> Ref:
        """By id, else by name, and of the `likelier` kind if both have it. Raises ValueError with the cause."""
        station_ids = {STATION.id, *(station.id for station in self._scenario.stations)}
        by_id = [Ref("stop", text)] * (text in self._stops) + [Ref("station", text)] * (text in station_ids)
        if by_id:
            return by_id[-1 if likelier == "station" else 0]
        if (ref := self._by_kind_and_id(text)) and ref.kind != "charger" and text not in self.stop_words:
            return ref
        stations, stops = self._stations_named(text), self._stops_named(text)
        if stations and (likelier == "station" or not stops):
            if len(stations) > 1:
                raise ValueError(f"{quoted(text)} may be any of the stations {', '.join(stations[:8])}")
            return Ref("station", stations[0])
        if not stops:
            raise ValueError(f"no stop or station has the id or name {quoted(text)}")
        if len(stops) > 1:
            points = self._scenario.in_metres(stops)
            if np.hypot(*(points - points[0]).T).max() > KERBS_APART_M:
                raise ValueError(f"{quoted(text)} may be any of the stops {', '.join(stop.id for stop in stops[:8])}")
        return Ref("stop", stops[0].id)

    def _by_kind_and_id(self, text: str) -> Ref | None:
        """Of “stop S1”, or of “Presta (stop S1)” as the window's tables have it."""
        if not (match := _KIND_AND_ID.fullmatch(text)):
            return None
        ref = Ref(cast(ItemKind, (match[1] or match[3]).lower()), match[2] or match[4])
        return ref if ref == STATION or self._scenario.find(ref) else None

    def _stops_named(self, text: str) -> list[Stop]:
        named = self._by_name.get(folded(text), [])
        return self._by_id.get(_loosely(text)) or [stop for stop in named if stop.name == text] or named

    def _stations_named(self, text: str) -> list[str]:
        """“Nendeln”, “Nendeln station” and “Bahnhof Nendeln” are one, and “the station” is the main one."""
        stations, name, core = self._scenario.stations, folded(text), folded(_STATION_WORDS.sub("", text))
        exact = [s.id for s in stations if name and name in (folded(s.id), folded(s.name), folded(s.id + s.name))]
        if exact or not core:
            return exact or [STATION.id] * bool(name and name not in ("the", "train"))
        return [station.id for station in stations if core == folded(_STATION_WORDS.sub("", station.name))]

    def point_of(self, stop: str) -> tuple[float, float]:
        return self._stops[stop].lat, self._stops[stop].lon

    def nearest_station(self, point: tuple[float, float]) -> tuple[float, str]:
        """How many metres away it is, and its id."""
        gaps = ((metres_between(point, (s.lat, s.lon)), s.id) for s in self._scenario.stations)
        return min(gaps, default=(math.inf, ""))

    def depot_named(self, text: str) -> Depot | None:
        """As `depot_text` writes it, or any id or name of a place. Raises ValueError with the cause."""
        if ref := self._by_kind_and_id(text):
            return Depot(**ref._asdict())
        if (name := folded(text)) in _WHERE_IT_STARTS | _ANYWHERE:
            return None if name in _ANYWHERE else Depot(kind="start")
        for charger in self._scenario.chargers:
            if name and name in (folded(charger.id), folded(charger.name)):
                return Depot(kind="charger", id=charger.id)
        return Depot(**self.find(text, "station")._asdict())

    def depot_at(self, point: tuple[float, float], start: tuple[float, float]) -> Depot:
        """Raises ValueError with the cause."""

        def places() -> Iterator[tuple[float, str, str | None]]:
            yield metres_between(point, start), "start", None
            for kind in ("station", "stop", "charger"):
                for item in self._scenario.items(kind):
                    if (lat := getattr(item, "lat", None)) is not None:
                        yield metres_between(point, (lat, getattr(item, "lon", 0))), kind, item.id

        gap_m, kind, item_id = min(places(), key=lambda place: place[0])
        if gap_m > KERBS_APART_M:
            raise ValueError(f"no stop, station or charger lies at its depot, {point[0]:.7g}, {point[1]:.7g}")
        return Depot.model_validate({"kind": kind, "id": item_id})


def depot_text(depot: Depot) -> str:
    return depot.kind if depot.id is None else f"{depot.kind} {depot.id}"
