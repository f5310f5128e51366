"""How passengers reach the station today: walk, wait, ride, change. See docs/transit.md."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import shapely
from pydantic import ValidationError

from fmt_desktop._errors import UserError
from fmt_desktop._roads.projection import Points, projection_around
from fmt_desktop._scenario.timetable import Pattern, Timetable, TransitStop
from fmt_desktop._transit.days import DAYS_AROUND, LONGEST_JOURNEY_S, starts_in_reach
from fmt_desktop._transit.profile import NO_WAY, RIDE, SECOND, Network, Numbers, Profile, Walks
from fmt_desktop._units import DAY_S
from fmt_desktop._validation import cause

LONGEST_WALK_S = 3600
_HOUR_S = 3600
_LATEST_S = 3 * DAY_S


class Walking(NamedTuple):
    speed_kmh: float = 4.8
    detour_factor: float = 1.3
    """Metres walked for each metre as the crow flies."""
    longest_m: float = 1000
    """Walked to the first stop, between two stops, or from the last."""
    change_s: int = 60
    """To spare at each change, besides the walk."""


class Journey(NamedTuple):
    walk_s: int
    wait_s: int
    ride_s: int
    changes: int
    lines: tuple[str, ...]
    """Empty for a walk all the way."""

    @property
    def total_s(self) -> int:
        return self.walk_s + self.wait_s + self.ride_s


class Transit:
    """Keep one for as long as its timetables hold: it remembers its last search. Safe to share between threads."""

    def __init__(self, timetables: Sequence[Timetable], station: tuple[float, float], walking: Walking) -> None:
        self._walking = walking
        self._projection = projection_around(station[1], station[0])
        stops = self._projection.to_metres([(stop.lon, stop.lat) for table in timetables for stop in table.stops])
        self._stops, self._tree = stops, shapely.STRtree(shapely.points(stops))
        self._reach_m = min(walking.longest_m, LONGEST_WALK_S * walking.speed_kmh / 3.6) / walking.detour_factor
        first_stops = accumulate((len(table.stops) for table in timetables), initial=0)
        patterns = [(p, first) for table, first in zip(timetables, first_stops, strict=False) for p in table.patterns]
        gaps_m = np.hypot(*stops.T)
        to_station_s = np.where(gaps_m <= self._reach_m, self._walk_s(gaps_m), -1)
        change_s = min(walking.change_s, LONGEST_JOURNEY_S)
        self._network = Network(patterns, to_station_s, self._walks_from(stops), change_s)
        self._last: tuple[int, int, Profile] | None = None

    def journeys(
        self,
        places: Sequence[tuple[float, float]],
        times_s: Sequence[int],
        checkpoint: Callable[[], None] = lambda: None,
    ) -> list[Journey | None]:
        """The earliest arrival for each who sets out from a longitude and latitude; None if there is no sensible way.

        Of journeys that arrive together, that with the fewest changes counts, and then that with the least walking.
        """
        if len(places) != len(times_s):
            raise ValueError("each place needs one time")
        if not len(places):
            return []
        points, place_of = np.unique(np.asarray(places, np.float64), axis=0, return_inverse=True)
        points, place_of = self._projection.to_metres(points), place_of.ravel()
        ready_s = np.clip(times_s, -_LATEST_S // 2, _LATEST_S).astype(np.int64)  # no timetable reaches beyond
        first_s, profile = self._profile(int(ready_s.min()), int(ready_s.max()) + LONGEST_JOURNEY_S, checkpoint)
        ready_s -= first_s

        all_the_way_s = self._walk_s(np.hypot(*points.T))[place_of]
        on_foot = np.where(all_the_way_s <= LONGEST_WALK_S, (ready_s + all_the_way_s) * SECOND + all_the_way_s, NO_WAY)
        labels, calls = profile.best(self._walks_from(points), place_of, ready_s, on_foot, checkpoint)

        ride_s = np.zeros(len(places), np.int64)
        lines: list[tuple[str, ...]] = [()] * len(places)
        for ride in profile.rides(calls):
            ride_s[ride.journeys] += ride.seconds
            for journey, pattern in zip(ride.journeys.tolist(), ride.patterns.tolist(), strict=True):
                lines[journey] += (self._network.patterns[pattern][0].line,)
        parts = zip(
            (labels // SECOND - ready_s).tolist(), (labels % RIDE).tolist(), ride_s.tolist(), lines, strict=True
        )
        return [
            Journey(walk, total - walk - ride, ride, max(len(taken) - 1, 0), taken)
            if total <= LONGEST_JOURNEY_S
            else None
            for total, walk, ride, taken in parts
        ]

    def _profile(self, first_s: int, last_s: int, checkpoint: Callable[[], None]) -> tuple[int, Profile]:
        """Over whole hours, so that the next plan's passengers mostly fall within it too."""
        known = self._last
        if known is None or first_s < known[0] or last_s > known[1]:
            first_s, last_s = first_s - first_s % _HOUR_S, last_s + -last_s % _HOUR_S
            known = self._last = first_s, last_s, Profile(self._network, first_s, last_s, checkpoint)
        return known[0], known[2]

    def _walk_s(self, gaps_m: np.ndarray) -> Numbers:
        return np.round(gaps_m * self._walking.detour_factor * 3.6 / self._walking.speed_kmh).astype(np.int64)

    def _walks_from(self, points: Points) -> Walks:
        """Nearest stops first."""
        origins, stops = self._tree.query(shapely.box(*(points - self._reach_m).T, *(points + self._reach_m).T))
        gaps_m = np.hypot(*(points[origins] - self._stops[stops]).T)
        order = np.lexsort((stops, gaps_m, origins))
        order = order[gaps_m[order] <= self._reach_m]
        first = np.searchsorted(origins[order], np.arange(len(points) + 1))
        return Walks(first, stops[order].astype(np.int64), self._walk_s(gaps_m[order]))


def line_timetable(
    name: str,
    stops: Sequence[TransitStop],
    legs_s: Sequence[int],
    dwell_s: int,
    headway_s: int,
    first_s: int,
    last_s: int,
) -> Timetable:
    """A line that runs one way, every day. It leaves its first stop from `first_s` up to and including `last_s`.

    A `last_s` before `first_s` is after midnight. `dwell_s` is spent at each stop on the way. Raises UserError.
    """
    if len(stops) < 2 or len(legs_s) != len(stops) - 1:
        raise UserError(f"Line “{name}” needs at least two stops, and a driving time from each to the next.")
    if headway_s < 1 or min(legs_s) < 0 or dwell_s < 0:
        raise UserError(f"Line “{name}” needs a headway above zero, and a way from each stop to the next.")
    arrivals_s = [0, *(leaving_s - dwell_s for leaving_s in accumulate(int(leg_s) + dwell_s for leg_s in legs_s))]
    departures_s = [0, *(arrival_s + dwell_s for arrival_s in arrivals_s[1:-1]), arrivals_s[-1]]
    service_s = last_s - first_s if last_s >= first_s else (last_s - first_s) % DAY_S
    daily = range(first_s, first_s + min(service_s + 1, DAY_S), headway_s)
    try:
        pattern = Pattern(
            line=name,
            stops=tuple(range(len(stops))),
            arrivals_s=tuple(arrivals_s),
            departures_s=tuple(departures_s),
            starts_s=tuple(start_s for day in DAYS_AROUND for start_s in starts_in_reach(daily, day, arrivals_s[-1])),
        )
        return Timetable(source=name, stops=tuple(stops), patterns=(pattern,))
    except ValidationError as error:
        raise UserError(f"Line “{name}” is too long or too frequent: {cause(error.errors()[0])}.") from error
