"""One row's cells by field, read so that a fault names the column."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from fmt_desktop._tables.lookup.area import Area
from fmt_desktop._tables.reading import Reading
from fmt_desktop._tables.vocabulary import values
from fmt_desktop._tables.vocabulary.titles import says_arrival, senses_of

Cells = Mapping[str, str]
"""Of one row, by field."""
Degrees = tuple[float, float]
"""Latitude and longitude."""
_WORDED_TIMES = (
    ("time", re.compile(r"(?:arrive )?by ", re.I), "arrive_by"),
    ("time", re.compile(r"(?=[^t]{0,20}(?:the [^t]{0,20})?train\b)", re.I), "train"),
    ("train", re.compile(r"from (?=(?:the )?\d)", re.I), "from_train"),
)


class Swapped(ValueError):
    pass


def with_times_in_place(cells: dict[str, str]) -> dict[str, str]:
    """Moves “by 8:10”, “8:12 train” and the like to the fields that they stand for, and dates the booking time."""
    if "time" in cells and "time_type" in cells and says_arrival(cells["time_type"]) and not cells.get("arrive_by"):
        cells["arrive_by"] = cells.pop("time")
    if not values.is_nothing(booked_on := cells.get("booked_date", "")) and len(cells.get("booked", "")) < 12:
        cells["booked"] = f"{booked_on} {cells.get('booked', '')}".strip()
    for column, pattern, meant in _WORDED_TIMES:
        if column in cells and (match := pattern.match(cells[column])) and not cells.get(meant):
            cells[meant] = cells.pop(column)[match.end() :]
    return cells


class CellReader:
    """Its methods raise ValueError with the cause."""

    def __init__(self, reading: Reading, area: Area, *, mark: str, swap: bool, is_own: bool) -> None:
        """`mark` is the table's decimal mark. A table is our own if this program wrote its header."""
        self._reading, self._area, self._swap = reading, area, swap
        self.mark, self.is_own = mark, is_own
        self.titles = reading.titles
        self.swapped: set[int] = set()

    def senses(self, column: str) -> frozenset[str]:
        return senses_of(self.titles.get(column, ""))

    def parsed(self, column: str, parse: Callable[[str], Any], text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise ValueError(f"{self.titles[column]}: {error}") from error

    def value(self, cells: Cells, column: str, parse: Callable[[str], Any]) -> Any:
        """None for a cell that holds nothing."""
        text = cells.get(column, "")
        return None if values.is_nothing(text) else self.parsed(column, parse, text)

    def count(self, cells: Cells, column: str) -> int | None:
        return self.value(cells, column, lambda text: values.parse_count(text, self.mark))

    def number(self, cells: Cells, column: str) -> float | None:
        return self.value(cells, column, lambda text: values.parse_number(text, self.mark))

    def remark(self, number: int, text: str) -> None:
        remarks = self._reading.remarks
        remarks[number] = f"{remarks[number]}; {text}" if number in remarks else text

    def has_point(self, cells: Cells, prefix: str = "") -> bool:
        return any(not values.is_nothing(cells.get(prefix + column, "")) for column in ("lat", "lon", "position"))

    def point(self, number: int, cells: Cells, prefix: str = "") -> Degrees:
        if not self.has_point(cells, prefix):
            raise ValueError("has no latitude and longitude")
        lat, lon = self._coordinates(cells, prefix)
        try:
            located = self._area.locate(lat, lon, self._swap)
        except ValueError as error:
            raise ValueError(f"{'destination: ' * (prefix == 'to_')}{error}") from error
        if located.is_swapped:
            self._reading.open_choices.add("swap")
            if not self._swap:
                raise Swapped("its latitude and longitude seem to be swapped")
            self.swapped.add(number)
        return located.lat, located.lon

    def _coordinates(self, cells: Cells, prefix: str) -> Degrees:
        lat, lon, position = (cells.get(prefix + column, "") for column in ("lat", "lon", "position"))
        if position and not (lat and lon):
            return self.parsed(f"{prefix}position", values.parse_position, position)
        if self._reading.book.features is not None and not prefix and lat[:1].isalpha():
            raise ValueError(f"is not one point, but {values.quoted(lat)}")
        if not (lat and lon):
            whose = {"to_": " for its destination", "depot_": " for its depot"}.get(prefix, "")
            raise ValueError(f"has no {'longitude' if lat else 'latitude'}{whose}")
        degrees = partial(self.parsed, parse=values.parse_degrees)
        return degrees(f"{prefix}lat", text=lat), degrees(f"{prefix}lon", text=lon)
