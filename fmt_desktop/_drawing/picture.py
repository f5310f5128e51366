"""What there is to draw over the ground, and where."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.road_access import RoadAccess
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.shift import Line
from fmt_desktop._scenario.values import Ref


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
    waits_s: Mapping[str, float] | None = None
    """Each stop's mean wait in a shift, to colour it by; infinite where all were refused."""
    lines: tuple[Line, ...] = ()
    """Bus lines to draw."""
    was_rough: bool = field(init=False)
    """The routing service's lines are put into a plan in place, which makes it another picture."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "was_rough", self.outcome is not None and self.outcome.is_rough)

    @cached_property
    def focus(self) -> frozenset[str]:
        """The vehicles whose routes stand out."""
        if self.outcome is None:
            return frozenset()
        rows = (self.outcome.passengers.get(ref.id) for ref in self.selection if ref.kind == "request")
        chosen = {ref.id for ref in self.selection if ref.kind == "vehicle"} | {row.vehicle for row in rows if row}
        return frozenset(vehicle for vehicle in self.outcome.legs if vehicle in chosen)

    @cached_property
    def rides(self) -> frozenset[tuple[Ref, Ref]]:
        """Where the selected requests start and end, unless a route shows it."""
        requests, index = self.layout.requests, self.layout.index
        chosen = {ref.id for ref in self.selection if ref.kind in ("request", "dropoff")} & requests.keys()
        rows = self.current.passengers if self.current else {}
        unplanned = (requests[name] for name in chosen if name not in rows or rows[name].vehicle is None)
        rides = ((pickup_place(request), dropoff_place(request)) for request in unplanned)
        return frozenset(ride for ride in rides if all(end in index for end in ride))

    @property
    def current(self) -> Outcome | None:
        return None if self.out_of_date else self.outcome

    @cached_property
    def places_in_focus(self) -> frozenset[Ref]:
        legs = self.outcome.legs if self.outcome else {}
        stops = (leg.place for vehicle in self.focus for leg in legs[vehicle])
        return frozenset(
            [*stops, *(Ref("vehicle", v) for v in self.focus), *map(self.layout.marker_of, self.selection)]
        ).union(*self.rides)

    def looks_like(self, other: "Picture") -> bool:
        snaps, other_snaps = (one.access and one.access.snaps for one in (self, other))
        return snaps is other_snaps and replace(self, access=other.access) == other

    def is_dimmed(self, ref: Ref) -> bool:
        return bool(self.focus) and ref not in self.places_in_focus

    def extent(self) -> Points:
        lines = [leg.line for legs in (self.current.legs.values() if self.current else ()) for leg in legs]
        return np.concatenate([self.layout.extent(), *lines])
