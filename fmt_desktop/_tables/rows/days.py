"""When each row of a booking table is wanted, and which day of many is taken."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta, tzinfo
from functools import cache
from itertools import islice
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.days import parse_weekdays
from fmt_desktop._tables.lookup.area import Area
from fmt_desktop._tables.lookup.train_index import time_and_name
from fmt_desktop._tables.reading import Choices, Note, Reading
from fmt_desktop._tables.rows.cells import Cells
from fmt_desktop._tables.vocabulary.fields import TRAINS
from fmt_desktop._tables.vocabulary.times import Moment, TimeReader, is_seconds_after_midnight, open_date, whole_seconds
from fmt_desktop._tables.vocabulary.titles import senses_of
from fmt_desktop._tables.vocabulary.values import is_nothing, quoted, split_window
from fmt_desktop._units import DAY_S, counted

_WANTED = ("time", "arrive_by", "earliest_pickup", "latest_pickup")
_DATED = ("date", *_WANTED, *TRAINS, "booked")
"""In the order in which they say which day a row is for."""
_CELLS_SAMPLED = 200
_MOST_DAYS_NAMED = 8
_NIGHT = (20 * 3600, 4 * 3600)


class When(NamedTuple):
    """All that a row says about time, in seconds after the midnight that begins its day."""

    time_s: int | None = None
    arrive_by_s: int | None = None
    earliest_pickup_s: int | None = None
    latest_pickup_s: int | None = None
    train_s: int | None = None
    train_name: str = ""
    """The train's cell without its time."""
    booked_s: int | None = None
    day: date | None = None

    @property
    def has_time(self) -> bool:
        return bool(self.train_name) or any(time_s is not None for time_s in self[:5])


class _Written(NamedTuple):
    leading: Moment
    """The first of `wanted`, with the row's day. The others follow it across midnight."""
    wanted: dict[str, Moment]
    """By field of `When`."""
    train_name: str
    booked: Moment | None


