"""What a row of a fleet table says about its vehicle."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from fmt_desktop._files import parse_json
from fmt_desktop._scenario.model import Depot, Scenario, Vehicle
from fmt_desktop._scenario.wording import parse_breaks
from fmt_desktop._tables.lookup.place_index import PlaceIndex
from fmt_desktop._tables.reading import Note
from fmt_desktop._tables.rows.cells import CellReader, Cells, Degrees
from fmt_desktop._tables.rows.days import Calendar
from fmt_desktop._tables.vocabulary import values
from fmt_desktop._tables.vocabulary.contents import passes
from fmt_desktop._units import DAY_S

_DEFAULT_RANGE_KM = Vehicle.model_fields["range_km"].default


class VehicleRows:
    def __init__(
        self, read: CellReader, calendar: Calendar, places: PlaceIndex, scenario: Scenario, rows: Iterable[Cells]
    ) -> None:
        self._read, self._calendar, self._places = read, calendar, places
        self._full_km = {v.id: max(v.range_km, v.battery_km or 0) for v in scenario.vehicles}
        charges = [text for cells in rows if passes(values.parse_number, text := cells.get("charge", ""))]
        self._is_in_shares = all(values.parse_number(text) <= 1 for text in charges)
        """A spreadsheet keeps 80% as 0.8."""
        self._is_range_left = "left" in read.senses("range_km")

    def notes(self) -> Iterator[Note]:
        titles = self._read.titles
        if "seats" not in titles:
            yield Note(
                f"No column gives the seats, so new vehicles get {Vehicle.model_fields['seats'].default}.", "columns"
            )
        if not titles.keys() & {"range_km", "battery_km"}:
            yield Note(f"No column gives the range, so new vehicles get {_DEFAULT_RANGE_KM} km.", "columns")
        elif "charge" in titles and "battery_km" not in titles and not self._is_range_left:
            range_, charge = (values.quoted(titles[column]) for column in ("range_km", "charge"))
            yield Note(f"{range_} is taken for the range when full, and {charge} for how much of it is left.")

    def attributes(self, number: int, cells: Cells) -> dict[str, Any]:
        read, point = self._read, self._read.point(number, cells)
        if (seats := read.count(cells, "seats")) is None and "seats" in read.titles:
            raise ValueError(f"{read.titles['seats']}: has no value")
        start_s, end_s = (self._calendar.clock(cells, column) for column in ("available", "done_by"))
        is_night_duty = start_s is not None and end_s is not None and end_s < min(start_s, DAY_S)
        held = cells.get("held_route")
        return self._ranges(cells) | {
            "lat": point[0],
            "lon": point[1],
            "seats": seats,
            "wheelchair_places": read.value(cells, "wheelchair_places", values.parse_wheelchairs),
            "available_s": start_s,
            "done_by_s": (end_s or 0) + DAY_S if is_night_duty else end_s,
            "breaks": read.value(cells, "breaks", lambda text: parse_breaks(values.narrow(text))),
            "depot": self._depot(number, cells, point),
            "in_service": read.value(cells, "in_service", values.parse_switch),
            "held_route": read.parsed("held_route", values.parse_ids, held) if held else None,
            "held_trips": read.value(cells, "held_trips", lambda text: parse_json(text.encode())),
        }

    def _ranges(self, cells: Cells) -> dict[str, Any]:
        read = self._read
        range_km, full_km = (
            read.value(cells, c, partial(values.parse_kilometres, title=read.titles.get(c, ""), decimal_mark=read.mark))
            for c in ("range_km", "battery_km")
        )
        share = read.value(cells, "charge", partial(values.parse_share, is_in_shares=self._is_in_shares))
        if range_km is None and "range_km" in read.titles and None in (share, full_km):
            raise ValueError(f"{read.titles['range_km']}: has no value")
        if share is None:
            return {"range_km": full_km if range_km is None else range_km, "battery_km": full_km}
        if self._is_range_left and range_km is not None:
            return {"range_km": range_km, "battery_km": full_km or (round(range_km / share, 1) if share else None)}
        full_km = full_km or range_km or self._full_km.get(cells.get("id", "")) or _DEFAULT_RANGE_KM
        return {"range_km": round(share * full_km, 3), "battery_km": full_km}

    def _depot(self, number: int, cells: Cells, start: Degrees) -> Depot | None:
        try:
            if self._read.has_point(cells, "depot_"):
                return self._places.depot_at(self._read.point(number, cells, "depot_"), start)
            return self._read.value(cells, "depot", self._places.depot_named)
        except ValueError as error:
            self._read.remark(number, f"{error}, so it may end anywhere")
            return None
