"""The one reader of tables, for the window, the command line and a watched file."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from pydantic import ValidationError

from fmt_desktop._errors import UserError
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import MAX_REQUESTS, MAX_STOPS, MAX_VEHICLES, Scenario, Vehicle
from fmt_desktop._tables.area import Area, local_letters
from fmt_desktop._tables.days import Calendar, Cells
from fmt_desktop._tables.fields import FIELDS, OWN_HEADERS, Kind
from fmt_desktop._tables.grid import Book, Checkpoint, Source, open_book
from fmt_desktop._tables.header import Table, find_table
from fmt_desktop._tables.matching import match_columns, missing_from
from fmt_desktop._tables.memory import recall
from fmt_desktop._tables.merge import merged
from fmt_desktop._tables.reading import Choices, Note, Reading
from fmt_desktop._tables.rows import RowReader, Swapped
from fmt_desktop._tables.stop_index import StopIndex
from fmt_desktop._tables.text import CODE_PAGES
from fmt_desktop._tables.values import quoted, says_cancelled, says_yes, tidy
from fmt_desktop._units import counted
from fmt_desktop._validation import cause

_MOST = {"stop": MAX_STOPS, "vehicle": MAX_VEHICLES, "request": MAX_REQUESTS}
_MOST_RANGES_NAMED = 12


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
        present = set(reading.columns.values())
        given = {field.attribute for field in FIELDS[reading.kind] if field.column in present} - {""}
        given |= {"lat", "lon", "stop"} if reading.kind == "request" else {"lat", "lon"}
        given |= {"time_s"} if present & {"booked", "date"} else set()
        items = list(reading.items.values())
        try:
            reading.scenario, notes = merged(scenario, reading.kind, items, given, replace=choices.replace)
        except ValidationError as error:
            raise UserError(f"{book.name}: does not fit into the scenario: {cause(error.errors()[0])}.") from error
        reading.notes += map(Note, notes)
    return reading


def read_rows(book: Book, scenario: Scenario, choices: Choices, checkpoint: Checkpoint = lambda: None) -> Reading:
    """Without putting them into the scenario."""
    assert choices.kind != "zone"
    memory, area, stops = recall(), Area(scenario), StopIndex(scenario)
    table = find_table(book, choices, memory)
    columns, notes = match_columns(table, choices.columns, memory, area, stops.words)
    reading = Reading(book, table.kind, table.sheet, table.header_row, columns, table.rows)
    reading.notes = [*_on_file(book, table, choices), *notes, *_on_defaults(table.kind, set(columns.values()))]
    if not columns:
        raise UserError(f"{book.name}: is empty.")
    if missing := missing_from(table.kind, columns):
        reading.question = Note(f"No column is known for the {missing}.", "columns")
        return reading
    if not area.is_known:
        reading.open_choices.add("swap")
    is_own = OWN_HEADERS.get(tuple(table.titles)) == table.kind
    rows = dict(_cells(reading, is_own, checkpoint))
    calendar = Calendar(reading, rows, choices, area)
    given: Mapping[int, dict[str, Any]] = {number: {} for number in rows}
    if table.kind == "request":
        given = {number: when._asdict() for number, when in calendar.whens(rows, is_own, checkpoint).items()}
        given = _without_cancelled(reading, rows, given, choices.keep_cancelled)
    if reading.question is not None:
        return reading
    if len(given) > _MOST[table.kind]:
        raise UserError(f"{book.name}: has {counted(len(given), table.kind)}; the limit is {_MOST[table.kind]:,}.")
    reader = RowReader(reading, table.kind, area, stops, calendar, mark=_decimal_mark(rows.values()), swap=choices.swap)
    ids = None if "id" in columns.values() else edits.fresh_ids(scenario, table.kind)
    first_row: dict[str, int] = {}
    for number, attributes in given.items():
        checkpoint()
        try:
            item = reader.item(number, rows[number], attributes | ({"id": next(ids)} if ids else {}))
            if first_row.setdefault(item.id, number) != number:
                raise ValueError(f"the id {quoted(item.id)} is already in {reading.row_word} {first_row[item.id]}")
            reading.items[number] = item
        except ValueError as error:
            reading.faults[number] = Note(str(error), "swap" if isinstance(error, Swapped) else "")
    reading.remarks = {number: text for number, text in reading.remarks.items() if number in reading.items}
    reading.notes += calendar.notes()
    if reader.swapped:
        reading.notes.append(Note(f"Swaps latitude and longitude in {counted(reader.swapped, reading.row_word)}."))
    return reading


def _on_file(book: Book, table: Table, choices: Choices) -> Iterator[Note]:
    if book.code_page and not choices.code_page:
        name = f"{CODE_PAGES[book.code_page]} ({book.code_page})" if book.code_page != "utf-8" else "UTF-8 with strays"
        yield Note(f"The text is taken to be {name}, which gives {quoted(book.example)}.", "code_page")
    if len(book.sheets) > 1 and choices.sheet != table.sheet:
        yield Note(f"Of {len(book.sheets)} sheets, {quoted(table.sheet)} is read.", "sheet")
    above = [row for row in book.sheets[table.sheet] if row.number < table.header_row]
    if any(len(row.cells) >= len(table.titles) for row in above):
        yield Note(f"Row {table.header_row} is taken for the header, and what is above it is left out.")


def _on_defaults(kind: Kind, present: set[str]) -> Iterator[Note]:
    if "id" not in present:
        yield Note(f"No column gives ids, so the {kind}s are numbered.")
    for column, name, unit in (("seats", "seats", ""), ("range_km", "range", " km")):
        if kind == "vehicle" and column not in present:
            text = f"No column gives the {name}, so new vehicles get {Vehicle.model_fields[column].default}{unit}."
            yield Note(text, "columns")


def _cells(reading: Reading, is_own: bool, checkpoint: Checkpoint) -> Iterator[tuple[int, Cells]]:
    """In a table that this program wrote, spaces and odd letters in a text are meant."""
    used = [(index, column) for index, column in enumerate(reading.columns.values()) if column]
    verbatim = ("id", "name", "stop", "pinned_to", "held_route") if is_own else ()
    for number, cells, _ in reading.rows:
        checkpoint()
        if len(cells) > len(reading.columns):
            reading.faults[number] = Note(f"has {len(cells)} cells, but the header has {len(reading.columns)}")
            continue
        texts = {column: cells[index] for index, column in used if index < len(cells)}
        yield number, {column: text if column in verbatim else tidy(text) for column, text in texts.items()}


def _without_cancelled(
    reading: Reading, rows: Mapping[int, Cells], given: Mapping[int, dict[str, Any]], keep: bool
) -> Mapping[int, dict[str, Any]]:
    def is_cancelled(cells: Cells) -> bool:
        return says_cancelled(cells.get("status", "")) or says_yes(cells.get("cancelled", ""))

    cancelled = dict.fromkeys((number for number in given if is_cancelled(rows[number])), "Cancelled")
    if cancelled:
        reading.open_choices.add("keep_cancelled")
    if keep or not cancelled:
        return given
    reading.passed_over |= cancelled
    if reading.question is None:
        text = f"Leaves out {counted(len(cancelled), f'cancelled {reading.row_word}')}: {_ranges(cancelled)}."
        reading.notes.append(Note(text, "keep_cancelled"))
    return {number: attributes for number, attributes in given.items() if number not in cancelled}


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
