"""What there is to draw over the ground, and where."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fmt_desktop._drawing.excerpt import Call, Excerpt, Span, excerpt_of, stage_at
from fmt_desktop._drawing.waits import Waits
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.playback import place_of
from fmt_desktop._planning.road_access import RoadAccess
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.shift import Line
from fmt_desktop._scenario.values import Ref

POINT_KINDS = ("request", "dropoff")
_MOST_TIMED_CALLS = 14


class Layout:
    """Where each marker of a scenario stands, in metres."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        places = scenario.places()
        for disruption in scenario.disruptions:
            lon, lat = np.mean([(point.lon, point.lat) for point in disruption.points], axis=0)
            places[Ref("disruption", disruption.id)] = lon, lat
        self.refs = list(places)
        self.points = scenario.projection.to_metres(list(places.values()))
        self.index = {ref: index for index, ref in enumerate(self.refs)}
        self.vehicle_number = {vehicle.id: number for number, vehicle in enumerate(scenario.vehicles)}
        self.stops = {stop.id: stop for stop in scenario.stops}
        self.requests = {request.id: request for request in scenario.requests}
        self.waiting: dict[Ref, list[Request]] = defaultdict(list)
        for request in scenario.due:
            self.waiting[pickup_place(request)].append(request)
        self.waiting = dict(self.waiting)
        self._charger_places = {Ref("charger", charger.id): charger.place for charger in scenario.chargers}
        self.plugs = {charger.place: charger.plugs for charger in scenario.chargers}

    def marker_of(self, ref: Ref) -> Ref:
        """A request or a charger at a stop or station is shown by that. A point of another day has no marker."""
        if ref.kind == "request" and ref.id in self.requests:
            ends = pickup_place(self.requests[ref.id]), dropoff_place(self.requests[ref.id])
            return next((end for end in ends if end in self.index), STATION)
        return self._charger_places.get(ref, ref)

    def point(self, ref: Ref) -> Points:
        return self.points[self.index[self.marker_of(ref)]]

    def extent(self) -> Points:
        """What a fitted view shows."""
        scenario = self.scenario
        if scenario.road_map is None:
            return (
                np.concatenate([self.points, scenario.in_metres(scenario.zone)])
                if len(self.points) > 1
                else np.empty((0, 2))
            )
        corners = scenario.projection.to_metres(scenario.road_map.about.bounds)
        # One mistyped point must not shrink the town to a dot.
        near = ((self.points > corners[0] - 2000) & (self.points < corners[1] + 2000)).all(axis=1)
        return self.points[near] if near.sum() > 2 else corners


