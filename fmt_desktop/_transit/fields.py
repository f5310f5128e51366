"""The values in a feed's cells. Each reader raises ValueError with the column, the cell and what it should be."""

import re
from datetime import date
from functools import lru_cache

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")
_WHOLE = re.compile(r"(\d{1,10})(?:\.0+)?")  # data-frame libraries write 1.0 in a column that has blanks
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_LONGEST_NAME = 300


def _refusal(column: str, cell: str, wanted: str) -> ValueError:
    return ValueError(f"{column} should be {wanted}, " + (f"not “{cell[:40]}”" if cell else "but is blank"))


@lru_cache(maxsize=20_000)
def seconds(column: str, cell: str) -> int:
    if match := _TIME.fullmatch(cell):
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    raise _refusal(column, cell, "a time such as 07:05:00 or 24:10:00")


def day_number(column: str, cell: str) -> int:
    match = _DATE.fullmatch(cell)
    try:
        return date(*map(int, match.groups() if match else "000")).toordinal()
    except ValueError:
        raise _refusal(column, cell, "a date such as 20261221") from None


def whole(column: str, cell: str, least: int = 0) -> int:
    if (match := _WHOLE.fullmatch(cell)) and int(match[1]) >= least:
        return int(match[1])
    raise _refusal(column, cell, f"a whole number from {least} up")


@lru_cache(maxsize=200)
def choice(column: str, cell: str, first: int, last: int) -> int:
    if (match := _WHOLE.fullmatch(cell)) and first <= int(match[1]) <= last:
        return int(match[1])
    raise _refusal(column, cell, f"{', '.join(map(str, range(first, last)))} or {last}")


def number(column: str, cell: str, lowest: float, highest: float) -> float:
    try:
        if lowest <= (value := float(cell.replace(",", "."))) <= highest:
            return value
    except ValueError:
        pass
    raise _refusal(column, cell, f"a number from {lowest:,} to {highest:,}")


def key(column: str, cell: str) -> str:
    if not cell:
        raise ValueError(f"{column} is blank")
    return cell


def name(cell: str) -> str:
    """Raises UnicodeError for bytes of another encoding, which are harmless in cells that nobody is shown."""
    cell.encode()
    return " ".join(_CONTROL.sub(" ", cell).split())[:_LONGEST_NAME]
