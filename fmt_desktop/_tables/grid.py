"""From a CSV file to rows of text under a header."""

import codecs
import csv
import io
from dataclasses import dataclass
from pathlib import Path

from fmt_desktop._errors import UserError
from fmt_desktop._files import MEGABYTE, read_bytes

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass(frozen=True)
class Grid:
    header: list[str]  # in lower case
    rows: list[tuple[int, list[str]]]  # each with its row number in the file


def read_grid(path: Path) -> Grid:
    """The header is the first row with an `id` column. Empty rows are passed over."""
    text = _decode(read_bytes(path, 50 * MEGABYTE), path)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        try:
            rows = [(number, [cell.strip() for cell in row]) for number, row in enumerate(reader, 1)]
        except csv.Error as error:
            raise UserError(f"{path}, row {reader.line_num}: is not valid CSV ({error}).") from error
        rows = [(number, cells) for number, cells in rows if any(cells)]
        for index, (_, cells) in enumerate(rows):
            header = [cell.lower() for cell in cells]
            if "id" in header and len(header) > 1:
                return Grid(header, rows[index + 1 :])
    raise UserError(f"{path}: has no header row with an “id” column and others beside it.")


def _decode(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        raise UserError(f"{path}, row {row}: is not UTF-8 text. Save the file as “CSV UTF-8”.") from error
