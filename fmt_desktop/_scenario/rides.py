"""Where and when a request rides: in the words of one table cell, and as edits."""

import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.requests import (
    DROPOFF_FIELDS,
    NO_PROMISE,
    PERSONAL_FIELDS,
    PICKUP_FIELDS,
    TIME_FIELDS,
    Request,
    dropoff_place,
    pickup_place,
)
from fmt_desktop._scenario.stations import Train
from fmt_desktop._scenario.values import Point, Ref
from fmt_desktop._units import LATEST_CLOCK_S, after_midnight, clock, parse_clock

End = Ref | Point
"""A stop or a station, or a point."""
_STEPS_MIN = (*range(5, 60, 5), *range(60, 180, 15), *range(180, 721, 30))
_TRAIN = re.compile(r"(from\s+)?(?:the\s+)?(?:train\s+(\d\S*)|(\d.*?)\s*train)(.*)", re.IGNORECASE)


def ends_of(request: Request) -> tuple[End, End]:
    def end(ref: Ref, lat: float | None, lon: float | None) -> End:
        return ref if lat is None or lon is None else Point(lat=lat, lon=lon)

    return (
        end(pickup_place(request), request.lat, request.lon),
        end(dropoff_place(request), request.to_lat, request.to_lon),
    )


def asks_the_same(request: Request, other: Request) -> bool:
    """The same ride at the same time."""
    return ends_of(request) == ends_of(other) and all(getattr(request, n) == getattr(other, n) for n in TIME_FIELDS)


def between(origin: End, destination: End) -> dict[str, Any]:
    """The fields of a request that say so."""

    def fields(names: tuple[str, ...], end: End | None) -> dict[str, Any]:
        stop, station = (end.id if isinstance(end, Ref) and end.kind == kind else None for kind in ("stop", "station"))
        point = (end.lat, end.lon) if isinstance(end, Point) else (None, None)
        return dict(zip(names, (stop, station, *point), strict=True))

    return fields(PICKUP_FIELDS, origin) | fields(DROPOFF_FIELDS, None if destination == STATION else destination)


def with_end(scenario: Scenario, request: Request, side: Literal[0, 1], end: End) -> dict[str, Any]:
    """The fields for another pickup (0) or drop-off (1). Choosing its other end turns the ride round."""
    before = ends_of(request)
    ends = list(before[::-1] if end == before[1 - side] else before)
    ends[side] = end
    loses_its_train = (request.from_train and ends[0] != before[0]) or (request.to_train and ends[1] != before[1])
    return between(*ends) | (without_its_train(scenario, request) if loses_its_train else {})


def without_its_train(scenario: Scenario, request: Request) -> dict[str, Any]:
    """The fields that make its train's time its own."""
    times = scenario.times_of(request)
    fields = dict.fromkeys(TIME_FIELDS) | {"time_s": times.ready_s, "arrive_by_s": times.arrive_by_s}
    return fields | ({"booked_s": times.booked_s} if request.from_train else {})  # or it would become a walk-in


def ride_back(request: Request, new_id: str) -> Request:
    """For the same party, at a time still to be set."""
    shared = {*PERSONAL_FIELDS, "day", "weekdays", "party", "wheelchairs", "max_travel_min", "max_ride_min", "booked_s"}
    party = request.model_dump(include=shared)
    return Request(id=new_id, **between(*ends_of(request)[::-1]), **party)


class Connection(NamedTuple):
    field: str
    time_s: int
    train: Train
    text: str


def time_text(scenario: Scenario, request: Request) -> str:
    """07:05, by 08:10, or 08:12 train S2 to Buchs."""
    if call := scenario.train_of(request):
        return _connection(request, "from_train" if request.from_train else "to_train", call[1]).text
    if request.arrive_by_s is not None:
        return f"by {clock(request.arrive_by_s)}"
    return "" if request.time_s is None else clock(request.time_s)


def train_texts(scenario: Scenario, request: Request) -> list[str]:
    """The trains that it could catch, and those that it could come from."""
    return [connection.text for connection in connections(scenario, request)]


