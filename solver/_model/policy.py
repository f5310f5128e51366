"""How a shift is dispatched, and what comes of it."""

from dataclasses import dataclass
from typing import Literal

from solver._model.evaluation import Evaluation
from solver._model.plan import Plan
from solver._model.problem import MAX_SECONDS, Problem, Request, Span, check_whole, destination_of


@dataclass(frozen=True, kw_only=True)
class Policy:
    period_s: int | None = None
    """Each booking is answered within this time. None: all are known at the start, whatever their `booked_s`."""
    promise_s: int | None = None
    """The width of the pickup window that is promised. None promises only the request's own limits."""
    earlier_days: tuple[tuple[Request, ...], ...] = ()
    """The demand to expect. Without them, it is that of the bookings just made."""
    waypoints: tuple[int, ...] | None = None
    """The locations at which a vehicle may wait, or change its way in passing. None is all."""
    idle: Literal["demand", "stay", "standby"] = "demand"
    """Idle vehicles wait where demand is expected, where they are or next pick up, or where they started."""
    charge_below: float = 0.25
    charge_to: float = 0.8
    """Shares of a full battery. While more bookings are expected, a vehicle under the first is sent to charge, and
    idle ones top up to the second."""
    effort: float = 1
    """Scales the fixed amount of search."""

    def __post_init__(self) -> None:
        check_whole("period_s", 1 if self.period_s is None else self.period_s, 1, MAX_SECONDS)
        check_whole("promise_s", self.promise_s or 0, 0, MAX_SECONDS)
        if self.idle not in ("demand", "stay", "standby"):
            raise ValueError(f"idle must be demand, stay or standby, not {self.idle!r}")
        if not 0 <= self.charge_below <= self.charge_to <= 1:
            raise ValueError("charge_below and charge_to must be shares from 0 to 1, in that order")
        if not 0 < self.effort <= 1000:
            raise ValueError(f"effort must be above 0 and at most 1,000, not {self.effort!r}")


@dataclass(frozen=True, kw_only=True)
class Answer:
    request: int
    answered_s: int
    pickup_window_s: Span | None
    """The promise. None is a refusal."""


@dataclass(frozen=True, kw_only=True)
class Shift:
    plan: Plan
    evaluation: Evaluation
    answers: tuple[Answer, ...]
    """In the order of the requests."""


def check_policy(problem: Problem, policy: Policy) -> None:
    if problem.one_trip:
        raise ValueError("a shift needs a problem with one_trip=False")
    last = len(problem.duration_s) - 1
    for location in policy.waypoints or ():
        check_whole("a location in waypoints", location, 0, last)
    for request in (request for day in policy.earlier_days for request in day):
        for location in (request.location, destination_of(problem, request)):
            check_whole("a location in earlier_days", location, 0, last)
