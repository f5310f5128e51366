"""How many vehicles? The same shift with other fleets, on several draws of the demand."""

import multiprocessing
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import cycle, islice, product
from multiprocessing.synchronize import Event
from threading import Thread
from typing import NamedTuple

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._units import counted
from solver._kernels import cores
from solver._shift.dispatcher import simulate
from solver._shift.model import Duty, Shift

MOST_SHIFTS = 5_000


class Fleet(NamedTuple):
    """None leaves the seats or the chargers as the scenario has them."""

    vehicles: int
    seats: int | None = None
    chargers: int | None = None

    @property
    def variant(self) -> str:
        parts = [] if self.seats is None else [counted(self.seats, "seat")]
        return ", ".join(parts if self.chargers is None else [*parts, counted(self.chargers, "charger")])


class Target(NamedTuple):
    percent: float = 95
    within_min: float = 20


@dataclass(frozen=True, eq=False)
class Service:
    """What one fleet gives."""

    fleet: Fleet
    draws: tuple[np.ndarray, ...]
    """For each draw, every passenger's travel time; infinite for the refused."""

    def percents(self, target: Target) -> list[float]:
        """Of all who asked, those who arrive in time."""
        return [100 * float(np.mean(s <= target.within_min * 60)) if len(s) else 100 for s in self.draws]

    def meets(self, target: Target) -> bool:
        return min(self.percents(target)) >= target.percent

    @property
    def refused_share(self) -> float:
        return float(np.isinf(times_s := np.concatenate(self.draws)).sum() / max(1, len(times_s)))

    @property
    def mean_travel_s(self) -> float | None:
        carried_s = (times_s := np.concatenate(self.draws))[np.isfinite(times_s)]
        return float(carried_s.mean()) if len(carried_s) else None


def smallest_fleet(services: Sequence[Service], target: Target) -> Service | None:
    """That meets the target in every draw; then with the fewest seats, then chargers."""
    good = (service for service in services if service.meets(target))
    return min(good, key=lambda service: [count or 0 for count in service.fleet], default=None)


def sweep(
    setup: Setup,
    fleets: Sequence[Fleet],
    draws: int,
    executor: Executor,
    on_progress: Callable[[int, list[Service]], None] = lambda *_: None,
    stop: Callable[[], bool] = lambda: False,
) -> list[Service]:
    """A larger fleet repeats the scenario's vehicles in turn. After `stop`, the fleets that were finished count."""
    home_m = setup.network.distance_m[:, setup.network.station]
    pattern = [d for d in map(setup.duty, setup.fleet) if 0 <= home_m[d.location] <= d.range_m - setup.policy.reserve_m]
    if not pattern:
        raise UserError("No vehicle in service can reach the station, so there is none to take as the pattern.")
    if len(fleets) * draws > MOST_SHIFTS:
        raise UserError(f"That is {len(fleets) * draws:,} shifts; the limit is {MOST_SHIFTS:,}.")
    days = [setup.shift(demand_of(setup.scenario, draw)) for draw in range(draws)]
    futures: dict[Fleet, list[Future[np.ndarray]]] = {fleet: [] for fleet in fleets}
    for fleet, day in product(futures, days):
        futures[fleet].append(executor.submit(_travel_times, _with_fleet(day, pattern, fleet)))
    unfinished = {future for own in futures.values() for future in own}
    services: list[Service] = []
    try:
        while unfinished and not stop():
            finished, unfinished = wait(unfinished, 0.05, FIRST_COMPLETED)
            if finished:
                whole = {fleet: own for fleet, own in futures.items() if unfinished.isdisjoint(own)}
                services = [Service(fleet, tuple(future.result() for future in own)) for fleet, own in whole.items()]
                on_progress(len(futures) * draws - len(unfinished), services)
    finally:
        for future in unfinished:
            future.cancel()
    return services


def _with_fleet(shift: Shift, pattern: Sequence[Duty], fleet: Fleet) -> Shift:
    duties = (replace(duty, seats=fleet.seats or duty.seats) for duty in islice(cycle(pattern), fleet.vehicles))
    chargers = shift.policy.chargers if fleet.chargers is None else fleet.chargers
    return replace(shift, duties=tuple(duties), policy=replace(shift.policy, chargers=chargers))


def _travel_times(shift: Shift) -> np.ndarray:
    record = simulate(shift, on_period=_give_up_if_dismissed)
    times_s = np.full(len(shift.bookings), np.inf)
    for event in (event for events in record.events for event in events if event.kind == "unload"):
        for index, _ in event.riders:
            times_s[index] = round(event.start_s) - shift.bookings[index].requested_s
    return np.repeat(times_s, [booking.party for booking in shift.bookings])


_dismissed: Event | None = None


@contextmanager
def all_cores() -> Iterator[Executor]:
    """Processes, since much of a shift is Python. On leaving, shifts under way are given up."""
    context = multiprocessing.get_context("spawn")  # a fork would copy the window's locked threads
    dismissed = context.Event()
    pool = ProcessPoolExecutor(cores(), context, _join_pool, (dismissed,))
    try:
        yield pool
    finally:
        dismissed.set()
        pool.shutdown(cancel_futures=True)


def _join_pool(dismissed: Event) -> None:
    global _dismissed
    _dismissed = dismissed
    Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


def _give_up_if_dismissed(_: int) -> None:
    if _dismissed is not None and _dismissed.is_set():
        raise InterruptedError
