"""When each row of a booking table is wanted, and which day of many is taken."""

from collections import Counter
from collections.abc import Callable, Mapping
from datetime import date, timedelta, tzinfo
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fmt_desktop._errors import UserError
from fmt_desktop._tables.area import Area
from fmt_desktop._tables.reading import Choices, Note, Reading
from fmt_desktop._tables.times import Moment, TimeReader, open_date
from fmt_desktop._tables.values import is_nothing, parse_count, quoted
from fmt_desktop._units import DAY_S, counted

Cells = Mapping[str, str]
"""Of one row, by field."""

_TIMED = ("time", "booked", "date")
_MOST_DAYS_NAMED = 8
_NIGHT = (20 * 3600, 4 * 3600)


class When(NamedTuple):
    time_s: int | None = None
    booked_s: int | None = None


class Calendar:
    def __init__(self, reading: Reading, rows: Mapping[int, Cells], choices: Choices, area: Area) -> None:
        self._reading, self._choices, self._area = reading, choices, area
        self._titles = {column: title for title, column in reading.columns.items()}
        self._times = TimeReader(self._is_day_first(rows), cache(self._zone))
        self._moment = cache(self._times.moment)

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
        texts = (cells.get(column, "") for cells in rows.values() for column in _TIMED)
        dates = set(filter(None, (open_date(text) for text in texts if "/" in text or "-" in text[:3])))
        orders = {first > 12 for first, second, _ in dates if (first > 12) != (second > 12)}
        if len(orders) == 1 and choices.day_first is None:
            return orders.pop()
        if not dates:
            return True
        wanted = {n: cells.get("date") or cells.get("time") or cells.get("booked", "") for n, cells in rows.items()}
        written = {open_date(text) or text for text in wanted.values() if len(text) > 5}
        if choices.day_first is None and len(written) == 1:  # one day, whichever it is
            first, second, _ = dates.pop() if len(dates) == 1 else (0, 0, 0)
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
            if title.lower().endswith(("_s", "(s)")) and text.isdecimal() and len(text) < 7:
                return Moment(None, parse_count(text))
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
        reading, moments = self._reading, {}
        for number, cells in rows.items():
            checkpoint()
            try:
                moments[number] = self._pickup_and_booking(number, cells, is_own)
            except ValueError as error:
                reading.faults[number] = Note(str(error))
        pickups = {number: pickup for number, (pickup, _) in moments.items()}
        if not self._choices.every_day:
            pickups = _through_midnight(pickups)
            if not is_own and (late := _small_hours_after_an_evening(pickups)):
                pickups |= {number: _next_day(pickups[number]) for number in late}
                moments |= {
                    n: (pickups[n], booked and _next_day(booked)) for n, (_, booked) in moments.items() if n in late
                }
                reading.notes.append(Note("Times before 4:00 are taken to follow the evening's, as 24:00 and later."))
        reading.days = dict(sorted(Counter(pickup.day for pickup in pickups.values() if pickup.day).items()))
        day, whens = self._chosen_day(), {}
        for number, pickup in pickups.items():
            if day is not None and pickup.day not in (None, day):
                reading.passed_over[number] = "On another day"
            else:
                whens[number] = When(pickup.seconds, _booked_s(moments[number][1], pickup))
        if others := len(pickups) - len(whens):
            reading.notes.append(Note(f"Only {day} is taken, which leaves out {counted(others, reading.row_word)}."))
        return whens

    def _pickup_and_booking(self, number: int, cells: Cells, is_own: bool) -> tuple[Moment, Moment | None]:
        time = self.moment(cells, "time")
        dated = None if time and time.day else self.moment(cells, "date")
        try:
            booked = self.moment(cells, "booked")
        except ValueError as error:
            if time is None:
                raise
            booked, self._reading.remarks[number] = None, f"{error}, so it counts as booked at its pickup time"
        if dated is not None and dated.day is None:
            raise ValueError(f"{self._titles['date']}: {quoted(cells['date'])} is not a date")
        if time is not None:
            self._seconds(time, cells, "time")
        elif dated is not None and dated.seconds and "time" not in self._titles:
            time = dated
        elif booked is not None and not is_own:  # wanted at once
            time = Moment(booked.day, self._seconds(booked, cells, "booked"))
        day = (time and time.day) or (dated and dated.day)
        return Moment(day, time.seconds if time else None), booked

    def _chosen_day(self) -> date | None:
        reading, day = self._reading, self._choices.day
        if len(reading.days) > 1:
            reading.open_choices.add("day")
        if not reading.days or day in reading.days or self._choices.every_day:
            return day
        if day is not None or len(reading.days) > 1:
            days = [f"{one} ({count:,})" for one, count in reading.days.items()]
            named = days if len(days) <= _MOST_DAYS_NAMED else [*days[: _MOST_DAYS_NAMED - 1], "…", days[-1]]
            lead = f"No row is on {day}." if day else "Which day is to be planned?"
            text = f"{lead} The table has {counted(len(days), 'day')}: {', '.join(named)}."
            reading.question = reading.question or Note(text, "day")
        return None

    def notes(self) -> list[Note]:
        text = f"Times are changed to the local time of {self._reading.time_zone}."
        return [Note(text, "time_zone")] if self._times.has_converted else []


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
