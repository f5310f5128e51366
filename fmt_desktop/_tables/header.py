"""Which sheet holds the table, where its header is, and what kind of things it lists."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from fmt_desktop._tables.fields import KINDS, Kind, field_named, folded, has_place
from fmt_desktop._tables.grid import Book, Row
from fmt_desktop._tables.memory import Memory, key_of
from fmt_desktop._tables.reading import Choices
from fmt_desktop._tables.titles import fields_meant, fields_named
from fmt_desktop._tables.values import tidy

_ROWS_SEARCHED = 50
_LIKE_DATA = re.compile(r"[-+]?\d[\d.,:/ -]*")
_WORDS: dict[Kind, tuple[str, ...]] = {
    "stop": ("stop", "haltestelle"),
    "vehicle": ("vehicle", "fleet", "fahrzeug"),
    "request": ("request", "booking", "ride", "trip", "buchung"),
}


class Table(NamedTuple):
    kind: Kind
    sheet: str
    header_row: int
    titles: list[str]
    rows: Sequence[Row]
    fit: int
    """Grows with the signs that this is a table of that kind."""


def find_table(book: Book, choices: Choices, memory: Memory) -> Table:
    sheets = [choices.sheet] if choices.sheet in book.sheets else list(book.sheets)
    kinds = [kind for kind in KINDS if choices.kind in (kind, None)]
    tables = (_table(book, kind, name, choices.header_row, memory) for name in sheets for kind in kinds)
    return max(tables, key=lambda table: (table.fit, table.kind == choices.likely))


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
    fit = len(named) + len(columns) + 6 * has_place(columns) + 4 * any(word in name for word in _WORDS[kind])
    fit += 1000 * (key_of(kind, titles) in memory)
    return Table(kind, sheet, number, titles, body, fit)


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
