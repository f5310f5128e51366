"""Which of a feed's trips are trains, which of its stops are a station's platforms, and what a train is called."""

from collections import Counter
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from pyproj import Geod

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.stations import MAX_TRAINS, Train
from fmt_desktop._scenario.values import Point
from fmt_desktop._transit import fields
from fmt_desktop._transit.archive import Archive
from fmt_desktop._transit.stop_times import Call, Place
from fmt_desktop._units import DAY_S, LATEST_CLOCK_S, clock, distance

_RAIL = {1, 2, 12, *range(100, 200), *range(300, 700)}
_TRAMS = {0, *range(900, 1000)}
_NEAREST_PLATFORM_M = 600
_ACROSS_A_STATION_M = 300
_SERVICE_DAY_S = range(4 * 3600, DAY_S + 4 * 3600)


class Sign(NamedTuple):
    number: str
    line: str
    headsign: str


class Halt(NamedTuple):
    """One call of a trip at the station, in the trip's own times."""

    number: str
    name: str
    arrival_s: int | None
    departure_s: int | None


def rail_routes(archive: Archive) -> dict[str, bool]:
    """For each route on rails, whether it is a tram or light rail."""
    with archive.rows("routes.txt", "route_id route_type") as rows:
        types = {route: fields.whole("route_type", route_type) for route, route_type in rows}
    return {route: route_type in _TRAMS for route, route_type in types.items() if route_type in _RAIL | _TRAMS}


def metres_from(station: Point | Place, places: Mapping[str, Place]) -> dict[str, float]:
    lons, lats, count = [p.lon for p in places.values()], [p.lat for p in places.values()], len(places)
    metres = Geod(ellps="WGS84").inv([station.lon] * count, [station.lat] * count, lons, lats)[2]
    return dict(zip(places, metres, strict=True))


def platforms_among(
    archive: Archive, served: Collection[str], places: Mapping[str, Place], gaps_m: Mapping[str, float]
) -> set[str]:
    """The nearest of the `served` stops, those little farther away, and all that share a parent station with these."""
    with archive.rows("stops.txt", "stop_id", "parent_station") as rows:
        parents = {stop: parent or stop for stop, parent in rows if stop in served}
    own_gaps_m = {stop: min(gaps_m[stop], gaps_m.get(parents[stop], gaps_m[stop])) for stop in served}
    nearest = min(sorted(served), key=own_gaps_m.__getitem__, default=None)
    if nearest is None or own_gaps_m[nearest] > _NEAREST_PLATFORM_M:
        return set()
    around_m = metres_from(places[nearest], {stop: places[stop] for stop in served})
    halls = {parents[stop] for stop in served if around_m[stop] <= _ACROSS_A_STATION_M}
    return {stop for stop in served if parents[stop] in halls}


def none_near(
    archive: Archive, served: Collection[str], places: Mapping[str, Place], gaps_m: Mapping[str, float]
) -> UserError:
    if not served:
        return UserError(f"{archive.path}: has no trains.")
    nearest = min(sorted(served), key=gaps_m.__getitem__)
    return UserError(
        f"{archive.path}: none of its trains calls within {_NEAREST_PLATFORM_M} m of the station."
        f" The nearest call at “{places[nearest].name or nearest}”, {distance(gaps_m[nearest])} away."
    )


def read_signs(archive: Archive, lines: Mapping[str, str], checkpoint: Callable[[], None]) -> dict[str, Sign]:
    """Of the trips in `lines`, which gives the line of each."""
    with archive.rows("trips.txt", "trip_id", "trip_short_name trip_headsign", checkpoint) as rows:
        return {
            trip: Sign(fields.name(number), lines[trip], fields.name(headsign))
            for trip, number, headsign in rows
            if trip in lines
        }


def halts_of(
    sign: Sign, calls: Sequence[Call], platforms: Container[str], places: Mapping[str, Place]
) -> Iterator[Halt]:
    """Calls in a row at the station's platforms are one halt. A ring line may make several."""
    for is_here, group in groupby(calls, lambda call: call.stop in platforms):
        here = list(group)
        is_first, is_last = here[0] is calls[0], here[-1] is calls[-1]
        arrivals_s = [call.arrival_s for call in here if call.alighting and not is_first]
        departures_s = [call.departure_s for call in here if call.boarding and not is_last]
        if is_here and (arrivals_s or departures_s):
            towards = sign.headsign or places[calls[-1].stop].name
            way, end = ("from", places[calls[0].stop].name) if is_last else ("to", towards)
            words = (sign.number if sign.number not in sign.line.split() else "", sign.line, end and f"{way} {end}")
            departure_s = max(departures_s, default=None)
            arrival_s = min([*arrivals_s, *departures_s]) if arrivals_s else None
            yield Halt(sign.number[:200].strip(), fields.name(" ".join(words)), arrival_s, departure_s)


def on_the_day(halt: Halt, later_s: int, days_later: int) -> Halt | None:
    """The day's own trips count wherever the clock reaches, and those of other days from 4:00 until 4:00."""
    shift_s = later_s + days_later * DAY_S
    arrival_s, departure_s = (None if s is None else s + shift_s for s in (halt.arrival_s, halt.departure_s))
    times_s = [time_s for time_s in (arrival_s, departure_s) if time_s is not None]
    if times_s[0] < 0 or times_s[-1] > LATEST_CLOCK_S or (days_later and times_s[-1] not in _SERVICE_DAY_S):
        return None
    return halt._replace(arrival_s=arrival_s, departure_s=departure_s)


def as_trains(archive: Archive, halts: Iterable[Halt]) -> tuple[Train, ...]:
    """A train's id is its number. Without a number of its own, it is its time and name."""
    distinct: dict[tuple[int, str], Halt] = {}
    for halt in halts:
        time_s = (halt.arrival_s or 0) if halt.departure_s is None else halt.departure_s
        distinct.setdefault((time_s, halt.name[:180]), halt)
        if len(distinct) > MAX_TRAINS:
            raise UserError(f"{archive.path}: has more than the limit of {MAX_TRAINS:,} trains a day at the station.")
    numbered = Counter(halt.number for halt in distinct.values())
    return tuple(
        Train(
            id=number if number and numbered[number] == 1 else f"{clock(time_s)} {short_name}",
            name=name,
            arrival_s=arrival_s,
            departure_s=departure_s,
        )
        for (time_s, short_name), (number, name, arrival_s, departure_s) in sorted(distinct.items())
    )
