"""Which sheet holds the table, where its header is, and what kind of things it lists."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from fmt_desktop._tables.columns.memory import Memory, key_of
from fmt_desktop._tables.files.grid import Book, Row
from fmt_desktop._tables.reading import Choices
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, KINDS, Kind, field_named, folded, has_essentials
from fmt_desktop._tables.vocabulary.titles import fields_meant, fields_named
from fmt_desktop._tables.vocabulary.values import tidy

_ROWS_SEARCHED = 50
_LIKE_DATA = re.compile(r"[-+]?\d[\d.,:/ -]*")
_WORDS: dict[Kind, tuple[str, ...]] = {
    "stop": ("stop", "haltestelle"),
    "vehicle": ("vehicle", "fleet", "fahrzeug"),
    "request": ("request", "booking", "ride", "trip", "buchung"),
    "station": ("station", "bahnh"),
    "train": ("train", "timetable", "fahrplan"),
    "charger": ("charg", "ladest", "ladesaul"),
}
_TELLING = {"platform_walk_min", "plugs", "kw", "arrival", "departure"}


class Table(NamedTuple):
    kind: Kind
    sheet: str
    header_row: int
    titles: list[str]
    rows: Sequence[Row]
    fit: int
    """Grows with the signs that this is a table of that kind."""
    is_plausible: bool
    """Stations, trains and chargers have such ordinary columns that something more must speak of them."""


def find_table(book: Book, choices: Choices, memory: Memory) -> Table:
    sheets = [choices.sheet] if choices.sheet in book.sheets else list(book.sheets)
    kinds = [kind for kind in ALL_KINDS if choices.kind in (kind, None)]
    tables = (_table(book, kind, name, choices.header_row, memory) for name in sheets for kind in kinds)

    def rank(table: Table) -> tuple[bool, int, bool, bool]:
        is_likely = table.kind == choices.likely
        return table.is_plausible or is_likely, table.fit, is_likely, table.kind in KINDS

    return max(tables, key=rank)


def _table(book: Book, kind: Kind, sheet: str, header_row: int | None, memory: Memory) -> Table:
    rows = book.sheets[sheet]
    if book.features is not None:
        header = rows[0] if rows else None
    elif header_row is None:
        header = _likeliest_header(rows[:_ROWS_SEARCHED], kind, memory)
    else:
        header = next((row for row in rows if row.number == header_row), None)
    number = (header_row or 0) if header is None else header.number
    body = [row for row in rows if row.number > number]
    # A row that reaches beyond the header has a stray separator, and makes no column.
    widest = max((len(row.cells) for row in body if header is None or row.width <= header.width), default=0)
    titles = _titles(header.cells if header else [], widest)
    name = folded(sheet) + folded(PurePath(book.name).stem) * (len(book.sheets) == 1)
    named, columns = fields_named(kind, titles), fields_meant(kind, titles)
    is_named_so, is_known = any(word in name for word in _WORDS[kind]), key_of(kind, titles) in memory
    fit = len(named) + len(columns) + 6 * has_essentials(kind, columns) + 4 * is_named_so + 1000 * is_known
    others = [title for title in titles if not field_named(kind, title)]
    are_rides = kind == "train" and has_essentials("request", fields_meant("request", others))
    is_plausible = kind in KINDS or is_known or ((is_named_so or bool(named & _TELLING)) and not are_rides)
    return Table(kind, sheet, number, titles, body, fit, is_plausible)


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows[:1000])
    return max(widths, key=lambda width: (widths[width], -width), default=0)


def _likeliest_header(rows: Sequence[Row], kind: Kind, memory: Memory) -> Row | None:
    for row in rows:
        if key_of(kind, _titles(row.cells, 0)) in memory:
            return row
    worded = [row for row in rows if not any(_LIKE_DATA.fullmatch(cell.strip()) for cell in row.cells)]
    known = {row: (fields_meant if row in worded else fields_named)(kind, row.cells) for row in rows}
    best = max(rows, key=lambda row: (len(known[row]), len(row.cells)), default=None)
    if best is not None and len(known[best]) >= 2:
        return best
    # Unknown titles: the first row that is as wide as the table, unless it reads like data.
    width = _usual_width(rows)
    first = next((row for row in rows if len(row.cells) >= width), None)
    if first is None or any(field_named(kind, cell) for cell in first.cells):
        return first
    is_like_ids = all(any(map(str.isdigit, cell)) for cell in first.cells)
    return first if first in worded and not is_like_ids else None


def _titles(cells: Sequence[str], width: int) -> list[str]:
    """All different, so that each names one column."""
    titles: dict[str, None] = {}
    for index in range(max(len(cells), width)):
        title = (tidy(cells[index])[:100] if index < len(cells) else "") or f"Column {index + 1}"
        while title in titles:
            title += f" ({index + 1})"
        titles[title] = None
    return list(titles)
