"""What a few typed letters may mean: a caller, a place, a time or a train, a day."""

import re
import unicodedata
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from fmt_desktop._scenario import rides
from fmt_desktop._scenario.days import day_text, parse_day
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.requests import TIME_FIELDS, Request
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import place_labels
from fmt_desktop._units import after_midnight, clock, parse_clock

_MOST = 200
_TIME = re.compile(r"(?<![^\s])(\d{1,2}?)(?:[:.h]?(\d\d)(:\d\d)?)?(\s*[ap]\.?m\b\.?)?(?![\d:.])", re.IGNORECASE)
_KINDS = {
    "time_s": ["ready", "at"],
    "arrive_by_s": ["arrive", "by"],
    "to_train": ["catch", "train"],
    "from_train": ["meet", "from", "train"],
}


class Suggestion(NamedTuple):
    text: str
    value: Any
    note: str = ""
    fits: bool = True
    """It is what was typed, and not only near to it."""


class When(NamedTuple):
    """One of a request's time fields, or none of them."""

    field: str | None = None
    value: int | str | None = None

    @classmethod
    def of(cls, request: Request) -> "When":
        return next((cls(name, value) for name in TIME_FIELDS if (value := getattr(request, name)) is not None), cls())

    @property
    def fields(self) -> dict[str, Any]:
        return dict.fromkeys(TIME_FIELDS) | ({self.field: self.value} if self.field else {})


