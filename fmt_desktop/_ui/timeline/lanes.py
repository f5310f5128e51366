"""What the timeline shows of an outcome. A vehicle's lane is worked out when it first comes into view."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from fmt_desktop._drawing.shift_timeline import Call, calls_of
from fmt_desktop._planning.holds import held_in
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.setup import full_range_km
from fmt_desktop._results import EventRow, PassengerRow

Span = tuple[int, int]
NOTHING_YET = {"plan": "No plan yet. Press Solve.", "simulate": "Not simulated yet. Run the day.", "live": "Not live."}


class Stop(NamedTuple):
    time_s: int
    place: str
    alighting: tuple[str, ...]
    boarding: tuple[str, ...]
    load: int
    """Passengers aboard afterwards."""


class Trip(NamedTuple):
    """From the first pickup until the vehicle is empty again."""

    start_s: int
    end_s: int
    stops: tuple[Stop, ...]
    requests: tuple[str, ...]

    @property
    def peak(self) -> int:
        return max(stop.load for stop in self.stops)


@dataclass(frozen=True)
class Lane:
    vehicle: str
    seats: int
    duty: Span
    trips: list[Trip]
    empty_drives: list[EventRow]
    charges: list[EventRow]
    breaks: list[Span]
    battery: list[tuple[int, int]]
    """Times, and the range then."""
    full_m: int

    def range_at(self, time_s: float) -> float:
        for (from_s, from_m), (to_s, to_m) in zip(self.battery, self.battery[1:], strict=False):
            if time_s < to_s and from_s < to_s:
                return from_m + (to_m - from_m) * max(0, time_s - from_s) / (to_s - from_s)
        return self.battery[-1][1]


class Lanes:
    def __init__(self, outcome: Outcome, now_s: float | None = None) -> None:
        """Only a live shift has a present."""
        self.outcome, scenario, self.contacts, self._now_s = outcome, outcome.scenario, outcome.contacts, now_s
        self.vehicles = [row.vehicle for row in outcome.report.vehicles]
        self.number = {vehicle: number for number, vehicle in enumerate(self.vehicles)}
        self.refused = sorted((row for row in outcome.report.passengers if row.reason), key=lambda row: row.requested_s)
        self._fleet = {vehicle.id: vehicle for vehicle in scenario.vehicles}
        is_invented = outcome.mode == "simulate" and scenario.shift.demand == "generator"
        self.held = set() if is_invented else held_in(scenario)
        self.pinned = {} if is_invented else {request.id: request for request in scenario.requests if request.vehicle}
        self.reserve_m = 1000 * scenario.shift.reserve_km * outcome.is_shift
        self._lanes: dict[str, Lane] = {}

    def __getitem__(self, vehicle: str) -> Lane:
        if vehicle not in self._lanes:
            self._lanes[vehicle] = self._lane(vehicle)
        return self._lanes[vehicle]

    @cached_property
    def span_s(self) -> Span:
        """With a little room at both ends, and for a shift with room to drag something later."""
        start_s, end_s = self.outcome.span_s
        if self._now_s is not None:  # in steps, so that the view seldom changes by itself
            end_s = (int(max(end_s, self._now_s)) // 1800 + 2) * 1800
        elif self.outcome.is_shift:
            near_s = end_s + max(1800, end_s - start_s)  # a break long after the work would squeeze it
            breaks_s = (one.end_s for vehicle in self._fleet.values() for one in vehicle.breaks if one.start_s < near_s)
            end_s = max([end_s, *breaks_s]) + 900
        margin_s = (end_s - start_s) // 100
        return start_s - margin_s, end_s + 3 * margin_s

    @cached_property
    def trains(self) -> list[Call]:
        return sorted(calls_of(self.outcome, self.span_s[1]), key=lambda call: call.time_s)

    @cached_property
    def faults(self) -> dict[str, list[str]]:
        """The broken limits of each vehicle."""
        faults = defaultdict(list)
        for row in self.outcome.report.violations:
            if row.is_broken_limit and row.vehicle:
                faults[row.vehicle].append(row.message)
        return dict(faults)

    def row(self, request: str) -> PassengerRow:
        return self.outcome.passengers[request]

    def time_of(self, request: str) -> int:
        row = self.row(request)
        return row.requested_s if row.pickup_s is None else row.pickup_s

    def label(self, request: str, *, with_name: bool = False) -> str:
        contact, party = self.contacts.get(request), self.row(request).party
        name = f" {contact.name}" if with_name and contact and contact.name else ""
        return f"{request}{name}" + f" ×{party}" * (party > 1)

    def trip_of(self, request: str) -> Trip | None:
        vehicle = self.row(request).vehicle
        return next((trip for trip in self[vehicle].trips if request in trip.requests), None) if vehicle else None

    def _lane(self, name: str) -> Lane:
        outcome, vehicle, events = self.outcome, self._fleet[name], self.outcome.events[name]
        start_s, row = outcome.span_s[0], outcome.report.vehicles[self.number[name]]
        battery = [(start_s, row.range_m)]
        for event in events:
            if event.range_m != battery[-1][1]:
                battery += [(event.start_s, battery[-1][1]), (event.end_s, event.range_m)]
        return Lane(
            name,
            row.seats + vehicle.wheelchair_places,
            (max(start_s, vehicle.available_s or 0), vehicle.done_by_s or self.span_s[1]),
            list(self._trips(events)),
            [event for event in events if event.kind == "empty"],
            _joined([event for event in events if event.kind == "charging"]),
            [(pause.start_s, pause.end_s) for pause in vehicle.breaks if outcome.is_shift],
            [*battery, (self.span_s[1], battery[-1][1])],
            max(1, round(1000 * full_range_km(vehicle))),
        )

    def _trips(self, events: Sequence[EventRow]) -> Iterator[Trip]:
        stops: list[Stop] = []
        for event in events:
            if event.kind not in ("boarding", "unloading"):
                continue
            place = self.outcome.place_names.get(event.destination, event.destination.id)
            off, on = ((), event.requests) if event.kind == "boarding" else (event.requests, ())
            stop = Stop(event.start_s, place, off, on, self.outcome.report.load_after(event))
            if stops and stops[-1].place == place and stop.time_s - stops[-1].time_s < 60:
                last = stops.pop()
                stop = Stop(last.time_s, place, last.alighting + off, last.boarding + on, stop.load)
            stops.append(stop)
            if not stop.load:
                riders = tuple(request for one in stops for request in one.boarding)
                yield Trip(stops[0].time_s, event.start_s, tuple(stops), riders)
                stops = []


def _joined(charges: Sequence[EventRow]) -> list[EventRow]:
    """One that runs into a break is planned in two parts."""
    whole: list[EventRow] = []
    for charge in charges:
        if whole and (whole[-1].end_s, whole[-1].destination) == (charge.start_s, charge.destination):
            charge = replace(charge, start_s=whole.pop().start_s)
        whole.append(charge)
    return whole