@dataclass(frozen=True)
class Picture:
    layout: Layout
    outcome: Outcome | None = None
    out_of_date: bool = False
    access: RoadAccess | None = None
    selection: frozenset[Ref] = frozenset()
    rival: Outcome | None = None
    """Another plan to compare with: each is then drawn in one colour."""
    playing: bool = False
    """Vehicles and waiting counts are left out, to be painted as they are at each moment."""
    only_focus: bool = False
    """What would be dimmed is left out."""
    lines: tuple[Line, ...] = ()
    """Bus lines to draw."""
    span_s: Span | None = None
    time_s: float | None = field(default=None, compare=False)
    simulated: bool = False
    """It is for a simulation, even if there is none yet."""
    stage: int | None = field(init=False)
    """Stands for `time_s`: only when a trip or a drive begins or ends is it another picture."""
    was_rough: bool = field(init=False)
    """The routing service's lines are put into a plan in place, which makes it another picture."""

    def __post_init__(self) -> None:
        outcome, time_s = self.outcome, self.time_s
        object.__setattr__(self, "was_rough", outcome is not None and outcome.is_rough)
        stage = None if outcome is None or time_s is None else stage_at(outcome, self.span_s, time_s)
        object.__setattr__(self, "stage", stage)

    def at(self, time_s: float) -> "Picture":
        """Itself, if it would look the same."""
        if self.playing and self.outcome and self.stage == stage_at(self.outcome, self.span_s, time_s):
            return self
        return replace(self, playing=True, time_s=time_s)

    def looks_like(self, other: "Picture") -> bool:
        snaps, other_snaps = (one.access and one.access.snaps for one in (self, other))
        return snaps is other_snaps and replace(self, access=other.access) == other

    @property
    def current(self) -> Outcome | None:
        return None if self.out_of_date else self.outcome

    @property
    def is_shift(self) -> bool:
        return self.current is not None and self.current.is_shift

    @property
    def shows_table(self) -> bool:
        """False where the requests are generated, and the table's own take no part."""
        is_simulated = self.simulated or (self.outcome is not None and self.outcome.mode == "simulate")
        return not (is_simulated and self.layout.scenario.shift.demand == "generator")

    @cached_property
    def excerpt(self) -> Excerpt | None:
        if self.outcome is None:
            return None
        if self.out_of_date and self.outcome.is_shift:
            return excerpt_of(self.outcome, (), None, None)
        whole_day = self.outcome.span_s if self.only_focus else None
        return excerpt_of(self.outcome, self.selection, self.span_s or whole_day, self.time_s)

    @cached_property
    def waits(self) -> Waits | None:
        """Where a shift is summed up."""
        excerpt = self.excerpt
        is_wanted = excerpt and excerpt.is_summary and not (self.out_of_date or self.playing)
        return Waits(excerpt.rows) if excerpt and is_wanted else None

    @cached_property
    def timed_calls(self) -> dict[Ref, list[Call]]:
        """By place, where the chosen trips have few enough to give each its time."""
        excerpt, calls = self.excerpt, dict[Ref, list[Call]]()
        if excerpt is None or excerpt.subject in ("all", "moment") or self.out_of_date or self.rival is not None:
            return calls
        if len(excerpt.trips) == 1 or (not excerpt.is_summary and len(excerpt.calls) <= _MOST_TIMED_CALLS):
            for call in excerpt.calls:
                calls.setdefault(call.place, []).append(call)
        return {place: own for place, own in calls.items() if place in self.layout.index}

    @cached_property
    def waiting(self) -> dict[Ref, list[str]]:
        """The requests that each place stands for. In a shift: those shown, or in a summary the refused."""
        excerpt, waiting = self.excerpt, dict[Ref, list[str]]()
        if excerpt is None or not self.is_shift:
            places = self.layout.waiting if self.shows_table else {}
            return {place: [request.id for request in requests] for place, requests in places.items()}
        for row in excerpt.rows:
            if row.reason or not excerpt.is_summary:
                waiting.setdefault(place_of(row), []).append(row.request)
        return waiting

    def party(self, requests: Iterable[str]) -> int:
        known = self.current.passengers if self.current and self.is_shift else self.layout.requests
        return sum(known[request].party for request in requests)

    def marker_of(self, ref: Ref) -> Ref:
        """Also for a request that is in no table."""
        if ref.kind == "request" and not self.shows_table and self.outcome and ref.id in self.outcome.passengers:
            return place_of(self.outcome.passengers[ref.id])
        return self.layout.marker_of(ref)

    @cached_property
    def focus(self) -> frozenset[str]:
        """The vehicles whose routes stand out."""
        if self.outcome is None:
            return frozenset()
        rows = (self.outcome.passengers.get(ref.id) for ref in self.selection if ref.kind in POINT_KINDS)
        chosen = {ref.id for ref in self.selection if ref.kind == "vehicle"} | {row.vehicle for row in rows if row}
        return frozenset(vehicle for vehicle in self.outcome.legs if vehicle in chosen)

    @cached_property
    def rides(self) -> frozenset[tuple[Ref, Ref]]:
        """Where the selected requests start and end, unless a route shows it."""
        requests, scenario = self.layout.requests, self.layout.scenario
        rows = self.current.passengers if self.current else {}
        chosen = {ref.id for ref in self.selection if ref.kind in POINT_KINDS}
        unplanned = {name for name in chosen if name not in rows or rows[name].vehicle is None}
        if self.shows_table:
            rides = [(pickup_place(requests[n]), dropoff_place(requests[n])) for n in unplanned & requests.keys()]
        else:  # a generated request's row has only the name of its destination
            named = {stop.label: Ref("stop", stop.id) for stop in scenario.stops}
            named |= {station.label: Ref("station", station.id) for station in scenario.stations}
            ends = ((rows[name], rows[name].destination) for name in unplanned & rows.keys())
            rides = [(place_of(row), named[end]) for row, end in ends if end in named]
        return frozenset(ride for ride in rides if all(end in self.layout.index for end in ride))

    @cached_property
    def places_in_focus(self) -> frozenset[Ref]:
        places = {*map(self.marker_of, self.selection), *self.timed_calls}.union(*self.rides)
        if (excerpt := self.excerpt) is not None:
            for vehicle in excerpt.drives if excerpt.outcome.is_shift else self.focus:
                places |= {Ref("vehicle", vehicle), *(leg.place for leg in excerpt.drives[vehicle])}
        return frozenset(places.union(self.waiting) if self.is_shift else places)

    def is_dimmed(self, ref: Ref) -> bool:
        is_landmark = ref.kind == "station" and not self.only_focus
        return self._has_focus and not is_landmark and ref not in self.places_in_focus

    @cached_property
    def _has_focus(self) -> bool:
        if self.excerpt is not None and self.excerpt.outcome.is_shift:
            return self.only_focus or (self.excerpt.subject != "moment" and not self.excerpt.is_summary)
        return bool(self.focus)

    @cached_property
    def drawn(self) -> np.ndarray:
        """Whether each of the layout's markers is there to be seen and clicked."""

        def is_drawn(ref: Ref) -> bool:
            if ref.kind in POINT_KINDS and not self.shows_table:
                return False
            if ref.kind in POINT_KINDS and self.playing:
                return ref in self.timed_calls or ref in self.selection
            return not (self.is_dimmed(ref) and (self.only_focus or (ref.kind in POINT_KINDS and self.is_shift)))

        return np.array([is_drawn(ref) for ref in self.layout.refs], bool)

    def extent(self) -> Points:
        """One detour in a shift should not shrink its places, but no vehicle should drive out of view."""
        routes = self.current.legs.values() if self.current and (self.playing or not self.is_shift) else ()
        lines = {(leg.origin, leg.place): leg.line for legs in routes for leg in legs}
        return np.concatenate([self.layout.extent(), *lines.values()])
