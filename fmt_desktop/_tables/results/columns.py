"""A table's column, and the forms that its values take in the window, on paper and in exports."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fmt_desktop._units import amount, clock, signed


class Form(NamedTuple):
    text: Callable[[Any], str]
    cell: Callable[[Any], str | float]
    """For a spreadsheet."""
    is_number: bool = True


TEXT = Form(str, str, False)
COUNT = Form("{:,}".format, int)
CLOCK = Form(lambda s: clock(s, exact=True), lambda s: clock(s, exact=True))
MINUTE = Form(lambda time_s: clock(time_s - time_s % 60), clock)
TENTHS = Form("{:,.1f}".format, lambda value: round(value, 2))
MINUTES = Form(lambda s: f"{s / 60:,.1f}", lambda s: round(s / 60, 2))
MINUTES_CHANGE = Form(lambda s: signed(s / 60), MINUTES.cell)
KILOMETRES = Form(lambda m: f"{m / 1000:,.1f}", lambda m: m / 1000)
WHOLE_MONEY = Form(lambda money: amount(money, ""), lambda money: round(money, 2))
MONEY = Form(lambda money: amount(money, "", 2), WHOLE_MONEY.cell)
PERCENT = Form(lambda share: f"{100 * share:.0f}", lambda share: round(100 * share, 1))


@dataclass(frozen=True)
class Column:
    title: str
    value: Callable[[Any], Any]
    """Of a row. None leaves the cell empty."""
    form: Form = TEXT
    tip: str = ""
    written: Callable[[Any], Any] | None = field(default=None, kw_only=True)
    """For the difference of two columns: that of their values as they are written, which is shown in its place."""

    def text(self, row: Any) -> str:
        if (value := self.value(row)) is None:
            return ""
        return self.form.text(value if self.written is None else self.written(row))

    def cell(self, row: Any) -> str | float | None:
        return None if (value := self.value(row)) is None else self.form.cell(value)


def titled(columns: Iterable[Column], *titles: str) -> list[Column]:
    by_title = {column.title: column for column in columns}
    return [by_title[title] for title in titles]


def filled(columns: Iterable[Column], rows: Sequence[Any]) -> list[Column]:
    return [column for column in columns if any(column.value(row) is not None for row in rows)]
