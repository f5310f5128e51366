"""From stop_times.txt to the calls of the trips that serve an area, each with both of its times."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import cos, hypot, radians
from sys import intern
from typing import NamedTuple

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.timetable import MAX_CALLS
from fmt_desktop._transit import fields
from fmt_desktop._transit.archive import Archive
from fmt_desktop._units import DAY_S, clock

TABLE = "stop_times.txt"
COLUMNS = "trip_id stop_id stop_sequence arrival_time departure_time"
_OPTIONAL = "pickup_type drop_off_type shape_dist_traveled start_pickup_drop_off_window"
_BLANK = -1
_NOT_AVAILABLE = 1
_ROUNDING_S = 60


class Place(NamedTuple):
    name: str
    lat: float
    lon: float


@dataclass(slots=True)
class Call:
    row: int
    stop: str
    arrival_s: int
    departure_s: int
    boarding: bool
    alighting: bool
    along: float | None


def stops_called_at(
    archive: Archive, wanted: Callable[[str, str], bool], known: Container[str], checkpoint: Callable[[], None]
) -> dict[str, list[str]]:
    """By trip, in no order. `wanted` is given a trip and a stop."""
    calls: dict[str, list[str]] = {}
    names_a_stop = False
    with archive.rows(TABLE, "trip_id stop_id", checkpoint=checkpoint) as rows:
        for trip, stop in rows:
            names_a_stop = names_a_stop or bool(stop)
            if wanted(trip, stop):
                if trip not in known:
                    raise ValueError(f"trip “{trip}” is not in trips.txt")
                calls.setdefault(trip, []).append(intern(stop))
    if not names_a_stop:
        raise UserError(f"{archive.path}: {TABLE}: no trip calls at any stop.")
    return calls


def read_calls(
    archive: Archive, trips: set[str], places: Mapping[str, Place], checkpoint: Callable[[], None]
) -> dict[str, list[Call]]:
    """All of each trip, since a blank time inside the area may lie between timed stops outside it."""
    found: dict[str, dict[int, Call]] = {}
    count = 0
    with archive.rows(TABLE, COLUMNS, _OPTIONAL, checkpoint) as rows:
        for trip, stop, sequence, arrival, departure, pickup, drop_off, along, on_demand in rows:
            if trip not in trips or on_demand:
                continue
            if fields.key("stop_id", stop) not in places:
                raise ValueError(f"stop “{stop}” is not in stops.txt")
            arrival_s = fields.seconds("arrival_time", arrival) if arrival else _BLANK
            departure_s = fields.seconds("departure_time", departure) if departure else arrival_s
            call = Call(
                rows.number,
                stop,
                arrival_s if arrival else departure_s,
                departure_s,
                fields.choice("pickup_type", pickup or "0", 0, 3) != _NOT_AVAILABLE,
                fields.choice("drop_off_type", drop_off or "0", 0, 3) != _NOT_AVAILABLE,
                fields.number("shape_dist_traveled", along, 0, 10**9) if along else None,
            )
            first = found.setdefault(trip, {}).setdefault(fields.whole("stop_sequence", sequence), call)
            if (first.stop, first.arrival_s, first.departure_s) != (stop, call.arrival_s, departure_s):
                raise ValueError(f"trip “{trip}” has stop_sequence {sequence} already, in row {first.row}")
            if (count := count + 1) > MAX_CALLS:
                raise too_large(archive)
    in_order = {trip: [calls[sequence] for sequence in sorted(calls)] for trip, calls in found.items()}
    for trip, calls in in_order.items():
        checkpoint()
        _put_in_order(archive, trip, calls)
        _fill_blanks(calls, places)
    return in_order


def too_large(archive: Archive) -> UserError:
    return UserError(f"{archive.path}: has more service in this area than a scenario can hold. Choose a smaller area.")


def _put_in_order(archive: Archive, trip: str, calls: list[Call]) -> None:
    """Mends two common slips: 00:10 for 24:10, and rounding to minutes that steps back."""
    for end, call in (("first", calls[0]), ("last", calls[-1])):
        if call.arrival_s == _BLANK:
            raise archive.fault(TABLE, call.row, f"trip “{trip}” has no time at its {end} stop")
    latest_s = 0

    def onwards(time_s: int, row: int) -> int:
        nonlocal latest_s
        if latest_s - time_s > DAY_S // 2:
            time_s += DAY_S
        if latest_s - time_s > _ROUNDING_S:
            raise archive.fault(
                TABLE, row, f"trip “{trip}” goes back in time, from {clock(latest_s)} to {clock(time_s)}"
            )
        latest_s = max(latest_s, time_s)
        return latest_s

    for call in calls:
        if call.arrival_s != _BLANK:
            call.arrival_s, call.departure_s = onwards(call.arrival_s, call.row), onwards(call.departure_s, call.row)


def _fill_blanks(calls: list[Call], places: Mapping[str, Place]) -> None:
    timed = [position for position, call in enumerate(calls) if call.arrival_s != _BLANK]
    for first, last in pairwise(timed):
        if last - first > 1:
            stretch = calls[first : last + 1]
            start_s, span_s = stretch[0].departure_s, stretch[-1].arrival_s - stretch[0].departure_s
            covered = list(accumulate(_leg_lengths(stretch, places)))
            for call, so_far in zip(stretch[1:-1], covered, strict=False):
                call.arrival_s = call.departure_s = start_s + round(span_s * so_far / covered[-1])


def _leg_lengths(calls: list[Call], places: Mapping[str, Place]) -> list[float]:
    """In any unit: along the road if the feed says, else as the crow flies, else all alike."""
    along = [call.along for call in calls if call.along is not None]
    if len(along) == len(calls) and along == sorted(along) and along[-1] > along[0]:
        return [later - earlier for earlier, later in pairwise(along)]
    stops = [places[call.stop] for call in calls]
    straight = [hypot(b.lat - a.lat, (b.lon - a.lon) * cos(radians(a.lat))) for a, b in pairwise(stops)]
    return straight if any(straight) else [1.0] * len(straight)