class Calendar:
    def __init__(self, reading: Reading, rows: Mapping[int, Cells], choices: Choices, area: Area) -> None:
        self._reading, self._choices, self._area = reading, choices, area
        self._titles = reading.titles
        self._times = TimeReader(self._is_day_first(rows), cache(self._zone))
        self._moment = cache(self._times.moment)
        self._in_seconds = {c for c, title in self._titles.items() if "seconds" in senses_of(title)}
        self._seem_in_seconds = [c for c in (*_WANTED, "available", "done_by") if self._seems_in_seconds(rows, c)]
        if self._seem_in_seconds:
            self._in_seconds |= {*_WANTED, "booked", "available", "done_by"}

    def _seems_in_seconds(self, rows: Mapping[int, Cells], column: str) -> bool:
        """A spreadsheet's dates are numbers of the same size."""
        if column not in self._titles or senses_of(self._titles[column]) & {"date", "seconds"}:
            return False
        texts = (text for cells in rows.values() if not is_nothing(text := cells.get(column, "")))
        return is_seconds_after_midnight(list(islice(texts, _CELLS_SAMPLED)))

    def _zone(self) -> tzinfo:
        reading = self._reading
        reading.time_zone = self._choices.time_zone or self._area.time_zone
        reading.open_choices.add("time_zone")
        try:
            return ZoneInfo(reading.time_zone)
        except (KeyError, ValueError, OSError) as error:
            raise UserError(f"{quoted(reading.time_zone)} is not a time zone such as Europe/London.") from error

    def _is_day_first(self, rows: Mapping[int, Cells]) -> bool:
        reading, choices = self._reading, self._choices
        columns = [column for column in _DATED if column in self._titles]
        texts = (cells.get(column, "") for cells in rows.values() for column in columns)
        dates = set(filter(None, (open_date(text) for text in texts if "/" in text or "-" in text[:3])))
        orders = {first > 12 for first, second, _ in dates if (first > 12) != (second > 12)}
        if len(orders) == 1 and choices.day_first is None:
            return orders.pop()
        if not dates:
            return True
        wanted = {n: next(filter(None, map(cells.get, columns)), "") for n, cells in rows.items()}
        written = {open_date(text) or text for text in wanted.values() if len(text) > 5}
        if choices.day_first is None and len(written) == 1:  # one day, whichever it is
            first, second, _ = dates.pop() if len(dates) == 1 else (0, 0, 0)
            if choices.day is None and first != second and max(first, second) < 13:
                reading.open_choices.add("day_first")  # for the service date that comes of it
            if choices.day is None or first:
                return choices.day is None or (choices.day.day, choices.day.month) != (second, first)
        unclear = {n: text for n, text in wanted.items() if (d := open_date(text)) and d[0] != d[1] and max(d[:2]) < 13}
        if choices.every_day and choices.day and choices.day_first is None:  # no one can be asked
            return (choices.day.month, choices.day.day) not in {one[:2] for one in dates}
        if unclear or choices.day_first is not None:
            reading.open_choices.add("day_first")
        if unclear and choices.day_first is None and not choices.every_day:
            number = min(unclear)
            text = f"In {quoted(unclear[number])} ({reading.row_word} {number}), does the day or the month come first?"
            reading.question = Note(text, "day_first")
        return choices.day_first is not False

    def moment(self, cells: Cells, column: str) -> Moment | None:
        text, title = cells.get(column, ""), self._titles.get(column, "")
        if is_nothing(text):
            return None
        try:
            if column in self._in_seconds and (seconds := whole_seconds(text)) is not None:
                return Moment(None, seconds)
            return self._moment(text)
        except ValueError as error:
            raise ValueError(f"{title}: {error}") from error

    def clock(self, cells: Cells, column: str) -> int | None:
        moment = self.moment(cells, column)
        return None if moment is None else self._seconds(moment, cells, column)

    def _seconds(self, moment: Moment, cells: Cells, column: str) -> int:
        if moment.seconds is None:
            raise ValueError(f"{self._titles[column]}: {quoted(cells[column])} is a date without a time of day")
        return moment.seconds

    def whens(self, rows: Mapping[int, Cells], is_own: bool, checkpoint: Callable[[], None]) -> dict[int, When]:
        """Of the rows on the chosen day. The others are entered in the reading, as faults or as passed over."""
        reading, written = self._reading, {}
        for number, cells in rows.items():
            checkpoint()
            try:
                written[number] = self._written(number, cells, is_own)
            except ValueError as error:
                reading.faults[number] = Note(str(error))
        pickups = {number: row.leading for number, row in written.items()}
        if not (self._choices.every_day or is_own):
            pickups = _through_midnight(pickups)
            if late := _small_hours_after_an_evening(pickups):
                pickups |= {number: _next_day(pickups[number]) for number in late}
                written |= {
                    n: row._replace(booked=row.booked and _next_day(row.booked))
                    for n, row in written.items()
                    if n in late
                }
                reading.notes.append(Note("Times before 4:00 are taken to follow the evening's, as 24:00 and later."))
        days = {number: pickup.day for number, pickup in pickups.items() if pickup.day and not _repeats(rows[number])}
        reading.days = dict(sorted(Counter(days.values()).items()))
        day, whens = self._chosen_day(is_own), {}
        for number, pickup in pickups.items():
            if day is not None and days.get(number, day) != day:
                reading.passed_over[number] = "On another day"
            else:
                whens[number] = _when(written[number], pickup, is_own)
        if others := len(pickups) - len(whens):
            reading.notes.append(Note(f"Only {day} is taken, which leaves out {counted(others, reading.row_word)}."))
        return whens

    def _written(self, number: int, cells: Cells, is_own: bool) -> _Written:
        wanted, (train, train_name) = self._wanted(cells), self._train(cells)
        wanted |= {"train_s": train} if train else {}
        day = next((moment.day for moment in wanted.values() if moment.day), None)
        dated = None if day else self.moment(cells, "date")
        try:
            booked = self.moment(cells, "booked")
        except ValueError as error:
            if not (wanted or train_name):
                raise
            booked, self._reading.remarks[number] = None, f"{error}, so it counts as having no booking time"
        if dated is not None and dated.day is None:
            raise ValueError(f"{self._titles['date']}: {quoted(cells['date'])} is not a date")
        if not (wanted.keys() - {"latest_pickup_s"} or train_name):
            if dated is not None and dated.seconds and "time" not in self._titles:
                wanted = {"time_s": dated} | wanted
            elif booked and not is_own and (booked.seconds is not None or "booked_date" not in cells):  # at once
                wanted = {"time_s": Moment(booked.day, self._seconds(booked, cells, "booked"))} | wanted
        first = next(iter(wanted.values()), Moment(None, None))
        return _Written(Moment(first.day or day or (dated and dated.day), first.seconds), wanted, train_name, booked)

    def _wanted(self, cells: Cells) -> dict[str, Moment]:
        moments = {}
        for column in ("time", "pickup_window", *_WANTED[1:]):
            if column not in cells or is_nothing(text := cells[column]):
                continue
            parts = {column: text}
            if column in ("time", "pickup_window") and (window := split_window(text)):
                parts = dict(zip(("earliest_pickup", "latest_pickup"), window, strict=True))
            elif column == "pickup_window":
                raise ValueError(f"{self._titles[column]}: {quoted(text)} is not a window such as 7:00-7:15")
            for name, part in parts.items():
                moment = self.moment({column: part}, column)
                assert moment is not None
                moments[f"{name}_s"] = Moment(moment.day, self._seconds(moment, cells, column))
        return moments

    def _train(self, cells: Cells) -> tuple[Moment | None, str]:
        """Its time, if its cell has one, and what else that says."""
        texts = [cells[column] for column in TRAINS if column in cells and not is_nothing(cells[column])]
        if not texts:
            return None, ""
        text = texts[0]
        with suppress(ValueError):
            if not text.isdecimal() and (moment := self._moment(text)).seconds is not None:
                return moment, ""
        time_s, name = time_and_name(text)
        return None if time_s is None else Moment(None, time_s), name

    def _chosen_day(self, is_own: bool) -> date | None:
        reading, day = self._reading, self._choices.day
        if len(reading.days) > 1:
            reading.open_choices.add("day")
        if not reading.days or day in reading.days or self._choices.every_day or (is_own and day is None):
            return day
        if day is not None or len(reading.days) > 1:
            days = [f"{one} ({count:,})" for one, count in reading.days.items()]
            named = days if len(days) <= _MOST_DAYS_NAMED else [*days[: _MOST_DAYS_NAMED - 1], "…", days[-1]]
            lead = f"No row is on {day}." if day else "Which day is to be planned?"
            text = f"{lead} The table has {counted(len(days), 'day')}: {', '.join(named)}."
            reading.question = reading.question or Note(text, "day")
        return None

    def notes(self) -> Iterator[Note]:
        if self._times.has_converted:
            yield Note(f"Times are changed to the local time of {self._reading.time_zone}.", "time_zone")
        if titles := [quoted(self._titles[column]) for column in self._seem_in_seconds]:
            yield Note(f"The numbers in {' and '.join(titles)} are taken for seconds after midnight.")


