"""A GTFS feed, and one day of it near the station. See docs/transit.md."""

from collections import Counter
from collections.abc import Callable, Container, Iterator
from datetime import date
from itertools import chain, product
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.model import Stop
from fmt_desktop._scenario.stations import Train
from fmt_desktop._scenario.timetable import MAX_CALLS, MAX_PATTERNS, MAX_TRANSIT_STOPS, Pattern, Timetable, TransitStop
from fmt_desktop._scenario.values import Point
from fmt_desktop._transit import fields, stop_times, trains
from fmt_desktop._transit.archive import Archive
from fmt_desktop._transit.days import DAYS_AROUND, starts_in_reach
from fmt_desktop._transit.service_days import ServiceDays
from fmt_desktop._transit.stop_times import Call, Place
from fmt_desktop._validation import cause

Bounds = tuple[float, float, float, float]
"""West, south, east, north."""


class _Trip(NamedTuple):
    route: str
    line: str
    service: str


def open_feed(path: Path, checkpoint: Callable[[], None] = lambda: None) -> "Feed":
    """Reads all but the rows of stop_times.txt, which wait for `Feed.timetable`. Raises UserError."""
    return Feed(Archive(path), checkpoint)


class Feed:
    def __init__(self, archive: Archive, checkpoint: Callable[[], None]) -> None:
        self._archive = archive
        with archive.rows(stop_times.TABLE, stop_times.COLUMNS):
            pass  # a wrong header is reported before the user is asked for a date
        self._places, self._boarding_places = _read_stops(archive, checkpoint)
        self._trips = _read_trips(archive, _read_lines(archive), checkpoint)
        self._headways = _read_headways(archive, self._trips) if archive.has("frequencies.txt") else {}
        trips_of: Counter[str] = Counter()
        for trip_id, trip in self._trips.items():
            trips_of[trip.service] += sum(map(len, self._headways.get(trip_id, [range(1)])))
        self._days = ServiceDays(archive, +trips_of)

    @property
    def dates(self) -> tuple[date, date]:
        """The first and the last day with a trip."""
        return self._days.dates

    def runs_on(self, day: date) -> bool:
        return bool(self._days.running(day.toordinal()))

    def suggest_date(self, wanted: date) -> date:
        """`wanted` if it has service, else the nearest day with normal service, on the same weekday if there is one."""
        return wanted if self.runs_on(wanted) else self._days.nearest_normal(wanted)

    def stops(self, bounds: Bounds) -> tuple[Stop, ...]:
        """Where passengers board: no station buildings, entrances or parts of platforms."""
        inside = self._inside(bounds)
        try:
            return tuple(Stop(id=s, **self._places[s]._asdict()) for s in self._boarding_places if s in inside)
        except ValidationError as error:
            raise UserError(f"{self._archive.path}: stops.txt: a stop_id {cause(error.errors()[0])}.") from error

    def timetable(self, day: date, bounds: Bounds, checkpoint: Callable[[], None] = lambda: None) -> Timetable:
        """Without patterns if nothing runs between two stops in `bounds`. Raises UserError."""
        archive, inside = self._archive, self._inside(bounds)
        days_of = self._days_around(day)
        called_at = stop_times.stops_called_at(archive, lambda _, stop: stop in inside, self._trips, checkpoint)
        trips = {trip for trip, stops in called_at.items() if len(stops) > 1 and self._trips[trip].service in days_of}

        numbers: dict[str, int] = {}
        starts: dict[tuple[tuple[str, object], ...], set[int]] = {}
        count = 0
        for trip_id, whole_trip in stop_times.read_calls(archive, trips, self._places, checkpoint).items():
            checkpoint()
            calls = [call for call in whole_trip if call.stop in inside]
            if len(calls) < 2:
                continue
            _, line, service = self._trips[trip_id]
            duration_s = calls[-1].arrival_s - calls[0].arrival_s
            runs = self._starts(trip_id, whole_trip[0], calls[0])
            runs = [starts_in_reach(run, days_later, duration_s) for run in runs for days_later in days_of[service]]
            if (count := count + len(calls) * sum(map(len, runs))) > MAX_CALLS:
                raise stop_times.too_large(archive)
            if any(runs):
                starts.setdefault(_shared_part(line, calls, numbers), set()).update(*runs)
        if len(numbers) > MAX_TRANSIT_STOPS or len(starts) > MAX_PATTERNS:
            raise stop_times.too_large(archive)
        return Timetable(
            source=fields.name(archive.path.name.encode(errors="replace").decode()),
            day=day.isoformat(),
            stops=tuple(TransitStop(**self._places[stop]._asdict()) for stop in numbers),
            patterns=tuple(self._pattern(dict(shared), starts_s) for shared, starts_s in starts.items()),
        )

    def trains(self, station: Point, day: date, checkpoint: Callable[[], None] = lambda: None) -> tuple[Train, ...]:
        """In order of time. Raises UserError, also if on no day does a train call there."""
        archive, days_of = self._archive, self._days_around(day)
        platforms, calling = self._platforms(station, checkpoint)
        lines = {trip: self._trips[trip].line for trip in calling if self._trips[trip].service in days_of}
        signs = trains.read_signs(archive, lines, checkpoint)

        def halts() -> Iterator[trains.Halt | None]:
            for trip, calls in stop_times.read_calls(archive, set(lines), self._places, checkpoint).items():
                for halt in trains.halts_of(signs[trip], calls, platforms, self._places):
                    for run in self._starts(trip, calls[0], calls[0]):
                        checkpoint()
                        for start_s, days_later in product(run, days_of[self._trips[trip].service]):
                            yield trains.on_the_day(halt, start_s - calls[0].arrival_s, days_later)

        return trains.as_trains(archive, filter(None, halts()))

    def _platforms(self, station: Point, checkpoint: Callable[[], None]) -> tuple[set[str], set[str]]:
        """And the trips that call at them. Trams count only where no other train calls."""
        archive, places, is_tram = self._archive, self._places, trains.rail_routes(self._archive)
        on_rails = {trip_id: is_tram[trip.route] for trip_id, trip in self._trips.items() if trip.route in is_tram}
        if not on_rails:
            raise UserError(f"{archive.path}: has no trains.")
        called_at = stop_times.stops_called_at(archive, lambda trip, _: trip in on_rails, on_rails, checkpoint)
        gaps_m = trains.metres_from(station, places)
        for with_trams in (False, True):
            trips = {trip: stops for trip, stops in called_at.items() if with_trams or not on_rails[trip]}
            served = places.keys() & chain.from_iterable(trips.values())
            if platforms := trains.platforms_among(archive, served, places, gaps_m):
                return platforms, {trip for trip, stops in trips.items() if not platforms.isdisjoint(stops)}
        raise trains.none_near(archive, served, places, gaps_m)

    def _days_around(self, day: date) -> dict[str, list[int]]:
        """For each service, how many days after `day` it runs."""
        days_of: dict[str, list[int]] = {}
        for days_later in DAYS_AROUND:
            for service in self._days.running(day.toordinal() + days_later):
                days_of.setdefault(service, []).append(days_later)
        return days_of

    def _inside(self, bounds: Bounds) -> set[str]:
        west, south, east, north = bounds
        width = east - west if west <= east else east - west + 360
        return {s for s, (_, lat, lon) in self._places.items() if south <= lat <= north and (lon - west) % 360 <= width}

    def _starts(self, trip_id: str, first: Call, first_inside: Call) -> list[range]:
        """When its vehicles reach the area. With headways, the times of a trip only say how long it takes."""
        lead_s = first_inside.arrival_s - first.departure_s
        runs = self._headways.get(trip_id, [range(first.departure_s, first.departure_s + 1)])
        return [range(run.start + lead_s, run.stop + lead_s, run.step) for run in runs]

    def _pattern(self, shared: dict[str, object], starts_s: set[int]) -> Pattern:
        try:
            return Pattern.model_validate(shared | {"starts_s": sorted(starts_s)})
        except ValidationError as error:
            cause = f"a trip of line “{shared['line']}” takes more than two days, or has thousands of stops"
            raise UserError(f"{self._archive.path}: stop_times.txt: {cause}.") from error


