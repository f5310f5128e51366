"""One moment of a shift as a static problem, in road time.

A vehicle of that problem makes one trip. So each real vehicle appears once for each trip that it has, and once
more, from the station, for a trip that it could make after those.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver import _problem
from solver._evaluate import evaluate
from solver._explain import Reason, explain_unserved
from solver._plan import Plan
from solver._problem import Problem
from solver._shift.itinerary import TINY, Position, Trip, Window, World, windows_from
from solver._shift.vehicle import Vehicle


class _Slot(NamedTuple):
    owner: int
    start: Position
    window: Window
    done_by_s: float
    pickups: tuple[int, ...] = ()


class Snapshot:
    def __init__(
        self,
        world: World,
        fleet: Sequence[Vehicle],
        new: Sequence[int],
        *,
        keep_assignments: bool,
        frozen: Collection[int] = (),
        barred: Collection[int] = (),
        far_ahead: bool = False,
        thrift: int = 0,
    ) -> None:
        """The trips that `frozen` vehicles have stay as they are, and `barred` ones are left out altogether.

        So are trips that would begin too late for the `new` bookings, unless `far_ahead`. A second of a
        vehicle's time counts as `thrift` seconds of a passenger's: it carries that many imaginary ones.
        """
        self._world, self._fleet, self._frozen = world, fleet, frozen
        due = (world.bookings[i].requested_s + world.bookings[i].max_travel_s for i in new)
        horizon_s = math.inf if far_ahead else max(due, default=math.inf)
        self._slots = [
            slot
            for owner, vehicle in enumerate(fleet)
            if owner not in barred
            for slot in self._slots_of(owner, vehicle)
            if slot.pickups or slot.start.aboard or slot.start.free_s < horizon_s
        ]
        self._locations = {world.network.station: 0}
        self._bookings: list[int] = []
        self._requests: list[_problem.Request] = []
        routes = []
        for number, slot in enumerate(self._slots):
            for index, _ in slot.start.aboard:
                self._add(index, vehicle=number, is_aboard=True)
            routes.append(tuple(self._add(i, vehicle=number if keep_assignments else None) for i in slot.pickups))
        for index in new:
            self._add(index)
        if thrift:
            self._requests += (
                _problem.Request(location=0, party=thrift, requested_s=0, vehicle=number, boarded_s=0)
                for number in range(len(self._slots))
            )
        self.start = Plan(tuple(routes))
        vehicles = tuple(self._vehicle(slot, thrift) for slot in self._slots)
        used = np.ix_(list(self._locations), list(self._locations))
        self.problem = Problem(
            duration_s=world.network.duration_s[used],
            distance_m=world.network.distance_m[used],
            station=0,
            vehicles=vehicles,
            requests=tuple(self._requests),
            # Standing takes the most road time where traffic is quickest, so this errs on the safe side.
            dwell_s=math.ceil(world.policy.dwell_s * world.traffic.top_speed),
            board_s=math.ceil(world.policy.board_s * world.traffic.top_speed),
        )

    def _slots_of(self, owner: int, vehicle: Vehicle) -> Iterator[_Slot]:
        start, policy = vehicle.anchor, self._world.policy
        if start is None:
            return
        _, timings, end, fits = vehicle.try_out(vehicle.trips)
        if vehicle.trips and not fits:  # from a waypoint, by a second of rounding: it goes on as it was
            return
        for number, (trip, timing) in enumerate(zip(vehicle.trips, timings, strict=True)):
            if owner not in self._frozen:
                done_by_s = timing.window.closes_s - policy.unload_s
                done_by_s = min([done_by_s, *(timing.arrival_s + later.slack_s for later in timings[number + 1 :])])
                own = start._replace(free_s=timing.start_s, range_m=end.range_m + timing.distance_m)
                yield _Slot(owner, own, timing.window, done_by_s, trip.pickups)
            start = Position(end.place, 0, 0)
        if end.range_m >= vehicle.low_m or not vehicle.trips:
            # The next break may be too near for a trip, so one after it is offered too.
            for window in islice(windows_from(vehicle.windows, end.free_s), 2):
                own = end._replace(free_s=max(end.free_s, window.opens_s))
                yield _Slot(owner, own, window, window.closes_s - policy.unload_s)

    def _location(self, place: int) -> int:
        return self._locations.setdefault(place, len(self._locations))

    def _after(self, time_s: float) -> int:
        return math.ceil(self._world.traffic.road_time(time_s) - TINY)

    def _before(self, time_s: float) -> int:
        return math.floor(self._world.traffic.road_time(time_s) + TINY)

    def _add(self, index: int, *, vehicle: int | None = None, is_aboard: bool = False) -> int:
        booking = self._world.bookings[index]
        requested_s = self._after(booking.requested_s)
        self._bookings.append(index)
        self._requests.append(
            _problem.Request(
                location=0 if is_aboard else self._location(booking.location),
                party=booking.party,
                requested_s=requested_s,
                max_travel_s=max(0, self._before(booking.requested_s + booking.max_travel_s) - requested_s),
                vehicle=vehicle,
                boarded_s=requested_s if is_aboard else None,
            )
        )
        return len(self._requests) - 1

    def _vehicle(self, slot: _Slot, thrift: int) -> _problem.Vehicle:
        return _problem.Vehicle(
            location=self._location(slot.start.place),
            seats=self._fleet[slot.owner].duty.seats + thrift,
            range_m=max(0, math.floor(slot.start.range_m - self._world.policy.reserve_m + TINY)),
            available_s=self._after(slot.start.free_s),
            done_by_s=None if slot.done_by_s == math.inf else self._before(slot.done_by_s),
        )

    def changes(self, plan: Plan) -> dict[int, tuple[Trip, ...]]:
        """All the trips of each real vehicle for which `plan` differs from the start."""
        routes = list(zip(self._slots, self.start.routes, plan.routes, strict=True))
        owners = dict.fromkeys(slot.owner for slot, old, new in routes if old != new)
        trips = {owner: self._fleet[owner].trips if owner in self._frozen else () for owner in owners}
        for slot, _, route in routes:
            if slot.owner in trips and (route or slot.start.aboard):
                trips[slot.owner] += (Trip(tuple(self._bookings[at] for at in route), slot.window.opens_s),)
        return trips

    def reasons(self) -> dict[int, Reason]:
        """Why each new booking is in no route of the start."""
        reasons = explain_unserved(self.problem, self.start, evaluate(self.problem, self.start))
        return {
            self._bookings[at]: one if one.vehicle is None else replace(one, vehicle=self._slots[one.vehicle].owner)
            for at, one in reasons.items()
        }
