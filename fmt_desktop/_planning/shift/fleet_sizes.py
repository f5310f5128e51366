"""The fleets that a sweep tries, what each gives, and what that says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from statistics import fmean
from typing import NamedTuple

import numpy as np

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.gain import Gain
from fmt_desktop._planning.money import Money, money_of
from fmt_desktop._scenario.model import MAX_VEHICLES, Prices, Scenario
from fmt_desktop._units import counted, nth

MOST_SHIFTS = 5_000
DRAWS, QUICK_DRAWS = 5, 2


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

    def fleets(self, seats: str, plugs: str, now: int | None = None) -> list[Fleet]:
        """`seats` and `plugs` are lists as typed. `now` and one more come first, even if the step would skip them."""
        if self.most < self.fewest:
            raise UserError(f"The most vehicles, {self.most:,}, cannot be fewer than the fewest, {self.fewest:,}.")
        first = [size for size in (() if now is None else (now, now + 1)) if self.fewest <= size <= self.most]
        sizes = list(dict.fromkeys([*first, *range(self.fewest, self.most + 1, self.step)]))
        parts = sizes, _counts("Seats", seats, 1, 200), _counts("Plugs", plugs, 0, 1000)
        require_few(len(parts[0]) * len(parts[1]) * len(parts[2]))
        return [Fleet(*fleet) for fleet in product(*parts)]


def _step(span: int) -> int:
    return max(1, span // 7)


def _counts(name: str, text: str, low: int, high: int) -> list[int | None]:
    words = re.findall(r"[^\s,;]+", text)
    if not all(re.fullmatch(r"[0-9]{1,4}", word) and low <= int(word) <= high for word in words):
        raise UserError(f"{name}: should be whole numbers from {low} to {high:,}, with commas between, not “{text}”.")
    return [*sorted(set(map(int, words)))] or [None]


def require_few(shifts: int) -> None:
    if shifts > MOST_SHIFTS:
        raise UserError(f"That is {shifts:,} shifts or more; the limit is {MOST_SHIFTS:,}.")


def patterns(problem: solver.Problem) -> list[int]:
    """The vehicles that a larger fleet repeats in turn: those that can reach the station or a charger."""
    goals = [problem.station, *(charger.location for charger in problem.chargers)]
    return [
        number
        for number, vehicle in enumerate(problem.vehicles)
        if any(0 <= problem.distance_m[vehicle.location, goal] <= vehicle.range_m - problem.reserve_m for goal in goals)
    ]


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
    paid_s: float = 0
    distance_m: float = 0
    energy_kwh: float | None = None
    """These three are means over the draws."""
    prices: Prices | None = None

    def is_now(self, vehicles: int) -> bool:
        return self.fleet == Fleet(vehicles)

    @property
    def carried(self) -> float:
        return fmean(int(np.isfinite(times_s).sum()) for times_s in self.draws)

    @property
    def money(self) -> Money | None:
        return money_of(self.prices, self.paid_s, self.distance_m, self.energy_kwh, self.carried)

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


def demand_in_words(scenario: Scenario, days: int) -> str:
    means = f" The figures are means of the {days:,} days." * (days > 1)
    if scenario.shift.demand == "generator":
        return f"Runs on {counted(days, 'day')} of invented requests, at the rates in Rules, not on the table.{means}"
    passengers = counted(sum(request.party for request in scenario.due), "passenger")
    others = f", and on {counted(days - 1, 'invented day')} with similar requests" * (days > 1)
    return f"Runs on the {passengers} in the Requests table{others}.{means}"


def method_in_words(scenario: Scenario) -> str:
    """Why today's fleet has other figures here than in a plan."""
    plan = (
        "has one trip for each vehicle, and pays only for those trips"
        if scenario.rules.one_trip
        else "knows every booking in advance"
    )
    return (
        "Every vehicle is paid for its duty, used or not, and bookings are answered as they come, as in Simulate."
        f" So “as now” can differ from Plan, which {plan}."
    )


def steps_in_words(services: Sequence[Service]) -> dict[Fleet, str]:
    """For each fleet, what it buys over the next smaller one that is otherwise the same."""
    steps = {}
    for smaller, larger in pairwise(sorted(services, key=lambda one: (one.fleet.variant, one.fleet.vehicles))):
        if smaller.fleet.variant == (fleet := larger.fleet).variant:
            size = smaller.fleet.vehicles
            step = f"{nth(fleet.vehicles)} vehicle" if fleet.vehicles == size + 1 else ""
            step = step or f"going from {size:,} to {fleet.vehicles:,} vehicles"
            subject = step.capitalize() + f" ({fleet.variant})" * bool(fleet.variant)
            pays_less = larger.money and smaller.money and larger.money.for_hours < smaller.money.for_hours
            why = " The shift ends sooner, so fewer hours are paid." * bool(pays_less)
            steps[fleet] = f"{subject} {Gain.between(smaller, larger).sentence}{why}"
    return steps
