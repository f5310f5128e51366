"""A run and its results by id, as they are shown, printed and logged."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, NamedTuple

from fmt_desktop._scenario.model import Ref, Routes
from fmt_desktop._scenario.saved_plan import VisitRow

BY_HAND, SHIFT, LIVE, PLANNED_SHIFT = "hand", "shift", "live", "planned"
Mode = Literal["plan", "simulate", "live"]
Start = Literal["fresh", "plan", "kept"]
"""From nothing, from the last plan, or from that plan with everyone it carries kept on their vehicle."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str = "hga"
    """One of the solver's, or BY_HAND; or for a whole shift, SHIFT if it is simulated, LIVE or PLANNED_SHIFT."""
    start: Start = "fresh"
    seed: int = 1
    seconds: float | None = None
    iterations: int | None = None


@dataclass(frozen=True, kw_only=True)
class PassengerRow:
    """One request. Without a vehicle it has a reason instead of times."""

    request: str
    place: str
    stop: str | None = None
    party: int
    requested_s: int
    """When it is ready; or else `arrive_by_s` again."""
    limit_s: int | None
    direct_s: int | None
    vehicle: str | None = None
    pickup_s: int | None = None
    wait_s: int | None = None
    """For the pickup; with `arrive_by_s`, at the destination."""
    ride_s: int | None = None
    travel_s: int | None = None
    reason: str | None = None
    refused_s: int | None = None
    """When, in a shift."""
    transit_s: int | None = None
    transit_way: str | None = None
    from_station: str | None = None
    """Its id, if the pickup is at one."""
    destination: str | None = None
    """By name. None where everyone goes to the one station."""
    arrive_by_s: int | None = None
    wheelchairs: int = 0
    train: str | None = None
    """In words. With `arrive_by_s` it is to be caught, and otherwise met."""
    booked_s: int | None = None
    answered_s: int | None = None
    promised_from_s: int | None = None
    promised_until_s: int | None = None

    @property
    def dropoff_s(self) -> int | None:
        return None if self.pickup_s is None else self.pickup_s + (self.ride_s or 0)

    @property
    def waiting_s(self) -> tuple[float, float]:
        """From when to when it stands at its pickup. One who must arrive by a time comes out when the vehicle does."""
        if self.pickup_s is not None:
            return self.requested_s if self.arrive_by_s is None else self.pickup_s, self.pickup_s
        if self.reason is None and self.arrive_by_s is None:
            return self.requested_s, math.inf
        return self.requested_s, max(self.requested_s, self.refused_s or 0)

    def is_due_in(self, span_s: tuple[float, float]) -> bool:
        """By its pickup, or without one by the time that was asked for."""
        return span_s[0] <= (self.requested_s if self.pickup_s is None else self.pickup_s) <= span_s[1]

    @property
    def makes_connection(self) -> bool | None:
        """None without a train, or while there is no answer."""
        if self.train is None or (self.travel_s is None and self.reason is None):
            return None
        if self.arrive_by_s is not None:
            return self.dropoff_s is not None and self.dropoff_s <= self.arrive_by_s
        return self.travel_s is not None and (self.limit_s is None or self.travel_s <= self.limit_s)

    @property
    def breaks_promise(self) -> bool:
        if self.promised_from_s is None or self.promised_until_s is None:
            return False
        return self.pickup_s is None or not self.promised_from_s <= self.pickup_s <= self.promised_until_s

    @property
    def saving_s(self) -> int | None:
        return None if self.transit_s is None or self.travel_s is None else self.transit_s - self.travel_s


@dataclass(frozen=True, kw_only=True)
class VehicleRow:
    vehicle: str
    requests: tuple[str, ...]
    seats: int
    range_m: int
    stops: int = 0
    load: int = 0
    distance_m: int = 0
    arrival_s: int | None = None


@dataclass(frozen=True, kw_only=True)
class EventRow:
    """Something that a vehicle does."""

    vehicle: str
    kind: str
    """One of empty, carrying, unloading, boarding and charging. Older logs also have queueing."""
    start_s: int
    end_s: int
    origin: Ref
    destination: Ref
    load: int
    """Passengers aboard; after boarding, and before unloading."""
    distance_m: int
    range_m: int
    """What is left at its end."""
    requests: tuple[str, ...] = ()
    """Who gets on or off. Older logs do not say."""


class TripRow(NamedTuple):
    """From setting out for the first pickup until the vehicle is empty again."""

    vehicle: str
    start_s: int
    end_s: int
    requests: tuple[str, ...]
    """In pickup order."""


@dataclass(frozen=True, kw_only=True)
class ViolationRow:
    kind: str
    message: str
    vehicle: str | None = None
    request: str | None = None
    stop: str | None = None
    excess: int | None = None
    """In passengers, metres or seconds, as fits the kind."""

    @property
    def is_broken_limit(self) -> bool:
        """False for a request left behind or a point off the roads, which no route is to blame for."""
        return self.kind not in ("unserved", "unreachable")


class Totals(NamedTuple):
    """What the log lists a run by, and plans are ranked by. A party of three counts three times."""

    carried: int
    unserved: int
    total_travel_s: int
    vehicles_used: int
    distance_m: int


