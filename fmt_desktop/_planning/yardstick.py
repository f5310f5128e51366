"""What the same passengers would face today, by bus or on foot."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

import solver
from fmt_desktop._planning.road_access import RoadAccess
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import STATION, Ref, Request, Scenario, dropoff_place, pickup_place
from fmt_desktop._scenario.shift import Line, Walk
from fmt_desktop._scenario.timetable import Timetable, TransitStop
from fmt_desktop._units import counted, difference_s, minutes

if TYPE_CHECKING:
    from fmt_desktop._transit.journeys import Journey, Transit

_EARLIEST_MIN = 128  # before a time to arrive by


class Yardstick(NamedTuple):
    transit_s: int | None = None
    transit_way: str | None = None


def has_transit(scenario: Scenario) -> bool:
    return scenario.timetable is not None or bool(scenario.lines)


def yardsticks(
    access: RoadAccess, requests: Sequence[Request], checkpoint: Callable[[], None]
) -> tuple[Yardstick, ...]:
    """One for each request; or none at all, if the scenario knows of no transit.

    It is blank unless the request goes to the main station: only those journeys are searched.
    """
    scenario, places = access.scenario, access.scenario.places()
    if not has_transit(scenario) or not requests:
        return ()
    drawn = filter(None, (_timetable_of(access, line, checkpoint) for line in scenario.lines))
    transit = _transit((*filter(None, [scenario.timetable]), *drawn), places[STATION], scenario.walk)
    times = {n: scenario.times_of(r) for n, r in enumerate(requests) if dropoff_place(r) == STATION}
    found: dict[int, Journey | None] = {}
    for is_ready, search in ((True, transit.journeys), (False, partial(_arriving_by, transit))):
        asked = {n: requests[n] for n, own in times.items() if (own.ready_s is not None) == is_ready}
        points = [places[pickup_place(r)] if r.lon is None or r.lat is None else (r.lon, r.lat) for r in asked.values()]
        found |= zip(asked, search(points, [times[n].wanted_s for n in asked], checkpoint), strict=True)
    return tuple(_yardstick(found[index]) if index in found else Yardstick() for index in range(len(requests)))


def _arriving_by(
    transit: "Transit", points: Sequence[tuple[float, float]], due_s: Sequence[int], checkpoint: Callable[[], None]
) -> "list[Journey | None]":
    """From the last minute at which each can set out, found by halving. Time to spare at the end is waiting."""
    best: list[Journey | None] = [None] * len(points)
    leads_s, step_s = [60 * _EARLIEST_MIN] * len(points), 30 * _EARLIEST_MIN
    while step_s >= 60:
        tries_s = [due - lead_s + step_s for due, lead_s in zip(due_s, leads_s, strict=True)]
        for index, journey in enumerate(transit.journeys(points, tries_s, checkpoint)):
            if journey is not None and (spare_s := leads_s[index] - step_s - journey.total_s) >= 0:
                leads_s[index] -= step_s
                best[index] = journey._replace(wait_s=journey.wait_s + spare_s)
        step_s //= 2
    return best


@lru_cache(maxsize=2)
def _transit(timetables: tuple[Timetable, ...], station: tuple[float, float], walk: Walk) -> "Transit":
    from fmt_desktop._transit.journeys import Transit, Walking

    return Transit(timetables, station, Walking(speed_kmh=walk.speed_kmh, longest_m=walk.longest_m))


def line_calls(line: Line) -> list[Ref]:
    return [*(Ref("stop", stop) for stop in line.stops), STATION]


def _timetable_of(access: RoadAccess, line: Line, checkpoint: Callable[[], None]) -> Timetable | None:
    """The bus drives the same roads as the minibuses. It passes over stops that it cannot reach."""
    from fmt_desktop._transit.journeys import line_timetable

    calls = [ref for ref in line_calls(line) if ref not in access.off_road]
    seconds, _ = access.travel.tables(access.snaps.take([access.index[ref] for ref in calls]), checkpoint)
    legs_s = seconds.diagonal(1).tolist()
    if not legs_s or solver.NO_ROAD in legs_s or STATION not in calls:
        return None
    places = access.scenario.places()
    stops = [TransitStop(lon=places[ref][0], lat=places[ref][1]) for ref in calls]
    headway_s = round(line.headway_min * 60)
    return line_timetable(line.name or line.id, stops, legs_s, line.dwell_s, headway_s, line.first_s, line.last_s)


def _yardstick(journey: "Journey | None") -> Yardstick:
    if journey is None:
        return Yardstick(None, "No service, and too far to walk")
    if not journey.lines:
        return Yardstick(journey.total_s, "On foot all the way")
    ends_s = pairwise(accumulate([0, journey.walk_s, journey.wait_s, journey.ride_s]))
    spans_s = dict(zip(("walk", "wait", "ride"), (difference_s(end, start) for start, end in ends_s), strict=True))
    parts = ", ".join(f"{name} {minutes(span_s)}" for name, span_s in spans_s.items() if span_s >= 3)
    changes = f", {counted(journey.changes, 'change')}" * bool(journey.changes)
    return Yardstick(journey.total_s, f"{' → '.join(journey.lines)}: {parts}{changes}")


class Saving(NamedTuple):
    """Means over the carried passengers who have a journey today."""

    passengers: int
    travel_s: float
    transit_s: float
    losers: int

    @property
    def share(self) -> float:
        return 1 - self.travel_s / max(self.transit_s, 1)


def saving_of(rows: Sequence[PassengerRow]) -> Saving | None:
    both = [(r.party, r.travel_s, r.transit_s) for r in rows if r.travel_s is not None and r.transit_s is not None]
    if not (count := sum(party for party, _, _ in both)):
        return None
    return Saving(
        count,
        sum(party * ours for party, ours, _ in both) / count,
        sum(party * theirs for party, _, theirs in both) / count,
        sum(party for party, ours, theirs in both if ours > theirs),
    )


def saving_in_words(rows: Sequence[PassengerRow]) -> str:
    driven = [(row.party, row.travel_s, row.direct_s) for row in rows if row.travel_s and row.direct_s is not None]
    if not driven:
        return "Nobody is carried."
    count = sum(party for party, _, _ in driven)
    ours_s, car_s = (sum(row[0] * (row[at] or 0) for row in driven) / count for at in (1, 2))
    words = f"A passenger takes {minutes(ours_s)} on average, against {minutes(car_s)} driving straight there."
    if (saving := saving_of(rows)) is None:
        return words
    gain_s = difference_s(saving.transit_s, saving.travel_s)
    some = f"The {saving.passengers:,} with a way to the station today take {minutes(saving.travel_s)}, and"
    who = "They" if saving.passengers >= count else some
    return (
        f"{words} {who} {'save' if gain_s >= 0 else 'lose'} {minutes(abs(gain_s))} ({abs(saving.share):.0%}) against"
        f" today's transit, which takes {minutes(saving.transit_s)}. {counted(saving.losers, 'passenger')} would be"
        " there sooner by today's way."
    )
