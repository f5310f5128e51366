"""From the cells of one row to a stop, a vehicle or a request."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

from pydantic import ValidationError

from fmt_desktop._scenario.model import Request, Stop, Vehicle
from fmt_desktop._scenario.wording import parse_breaks
from fmt_desktop._tables import values
from fmt_desktop._tables.area import Area
from fmt_desktop._tables.days import Calendar, Cells
from fmt_desktop._tables.fields import FIELDS, Kind
from fmt_desktop._tables.reading import Item, Reading
from fmt_desktop._tables.stop_index import StopIndex
from fmt_desktop._units import DAY_S
from fmt_desktop._validation import cause

_MODELS: dict[Kind, type[Item]] = {"stop": Stop, "vehicle": Vehicle, "request": Request}
_TEXTS = ("id", "name", "pinned_to", "held_route")
_AT_A_POINT = "(at a point)"  # in rows copied from the window


class Swapped(ValueError):
    pass


class RowReader:
    def __init__(
        self, reading: Reading, kind: Kind, area: Area, stops: StopIndex, calendar: Calendar, *, mark: str, swap: bool
    ) -> None:
        """`mark` is the table's decimal mark."""
        self._reading, self._kind, self._area, self._calendar, self._swap = reading, kind, area, calendar, swap
        self._titles = titles = {column: title for title, column in reading.columns.items() if column}
        self._find_stop = cache(stops.find)
        self.swapped = 0
        parsers: dict[str, Callable[[str], Any]] = {
            **dict.fromkeys(("id", "name", "pinned_to"), str),
            **dict.fromkeys(("closed", "in_service"), values.parse_switch),
            **dict.fromkeys(("seats", "party"), partial(values.parse_count, decimal_mark=mark)),
            **dict.fromkeys(("weight", "max_travel_min"), partial(values.parse_number, decimal_mark=mark)),
            "breaks": lambda text: parse_breaks(values.narrow(text)),
            "held_route": values.parse_ids,
        }
        for column in ("range_km", "battery_km"):
            parsers[column] = partial(values.parse_kilometres, title=titles.get(column, ""), decimal_mark=mark)
        self._fields = [field for field in FIELDS[kind] if field.column in titles]
        self._parsers = [(field, parsers[field.column]) for field in self._fields if field.column in parsers]

    def item(self, number: int, cells: Cells, given: Mapping[str, Any]) -> Item:
        """`given` are attributes that are known already. Raises ValueError with the cause."""
        attributes = dict(given) | self._place(number, cells)
        for field, parse in self._parsers:
            text = cells.get(field.column, "")
            if text and (field.column in _TEXTS or not values.is_nothing(text)):
                attributes[field.attribute] = self._parsed(field.column, parse, text)
            elif field.column in ("seats", "range_km") or (field.column == "id" and "id" not in given):
                raise ValueError(f"{self._titles[field.column]}: has no value")
        if self._kind == "vehicle":
            start_s, end_s = (self._calendar.clock(cells, column) for column in ("available", "done_by"))
            is_night_duty = start_s is not None and end_s is not None and end_s < min(start_s, DAY_S)
            attributes |= {"available_s": start_s, "done_by_s": (end_s or 0) + DAY_S if is_night_duty else end_s}
        try:
            return _MODELS[self._kind](**attributes)
        except ValidationError as error:
            detail = error.errors()[0]
            titles = [self._titles[field.column] for field in self._fields if field.attribute in detail["loc"][:1]]
            raise ValueError(": ".join([*titles, cause(detail)])) from error

    def _parsed(self, column: str, parse: Callable[[str], Any], text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise ValueError(f"{self._titles[column]}: {error}") from error

    def _place(self, number: int, cells: Cells) -> dict[str, Any]:
        """A stop goes before coordinates, which exports often give as well."""
        has_point = any(not values.is_nothing(cells.get(column, "")) for column in ("lat", "lon", "position"))
        if (stop := cells.get("stop", "")) and stop != _AT_A_POINT:
            try:
                return {"stop": self._parsed("stop", self._find_stop, stop)}
            except ValueError as error:
                if not has_point:
                    raise
                if not values.is_nothing(stop):
                    self._reading.remarks[number] = f"{error}, so it waits at its coordinates"
        if not has_point:
            raise ValueError(f"has {'neither a stop nor' if self._kind == 'request' else 'no'} latitude and longitude")
        lat, lon = self._coordinates(cells)
        located = self._area.locate(lat, lon, self._swap)
        if located.is_swapped:
            self._reading.open_choices.add("swap")
            if not self._swap:
                raise Swapped("its latitude and longitude seem to be swapped")
            self.swapped += 1
        return {"lat": located.lat, "lon": located.lon}

    def _coordinates(self, cells: Cells) -> tuple[float, float]:
        if cells.get("position") and not (cells.get("lat") and cells.get("lon")):
            return self._parsed("position", values.parse_position, cells["position"])
        if self._reading.book.features is not None and cells.get("lat", "")[:1].isalpha():
            raise ValueError(f"is not one point, but {values.quoted(cells['lat'])}")
        for column, name in (("lat", "latitude"), ("lon", "longitude")):
            if not cells.get(column):
                raise ValueError(f"has no {name}")
        lat, lon = (self._parsed(column, values.parse_degrees, cells[column]) for column in ("lat", "lon"))
        return lat, lon