def other_times(scenario: Scenario, request: Request) -> tuple[list[Request], list[Request]]:
    """The same ride earlier and later, each with the nearest first. One for a train takes other trains."""
    wanted_s = scenario.times_of(request).wanted_s
    if call := scenario.train_of(request):
        field = "from_train" if request.from_train else "to_train"
        wanted_s = _connection(request, field, call[1]).time_s
        others = [one for one in connections(scenario, request) if one.field == field and one.time_s != wanted_s]
        alike = [one for one in others if one.train.name == call[1].name]  # of the same line and direction
        values: dict[int, Any] = {one.time_s: one.train.id for one in alike or others}
    else:
        field = "time_s" if request.arrive_by_s is None else "arrive_by_s"
        times_s = (wanted_s + 60 * sign * step for step in _STEPS_MIN for sign in (-1, 1))
        values = {time_s: time_s for time_s in times_s if 0 <= time_s <= LATEST_CLOCK_S}
    nearest = sorted(values, key=lambda time_s: abs(time_s - wanted_s))

    def side(sign: int) -> list[Request]:
        times_s = [time_s for time_s in nearest if sign * (time_s - wanted_s) > 0][: len(_STEPS_MIN)]
        return [request.changed(**{field: values[time_s]}, **NO_PROMISE) for time_s in times_s]

    return side(-1), side(1)


def parse_time(scenario: Scenario, request: Request, text: str) -> dict[str, Any]:
    """The fields for a `time_text`. A train needs only as much of its name as tells it apart. Raises ValueError."""

    def time_s(text: str) -> int:
        return after_midnight(parse_clock(text), scenario.rules.start_s)

    text, fields = text.strip(), dict.fromkeys(TIME_FIELDS)
    calls = list(connections(scenario, request))
    if fitting := [one for one in calls if one.text.split() == text.split()]:
        own = min(fitting, key=lambda one: getattr(request, one.field) != one.train.id)
        return fields | {own.field: own.train.id}
    if match := _TRAIN.fullmatch(text):
        field = "from_train" if match[1] or dropoff_place(request).kind != "station" else "to_train"
        calls = [one for one in calls if one.field == field]
        return fields | {field: _train_at(calls, time_s(match[2] or match[3]), match[4].strip()).id}
    if text.lower().startswith("by"):
        return fields | {"arrive_by_s": time_s(text[2:].strip())}
    try:
        return fields | {"time_s": time_s(text) if text else None}
    except ValueError:
        raise ValueError(f"“{text[:60]}” is not a time such as 7:05, by 8:10, or 8:12 train") from None


def _train_at(connections: list[Connection], time_s: int, name: str) -> Train:
    if not connections:
        raise ValueError("its ride needs a station that has trains. Add them under Stations")
    at_that_time = [one for one in connections if one.time_s // 60 == time_s // 60]
    fitting = [one for one in at_that_time if name.casefold() in one.train.name.casefold()]
    if len(fitting) == 1:
        return fitting[0].train
    nearest = fitting or at_that_time or sorted(connections, key=lambda one: abs(one.time_s - time_s))[:2]
    choice = " or ".join(f"the {one.text}" for one in sorted(nearest[:3], key=lambda one: one.time_s))
    fault = "several trains fit" if fitting else "no such train runs"
    raise ValueError(f"{fault} at {clock(time_s)}. Choose {choice}")


def connections(scenario: Scenario, request: Request) -> Iterator[Connection]:
    for field, place in (("to_train", dropoff_place(request)), ("from_train", pickup_place(request))):
        station = scenario.find(place) if place.kind == "station" else None
        for train in station.trains if station else ():
            if (train.departure_s if field == "to_train" else train.arrival_s) is not None:
                yield _connection(request, field, train)


def _connection(request: Request, field: str, train: Train) -> Connection:
    time_s = train.time_s if field == "to_train" else train.arrival_s or 0
    could_catch_one = field == "from_train" and dropoff_place(request).kind == "station"
    return Connection(field, time_s, train, f"{'from ' * could_catch_one}{clock(time_s)} train {train.name}".strip())
