"""From the cells of one row to the thing that it gives."""

from collections.abc import Callable, Mapping
from typing import Any

from pydantic import ValidationError

from fmt_desktop._scenario.model import Charger, Stop, Vehicle
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.stations import Station
from fmt_desktop._tables.reading import Item, StationTrain
from fmt_desktop._tables.rows.cells import CellReader, Cells
from fmt_desktop._tables.vocabulary import values
from fmt_desktop._tables.vocabulary.fields import FIELDS, Kind
from fmt_desktop._validation import cause

Attributes = Callable[[int, Cells], Mapping[str, Any]]
"""Of the row with that number, mostly without the id. None stands for the default. Raises ValueError with the cause."""
_MODELS: dict[Kind, type[Item]] = {
    "stop": Stop,
    "vehicle": Vehicle,
    "request": Request,
    "station": Station,
    "train": StationTrain,
    "charger": Charger,
}


def stop_attributes(read: CellReader, number: int, cells: Cells) -> dict[str, Any]:
    lat, lon = read.point(number, cells)
    closed, weight = read.value(cells, "closed", values.parse_switch), read.number(cells, "weight")
    return {"lat": lat, "lon": lon, "name": cells.get("name"), "closed": closed, "weight": weight}


def item_of(kind: Kind, read: CellReader, item_id: str, attributes: Mapping[str, Any]) -> Item:
    """Raises ValueError with the cause."""
    if not item_id:
        raise ValueError(f"{read.titles['id']}: has no value")
    given = {name: value for name, value in attributes.items() if value is not None}
    try:
        return _MODELS[kind].model_validate({"id": item_id} | given)
    except ValidationError as error:
        detail = error.errors()[0]
        columns = (field.column for field in FIELDS[kind] if field.attribute in detail["loc"][:1])
        titles = [read.titles[column] for column in columns if column in read.titles]
        raise ValueError(": ".join([*titles, cause(detail)])) from error
