"""One vehicle through a shift: what it has done, and what it is to do."""

from collections import deque
from typing import Literal

from solver._shift.itinerary import TINY, Itinerary, Position, Trip, World, itinerary, windows_from, windows_of
from solver._shift.model import Duty, Event


class Vehicle:
    def __init__(self, world: World, duty: Duty) -> None:
        self._world, self.duty, self.windows = world, duty, windows_of(duty)
        policy = world.policy
        self.low_m = max(policy.charge_below * duty.battery_m, policy.reserve_m) if policy.chargers else 0
        self.charged_m = min(max(policy.charge_to * duty.battery_m, self.low_m), duty.battery_m)
        self.trips: tuple[Trip, ...] = ()
        self.position = Position(duty.location, policy.start_s, duty.range_m)
        """After all that it has begun, and so must finish."""
        self.is_plugged = False
        self.low_since_s: float | None = None
        """While it must charge."""
        self._done: list[Event] = []
        self._planned: deque[Event] = deque()
        self._turning: Event | None = None
        self._now_s: float = policy.start_s

    def advance(self, now_s: float) -> None:
        """Carry out the plan up to `now_s`."""
        self._stand_at_chargers(now_s)
        self._now_s, self._turning, planned = now_s, None, self._planned
        while planned and planned[0].start_s < now_s:
            if planned[0].kind == "drive" and planned[0].end_s > now_s:
                self._turning = self._world.cut_short(planned[0], now_s)
                if self._turning is not None:
                    return
            self._carry_out(planned.popleft())
            # Once it is bound to reach the station, its riders are set down there.
            if planned and planned[0].kind == "unload" and self._done[-1].kind == "drive":
                self._carry_out(planned.popleft())

    def _carry_out(self, event: Event) -> None:
        _, _, range_m, aboard = self.position
        if event.kind == "board":
            aboard = (*aboard, *event.riders)
            self.trips = (self.trips[0]._replace(pickups=self.trips[0].pickups[len(event.riders) :]), *self.trips[1:])
        elif event.kind == "unload":
            aboard, self.trips = (), self.trips[1:]
        self.position = Position(event.destination, event.end_s, range_m - event.distance_m, aboard)
        self._done.append(event._replace(range_m=self.position.range_m))

    def _stand_at_chargers(self, now_s: float) -> None:
        start_s, range_m = max(self._now_s, self.position.free_s), self.position.range_m
        if self.is_plugged:
            rate = self._world.policy.charge_m_per_s
            end_s = min(now_s, self.leaves_s, start_s + (self.duty.battery_m - range_m) / rate)
            range_m = min(self.duty.battery_m, range_m + max(0, end_s - start_s) * rate)
            self.position = self.position._replace(range_m=range_m)
            self._stand("charge", start_s, end_s)
            self.is_plugged = range_m < self.duty.battery_m - TINY and self.leaves_s >= now_s
            if range_m >= self.charged_m - 1e3 * TINY:
                self.position, self.low_since_s = self.position._replace(range_m=max(range_m, self.charged_m)), None
        elif self.low_since_s is not None:
            self._stand("queue", start_s, now_s)

    def _stand(self, kind: Literal["charge", "queue"], start_s: float, end_s: float) -> None:
        if end_s > start_s:
            if self._done and self._done[-1].kind == kind and self._done[-1].end_s == start_s:
                start_s = self._done.pop().start_s
            place = self.position.place
            self._done.append(Event(kind, start_s, end_s, place, place, range_m=self.position.range_m))

    @property
    def leaves_s(self) -> float:
        return self._planned[0].start_s if self._planned else float("inf")

    @property
    def is_idle(self) -> bool:
        return not self._planned

    @property
    def is_at_station(self) -> bool:
        """Empty, and not leaving yet."""
        is_there = self.position.place == self._world.network.station
        return is_there and not self.position.aboard and self.leaves_s > self._now_s

    @property
    def anchor(self) -> Position | None:
        """From where it can take a new plan. None while it waits for a charger, since nobody knows how long."""
        place, free_s, range_m, aboard = self.position
        free_s = max(free_s, self._now_s)
        if self._turning is not None:
            return Position(self._turning.destination, self._turning.end_s, range_m - self._turning.distance_m, aboard)
        if self.low_since_s is None:
            return Position(place, free_s, range_m, aboard)
        ready_s = free_s + (self.charged_m - range_m) / self._world.policy.charge_m_per_s
        return Position(place, ready_s, self.charged_m) if self.is_plugged else None

    def try_out(self, trips: tuple[Trip, ...]) -> Itinerary:
        anchor = self.anchor
        assert anchor is not None
        return itinerary(self._world, self.duty.seats, self.windows, anchor, trips)

    def follow(self, trips: tuple[Trip, ...], events: list[Event]) -> None:
        """`events` begin at the anchor."""
        if self._turning is not None:
            self._carry_out(self._turning)
        self.trips, self._planned, self._turning = trips, deque(events), None

    def run_errand(self) -> None:
        """While idle: go to charge if low, or else to the standby point if that is the policy."""
        world, (place, free_s, range_m, _) = self._world, self.position
        station, home = world.network.station, self.duty.location
        if self.low_since_s is not None or (self.is_plugged and range_m < self.charged_m):
            return
        leave_s = max(free_s, self._now_s)
        window = next(windows_from(self.windows, leave_s), None)
        if window is None or window.opens_s > leave_s:
            return
        least_m = max(self.low_m, world.policy.reserve_m)
        if world.policy.chargers and range_m - world.to_station_m(place) < self.low_m:
            target, least_m = station, world.policy.reserve_m
        else:
            target = home if world.policy.to_standby else place
        leg = world.drive(place, target, leave_s) if target != place else None
        if leg and leg.end_s <= window.closes_s and range_m - leg.distance_m - world.to_station_m(target) >= least_m:
            self._planned.append(leg)

    def events(self) -> tuple[Event, ...]:
        events, range_m = list(self._done), self.position.range_m
        if self.low_since_s is not None and self._planned:
            range_m = self.charged_m
        for event in self._planned:
            range_m -= event.distance_m
            events.append(event._replace(range_m=range_m))
        return tuple(events)
