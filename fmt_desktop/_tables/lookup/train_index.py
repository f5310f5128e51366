"""Finds the train that a cell names."""

import re
from collections import defaultdict

from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._tables.vocabulary.fields import folded
from fmt_desktop._tables.vocabulary.values import quoted
from fmt_desktop._units import DAY_S, parse_clock

_CLOCK = re.compile(r"(?<![\d:])\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?", re.IGNORECASE)
_MOST_NAMED = 4


def time_and_name(text: str) -> tuple[int | None, str]:
    """Of “08:12 S2 to Buchs”, “S2 (8:12)”, “the 8:12 train” or “4711”."""
    match = _CLOCK.search(text)
    try:
        time_s = match and parse_clock(match[0])
    except ValueError:
        return None, text
    return time_s, _CLOCK.sub(" ", text, 1)


def _words(name: str) -> set[str]:
    return set(map(folded, re.findall(r"[^\W_]+", name))) - {"the", "train", "zug", "at", "uhr"}


class TrainIndex:
    """The trains that arrive at a station, or those that leave it."""

    def __init__(self, station: Station, *, arriving: bool) -> None:
        self._station, self._arriving = station, arriving
        self._times_s = {
            t.id: s for t in station.trains if (s := t.arrival_s if arriving else t.departure_s) is not None
        }
        self._names = {train.id: _words(train.name) for train in station.trains}
        self._by_minute: dict[int, list[Train]] = defaultdict(list)
        for train in station.trains:  # people know a train by either of its times
            for minute in {s % DAY_S // 60 for s in (train.arrival_s, train.departure_s) if s is not None}:
                self._by_minute[minute].append(train)

    def find(self, text: str, time_s: int | None, name: str) -> Train | None:
        """By id, else by its time and words of its name. None if none has that time. Raises ValueError."""
        station, verb = self._station, "arrives at" if self._arriving else "leaves"
        if text in station.train and (text in self._times_s or time_s is None):
            if text not in self._times_s:
                raise ValueError(f"the train {quoted(text)} never {verb} {station.label}")
            return station.train[text]
        then = station.trains if time_s is None else self._by_minute.get(time_s % DAY_S // 60, [])
        usable, words = [train for train in then if train.id in self._times_s], _words(name)
        found = [t for t in usable if words <= self._names[t.id] or folded(name) == folded(t.name)]
        if time_s is not None:
            found = found or [train for train in usable if not train.name]
            if not found:
                return None
            found = [train for train in found if self._names[train.id] == words] or found
            gaps_s = {train.id: abs(self._times_s[train.id] - time_s) for train in found}
            found = [train for train in found if gaps_s[train.id] == min(gaps_s.values())]
        elif not found or not words:
            raise ValueError(f"no train {quoted(text)} {verb} {station.label}")
        if len({self._times_s[train.id] for train in found}) > 1:  # of several at one time, any will do
            labels = ", ".join(train.label(arriving=self._arriving) for train in found[:_MOST_NAMED])
            raise ValueError(f"{quoted(text)} may be any of the trains {labels}{', …' * (len(found) > _MOST_NAMED)}")
        return found[0]

    def text_of(self, train: Train) -> str:
        """Its time and name, which also mean something to a person or another scenario, unless they fit another."""
        label = train.label(arriving=self._arriving)
        try:
            return label if self.find(label, *time_and_name(label)) == train else train.id
        except ValueError:
            return train.id