@dataclass(frozen=True)
class Report:
    passengers: tuple[PassengerRow, ...]
    vehicles: tuple[VehicleRow, ...]
    violations: tuple[ViolationRow, ...]
    events: tuple[EventRow, ...] = ()
    """Vehicle by vehicle, in the order of time. Older logs have none for a one-trip plan."""
    cost: int | None = None
    """Of a shift: the passengers' travel time and the driving, at their prices. Older logs have none."""

    @cached_property
    def itineraries(self) -> dict[str, list[VisitRow]]:
        """The visits that the events come from, for each vehicle that does anything."""
        itineraries: dict[str, list[VisitRow]] = {}
        for before, event in zip((None, *self.events), self.events, strict=False):
            visits = itineraries.setdefault(event.vehicle, [])
            if event.kind in ("empty", "carrying"):
                visits.append(VisitRow(place=event.destination, time_s=event.end_s))
            elif event.kind in _AT_A_VISIT:
                if not (visits and before and _goes_on(visits[-1], before, event)):
                    visits.append(VisitRow(place=event.destination, time_s=event.start_s))
                done: Any = event.end_s if event.kind == "charging" else event.requests
                visits[-1] = replace(visits[-1], **{_AT_A_VISIT[event.kind]: done})
        return itineraries

    @cached_property
    def trips(self) -> dict[str, list[TripRow]]:
        """For each vehicle that makes any."""
        trips: dict[str, list[TripRow]] = {}
        start_s, riders = None, list[str]()
        for before, event in zip((None, *self.events), self.events, strict=False):
            if event.kind == "boarding":
                if start_s is None:
                    is_led_to = before and before.kind == "empty" and before.vehicle == event.vehicle
                    is_direct = before and is_led_to and event.start_s - before.end_s < _LONGEST_WAIT_IN_A_TRIP_S
                    start_s = before.start_s if before and is_direct else event.start_s
                riders += event.requests
            elif event.kind == "unloading" and start_s is not None and not self.load_after(event):
                trips.setdefault(event.vehicle, []).append(TripRow(event.vehicle, start_s, event.end_s, tuple(riders)))
                start_s, riders = None, []
        return trips

    @cached_property
    def _parties(self) -> dict[str, int]:
        return {row.request: row.party for row in self.passengers}

    def load_after(self, event: EventRow) -> int:
        """In older logs, everyone gets off at once."""
        if event.kind != "unloading":
            return event.load
        return event.load - sum(self._parties[request] for request in event.requests) if event.requests else 0

    @cached_property
    def routes(self) -> Routes:
        return {row.vehicle: row.requests for row in self.vehicles if row.requests}

    @cached_property
    def totals(self) -> Totals:
        carried = [row for row in self.passengers if row.travel_s is not None]
        count, used = sum(row.party for row in carried), [row for row in self.vehicles if row.load]
        return Totals(
            carried=count,
            unserved=sum(row.party for row in self.passengers) - count,
            total_travel_s=sum(row.party * (row.travel_s or 0) for row in carried),
            vehicles_used=len(used),
            distance_m=sum(row.distance_m for row in used),
        )


_LONGEST_WAIT_IN_A_TRIP_S = 600
_AT_A_VISIT = {"unloading": "dropoffs", "boarding": "pickups", "charging": "charge_until_s"}


def _goes_on(visit: VisitRow, before: EventRow, event: EventRow) -> bool:
    """Whether `event` is a later part of the same visit."""
    parts = ["empty", "carrying", "queueing", *_AT_A_VISIT]
    return event.start_s == visit.time_s and parts.index(before.kind) < parts.index(event.kind)


class Sample(NamedTuple):
    """The best plan at one moment of a search."""

    elapsed_s: float
    total_travel_s: int
    unserved: int
    lower_bound_s: int | None


@dataclass(frozen=True, kw_only=True)
class Run:
    started: datetime
    scenario_name: str
    settings: Settings
    report: Report
    iterations_done: int = 0
    elapsed_s: float = 0
    stopped: bool = False
    lower_bound_s: int | None = None
    optimal: bool = False
    samples: tuple[Sample, ...] = ()

    @property
    def is_shift(self) -> bool:
        return self.report.cost is not None or self.mode != "plan"

    @property
    def mode(self) -> Mode:
        return mode_of(self.settings.method)


class RunSummary(NamedTuple):
    """A line of the history."""

    id: int
    name: str
    started: datetime
    scenario_name: str
    method: str
    start: str
    seed: int
    iterations_done: int
    elapsed_s: float
    stopped: bool
    carried: int
    unserved: int
    total_travel_s: int
    lower_bound_s: int | None
    optimal: bool
    vehicles_used: int
    distance_m: int
    broken_limits: int
    cost: int | None


def mode_of(method: str) -> Mode:
    return "simulate" if method == SHIFT else "live" if method == LIVE else "plan"


def kind_name(mode: Mode, *, is_shift: bool) -> str:
    names = {"plan": "Planned shift" if is_shift else "One trip", "simulate": "Simulated shift", "live": "Live shift"}
    return names[mode]


def method_name(method: str) -> str:
    names = {
        "hga": "Hybrid GA",
        "exact": "Exact",
        "paper": "Paper's GA",
        SHIFT: "Shift",
        PLANNED_SHIFT: "Planned shift",
    }
    return names.get(method, method)


def proof(total_travel_s: int, lower_bound_s: int | None, optimal: bool) -> str:
    """How good a plan is known to be. The gap is rounded up, so that the claim stays true."""
    if optimal:
        return "Proved optimal"
    if lower_bound_s is not None and lower_bound_s >= total_travel_s:
        return "Proved quickest for this many passengers"
    if lower_bound_s is None or lower_bound_s * 1.5 < total_travel_s:  # so weak a bound tells nothing
        return "The best that the search found"
    tenths = -(-1000 * (total_travel_s - lower_bound_s) // lower_bound_s)
    return f"Proved within {tenths / 10:,.1f}% of the best possible"
