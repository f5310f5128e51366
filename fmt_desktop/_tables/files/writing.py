"""Tables as CSV and XLSX. People's text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from fmt_desktop._tables.results.columns import Column

# A spreadsheet takes a cell that begins like this for a formula, unless an apostrophe comes first.
LIKE_A_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


class Sheet(NamedTuple):
    name: str
    columns: Sequence[Column]
    rows: Sequence[Any]


def to_csv(sheet: Sheet) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    return _delimited(sheet.columns, sheet.rows, ",").encode("utf-8-sig")


def tab_separated(columns: Sequence[Column], rows: Iterable[Any]) -> str:
    return _delimited(columns, rows, "\t")


def _delimited(columns: Sequence[Column], rows: Iterable[Any], delimiter: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(column.title for column in columns)
    writer.writerows([_defused(column.cell(row)) for column in columns] for row in rows)
    return text.getvalue()


def _defused(cell: str | float | None) -> str | float | None:
    return f"'{cell}" if isinstance(cell, str) and LIKE_A_FORMULA.match(cell) else cell


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            page.freeze_panes(1, 0)
            for across, column in enumerate(sheet.columns):
                page.write_string(0, across, column.title, bold)
                for down, row in enumerate(sheet.rows, 1):
                    if isinstance(cell := column.cell(row), str):
                        page.write_string(down, across, cell)  # `write` would look for formulas and links
                    elif cell is not None:
                        page.write_number(down, across, cell)
            page.autofit(400)
    return data.getvalue()
