"""Prints the workbook on standard input as JSON. A script of its own: a damaged file can abort the library."""

import contextlib
import io
import json
import re
import sys
import zipfile
from datetime import date, datetime, timedelta
from typing import Any

_MOST_MEMORY = 3_000_000_000
_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(?=["'])""")
_XLSX_UNCALCULATED = re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
# Either attribute hides the text that the cell shows. The lookahead keeps the match inside a tag.
_ODS_ERROR = re.compile(rb' (?:office:string-value=""|calcext:value-type="error")(?=[^<>]{0,200}>)')


def _with_faults_as_text(data: bytes) -> bytes:
    """The library reads errors (#N/A) and uncalculated formulas as empty, and an empty cell takes a default."""
    if not data.startswith(b"PK"):
        return data
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(mended, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "content.xml":
                content = _ODS_ERROR.sub(b"", content)
            elif name.startswith("xl/worksheets/"):
                content = _XLSX_ERROR.sub(rb"\1str", content)
                content = _XLSX_UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2</v></c>', content)
            target.writestr(name, content)
    return mended.getvalue()


def _text(cell: object, column_has_times: bool) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if type(cell) is date and column_has_times:  # the library drops a time that is midnight
        return f"{cell} 00:00:00"
    return str(cell)


def _sheets(data: bytes, most_cells: int) -> list[Any] | None:
    """Names and rows, or None if there are too many cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(_with_faults_as_text(data))), []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                return None
            rows = sheet.to_python(skip_empty_area=False)
            timed = {across for row in rows for across, cell in enumerate(row) if isinstance(cell, datetime)}
            sheets.append((about.name, [[_text(cell, n in timed) for n, cell in enumerate(row)] for row in rows]))
    return sheets


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    # A line a row, so that the reader never holds Python's lock for long.
    found = _sheets(sys.stdin.buffer.read(), int(sys.argv[1]))
    if found is None:
        print("null")
    for name, rows in found or ():
        print(json.dumps(name))
        sys.stdout.writelines(f"{json.dumps(row)}\n" for row in rows)
