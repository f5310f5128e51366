"""What a scenario says about a whole shift, and about today's transit."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fmt_desktop._scenario.values import Clock, Id, Minutes, Name, Value
from fmt_desktop._units import clock

MAX_LINES = 200
_MOST_STEPS = 200
# The others bear only on dispatch.
_OF_A_PLAN = ("max_ride_min", "km_price_s", "unload_s", "traffic", "reserve_km", "kwh_per_km", "shortest_charge_min")


class Break(Value):
    start_s: Clock
    end_s: Clock

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.end_s <= self.start_s:
            raise ValueError(f"the break from {clock(self.start_s)} must end later (after midnight, write 24:10)")
        return self


class TrafficStep(Value):
    from_s: Clock
    speed_percent: Annotated[int, Field(ge=5, le=200)]


class RateStep(Value):
    from_s: Clock
    per_hour: Annotated[float, Field(ge=0, le=20_000)]


def _in_order(steps: tuple[TrafficStep | RateStep, ...]) -> tuple[TrafficStep | RateStep, ...]:
    for one, later in pairwise(steps):
        if later.from_s <= one.from_s:
            raise ValueError(f"{clock(later.from_s)} must be later than {clock(one.from_s)} (after midnight, 24:10)")
    return steps


class ShiftRules(Value):
    """A shift begins when the scenario's plan does."""

    period_s: Annotated[int, Field(ge=5, le=900)] = 60
    promise_min: Annotated[float, Field(ge=1, le=240)] = 10
    """The widest pickup window that a booking is promised."""
    max_ride_min: Minutes | None = None
    """For requests without a limit of their own."""
    km_price_s: Annotated[float, Field(ge=0, le=3600)] = 30
    """A vehicle-km costs as much as this many seconds of one passenger's time."""
    unload_s: Annotated[int, Field(ge=0, le=1800)] = 60
    idle: Literal["demand", "stay", "standby"] = "demand"
    """A vehicle's standby point is where it is placed."""
    traffic: Annotated[tuple[TrafficStep, ...], Field(max_length=_MOST_STEPS), AfterValidator(_in_order)] = ()

    reserve_km: Annotated[float, Field(ge=0, le=1000)] = 3
    kwh_per_km: Annotated[float, Field(ge=0.05, le=5)] = 0.3
    charge_below_percent: Annotated[int, Field(ge=0, le=95)] = 25
    """While more bookings are expected, a charge is urgent below this."""
    charge_to_percent: Annotated[int, Field(ge=5, le=100)] = 80
    """And idle vehicles top up to this."""
    shortest_charge_min: Annotated[float, Field(ge=0, le=240)] = 5

    demand: Literal["table", "generator"] = "table"
    rates: Annotated[tuple[RateStep, ...], Field(max_length=_MOST_STEPS), AfterValidator(_in_order)] = ()
    """Each holds until the next. The last only marks the end."""
    ahead_percent: Annotated[int, Field(ge=0, le=100)] = 0
    """Of generated requests, those that are booked before the shift."""
    from_station_percent: Annotated[int, Field(ge=0, le=100)] = 0
    """Those that ride from a station to a stop."""
    train_percent: Annotated[int, Field(ge=0, le=100)] = 0
    """Those that catch a train or come from one."""
    demand_seed: Annotated[int, Field(ge=0, le=2**31 - 1)] = 1

    @model_validator(mode="after")
    def _charging_gains(self) -> Self:
        if self.charge_to_percent <= self.charge_below_percent:
            raise ValueError("vehicles must charge to more than the level at which they go to charge")
        return self

    def plans_like(self, other: "ShiftRules") -> bool:
        return all(getattr(self, name) == getattr(other, name) for name in _OF_A_PLAN)


class Line(Value):
    """A bus that calls at these stops, in this order, and then at the station."""

    id: Id
    name: Name = ""
    stops: Annotated[tuple[Id, ...], Field(min_length=1, max_length=500)]
    headway_min: Annotated[float, Field(ge=1, le=1440)] = 30
    first_s: Clock = 5 * 3600
    last_s: Clock = 24 * 3600
    dwell_s: Annotated[int, Field(ge=0, le=600)] = 30

    @model_validator(mode="after")
    def _runs(self) -> Self:
        if self.last_s < self.first_s:
            raise ValueError("the last bus cannot leave before the first (after midnight, write 24:10)")
        return self


class Walk(Value):
    speed_kmh: Annotated[float, Field(ge=1, le=10)] = 4.8
    longest_m: Annotated[int, Field(ge=50, le=5000)] = 1000
