"""Times, distances and counts as people write and read them."""

import re

DAY_S = 86_400
LATEST_CLOCK_S = 2 * DAY_S - 1
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


def parse_clock(text: str) -> int:
    """Seconds after midnight from 7:05, 07:05:30, 7:05 PM, or 24:10 for the next day."""
    match = _CLOCK.fullmatch(text.strip())
    if match:
        hour, half = int(match[1]), (match[4] or "").lower()
        if hour <= (12 if half else 47):
            hour = hour % 12 + 12 * (half == "p") if half else hour
            return hour * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    raise ValueError(f"“{text}” is not a time of day such as 7:05 or 07:05:30")


def after_midnight(time_s: int, start_s: int) -> int:
    """Where work starts in the evening, 0:10 means 24:10."""
    return time_s + DAY_S * (time_s < 6 * 3600 and 18 * 3600 <= start_s < DAY_S)


def clock(seconds: int, *, exact: bool = False) -> str:
    """07:05, with seconds if there are any or if `exact`. Hours go on past 24."""
    hour, minute, second = abs(seconds) // 3600, abs(seconds) // 60 % 60, abs(seconds) % 60
    return f"{'−' if seconds < 0 else ''}{hour:02}:{minute:02}" + (f":{second:02}" if second or exact else "")


def minutes(seconds: float) -> str:
    return f"{seconds / 60:,.1f} min"


def duration(seconds: int) -> str:
    """To the second, for an amount over a limit."""
    whole, rest = divmod(seconds, 60)
    return " ".join(filter(None, [f"{whole:,} min" if whole else "", f"{rest} s" if rest or not whole else ""]))


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if round(metres) < 1000 else f"{metres / 1000:,.1f} km"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def signed(value: float, decimals: int = 1) -> str:
    text = f"{value:+,.{decimals}f}"
    return text.replace("-", "−") if round(value, decimals) else f"±{text[1:]}"


def signed_minutes(seconds: float) -> str:
    return f"{signed(seconds / 60)} min"


def difference(one: float, other: float, decimals: int = 1) -> float:
    """Of two numbers as they are written, so that 16.3 less 10.2 never reads as 6.0."""
    return round(round(float(one), decimals) - round(float(other), decimals), decimals)


def difference_s(one_s: float, other_s: float) -> float:
    """Of two times as `minutes` writes them."""
    return 60 * difference(one_s / 60, other_s / 60)


def amount(money: float, currency: str, decimals: int = 0) -> str:
    return f"{money:z,.{decimals}f}".replace("-", "−") + f" {currency}".rstrip()


def nth(number: int) -> str:
    """With its article: a sixth, an 11th."""
    words = "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"
    ending = "th" if number // 10 % 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    text = words[number - 1] if 0 < number <= len(words) else f"{number:,}{ending}"
    return f"{'an' if text[0] in 'e8' or number in (11, 18) else 'a'} {text}"
