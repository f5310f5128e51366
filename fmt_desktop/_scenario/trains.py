"""Trains as people type them: a list of times, or a headway."""

import re
from collections.abc import Iterable, Sequence
from itertools import count

from fmt_desktop._scenario.stations import MAX_TRAINS, Train
from fmt_desktop._units import LATEST_CLOCK_S, after_midnight, clock, parse_clock

_TIME = r"\d{1,2}:\d\d(?::\d\d)?(?:\s*[ap]\.?m\b\.?)?"
_HEADWAY = re.compile(rf"({_TIME})\s*(?:-|–|to)\s*({_TIME})\s*every\s*(\d+)(?:\s*min(?:utes)?\b)?(\s.*)?", re.I)
_CALL = re.compile(rf"({_TIME})(?:\s*/\s*({_TIME}))?(\s.*)?", re.I)
_LONGEST_NAME = 300


def parse_trains(text: str, start_s: int = 0) -> tuple[Train, ...]:
    """From entries such as “8:12 S2 to Buchs”, “8:40/8:42” (arrives/leaves) and “6:12-22:12 every 30 S2”.

    Commas, semicolons or lines part them. `start_s` says whether 0:10 is after midnight. Raises ValueError.
    """
    trains: list[Train] = []
    for entry in filter(None, map(str.strip, re.split(r"[;\n]|,(?=\s*(?:\d|$))", text))):
        if not (match := _HEADWAY.fullmatch(entry) or _CALL.fullmatch(entry)):
            raise ValueError(f"“{entry[:60]}” is not a train such as 8:12, or trains such as 6:12-22:12 every 30")
        first_s, last_s = (after_midnight(parse_clock(time or match[1]), start_s) for time in match.group(1, 2))
        name = (match.groups()[-1] or "").strip()
        if len(name) > _LONGEST_NAME:
            raise ValueError(f"the name of the train at {clock(first_s)} is longer than {_LONGEST_NAME} characters")
        if re.search(_TIME, name):
            raise ValueError(f"“{entry[:60]}” has several times: put a comma between trains")
        if re.match(r"every\b", name, re.IGNORECASE):
            raise ValueError(f"“{entry[:60]}” needs the last train's time too, as in 6:12-22:12 every 30")
        if match.re is _HEADWAY and re.match(r"(h|hrs?|hours?|s|secs?|seconds?)\b", name):
            raise ValueError(f"“{entry[:60]}”: give the headway in minutes")
        if match.re is _HEADWAY:
            trains += trains_every(first_s, last_s, int(match[3]), name)
        elif last_s < first_s:
            raise ValueError(f"the train “{entry[:60]}” leaves before it arrives (after midnight, write 24:10)")
        else:
            trains.append(Train(id="T", name=name, arrival_s=first_s, departure_s=last_s))
        _require_room(trains)
    return joined((), trains)


def trains_every(first_s: int, last_s: int, headway_min: int, name: str = "", stands_s: int = 0) -> tuple[Train, ...]:
    """They leave from `first_s` to `last_s`, each `stands_s` after it arrived. Raises ValueError."""
    if headway_min < 1:
        raise ValueError("trains must be at least a minute apart")
    if last_s < first_s:
        raise ValueError("the last train cannot leave before the first (after midnight, write 24:10)")
    times_s = range(first_s, min(last_s, LATEST_CLOCK_S) + 1, 60 * headway_min)
    return joined((), (Train(id="T", name=name, arrival_s=max(t - stands_s, 0), departure_s=t) for t in times_s))


def joined(present: Sequence[Train], further: Iterable[Train]) -> tuple[Train, ...]:
    """In time order, and none twice. Further trains get ids that are not in use. Raises ValueError."""
    used = {train.id for train in present}
    ids = (f"T{number}" for number in count(1) if f"T{number}" not in used)
    calls = {(train.name, train.arrival_s, train.departure_s) for train in present}
    trains = list(present)
    for train in sorted(further, key=lambda train: train.time_s):
        if (call := (train.name, train.arrival_s, train.departure_s)) not in calls:
            calls.add(call)
            trains.append(train.changed(id=next(ids)))
    _require_room(trains)
    return tuple(sorted(trains, key=lambda train: train.time_s))


def _require_room(trains: Sequence[Train]) -> None:
    if len(trains) > MAX_TRAINS:
        raise ValueError(f"a station can have at most {MAX_TRAINS:,} trains")
