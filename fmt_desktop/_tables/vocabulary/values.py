"""Numbers, places, switches and lists as people type them. Each parser raises ValueError with the cause."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence

from fmt_desktop._tables.vocabulary.fields import folded

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\0\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{1,3})?", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_PART = r"(\d+(?:[.,]\d+)?)\s*"
_DEGREES = re.compile(
    rf"([NSEW-]?)\s*{_PART}(?:°\s*(?:{_PART}['\u2032’]\s*(?:{_PART}(?:\"|\u2032\u2032|''|”))?)?)?\s*([NSEW]?)"
)
_YES = {"yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "si", "sim"}
_NO = {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "nao"}
_CANCELLED = ("cancel", "storn", "annul", "anulad", "abgesagt", "geannuleerd")
_NOTHING = {"", "-", "–", "—", "n/a", "na", "null", "none", "nan", "\\n"}
_IN_A_WHEELCHAIR = re.compile(r"wheelchair|rollstuhl|powerchair|scooter|^(?:wc|wh|wav)$")
_ON_FOOT = re.compile(r"^(?:am|amb|standard|regular)$|ambula|walk|cane|crutch|rollator|^(?:no|non|not|kein|ohne)")
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\.?)?"
_WINDOW = re.compile(rf"({_CLOCK}) ?(?:-|–|—|to|bis) ?({_CLOCK})", re.IGNORECASE)
_WAYS = re.compile(r"(?:(to|zum|zur|firstmile)|from|vom|von|lastmile)(?:the)?(?:station|train|bahnhof|zug|bahn)?")
_NO_IDS = "-"
_KM_PER_MILE = 1.609344


def quoted(text: str) -> str:
    text = " ".join(text[:200].split())
    return f"“{text[:40]}{'…' * (len(text) > 40)}”"


def tidy(text: str) -> str:
    """Without what cannot be seen, and with accents in one form."""
    if not (text.isascii() and text.isprintable()):
        text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    text = text.strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text  # keeps zeros in a spreadsheet


def narrow(text: str) -> str:
    """Full-width digits, and the like, as ASCII."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def is_nothing(text: str) -> bool:
    return text.lower() in _NOTHING


def parse_number(text: str, decimal_mark: str = ".") -> float:
    """`decimal_mark` is the one that the table is known to use."""
    plain = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", narrow(text))  # 1 200
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{quoted(text)} is not a number")
    if (match := _IN_THOUSANDS.fullmatch(plain)) and match[1] != decimal_mark:
        raise ValueError(f"{quoted(text)} may be in thousands or have decimals; write it so that it can only be one")
    return float(plain.replace(",", "."))


def parse_count(text: str, decimal_mark: str = ".") -> int:
    number = parse_number(text, decimal_mark)
    if not number.is_integer():
        raise ValueError(f"{quoted(text)} is not a whole number")
    return int(number)


def parse_kilometres(text: str, title: str, decimal_mark: str = ".") -> float:
    """In the unit that the cell names, or else its column."""
    in_cell = re.search(r"(?<![a-z])(km|miles|mi|m)$", text[-6:].lower())
    in_title = re.search(r"(?<![a-z])(km|miles|mi|m)\W*$", title[-12:].lower())
    unit = (in_cell or in_title or ["", "km"])[1]
    number = parse_number(text[: -len(unit)].strip() if in_cell else text, decimal_mark)
    return number if unit == "km" else round(number * (0.001 if unit == "m" else _KM_PER_MILE), 3)


def parse_degrees(text: str) -> float:
    """47.2104, 47,2104, 3.0004 W or 47°12'37.4"N."""
    plain = narrow(text.replace("º", "°"))[:60]
    if _NUMBER.fullmatch(plain):
        return float(plain.replace(",", "."))
    if not (match := _DEGREES.fullmatch(plain.upper())):
        raise ValueError(f"{quoted(text)} is not a number of degrees such as 47.2104")
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups()[1:4])
    sign = -1 if {match[1], match[5]} & {"-", "S", "W"} else 1
    return sign * round(degrees + minutes / 60 + seconds / 3600, 7)


def parse_position(text: str) -> tuple[float, float]:
    for separator in (";", ", ", " ", ","):
        if len(parts := text.strip("()[] ").split(separator)) == 2:
            return parse_degrees(parts[0].strip()), parse_degrees(parts[1].strip())
    raise ValueError(f"{quoted(text)} is not a latitude and a longitude such as 47.2104, 9.5223")


def parse_switch(text: str) -> bool:
    if (word := folded(text)) not in _YES | _NO:
        raise ValueError(f"{quoted(text)} is neither yes nor no")
    return word in _YES


def parse_wheelchairs(text: str) -> int:
    """A number, a yes or a no, or the kind of aid."""
    word = "" if _NUMBER.fullmatch(narrow(text)) else folded(text)
    if word in _NO or _ON_FOOT.search(word):
        return 0
    if word in _YES or (_IN_A_WHEELCHAIR.search(word) and not any(map(str.isdigit, word))):
        return 1
    try:
        return parse_count(text)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a number of wheelchairs, nor yes or no") from None


def parse_share(text: str, *, is_in_shares: bool) -> float:
    """From 80%, and from 0.8 or else 80."""
    plain = narrow(text).removesuffix("%").strip()
    share = parse_number(plain) / (1 if is_in_shares and plain == narrow(text) else 100)
    if not 0 <= share <= 1:
        raise ValueError(f"{quoted(text)} is not between 0 and 100%")
    return share


def split_window(text: str) -> tuple[str, str] | None:
    """The two times of 7:00-7:15."""
    match = _WINDOW.fullmatch(narrow(text))
    return match and (match[1], match[2])


def says_from_station(text: str) -> bool:
    if not (match := _WAYS.fullmatch(folded(text))) and folded(text) not in ("home", "tohome"):
        raise ValueError(f"{quoted(text)} is neither “to station” nor “from station”")
    return not (match and match[1])


def says_cancelled(status: str) -> bool:
    word = folded(status)
    return any(stem in word for stem in _CANCELLED) and not word.startswith(("not", "nicht", "un"))


def says_yes(text: str) -> bool:
    return folded(text) in _YES or says_cancelled(text)


def parse_ids(text: str) -> tuple[str, ...]:
    try:
        ids = [] if text == _NO_IDS else next(csv.reader([text], skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"{quoted(text)} is not a list of ids such as R1, R2") from error
    return tuple(filter(None, map(str.strip, ids)))


def ids_text(ids: Sequence[str]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL if _NO_IDS in ids else csv.QUOTE_MINIMAL).writerow(ids)
    return text.getvalue().removesuffix("\r\n") or _NO_IDS
