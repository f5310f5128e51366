"""Dates and weekdays as people write and read them."""

import re
from collections.abc import Collection
from datetime import date, timedelta

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_GERMAN = ("montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag")
_ALL, _WORKING, _WEEKEND = range(7), range(5), range(5, 7)
_GROUPS: dict[str, Collection[int]] = {
    **dict.fromkeys(("daily", "everyday", "all", "täglich"), _ALL),
    **dict.fromkeys(("weekdays", "weekday", "workdays", "werktags"), _WORKING),
    **dict.fromkeys(("weekends", "weekend"), _WEEKEND),
    **dict.fromkeys(("no", "none", "never", "once", "oneoff", "false", "0"), ()),
}
_NEAR = {"yesterday": -1, "today": 0, "tomorrow": 1}
_WRITTEN = re.compile(r"(?:[a-z]+,?\s+)?(\d{1,2})(?:\.(\d{1,2})\.?|\s*([a-z]{3})[a-z]*)\s*(\d{4})?")


def day_text(day: date, *, with_year: bool = True) -> str:
    """Thu 24 Dec 2026, in any locale."""
    return f"{WEEKDAYS[day.weekday()][:3]} {day.day} {_MONTHS[day.month - 1]}" + f" {day.year}" * with_year


def parse_day(text: str, today: date) -> date:
    """From a `day_text`, 2026-12-24, 24.12., tomorrow or Fri. It looks ahead from `today`. Raises ValueError."""
    word = text.strip().casefold()
    for name, days in _NEAR.items():
        if len(word) > 2 and name.startswith(word):
            return today + timedelta(days)
    if (weekday := _weekday(word)) is not None:
        return today + timedelta((weekday - today.weekday()) % 7)
    try:
        if not (match := _WRITTEN.fullmatch(word)):
            return date.fromisoformat(word)
        month, day = int(match[2] or _MONTHS.index(match[3].capitalize()) + 1), int(match[1])
        return date(int(match[4] or today.year + ((month, day) < (today.month, today.day))), month, day)
    except ValueError:
        raise ValueError(f"“{text.strip()[:60]}” is not a day such as tomorrow, Fri, 24 Dec or 2026-12-24") from None


def weekdays_text(weekdays: Collection[int]) -> str:
    """Mon-Fri, or Mon Wed Sat."""
    names = [WEEKDAYS[day][:3] for day in sorted(weekdays)]
    is_a_run = len(names) > 2 and max(weekdays) - min(weekdays) == len(names) - 1
    return f"{names[0]}-{names[-1]}" if is_a_run else " ".join(names)


def parse_weekdays(text: str) -> tuple[int, ...]:
    """From a `weekdays_text`, weekdays, daily, MWF or 1111100. Raises ValueError."""
    words = text.strip().casefold()
    if (group := re.sub(r"[\s-]", "", words)) in _GROUPS or not group:
        return tuple(_GROUPS.get(group, ()))
    if re.fullmatch("[01]{7}", words):
        return tuple(day for day in _ALL if words[day] == "1")
    days: set[int] = set()
    for part in filter(None, re.split(r"[\s,;/+&|.]+", re.sub(r"\.?\s*(?:[-–]|\bto\b|\bbis\b)\s*", "-", words))):
        ends = [day for day in map(_weekday, part.split("-")) if day is not None]
        if len(ends) == part.count("-") + 1 <= 2:
            days.update((ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
        elif letters := re.fullmatch("(mo?)?(tu|t(?!h))?(we?)?(th|r)?(fr?)?(sa)?(su)?", part):
            days.update(day for day in _ALL if letters[day + 1])
        elif part not in ("and", "every", "und"):
            raise ValueError(f"“{text.strip()[:60]}” is not weekdays such as Mon-Fri, or Mon Wed Sat")
    return tuple(sorted(days))


def _weekday(word: str) -> int | None:
    forms = {word, word.removesuffix("s")}
    for day, names in enumerate(zip(map(str.casefold, WEEKDAYS), _GERMAN, strict=True)):
        if any(len(form) > 1 and name.startswith(form) for form in forms for name in names):
            return day
    return None
