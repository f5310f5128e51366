"""What the reader of tables is told, and what it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from fmt_desktop._scenario.model import Charger, Scenario, Stop, Vehicle
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.stations import MAIN, Station, Train
from fmt_desktop._scenario.values import Id
from fmt_desktop._tables.files.grid import Book, Row
from fmt_desktop._tables.vocabulary.fields import Kind


class StationTrain(Train):
    station: Id = MAIN


Item = Stop | Vehicle | Request | Station | StationTrain | Charger
Content = Kind | Literal["zone"]


def items_of(scenario: Scenario, kind: Kind) -> Sequence[Any]:
    if kind == "train":
        return [StationTrain(station=s.id, **dict(train)) for s in scenario.stations for train in s.trains]
    return scenario.items(kind)


@dataclass(frozen=True)
class Choices:
    """None, or an empty text, leaves a matter to the reader."""

    kind: Content | None = None
    likely: Kind = "stop"
    """The kind to take if the table fits several equally."""
    sheet: str = ""
    code_page: str = ""
    header_row: int | None = None
    """0 if there is no header."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """For a column's title, the field that it holds, or an empty text to ignore it."""
    day: date | None = None
    every_day: bool = False
    day_first: bool | None = None
    time_zone: str = ""
    swap: bool = False
    keep_cancelled: bool = False
    replace: bool = True
    """Else the rows are added, and update those with the same id."""


class Note(NamedTuple):
    text: str
    choice: str = ""
    """The field of `Choices` that settles it, if one does."""


class Doubt(NamedTuple):
    """An unused column that may hold a field."""

    title: str
    column: str
    matter: str
    """Such as “the party”."""


@dataclass(eq=False)
class Reading:
    book: Book
    kind: Content
    sheet: str = ""
    header_row: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    """Each column's title in order, with its field or an empty text."""
    rows: Sequence[Row] = ()
    items: dict[int, Item] = field(default_factory=dict)
    """By row number, as are the next three."""
    faults: dict[int, Note] = field(default_factory=dict)
    remarks: dict[int, str] = field(default_factory=dict)
    """On rows that came in."""
    passed_over: dict[int, str] = field(default_factory=dict)
    """Rows that were left out by choice."""
    notes: list[Note] = field(default_factory=list)
    question: Note | None = None
    """Nothing comes in until it is answered."""
    doubt: Doubt | None = None
    """If the question is about one."""
    days: dict[date, int] = field(default_factory=dict)
    """The number of rows on each."""
    time_zone: str = ""
    open_choices: set[str] = field(default_factory=set)
    """The fields of `Choices`, beyond the usual, that make a difference for this table."""
    scenario: Scenario | None = None
    """With the rows in it."""

    @property
    def row_word(self) -> str:
        return "row" if self.book.features is None else "feature"

    @property
    def titles(self) -> dict[str, str]:
        """Of each field's column. That of the time may also say “by 8:10” or “8:12 train”."""
        titles = {column: title for title, column in self.columns.items() if column}
        hosts = {"arrive_by": "time", "train": "time", "from_train": "train" if "train" in titles else "time"}
        hosts["booked"] = "booked_date"
        return {column: titles[host] for column, host in hosts.items() if host in titles} | titles

    def by_row(self) -> list[Note]:
        """Faults and remarks, as sentences that name the file and the row."""
        faults = {number: Note(f"{text}; left out", choice) for number, (text, choice) in self.faults.items()}
        notes = {number: Note(text) for number, text in self.remarks.items()} | faults
        place = f"{self.book.name}, {self.row_word}"
        return [Note(f"{place} {number}: {text}.", choice) for number, (text, choice) in sorted(notes.items())]
