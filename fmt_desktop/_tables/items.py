"""A scenario as tables, and the requests of a file that another program adds to."""

import json
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.days import weekdays_text
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.wording import breaks_text, window_text
from fmt_desktop._tables.files.grid import Source
from fmt_desktop._tables.files.text import wide_encoding
from fmt_desktop._tables.files.workbook import is_workbook
from fmt_desktop._tables.files.writing import Sheet
from fmt_desktop._tables.lookup.place_index import depot_text
from fmt_desktop._tables.lookup.train_index import TrainIndex
from fmt_desktop._tables.reader import open_table, read_rows
from fmt_desktop._tables.reading import Choices, items_of
from fmt_desktop._tables.results.columns import CLOCK, TEXT, Column, Form
from fmt_desktop._tables.vocabulary.fields import FIELDS, NAMELESS_COLUMNS, OWN_COLUMNS, TEXTS, TRAINS, Kind
from fmt_desktop._tables.vocabulary.values import ids_text


def _as_text(write: Callable[[Any], str]) -> Form:
    return Form(write, write, is_number=False)


_FORMS = {
    **dict.fromkeys(TEXTS, TEXT),
    **dict.fromkeys(("arrival", "departure", "pinned_at"), CLOCK),
    **dict.fromkeys(("time", "booked", "available", "done_by", "arrive_by", "earliest_pickup", "latest_pickup"), CLOCK),
    **dict.fromkeys(("closed", "in_service"), _as_text(lambda is_on: "yes" if is_on else "no")),
    "breaks": _as_text(breaks_text),
    "date": _as_text(date.isoformat),
    "weekdays": _as_text(weekdays_text),
    "promise": _as_text(window_text),
    "depot": _as_text(depot_text),
    "held_route": _as_text(ids_text),
    "held_trips": _as_text(lambda trips: json.dumps(trips, ensure_ascii=False) if trips else ""),
}
_NUMBER = Form(str, lambda number: int(number) if number == int(number) else number)


def sheet_of(scenario: Scenario, kind: Kind, *, with_names: bool = False) -> Sheet:
    """It reads back unchanged, but for callers' names and phones unless those are asked for."""
    indexes = {
        (station.id, arriving): cache(TrainIndex(station, arriving=arriving).text_of)
        for station in scenario.stations
        for arriving in (False, True)
    }

    def train_text(column: str, request: Request) -> str | None:
        call = scenario.train_of(request) if getattr(request, column) else None
        return call and indexes[call[0].id, column == "from_train"](call[1])

    getters: dict[str, Callable[[Any], Any]] = {f.column: attrgetter(f.attribute) for f in FIELDS[kind] if f.attribute}
    getters |= {column: partial(train_text, column) for column in TRAINS}
    titles = (OWN_COLUMNS if with_names else NAMELESS_COLUMNS)[kind]
    columns = [Column(column, getters[column], _FORMS.get(column, _NUMBER)) for column in titles]
    return Sheet(f"{kind.capitalize()}s", columns, items_of(scenario, kind))


def read_appended_requests(path: Path, scenario: Scenario, day: date | None = None) -> tuple[list[Request], list[str]]:
    """The good rows, of `day` if one is given, and a sentence for each doubt. Cancelled rows are left out.

    Raises UserError if the file cannot be read, or its columns leave a question open.
    """
    name, data = Source.of(path)
    book = open_table(Source(name, _whole_lines(data)), scenario)
    if not any(book.sheets.values()):
        return [], []
    reading = read_rows(book, scenario, Choices("request", day=day, every_day=True))
    if reading.question is not None and reading.rows:  # its first cells may yet settle that
        raise UserError(f"{name}: {reading.question.text} Import the file once and correct its columns there.")
    requests = {
        number: item for number, item in reading.items.items() if isinstance(item, Request) and item.is_due(day)
    }
    if "id" not in reading.columns.values():  # a row must keep its id from one look to the next
        requests = {number: request.changed(id=f"Row {number}") for number, request in requests.items()}
    doubts = [f"{name}: {text}" for text, choice in reading.notes if choice == "columns"]
    return list(requests.values()), [*doubts, *(note.text for note in reading.by_row())]


def _whole_lines(data: bytes) -> bytes:
    """The last line may be half written."""
    if is_workbook(data):
        return data
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    return data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1]