def folded(text: str) -> str:
    """Without case and accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


class Suggestions:
    def __init__(self, scenario: Scenario, known: tuple[Request, ...], now_s: int | None = None) -> None:
        """`known` are the bookings to find callers in. A live shift has a `now_s`."""
        self.scenario, self._known, self.now_s = scenario, known, now_s

    @cached_property
    def _labels(self) -> dict[Ref, str]:
        closed = {Ref("stop", stop.id) for stop in self.scenario.stops if stop.closed}
        labels = place_labels(self.scenario).items()
        return {
            ref: label
            + " (closed)" * (ref in closed)
            + " station" * (ref.kind == "station" and "station" not in folded(label))
            for ref, label in labels
            if ref.kind != "charger"
        }

    @cached_property
    def _searched(self) -> list[tuple[str, Ref]]:
        return [(folded(f" {label} {ref.id} "), ref) for ref, label in self._labels.items()]

    def place_text(self, end: rides.End) -> str:
        return self._labels.get(end, end.id) if isinstance(end, Ref) else f"Point {end.lat:.5f}, {end.lon:.5f}"

    def places(self, text: str) -> list[Suggestion]:
        """Those whose name begins so come first, then those with a word that does."""
        words = folded(text).split()
        found = [(name, ref) for name, ref in self._searched if all(word in name for word in words)]

        def rank(entry: tuple[str, Ref]) -> tuple[bool, bool, int]:
            name, ref = entry
            is_exact = name.startswith(f" {' '.join(words)} {folded(ref.id)} ") or [folded(ref.id)] == words
            return not is_exact, not name.startswith(f" {words[0]}"), sum(f" {word}" not in name for word in words)

        refs = [ref for _, ref in (sorted(found, key=rank) if words else found)[:_MOST]]
        return [Suggestion(self._labels[ref], ref) for ref in refs]

    @cached_property
    def _callers(self) -> list[tuple[str, str, list[Request]]]:
        """Each one's name and phone as they are searched, and bookings. The latest to call comes first."""
        callers = defaultdict(list)
        for request in reversed(self._known):
            if request.name or request.phone:
                callers[folded(request.name).strip(), _digits(request.phone)].append(request)
        return [(name, phone, requests) for (name, phone), requests in callers.items()]

    def names(self, text: str) -> list[Suggestion]:
        """A name is never completed unasked: it may be a new caller's."""
        words = folded(text).split()
        found = [(name, own) for name, _, own in self._callers if words and all(word in name for word in words)]
        found.sort(key=lambda caller: caller[0].split() != words)
        return [self._caller(own, "name", "phone", fits=name.split() == words) for name, own in found[: _MOST // 10]]

    def phones(self, text: str) -> list[Suggestion]:
        digits = _digits(text)
        found = [own for _, phone, own in self._callers if len(digits) > 2 and digits in phone]
        return [self._caller(own, "phone", "name", fits=False) for own in found[: _MOST // 10]]

    def _caller(self, requests: list[Request], shown: str, other: str, *, fits: bool) -> Suggestion:
        """With the ride that they book most; of a ride and its way back, the earlier in the day."""
        counts = Counter(map(rides.ends_of, requests))
        usual = min(requests, key=lambda r: (-counts[rides.ends_of(r)], self.scenario.times_of(r).wanted_s))
        ride = " → ".join(map(self.place_text, rides.ends_of(usual)))
        return Suggestion(getattr(usual, shown), usual, "  ·  ".join(filter(None, [getattr(usual, other), ride])), fits)

    def time_text(self, request: Request) -> str:
        when = When.of(request)
        if call := self.scenario.train_of(request):
            return f"{'Meet' if request.from_train else 'Catch'} the {call[1].label(arriving=bool(request.from_train))}"
        if isinstance(when.value, int):
            return f"{'Ready at' if when.field == 'time_s' else 'Arrive by'} {clock(when.value)}"
        return "At the start" if self.now_s is None else "Now"

    def times(self, ride: Request, text: str) -> list[Suggestion]:
        """812 is the 08:12 train, if there is one; or ready at 08:12; or arrive by then. Later trains follow."""

        def suggestion(when: When, *, fits: bool = True) -> Suggestion:
            return Suggestion(self.time_text(ride.model_copy(update=when.fields)), when, fits=fits)

        match, at_once = _TIME.search(text), suggestion(When())
        before, after = (
            folded(part).split() for part in ((text[: match.start()], text[match.end() :]) if match else (text, ""))
        )
        said = [word for word in (*before[:1], *after[:1]) if word == "train" or word in before]
        kinds = [kind for kind, names in _KINDS.items() if all(any(n.startswith(w) for n in names) for w in said[:1])]
        trains = [one for one in rides.connections(self.scenario, ride) if one.field in (kinds or _KINDS)]
        named = [word for word in (after if kinds else before + after) if word != "train"]
        trains = sorted(
            (one for one in trains if all(w in folded(one.train.name) for w in named)), key=lambda one: one.time_s
        )
        time_s = self._time_s(match) if match else None
        if time_s is None:
            digits = _digits(text)
            coming = [one for one in trains if one.time_s >= (self.now_s or 0) and _begins(one.time_s, digits)]
            first = [at_once] * folded(at_once.text).startswith(folded(text).strip())
            return first + [suggestion(When(one.field, one.train.id), fits=False) for one in coming[:_MOST]]
        exact = [When(one.field, one.train.id) for one in trains if one.time_s // 60 == time_s // 60]
        own = [When(kind, time_s) for kind in ("time_s", "arrive_by_s") if kind in kinds and not named]
        later = [When(one.field, one.train.id) for one in trains if one.time_s // 60 > time_s // 60][:_MOST]
        return [*map(suggestion, exact + own), *(suggestion(when, fits=False) for when in later)]

    def _time_s(self, match: re.Match[str]) -> int | None:
        with suppress(ValueError):
            text = f"{match[1]}:{match[2] or '00'}{match[3] or ''}{match[4] or ''}"
            return after_midnight(parse_clock(text), self.scenario.rules.start_s)
        return None


def days(text: str, today: date) -> list[Suggestion]:
    notes = {today: "today", today + timedelta(1): "tomorrow"}
    try:
        found = [parse_day(text, today)] if text.strip() else [today + timedelta(n) for n in range(28)]
    except ValueError:
        return []
    return [Suggestion(day_text(day), day, notes.get(day, "")) for day in found]


def _digits(text: str) -> str:
    return re.sub(r"\D", "", text)


def _begins(time_s: int, digits: str) -> bool:
    return _digits(clock(time_s)).lstrip("0").startswith(digits.lstrip("0"))
