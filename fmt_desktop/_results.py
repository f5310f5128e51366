"""A run and its results by id, as they are shown, printed and logged."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

from fmt_desktop._scenario.model import Ref, Routes

BY_HAND, SHIFT, LIVE = "hand", "shift", "live"
Start = Literal["fresh", "plan", "kept"]
"""From nothing, from the last plan, or from that plan with everyone it carries kept on their vehicle."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str = "hga"
    """One of the solver's, or BY_HAND; or SHIFT or LIVE for a whole shift."""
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
    limit_s: int | None
    direct_s: int | None
    vehicle: str | None = None
    pickup_s: int | None = None
    wait_s: int | None = None
    ride_s: int | None = None
    travel_s: int | None = None
    reason: str | None = None
    refused_s: int | None = None
    """When, in a shift."""
    transit_s: int | None = None
    transit_way: str | None = None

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
    """Something that a vehicle does in a shift."""

    vehicle: str
    kind: str
    """One of empty, carrying, boarding, unloading, charging and queueing."""
    start_s: int
    end_s: int
    origin: Ref
    destination: Ref
    load: int
    distance_m: int
    range_m: int
    """What is left at its end."""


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


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Counts and times are by passenger, so a party of three counts three times."""

    carried: int
    unserved: int
    total_travel_s: int
    mean_travel_s: float | None
    p95_travel_s: int | None
    longest_travel_s: int | None
    vehicles_used: int
    fleet: int
    seat_use: float | None
    """The share of seats taken in the vehicles used, on arrival."""
    distance_m: int


@dataclass(frozen=True)
class Report:
    passengers: tuple[PassengerRow, ...]
    vehicles: tuple[VehicleRow, ...]
    violations: tuple[ViolationRow, ...]
    events: tuple[EventRow, ...] = ()

    @cached_property
    def routes(self) -> Routes:
        return {row.vehicle: row.requests for row in self.vehicles if row.requests}

    @cached_property
    def figures(self) -> Figures:
        times = sorted(row.travel_s for row in self.passengers if row.travel_s is not None for _ in range(row.party))
        used = [row for row in self.vehicles if row.load]
        seats = sum(row.seats for row in used)
        return Figures(
            carried=len(times),
            unserved=sum(row.party for row in self.passengers) - len(times),
            total_travel_s=sum(times),
            mean_travel_s=sum(times) / len(times) if times else None,
            p95_travel_s=percentile(times, 95),
            longest_travel_s=max(times, default=None),
            vehicles_used=len(used),
            fleet=len(self.vehicles),
            seat_use=len(times) / seats if seats else None,
            distance_m=sum(row.distance_m for row in used),
        )


def percentile(ordered: list[int], percent: int) -> int | None:
    """By nearest rank, so it is a time that somebody really had."""
    return ordered[-(-percent * len(ordered) // 100) - 1] if ordered else None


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
        return self.settings.method in (SHIFT, LIVE)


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


def method_name(method: str) -> str:
    return {"hga": "Hybrid GA", "exact": "Exact", "paper": "Paper's GA", SHIFT: "Shift"}.get(method, method)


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
