"""How wide a table's columns are."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from fmt_desktop._tables.results.columns import CLOCK, Column

_PAD_PX = 18
_WIDEST_PX = 240
_LEGIBLE_PX = 108  # some fourteen letters, which tell one place from another
_ROWS_MEASURED, _TEXTS_MEASURED = 40, 250


def needed(column: Column, rows: Sequence[Any], advance: Callable[[str], int]) -> int:
    """Numbers are much alike, but the one long name may be anywhere."""
    count = _ROWS_MEASURED if column.form.is_number else _TEXTS_MEASURED
    texts = sorted({column.text(row) for row in (*rows[:: 1 + len(rows) // count], *rows[-1:])}, key=len)[-4:]
    widest = max(map(advance, ["00:00:00" * (column.form is CLOCK), *texts]))
    return max(advance(column.title), min(widest, _WIDEST_PX)) + _PAD_PX


def fitted(needs: Sequence[int], room: int, in_view: int, *, last_stretches: bool) -> list[int]:
    """The widest of the first `in_view` give way for these to fit, but stay legible. No column is cut in half."""
    widths, most = list(needs), max(needs[:in_view], default=0)
    while most > _LEGIBLE_PX and sum(widths[:in_view]) > room:
        most -= 1
        widths[:in_view] = [min(width, most) for width in widths[:in_view]]
    fitting = sum(end <= room for end in accumulate(widths))
    if not fitting or (fitting == len(widths) and last_stretches):
        return widths
    spare, odd = divmod(room - sum(widths[:fitting]), fitting)
    return [width + spare * (number < fitting) + (number < odd) for number, width in enumerate(widths)]