def _shared_part(line: str, calls: list[Call], numbers: dict[str, int]) -> tuple[tuple[str, object], ...]:
    """The fields of a pattern but its starts. Stops that are new get the next of `numbers`."""
    start_s = calls[0].arrival_s
    return (
        ("line", line),
        ("stops", tuple(numbers.setdefault(call.stop, len(numbers)) for call in calls)),
        ("arrivals_s", tuple(call.arrival_s - start_s for call in calls)),
        ("departures_s", tuple(call.departure_s - start_s for call in calls)),
        ("no_boarding", tuple(position for position, call in enumerate(calls) if not call.boarding)),
        ("no_alighting", tuple(position for position, call in enumerate(calls) if not call.alighting)),
    )


def _read_stops(archive: Archive, checkpoint: Callable[[], None]) -> tuple[dict[str, Place], list[str]]:
    """Stations are kept too, since some feeds let trips call at them, against the rules."""
    places: dict[str, Place] = {}
    boarding_places: dict[str, None] = {}
    with archive.rows("stops.txt", "stop_id stop_lat stop_lon", "stop_name location_type", checkpoint) as rows:
        for stop, lat, lon, name, location_type in rows:
            is_boarding_place = fields.choice("location_type", location_type or "0", 0, 4) == 0
            if is_boarding_place or (lat and lon):
                where = fields.number("stop_lat", lat, -90, 90), fields.number("stop_lon", lon, -180, 180)
                if places.setdefault(fields.key("stop_id", stop), Place(fields.name(name), *where))[1:] != where:
                    raise ValueError(f"stop “{stop}” is listed again, at another place")
            if is_boarding_place:
                boarding_places[stop] = None
    if not places:
        raise UserError(f"{archive.path}: stops.txt: lists no stop.")
    return places, list(boarding_places)


