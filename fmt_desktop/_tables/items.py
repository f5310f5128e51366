"""From rows of text to stops, vehicles and requests. A file with faults is refused, and all are listed."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from fmt_desktop._errors import UserError, listed
from fmt_desktop._scenario.model import MAX_REQUESTS, MAX_STOPS, MAX_VEHICLES, Request, Stop, Vehicle
from fmt_desktop._tables.grid import read_grid
from fmt_desktop._units import parse_clock
from fmt_desktop._validation import findings

_Item = TypeVar("_Item", Stop, Vehicle, Request)
_Warn = Callable[[str], None]
_Parsers = dict[str, Callable[[str], Any]]

_FIELD_OF_COLUMN = {"time": "time_s", "available": "available_s", "done_by": "done_by_s"}


def _number(text: str) -> str:
    return text.replace(",", ".") if re.fullmatch(r"[-+]?\d+,\d+", text) else text


_POINT: _Parsers = {"id": str, "lat": _number, "lon": _number}


def read_stops(path: Path, warn: _Warn) -> tuple[Stop, ...]:
    return _read(path, Stop, _POINT | {"name": str}, [("id", "lat", "lon")], MAX_STOPS, warn)


def read_vehicles(path: Path, warn: _Warn) -> tuple[Vehicle, ...]:
    parsers = _POINT | {"seats": _number, "range_km": _number, "available": parse_clock, "done_by": parse_clock}
    return _read(path, Vehicle, parsers, [("id", "lat", "lon", "seats", "range_km")], MAX_VEHICLES, warn)


def read_requests(path: Path, stops: Iterable[Stop], warn: _Warn) -> tuple[Request, ...]:
    known = {stop.id for stop in stops}

    def stop_id(text: str) -> str:
        if text not in known:
            raise ValueError(f"no stop has the id “{text}”")
        return text

    parsers = _POINT | {"stop": stop_id, "time": parse_clock, "party": _number, "max_travel_min": _number}
    return _read(path, Request, parsers, [("id", "stop"), ("id", "lat", "lon")], MAX_REQUESTS, warn)


def _read(
    path: Path, model: type[_Item], parsers: _Parsers, layouts: list[tuple[str, ...]], most: int, warn: _Warn
) -> tuple[_Item, ...]:
    grid = read_grid(path)
    usable = [layout for layout in layouts if set(layout) <= set(grid.header)]
    if not usable:
        needed = " or ".join(",".join(layout) for layout in layouts)
        raise UserError(f"{path}: needs the columns {needed}, but has {','.join(grid.header)}.")
    if len(grid.rows) > most:
        raise UserError(f"{path}: has {len(grid.rows):,} rows; the limit is {most:,}.")
    for column in filter(None, dict.fromkeys(grid.header)):
        if column not in parsers:
            warn(f"{path}: the column “{column}” is not known, and is ignored.")
        elif grid.header.count(column) > 1:
            raise UserError(f"{path}: has the column “{column}” more than once.")

    required = set.intersection(*map(set, usable))
    items, faults = [], []
    first_row: dict[str, int] = {}
    for number, cells in grid.rows:
        try:
            if any(cells[len(grid.header) :]):
                raise ValueError(f"has {len(cells)} cells, but the header has {len(grid.header)}")
            item = _item(model, dict(zip(grid.header, cells, strict=False)), parsers, required)
            if first_row.setdefault(item.id, number) != number:
                raise ValueError(f"id: “{item.id}” is already used in row {first_row[item.id]}")
            items.append(item)
        except ValueError as error:
            faults.append(f"{path}, row {number}: {error}.")
    if faults:
        raise UserError(listed(faults))
    return tuple(items)


def _item(model: type[_Item], cells: dict[str, str], parsers: _Parsers, required: set[str]) -> _Item:
    values = {}
    for column, parse in parsers.items():
        try:
            if cells.get(column):
                values[_FIELD_OF_COLUMN.get(column, column)] = parse(cells[column])
            elif column in required:
                raise ValueError("is empty")
        except ValueError as error:
            raise ValueError(f"{column}: {error}") from error
    if "stop" in values:  # exports often repeat the stop's coordinates
        values |= {"lat": None, "lon": None}
    try:
        return model(**values)
    except ValidationError as error:
        raise ValueError("; ".join(findings(error, values))) from error
