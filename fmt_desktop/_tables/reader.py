"""The one reader of tables, for the window, the command line and a watched file."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from itertools import groupby

from pydantic import ValidationError

from fmt_desktop._errors import UserError
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import MAX_CHARGERS, MAX_REQUESTS, MAX_STOPS, MAX_VEHICLES, Scenario
from fmt_desktop._scenario.requests import DROPOFF_FIELDS, NO_PROMISE, PICKUP_FIELDS, TIME_FIELDS
from fmt_desktop._scenario.stations import MAX_STATIONS, MAX_TRAINS
from fmt_desktop._tables.columns.header import Table, find_table
from fmt_desktop._tables.columns.matching import Matcher
from fmt_desktop._tables.columns.memory import Memory, recall
from fmt_desktop._tables.columns.unused import first_doubt, notes_on_unused
from fmt_desktop._tables.files.grid import Book, Checkpoint, Source, open_book
from fmt_desktop._tables.files.text import CODE_PAGES
from fmt_desktop._tables.lookup.area import Area, local_letters
from fmt_desktop._tables.lookup.place_index import PlaceIndex
from fmt_desktop._tables.merge import merged
from fmt_desktop._tables.reading import Choices, Note, Reading, StationTrain
from fmt_desktop._tables.rows import stations as station_rows
from fmt_desktop._tables.rows.cells import CellReader, Cells, Swapped, with_times_in_place
from fmt_desktop._tables.rows.days import Calendar
from fmt_desktop._tables.rows.items import Attributes, item_of, stop_attributes
from fmt_desktop._tables.rows.requests import RequestRows
from fmt_desktop._tables.rows.vehicles import VehicleRows
from fmt_desktop._tables.vocabulary.fields import DESTINATION, FIELDS, OWN_HEADERS, TEXTS, TRAINS, Kind
from fmt_desktop._tables.vocabulary.values import quoted, says_cancelled, says_yes, tidy
from fmt_desktop._units import counted
from fmt_desktop._validation import cause

_MOST = {
    "stop": MAX_STOPS,
    "vehicle": MAX_VEHICLES,
    "request": MAX_REQUESTS,
    "station": 1 + MAX_STATIONS,
    "train": 10 * MAX_TRAINS,
    "charger": MAX_CHARGERS,
}
_MOST_RANGES_NAMED = 12
_NAMES = (*TEXTS, "held_route", "held_trips", "depot")


def open_table(source: Source, scenario: Scenario, code_page: str = "", checkpoint: Checkpoint = lambda: None) -> Book:
    return open_book(source, code_page, local_letters(scenario.road_map), checkpoint)


def read_table(book: Book, scenario: Scenario, choices: Choices, checkpoint: Checkpoint = lambda: None) -> Reading:
    """The reading has a new scenario unless it has a question, or no row came in."""
    if choices.kind == "zone" or (choices.kind is None and book.features is not None and book.features.rings):
        from fmt_desktop._tables.zone import read_zone

        return read_zone(book, scenario, choices.swap)
    reading = read_rows(book, scenario, choices, checkpoint)
    assert reading.kind != "zone"
    if reading.question is None and reading.items:
        items, given = list(reading.items.values()), _given(reading.kind, set(reading.columns.values()))
        given |= {"day"} if reading.days else set()
        try:
            reading.scenario, notes = merged(scenario, reading.kind, items, given, replace=choices.replace)
        except ValidationError as error:
            raise UserError(f"{book.name}: does not fit into the scenario: {cause(error.errors()[0])}.") from error
        reading.notes += map(Note, notes)
    return reading


def read_rows(book: Book, scenario: Scenario, choices: Choices, checkpoint: Checkpoint = lambda: None) -> Reading:
    """Without putting them into the scenario."""
    assert choices.kind != "zone"
    memory, area, places = recall(), Area(scenario), PlaceIndex(scenario)
    table = find_table(book, choices, memory)
    if not table.titles:
        raise UserError(f"{book.name}: is empty.")
    reading = _with_columns(book, Matcher(table, area, places), choices, memory)
    if reading.question is not None:
        return reading
    if not area.is_known:
        reading.open_choices.add("swap")
    kind = table.kind
    is_own = OWN_HEADERS.get(tuple(table.titles)) == kind
    rows = dict(_cells(reading, is_own, checkpoint))
    calendar = Calendar(reading, rows, choices, area)
    read = CellReader(reading, area, mark=_decimal_mark(rows.values()), swap=choices.swap, is_own=is_own)
    attributes: Attributes = partial(stop_attributes, read)
    if kind == "request":
        whens = calendar.whens(rows, is_own, checkpoint)
        rows = _without_cancelled(reading, {number: rows[number] for number in whens}, choices.keep_cancelled)
        attributes = RequestRows(read, whens, places, scenario).attributes
    elif kind == "vehicle":
        fleet = VehicleRows(read, calendar, places, scenario, rows.values())
        attributes = fleet.attributes
        reading.notes += fleet.notes()
    elif kind == "station":
        attributes = station_rows.StationRows(read, places, scenario, rows.values()).attributes
    elif kind == "train":
        attributes = partial(station_rows.train_attributes, read, calendar, places, scenario)
    elif kind == "charger":
        attributes = partial(station_rows.charger_attributes, read, places)
        reading.notes += station_rows.charger_notes(read)
    if reading.question is not None:
        return reading
    if len(rows) > _MOST[kind]:
        raise UserError(f"{book.name}: has {counted(len(rows), kind)}; the limit is {_MOST[kind]:,}.")
    ids = station_rows.fresh_train_ids(scenario) if kind == "train" else edits.fresh_ids(scenario, kind)
    first_row: dict[object, int] = {}
    for number, cells in rows.items():
        checkpoint()
        try:
            item_id = cells.get("id", "") if "id" in read.titles else next(ids)
            item = item_of(kind, read, item_id, attributes(number, cells))
            key = (item.station, item.id) if isinstance(item, StationTrain) else item.id
            if first_row.setdefault(key, number) != number:
                raise ValueError(f"the id {quoted(item.id)} is already in {reading.row_word} {first_row[key]}")
            reading.items[number] = item
        except ValueError as error:
            reading.faults[number] = Note(str(error), "swap" if isinstance(error, Swapped) else "")
    reading.remarks = {number: text for number, text in reading.remarks.items() if number in reading.items}
    reading.notes += calendar.notes()
    if read.swapped:
        reading.notes.append(Note(f"Swaps latitude and longitude in {counted(len(read.swapped), reading.row_word)}."))
    return reading


def _with_columns(book: Book, matcher: Matcher, choices: Choices, memory: Memory) -> Reading:
    table = matcher.table
    matcher.match(choices.columns, memory)
    reading = Reading(book, table.kind, table.sheet, table.header_row, matcher.columns, table.rows)
    reading.notes = [*_on_file(book, table, choices), *matcher.notes, *notes_on_unused(matcher)]
    if "id" not in matcher.columns.values():
        reading.notes.append(Note(f"No column gives ids, so the {table.kind}s are numbered."))
    if missing := matcher.missing():
        reading.question = Note(f"No column is known for the {missing}.", "columns")
    elif doubt := first_doubt(matcher):
        example = ", ".join(map(quoted, [*dict.fromkeys(matcher.cells[doubt.title])][:3]))
        text = f"No column is known for {doubt.matter}. Is it {quoted(doubt.title)}, which holds {example}?"
        reading.question, reading.doubt = Note(text, "columns"), doubt
    return reading


def _given(kind: Kind, columns: Collection[str]) -> set[str]:
    """The attributes that a table with these columns speaks of. Those that exclude one another go together."""
    given = {field.attribute for field in FIELDS[kind] if field.column in columns} - {"", "promise_s"}
    given.update({"request": PICKUP_FIELDS, "charger": ("station", "lat", "lon")}.get(kind, ("lat", "lon")))
    for causes, attributes in (
        ((*DESTINATION, "direction"), DROPOFF_FIELDS),
        (("time", "arrive_by", "earliest_pickup", "pickup_window", "booked", "date", *TRAINS), TIME_FIELDS),
        (("pickup_window",), ("earliest_pickup_s", "latest_pickup_s")),
        (("booked_date",), ("booked_s",)),
        (("first_name",), ("name",)),
        (("promise",), tuple(NO_PROMISE)),
        (("charge",), ("range_km", "battery_km")),
        (("depot_lat",), ("depot",)),
    ):
        given.update(attributes if any(column in columns for column in causes) else ())
    return given


def _on_file(book: Book, table: Table, choices: Choices) -> Iterator[Note]:
    if book.code_page and not choices.code_page:
        name = f"{CODE_PAGES[book.code_page]} ({book.code_page})" if book.code_page != "utf-8" else "UTF-8 with strays"
        yield Note(f"The text is taken to be {name}, which gives {quoted(book.example)}.", "code_page")
    if len(book.sheets) > 1 and choices.sheet != table.sheet:
        yield Note(f"Of {len(book.sheets)} sheets, {quoted(table.sheet)} is read.", "sheet")
    above = [row for row in book.sheets[table.sheet] if row.number < table.header_row]
    if any(len(row.cells) >= len(table.titles) for row in above):
        yield Note(f"Row {table.header_row} is taken for the header, and what is above it is left out.")


def _cells(reading: Reading, is_own: bool, checkpoint: Checkpoint) -> Iterator[tuple[int, Cells]]:
    """In a table that this program wrote, spaces and odd letters in a text are meant."""
    used = [(index, column) for index, column in enumerate(reading.columns.values()) if column]
    verbatim = _NAMES if is_own else ()
    for number, cells, _ in reading.rows:
        checkpoint()
        if len(cells) > len(reading.columns):
            reading.faults[number] = Note(f"has {len(cells)} cells, but the header has {len(reading.columns)}")
            continue
        texts = {column: cells[index] for index, column in used if index < len(cells)}
        yield number, with_times_in_place({c: text if c in verbatim else tidy(text) for c, text in texts.items()})


def _without_cancelled(reading: Reading, rows: dict[int, Cells], keep: bool) -> dict[int, Cells]:
    def is_cancelled(cells: Cells) -> bool:
        return says_cancelled(cells.get("status", "")) or says_yes(cells.get("cancelled", ""))

    cancelled = dict.fromkeys((number for number in rows if is_cancelled(rows[number])), "Cancelled")
    if cancelled:
        reading.open_choices.add("keep_cancelled")
    if keep or not cancelled:
        return rows
    reading.passed_over |= cancelled
    if reading.question is None:
        text = f"Leaves out {counted(len(cancelled), f'cancelled {reading.row_word}')}: {_ranges(cancelled)}."
        reading.notes.append(Note(text, "keep_cancelled"))
    return {number: cells for number, cells in rows.items() if number not in cancelled}


def _ranges(numbers: Iterable[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    texts = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_RANGES_NAMED]]
    return ", ".join([*texts, *"…" * (len(runs) > _MOST_RANGES_NAMED)])


def _decimal_mark(rows: Iterable[Cells]) -> str:
    """Coordinates are never in thousands, so they show it."""
    for cells in rows:
        if match := re.fullmatch(r"-?\d+([.,])\d+", cells.get("lat", "")):
            return match[1]
    return "."
