"""What a row says about a station, a train or a charger."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count
from typing import Any

from fmt_desktop._scenario.model import Charger, Scenario
from fmt_desktop._scenario.stations import MAIN
from fmt_desktop._tables.lookup.place_index import AT_A_POINT, AT_A_STATION_M, PlaceIndex
from fmt_desktop._tables.reading import Note
from fmt_desktop._tables.rows.cells import CellReader, Cells
from fmt_desktop._tables.rows.days import Calendar
from fmt_desktop._tables.vocabulary import values


def _amount(read: CellReader, cells: Cells, column: str, unit: str) -> float | None:
    return read.value(cells, column, lambda text: values.parse_number(re.sub(f"(?i) ?{unit}$", "", text), read.mark))


class StationRows:
    def __init__(self, read: CellReader, places: PlaceIndex, scenario: Scenario, rows: Iterable[Cells]) -> None:
        self._read, self._places = read, places
        self._names = {station.id: station.name for station in scenario.stations}
        self._taken = {cells.get("id", "") for cells in rows}

    def attributes(self, number: int, cells: Cells) -> dict[str, Any]:
        """A station that is there already keeps its id, which requests and chargers name."""
        read, point = self._read, self._read.point(number, cells)
        walk_min, station_id = _amount(read, cells, "platform_walk_min", "min"), cells.get("id")
        gap_m, nearest = self._places.nearest_station(point)
        is_there = gap_m < AT_A_STATION_M and (nearest == MAIN or "id" not in read.titles)
        known = nearest if is_there else None if self._names else MAIN
        if known and known not in self._taken and station_id not in self._names and not read.is_own:
            self._taken.add(known)
            station_id = known
            if "id" in read.titles:
                read.remark(number, f"is the main station, whose id is {values.quoted(MAIN)}")
        name = cells.get("name", self._names.get(station_id or ""))
        return {"id": station_id, "name": name, "lat": point[0], "lon": point[1], "platform_walk_min": walk_min}


def train_attributes(
    read: CellReader, calendar: Calendar, places: PlaceIndex, scenario: Scenario, _: int, cells: Cells
) -> dict[str, Any]:
    station = MAIN
    if text := cells.get("station"):
        kind, station = read.parsed("station", partial(places.find, likelier="station"), text)
        if kind != "station":
            raise ValueError(f"{read.titles['station']}: {values.quoted(text)} is a stop, and no station")
    if station == MAIN and scenario.station is None:
        raise ValueError("is at the main station, which is not on the map yet")
    departure_s = calendar.clock(cells, "departure")
    arrival_s = calendar.clock(cells, "arrival") if "arrival" in read.titles else departure_s
    return {"station": station, "name": cells.get("name"), "arrival_s": arrival_s, "departure_s": departure_s}


def fresh_train_ids(scenario: Scenario) -> Iterator[str]:
    """An id in use would hand the requests of its train to another."""
    used = {train.id for station in scenario.stations for train in station.trains}
    return (f"T{number}" for number in count(1) if f"T{number}" not in used)


def charger_attributes(read: CellReader, places: PlaceIndex, number: int, cells: Cells) -> dict[str, Any]:
    kw = _amount(read, cells, "kw", "kW")
    attributes = {"name": cells.get("name"), "plugs": read.count(cells, "plugs"), "kw": kw}
    if read.has_point(cells):
        lat, lon = read.point(number, cells)
    elif (text := cells.get("station", "")) in ("", AT_A_POINT):
        raise ValueError("has neither a station nor latitude and longitude")
    else:
        place = read.parsed("station", partial(places.find, likelier="station"), text)
        if place.kind == "station":
            return attributes | {"station": place.id}
        lat, lon = places.point_of(place.id)
    return attributes | {"lat": lat, "lon": lon}


def charger_notes(read: CellReader) -> Iterator[Note]:
    for column, matter, unit in (("plugs", "plugs", ""), ("kw", "power", " kW")):
        if column not in read.titles:
            default = Charger.model_fields[column].default
            yield Note(f"No column gives the {matter}, so new chargers get {default}{unit}.", "columns")
