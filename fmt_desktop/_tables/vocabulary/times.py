"""One cell that gives a time of day, a date or both, in the forms that exports and spreadsheets use."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

from fmt_desktop._tables.vocabulary.fields import folded
from fmt_desktop._tables.vocabulary.values import narrow, quoted
from fmt_desktop._units import DAY_S, LATEST_CLOCK_S

_SERIAL_ZERO = date(1899, 12, 30)
_SERIALS = (30_000, 80_000)  # 1982 to 2119
_UNIX = (4e8, 5e9)
_NUMBER = re.compile(r"\d*[.,]?\d+(?:e[-+]?\d\d?)?")
_TIME = re.compile(
    r"(?:(?<![\d:.+-])|(?<=t))(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?|\.(?P<dotted>[0-5]\d)(?= ?(?:uhr|h|[ap]\.?m))"
    r"|(?= ?(?:uhr|[ap]\.?m)))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|h)?"
    r" ?(?P<zone>z|(?:utc|gmt)? ?[+-]\d\d?(?::?[0-5]\d)?|utc|gmt)?(?: ?\[[\w/+-]+\])?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(20\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_MONTH_NAMES = (
    "jan ene,feb fev,mar mrz,apr avr abr,may mai,jun juin,jul juil,aug aou ago,sep set,oct okt out,nov,dec dez dic"
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES.split(","), 1) for name in names.split()}


class Moment(NamedTuple):
    day: date | None
    seconds: int | None
    """After that day's local midnight."""


class TimeReader:
    def __init__(self, day_first: bool, zone: Callable[[], tzinfo]) -> None:
        """`zone` gives local time. It is only asked for if a cell is in another."""
        self._day_first, self._zone = day_first, zone
        self.has_converted = False

    def moment(self, text: str) -> Moment:
        """Raises ValueError with the cause."""
        plain = " ".join(narrow(text[:100]).lower().split())
        try:
            moment = self._from_number(plain) if _NUMBER.fullmatch(plain) else self._from_words(plain)
        except (ValueError, OverflowError):
            moment = None
        if moment is None or (moment.seconds or 0) > LATEST_CLOCK_S:
            raise ValueError(f"{quoted(text)} is not a time such as 7:05, 7:05 PM or 2026-12-21 07:05")
        return moment

    def _from_number(self, text: str) -> Moment | None:
        number = float(text.replace(",", "."))
        if number < 1 or (number < 2 and len(text) > 4):  # 1.05 is more likely a clock time than a share of a day
            return Moment(None, round(number * DAY_S))
        if _SERIALS[0] <= number < _SERIALS[1]:
            days, seconds = divmod(round(number * DAY_S), DAY_S)
            return Moment(_SERIAL_ZERO + timedelta(days), None if text.isdecimal() else seconds)
        is_rounded = "e" in text and len(text.partition("e")[0]) < 11  # a spreadsheet's 1.76042E+12 may be an hour out
        for per_second in () if is_rounded else (1, 1000):
            if _UNIX[0] <= number / per_second < _UNIX[1]:
                return self._local(datetime.fromtimestamp(round(number / per_second), UTC))
        return Moment(self._date(text), None)

    def _from_words(self, text: str) -> Moment | None:
        if not (time := _TIME.search(text)):
            return Moment(self._date(text), None)
        hour, half = int(time["hour"]), time["half"]
        if half and hour > 12:
            return None
        hour = hour % 12 + 12 * (half == "p") if half else hour
        minute, second = int(time["minute"] or time["dotted"] or 0), float((time["second"] or "0").replace(",", "."))
        seconds = hour * 3600 + minute * 60 + round(second)
        written = re.sub(r"(?:(?<=\d)t|,? at|[ ,-]+)$", "", text[: time.start()].rstrip())
        day = self._date(written) if written else None
        if day is not None and day.year <= 1900:  # how spreadsheets give a bare time, or one past 24:00
            return Moment(None, seconds + DAY_S * max(0, (day - date(1899, 12, 31)).days))
        if time["zone"] is None:
            return Moment(day, seconds)
        midnight = datetime.combine(day or date.today(), datetime.min.time(), _offset(time["zone"]))
        local = self._local(midnight + timedelta(seconds=seconds))
        return local if day else Moment(None, local.seconds)

    def _local(self, instant: datetime) -> Moment:
        local = instant.astimezone(self._zone())
        self.has_converted |= local.utcoffset() != instant.utcoffset()
        return Moment(local.date(), local.hour * 3600 + local.minute * 60 + local.second)

    def _date(self, text: str) -> date:
        if match := _YEAR_FIRST.fullmatch(text):
            year, month, day = (int(part) for part in match.groups() if part)
            return date(year, month, day)
        if match := _YEAR_LAST.fullmatch(re.sub(r"^[a-z]+\.?,? ", "", text)):
            first, second, year = int(match[1]), int(match[3]), int(match[4])
            day, month = (first, second) if self._day_first or match[2] == "." else (second, first)
        else:
            words = map(folded, re.findall(r"[^\W\d]{3,}", text))
            *_, month = filter(None, (_MONTHS.get(word[:4]) or _MONTHS.get(word[:3]) for word in words))
            day, year = map(int, re.findall(r"\d+", text))
            day, year = (year, day) if day > 31 else (day, year)
        return date(year + 2000 * (year < 100), month, day)


def whole_seconds(text: str) -> int | None:
    match = re.fullmatch(r"([0-9]{1,6})(?:[.,]0+)?", text)
    return int(match[1]) if match and int(match[1]) <= LATEST_CLOCK_S else None


def is_seconds_after_midnight(texts: Sequence[str]) -> bool:
    """Whether a column holds times such as 61200. Small numbers alone may as well be 705 for 7:05."""
    numbers = [number for number in map(whole_seconds, texts) if number is not None]
    return len(numbers) > 0.6 * len(texts) and max(numbers) > 4800


def open_date(text: str) -> tuple[int, int, int] | None:
    """The three numbers of a date such as 3/4/2026, whose form does not tell the day from the month."""
    match = re.search(r"(?<![\d/-])(\d\d?)([-/]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)", narrow(text[:100]))
    return match and (int(match[1]), int(match[3]), int(match[4]))


def _offset(text: str) -> tzinfo:
    match = re.search(r"([+-])(\d\d?):?(\d\d)?$", text)
    if match is None:
        return UTC
    return timezone(int(f"{match[1]}1") * timedelta(hours=int(match[2]), minutes=int(match[3] or 0)))