def _read_lines(archive: Archive) -> dict[str, str]:
    with archive.rows("routes.txt", "route_id", "route_short_name route_long_name") as rows:
        return {fields.key("route_id", route): fields.name(short or long or route) for route, short, long in rows}


def _read_trips(archive: Archive, lines: dict[str, str], checkpoint: Callable[[], None]) -> dict[str, _Trip]:
    trips: dict[str, _Trip] = {}
    kinds: dict[_Trip, _Trip] = {}  # a million trips share a few thousand of these
    with archive.rows("trips.txt", "trip_id route_id service_id", checkpoint=checkpoint) as rows:
        for trip_id, route, service in rows:
            if route not in lines:
                raise ValueError(f"route “{route}” is not in routes.txt")
            trip = _Trip(route, lines[route], fields.key("service_id", service))
            if trips.setdefault(fields.key("trip_id", trip_id), kinds.setdefault(trip, trip)) != trip:
                raise ValueError(f"trip “{trip_id}” is listed again, with another route or service")
    return trips


def _read_headways(archive: Archive, trips: Container[str]) -> dict[str, list[range]]:
    """Departures from the first stop. Where they are not exact, this is one even timetable that keeps the headway."""
    headways: dict[str, list[range]] = {}
    with archive.rows("frequencies.txt", "trip_id start_time end_time headway_secs") as rows:
        for trip, start, end, headway in rows:
            if trip not in trips:
                raise ValueError(f"trip “{trip}” is not in trips.txt")
            start_s, end_s = fields.seconds("start_time", start), fields.seconds("end_time", end)
            if end_s < start_s:
                raise ValueError(f"end_time {end} is before start_time {start}; after midnight, hours go on from 24")
            run = range(start_s, max(end_s, start_s + 1), fields.whole("headway_secs", headway, least=1))
            headways.setdefault(trip, []).append(run)
    return headways