def _repeats(cells: Cells) -> bool:
    """Its date is then only the first of many."""
    with suppress(ValueError):
        return bool(parse_weekdays(cells.get("weekdays", "")))
    return False


def _when(row: _Written, leading: Moment, is_own: bool) -> When:
    """`leading` is the row's leading time by the clock of the day that it is planned on."""
    first_day, first_s = row.leading.day, row.leading.seconds or 0

    def seconds(moment: Moment) -> int:
        later_s = (moment.seconds or 0) - first_s
        if moment.day and first_day:
            later_s += (moment.day - first_day).days * DAY_S
        elif later_s < -DAY_S // 2 and not is_own:
            later_s += DAY_S
        return max(0, (leading.seconds or 0) + later_s)

    times: dict[str, Any] = {name: seconds(moment) for name, moment in row.wanted.items()}
    booked_s = _booked_s(row.booked, leading)
    if row.booked and row.booked.day is None and row.wanted and not is_own and (booked_s or 0) > max(times.values()):
        booked_s = 0  # the day before
    return When(**times, train_name=row.train_name, booked_s=booked_s, day=leading.day)


def _through_midnight(pickups: dict[int, Moment]) -> dict[int, Moment]:
    """An evening and the small hours after it, with nothing else, are one day whose clock goes on past 24:00."""
    dated = sorted((day, seconds or 0) for day, seconds in pickups.values() if day)
    if not dated or dated[-1][0] - dated[0][0] != timedelta(1) or dated[-1][1] > _NIGHT[1]:
        return pickups
    first = dated[0][0]
    if max(seconds for day, seconds in dated if day == first) < _NIGHT[0]:
        return pickups
    late = {n: Moment(first, (m.seconds or 0) + DAY_S) for n, m in pickups.items() if m.day not in (None, first)}
    return pickups | late


def _small_hours_after_an_evening(pickups: dict[int, Moment]) -> set[int]:
    """The rows before 4:00, in a table without dates that has an evening but no morning."""
    times_s = {number: pickup.seconds for number, pickup in pickups.items() if pickup.seconds is not None}
    others_s = [time_s for time_s in times_s.values() if time_s >= _NIGHT[1]]
    if any(pickup.day for pickup in pickups.values()) or not others_s or min(others_s) < DAY_S // 2:
        return set()
    return {number for number, time_s in times_s.items() if time_s < _NIGHT[1] and max(others_s) >= _NIGHT[0]}


def _next_day(moment: Moment) -> Moment:
    is_small_hour = moment.day is None and (moment.seconds or 0) < _NIGHT[1]
    return Moment(None, (moment.seconds or 0) + DAY_S) if is_small_hour else moment


def _booked_s(booked: Moment | None, pickup: Moment) -> int | None:
    """A booking from another day was known when this one began."""
    if booked is None:
        return None
    days_later = (booked.day - pickup.day).days if booked.day and pickup.day else 0
    if days_later == 0 or (days_later == 1 and (pickup.seconds or 0) >= DAY_S):
        return (booked.seconds or 0) + DAY_S * days_later
    return 0
