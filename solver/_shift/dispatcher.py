"""Periodic dispatch (the paper's §3.1). It knows of a booking only once that is made, so it also runs live."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator

from solver._plan import Plan
from solver._problem import Problem
from solver._shift.chargers import share_chargers
from solver._shift.itinerary import Trip, World
from solver._shift.model import Booking, Network, Record, Refusal, Shift
from solver._shift.snapshot import Snapshot
from solver._shift.vehicle import Vehicle
from solver._solve import solve

Planner = Callable[[Problem, Plan, int], Plan]
"""From a problem, the last plan and a seed."""

_ITERATIONS = 3
_MARGIN_S = 120
_FEW_FREE = 0.3


def plan_by_hga(problem: Problem, start: Plan, seed: int) -> Plan:
    """A fixed amount of search, not of time, so that a shift is repeatable."""
    return solve(problem, iterations=_ITERATIONS, seed=seed, start=start, prove=False, threads=1).plan


class Dispatcher:
    def __init__(self, shift: Shift, seed: int = 1, planner: Planner = plan_by_hga) -> None:
        self._world, self._seed, self._planner = World(shift.network, shift.policy), seed, planner
        self._fleet = [Vehicle(self._world, duty) for duty in shift.duties]
        self._coming: list[tuple[float, int]] = []
        self._open: list[int] = []
        self._accepted_s: dict[int, int] = {}
        self._refusals: dict[int, Refusal] = {}
        self.next_s = shift.policy.start_s
        """When the next period begins."""
        for booking in shift.bookings:
            self.book(booking)

    def widen(self, network: Network) -> None:
        """Take tables with more locations after the present ones."""
        self._world.network = network

    def book(self, booking: Booking) -> None:
        """One made ahead is planned when a vehicle from the station could just be there, or it would tie one up."""
        world, traffic = self._world, self._world.traffic
        drive_s = max(0, int(world.network.duration_s[world.network.station, booking.location]))
        leave_s = traffic.clock_time(traffic.road_time(booking.requested_s) - drive_s)
        due_s = max(booking.booked_s, leave_s - world.policy.period_s - _MARGIN_S)
        heapq.heappush(self._coming, (due_s, len(world.bookings)))
        world.bookings.append(booking)

    @property
    def has_work(self) -> bool:
        return bool(self._coming or self._open) or any(vehicle.trips for vehicle in self._fleet)

    def step(self) -> None:
        now_s, policy = self.next_s, self._world.policy
        for vehicle in self._fleet:
            vehicle.advance(now_s)
        while self._coming and self._coming[0][0] <= now_s:
            self._open.append(heapq.heappop(self._coming)[1])
        share_chargers(self._fleet, policy, now_s)
        if self._open or any(trip.pickups for vehicle in self._fleet for trip in vehicle.trips):
            self._dispatch(now_s)
        for vehicle in self._fleet:
            if vehicle.is_idle:
                vehicle.run_errand()
        share_chargers(self._fleet, policy, now_s)  # those that now leave make room
        self.next_s += policy.period_s

    def record(self) -> Record:
        return Record(tuple(vehicle.events() for vehicle in self._fleet), dict(self._accepted_s), dict(self._refusals))

    def _dispatch(self, now_s: int) -> None:
        """First anything may change. Then those still without a seat are fitted in, on further trips if need be."""
        frozen: set[int] = set()
        barred: set[int] = set()
        is_first, thrift = True, int(self._is_stretched(now_s))
        while is_first or self._open:
            snapshot = Snapshot(
                self._world,
                self._fleet,
                self._open,
                keep_assignments=not is_first,
                frozen=frozen,
                barred=barred,
                thrift=thrift,
            )
            plan = self._planner(snapshot.problem, snapshot.start, hash((self._seed, now_s)) % 2**31)
            changes, waiting = snapshot.changes(plan), len(self._open)
            failed = self._adopt(changes, now_s)
            if not changes or not (is_first or failed or len(self._open) < waiting):
                break
            if not is_first:
                barred |= failed & frozen
                frozen |= failed
            is_first = False
        self._refuse_those_due(now_s)

    def _is_stretched(self, now_s: int) -> bool:
        """Few vehicles are free, or batteries run low. A trip for each passenger would then cost later ones theirs."""
        fleet = [v for v in self._fleet if any(opens_s <= now_s < closes_s for opens_s, closes_s in v.windows)]
        free = sum(not vehicle.trips and vehicle.low_since_s is None for vehicle in fleet)
        least_m = sum(max(vehicle.low_m, self._world.policy.reserve_m) for vehicle in fleet)
        return free < _FEW_FREE * len(fleet) or sum(vehicle.position.range_m for vehicle in fleet) < 2 * least_m

    def _refuse_those_due(self, now_s: int) -> None:
        """One that was booked ahead is tried again each period, until its time."""
        if due := [index for index in self._open if self._world.bookings[index].requested_s <= now_s]:
            reasons = Snapshot(self._world, self._fleet, due, keep_assignments=True, far_ahead=True).reasons()
            self._refusals |= {index: Refusal(now_s, reasons[index]) for index in due}
            self._open = [index for index in self._open if index not in self._refusals]

    def _adopt(self, changes: dict[int, tuple[Trip, ...]], now_s: int) -> set[int]:
        """Take each part of a plan that drops nobody and fits when really driven. Returns the vehicles of the rest."""
        failed: set[int] = set()
        for group in _linked(changes, self._fleet):
            before = {index for owner in group for trip in self._fleet[owner].trips for index in trip.pickups}
            after = {index for owner in group for trip in changes[owner] for index in trip.pickups}
            tried = [self._fleet[owner].try_out(changes[owner]) for owner in group]
            if before <= after and all(itinerary.fits for itinerary in tried):
                for owner, itinerary in zip(group, tried, strict=True):
                    self._fleet[owner].follow(changes[owner], itinerary.events)
                self._accepted_s |= dict.fromkeys(sorted(after - before), now_s)
            else:
                failed.update(group)
        self._open = [index for index in self._open if index not in self._accepted_s]
        return failed


def _linked(changes: dict[int, tuple[Trip, ...]], fleet: list[Vehicle]) -> Iterator[list[int]]:
    """Groups of vehicles that hand passengers to each other, and so change together or not at all."""
    giver = {index: owner for owner in changes for trip in fleet[owner].trips for index in trip.pickups}
    partners = defaultdict(set)
    for owner, trips in changes.items():
        for other in (giver[index] for trip in trips for index in trip.pickups if index in giver):
            partners[owner].add(other)
            partners[other].add(owner)
    seen: set[int] = set()
    for owner in changes:
        if owner not in seen:
            group = [owner]
            seen.add(owner)
            for member in group:
                group += sorted(partners[member] - seen)
                seen |= partners[member]
            yield group


def simulate(
    shift: Shift, seed: int = 1, on_period: Callable[[int], None] = lambda _: None, planner: Planner = plan_by_hga
) -> Record:
    """Until every booking is carried or refused. `on_period` gets the time, and may raise to cancel."""
    dispatcher = Dispatcher(shift, seed, planner)
    while dispatcher.has_work:
        on_period(dispatcher.next_s)
        dispatcher.step()
    return dispatcher.record()
