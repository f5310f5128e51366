"""The part of a plan that a map shows. All of a shift's routes at once would be a tangle."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

from fmt_desktop._planning.outcome import Leg, Outcome
from fmt_desktop._results import PassengerRow, TripRow
from fmt_desktop._scenario.values import Ref

Span = tuple[float, float]
Subject = Literal["all", "requests", "vehicles", "span", "moment"]
_MOST_TRIPS = 20
_SHORTEST_PAUSE_S = 60
_START, _END, _LEAVE, _ARRIVE = map(attrgetter, ("start_s", "end_s", "leave_s", "arrive_s"))


class Call(NamedTuple):
    """A stop on a trip. Number 0 is where the vehicle sets out empty."""

    vehicle: str
    number: int
    place: Ref
    time_s: int
    on: int = 0
    off: int = 0
    requests: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Excerpt:
    outcome: Outcome
    subject: Subject
    trips: Sequence[TripRow]
    drives: Mapping[str, Sequence[Leg]]
    rows: Sequence[PassengerRow]
    """The passengers that it is about."""
    span_s: Span | None = None

    @property
    def is_summary(self) -> bool:
        """Too much of a shift to draw as routes: waits and the use of roads stand for it."""
        is_much = self.subject == "all" or len(self.trips) > max(_MOST_TRIPS, len(self.drives) * 3 // 2)
        return self.outcome.is_shift and is_much

    @cached_property
    def calls(self) -> list[Call]:
        """Numbered through each vehicle's trips."""
        calls: list[Call] = []
        numbers = Counter[str]()
        for trip in self.trips:
            first = next(iter(legs_of(self.outcome, trip)), None)
            if first and not (first.load or numbers[trip.vehicle] or self.span_s) and self.outcome.is_shift:
                calls.append(Call(trip.vehicle, 0, first.origin, first.leave_s))
            for call in self._calls_of(trip):
                numbers[trip.vehicle] += 1
                calls.append(call._replace(number=numbers[trip.vehicle]))
        return calls

    def _calls_of(self, trip: TripRow) -> Iterator[Call]:
        """Visits that follow one another at one place are one call."""
        visits = (
            visit
            for visit in self.outcome.report.itineraries[trip.vehicle]
            if trip.start_s <= visit.time_s <= trip.end_s and _is_in(visit.time_s, self.span_s)
        )
        riders, rows = set(trip.requests), self.outcome.passengers
        for place, run in groupby(visits, attrgetter("place")):
            own = [visit for visit in run if riders.intersection(visit.pickups + visit.dropoffs)]
            on = [request for visit in own for request in visit.pickups if request in riders]
            off = [request for visit in own for request in visit.dropoffs if request in riders]
            if own:
                boarding, alighting = (sum(rows[request].party for request in requests) for requests in (on, off))
                yield Call(trip.vehicle, 0, place, own[0].time_s, boarding, alighting, (*on, *off))


def excerpt_of(outcome: Outcome, selection: Collection[Ref], span_s: Span | None, time_s: float | None) -> Excerpt:
    """The selected requests come first, then the selected vehicles, the span and the moment."""
    every = outcome.report.trips
    requests = {ref.id for ref in selection if ref.kind in ("request", "dropoff")}
    vehicles = [vehicle for vehicle in every if Ref("vehicle", vehicle) in selection]
    trips = [t for own in every.values() for t in own if not requests.isdisjoint(t.requests)] if requests else []
    if not outcome.is_shift:
        trips += (trip for vehicle in vehicles for trip in every[vehicle] if trip not in trips)
        subject: Subject = "vehicles" if trips else "all"
        return Excerpt(outcome, subject, trips or _all_trips(outcome), outcome.legs, outcome.report.passengers)
    if trips:
        return _of_trips(outcome, "requests", trips)
    if span_s is not None and (time_s is None or outcome.mode == "live" or _is_in(time_s, span_s)):
        return _of_span(outcome, vehicles, span_s)
    if vehicles:
        return _of_trips(outcome, "vehicles", [_trip_at(every[vehicle], time_s or 0) for vehicle in vehicles])
    if time_s is not None:
        return _of_moment(outcome, time_s)
    return Excerpt(outcome, "all", _all_trips(outcome), outcome.legs, outcome.report.passengers)


