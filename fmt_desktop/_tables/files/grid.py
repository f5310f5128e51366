"""From a file or a paste to sheets of text, whatever its format. Goes by content, since files get renamed."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fmt_desktop._errors import UserError
from fmt_desktop._files import MEGABYTE, read_bytes
from fmt_desktop._tables.files.delimited import split_rows
from fmt_desktop._tables.files.geojson import Features, read_features
from fmt_desktop._tables.files.text import decode
from fmt_desktop._tables.files.workbook import is_workbook, read_workbook

MAX_BYTES = 50 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELLS = 10_000_000
Checkpoint = Callable[[], None]


class Source(NamedTuple):
    name: str
    data: bytes

    @classmethod
    def of(cls, path: Path) -> "Source":
        return cls(str(path), read_bytes(path, MAX_BYTES))


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts."""
    cells: tuple[str, ...]
    """Up to the last that is filled."""
    width: int
    """With the empty cells after those."""


@dataclass(frozen=True, eq=False)
class Book:
    name: str
    sheets: dict[str, list[Row]] = field(repr=False)
    """Without empty rows. A text file is one sheet without a name."""
    code_page: str = ""
    example: str = ""
    features: Features | None = field(default=None, repr=False)


def open_book(source: Source, code_page: str, local_letters: frozenset[str], checkpoint: Checkpoint) -> Book:
    try:
        return _open(source, code_page, local_letters, checkpoint)
    except ValueError as error:
        raise UserError(f"{source.name}: cannot be read: {error}.") from error


def _open(source: Source, code_page: str, local_letters: frozenset[str], checkpoint: Checkpoint) -> Book:
    name, data = source
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_BYTES // MEGABYTE} MB")
    if is_workbook(data):
        sheets = {
            title: _numbered(rows, checkpoint) for title, rows in read_workbook(data, MAX_CELLS, checkpoint).items()
        }
        return Book(name, {title: rows for title, rows in sheets.items() if rows} or {"": []})
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")) or b"OSMHeader" in data[:32]:
        raise ValueError("it is not a table in CSV, TSV, XLSX, ODS or GeoJSON form")
    text, code_page, example = decode(data, code_page, local_letters)
    if text.startswith("```"):  # copied from a chat with its fence
        text = re.sub(r"(?m)^```\w*", "", text)
    start = text[:200].lstrip()
    if start.startswith(("//", "/*")) and "{" in text[:1000]:
        raise ValueError("it begins with a comment, which JSON does not allow")
    if start.startswith("{"):
        features = read_features(text)
        return Book(name, {"": _numbered(features.rows, checkpoint, first=0)}, code_page, example, features)
    if start.lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise ValueError("it is a web page or XML; open it in a spreadsheet and save it as XLSX or CSV")
    # Counted before the text is split, which would take the memory that the limits are there to save.
    if max(text.count("\n"), text.count("\r")) > 3 * MAX_ROWS:
        raise ValueError(f"it has more than the limit of {MAX_ROWS:,} rows")
    return Book(name, {"": _numbered(split_rows(text), checkpoint)}, code_page, example)


def _numbered(rows: Iterable[list[str]], checkpoint: Checkpoint, first: int = 1) -> list[Row]:
    kept: list[Row] = []
    count = 0
    for number, cells in enumerate(rows, first):
        checkpoint()
        count += (width := len(cells))
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            kept.append(Row(number, tuple(cells), width))
        if len(cells) > MAX_COLUMNS:
            raise ValueError(f"row {number} has more than the limit of {MAX_COLUMNS} columns")
        if len(kept) > MAX_ROWS or count > MAX_CELLS:
            raise ValueError(f"it has more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
    return kept
