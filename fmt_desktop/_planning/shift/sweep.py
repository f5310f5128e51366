"""How many vehicles? The same shift with other fleets, on several draws of the demand."""

import re
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from itertools import cycle, islice, product
from typing import NamedTuple

import numpy as np

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.executors import ShiftExecutor, give_up_if_dismissed, load_kernels_in_turn
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import MAX_VEHICLES
from fmt_desktop._units import counted

MOST_SHIFTS = 5_000
DRAWS, QUICK_DRAWS = 5, 2
_QUICK_EFFORT = 0.1


class Fleet(NamedTuple):
    """None leaves the seats, or the plugs at the main station, as they are."""

    vehicles: int
    seats: int | None = None
    plugs: int | None = None

    @property
    def variant(self) -> str:
        parts = [] if self.seats is None else [counted(self.seats, "seat")]
        return ", ".join(parts if self.plugs is None else [*parts, counted(self.plugs, "plug")])


class Sizes(NamedTuple):
    fewest: int
    most: int
    step: int

    @classmethod
    def around(cls, vehicles: int) -> "Sizes":
        now = max(1, vehicles)
        fewest, most = max(1, now // 2), min(now + max(2, now // 2), MAX_VEHICLES)
        return cls(fewest, most, _step(most - fewest))

    def with_given(self, fewest: int | None, most: int | None, step: int | None) -> "Sizes":
        """An end that is not given makes way for one that is."""
        if fewest is None:
            fewest = self.fewest if most is None or most > self.fewest else Sizes.around(most).fewest
        if most is None:
            most = self.most if fewest < self.most else Sizes.around(fewest).most
        return Sizes(fewest, most, step or _step(most - fewest))

    def fleets(self, seats: str, plugs: str) -> list[Fleet]:
        """`seats` and `plugs` are lists as typed."""
        if self.most < self.fewest:
            raise UserError(f"The most vehicles, {self.most:,}, cannot be fewer than the fewest, {self.fewest:,}.")
        sizes = range(self.fewest, self.most + 1, self.step)
        parts = sizes, _counts("Seats", seats, 1, 200), _counts("Plugs", plugs, 0, 1000)
        _require_few(len(parts[0]) * len(parts[1]) * len(parts[2]))
        return [Fleet(*fleet) for fleet in product(*parts)]


def _step(span: int) -> int:
    return max(1, span // 7)


def _counts(name: str, text: str, low: int, high: int) -> list[int | None]:
    words = re.findall(r"[^\s,;]+", text)
    if not all(re.fullmatch(r"[0-9]{1,4}", word) and low <= int(word) <= high for word in words):
        raise UserError(f"{name}: should be whole numbers from {low} to {high:,}, with commas between, not “{text}”.")
    return [*sorted(set(map(int, words)))] or [None]


def _require_few(shifts: int) -> None:
    if shifts > MOST_SHIFTS:
        raise UserError(f"That is {shifts:,} shifts or more; the limit is {MOST_SHIFTS:,}.")


class Target(NamedTuple):
    percent: float = 95
    within_min: float = 20


@dataclass(frozen=True, eq=False)
class Service:
    """What one fleet gives."""

    fleet: Fleet
    draws: tuple[np.ndarray, ...]
    """For each draw, every passenger's travel time; infinite for the refused."""
    is_quick: bool = False

    def percents(self, target: Target) -> list[float]:
        """Of all who asked, those who arrive in time."""
        return [100 * int((s <= target.within_min * 60).sum()) / len(s) if len(s) else 100 for s in self.draws]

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
    """That meets the target in every draw; then with the fewest seats, then plugs."""
    good = (service for service in services if service.meets(target))
    return min(good, key=lambda service: [count or 0 for count in service.fleet], default=None)


def verdict(services: Sequence[Service], target: Target) -> str:
    if not services:
        return "No fleet was finished."
    goal = f"{target.percent:g}% within {target.within_min:g} min"
    caveat = " This is only a quick look." * services[0].is_quick
    if (best := smallest_fleet(services, target)) is None:
        return f"No fleet tried gets {goal}. Try more vehicles, seats or plugs.{caveat}"
    fleet = ", ".join(filter(None, [counted(best.fleet.vehicles, "vehicle"), best.fleet.variant]))
    is_first = best.fleet.vehicles == min(service.fleet.vehicles for service in services) > 1
    return f"{fleet}: the smallest fleet tried that gets {goal}.{' Fewer may do.' * is_first}{caveat}"


class Days(NamedTuple):
    """One shift for each draw of the demand, all with the fleet as it is."""

    problems: Sequence[solver.Problem]
    policy: solver.Policy
    station_charger: solver.Charger | None
    """The one that is given other numbers of plugs."""

    @classmethod
    def drawn(cls, setup: Setup, draws: int) -> "Days":
        problems = [setup.problem(demand_of(setup.scenario, draw)) for draw in range(draws)]
        plugged = setup.for_rules_of(edits.with_station_plugs(setup.scenario, 1))
        return cls(problems, setup.policy, _station_charger(plugged.problem(())))

    @classmethod
    def single(cls, problem: solver.Problem, policy: solver.Policy) -> "Days":
        return cls([problem], policy, _station_charger(problem))


def _station_charger(problem: solver.Problem) -> solver.Charger | None:
    return next((charger for charger in problem.chargers if charger.location == problem.station), None)


def check_sweep(days: Days, fleets: Sequence[Fleet]) -> None:
    _require_few(len(fleets) * len(days.problems))
    if not _pattern(days.problems[0]):
        raise UserError("No vehicle in service can reach the station or a charger, so none can be the pattern.")
    if days.station_charger is None and any(fleet.plugs for fleet in fleets):
        raise UserError("Plugs: there is no charger at the station to give them to.")


def sweep(
    days: Days,
    fleets: Sequence[Fleet],
    executor: ShiftExecutor,
    on_progress: Callable[[int, list[Service]], None] = lambda *_: None,
    stop: Callable[[], bool] = lambda: False,
    *,
    quick: bool = False,
) -> list[Service]:
    """A larger fleet repeats the vehicles in turn. After `stop`, the fleets that were finished count."""
    check_sweep(days, fleets)
    policy = replace(days.policy, effort=_QUICK_EFFORT) if quick else days.policy
    shared = [executor.share((problem, policy, days.station_charger)) for problem in days.problems]
    futures: dict[Fleet, list[Future[np.ndarray]]] = {}
    unfinished: set[Future[np.ndarray]] = set()
    services: list[Service] = []
    try:
        for fleet in dict.fromkeys(fleets):
            futures[fleet] = [executor.submit(_travel_times, day, fleet) for day in shared]
            unfinished.update(futures[fleet])
        while unfinished and not stop():
            finished, unfinished = wait(unfinished, 0.05, FIRST_COMPLETED)
            if finished:
                for future in finished:
                    future.result()  # a failure ends the sweep now, not when its fleet is finished
                whole = {fleet: own for fleet, own in futures.items() if unfinished.isdisjoint(own)}
                services = [Service(fleet, tuple(f.result() for f in own), quick) for fleet, own in whole.items()]
                on_progress(len(futures) * len(shared) - len(unfinished), services)
    finally:
        for future in unfinished:
            future.cancel()
    return services


def _pattern(problem: solver.Problem) -> list[solver.Vehicle]:
    goals = [problem.station, *(charger.location for charger in problem.chargers)]
    return [
        vehicle
        for vehicle in problem.vehicles
        if any(0 <= problem.distance_m[vehicle.location, goal] <= vehicle.range_m - problem.reserve_m for goal in goals)
    ]


def _with_fleet(problem: solver.Problem, station_charger: solver.Charger | None, fleet: Fleet) -> solver.Problem:
    """Pins and held trips go, since they name vehicles and requests that another fleet or draw may not have."""
    vehicles = tuple(
        replace(vehicle, seats=fleet.seats or vehicle.seats, held_route=None, held_trips=())
        for vehicle in islice(cycle(_pattern(problem)), fleet.vehicles)
    )
    chargers = problem.chargers
    if fleet.plugs is not None:
        chargers = tuple(charger for charger in chargers if charger.location != problem.station)
    if fleet.plugs and station_charger is not None:
        chargers = (replace(station_charger, plugs=fleet.plugs), *chargers)
    requests = tuple(replace(request, vehicle=None) for request in problem.requests)
    return replace(problem, vehicles=vehicles, requests=requests, chargers=chargers)


def _travel_times(day: tuple[solver.Problem, solver.Policy, solver.Charger | None], fleet: Fleet) -> np.ndarray:
    load_kernels_in_turn()
    problem, policy, station_charger = day
    problem = _with_fleet(problem, station_charger, fleet)
    shift = solver.simulate(problem, policy, threads=1, on_progress=give_up_if_dismissed)
    times_s = np.full(len(problem.requests), np.inf)
    for trip in shift.evaluation.trips:
        times_s[trip.request] = trip.travel_s
    return np.repeat(times_s, [request.party for request in problem.requests])
