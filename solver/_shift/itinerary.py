"""Turns a vehicle's trips into events on the clock, and says whether they keep every limit."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver._problem import NO_ROAD
from solver._shift.model import Booking, Duty, Event, Network, Policy
from solver._shift.traffic import Traffic

TINY = 1e-6
# A waypoint lies on a leg if going by it differs by no more than the rounding of the tables and a kerb's width.
_ON_THE_WAY_S, _ON_THE_WAY_M = 1, 20


class Position(NamedTuple):
    """Where and when a vehicle can next be told something."""

    place: int
    free_s: float
    range_m: float
    aboard: tuple[tuple[int, float], ...] = ()


class Trip(NamedTuple):
    pickups: tuple[int, ...]
    not_before_s: float = 0


class Window(NamedTuple):
    """A stretch of duty between breaks."""

    opens_s: float
    closes_s: float


class Timing(NamedTuple):
    start_s: float
    arrival_s: float
    distance_m: int
    slack_s: float
    """How much later it could arrive."""
    window: Window


class Itinerary(NamedTuple):
    events: list[Event]
    timings: list[Timing]
    end: Position
    fits: bool


class World:
    """The roads, the rules and the bookings so far."""

    def __init__(self, network: Network, policy: Policy) -> None:
        self.network, self.policy, self.traffic = network, policy, Traffic(policy.traffic)
        self.bookings: list[Booking] = []
        self._passed: dict[tuple[int, int], list[int]] = {}

    def drive(self, origin: int, destination: int, leave_s: float, load: int = 0) -> Event | None:
        """None without a road."""
        seconds = int(self.network.duration_s[origin, destination])
        if seconds == NO_ROAD:
            return None
        metres = int(self.network.distance_m[origin, destination])
        return Event("drive", leave_s, self.traffic.arrival(leave_s, seconds), origin, destination, load, metres)

    def to_station_m(self, place: int) -> float:
        metres = 0 if place == self.network.station else int(self.network.distance_m[place, self.network.station])
        return math.inf if metres == NO_ROAD else metres

    def cut_short(self, leg: Event, now_s: float) -> Event | None:
        """The leg as far as the next waypoint on it, if one is still ahead."""
        ends = leg.origin, leg.destination
        if ends not in self._passed:
            self._passed[ends] = self._waypoints_between(*ends)
        parts = (self.drive(leg.origin, waypoint, leg.start_s, leg.load) for waypoint in self._passed[ends])
        return next((part for part in parts if part and now_s <= part.end_s < leg.end_s), None)

    def _waypoints_between(self, origin: int, destination: int) -> list[int]:
        network = self.network
        points = np.array([point for point in network.waypoints if point not in (origin, destination)], int)
        for table, leeway in ((network.duration_s, _ON_THE_WAY_S), (network.distance_m, _ON_THE_WAY_M)):
            there, onward = table[origin, points], table[points, destination]
            is_level = abs(there + onward - table[origin, destination]) <= leeway
            points = points[is_level & (there != NO_ROAD) & (onward != NO_ROAD)]
        return points[np.argsort(network.duration_s[origin, points], kind="stable")].tolist()


def windows_of(duty: Duty) -> list[Window]:
    windows, opens_s, end_s = [], duty.start_s, math.inf if duty.end_s is None else duty.end_s
    for pause_s, resume_s in [*sorted(duty.breaks), (end_s, 0)]:
        if opens_s < min(pause_s, end_s):
            windows.append(Window(opens_s, min(pause_s, end_s)))
        opens_s = max(opens_s, resume_s)
    return windows


def windows_from(windows: Sequence[Window], time_s: float) -> Iterator[Window]:
    return (window for window in windows if window.closes_s > time_s)


def itinerary(world: World, seats: int, windows: Sequence[Window], start: Position, trips: Sequence[Trip]) -> Itinerary:
    """Those aboard are on the first trip. If it does not fit, the events may stop short."""
    policy, station, bookings = world.policy, world.network.station, world.bookings
    (place, now_s, range_m, aboard), fits = start, True
    events: list[Event] = []
    timings: list[Timing] = []
    for trip in trips:
        window = next(windows_from(windows, max(now_s, trip.not_before_s) - TINY * bool(aboard)), None)
        if window is None or (aboard and window.opens_s > now_s):
            return Itinerary(events, timings, start, False)
        began_s = now_s = max(now_s, window.opens_s)
        load, metres = sum(bookings[index].party for index, _ in aboard), 0
        visits = [(stop, tuple(group)) for stop, group in groupby(trip.pickups, lambda index: bookings[index].location)]
        for stop, boarding in [*visits, (station, ())]:
            if stop != place:
                if (leg := world.drive(place, stop, now_s, load)) is None:
                    return Itinerary(events, timings, start, False)
                events.append(leg)
                place, now_s, metres = stop, leg.end_s, metres + leg.distance_m
            if boarding:
                events.append(visit := _visit(world, stop, now_s, load, boarding))
                now_s, load, aboard = visit.end_s, visit.load, (*aboard, *visit.riders)
        due_s = min(bookings[index].requested_s + bookings[index].max_travel_s for index, _ in aboard)
        slack_s = min(due_s, window.closes_s - policy.unload_s) - now_s
        timings.append(Timing(began_s, now_s, metres, slack_s, window))
        events.append(Event("unload", now_s, now_s + policy.unload_s, station, station, load, riders=aboard))
        now_s, range_m, aboard = now_s + policy.unload_s, range_m - metres, ()
        fits = fits and slack_s >= -TINY and load <= seats
    can_get_home = range_m - world.to_station_m(place) >= policy.reserve_m - TINY
    return Itinerary(events, timings, Position(place, now_s, range_m), fits and can_get_home)


def _visit(world: World, stop: int, now_s: float, load: int, boarding: tuple[int, ...]) -> Event:
    riders = []
    for index in boarding:
        booking = world.bookings[index]
        now_s = max(now_s, booking.requested_s)
        riders.append((index, now_s))
        now_s, load = now_s + world.policy.board_s * booking.party, load + booking.party
    return Event("board", riders[0][1], now_s + world.policy.dwell_s, stop, stop, load, riders=tuple(riders))
