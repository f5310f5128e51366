"""From text to rows of cells, whichever separator it uses."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fmt_desktop._tables.files.writing import LIKE_A_FORMULA
from fmt_desktop._tables.vocabulary.fields import KINDS, OWN_HEADERS
from fmt_desktop._tables.vocabulary.titles import fields_named

_SEPARATORS = "\t;,|"
_SAMPLE_ROWS = 200
_MOST_STRAY_QUOTES = 100
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


def split_rows(text: str) -> Iterator[list[str]]:
    """One list for each row that a spreadsheet would show, the empty ones too."""
    lines = io.StringIO(text.replace("\0", ""), newline="").readlines()
    named = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    if named and named[1] in _SEPARATORS:
        separator, lines[0] = named[1], ""
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(lines, separator))
    is_own = bool(lines) and tuple(lines[0].rstrip("\r\n").split(separator)) in OWN_HEADERS
    for cells in _records(lines, separator, skip_spaces=not is_own):
        yield [cell[1:] if cell.startswith("'") and LIKE_A_FORMULA.match(cell) else cell for cell in cells]


def _fit(lines: list[str], separator: str) -> tuple[int, int]:
    """The most column names in one row, and how many rows are equally wide."""
    rows = [cells for cells in _records(lines[:_SAMPLE_ROWS], separator) if len(cells) > 1]
    names = max((len(fields_named(kind, cells)) for cells in islice(rows, 50) for kind in KINDS), default=0)
    return names, max(Counter(map(len, rows)).values(), default=0)


def _records(lines: list[str], separator: str, skip_spaces: bool = True) -> Iterator[list[str]]:
    """A quote that is never closed spoils its own row, instead of swallowing all that follow."""
    done = 0
    for _ in range(_MOST_STRAY_QUOTES):
        start = done
        reader = csv.reader(islice(lines, start, None), delimiter=separator, skipinitialspace=skip_spaces, strict=True)
        try:
            for cells in reader:
                done = start + reader.line_num
                yield cells
            return
        except csv.Error:
            yield _leniently(lines[done], separator)
            done += 1
    yield from (_leniently(line, separator) for line in lines[done:])


def _leniently(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line.rstrip("\r\n")], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell beyond the module's size limit
        return line.rstrip("\r\n").split(separator)
