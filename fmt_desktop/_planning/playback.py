"""Where everyone is at each moment of a plan."""

from bisect import bisect_right
from collections import Counter, defaultdict
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from fmt_desktop._planning.outcome import Leg, Outcome
from fmt_desktop._results import EventRow, PassengerRow
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Ref


class Moment(NamedTuple):
    positions: dict[str, Points]
    """Of the vehicles in service."""
    aboard: Counter[str]
    waiting: Counter[Ref]
    boarding: dict[Ref, tuple[int, float]]
    """Where some have just boarded: how many, and the seconds since."""
    arrived: Counter[Ref]
    """So far, by station."""
    charging: Counter[Ref]
    time_s: float
    last_events: dict[str, EventRow]
    """What each vehicle has begun last."""


def place_of(row: PassengerRow) -> Ref:
    if row.from_station is not None:
        return Ref("station", row.from_station)
    return Ref("request", row.request) if row.stop is None else Ref("stop", row.stop)


class Playback:
    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.span_s = outcome, outcome.span_s
        self._events, self._legs, self._report = outcome.events, outcome.legs, outcome.report
        fleet = [vehicle for vehicle in outcome.scenario.vehicles if vehicle.id in outcome.events]
        self._homes = dict(zip((vehicle.id for vehicle in fleet), outcome.scenario.in_metres(fleet), strict=True))
        rows = self._rows = outcome.report.passengers
        self._asked_s, self._gone_s = np.array([row.waiting_s for row in rows], float).reshape(-1, 2).T
        if not outcome.is_shift:  # those whom one trip leaves behind go on waiting
            self._gone_s[[row.vehicle is None for row in rows]] = np.inf
        self._boarded_s = np.array([np.inf if row.pickup_s is None else row.pickup_s for row in rows], float)
        self._arrivals_s: dict[Ref, list[int]] = defaultdict(list)  # one for each passenger
        for event in sorted(outcome.report.events, key=attrgetter("start_s")):
            if event.kind == "unloading" and event.destination.kind == "station":
                self._arrivals_s[event.destination] += [event.start_s] * (event.load - self._report.load_after(event))

    def at(self, time_s: float, recent_s: float = 0) -> Moment:
        positions, aboard, charging = dict(self._homes), Counter[str](), Counter[Ref]()
        last_events = {}
        for vehicle, events in self._events.items():
            if begun := bisect_right(events, time_s, key=attrgetter("start_s")):
                event = last_events[vehicle] = events[begun - 1]
                aboard[vehicle] = self._report.load_after(event)
                if event.kind == "charging" and time_s < event.end_s:
                    charging[event.destination] += 1
        for vehicle, legs in self._legs.items():
            if begun := bisect_right(legs, time_s, key=attrgetter("leave_s")):
                positions[vehicle] = _position(legs[begun - 1], time_s)
        waiting: Counter[Ref] = Counter()
        for index in np.flatnonzero((self._asked_s <= time_s) & (time_s < self._gone_s)):
            waiting[place_of(self._rows[index])] += self._rows[index].party
        since_s, boarding = time_s - self._boarded_s, dict[Ref, tuple[int, float]]()
        for index in np.flatnonzero((since_s >= 0) & (since_s < recent_s)):
            place = place_of(row := self._rows[index])
            boarding[place] = boarding.get(place, (0,))[0] + row.party, float(since_s[index])
        arrived = Counter({ref: bisect_right(times_s, time_s) for ref, times_s in self._arrivals_s.items()})
        return Moment(positions, aboard, waiting, boarding, arrived, charging, time_s, last_events)


def _position(leg: Leg, time_s: float) -> Points:
    """At an even speed along it."""
    if time_s >= leg.arrive_s:
        return leg.line[-1]
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(leg.line, axis=0).T))])
    driven = along[-1] * (time_s - leg.leave_s) / (leg.arrive_s - leg.leave_s)
    return np.array([np.interp(driven, along, axis) for axis in leg.line.T])