def stage_at(outcome: Outcome, span_s: Span | None, time_s: float) -> int:
    """How many beginnings and ends lie before a moment. Moments of one stage have the same excerpt."""
    if not outcome.is_shift:
        return 0
    passed = (bisect_right(own, time_s, key=edge) for own in outcome.report.trips.values() for edge in (_START, _END))
    legs = (bisect_right(own, time_s, key=edge) for own in outcome.legs.values() for edge in (_LEAVE, _ARRIVE))
    return sum(passed) + sum(legs) + (0 if span_s is None else (span_s[0] <= time_s) + (span_s[1] < time_s))


def legs_of(outcome: Outcome, trip: TripRow) -> Sequence[Leg]:
    legs = outcome.legs.get(trip.vehicle, ())
    return legs[bisect_left(legs, trip.start_s, key=_LEAVE) : bisect_left(legs, trip.end_s, key=_LEAVE)]


def _all_trips(outcome: Outcome) -> list[TripRow]:
    return [trip for own in outcome.report.trips.values() for trip in own]


def _trip_at(trips: Sequence[TripRow], time_s: float) -> TripRow:
    """The one under way, or else the next, or else the last."""
    return trips[min(bisect_right(trips, time_s, key=_END), len(trips) - 1)]


def _is_in(time_s: float, span_s: Span | None) -> bool:
    return span_s is None or span_s[0] <= time_s <= span_s[1]


def _of_trips(outcome: Outcome, subject: Subject, trips: Sequence[TripRow]) -> Excerpt:
    drives: dict[str, list[Leg]] = {}
    for trip in trips:
        drives.setdefault(trip.vehicle, []).extend(legs_of(outcome, trip))
    return Excerpt(outcome, subject, trips, drives, [outcome.passengers[r] for trip in trips for r in trip.requests])


def _of_moment(outcome: Outcome, time_s: float) -> Excerpt:
    """The trips under way, and the drives outside trips: to a charger, to wait somewhere, or towards the next trip."""
    begun = ((vehicle, legs[: bisect_right(legs, time_s, key=_LEAVE)]) for vehicle, legs in outcome.legs.items())
    driven = {vehicle: legs[-1] for vehicle, legs in begun if legs and time_s < legs[-1].arrive_s}
    trips = []
    for vehicle, own in outcome.report.trips.items():
        trip, reached_s = (
            _trip_at(own, time_s),
            driven[vehicle].arrive_s + _SHORTEST_PAUSE_S if vehicle in driven else 0,
        )
        if trip.start_s <= max(time_s, reached_s) and time_s < trip.end_s:
            trips.append(trip)
    excerpt = _of_trips(outcome, "moment", trips)
    ahead = {v: [leg, *excerpt.drives.get(v, ())] for v, leg in driven.items() if leg not in excerpt.drives.get(v, ())}
    return replace(excerpt, drives={**excerpt.drives, **ahead})


def _of_span(outcome: Outcome, vehicles: Collection[str], span_s: Span) -> Excerpt:
    """Of the whole fleet, if no vehicles are named."""
    from_s, until_s = span_s
    fleet: Iterable[str] = vehicles or outcome.events
    trips = [t for v in fleet for t in outcome.report.trips.get(v, ()) if t.start_s < until_s and t.end_s > from_s]
    drives = {v: [g for g in outcome.legs.get(v, ()) if g.leave_s < until_s and g.arrive_s > from_s] for v in fleet}
    rows = [row for row in outcome.report.passengers if row.is_due_in(span_s)]
    rows = [row for row in rows if row.vehicle in vehicles] if vehicles else rows
    return Excerpt(outcome, "span", trips, {v: own for v, own in drives.items() if own}, rows, span_s)
